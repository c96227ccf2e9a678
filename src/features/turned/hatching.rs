//! Tells hatching from the lines of a part: it is slanted, evenly spaced, and butts against other lines.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::interior::Interior;
use crate::geom::{Edge, left_of, unit};
use crate::planar::arrangement::HalfEdgeId;

/// The fewest evenly spaced lines that are hatching. Three may be chamfers that chance has spaced so.
const FEWEST_LINES: usize = 4;
/// Hatch lines agree in direction to within this many radians, and in spacing to within this share.
const ALIKE: f64 = 0.01;
/// Pieces whose lines are within this many tolerances of each other are pieces of one hatch line.
const SAME_LINE: f64 = 4.0;
/// No more than this many edges at a vertex are compared, which bounds the work at a hub.
const MOST_AT_VERTEX: usize = 8;

/// A straight edge that is not level.
struct Stroke {
    half: HalfEdgeId,
    edge: Edge,
    /// From the axis, in radians.
    angle: f64,
}

/// The edges, among some inner `lines` that are not upright, that are hatching.
pub(super) fn hatching(interior: &Interior, lines: &[HalfEdgeId]) -> FxHashSet<usize> {
    let mut strokes = Vec::new();
    for &half in lines {
        let edge = interior.arrangement.edge(half);
        let angle = (edge.chord().y / edge.chord().x).atan();
        if edge.arc.is_none() && angle.abs() > ALIKE {
            strokes.push(Stroke { half, edge, angle });
        }
    }
    strokes.sort_by(|a, b| a.angle.total_cmp(&b.angle));
    strokes
        .chunk_by(|a, b| b.angle - a.angle <= ALIKE)
        .flat_map(|parallel| hatching_among(interior, parallel))
        .collect()
}

/// The edges among some parallel strokes that are in step with an evenly spaced run of them.
fn hatching_among(interior: &Interior, strokes: &[Stroke]) -> Vec<usize> {
    // The longest gives the direction most exactly.
    let Some(longest) = strokes.iter().max_by(|a, b| a.edge.length().total_cmp(&b.edge.length())) else {
        return Vec::new();
    };
    let across = left_of(unit(longest.edge.chord()));
    let offset = |stroke: &Stroke| across.dot(&stroke.edge.middle().coords);

    let offsets = strokes
        .iter()
        .filter(|stroke| butts(interior, stroke.half) || butts(interior, stroke.half.twin()))
        .map(offset)
        .sorted_by(f64::total_cmp)
        .dedup_by(|a, b| (a - b).abs() <= SAME_LINE * interior.arrangement.tolerance.get())
        .collect_vec();
    let Some(run) = offsets.windows(FEWEST_LINES).find(|run| is_evenly_spaced(run)) else { return Vec::new() };

    // Those that end in a corner do not butt, but they keep the step.
    let spacing = (run[run.len() - 1] - run[0]) / (run.len() - 1) as f64;
    let out_of_step = |stroke: &Stroke| ((offset(stroke) - run[0]) / spacing + 0.5).rem_euclid(1.0) - 0.5;
    strokes.iter().filter(|stroke| out_of_step(stroke).abs() <= ALIKE).map(|stroke| stroke.half.edge()).collect()
}

/// Whether a half-edge starts on a line that runs straight past it.
fn butts(interior: &Interior, half: HalfEdgeId) -> bool {
    let others = interior.others_at_start(half).take(MOST_AT_VERTEX);
    let headings = others.map(|other| interior.arrangement.edge(other).tangent(0.0));
    headings.tuple_combinations().any(|(a, b)| (a + b).norm() < ALIKE)
}

fn is_evenly_spaced(offsets: &[f64]) -> bool {
    let first_gap = offsets[1] - offsets[0];
    offsets.windows(2).all(|pair| ((pair[1] - pair[0]) / first_gap - 1.0).abs() <= ALIKE)
}
