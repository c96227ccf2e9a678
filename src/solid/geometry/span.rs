//! A range of angles about an axis.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::space::range;

/// The angles from one, counter-clockwise through a sweep, in radians.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub from: f64,
    pub sweep: f64,
}

impl Span {
    /// Right round.
    pub const FULL: Self = Self { from: 0.0, sweep: TAU };
    /// Angles that differ by fewer radians than this differ by rounding.
    pub const ROUNDING: f64 = 1e-4;

    /// The least span that holds some `steps`, each of which goes the shorter way between two angles.
    pub fn covering(steps: impl Iterator<Item = (f64, f64)>) -> Self {
        let steps = steps.map(|(a, b)| Self::between(a, b)).sorted_by(|a, b| a.from.total_cmp(&b.from)).collect_vec();
        // The span is all but the widest gap. What reaches farthest round also covers the first angles.
        let [_, farthest] = range(steps.iter().map(|step| step.from + step.sweep));
        let mut covered = farthest - TAU;
        let (mut span, mut widest) = (Self::FULL, 0.0);
        for step in steps {
            let gap = step.from - covered;
            if gap > Self::ROUNDING && gap >= widest {
                (span, widest) = (Self { from: step.from, sweep: TAU - gap }, gap);
            }
            covered = covered.max(step.from + step.sweep);
        }
        span
    }

    /// The shorter way between two angles.
    fn between(a: f64, b: f64) -> Self {
        let step = (b - a + PI).rem_euclid(TAU) - PI;
        Self { from: a.min(a + step).rem_euclid(TAU), sweep: step.abs() }
    }

    pub fn is_full(&self) -> bool {
        self.sweep >= TAU
    }
}
