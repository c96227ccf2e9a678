//! No-core cutting: the wire runs round and round an opening, from the middle out, so that it all goes as dust.

use super::scrap::pieces;
use crate::Result;
use crate::geom::{Edge, Point, Tolerance, distance};
use crate::planar::region::Region;
use crate::planar::region::room::Boundary;
use crate::shop::track::{Track, reversed};

/// One turn, and the turns that lie a step within it. Where an opening has lobes, there are several of those.
///
/// All are kept in one list, since a wide opening has more turns than a stack has room for calls.
pub(super) struct Ring {
    turns: Vec<Turn>,
    step: f64,
}

struct Turn {
    /// It runs counter-clockwise.
    track: Track,
    within: Vec<usize>,
}

/// The turns that erode a `piece` that has no holes, each a `step` within the last.
pub(super) fn rings(piece: &Region, step: f64, tolerance: Tolerance) -> Result<Ring> {
    let as_turn =
        |piece: &Region| Turn { track: Track::new(piece.0[0].edges().copied().collect()), within: Vec::new() };
    let mut turns = vec![as_turn(piece)];
    let mut pending = vec![(0, piece.clone())];
    while let Some((outer, region)) = pending.pop() {
        for inner in pieces(region.grown(-step, tolerance)?, tolerance)? {
            let index = turns.len();
            turns[outer].within.push(index);
            turns.push(as_turn(&inner));
            pending.push((index, inner));
        }
    }
    Ok(Ring { turns, step })
}

/// What is still to be done, on the way round.
enum Job {
    /// Step onto a turn at its nearest point, and go round it, but not into the turn that was eroded already.
    Round {
        turn: usize,
        done: Option<usize>,
    },
    Follow(Vec<Edge>),
}

impl Ring {
    /// The wire's paths from a start `hole`, in order. It ends on the outermost turn.
    pub fn paths(&self, hole: Point, clockwise: bool) -> Vec<Vec<Edge>> {
        // The turns round the hole are cut from the innermost out.
        let holds_hole = |turn: &usize| Boundary::new(&self.turns[*turn].track.edges).depth(hole) >= 0.0;
        let mut jobs = Vec::new();
        let mut turn = Some(0);
        while let Some(outer) = turn {
            turn = self.turns[outer].within.iter().copied().find(holds_hole);
            jobs.push(Job::Round { turn: outer, done: turn });
        }

        let (mut paths, mut here) = (Vec::new(), hole);
        while let Some(job) = jobs.pop() {
            match job {
                Job::Round { turn, done } => jobs.extend(self.round(turn, done, here, clockwise).into_iter().rev()),
                Job::Follow(path) => {
                    let (Some(first), Some(last)) = (path.first(), path.last()) else { continue };
                    let step = (distance(here, first.start) > 0.0).then(|| Edge::line(here, first.start));
                    here = last.finish;
                    paths.push(step.into_iter().chain(path).collect());
                }
            }
        }
        paths
    }

    /// The jobs of going once round a turn, from its point nearest to `from`.
    ///
    /// Each turn within it is eroded as soon as the wire comes beside it, so that nothing solid is ever enclosed.
    fn round(&self, turn: usize, done: Option<usize>, from: Point, clockwise: bool) -> Vec<Job> {
        let Turn { track, within } = &self.turns[turn];
        let (entry, sense) = (track.position_nearest(from), if clockwise { -1.0 } else { 1.0 });
        let first_beside = |inner: usize| {
            let own = &self.turns[inner].track;
            let nearest = own.point(own.position_nearest(track.point(entry)));
            // From a corner, the next turn's corner is level with neither side.
            if distance(nearest, track.point(entry)) <= 4.0 * self.step {
                return 0.0;
            }
            let places = own.edges.iter().map(|edge| edge.start).chain([nearest]);
            // A place that is level with the entry may round to just behind it.
            let way_to = |place| (track.way(entry, track.position_nearest(place), sense) + 1e-9) % track.length();
            places.map(way_to).fold(track.length(), f64::min)
        };
        let mut detours: Vec<(f64, usize)> =
            within.iter().filter(|&&inner| Some(inner) != done).map(|&inner| (first_beside(inner), inner)).collect();
        detours.sort_by(|a, b| a.0.total_cmp(&b.0));

        let stretch = |from: f64, to: f64| {
            let path = track.stretch(entry + (sense * from).min(sense * to), entry + (sense * from).max(sense * to));
            Job::Follow(if clockwise { reversed(&path) } else { path })
        };
        let stay = |way: f64| {
            Job::Follow(vec![Edge::line(track.point(entry + sense * way), track.point(entry + sense * way))])
        };
        let (mut jobs, mut walked) = (vec![stay(0.0)], 0.0);
        for (way, inner) in detours {
            jobs.extend([stretch(walked, way), Job::Round { turn: inner, done: None }, stay(way)]);
            walked = way;
        }
        jobs.push(stretch(walked, track.length()));
        jobs
    }
}
