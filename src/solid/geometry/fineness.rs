//! How closely chords follow a curve.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::space::{Point3, direction};

/// The two limits that every chord of a curve keeps to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    /// The chord error: the farthest that a chord may stray.
    pub chord: f64,
    /// The most that a curve may turn along one chord, in radians.
    pub angle: f64,
}

impl Fineness {
    /// No circle has more chords than this, however fine they are asked to be.
    const MOST_STEPS: f64 = 2048.0;

    /// With 72 chords to a circle or more, which lose an eighth of a percent of its area.
    pub fn fine(chord: f64) -> Self {
        Self { chord, angle: TAU / 72.0 }
    }

    /// With 24 chords to a circle or more.
    pub fn coarse(chord: f64) -> Self {
        Self { chord, angle: TAU / 24.0 }
    }

    /// How many equal chords an arc takes.
    pub fn steps(&self, radius: f64, sweep: f64) -> usize {
        /// Rounding in a sweep must not add a chord, or equal arcs would differ.
        const LENIENCE: f64 = 1e-3;
        // A chord across a small angle a strays by radius × a² / 8.
        let widest = (8.0 * self.chord / radius).sqrt().min(self.angle).max(TAU / Self::MOST_STEPS);
        ((sweep.abs() / widest - LENIENCE).ceil() as usize).max(1)
    }

    /// Parameters from `low` to `high`, in `least` steps or more, between which chords follow all of some curves.
    pub fn divide<const N: usize>(
        &self,
        [low, high]: [f64; 2],
        least: usize,
        curves: impl Fn(f64) -> [Point3; N],
    ) -> Vec<f64> {
        let mut done = vec![low];
        let mut pending = (1..=least).rev().map(|i| low + (high - low) * i as f64 / least as f64).collect_vec();
        while let (Some(&from), Some(&to)) = (done.last(), pending.last()) {
            let may_halve = (to - from) * Self::MOST_STEPS > high - low;
            if may_halve && self.is_too_long([from, to], &curves) {
                pending.push(from.midpoint(to));
            } else {
                done.extend(pending.pop());
            }
        }
        done
    }

    /// Whether any of some curves strays too far from its chord between two parameters.
    fn is_too_long<const N: usize>(&self, [from, to]: [f64; 2], curves: &impl Fn(f64) -> [Point3; N]) -> bool {
        /// A kink turns by as much however short its chord, so straying by this share of the limit always passes.
        const NEGLIGIBLE: f64 = 0.01;
        let (starts, finishes) = (curves(from), curves(to));
        // The middle alone would miss an S, which crosses its chord there.
        // No whole number of a helix's turns ends at the last share, which is the golden section.
        for share in [0.5, 0.2, 0.8, 0.381_966_011_25] {
            for (i, point) in curves(from + (to - from) * share).iter().enumerate() {
                let (chord, offset) = (finishes[i] - starts[i], point - starts[i]);
                let away = (offset - direction(chord) * direction(chord).dot(&offset)).norm();
                if away > (chord.norm() * self.angle / 8.0).clamp(self.chord * NEGLIGIBLE, self.chord) {
                    return true;
                }
            }
        }
        false
    }
}

#[test]
fn a_helix_of_whole_turns_is_not_taken_for_a_line() {
    let helix = |at: f64| [Point3::new((30.0 * TAU * at).cos(), (30.0 * TAU * at).sin(), 45.0 * at)];
    assert!(Fineness::coarse(0.01).divide([0.0, 1.0], 3, helix).len() > 30 * 20);
}
