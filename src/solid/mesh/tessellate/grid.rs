//! The lines of parameter across a face between which chords are fine enough.

use itertools::Itertools;

use super::chart::{Chart, Segment};
use crate::geom::Point;
use crate::solid::geometry::space::range;
use crate::solid::geometry::surface::{Meridian, Surface};
use crate::solid::mesh::Fineness;

/// Parameters that differ by this share of their range differ by rounding.
const NOISE: f64 = 1e-6;
/// A twisted patch is divided until it is flat enough, or has this many cells.
const MOST_CELLS: usize = 40_000;

pub(super) struct Grid {
    /// For each parameter, rising values from one side of the face to the other.
    pub lines: [Vec<f64>; 2],
    /// Whether the first line and the last are one.
    pub wraps: [bool; 2],
}

impl Grid {
    pub fn new(chart: &Chart, segments: &[Segment], fineness: Fineness) -> Self {
        let ranges = [0, 1].map(|axis| span(chart, segments, axis));
        let even = |axis: usize, steps: usize| {
            let [low, high] = ranges[axis];
            (0..steps).map(|i| low + (high - low) * i as f64 / steps as f64).chain([high]).collect_vec()
        };
        let sweep = |axis: usize| ranges[axis][1] - ranges[axis][0];
        let lines = match &chart.surface {
            Surface::Plane(_) => [even(0, 1), even(1, 1)],
            Surface::Turned(_, meridian) => {
                let along = if let Meridian::Circle { radius, .. } = meridian {
                    fineness.steps(*radius, sweep(1)).max(2)
                } else {
                    1
                };
                let along = even(1, along);
                let widest = range(along.iter().map(|&at| meridian.point(at).y))[1];
                [even(0, fineness.steps(widest.abs(), sweep(0))), along]
            }
            Surface::Free(patch) => {
                let across = |axis: usize, at: f64| {
                    let others = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| ranges[1 - axis][0] + sweep(1 - axis) * share);
                    others.map(|other| {
                        patch.evaluate(if axis == 0 { Point::new(at, other) } else { Point::new(other, at) }).0
                    })
                };
                untwisted(
                    &chart.surface,
                    [0, 1].map(|axis| fineness.divide(ranges[axis], 3, |at| across(axis, at))),
                    fineness.chord,
                )
            }
        };
        Self { lines, wraps: [0, 1].map(|axis| chart.cuts[axis] == Some(ranges[axis])) }
    }

    /// Parameters as a place among the lines, so that every cell is a unit square.
    pub fn place(&self, at: Point) -> Point {
        Point::from([0, 1].map(|axis| {
            let lines = &self.lines[axis];
            let cell = lines.partition_point(|&line| line <= at[axis]).clamp(1, lines.len() - 1) - 1;
            cell as f64 + (at[axis] - lines[cell]) / (lines[cell + 1] - lines[cell])
        }))
    }
}

/// The range of one parameter over a face, which is its boundary's unless it holds a pole or the cut.
fn span(chart: &Chart, segments: &[Segment], axis: usize) -> [f64; 2] {
    let own = range(segments.iter().flatten().map(|end| end.1[axis]));
    let limits = chart.cuts[axis].unwrap_or(chart.surface.limits(axis));
    if segments.is_empty() || chart.cuts[axis].is_some_and(|[low, high]| own[0] == low || own[1] == high) {
        return limits;
    }
    // A boundary that has the face on its left runs up its high side and down its low side.
    let (mut rise, mut area, mut travel) = (0.0, 0.0, 0.0);
    for [(_, a), (_, b)] in segments {
        let step = (b[1 - axis] - a[1 - axis]) * [1.0, -1.0][axis];
        (rise, area, travel) = (rise + step, area + step * (a[axis].midpoint(b[axis]) - own[0]), travel + step.abs());
    }
    let is_open = rise.abs() > NOISE * travel;
    let reaches = [rise > 0.0, rise < 0.0].map(|way| if is_open { way } else { area < 0.0 });
    [0, 1].map(|end| if reaches[end] && limits[end].is_finite() { limits[end] } else { own[end] })
}

/// Halves the cells until their diagonals follow the surface too, which straight lines of parameter do not ensure.
fn untwisted(surface: &Surface, mut lines: [Vec<f64>; 2], chord: f64) -> [Vec<f64>; 2] {
    while lines[0].len() * lines[1].len() < MOST_CELLS {
        let is_twisted = |(us, vs): (&[f64], &[f64])| {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| surface.point(Point::new(us[i], vs[j])));
            // The middles of the diagonals are twice as far apart as either is from the surface.
            ((a - b) + (c - d)).dot(&crate::solid::geometry::space::direction((c - a).cross(&(d - b)))).abs()
                > 4.0 * chord
        };
        if !itertools::iproduct!(lines[0].windows(2), lines[1].windows(2)).any(is_twisted) {
            break;
        }
        let fewer = &mut lines[usize::from(lines[1].len() < lines[0].len())];
        *fewer = fewer.iter().copied().interleave(fewer.windows(2).map(|pair| pair[0].midpoint(pair[1]))).collect();
    }
    lines
}
