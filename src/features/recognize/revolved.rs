//! Revolved removals other than holes: the steps, grooves, chamfers and rounds about an axis.
//!
//! Given faces about one axis, this promises a ring that they bound and that lies wholly in the air.
//!
//! `features::turned` names the same kinds, but from the whole half profile of a part that is all turned, and so can
//! tell each feature by its place in that. Here a few faces of any solid are all that is known. The ring is closed by
//! trial against the rest of the solid, and is named by the ways in which its own walls look.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::beside::{Limit, closed_by};
use super::candidate::Candidate;
use super::workpiece::Workpiece;
use crate::features::kind::{Dimension, FeatureKind};
use crate::geom::{Bounds, Edge, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Frame, range};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// The coordinates of the half plane in which the walls lie.
const AXIAL: usize = 0;
const RADIAL: usize = 1;

/// The least removal that some faces bound as it turns about an axis.
pub(super) fn revolved_removal(workpiece: &Workpiece, faces: &[FaceId], axis: &Frame) -> Option<Candidate> {
    let walls = workpiece.graph.walls_about(faces, axis);
    Some(ring_of_walls(workpiece, &walls, faces, axis, None)?.owning(&workpiece.graph, faces))
}

/// A removal that the `walls` of some faces bound: right round, or only as far as a lone face goes.
///
/// It is the least that will do, unless it is to reach the outside of a bar of some radius.
pub(super) fn ring_of_walls(
    workpiece: &Workpiece,
    walls: &[Edge],
    faces: &[FaceId],
    axis: &Frame,
    bar_radius: Option<f64>,
) -> Option<Candidate> {
    let graph = &workpiece.graph;
    let bounds: Bounds = walls.iter().map(Edge::bounds).collect();
    let [low, high] = workpiece.stock_in(axis).heights();
    let outside = bar_radius.unwrap_or_else(|| range(workpiece.stock.corners().map(|corner| spun(axis, corner).y))[1]);

    // The walls are closed outwards, inwards or towards either end: at their own box, or else at the stock's.
    let Bounds { min, max } = bounds;
    let tight = [Limit::Radius(max.y), Limit::Radius(min.y), Limit::Height(max.x), Limit::Height(min.x)];
    let wide = [Limit::Radius(outside), Limit::Radius(0.0), Limit::Height(high), Limit::Height(low)];
    let [tight, wide] = [tight, wide].map(|limits| {
        limits.into_iter().filter_map(|limit| closed_by(walls, limit, workpiece.tolerance())).collect_vec()
    });

    let part_way = graph.span_about(*faces.first()?, axis);
    let spans = [Span::FULL].into_iter().chain((!part_way.is_full() && faces.len() == 1).then_some(part_way));
    for span in spans {
        let [small, large] = [&tight, &wide].map(|profiles| first_clear(workpiece, axis, profiles, span));
        let (sweep, spare) = match (small, large) {
            (None, None) => continue,
            (Some(small), large) if bar_radius.is_none() => (small, large),
            (_, Some(only)) | (Some(only), None) => (only, None),
        };
        return Some(Candidate { spare, ..described(sweep, walls, bounds) });
    }
    None
}

/// The ring of the first of some profiles that turns through a span in the air.
fn first_clear(workpiece: &Workpiece, axis: &Frame, profiles: &[Profile], span: Span) -> Option<Sweep> {
    profiles.iter().map(|profile| Sweep::ring(axis, profile.clone(), span)).find(|ring| workpiece.is_clear(ring))
}

/// A ring with the kind and the dimensions that its walls give it, which lie within some `bounds`.
fn described(ring: Sweep, walls: &[Edge], bounds: Bounds) -> Candidate {
    let (kind, size) = (kind_of(walls), bounds.size());
    let is_groove = kind == FeatureKind::Groove;
    // A groove in a bore has its floor outermost.
    let is_inside = walls.iter().map(|wall| wall.chord().x).sum::<f64>() < 0.0 && is_groove;
    let mut removal = Candidate::removal(kind.clone(), ring).sized(
        Dimension::Diameter,
        2.0 * if is_inside && !look_both_ways(walls, RADIAL) { bounds.max.y } else { bounds.min.y },
    );
    match (kind, walls[0].arc) {
        (FeatureKind::Chamfer, _) => removal = removal.sized(Dimension::Size, size.max()),
        (FeatureKind::Round, Some(arc)) => removal = removal.sized(Dimension::Radius, arc.radius),
        _ => {}
    }
    if !is_groove {
        return removal.sized(Dimension::Length, size.x);
    }
    // A groove in an end face has walls that look in and out, and its depth runs along the axis.
    let (width, depth) = if look_both_ways(walls, RADIAL) { (size.y, size.x) } else { (size.x, size.y) };
    removal.sized(Dimension::Width, width).sized(Dimension::Depth, depth)
}

fn kind_of(walls: &[Edge]) -> FeatureKind {
    let has_deep_arc = walls.iter().any(|wall| wall.sweep() > TAU / 3.0);
    match walls {
        // A line that is within about 15° of the axis or of a flat is a taper, and no chamfer.
        [wall] if wall.arc.is_none() && wall.chord().abs().min() > wall.length() / 4.0 => FeatureKind::Chamfer,
        [wall] if wall.sweep() < 0.0 => FeatureKind::Round,
        _ if look_both_ways(walls, AXIAL) || look_both_ways(walls, RADIAL) || has_deep_arc => FeatureKind::Groove,
        _ => FeatureKind::Step,
    }
}

/// Whether some walls look one way along a coordinate and some the other, so that there is a channel between them.
fn look_both_ways(walls: &[Edge], coordinate: usize) -> bool {
    /// A wall whose normal has less than this along the coordinate looks neither way.
    const SLIGHT: f64 = 0.1;
    [1.0, -1.0].iter().all(|sign| walls.iter().any(|wall| left_of(wall.tangent(0.5))[coordinate] * sign > SLIGHT))
}
