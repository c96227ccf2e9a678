//! An end that breaks through a curved or slanted face would only touch it. It runs on a little, so that it cuts.

use super::candidate::Candidate;
use super::workpiece::Workpiece;
use crate::geom::{Edge, Point, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Frame, lifted};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::{Motion, Sweep};

/// In millimetres. It is more than the facets of an export stray.
const OVERRUN: f64 = 0.03;

/// How much farther an end should go, which is a `profile` in a plane. `sign` is that of the way out along the normal.
fn further(site: &Workpiece, profile: &Profile, plane: &Frame, sign: f64, adds: bool) -> f64 {
    let (end, within) = (Surface::Plane(*plane), site.tolerance().get());
    if site.study.faces().any(|face| site.study.surface(face).is(&end, within)) {
        return 0.0;
    }
    let outside = sign * site.stock_in(plane).1[usize::from(sign > 0.0)];
    if outside <= OVERRUN {
        return if adds { 0.0 } else { outside.max(0.0) };
    }
    let is_free = |edge: &Edge| {
        let steps = if edge.arc.is_some() { 8 } else { 2 };
        (0..steps).map(|i| (f64::from(i) + 0.5) / f64::from(steps)).all(|at| {
            let beyond = lifted(edge.point(at) + left_of(edge.tangent(at)) * site.slack, sign * (OVERRUN + site.slack));
            site.headroom(plane * beyond, plane).1 == adds
        })
    };
    if profile.edges().all(is_free) { OVERRUN } else { 0.0 }
}

/// Lengthens an extrusion at each end that needs it, and a turned hole at its far end.
pub(super) fn overrun(site: &Workpiece, found: &mut Candidate) {
    let ([sweep], None) = (&mut found.sweeps[..], &found.run) else { return };
    match sweep.motion {
        Motion::Straight { depth, .. } => {
            let [near, far] = [(sweep.frame, -1.0), (sweep.last_frame(), 1.0)]
                .map(|(plane, sign)| further(site, &sweep.profile, &plane, sign, found.adds));
            *sweep = Sweep::prism(&sweep.frame, sweep.profile.clone(), [-near, depth + far]);
        }
        Motion::Turn(_) if found.label.get("type") == Some("hole") && found.label.get("through") == Some("yes") => {
            let (depth, within) = (sweep.profile.bounds().max.x, site.tolerance().get());
            let is_wall = |edge: &&Edge| {
                edge.bounds().max.x >= depth - within && edge.chord().y.abs() <= within && edge.start.y > within
            };
            let Some(wall) = sweep.profile.edges().find(is_wall) else { return };
            let disc = Profile(vec![vec![Edge::circle(Point::origin(), wall.start.y)]]);
            let far = further(site, &disc, &(sweep.axis() * nalgebra::Translation3::new(0.0, 0.0, depth)), 1.0, false);
            let moved = |at: Point| if at.x >= depth - within { Point::new(at.x + far, at.y) } else { at };
            sweep
                .profile
                .0
                .iter_mut()
                .flatten()
                .for_each(|edge| *edge = edge.with_ends(moved(edge.start), moved(edge.finish)));
            found.label.set_number("depth", site.tolerance().tidy(depth + far));
        }
        Motion::Turn(_) => {}
    }
    found.extent = Some(sweep.extent());
}
