//! The best angles for two rows.
//!
//! At each angle, the second blank is slid round the boundary of the pair's no-fit region, by its rise across the strip.
//! The search then closes in on the best places, in angle and rise together.

use super::blank::{Blank, Mate, Placing, along, cheapest_first, distinct};
use super::no_fit::{NoFit, Span};
use super::pitch;
use crate::Result;
use crate::planar::support::threads::{WORTH_SHARING, map_range};

/// The first steps in angle, in degrees, and how many there are in rise from level to quite clear.
const COARSE: f64 = 1.0;
const RISES: i32 = 48;
/// How many rises share one look through the no-fit region.
const BATCH: i32 = 8;
/// How many of the best places are closed in on.
const FINALISTS: usize = 12;

pub(super) struct Pairing<'s, 'a> {
    blank: &'s Blank<'a>,
    /// The no-fit regions of a copy as it is, and of one that is turned half round.
    plain: &'s NoFit,
    turned: NoFit,
}

/// What holds for every rise at one angle.
struct Setting {
    angle: f64,
    is_turned: bool,
    height: f64,
    /// The offset of the second blank's origin across the strip, when it has no rise.
    level: f64,
    in_row: Vec<Span>,
    /// The pitch of one row alone.
    alone: f64,
}

impl<'s, 'a> Pairing<'s, 'a> {
    pub fn new(blank: &'s Blank<'a>, plain: &'s NoFit) -> Result<Self> {
        Ok(Self { blank, plain, turned: blank.no_fit(true, 0.0)? })
    }

    fn setting(&self, angle: f64, is_turned: bool) -> Setting {
        let ([lowest, highest], in_row) = (self.blank.extent(angle), self.plain.blocked(along(angle), 0.0));
        let (level, alone) =
            (if is_turned { lowest + highest } else { 0.0 }, pitch::of_row(&in_row, self.blank.grain()));
        Setting { angle, is_turned, height: highest - lowest, level, in_row, alone }
    }

    /// The no-fit region for rises within `margin` of this one.
    fn near(&self, setting: &Setting, rise: f64, margin: f64) -> NoFit {
        let whole = if setting.is_turned { &self.turned } else { self.plain };
        whole.near(along(setting.angle), 0.0, setting.level + rise, margin)
    }

    fn lay(&self, setting: &Setting, near: &NoFit, rise: f64) -> Placing {
        let between = near.blocked(along(setting.angle), setting.level + rise);
        let (pitch, shift) = pitch::of_rows(&setting.in_row, &between, setting.alone);
        let (width, mate) =
            (setting.height + rise.abs() + 2.0 * self.blank.edge, Mate { is_turned: setting.is_turned, rise, shift });
        Placing { angle: setting.angle, pitch, width, mate: Some(mate) }
    }

    /// The best placing whose rise is within `margin` of this one, to within `finest`.
    fn best_near(&self, setting: &Setting, rise: f64, margin: f64, finest: f64) -> Placing {
        let near = self.near(setting, rise, margin);
        let (mut best, mut step) = (self.lay(setting, &near, rise), margin);
        if rise.abs() <= margin {
            best = best.or_better(self.lay(setting, &near, 0.0));
        }
        while step > finest {
            step /= 3.0;
            let around = best.mate.map_or(rise, |mate| mate.rise);
            for other in [-2.0, -1.0, 1.0, 2.0].map(|steps| around + steps * step) {
                if (other - rise).abs() <= margin {
                    best = best.or_better(self.lay(setting, &near, other));
                }
            }
        }
        best
    }

    /// The best placing at an angle, to within `finest` in rise.
    fn best_at(&self, angle: f64, is_turned: bool, finest: f64) -> Placing {
        let setting = self.setting(angle, is_turned);
        let step = (setting.height + self.blank.bridge) / f64::from(RISES);
        let mut best = self.lay(&setting, &self.near(&setting, 0.0, 0.0), 0.0);
        // A copy that is not turned gains nothing below that it does not gain above.
        let sides: &[f64] = if is_turned { &[1.0, -1.0] } else { &[1.0] };
        for (first, side) in itertools::iproduct!((1..=RISES).step_by(BATCH as usize), sides) {
            let least_width = setting.height + f64::from(first) * step + 2.0 * self.blank.edge;
            if setting.alone * least_width / 2.0 >= best.cost() {
                break;
            }
            let near = self.near(&setting, side * step * f64::from(first + BATCH / 2), step * f64::from(BATCH / 2));
            for steps in first..first + BATCH {
                best = best.or_better(self.lay(&setting, &near, side * step * f64::from(steps)));
            }
        }
        self.best_near(&setting, best.mate.map_or(0.0, |mate| mate.rise), step, finest)
    }

    /// The best placings at each of these angles, with the copy turned and not.
    pub fn at_angles(&self, angles: &[f64], finest: f64) -> Vec<Placing> {
        map_range(2 * angles.len(), WORTH_SHARING, |index| self.best_at(angles[index / 2], index % 2 == 0, finest))
    }

    /// The best placings that are found by closing in, from a grid of angles and from these `known` ones.
    pub fn search(&self, known: &[Placing]) -> Vec<Placing> {
        let (reach, grain) = (self.blank.reach(), self.blank.grain());
        let grid = self.at_angles(&self.blank.steps(COARSE), reach / 2000.0);
        let finalists = distinct(cheapest_first([&grid, known].concat()), 1.5 * COARSE, FINALISTS);
        let beside = |around: &Placing, angle: f64, step: f64| {
            let Some(mate) = around.mate else { return *around };
            // As the pair turns, the rise at which it nests moves by at most this.
            let margin = 2.0 * reach * step.to_radians() + reach / 2000.0;
            self.best_near(
                &self.setting(angle, mate.is_turned),
                mate.rise,
                margin,
                (reach * step.to_radians() / 30.0).max(grain / 2.0),
            )
        };
        map_range(finalists.len(), WORTH_SHARING, |index| {
            let best = self.blank.closed_in(finalists[index], COARSE, beside);
            best.or_better(beside(&best, best.angle, 0.0))
        })
    }

    /// Whether a pair still fits at another `pitch`.
    pub fn fits_at(&self, placing: &Placing, mate: &Mate, pitch: f64) -> bool {
        let setting = self.setting(placing.angle, mate.is_turned);
        let between = self.near(&setting, mate.rise, 0.0).blocked(along(placing.angle), setting.level + mate.rise);
        pitch::raised(&setting.in_row, &between, mate.shift, pitch) == pitch
    }
}
