//! Finds the large upright rectangles of a drawing, though their sides be in pieces and their corners untidy.

use itertools::Itertools;

use super::linework::axis_of;
use super::paper::{Fate, Paper};
use crate::geom::{Bounds, Point};

/// Only this many of the longest level and upright lines are tried as sides.
const MOST_SIDES: usize = 64;
/// The sides of a rectangle may miss its corners by this share of their length.
const UNTIDY: f64 = 0.02;
/// A piece of a side is at least this share of the drawing's extent.
const SHORTEST: f64 = 0.002;

/// Level or upright strokes that follow one another along one line.
#[derive(Clone, Copy)]
struct Run {
    /// Its y if it is level, and its x if it is upright.
    across: f64,
    from: f64,
    to: f64,
}

impl Run {
    fn length(&self) -> f64 {
        self.to - self.from
    }

    /// Whether it runs from one place to the other, and not much farther.
    fn spans(&self, from: f64, to: f64) -> bool {
        (self.from - from).abs().max((self.to - to).abs()) <= UNTIDY * self.length()
    }
}

/// The rectangles, largest first.
pub(super) fn rectangles(paper: &Paper) -> Vec<Bounds> {
    let [level, upright] = runs(paper);
    let mut found = Vec::new();
    for (bottom, top) in level.iter().sorted_by(|a, b| a.across.total_cmp(&b.across)).tuple_combinations() {
        if !top.spans(bottom.from, bottom.to) {
            continue;
        }
        let side_at = |x: f64| {
            let sides = upright.iter().filter(|side| side.spans(bottom.across, top.across));
            let near = sides.map(|side| side.across).filter(|across| (across - x).abs() <= UNTIDY * bottom.length());
            near.min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
        };
        if let (Some(left), Some(right)) = (side_at(bottom.from), side_at(bottom.to)) {
            found.push(Bounds { min: Point::new(left, bottom.across), max: Point::new(right, top.across) });
        }
    }
    found.sort_by(|a, b| b.area().total_cmp(&a.area()));
    found
}

/// The longest level runs, and the longest upright ones.
fn runs(paper: &Paper) -> [Vec<Run>; 2] {
    let mut pieces = [Vec::new(), Vec::new()];
    for edge in paper.having(Fate::Cut).map(|id| paper.edge(id)) {
        let Some(axis) = axis_of(edge) else { continue };
        let (from, to) = (edge.start[axis].min(edge.finish[axis]), edge.start[axis].max(edge.finish[axis]));
        if to - from >= SHORTEST * paper.extent {
            pieces[axis].push(Run { across: edge.middle()[1 - axis], from, to });
        }
    }
    pieces.map(|mut pieces| {
        let mut runs: Vec<Run> = Vec::new();
        pieces.sort_unstable_by(|a, b| a.across.total_cmp(&b.across));
        for line in pieces.chunk_by_mut(|a, b| b.across - a.across <= paper.slack()) {
            line.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
            let mut run = line[0];
            for piece in &line[1..] {
                if piece.from <= run.to + paper.slack() {
                    run.to = run.to.max(piece.to);
                } else {
                    runs.push(std::mem::replace(&mut run, *piece));
                }
            }
            runs.push(run);
        }
        runs.into_iter().k_largest_by(MOST_SIDES, |a, b| a.length().total_cmp(&b.length())).collect()
    })
}
