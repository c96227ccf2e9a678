//! What is drawn within holes: countersinks seen from above, and material that nothing would hold.

use super::evidence::{Clue, Subject};
use super::linework::{Body, BodyId, Linework};
use super::paper::{Candidate, Paper};
use super::words::names_start_holes;
use crate::geom::distance;
use crate::sheet::{Warnings, counted};

/// No countersink or counterbore is wider than this many times its hole, or than this many millimetres.
const WIDEST_RATIO: f64 = 4.0;
const WIDEST: f64 = 60.0;

/// The rims that lie evenly round a through hole.
pub(super) fn countersinks(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (id, rim) in linework.bodies().filter(|(_, body)| body.depth % 2 == 1 && body.children.len() == 1) {
        // Inwards from the outermost rim, each must hold just the next, and the last nothing.
        let inwards = |&outer: &BodyId| match linework.body(outer).children[..] {
            [inner] if is_evenly_within(linework.body(inner), linework.body(outer)) => Some(inner),
            _ => None,
        };
        let nest: Vec<BodyId> = std::iter::successors(Some(id), inwards).take(5).collect();
        let Some((&hole, rims)) = nest.split_last().filter(|(_, rims)| !rims.is_empty()) else { continue };
        let (hole, Some(part)) = (linework.body(hole), rim.parent.map(|part| linework.body(part))) else { continue };
        if !hole.children.is_empty() {
            continue;
        }

        let width = rim.bounds.size().min();
        let mut clues = Vec::new();
        if rim.is_round() && hole.is_round() {
            clues.push(Clue::Concentric);
            clues.extend((width <= WIDEST_RATIO * hole.bounds.size().min()).then_some(Clue::InProportion));
        } else if !hole.is_rectangle() && width <= WIDEST_RATIO * hole.bounds.size().min() {
            clues.push(Clue::ParallelRim);
        } else {
            continue;
        }
        let is_large = width > WIDEST * paper.millimetre && width > 0.5 * part.bounds.size().min();
        clues.extend(is_large.then_some(Clue::Large));
        if nest.len() % 2 == 1 && (width > WIDEST / 2.0 * paper.millimetre || is_evenly_within(rim, part)) {
            clues.push(Clue::RingInRing);
        }
        clues.extend(is_start_hole(paper, linework, nest[nest.len() - 1]).then_some(Clue::StartHole));
        clues.extend(paper.annotation());
        let strokes = rims.iter().flat_map(|&rim| linework.strokes_of(rim)).collect();
        candidates.push(Candidate::new(Subject::Countersink, strokes, clues));
    }
    candidates
}

/// Whether a body is a circle that marks where the wire is threaded, within an opening.
pub(super) fn is_start_hole(paper: &Paper, linework: &Linework, id: BodyId) -> bool {
    let mut strokes = linework.pieces_of(id).flat_map(|half| linework.strokes_along(half));
    linework.body(id).is_round() && strokes.next().is_some_and(|stroke| names_start_holes(&paper.pen(stroke).layer))
}

/// Whether `outer` is `inner` grown by one distance all round, with its corners rounded.
pub(super) fn is_evenly_within(inner: &Body, outer: &Body) -> bool {
    let margins = (outer.bounds.size() - inner.bounds.size()) / 2.0;
    let slack = 0.02 * outer.bounds.size().min();
    // Growing a convex shape adds a whole circle to its perimeter.
    let added = (outer.perimeter - inner.perimeter) / std::f64::consts::TAU;
    inner.faces == 1
        && outer.faces == 1
        && distance(inner.bounds.centre(), outer.bounds.centre()) <= slack
        && margins.iter().all(|margin| (margin - added).abs() <= slack)
}

/// Warns of what would leave material in mid-air, or make several punches of one opening.
///
/// A shape that has holes of its own is a part that is nested in the opening, and needs no warning.
pub(super) fn warn_of_openings(paper: &Paper, linework: &Linework, warnings: &mut Warnings) {
    let first_stroke = |id: BodyId| linework.pieces_of(id).flat_map(|half| linework.strokes_along(half)).min();
    let is_doubted = |id: BodyId| {
        let host = linework.body(id).parent.and_then(first_stroke);
        paper.doubts.iter().take(super::paper::MOST_NEIGHBOURS).any(|doubt| {
            doubt.subject == Subject::Countersink && host.is_some_and(|stroke| doubt.strokes.contains(&stroke))
        })
    };
    let is_island = |(id, body): &(BodyId, &Body)| {
        body.faces > 0
            && body.depth >= 2
            && body.depth % 2 == 0
            && body.children.is_empty()
            && !is_doubted(*id)
            && !is_start_hole(paper, linework, *id)
    };
    let mut islands = linework.bodies().filter(is_island);
    if let Some((id, first)) = islands.next()
        && let Some(stroke) = first_stroke(id)
    {
        warnings.push(format!(
            "{} would be material in mid-air, being an opening within an opening (the first is entity {} at {}); \
             select-loops 'nesting<2' leaves such out, and explode --inserts takes the outer one as an insert",
            counted(1 + islands.count(), "island"),
            paper.half(stroke).entity,
            paper.place(first.bounds.centre())
        ));
    }

    let arrangement = &linework.arrangement;
    let dividing_line = |id: BodyId| {
        let mut pieces = linework.pieces_of(id);
        pieces
            .find(|&half| linework.sides_outside(half) == 0 && arrangement.face(half) != arrangement.face(half.twin()))
    };
    let openings = linework.bodies().filter(|(_, body)| body.depth % 2 == 1 && body.faces > 1);
    let mut lines = openings.filter_map(|(id, _)| dividing_line(id));
    if let Some(first) = lines.next()
        && let Some(stroke) = linework.strokes_along(first).min()
    {
        warnings.push(format!(
            "lines run across {}, so that each comes out as several holes (the first is entity {} at {}); \
             boolean union joins them, and --skip-layer or --skip-colour leaves the lines out",
            counted(1 + lines.count(), "opening"),
            paper.half(stroke).entity,
            paper.place(arrangement.edge(first).middle())
        ));
    }
}
