//! What makes an edge an arc.

use std::f64::consts::{PI, TAU};

use super::{Point, Vector, left_of, midway, turn, unit};

/// The circle that an [`Edge`](super::Edge) follows, and how far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    /// The circle's centre.
    pub centre: Point,
    /// The circle's radius, which is positive.
    pub radius: f64,
    /// The angle turned, in radians: positive counter-clockwise, and ±2π for a whole circle.
    pub sweep: f64,
}

impl Arc {
    /// The arc between two distinct points whose height over its chord is `bulge` times half the chord.
    pub(crate) fn bulged(start: Point, finish: Point, bulge: f64) -> Self {
        let chord = finish - start;
        Self {
            centre: midway(start, finish) + left_of(chord) * ((1.0 - bulge * bulge) / (4.0 * bulge)),
            radius: chord.norm() * (1.0 + bulge * bulge) / (4.0 * bulge.abs()),
            sweep: 4.0 * bulge.atan(),
        }
    }

    /// Whether the arc is a whole circle.
    #[inline]
    pub fn is_circle(&self) -> bool {
        self.sweep.abs() >= TAU
    }

    /// The point of the circle that lies towards `point` from the centre.
    #[inline]
    pub(crate) fn project(&self, point: Point) -> Point {
        self.centre + unit(point - self.centre) * self.radius
    }

    /// The unit direction of travel where the arc passes `point`.
    #[inline]
    pub(crate) fn tangent_at(&self, point: Point) -> Vector {
        left_of(unit(point - self.centre)) * self.sweep.signum()
    }

    /// Whether an arc from `start` to `finish` passes the direction `towards`, seen from the centre.
    #[inline]
    pub(crate) fn spans(&self, start: Point, finish: Point, towards: Vector) -> bool {
        let (from, to, sense) = (start - self.centre, finish - self.centre, self.sweep.signum());
        let (after_start, before_finish) = (from.perp(&towards) * sense >= 0.0, towards.perp(&to) * sense >= 0.0);
        if self.sweep.abs() <= PI {
            // The last test tells a very short arc from the spot opposite it.
            after_start & before_finish & ((self.sweep.abs() > 1.0) | (from.dot(&towards) > 0.0))
        } else {
            after_start || before_finish || self.is_circle()
        }
    }

    /// The angle about the centre from `start` to `finish`, with as many whole turns as bring it nearest `about`.
    pub(crate) fn sweep_between(&self, start: Point, finish: Point, about: f64) -> f64 {
        let angle = turn(start - self.centre, finish - self.centre);
        (angle + TAU * ((about - angle) / TAU).round()).clamp(-TAU, TAU)
    }

    /// The signed area between the arc and its chord.
    #[inline]
    pub(crate) fn segment_area(&self) -> f64 {
        /// The series of `θ - sin θ`: 1/3!, 1/5! and so on, with alternating signs.
        const TERMS: [f64; 10] = {
            let (mut terms, mut i) = ([1.0 / 6.0; 10], 1);
            while i < terms.len() {
                terms[i] = -terms[i - 1] / ((2 * i + 2) * (2 * i + 3)) as f64;
                i += 1;
            }
            terms
        };
        /// Up to a little more than a right angle those terms are exact. They are quicker than a sine, and do not
        /// cancel away the digits of a shallow arc.
        const SHORT: f64 = 1.6;
        let (angle, square) = (self.sweep, self.sweep * self.sweep);
        let excess = if angle.abs() < SHORT {
            angle * square * TERMS.iter().rev().fold(0.0, |sum, term| sum * square + term)
        } else {
            angle - angle.sin()
        };
        self.radius * self.radius * excess / 2.0
    }
}
