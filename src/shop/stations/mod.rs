//! Shares the punches of a progressive die among its stations.
//!
//! `feed` reads the strip. `pilot` and `split` make the punches, and `conflicts` finds which are too close at each
//! distance in stations. `fewest` gives them stations, and `arrange` improves that plan without lengthening it.

mod arrange;
mod board;
mod conflicts;
mod die;
mod feed;
mod fewest;
mod pilot;
mod punch;
mod split;

pub use die::{Die, Load};
pub use punch::{Punch, PunchKind};

use self::board::length_of;
use self::conflicts::Conflicts;
use self::feed::Feed;
use super::part::moved_along;
use crate::sheet::{Length, Sheet, Warnings};
use crate::{Error, Result};

/// A die with more punches is refused.
const MOST_PUNCHES: usize = 10_000;
/// The punches of one hole overlap by this share of the longest, unless the user says.
const OVERLAP: f64 = 0.05;

/// The rules for a progressive die.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stations {
    /// The least steel between two openings of the die.
    pub die_web: Length,
    /// How far the strip is fed at each stroke. A laid strip has its own.
    pub pitch: Option<Length>,
    /// The diameter of the pilots.
    pub pilot: Option<Length>,
    /// A hole that fits no circle of this diameter is cut by several punches.
    pub max_punch: Option<Length>,
    /// How far those overlap. By default a twentieth of the longest.
    pub overlap: Option<Length>,
}

impl Stations {
    /// A die with no pilots, and one punch for each hole.
    pub fn new(die_web: Length) -> Self {
        Self { die_web, pitch: None, pilot: None, max_punch: None, overlap: None }
    }

    /// The die for one pitch of a laid strip, or for a lead frame.
    pub fn plan(&self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Die> {
        let resolved = |length: Option<Length>| length.map(|length| length.resolve(sheet.units())).transpose();
        let (web, tolerance) = (self.die_web.resolve(sheet.units())?, sheet.tolerance());
        if web <= 2.0 * tolerance.get() {
            return Err(Error::invalid("the die web must be more than twice the tolerance"));
        }
        let feed = Feed::of(sheet, resolved(self.pitch)?, warnings)?;
        let mut holes = feed.parts.holes.clone();
        let mut punches = Vec::new();
        let mut has_new_pilot = false;
        if let Some(diameter) = resolved(self.pilot)? {
            let pilots = pilot::pilots(&feed, &mut holes, diameter, web, warnings)?;
            has_new_pilot = feed.width.is_some() && holes.len() == feed.parts.holes.len();
            punches.extend(pilots.into_iter().map(|face| Punch::new(face, PunchKind::Pilot)));
        }
        if let Some(longest) = resolved(self.max_punch)? {
            let overlap = resolved(self.overlap)?.unwrap_or(OVERLAP * longest);
            holes = split::split(holes, longest, overlap, tolerance, warnings)?;
        }
        punches.extend(holes.into_iter().map(|face| Punch::new(face, PunchKind::Pierce)));
        if feed.width.is_some() {
            punches.extend(feed.parts.outlines.iter().map(|face| Punch::new(face.clone(), PunchKind::Blank)));
        }
        match punches.len() {
            0 => {
                return Err(Error::invalid(
                    "a lead frame keeps its outline, and this has no hole to punch; to blank a part, run lay-strip first",
                ));
            }
            count if count > MOST_PUNCHES => return Err(too_many_punches()),
            _ => punch::number_groups(&mut punches, tolerance),
        }

        punch::warn_of_tongues(&punches, web, tolerance, warnings);

        let shortest = |punches: &[Punch]| -> Result<_> {
            let mut conflicts = Conflicts::of(punches, feed.pitch, web - tolerance.get())?;
            Ok((fewest::fewest(punches, &mut conflicts), conflicts))
        };
        let (mut stations, mut conflicts) = shortest(&punches)?;
        if has_new_pilot {
            // The same place in the scrap comes just before the part too, and there it may be less in the way.
            let mut upstream = punches.clone();
            upstream[0].face = moved_along(&punches[0].face, -feed.pitch);
            let (other_stations, other_conflicts) = shortest(&upstream)?;
            if length_of(&other_stations) < length_of(&stations) {
                (punches, stations, conflicts) = (upstream, other_stations, other_conflicts);
            }
        }
        let stations = arrange::arranged(&punches, &conflicts, stations, &feed);
        for (punch, station) in punches.iter_mut().zip(stations) {
            punch.station = station + 1;
        }
        Ok(Die::new(sheet, feed, punches))
    }
}

fn too_many_punches() -> Error {
    Error::invalid(format!("the die would have more punches than the limit of {MOST_PUNCHES}"))
}
