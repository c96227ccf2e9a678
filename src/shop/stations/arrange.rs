//! Chooses among plans of one length: equal punches together, and then the centre of pressure near the die's middle.
//!
//! A move sends some punches to another station, and brings back those that they would clash with there, and so on.
//! Moves that make the plan a little worse are taken at first, so that it does not stick.

use super::board::{Board, length_of};
use super::conflicts::Conflicts;
use super::feed::Feed;
use super::punch::{Punch, PunchKind};
use crate::planar::Measures;

/// How many moves are tried, and after how many looks at a punch or a clash the search ends sooner.
const MOVES: usize = 40_000;
const EFFORT: usize = 30_000_000;
/// How much worse a move may make the plan at first, where 1 is a group in one more station.
const LENIENCE: f64 = 0.6;
/// What a pitch between the centre of pressure and the middle counts for, on the same scale.
const OFF_CENTRE: f64 = 0.05;

struct Arranger<'a> {
    punches: &'a [Punch],
    conflicts: &'a Conflicts,
    board: Board<'a>,
    /// Each punch's share of all the cut length, and of its group's punches.
    loads: Vec<f64>,
    shares: Vec<f64>,
    /// For each group and station, how many of its punches are there.
    counts: Vec<u32>,
    merit: Merit,
    effort: usize,
}

#[derive(Clone, Copy, Default)]
struct Merit {
    /// In how many stations each group is, in all.
    spread: usize,
    /// The sum of the squares of each group's shares in each station, which grows as a group gathers.
    gathered: f64,
    /// From the die's middle to the centre of pressure, in pitches.
    off_centre: f64,
}

impl Merit {
    fn is_better_than(&self, other: &Self) -> bool {
        (self.spread, self.off_centre.abs() + 1e-9) < (other.spread, other.off_centre.abs())
    }

    fn cost(&self) -> f64 {
        self.spread as f64 - self.gathered + OFF_CENTRE * self.off_centre.abs()
    }
}

/// A plan that is no longer than that of these `stations`, and no worse.
pub(super) fn arranged(punches: &[Punch], conflicts: &Conflicts, stations: Vec<usize>, feed: &Feed) -> Vec<usize> {
    let mut best = stations;
    if length_of(&best) > 1 {
        best = Arranger::new(punches, conflicts, best, feed)
            .search(|before, after, left| after.cost() <= before.cost() + LENIENCE * left);
        let keeps_groups = |before: &Merit, after: &Merit, left: f64| {
            (after.spread, after.off_centre.abs()) <= (before.spread, before.off_centre.abs() + OFF_CENTRE * left)
        };
        best = Arranger::new(punches, conflicts, best, feed).search(keeps_groups);
    }
    let first = best.iter().copied().min().unwrap_or(0);
    best.into_iter().map(|station| station - first).collect()
}

impl<'a> Arranger<'a> {
    fn new(punches: &'a [Punch], conflicts: &'a Conflicts, stations: Vec<usize>, feed: &Feed) -> Self {
        let (length, groups) = (length_of(&stations), punches.iter().map(|punch| punch.group + 1).max().unwrap_or(0));
        let mut sizes = vec![0.0; groups];
        for punch in punches.iter() {
            sizes[punch.group] += 1.0;
        }
        let whole: f64 = punches.iter().map(|punch| punch.face.length()).sum();
        let centre = Measures::of(punches.iter().flat_map(|punch| punch.face.edges()))
            .map_or(0.0, |all| all.boundary_centroid.x);
        let off_centre = (centre - feed.bounds.centre().x) / feed.pitch - (length - 1) as f64 / 2.0;
        let mut arranger = Self {
            punches,
            conflicts,
            board: Board::new(conflicts, stations, length),
            loads: punches.iter().map(|punch| punch.face.length() / whole).collect(),
            shares: punches.iter().map(|punch| 1.0 / sizes[punch.group]).collect(),
            counts: vec![0; groups * length],
            merit: Merit { off_centre, ..Merit::default() },
            effort: 0,
        };
        for punch in 0..punches.len() {
            arranger.count(punch, 1);
        }
        arranger
    }

    /// Counts a punch into the merit, or with -1 out of it.
    fn count(&mut self, punch: usize, change: i32) {
        let station = self.board.stations[punch];
        let count = &mut self.counts[self.punches[punch].group * self.board.length + station];
        let (before, after) = (*count, count.saturating_add_signed(change));
        *count = after;
        self.merit.spread = self.merit.spread + usize::from(after > 0) - usize::from(before > 0);
        self.merit.gathered += (f64::from(after).powi(2) - f64::from(before).powi(2)) * self.shares[punch].powi(2);
        self.merit.off_centre += f64::from(change) * self.loads[punch] * station as f64;
    }

    /// Makes moves that `is_taken` agrees to, given the share of the search that is left. Gives the best plan met.
    fn search(mut self, is_taken: impl Fn(&Merit, &Merit, f64) -> bool) -> Vec<usize> {
        let mut random = fastrand::Rng::with_seed(0);
        let (mut best, mut best_merit) = (self.board.stations.clone(), self.merit);
        for turn in 0..MOVES {
            let left = 1.0 - (turn as f64 / MOVES as f64).max(self.effort as f64 / EFFORT as f64);
            if left <= 0.0 {
                break;
            }
            let punch = random.usize(..self.punches.len());
            let between = [self.board.stations[punch], random.usize(..self.board.length)];
            if between[0] == between[1] {
                continue;
            }
            let leaders = self.leaders(punch, between, random.u8(..16));
            let movers = self.chain(leaders, between);
            if movers.iter().any(|&mover| self.punches[mover].kind == PunchKind::Pilot) {
                continue;
            }
            let before = self.merit;
            self.swap(&movers, between);
            if movers.iter().any(|&mover| self.board.clashes(mover) > 0)
                || !is_taken(&before, &self.merit, left * random.f64())
            {
                self.swap(&movers, between);
            } else if self.merit.is_better_than(&best_merit) {
                (best, best_merit) = (self.board.stations.clone(), self.merit);
            }
        }
        best
    }

    /// Who begins a move, by a throw of 0 to 15: the punch, its group in its station, or all in both stations.
    fn leaders(&mut self, punch: usize, between: [usize; 2], throw: u8) -> Vec<usize> {
        if throw < 8 {
            return vec![punch];
        }
        self.effort += self.punches.len();
        let goes = |&other: &usize| match self.board.stations[other] {
            station if throw == 15 => between.contains(&station) && self.punches[other].kind != PunchKind::Pilot,
            station => station == between[0] && self.punches[other].group == self.punches[punch].group,
        };
        (0..self.punches.len()).filter(goes).collect()
    }

    /// These punches, and all that must change stations with them to be out of their way.
    fn chain(&mut self, mut movers: Vec<usize>, between: [usize; 2]) -> Vec<usize> {
        let mut is_moving = vec![false; self.punches.len()];
        for &mover in movers.iter() {
            is_moving[mover] = true;
        }
        let mut next = 0;
        while let Some(&mover) = movers.get(next) {
            let target = between[0] + between[1] - self.board.stations[mover];
            for clash in self.conflicts.0[mover].iter().filter(|clash| clash.later == 0) {
                if self.board.stations[clash.other] == target && !std::mem::replace(&mut is_moving[clash.other], true) {
                    movers.push(clash.other);
                }
            }
            self.effort += 5 * self.conflicts.0[mover].len() + 20;
            next += 1;
        }
        movers
    }

    fn swap(&mut self, movers: &[usize], between: [usize; 2]) {
        for &mover in movers {
            self.count(mover, -1);
            self.board.put(mover, between[0] + between[1] - self.board.stations[mover]);
            self.count(mover, 1);
        }
    }
}
