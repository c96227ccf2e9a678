//! Widens the section of a blend behind its face, where that misses the faces which it is to lie against.
//!
//! In an imprecise file a blend's supports are not quite where its section has them. A round then leaves a film
//! standing, and a fillet a crack. Given a blend, this promises one with the same face, which reaches farther into
//! the air if it removes, and into the material if it adds.

use itertools::Itertools;

use super::candidate::Candidate;
use super::run::Run;
use super::verify::Flaw;
use crate::features::kind::FeatureKind;
use crate::features::model::path::Leg;
use crate::geom::{Edge, Point, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Frame, shift};

/// A blend that follows a path, made larger by a `margin`. `None` for any other feature, or if none of the `flaws` is
/// within `reach` of its surface.
pub(super) fn widened(blend: &Candidate, flaws: &[Flaw], reach: f64, margin: f64) -> Option<Candidate> {
    let run = blend.run.as_ref().filter(|_| blend.label.kind.as_ref().is_some_and(FeatureKind::is_edge_finish))?;
    let extent = blend.extent.grown(reach);
    let strays = flaws.iter().filter(|flaw| flaw.face.is_none() && extent.holds(flaw.point));
    let against = strays.filter(|flaw| blend.sweeps.iter().any(|sweep| sweep.gauge()(flaw.point).abs() < reach));
    let against = against.collect_vec();
    if against.is_empty() {
        return None;
    }
    let mut wider = Run { profile: with_margin(&run.profile, margin)?, ..run.clone() };

    // A straight end runs on only if it has left something undone, since it may as well stop at a wall.
    let falls_short = |end: Frame| {
        let undone = against.iter().filter(|flaw| flaw.is_missing == blend.adds);
        undone.map(|flaw| end.local(flaw.point)).any(|point| point.z.abs() < reach && run.profile.holds(point.xy()))
    };
    if let (true, Some(Leg::Straight(length))) = (falls_short(run.plane), wider.path.legs.first_mut()) {
        *length += margin;
        wider.plane = shift(run.plane.normal() * -margin) * run.plane;
    }
    if let (true, Some(Leg::Straight(length))) = (falls_short(run.last_plane()), wider.path.legs.last_mut()) {
        *length += margin;
    }
    Some(Candidate { entities: blend.entities.clone(), ..Candidate::of_run(blend.label.clone(), wider, blend.adds)? })
}

/// A spandrel with both its sides moved out by a `margin`, and its wall where it was.
fn with_margin(spandrel: &Profile, margin: f64) -> Option<Profile> {
    let [spandrel] = &spandrel.0[..] else { return None };
    let mut edges: [Edge; 3] = spandrel[..].try_into().ok()?;
    // The sharp edge passes through the origin.
    let leaving = edges.iter().position(|edge| (edge.start - Point::origin()).norm() < margin / 100.0)?;
    edges.rotate_left(leaving);
    let [before, wall, after] = edges;

    let outward = |edge: &Edge, at: f64| -left_of(edge.tangent(at));
    let (first, second) = (outward(&before, 0.0), outward(&after, 1.0));
    let corner = before.start + (first + second) * (margin / (1.0 + first.dot(&second)));
    let (start, finish) = (wall.start + outward(&before, 1.0) * margin, wall.finish + outward(&after, 0.0) * margin);
    Some(Profile(vec![vec![
        Edge::bulged(corner, start, before.bulge()),
        Edge::line(start, wall.start),
        wall,
        Edge::line(wall.finish, finish),
        Edge::bulged(finish, corner, after.bulge()),
    ]]))
}
