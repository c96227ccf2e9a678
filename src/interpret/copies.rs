//! Curves that are drawn twice, too far apart for the tolerance to merge and too near to be two.

use super::evidence::{Clue, Subject};
use super::linework::Linework;
use super::paper::{Candidate, Fate, Paper, StrokeId};
use crate::geom::distance;

/// Copies lie within this many millimetres of each other. No tool cuts a slit or leaves a web so narrow.
const APART: f64 = 0.01;
/// Nor are they farther apart than this share of the drawing, whatever its units are.
const APART_OF_EXTENT: f64 = 1.0 / 4000.0;
/// At how many points a stroke is compared with its neighbours.
const SAMPLES: usize = 8;

/// The strokes that lie all along others. Of two copies, that which is drawn in fewer and longer strokes stays.
pub(super) fn near_copies(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let apart = (APART * paper.millimetre).min(APART_OF_EXTENT * paper.extent).min(paper.slack());
    let suspects = suspects(paper, linework, apart);
    let mut entities: Vec<&[StrokeId]> = paper.entities(&suspects).collect();
    let usual_length =
        |entity: &[StrokeId]| entity.iter().map(|&id| paper.edge(id).length()).sum::<f64>() / entity.len() as f64;
    // Lengths are rounded, so that of two equal copies it is always the same one whose strokes go.
    entities.sort_by_cached_key(|entity| {
        ((usual_length(entity).log2() * 4.0).round() as i64, std::cmp::Reverse(entity[0]))
    });

    let mut dropped = rustc_hash::FxHashSet::default();
    let mut candidates = Vec::new();
    for entity in entities {
        let name = &paper.half(entity[0]).entity;
        let stays =
            |id: StrokeId| paper.fate(id) == Fate::Cut && !dropped.contains(&id) && paper.half(id).entity != *name;
        let is_copy = |id: &StrokeId| {
            let edge = paper.edge(*id);
            let is_covered = |sample: usize| {
                let point = edge.point((sample as f64 + 0.5) / SAMPLES as f64);
                // To lie beyond the end of a neighbour is to continue it, and not to copy it.
                paper.strokes_near(point, apart).any(|other| stays(other) && paper.edge(other).faces(point))
            };
            let is_near = |end| paper.strokes_near(end, 1.5 * apart).any(stays);
            is_near(edge.start)
                && is_near(edge.finish)
                && (0..SAMPLES).filter(|&sample| !is_covered(sample)).nth(1).is_none()
                && (distance(edge.start, edge.finish) > apart || edge.is_circle() || entity.len() > 1)
        };
        let copies: Vec<StrokeId> = entity.iter().copied().filter(is_copy).collect();
        if !copies.is_empty() {
            dropped.extend(copies.iter().copied());
            candidates.push(Candidate::new(Subject::Copy, copies, vec![Clue::NearCopy]));
        }
    }
    candidates
}

/// The strokes round slivers, and those that lead nowhere, in order. A clean drawing has none.
fn suspects(paper: &Paper, linework: &Linework, apart: f64) -> Vec<StrokeId> {
    let arrangement = &linework.arrangement;
    let mut suspects = Vec::new();
    for (id, body) in linework.bodies() {
        // One copy may lie wholly within the other.
        let inner =
            body.children.iter().find(|&&child| body.area - linework.body(child).area <= apart * body.perimeter);
        if let Some(&inner) = inner {
            suspects.extend(linework.strokes_of(id).into_iter().chain(linework.strokes_of(inner)));
        } else if body.faces > 1 {
            let is_sliver = |face: &&_| {
                let length: f64 = arrangement.ring(**face).iter().map(|&half| arrangement.edge(half).length()).sum();
                2.0 * arrangement.area(**face) <= apart * length
            };
            let rims = linework.faces_of(id).iter().filter(is_sliver).flat_map(|&face| arrangement.ring(face));
            suspects.extend(rims.flat_map(|&half| linework.strokes_along(half)));
        }
    }
    if !linework.is_plain {
        // What merged exactly with another stroke needs no more merging.
        let is_loose =
            |half: &_| arrangement.face(*half) == arrangement.face(half.twin()) && arrangement.uses(*half).len() == 1;
        suspects.extend(linework.traces().filter(|trace| trace.path.iter().any(is_loose)).map(|trace| trace.stroke));
    }
    suspects.sort_unstable();
    suspects.dedup();
    // A curve goes whole or not at all, so the rest of a suspect's entity is suspect too.
    if suspects.is_empty() {
        return suspects;
    }
    let is_suspect = |entity: &&[StrokeId]| entity.iter().any(|id| suspects.binary_search(id).is_ok());
    paper.entities(&linework.strokes).filter(is_suspect).flatten().copied().collect()
}
