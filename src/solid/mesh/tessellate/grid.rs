//! The lines of parameter across a face between which chords are fine enough.

use itertools::{Itertools, iproduct};

use super::chart::{Chart, Segment};
use crate::geom::Point;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{direction, range};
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
        let ranges = [0, 1].map(|axis| parameter_range(chart, segments, axis));
        let lines = match &chart.surface {
            Surface::Plane(_) => ranges.map(|ends| even(ends, 1)),
            Surface::Turned(_, meridian) => turned_lines(meridian, ranges, fineness),
            Surface::Free(patch) => free_lines(patch, ranges, fineness),
        };
        Self { lines, wraps: [0, 1].map(|axis| chart.cuts[axis] == Some(ranges[axis])) }
    }

    /// The number of the last line of each parameter.
    pub fn last(&self) -> [usize; 2] {
        self.lines.each_ref().map(|lines| lines.len() - 1)
    }

    /// A point of the grid, by the first line wherever the last is the same.
    pub fn wrapped(&self, at: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| if self.wraps[axis] { at[axis] % self.last()[axis] } else { at[axis] })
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

/// Values at even steps, both ends among them.
fn even([low, high]: [f64; 2], steps: usize) -> Vec<f64> {
    (0..steps).map(|i| low + (high - low) * i as f64 / steps as f64).chain([high]).collect()
}

/// The lines round the axis of a turned surface, as fine as its widest part needs, and those along its meridian.
fn turned_lines(meridian: &Meridian, [round, along]: [[f64; 2]; 2], fineness: Fineness) -> [Vec<f64>; 2] {
    let steps = match meridian {
        Meridian::Circle { radius, .. } => fineness.steps(*radius, along[1] - along[0]).max(2),
        Meridian::Line { .. } => 1,
    };
    let along = even(along, steps);
    let [_, widest] = range(along.iter().map(|&at| meridian.point(at).y));
    [even(round, fineness.steps(widest.abs(), round[1] - round[0])), along]
}

/// The lines of a free-form surface. Each parameter is divided as finely as five curves across the face need.
fn free_lines(patch: &Patch, ranges: [[f64; 2]; 2], fineness: Fineness) -> [Vec<f64>; 2] {
    let lines = [0, 1].map(|axis| {
        let [low, high] = ranges[1 - axis];
        let others = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| low + (high - low) * share);
        fineness.divide(ranges[axis], 3, |at| others.map(|other| patch.point_on(axis, at, other)))
    });
    untwisted(patch, lines, fineness.chord)
}

/// The range of one parameter over a face, which is its boundary's unless it holds a pole or the cut.
fn parameter_range(chart: &Chart, segments: &[Segment], axis: usize) -> [f64; 2] {
    let boundary = range(segments.iter().flatten().map(|end| end.at[axis]));
    let limits = chart.cuts[axis].unwrap_or(chart.surface.limits(axis));
    if segments.is_empty() || chart.cuts[axis].is_some_and(|[low, high]| boundary[0] == low || boundary[1] == high) {
        return limits;
    }
    // A boundary that has the face on its left runs up its high side and down its low side.
    let (mut rise, mut area, mut travel) = (0.0, 0.0, 0.0);
    for [a, b] in segments {
        let step = (b.at[1 - axis] - a.at[1 - axis]) * [1.0, -1.0][axis];
        rise += step;
        area += step * (a.at[axis].midpoint(b.at[axis]) - boundary[0]);
        travel += step.abs();
    }
    // If it only rises it is a high side alone, so the face reaches the low limit, and likewise if it only falls. If
    // it closes clockwise it is a hole, and the face reaches both.
    let is_open = rise.abs() > NOISE * travel;
    let reaches = if is_open { [rise > 0.0, rise < 0.0] } else { [area < 0.0; 2] };
    [0, 1].map(|end| if reaches[end] && limits[end].is_finite() { limits[end] } else { boundary[end] })
}

/// Halves the cells until their diagonals follow the surface too, which straight lines of parameter do not ensure.
fn untwisted(patch: &Patch, mut lines: [Vec<f64>; 2], chord: f64) -> [Vec<f64>; 2] {
    while lines[0].len() * lines[1].len() < MOST_CELLS
        && iproduct!(lines[0].windows(2), lines[1].windows(2)).any(|(us, vs)| is_twisted(patch, us, vs, chord))
    {
        let fewer = &mut lines[usize::from(lines[1].len() < lines[0].len())];
        *fewer = fewer.iter().copied().interleave(fewer.windows(2).map(|pair| pair[0].midpoint(pair[1]))).collect();
    }
    lines
}

/// Whether the diagonals of the cell between two values of each parameter stray by more than a `chord` error.
fn is_twisted(patch: &Patch, us: &[f64], vs: &[f64], chord: f64) -> bool {
    let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| patch.point(Point::new(us[i], vs[j])));
    // The middles of the diagonals are twice as far apart as either is from the surface.
    ((a - b) + (c - d)).dot(&direction((c - a).cross(&(d - b)))).abs() > 4.0 * chord
}
