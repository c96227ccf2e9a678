//! Turns runs of short chords back into the arcs that they stand for.

use std::f64::consts::{PI, TAU};

use super::drafting::Drafting;
use super::drawn_in;
use crate::Result;
use crate::drawing::Sketch;
use crate::geom::fit::circle_through;
use crate::geom::{Arc, Edge, turn};
use crate::planar::arrangement::{Arrangement, HalfEdgeId};
use crate::planar::region::contour::Traced;
use crate::planar::region::restore::restore;
use crate::sheet::{Kind, Loop};

/// Chords that turn by more than this many radians are a polygon's sides. A circle of 16 is a circle, and one of 12 not.
const SHARPEST: f64 = PI / 7.5;
/// Any two chords lie on some circle, so it takes three to show one.
const FEWEST: usize = 3;
/// Three sides of a symmetric shape lie on a circle too, so fewer chords than this must also be equally long.
const CONVINCING: usize = 5;
/// A chord this many times as long as its neighbour is a straight side.
const UNEVEN: f64 = 3.0;

/// Replaces each run of chords whose ends lie within `accuracy` of a circle by an arc of that circle.
///
/// The runs are found after welding, so chords may be loose lines. A run ends at any junction.
pub fn refit(sketch: &Sketch, accuracy: f64) -> Result<Sketch> {
    let sources = drawn_in(sketch);
    let arrangement = Arrangement::new(&sources, sketch.tolerance())?;
    let drafting = Drafting { arrangement: &arrangement, sources: &sources };
    let is_plain = |half: HalfEdgeId| arrangement.star(arrangement.origin(half)).len() == 2;
    let mut bundles: Vec<Loop> = sketch
        .bundles
        .iter()
        .map(|bundle| match bundle.kind() {
            Kind::Guide => bundle.clone(),
            _ => Loop { id: bundle.id, attributes: bundle.attributes.clone(), half_edges: Vec::new() },
        })
        .collect();

    // Chains from junctions come first, so that whatever is left is a closed ring.
    let mut seen = vec![false; arrangement.edge_count()];
    for first in arrangement.half_edges().filter(|&half| !is_plain(half)).chain(arrangement.half_edges()) {
        let onward = |&half: &HalfEdgeId| Some(arrangement.next(half)).filter(|&next| is_plain(next));
        let fresh = |half: &HalfEdgeId| !std::mem::replace(&mut seen[half.edge()], true);
        let steps: Vec<_> = std::iter::successors(Some(first), onward)
            .take_while(fresh)
            .map(|half| (half, drafting.credited(half)))
            .collect();
        let mut chain = restore(&arrangement, &sources, &steps, |vertex| arrangement.star(vertex).len() == 2).0;
        if is_plain(first) && !chain.is_empty() {
            let count = chain.len();
            let corner = (0..count).find(|&i| !may_continue(&chain[(i + count - 1) % count].edge, &chain[i].edge));
            // A ring with no corner may still be several arcs, and the end of its first run is the start of one.
            let first = corner.unwrap_or_else(|| run_at(&chain, accuracy).0 % count);
            chain.rotate_left(first);
        }
        for traced in refitted(&chain, accuracy) {
            let bundle = sketch.bundles.element_offset(traced.owner).unwrap_or(0);
            bundles[bundle].half_edges.push(traced.half.along(traced.edge));
        }
    }
    Ok(Sketch { attributes: sketch.attributes.clone(), bundles })
}

/// A chain of edges, with each run of chords made one arc.
pub(crate) fn refitted<'a>(mut chain: &[Traced<'a>], accuracy: f64) -> Vec<Traced<'a>> {
    let mut edges = Vec::new();
    while let Some(head) = chain.first() {
        let (length, edge) = run_at(chain, accuracy);
        edges.push(head.along(edge));
        chain = &chain[length..];
    }
    edges
}

/// Whether two neighbours could be chords of one arc.
fn may_continue(a: &Edge, b: &Edge) -> bool {
    let (shorter, longer) = (a.length().min(b.length()), a.length().max(b.length()));
    a.arc.is_none() && b.arc.is_none() && turn(a.chord(), b.chord()).abs() <= SHARPEST && longer <= UNEVEN * shorter
}

/// How many edges from the start of `chain` make one, and that one.
fn run_at(chain: &[Traced], accuracy: f64) -> (usize, Edge) {
    let arc_of = |count: usize| chain.get(..count).and_then(|run| arc_through(run, accuracy));
    let Some(mut best) = arc_of(FEWEST).map(|arc| (FEWEST, arc)) else { return (1, chain[0].edge) };
    // The run is doubled until it fails, and then the step is halved.
    let (mut step, mut growing) = (FEWEST, true);
    while step > 0 {
        let longer = arc_of(best.0 + step).map(|arc| (best.0 + step, arc));
        growing &= longer.is_some();
        step = if growing {
            2 * step
        } else if longer.is_some() && step == 1 {
            1
        } else {
            step / 2
        };
        best = longer.unwrap_or(best);
    }
    let are_even =
        chain[..best.0].windows(2).all(|pair| (pair[0].edge.length() - pair[1].edge.length()).abs() <= 2.0 * accuracy);
    if best.0 >= CONVINCING || are_even || best.1.arc.is_none() { best } else { (1, chain[0].edge) }
}

fn arc_through(run: &[Traced], accuracy: f64) -> Option<Edge> {
    let (start, finish, count) = (run[0].edge.start, run[run.len() - 1].edge.finish, run.len());
    let corner = |i: usize| run[i].edge.start;
    if !run.windows(2).all(|pair| may_continue(&pair[0].edge, &pair[1].edge)) {
        return None;
    }
    // Ends that are near each other fix a circle badly, so a long run's is taken through its thirds.
    let swept: f64 = run.windows(2).map(|pair| turn(pair[0].edge.chord(), pair[1].edge.chord())).sum();
    let arc = if swept.abs() > PI {
        circle_through(start, corner(count / 3), corner(2 * count / 3))
    } else {
        circle_through(start, corner(count / 2), finish)
    };
    let edge = match arc {
        Some(arc) if start == finish => Edge { start, finish, arc: Some(Arc { sweep: TAU.copysign(swept), ..arc }) },
        Some(arc) => Edge { start, finish, arc: Some(Arc { sweep: arc.sweep_between(start, finish, swept), ..arc }) },
        None => Edge::line(start, finish),
    };
    let straight = Edge::line(start, finish);
    let fits =
        |edge: &Edge| edge.length() > 0.0 && run.iter().all(|chord| edge.side_of(chord.edge.finish).abs() <= accuracy);
    [straight, edge].into_iter().find(fits)
}
