//! The parts that a press is to make, and how near two of their outlines come.

use crate::geom::{Bounds, Edge, Placement, Vector, distance_between};
use crate::planar::region::material::{Material, warn_of_open_loops};
use crate::planar::region::profile::Profile;
use crate::sheet::{Loop, Sheet, Warnings, counted};
use crate::{Error, Result};

/// The material of a sheet as face loops, each of which runs counter-clockwise.
pub(super) struct Parts {
    pub outlines: Vec<Loop>,
    pub holes: Vec<Loop>,
}

impl Parts {
    /// It is an error unless the sheet has this `count` of parts.
    pub fn of(sheet: &Sheet, count: usize, warnings: &mut Warnings) -> Result<Self> {
        warn_of_open_loops(sheet, "a punch cuts only closed loops", warnings);
        let region = Material::region_of(sheet, warnings)?;
        let mut parts = Self { outlines: Vec::new(), holes: Vec::new() };
        for (contour, face) in region.0.iter().zip(region.to_loops()) {
            if contour.signed_area() > 0.0 { &mut parts.outlines } else { &mut parts.holes }.push(face);
        }
        match parts.outlines.len() {
            0 => Err(Error::invalid("the sheet has no part: no closed loop bounds any material")),
            found if found == count => Ok(parts),
            found => Err(Error::invalid(format!(
                "the sheet has {}, and should have {count}; explode gives each its own sheet, and select-loops picks one",
                counted(found, "part")
            ))),
        }
    }
}

/// The area within one counter-clockwise loop.
pub(super) struct Patch {
    pub profile: Profile,
    pub bounds: Bounds,
    edge_bounds: Vec<Bounds>,
}

impl Patch {
    pub fn of(face: &Loop) -> Self {
        let edges: Vec<Edge> = face.edges().copied().collect();
        Self {
            bounds: face.bounds(),
            edge_bounds: edges.iter().map(Edge::bounds).collect(),
            profile: Profile(vec![edges]),
        }
    }

    /// Whether `other`, moved by `shift` along the strip, comes nearer to this than `clearance`.
    pub fn is_near(&self, other: &Self, shift: f64, clearance: f64) -> bool {
        let (step, placement) = (Vector::x() * shift, along_strip(shift));
        let reach = |bounds: &Bounds| Bounds { min: bounds.min + step, max: bounds.max + step }.grown(clearance);
        let (own, others) = (&self.profile.0[0], &other.profile.0[0]);
        for (edge, reach) in
            others.iter().zip(other.edge_bounds.iter().map(reach)).filter(|(_, reach)| reach.meets(self.bounds))
        {
            let mut near = own.iter().zip(&self.edge_bounds).filter(|(_, bounds)| bounds.meets(reach));
            let moved = placement.edge(edge);
            if near.any(|(own, _)| distance_between(own, &moved) < clearance) {
                return true;
            }
        }
        // Their edges are clear, but one may lie within the other.
        let holds = |outer: &Self, point| outer.bounds.holds(Bounds::at(point)) && outer.profile.holds(point);
        holds(self, others[0].start + step) || holds(other, own[0].start - step)
    }
}

pub(super) fn along_strip(shift: f64) -> Placement {
    Placement::translation(Vector::x() * shift)
}

/// A loop that is moved by `shift` along the strip.
pub(super) fn moved_along(face: &Loop, shift: f64) -> Loop {
    let half_edges = face.half_edges.iter().map(|half| half.along(along_strip(shift).edge(&half.edge))).collect();
    Loop { id: face.id, attributes: face.attributes.clone(), half_edges }
}

/// Whether some two of these outlines, repeated at `pitch` along the strip, come nearer than `clearance`.
pub(super) fn crowd(outlines: &[Patch], pitch: f64, clearance: f64) -> bool {
    let length = outlines.iter().map(|outline| outline.bounds).collect::<Bounds>().size().x + clearance;
    let mut pairs = itertools::iproduct!(0..=(length / pitch) as u64, 0..outlines.len(), 0..outlines.len());
    pairs
        .any(|(steps, a, b)| (steps > 0 || a < b) && outlines[a].is_near(&outlines[b], steps as f64 * pitch, clearance))
}
