//! Gives each punch a station, using as few as can be found.
//!
//! The punches are sorted into levels, pilots first and blanks last, and each level is coloured by DSATUR. A tabu search
//! then tries for one station fewer, again and again until it fails.

use std::collections::BTreeSet;

use super::board::{Board, length_of};
use super::conflicts::Conflicts;
use super::punch::{Punch, PunchKind};

/// How many moves the search makes before it gives up on a length.
const MOVES: usize = 12_000;
/// For about how many moves a punch may not go back to the station that it has left.
const TENURE: usize = 10;

/// The station of each punch, from 0. Afterwards the `conflicts` also keep the blanks last.
pub(super) fn fewest(punches: &[Punch], conflicts: &mut Conflicts) -> Vec<usize> {
    let by_saturation = coloured(punches, conflicts, |punch, shut| (shut, conflicts.0[punch].len() as u64));
    let areas: Vec<u64> = punches.iter().map(|punch| punch.face.signed_area().to_bits()).collect();
    let by_size = coloured(punches, conflicts, |punch, _| (0, areas[punch]));
    let mut best = std::cmp::min_by_key(by_saturation, by_size, |stations| length_of(stations));
    conflicts.put_blanks_last(punches, length_of(&best));
    while let Some(shorter) = shortened(punches, conflicts, &best) {
        best = shorter;
    }
    best
}

/// Puts each punch into the first station that has room. `urgency` says which is next, from how many are shut to it.
fn coloured(punches: &[Punch], conflicts: &Conflicts, urgency: impl Fn(usize, usize) -> (usize, u64)) -> Vec<usize> {
    let (mut stations, mut shut) = (vec![0; punches.len()], vec![BTreeSet::new(); punches.len()]);
    let mut used = 0;
    for kind in PunchKind::ALL {
        let first = if kind == PunchKind::Blank { used } else { 0 };
        let mut waiting: Vec<usize> = (0..punches.len()).rev().filter(|&punch| punches[punch].kind == kind).collect();
        while let Some(next) =
            (0..waiting.len()).max_by_key(|&index| urgency(waiting[index], shut[waiting[index]].len()))
        {
            let punch = waiting.remove(next);
            let mut station = first;
            while shut[punch].contains(&station) {
                station += 1;
            }
            for clash in &conflicts.0[punch] {
                shut[clash.other].extend(clash.shut(station));
            }
            (stations[punch], used) = (station, used.max(station + 1));
        }
    }
    stations
}

/// A plan with one station fewer, if the search finds one.
fn shortened(punches: &[Punch], conflicts: &Conflicts, stations: &[usize]) -> Option<Vec<usize>> {
    let length = length_of(stations).checked_sub(1).filter(|&length| length > 0)?;
    let mut board = Board::new(conflicts, stations.iter().map(|&station| station.min(length - 1)).collect(), length);
    let (mut random, mut banned_until) = (fastrand::Rng::with_seed(0), vec![0; punches.len() * length]);
    // Each clash is counted at both of its punches.
    let mut total = (0..punches.len()).map(|punch| i64::from(board.clashes(punch))).sum::<i64>() / 2;
    let mut least = total;
    for turn in 1..=MOVES {
        if total == 0 {
            return Some(board.stations);
        }
        let clashing =
            (0..punches.len()).filter(|&punch| board.clashes(punch) > 0 && punches[punch].kind != PunchKind::Pilot);
        let (mut best, mut count) = (None, 0);
        for punch in clashing {
            count += 1;
            for station in (0..length).filter(|&station| station != board.stations[punch]) {
                let change = i64::from(board.clashes_at(punch, station)) - i64::from(board.clashes(punch));
                // A banned move is allowed if it gives the best plan yet. Chance decides between equal moves.
                let is_allowed = banned_until[punch * length + station] < turn || total + change < least;
                if is_allowed && best.is_none_or(|(best, _, _, _)| change <= best) {
                    let chosen = (change, random.u32(..), punch, station);
                    best = Some(best.map_or(chosen, |best| chosen.min(best)));
                }
            }
        }
        if let Some((change, _, punch, station)) = best {
            banned_until[punch * length + board.stations[punch]] = turn + random.usize(..TENURE) + count * 3 / 5;
            board.put(punch, station);
            total += change;
            least = least.min(total);
        }
    }
    None
}
