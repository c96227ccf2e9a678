//! Finds the large upright rectangles of a drawing, though their sides be in pieces and their corners untidy.

use itertools::Itertools;

use super::linework::axis_of;
use super::paper::{Fate, Paper};
use crate::geom::{Bounds, Point};

/// Only this many of the longest level and upright lines are tried as sides, which serves for some sixty sheets.
const MOST_SIDES: usize = 256;
/// Nor are those tried that are shorter than this share of the longest.
const MINOR: f64 = 0.1;
/// A side may stop short of a corner by this share of its length, as where that is rounded.
const SHORTFALL: f64 = 0.04;
/// It may run past by this share, as where it also bounds the boxes in the filing margin.
const OVERRUN: f64 = 0.1;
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
        let allowed = -SHORTFALL * (to - from)..=OVERRUN * (to - from);
        allowed.contains(&(from - self.from)) && allowed.contains(&(self.to - to))
    }
}

/// The rectangles, largest first.
pub(super) fn rectangles(paper: &Paper) -> Vec<Bounds> {
    /// A line and the few beside it may each be the side that is meant.
    const RIVALS: usize = 4;
    let [level, upright] = runs(paper);
    let mut found = Vec::new();
    for (bottom, top) in level.iter().tuple_combinations() {
        let reach = OVERRUN * bottom.length();
        if (top.from - bottom.from).abs().max((top.to - bottom.to).abs()) > reach {
            continue;
        }
        let sides_at = |x: f64| {
            let near = upright[upright.partition_point(|side| side.across < x - reach)..].iter();
            let near = near.take_while(move |side| side.across <= x + reach);
            near.filter(|side| side.spans(bottom.across, top.across)).map(|side| side.across).take(RIVALS)
        };
        for (left, right) in sides_at(bottom.from).cartesian_product(sides_at(bottom.to)) {
            if bottom.spans(left, right) && top.spans(left, right) {
                found.push(Bounds { min: Point::new(left, bottom.across), max: Point::new(right, top.across) });
            }
        }
    }
    found.sort_by(|a, b| b.area().total_cmp(&a.area()));
    found
}

/// The longest level runs, and the longest upright ones, each in order of their places.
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
        let longest = runs.iter().map(Run::length).fold(0.0, f64::max);
        let major = runs.into_iter().filter(|run| run.length() >= MINOR * longest);
        let tried = major.k_largest_by(MOST_SIDES, |a, b| a.length().total_cmp(&b.length()));
        tried.sorted_by(|a, b| a.across.total_cmp(&b.across)).collect()
    })
}
