//! Sheets of loops: the values that HL carries from tool to tool.
//!
//! ```
//! use halfloop::geom::{Edge, Point};
//! use halfloop::sheet::{Attributes, Kind, Length, Loop, Sheet};
//!
//! let disc = Loop::new(Kind::Face, "1", [Edge::circle(Point::origin(), 0.5)]);
//! let sheet = Sheet { attributes: Attributes::default().with("units", "in"), loops: vec![disc] };
//! assert_eq!(sheet.bounds().size().x, 1.0);
//!
//! // A length that a user types is brought to the sheet's units.
//! let length: Length = "25.4mm".parse()?;
//! assert!((length.resolve(sheet.units())? - 1.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attributes;
mod glob;
pub(crate) mod keys;
mod loops;
mod number;
mod table;
mod units;
mod warnings;

pub use attributes::{Attributes, Text};
pub use glob::Glob;
pub use loops::{HalfEdge, Kind, Loop};
pub(crate) use number::{Number, Place, Triple, counted, parse_local_number, parse_number};
pub use table::{Cell, Table};
pub use units::{Length, Units};
pub use warnings::Warnings;

use crate::geom::{Bounds, Tolerance};

/// One drawing, part or feature profile: loops in a plane.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    /// `name`, `units`, `tolerance` and whatever else the sheet record carries.
    pub attributes: Attributes,
    /// The loops, in order.
    pub loops: Vec<Loop>,
}

impl Sheet {
    /// The units of the coordinates, if the sheet says.
    pub fn units(&self) -> Option<Units> {
        Self::units_in(&self.attributes)
    }

    /// The units of a sheet that has these attributes.
    pub(crate) fn units_in(attributes: &Attributes) -> Option<Units> {
        attributes.get("units").and_then(|name| name.parse().ok())
    }

    /// The sheet's own tolerance, or the default for its units.
    pub fn tolerance(&self) -> Tolerance {
        Self::tolerance_in(&self.attributes)
    }

    /// The tolerance of a sheet that has these attributes.
    pub(crate) fn tolerance_in(attributes: &Attributes) -> Tolerance {
        let default = || Units::tolerance(Self::units_in(attributes));
        attributes.number("tolerance").and_then(Tolerance::new).unwrap_or_else(default)
    }

    /// The box round every edge.
    pub fn bounds(&self) -> Bounds {
        self.loops.iter().map(Loop::bounds).collect()
    }

    /// A sheet like this one that holds new geometry: `loops`, numbered from 1.
    pub(crate) fn reshaped(&self, loops: Vec<Loop>) -> Self {
        let mut sheet = Self { attributes: self.attributes.without(keys::describes_geometry), loops };
        sheet.renumber();
        sheet
    }

    /// Numbers the loops from 1.
    pub(crate) fn renumber(&mut self) {
        for (each, id) in self.loops.iter_mut().zip(1..) {
            each.id = id;
        }
    }

    /// A point of this sheet as messages show it.
    pub(crate) fn place(&self, point: crate::geom::Point) -> Place {
        Place(point, self.tolerance())
    }
}
