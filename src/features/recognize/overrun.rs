//! An end that breaks through a curved or slanted face would only touch it. It runs on a little, so that it cuts.
//!
//! Given a feature, this promises one that makes the same part: a removal only gains air, and an addition only
//! material.

use nalgebra::Translation3;

use super::candidate::Candidate;
use super::stock::disc;
use super::workpiece::Workpiece;
use crate::features::kind::{Dimension, FeatureKind};
use crate::geom::{Point, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Frame, lifted};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::{Motion, Sweep};

/// In millimetres. It is more than the facets of an export stray.
const OVERRUN: f64 = 0.03;

/// Lengthens an extrusion at each end that needs it, and a turned through hole at its far end.
pub(super) fn overrun(workpiece: &Workpiece, feature: &mut Candidate) {
    let ([sweep], None) = (&mut feature.sweeps[..], &feature.run) else { return };
    match sweep.motion {
        Motion::Straight { depth, .. } => {
            let before = further(workpiece, &sweep.profile, &sweep.frame, -1.0, feature.adds);
            let beyond = further(workpiece, &sweep.profile_at(1.0), &sweep.last_frame(), 1.0, feature.adds);
            *sweep = sweep.between([-before, depth + beyond]);
        }
        Motion::Turn(_) if feature.label.kind == Some(FeatureKind::Hole) && feature.label.is_through() => {
            let Some(depth) = deepen(workpiece, sweep) else { return };
            feature.label.dimensions.set(Dimension::Depth, workpiece.tolerance().tidy(depth));
        }
        Motion::Turn(_) => {}
    }
    feature.extent = sweep.extent();
}

/// Lengthens a turned hole that ends in a cylinder, and gives its new depth.
fn deepen(workpiece: &Workpiece, hole: &mut Sweep) -> Option<f64> {
    let (depth, within) = (hole.profile.bounds().max.x, workpiece.tolerance().get());
    let last_cylinder = hole.profile.edges().find(|edge| {
        edge.bounds().max.x >= depth - within && edge.chord().y.abs() <= within && edge.start.y > within
    })?;
    let exit = hole.axis() * Translation3::new(0.0, 0.0, depth);
    let beyond = further(workpiece, &disc(Point::origin(), last_cylinder.start.y), &exit, 1.0, false);
    let moved = |at: Point| if at.x >= depth - within { Point::new(at.x + beyond, at.y) } else { at };
    for edge in hole.profile.0.iter_mut().flatten() {
        *edge = edge.with_ends(moved(edge.start), moved(edge.finish));
    }
    Some(depth + beyond)
}

/// How much farther an end should go, which is a `profile` in a plane. `sign` is that of the way out along the normal.
fn further(workpiece: &Workpiece, profile: &Profile, plane: &Frame, sign: f64, adds: bool) -> f64 {
    // An end that lies in a flat face is exact as it is.
    let (graph, end) = (&workpiece.graph, Surface::Plane(*plane));
    if graph.faces().any(|face| graph.surface(face).is(&end, graph.tolerance().get())) {
        return 0.0;
    }
    // Near the outside of the stock, a removal goes just that far.
    let to_outside = sign * workpiece.stock_in(plane).heights()[usize::from(sign > 0.0)];
    if to_outside <= OVERRUN {
        return if adds { 0.0 } else { to_outside.max(0.0) };
    }
    // Elsewhere it goes on only if, all round its edge, what lies beyond is already what it would make.
    for edge in profile.edges() {
        let steps = if edge.arc.is_some() { 8 } else { 2 };
        for at in (0..steps).map(|i| (f64::from(i) + 0.5) / f64::from(steps)) {
            let inside_edge = edge.point(at) + left_of(edge.tangent(at)) * workpiece.slack;
            let beyond = plane * lifted(inside_edge, sign * (OVERRUN + workpiece.slack));
            if workpiece.headroom(beyond, plane).is_in_material != adds {
                return 0.0;
            }
        }
    }
    OVERRUN
}
