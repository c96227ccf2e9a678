//! Lays a part on a strip so that it takes the least of it.
//!
//! `no_fit` holds the shifts at which two blanks are too near, and `pitch` reads the shortest pitch from those. `row`
//! and `pair` search the angles. `layout` turns what they find into sheets, tables and pictures.

mod blank;
mod layout;
mod no_fit;
mod pair;
mod pitch;
mod row;

pub use layout::{Layout, Layouts, Weighing};

use self::blank::{Blank, Placing, along, distinct};
use self::no_fit::NoFit;
use self::pair::Pairing;
use super::part::Parts;
use crate::geom::{Placement, Point};
use crate::planar::ops::transform::place;
use crate::planar::region::material::Material;
use crate::sheet::{Kind, Length, Sheet, Warnings};
use crate::{Error, Result};

/// An outline of more edges is refused.
const MOST_EDGES: usize = 2000;
/// How many layouts are ranked, and by how many degrees they differ at least.
const RANKED: usize = 5;
const APART: f64 = 3.0;

/// How a part may be laid on its strip.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Laying {
    /// The least distance between two parts.
    pub bridge: Length,
    /// The least distance from a part to the strip's edge.
    pub edge: Length,
    /// The least and greatest turn that the grain allows, in degrees counter-clockwise.
    pub angles: [f64; 2],
    /// Lay two rows, the second of which may be turned half round.
    pub in_pairs: bool,
}

impl Laying {
    /// One row, at any angle.
    pub fn new(bridge: Length, edge: Length) -> Self {
        Self { bridge, edge, angles: [0.0, 180.0], in_pairs: false }
    }

    /// The best few layouts of the one part on `sheet`.
    pub fn lay(&self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Layouts> {
        let part = centred_part(sheet, warnings)?;
        let (units, tolerance, [least, greatest]) = (sheet.units(), sheet.tolerance(), self.angles);
        if !(least <= greatest && least.abs() <= 360.0 && greatest.abs() <= 360.0) {
            return Err(Error::invalid("the angles must lie within -360 and 360, with the lesser first"));
        }
        let mut contours = Material::region_of(&part, warnings)?.0;
        contours.retain(|contour| contour.signed_area() > 0.0);
        let blank = Blank {
            outline: contours.pop().ok_or_else(|| Error::invalid("the part is thinner than the tolerance"))?,
            bridge: self.bridge.resolve(units)?,
            edge: self.edge.resolve(units)?,
            angles: [least, greatest.min(least + 180.0)],
            tolerance,
        };
        if blank.outline.0.len() > MOST_EDGES {
            return Err(Error::invalid(format!(
                "the outline has more than {MOST_EDGES} edges; extract-loops --refit makes fewer"
            )));
        }
        if blank.bridge <= 4.0 * tolerance.get() || blank.edge < 0.0 {
            return Err(Error::invalid(
                "the bridge must be more than four times the tolerance, and the edge not negative",
            ));
        }
        let placings = self.ranked(&blank)?;
        let layouts = placings.iter().map(|placing| Layout::new(&part, &blank, placing)).collect::<Result<_>>()?;
        Ok(Layouts(layouts))
    }

    /// The best few placings, with round figures.
    fn ranked(&self, blank: &Blank) -> Result<Vec<Placing>> {
        /// A square angle is taken unless another saves this share of the strip.
        const WORTH_TURNING: f64 = 5e-5;
        let (no_fit, angles) = (blank.no_fit(false, 0.0)?, blank.square_angles());
        let pairing = self.in_pairs.then(|| Pairing::new(blank, &no_fit)).transpose()?;
        let mut found = row::search(blank, &no_fit)?;
        let square = match &pairing {
            None => angles.iter().map(|&angle| row::lay(blank, &no_fit, angle)).collect(),
            Some(pairing) => {
                // Two rows can always do as well as one, at its best angles.
                let square = pairing.at_angles(&angles, blank.grain() / 2.0);
                let as_rows = pairing
                    .at_angles(&found.iter().map(|placing| placing.angle).collect::<Vec<_>>(), blank.grain() / 2.0);
                found = pairing.search(&[&square[..], &as_rows].concat());
                square
            }
        };
        let weighed = |placings: Vec<Placing>, weight: f64| placings.into_iter().map(move |placing| (placing, weight));
        let all = weighed(square, 1.0).chain(weighed(found, 1.0 + WORTH_TURNING));
        let mut all: Vec<(Placing, f64)> =
            all.map(|(placing, weight)| (rounded(placing, blank, &no_fit, pairing.as_ref()), weight)).collect();
        all.sort_by(|a, b| (a.0.cost() * a.1).total_cmp(&(b.0.cost() * b.1)));
        Ok(distinct(all.into_iter().map(|(placing, _)| placing), APART, RANKED))
    }
}

/// A placing with its width rounded up, and its pitch too unless the blank would then leave its pocket.
fn rounded(placing: Placing, blank: &Blank, no_fit: &NoFit, pairing: Option<&Pairing>) -> Placing {
    let up = |length: f64| blank.tolerance.tidy((length / blank.grain() - 0.01).ceil() * blank.grain());
    let longer = up(placing.pitch).max(placing.pitch);
    let fits = match pairing.zip(placing.mate) {
        Some((pairing, mate)) => pairing.fits_at(&placing, &mate, longer),
        None => pitch::of_row(&no_fit.blocked(along(placing.angle), 0.0), longer) == longer,
    };
    let pitch = if fits { up(placing.pitch) } else { blank.tolerance.tidy(placing.pitch) };
    Placing { pitch, width: up(placing.width), ..placing }
}

/// The sheet's one part with its holes, and with the guides that lie on it, about the origin.
fn centred_part(sheet: &Sheet, warnings: &mut Warnings) -> Result<Sheet> {
    let parts = Parts::of(sheet, 1, warnings)?;
    let bounds = parts.outlines[0].bounds();
    let lies_on_it = |guide: &&crate::sheet::Loop| {
        guide.kind() == Kind::Guide && bounds.grown(sheet.tolerance().get()).holds(guide.bounds())
    };
    let guides = sheet.loops.iter().filter(lies_on_it).cloned();
    let mut part = sheet.reshaped(parts.outlines.into_iter().chain(parts.holes).chain(guides).collect());
    place(&mut part, &Placement::translation(Point::origin() - bounds.centre()));
    Ok(part)
}
