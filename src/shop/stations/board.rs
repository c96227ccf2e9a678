//! A plan that is being changed, which knows what each move would clash with.

use super::conflicts::Conflicts;

/// Stations are counted from 0 here.
pub(super) struct Board<'a> {
    conflicts: &'a Conflicts,
    pub stations: Vec<usize>,
    /// How many stations the die has.
    pub length: usize,
    /// For each punch and station, how many punches it would clash with there.
    clashes: Vec<u32>,
}

impl<'a> Board<'a> {
    pub fn new(conflicts: &'a Conflicts, stations: Vec<usize>, length: usize) -> Self {
        let mut board = Self { conflicts, clashes: vec![0; stations.len() * length], stations, length };
        for punch in 0..board.stations.len() {
            board.count(punch, 1);
        }
        board
    }

    fn count(&mut self, punch: usize, change: i32) {
        for clash in &self.conflicts.0[punch] {
            if let Some(station) = clash.shut(self.stations[punch]).filter(|&station| station < self.length) {
                let count = &mut self.clashes[clash.other * self.length + station];
                *count = count.saturating_add_signed(change);
            }
        }
    }

    pub fn clashes_at(&self, punch: usize, station: usize) -> u32 {
        self.clashes[punch * self.length + station]
    }

    /// How many punches it clashes with where it is.
    pub fn clashes(&self, punch: usize) -> u32 {
        self.clashes_at(punch, self.stations[punch])
    }

    pub fn put(&mut self, punch: usize, station: usize) {
        self.count(punch, -1);
        self.stations[punch] = station;
        self.count(punch, 1);
    }
}

/// How many stations a plan has.
pub(super) fn length_of(stations: &[usize]) -> usize {
    stations.iter().max().map_or(0, |last| last + 1)
}
