//! Finds the groove in some turned walls, and fills it.
//!
//! A groove is as deep as its lower lip. Filled to that level, it leaves the walls that it was cut in: a step, a face
//! or a bore. Walls lie in the half plane whose x runs along the axis and whose y is the radius.
//!
//! ```text
//!     |                       |
//!     |. . .____      ->      |_________
//!     |____|
//! ```

use itertools::Itertools;

use super::beside::{Limit, closed_by};
use super::candidate::Candidate;
use super::workpiece::Workpiece;
use crate::features::kind::{Dimension, FeatureKind};
use crate::geom::{Bounds, Edge, Point, Vector, crossings, left_of};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::Frame;
use crate::solid::geometry::span::Span;
use crate::solid::sweep::Sweep;

/// A wall whose normal has less than this across a groove is none of its sides.
const SLIGHT: f64 = 0.1;

/// The ways in which a groove may open: outwards, inwards, or towards either end.
pub(super) const OPENINGS: [Vector; 4] =
    [Vector::new(0.0, 1.0), Vector::new(0.0, -1.0), Vector::new(1.0, 0.0), Vector::new(-1.0, 0.0)];

/// The groove that opens one way from some `walls`, which meet in concave corners. The walls become those that are
/// left once it is filled, with its lid last.
pub(super) fn fill(workpiece: &Workpiece, axis: &Frame, walls: &mut Vec<Edge>, opening: Vector) -> Option<Candidate> {
    let (tolerance, across) = (workpiece.tolerance(), left_of(opening));
    let [near_lip, far_lip] = [1.0, -1.0].map(|side| {
        let ends = walls.iter().flat_map(|wall| [(wall.start, wall.tangent(0.0)), (wall.finish, wall.tangent(1.0))]);
        let lips = ends.filter(|&(_, heading)| left_of(heading).dot(&across) * side > SLIGHT);
        lips.map(|(end, _)| end.coords.dot(&opening)).reduce(f64::max)
    });
    let level = near_lip?.min(far_lip?);
    let bounds: Bounds = walls.iter().map(Edge::bounds).collect();
    let top = if opening.sum() > 0.0 { bounds.max } else { bounds.min };
    let limit = if opening.x == 0.0 { Limit::Radius(top.y) } else { Limit::Height(top.x) };

    let mut below = bounds.grown(1.0);
    let coordinate = opening.iamax();
    *(if opening.sum() > 0.0 { &mut below.max[coordinate] } else { &mut below.min[coordinate] }) =
        level * opening.sum();
    let whole = closed_by(walls, limit, tolerance)?;
    let profile = whole.combined(Operation::Intersection, &Profile::rectangle(below), tolerance).ok()?;
    let is_level = |end: Point| (end.coords.dot(&opening) - level).abs() <= tolerance.get();
    let lid = *profile.edges().filter(|edge| is_level(edge.start) && is_level(edge.finish)).exactly_one().ok()?;
    // What reaches the axis is the end of a hole.
    let (size, ring) = (profile.bounds(), Sweep::ring(axis, profile, Span::FULL));
    if size.min.y <= tolerance.get() || lid.arc.is_some() || !workpiece.is_clear(&ring) {
        return None;
    }

    *walls = walls.iter().filter_map(|wall| part_above(wall, &lid, opening, tolerance.get())).collect();
    walls.push(lid.reversed());
    let diameter = 2.0 * if opening.y < 0.0 { size.max.y } else { size.min.y };
    let groove = Candidate::removal(FeatureKind::Groove, ring).sized(Dimension::Diameter, diameter);
    Some(groove.sized(Dimension::Width, size.size()[1 - coordinate]).sized(Dimension::Depth, size.size()[coordinate]))
}

/// What stands of a wall above a lid.
fn part_above(wall: &Edge, lid: &Edge, opening: Vector, within: f64) -> Option<Edge> {
    let heights = [wall.start, wall.finish].map(|end| (end - lid.start).dot(&opening));
    if heights.iter().all(|&height| height <= within) {
        return None;
    }
    if heights.iter().all(|&height| height >= -within) {
        return Some(*wall);
    }
    let cuts = crossings(wall, &lid.part(-1.0, 2.0)).into_iter().map(|point| wall.position_of(point));
    Some(if heights[0] > within {
        wall.part(0.0, cuts.reduce(f64::min)?)
    } else {
        wall.part(cuts.reduce(f64::max)?, 1.0)
    })
}

/// A ring as made from those of some faces whose middles lie on it.
pub(super) fn owning_its_walls(ring: Candidate, workpiece: &Workpiece, faces: &[FaceId], axis: &Frame) -> Candidate {
    let (graph, profile) = (&workpiece.graph, &ring.sweeps[0].profile);
    let lies_on_it = |face: &FaceId| {
        let wall = graph.wall(*face, &View::About(*axis));
        wall.is_some_and(|wall| profile.depth(wall.middle(), |_| true).abs() <= graph.tolerance().get())
    };
    let own = faces.iter().copied().filter(lies_on_it).collect_vec();
    ring.owning(graph, &own)
}
