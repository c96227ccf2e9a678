//! The steps and bores that take a bar to a profile which has no grooves left.
//!
//! Such a chain rises to a *crest* and falls from it: the widest place outside, or the narrowest inside. Given one,
//! this promises a cut for each stretch between two cylinders on the way down, which reaches to the end of the bar.
//!
//! ```text
//!   crest ────┐· · · · · · ·
//!             │   step 1   ·
//!             └──────┐· · ··
//!                    │ 2   ·
//!                    └─────┐ end
//! ```

use itertools::Itertools;

use super::cut::{Cut, Form};
use super::half_profile::HalfProfile;
use super::part::Location;
use crate::geom::{Edge, Point};
use crate::planar::region::contour::Traced;

/// The steps of an external chain, or the bores of an internal one, each from the crest down.
pub(super) fn steps<'a>(chain: &[Traced<'a>], location: Location, profile: &HalfProfile) -> Vec<Cut<'a>> {
    let (tolerance, is_external) = (profile.tolerance.get(), location == Location::External);
    let corners =
        chain.iter().map(|traced| traced.edge.start).chain(chain.last().map(|last| last.edge.finish)).collect_vec();
    let heights = corners.iter().map(|corner| if is_external { corner.y } else { -corner.y }).collect_vec();
    let crest = heights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let on_crest = heights.iter().positions(|&height| height >= crest - tolerance);
    let Some((first, last)) = on_crest.minmax().into_option() else { return Vec::new() };

    let mut cuts = Vec::new();
    if !is_external && corners[first].y > tolerance {
        // An inside crest that is off the axis is a bore that goes right through.
        cuts.push(through_bore(&chain[first.min(chain.len() - 1)], corners[first].y, profile.length, location));
    }
    // The outside runs from left to right, and the inside back again.
    let (chain_start, chain_end) = if is_external { (0.0, profile.length) } else { (profile.length, 0.0) };
    let backwards = chain[..first].iter().rev().map(Traced::reversed).collect_vec();
    cuts.extend(steps_down(&backwards, chain_start, location, tolerance));
    cuts.extend(steps_down(&chain[last..], chain_end, location, tolerance));
    cuts
}

/// A bore of some radius through the whole length. Its edges are credited to the `source`.
fn through_bore<'a>(source: &Traced<'a>, radius: f64, length: f64, location: Location) -> Cut<'a> {
    let corners = [Point::new(length, radius), Point::new(0.0, radius), Point::origin(), Point::new(length, 0.0)];
    let sides = corners.into_iter().circular_tuple_windows().map(|(from, to)| source.along(Edge::line(from, to)));
    let mut walls = sides.collect_vec();
    let lid = walls.split_off(1);
    Cut { form: Form::ThroughBore, location, walls, lid }
}

/// The cuts along a `descent` from the crest to the end of the bar that is at x = `end`.
fn steps_down<'a>(descent: &[Traced<'a>], end: f64, location: Location, tolerance: f64) -> Vec<Cut<'a>> {
    // The face of the end is the stock's own.
    let is_end_face = |edge: &Edge| [edge.start, edge.finish].iter().all(|corner| (corner.x - end).abs() <= tolerance);
    let end_faces = descent.iter().rev().take_while(|traced| is_end_face(&traced.edge)).count();
    let is_cylinder = |traced: &Traced| traced.edge.arc.is_none() && traced.edge.chord().y.abs() <= tolerance;
    let shoulders = descent[..descent.len() - end_faces].split(is_cylinder).filter(|shoulder| !shoulder.is_empty());
    shoulders.map(|shoulder| step(shoulder, end, location)).collect()
}

/// The cut from a shoulder to an end of the bar.
fn step<'a>(shoulder: &[Traced<'a>], end: f64, location: Location) -> Cut<'a> {
    let last = shoulder[shoulder.len() - 1];
    let (top, foot) = (shoulder[0].edge.start, last.edge.finish);
    let (end_top, end_foot) = (Point::new(end, top.y), Point::new(end, foot.y));
    // A shoulder that slopes right to the end leaves no cylinder, so a side may have no length.
    let side = |from, to| Some(last.along(Edge::line(from, to))).filter(|side| side.edge.length() > 0.0);
    Cut {
        form: if location == Location::External { Form::Step { end } } else { Form::BlindBore { end } },
        location,
        walls: shoulder.iter().copied().chain(side(foot, end_foot)).collect(),
        lid: side(end_foot, end_top).into_iter().chain(side(end_top, top)).collect(),
    }
}
