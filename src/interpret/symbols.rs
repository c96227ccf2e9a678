//! Small closed symbols on a dimensioned sheet: balloons, boxed texts, and the triangles of datums and finishes.

use itertools::Itertools;

use super::evidence::{Clue, Subject};
use super::linework::{BodyId, Linework};
use super::paper::{Candidate, Paper, StrokeId};
use super::stated::Stated;
use super::words::is_blind;
use crate::drawing::annotation::Note;
use crate::geom::{Bounds, turn};
use crate::planar::arrangement::FaceId;

/// A symbol's shorter side is no more than this share of the drawing.
const LARGEST: f64 = 1.0 / 14.0;

pub(super) fn symbols(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let Some(annotation) = paper.annotation() else { return Vec::new() };
    let mut candidates = blind_holes(paper, linework);
    for cloud in paper.entities(&linework.strokes).filter(|entity| is_cloud(paper, linework, entity)) {
        candidates.push(Candidate::new(Subject::Symbol, cloud.to_vec(), vec![Clue::Cloud, annotation.clone()]));
    }
    for (id, body) in linework.bodies().filter(|(_, body)| body.children.is_empty() || body.faces > 1) {
        for &face in linework.faces_of(id) {
            let bounds = linework.bounds_of_face(face);
            if bounds.size().min() > LARGEST * paper.extent || bounds.size().max() > 0.3 * paper.extent {
                continue;
            }
            let mut clues = if let Some(note) = text_that_fills(paper, bounds).filter(|_| is_convex(linework, face)) {
                // A label may be written in a window, but a number in a box is a dimension or an item.
                let may_be_hole = body.depth % 2 == 1 && Stated::parse(&note.text).is_none();
                [Clue::BoxesText].into_iter().chain(may_be_hole.then_some(Clue::MayBeLabelledHole)).collect()
            } else if is_triangle_on_outline(linework, id, face, bounds) {
                vec![Clue::TriangleOnOutline]
            } else {
                continue;
            };
            clues.push(annotation.clone());
            candidates.push(Candidate::new(Subject::Symbol, own_strokes(paper, linework, face, bounds), clues));
        }
    }
    candidates
}

/// Whether an entity is a revision cloud: arcs that all bulge one way and meet in cusps, across some other line.
fn is_cloud(paper: &Paper, linework: &Linework, entity: &[StrokeId]) -> bool {
    const LEAST_ARCS: usize = 6;
    let meet_in_cusp = |pair: &[StrokeId]| {
        let (arc, next) = (paper.edge(pair[0]), paper.edge(pair[1]));
        arc.sweep() * next.sweep() > 0.0 && arc.tangent(1.0).dot(&next.tangent(0.0)) < 0.9
    };
    let is_crossed = |id: &StrokeId| {
        let arrangement = &linework.arrangement;
        linework
            .trace(*id)
            .is_some_and(|trace| trace.path.iter().any(|&half| arrangement.star(arrangement.origin(half)).len() > 3))
    };
    entity.len() >= LEAST_ARCS && entity.windows(2).all(meet_in_cusp) && entity.iter().any(is_crossed)
}

/// The text that a box or a balloon only just holds.
fn text_that_fills(paper: &Paper, bounds: Bounds) -> Option<&Note> {
    let size = bounds.size();
    paper.notes_meeting(bounds).find(|note| {
        bounds.holds(Bounds::at(note.centre))
            && (0.3 * size.min()..size.min()).contains(&note.size.y)
            && (note.size.x - note.height..=2.0 * note.size.x + 3.0 * note.height).contains(&size.max())
    })
}

/// Whether a face has no corner that juts into it. One that has is a chance gap beside a symbol, and no box.
fn is_convex(linework: &Linework, face: FaceId) -> bool {
    /// Corners that are meant to be smooth may be out by this many radians.
    const SMOOTH: f64 = 0.05;
    let arrangement = &linework.arrangement;
    // A leader may stick into a balloon.
    let sides = arrangement.ring(face).iter().filter(|half| arrangement.face(half.twin()) != face);
    let edges = sides.map(|&half| arrangement.edge(half)).collect_vec();
    edges.iter().circular_tuple_windows().all(|(edge, next)| turn(edge.tangent(1.0), next.tangent(0.0)) > -SMOOTH)
}

/// Whether a face is a small triangle that stands against the outside of a far larger one.
fn is_triangle_on_outline(linework: &Linework, id: BodyId, face: FaceId, bounds: Bounds) -> bool {
    let (arrangement, body) = (&linework.arrangement, linework.body(id));
    let ring = arrangement.ring(face);
    ring.len() == 3
        && ring.iter().all(|&half| arrangement.edge(half).arc.is_none())
        && ring.iter().filter(|&&half| linework.sides_outside(half) == 1).count() >= 2
        && body.depth == 0
        && bounds.size().max() < 0.15 * body.bounds.size().max()
}

/// The strokes round a face, but for a long edge of the part that it stands on.
fn own_strokes(paper: &Paper, linework: &Linework, face: FaceId, bounds: Bounds) -> Vec<StrokeId> {
    let round = linework.arrangement.ring(face).iter().flat_map(|&half| linework.strokes_along(half));
    round.filter(|&id| bounds.grown(1.5 * bounds.size().max()).holds(paper.edge(id).bounds())).collect()
}

/// The plain circles that a leader calls blind.
fn blind_holes(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for leader in paper.leaders.iter().filter(|leader| is_blind(&leader.text)) {
        let is_plain_hole = |id: &StrokeId| {
            let body = linework.trace(*id).map(|trace| linework.body(linework.body_at(trace.path[0])));
            body.is_some_and(|body| body.is_round() && body.depth == 1 && body.children.is_empty())
        };
        if let Some(hole) = paper.strokes_near(leader.tip, paper.slack()).find(is_plain_hole) {
            candidates.push(Candidate::new(Subject::Pocket, vec![hole], vec![Clue::NotedAsBlind]));
        }
    }
    candidates
}
