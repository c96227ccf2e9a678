//! Takes chamfers and corner radii, the paper's *minimal shapes*, off a profile: step 2 of its section 3-3.
//!
//! Given a half profile, this promises a cut for each of them, and the profile with the sharp corners that they were
//! cut from. Left on, they would be taken for the first and last walls of the grooves beside them.

use std::f64::consts::PI;

use super::cut::{Cut, Form};
use super::half_profile::{HalfProfile, joint_between};
use super::part::Joint;
use crate::geom::{Edge, Point, carrier_crossings, crossings, distance};

/// A rounding that turns farther than this, about 140°, is a bead, and no corner's.
const WIDEST_ROUND: f64 = 0.78 * PI;
/// The sharp corner lies within this many lengths of the edge that breaks it. Farther off, the flanks are all but
/// parallel.
const FARTHEST_CORNER: f64 = 2.0;

/// Removes each chamfer and corner radius up to `size`. Radii go first, since a chamfer's own edges may be rounded.
pub(super) fn take_off<'a>(profile: &mut HalfProfile<'a>, size: f64) -> Vec<Cut<'a>> {
    let mut cuts = Vec::new();
    for form in [Form::Round, Form::Chamfer] {
        let mut place = 0;
        while place < profile.links.len() {
            // Taking a link off brings the next one to the same place.
            match take_off_link(profile, place, &form, size) {
                Some(cut) => cuts.push(cut),
                None => place += 1,
            }
        }
    }
    cuts
}

/// Takes one link off, and lets its neighbours run on until they meet, if it is a corner of this `form`.
fn take_off_link<'a>(profile: &mut HalfProfile<'a>, place: usize, form: &Form, size: f64) -> Option<Cut<'a>> {
    let count = profile.links.len();
    let places @ [previous, _, next] = [(place + count - 1) % count, place, (place + 1) % count];
    let location = profile.links[place].location?;
    if previous == next || profile.links[previous].location.is_none() || profile.links[next].location.is_none() {
        return None;
    }
    let [before, wall, after] = places.map(|link| profile.links[link].traced);
    let (edges, tolerance) = ([before.edge, wall.edge, after.edge], profile.tolerance.get());
    let has_form =
        if *form == Form::Round { is_round(edges, size + tolerance) } else { is_chamfer(edges, size, tolerance) };
    if !has_form {
        return None;
    }
    let corner = sharp_corner(profile, places)?;

    profile.links[previous].traced.edge = before.edge.with_ends(before.edge.start, corner);
    profile.links[next].traced.edge = after.edge.with_ends(corner, after.edge.finish);
    profile.links.remove(place);
    let lid = vec![
        after.along(extension(&after.edge.reversed(), corner)),
        before.along(extension(&before.edge, corner).reversed()),
    ];
    Some(Cut { form: form.clone(), location, walls: vec![wall], lid })
}

/// Whether the middle edge is a short slanted line between two convex joints.
fn is_chamfer([before, edge, after]: [Edge; 3], size: f64, tolerance: f64) -> bool {
    let legs = edge.chord().abs();
    edge.arc.is_none()
        && [joint_between(&before, &edge), joint_between(&edge, &after)] == [Joint::Convex; 2]
        && legs.min() > tolerance
        && legs.max() <= size + tolerance
}

/// Whether the middle edge is a small convex arc between two flanks.
fn is_round([before, edge, after]: [Edge; 3], largest_radius: f64) -> bool {
    let Some(arc) = edge.arc else { return false };
    // One arc in a run that follows a free curve is no corner. So one flank must be straight, and neither a small arc.
    let is_flank = |other: &Edge| other.arc.is_none_or(|flank| flank.radius > largest_radius);
    let has_flanks = is_flank(&before) && is_flank(&after) && (before.arc.is_none() || after.arc.is_none());
    has_flanks
        && ![joint_between(&before, &edge), joint_between(&edge, &after)].contains(&Joint::Concave)
        && (-WIDEST_ROUND..0.0).contains(&arc.sweep)
        && arc.radius <= largest_radius
}

/// Where the neighbours of the middle one of three links would meet, if the part could have had a corner there.
fn sharp_corner(profile: &HalfProfile, places: [usize; 3]) -> Option<Point> {
    let [before, edge, after] = places.map(|link| profile.links[link].traced.edge);
    carrier_crossings(&before, &after).into_iter().find(|&corner| {
        let is_beyond_both = before.position_of(corner) > 1.0 && after.position_of(corner) < 0.0;
        is_beyond_both
            && distance(corner, edge.middle()) <= FARTHEST_CORNER * edge.length()
            && is_within_bar(profile, corner)
            && are_clear(profile, [extension(&before, corner), extension(&after.reversed(), corner)], places)
    })
}

fn is_within_bar(profile: &HalfProfile, point: Point) -> bool {
    let tolerance = profile.tolerance.get();
    (-tolerance..=profile.length + tolerance).contains(&point.x)
        && (tolerance..=profile.radius() + tolerance).contains(&point.y)
}

/// Whether the two legs of a corner lie in free air: they cross no link but those at some `places`.
fn are_clear(profile: &HalfProfile, legs: [Edge; 2], places: [usize; 3]) -> bool {
    let mut others = profile.links.iter().enumerate().filter(|(place, _)| !places.contains(place));
    others.all(|(_, other)| legs.iter().all(|leg| crossings(leg, &other.traced.edge).is_empty()))
}

/// The way on from the end of `edge` to a point of its line or circle.
fn extension(edge: &Edge, to: Point) -> Edge {
    edge.part(1.0, edge.position_of(to)).with_ends(edge.finish, to)
}
