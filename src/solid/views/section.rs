//! Which flat drawing is made of a solid: a section in a plane, the half profile of a turned part, or a plate's
//! outline.

use std::str::FromStr;

use itertools::Itertools;

use super::axial::half_profile;
use super::cut::cut;
use super::flat::plate_outline;
use super::plane::{Drawn, Plane, set_plane};
use crate::drawing::{Reading, Sketch};
use crate::sheet::{Attributes, Number, Triple, Units, Warnings};
use crate::solid::brep::boundary::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Extent, Frame, Vector3, frame};
use crate::solid::mesh::Fineness;
use crate::{Error, Result};

/// The mesh that finds which faces a plane meets strays by this many millimetres. A thinner sliver may be missed.
const SECTION_CHORD_ERROR: f64 = 0.002;

/// Which drawing is made of a solid.
#[derive(Clone, Copy, Debug)]
pub enum Section {
    /// What a plane cuts, with any face that lies in it.
    Plane(Plane),
    /// The half profile of a lathe part before it is milled, along the x axis, with its centre line.
    Axial,
    /// The outline of a plate and of its through holes.
    Flat,
}

impl FromStr for Section {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "axial" {
            return Ok(Self::Axial);
        }
        let Plane(plane) = text.parse().map_err(|why| format!("{why}; or write axial"))?;
        // A front view has x to the right and z up.
        let is_front = text.starts_with(['y', 'Y']);
        Ok(Self::Plane(Plane(if is_front { frame(plane.origin(), -Vector3::y(), Vector3::x()) } else { plane })))
    }
}

impl Section {
    /// A drawing of each solid that has one, numbered as `part` if there are several. An edge's entity is its face.
    pub fn sketches(&self, solids: &[Solid], reading: &Reading, warnings: &mut Warnings) -> Result<Vec<Sketch>> {
        let mut sketches = sketch_each(solids, |solid| self.sketch(solid, reading, warnings))?;
        sketches.retain(|sketch| sketch.edge_count() > 0);
        if sketches.is_empty() {
            let Extent { min, max } = solids.iter().map(Solid::wire_extent).collect();
            let [from, to] = [min, max].map(|corner| Triple(corner.coords.map(|value| Number::rounded(value, 6).0)));
            return Err(Error::invalid(format!(
                "the plane misses the part, whose edges lie between {from} and {to} mm"
            )));
        }
        Ok(sketches)
    }

    fn sketch(&self, solid: &Solid, reading: &Reading, warnings: &mut Warnings) -> Result<Sketch> {
        let mut attributes = Attributes::default().with("units", Units::MM);
        reading.settle(&mut attributes, warnings)?;
        let graph = AdjacencyGraph::new(solid.clone(), Fineness::fine(SECTION_CHORD_ERROR))?;
        let accuracy = reading.accuracy(&attributes)?;
        let Drawn { plane, mut bundles } = match *self {
            Self::Plane(Plane(plane)) => Drawn { plane, bundles: vec![cut(&graph, &plane, accuracy, warnings)?] },
            Self::Axial => half_profile(&graph, accuracy, warnings)?,
            Self::Flat => plate_outline(&graph, accuracy, warnings)?,
        };
        bundles.retain(|bundle| !bundle.half_edges.is_empty());
        if plane != Frame::identity() {
            set_plane(&mut attributes, &plane);
        }
        Ok(Sketch { attributes, bundles })
    }
}

/// What `sketch` makes of each solid, numbered as `part` if there are several.
pub(crate) fn sketch_each(solids: &[Solid], sketch: impl FnMut(&Solid) -> Result<Sketch>) -> Result<Vec<Sketch>> {
    let mut sketches: Vec<Sketch> = solids.iter().map(sketch).try_collect()?;
    if solids.len() > 1 {
        for (sketch, part) in sketches.iter_mut().zip(1..) {
            sketch.attributes.set("part", part);
        }
    }
    Ok(sketches)
}
