//! Ends the strips of short chords on the bisectors between them, so that a densely sampled bend has no folds.
//!
//! A fold runs back to its vertex. Where a bend is tighter than the offset, each such spoke crosses all the others,
//! which takes quadratic time. But a point beyond the bisector at a hollow corner is nearer to the next chord, and lies
//! in that one's strip or another's. So a strip may stop at its two bisectors, and at the *apex* where those meet, just as
//! an arc's stops at its centre. The raw curve then runs from apex to apex.
//!
//! ```text
//!         apex
//!         /\  /\
//!        /  \/  \         bisectors
//!       +----+---+        chords
//! ```

use super::raw::{Corner, Offsetter};
use crate::geom::{Edge, Point, left_of, turn, unit};
use crate::planar::region::contour::Traced;

/// A corner that turns by more than this many radians is no sample of a curve, and keeps its fold.
const SHARPEST: f64 = 0.5;

impl Offsetter {
    /// Changes the `corners` of a contour, each of which follows its edge. Gives the apex of each strip that has one.
    pub(super) fn bisect(&self, contour: &[Traced], corners: &mut [Corner]) -> Vec<Option<Point>> {
        let (count, reach) = (contour.len(), self.distance.abs());
        let edge = |i: usize| &contour[i % count].edge;
        let slopes: Vec<Option<f64>> = (0..count).map(|i| self.slope(edge(i), edge(i + 1))).collect();

        // The chords beyond a corner must be long enough to be the nearer to all that is cut off this side's strip.
        let run_on = |chord: usize, corner: usize, next: usize| {
            edge(chord).length() + slopes[corner % count].map_or(0.0, |_| edge(next).length())
        };
        let is_safe = |i: usize, slope: f64| {
            edge(i).length().min(reach * slope) <= run_on(i + 1, i + 1, i + 2)
                && edge(i + 1).length().min(reach * slope) <= run_on(i, i + count - 1, i + count - 1)
        };
        let cuts: Vec<Option<f64>> = (0..count).map(|i| slopes[i].filter(|&slope| is_safe(i, slope))).collect();

        // Each strip is as deep as the offset, or as its apex.
        let cuts_of = |i: usize| [cuts[(i + count - 1) % count], cuts[i % count]].map(|cut| cut.unwrap_or(0.0));
        let depth = |i: usize| reach.min(edge(i).length() / cuts_of(i).iter().sum::<f64>());
        let on_last_bisector = |i: usize, depth: f64| {
            let along = unit(edge(i).chord());
            edge(i).finish - left_of(along) * depth.copysign(self.distance) - along * depth * cuts_of(i)[1]
        };
        for (i, corner) in corners.iter_mut().enumerate() {
            if cuts[i].is_some() {
                *corner = Corner::Meet(on_last_bisector(i, depth(i).max(depth(i + 1))));
            } else if matches!(corner, Corner::Trimmed(_)) {
                // Trimming counts on both strips being whole.
                *corner = Corner::Fold;
            }
        }
        (0..count).map(|i| (depth(i) < reach).then(|| on_last_bisector(i, depth(i)))).collect()
    }

    /// How far the bisector leans along each of two chords for each unit of depth, if they make a shallow hollow corner.
    fn slope(&self, before: &Edge, after: &Edge) -> Option<f64> {
        let closing = -self.distance.signum() * turn(before.chord(), after.chord());
        let are_chords = before.arc.is_none() && after.arc.is_none();
        (are_chords && (0.0..=SHARPEST).contains(&closing)).then(|| (closing / 2.0).tan())
    }
}
