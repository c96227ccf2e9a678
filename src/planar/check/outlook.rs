//! Which ways a run of walls looks.
//!
//! On a curve that is drawn in thousands of chords, each has hundreds of others within a rule's reach. Nearly all of
//! those look the same way as it does, so that no narrow lies between them. That is told for whole runs at once.

use std::f64::consts::{PI, TAU};

use crate::geom::{Edge, Vector, turn};

/// A range of directions in which walls run.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    /// In radians from the x axis.
    middle: f64,
    /// How far the range reaches to each side of that.
    spread: f64,
}

impl Outlook {
    /// That of some `edges` in a row, with the corners at their ends, which join them to the edges `before` and `after`.
    pub fn new<'a>(before: &Edge, edges: impl Iterator<Item = &'a Edge>, after: &Edge) -> Self {
        /// Past this many radians, rounding may have given a corner's turn the wrong sign.
        const CUSP: f64 = 3.0;
        let mut tangent = before.tangent(1.0);
        let mut heading = turn(Vector::x(), tangent);
        let (mut least, mut most) = (heading, heading);
        // Of the edge after them, only the start counts.
        let legs = edges.map(|edge| (edge.tangent(0.0), edge.sweep(), edge.tangent(1.0)));
        for (first, sweep, last) in legs.chain([(after.tangent(0.0), 0.0, after.tangent(0.0))]) {
            let corner = turn(tangent, first);
            if corner.abs() > CUSP {
                return Self { middle: heading, spread: PI };
            }
            for step in [corner, sweep] {
                heading += step;
                (least, most) = (least.min(heading), most.max(heading));
            }
            tangent = last;
        }
        Self { middle: least.midpoint(most), spread: (most - least) / 2.0 }
    }

    /// Whether some direction of this is within `slack` radians of opposite to some of the `other`.
    pub fn may_oppose(&self, other: &Self, slack: f64) -> bool {
        let from_opposite = ((self.middle - other.middle).rem_euclid(TAU) - PI).abs();
        from_opposite <= self.spread + other.spread + slack
    }
}
