//! Which punches are too close, and at what distances in stations.
//!
//! A punch's opening lies a pitch farther along the die for each station. So two punches at opposite ends of a pitch
//! may be clear in one station, and too close in neighbouring ones.

use super::feed::MOST_PITCHES;
use super::punch::{Punch, PunchKind};
use crate::geom::{Bounds, Vector};
use crate::planar::support::index::BoxIndex;
use crate::planar::support::threads::map_range;
use crate::shop::part::Patch;
use crate::{Error, Result};

/// With more pairs of close punches than this, the die would have hundreds of stations.
const MOST_PAIRS: usize = 2_000_000;

/// The `other` punch may not be this many stations `later`, which is negative for earlier.
#[derive(Clone, Copy)]
pub(super) struct Clash {
    pub other: usize,
    pub later: isize,
}

impl Clash {
    /// The station that is shut to the other punch, while this one is in `station`.
    pub fn shut(&self, station: usize) -> Option<usize> {
        station.checked_add_signed(self.later)
    }
}

/// The clashes of each punch.
pub(super) struct Conflicts(pub Vec<Vec<Clash>>);

impl Conflicts {
    pub fn of(punches: &[Punch], pitch: f64, web: f64) -> Result<Self> {
        let too_wide =
            || Error::invalid("the die web is so wide that the die would have hundreds of stations; check its unit");
        if web > pitch * MOST_PITCHES {
            return Err(too_wide());
        }
        let patches: Vec<Patch> = punches.iter().map(|punch| Patch::of(&punch.face)).collect();
        let index = BoxIndex::new(patches.iter().map(|patch| patch.bounds));
        let length = patches.iter().map(|patch| patch.bounds).collect::<Bounds>().size().x + web;
        // For a punch, each that may be near it when that is so many stations earlier.
        let candidates = |punch: usize| {
            let index = &index;
            let reach = patches[punch].bounds.grown(web);
            (0..=(length / pitch) as isize).flat_map(move |steps| {
                let step = Vector::x() * (steps as f64 * pitch);
                let near = index.overlapping(Bounds { min: reach.min + step, max: reach.max + step });
                near.filter(move |&other| other < punch || steps > 0 && other != punch).map(move |other| (other, steps))
            })
        };
        if (0..punches.len()).flat_map(candidates).nth(MOST_PAIRS).is_some() {
            return Err(too_wide());
        }
        let near = map_range(punches.len(), 64 * punches.len(), |punch| {
            let is_near =
                |&(other, steps): &(usize, isize)| patches[other].is_near(&patches[punch], steps as f64 * pitch, web);
            candidates(punch).filter(is_near).collect::<Vec<_>>()
        });
        let mut conflicts = Self(vec![Vec::new(); punches.len()]);
        for (punch, others) in near.into_iter().enumerate() {
            for (other, steps) in others {
                conflicts.forbid(other, punch, steps);
            }
        }
        Ok(conflicts)
    }

    fn forbid(&mut self, punch: usize, other: usize, later: isize) {
        self.0[punch].push(Clash { other, later });
        self.0[other].push(Clash { other: punch, later: -later });
    }

    /// Adds that every blank comes after all other punches, in a die of up to so many stations.
    pub fn put_blanks_last(&mut self, punches: &[Punch], stations: usize) {
        let (blanks, others): (Vec<usize>, Vec<usize>) =
            (0..punches.len()).partition(|&punch| punches[punch].kind == PunchKind::Blank);
        for (&blank, &other, later) in itertools::iproduct!(&blanks, &others, 0..stations as isize) {
            self.forbid(blank, other, later);
        }
    }
}
