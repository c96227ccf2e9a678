//! Lays the rims of a face out in its surface's parameters.
//!
//! A surface that goes right round is cut open between samples, and rims get a sample wherever they cross the cut.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::samples::Samples;
use crate::geom::Point;
use crate::solid::brep::boundary::{Coedge, Solid};
use crate::solid::brep::ids::{FaceId, RimId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::patch::{Hint, Pole};
use crate::solid::geometry::space::{Point3, Vector3, frame};
use crate::solid::geometry::surface::{Meridian, Sphere, Surface};

/// A parameter within this share of a period of the cut is on it.
const ON_CUT: f64 = 1e-9;
/// So many halvings find where a rim crosses the cut far more closely than `ON_CUT`.
const BISECTIONS: usize = 44;

/// A point of the mesh, and its parameters.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub vertex: usize,
    pub at: Point,
}

/// A piece of the boundary, with the face on its left.
pub(super) type Segment = [End; 2];

/// The parameters at the two ends of a chord of a rim. Those that go round differ by less than half a period.
type Chord = [Point; 2];

/// A pole of the surface, and where it is in space.
pub(super) struct PlacedPole {
    pub axis: usize,
    pub value: f64,
    pub point: Point3,
}

/// The parameters of a sample, and the pole at which it lies, if any.
#[derive(Clone, Copy)]
struct Located<'a> {
    at: Point,
    pole: Option<&'a PlacedPole>,
}

impl Located<'_> {
    /// Its parameters as one end of a chord. A chord reaches a pole straight from its `other` end.
    fn seen_from(&self, other: &Self) -> Point {
        let Some(pole) = self.pole else { return self.at };
        let mut at = other.at;
        at[pole.axis] = pole.value;
        at
    }
}

/// A value of a parameter that goes right round, at which the surface may be cut open.
#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    value: f64,
    period: f64,
}

impl Cut {
    /// Where a chord crosses the cut, if it does: the cut's value, moved by whole periods to the chord.
    fn crossing(&self, [a, b]: &Chord) -> Option<f64> {
        let (a, b) = (a[self.axis], b[self.axis]);
        let nearest = self.value + self.period * ((a.midpoint(b) - self.value) / self.period).round();
        ((a < nearest) != (b < nearest)).then_some(nearest)
    }

    /// The cut in the middle of a wide gap between samples, and outside the face if that does not go right round.
    fn choose(axis: usize, period: f64, chords: &[Vec<Chord>]) -> Self {
        /// So many of the widest gaps are tried, if they are more than a quarter as wide as the widest.
        const TRIED: usize = 3;
        let ends = chords.iter().flatten().flatten();
        let values = ends.map(|at| at[axis].rem_euclid(period)).sorted_by(f64::total_cmp).collect_vec();
        let gaps = values.iter().copied().chain(values.first().map(|first| first + period)).tuple_windows();
        let gaps = gaps.k_largest_by(TRIED, |(a, b), (c, d)| (b - a).total_cmp(&(d - c))).collect_vec();
        let Some(&(low, high)) = gaps.first() else { return Self { axis, value: 0.0, period } };
        for &(from, to) in &gaps {
            let cut = Self { axis, value: from.midpoint(to), period };
            if to - from > (high - low) / 4.0 && chords.iter().flatten().all(|chord| cut.crossing(chord).is_none()) {
                return cut;
            }
        }
        Self { axis, value: low.midpoint(high), period }
    }
}

/// One face in its surface's parameters.
pub(super) struct Chart<'a> {
    pub surface: Surface,
    /// For each parameter that goes right round, its values on the two sides of the cut.
    pub cuts: [Option<[f64; 2]>; 2],
    pub poles: Vec<PlacedPole>,
    pub precision: f64,
    coedges: &'a [Coedge],
    outward: bool,
}

impl<'a> Chart<'a> {
    /// Chooses the cuts, and adds the samples that they need.
    pub fn new(solid: &Solid, face: FaceId, coedges: &'a [Coedge], samples: &mut Samples) -> Self {
        let face = &solid.faces[face];
        let boundary = coedges.iter().flat_map(|coedge| &samples.on_rim[coedge.rim]);
        let surface = match face.surface.as_sphere() {
            Some(sphere) => sphere_clear_of(sphere, boundary.map(|sample| samples.points[sample.vertex])),
            None => face.surface.clone(),
        };
        let mut poles = Vec::new();
        for Pole { axis, value } in surface.poles() {
            let mut at = Point::from([0, 1].map(|axis| surface.limits(axis)[0]));
            at[axis] = value;
            poles.push(PlacedPole { axis, value, point: surface.point(at) });
        }
        let mut chart =
            Self { surface, cuts: [None; 2], poles, precision: solid.precision, coedges, outward: face.outward };
        for axis in 0..2 {
            if let Some(period) = chart.surface.period(axis) {
                chart.cut_open(axis, period, solid, samples);
            }
        }
        chart
    }

    fn locate(&self, point: Point3, hint: Option<Hint>) -> Located<'_> {
        let at = self.surface.locate(point, hint);
        // Two poles may be one point, as in a torus that touches its axis.
        let poles = self.poles.iter().filter(|pole| (pole.point - point).norm() <= self.precision);
        Located { at, pole: poles.min_by(|a, b| (a.value - at[a.axis]).abs().total_cmp(&(b.value - at[b.axis]).abs())) }
    }

    /// The chords of a rim, in order.
    fn chords(&self, rim: RimId, samples: &Samples) -> Vec<Chord> {
        let mut chords = Vec::with_capacity(samples.on_rim[rim].len());
        let mut previous: Option<Located> = None;
        for sample in &samples.on_rim[rim] {
            // Each search starts where the last one ended, unless that was at a pole.
            let hint =
                previous.filter(|last| last.pole.is_none()).map(|last| Hint { start: last.at, within: self.precision });
            let here = self.locate(samples.points[sample.vertex], hint);
            if let Some(last) = previous.replace(here) {
                let (start, mut finish) = (last.seen_from(&here), here.seen_from(&last));
                for axis in 0..2 {
                    if let Some(period) = self.surface.period(axis) {
                        finish[axis] -= period * ((finish[axis] - start[axis]) / period).round();
                    }
                }
                chords.push([start, finish]);
            }
        }
        chords
    }

    /// Cuts the surface open across one parameter, and adds a sample wherever a rim crosses the cut.
    fn cut_open(&mut self, axis: usize, period: f64, solid: &Solid, samples: &mut Samples) {
        let chords = self.coedges.iter().map(|coedge| self.chords(coedge.rim, samples)).collect_vec();
        let cut = Cut::choose(axis, period, &chords);
        self.cuts[axis] = Some([cut.value, cut.value + period]);
        for (&Coedge { rim, .. }, chords) in self.coedges.iter().zip(&chords) {
            // From the last chord back, so that a new sample moves none that is still to come.
            for (i, chord) in chords.iter().enumerate().rev() {
                let Some(value) = cut.crossing(chord) else { continue };
                let curve = &solid.rims[rim].curve;
                let between = [i, i + 1].map(|end| samples.on_rim[rim][end].position);
                let sample = samples.sample(curve, self.bisect(curve, between, chord[0], Cut { value, ..cut }));
                samples.on_rim[rim].insert(i + 1, sample);
            }
        }
    }

    /// The position at which a curve crosses a cut, between one `before` it, whose parameters are `start`, and one
    /// `after`.
    fn bisect(&self, curve: &Curve, [mut before, mut after]: [f64; 2], start: Point, cut: Cut) -> f64 {
        let hint = Some(Hint { start, within: self.precision });
        let starts_below = start[cut.axis] < cut.value;
        for _ in 0..BISECTIONS {
            let middle = before.midpoint(after);
            let beyond = self.surface.locate(curve.point(middle), hint)[cut.axis] - cut.value;
            let is_below = beyond - cut.period * (beyond / cut.period).round() < 0.0;
            if is_below == starts_below {
                before = middle;
            } else {
                after = middle;
            }
        }
        before
    }

    /// The boundary, between the two sides of each cut.
    pub fn segments(&self, samples: &Samples) -> Vec<Segment> {
        let mut segments = Vec::new();
        // One vertex must have the very same parameters in every segment, though it was located for each rim.
        let mut known: FxHashMap<usize, Point> = FxHashMap::default();
        for coedge in self.coedges {
            for (pair, chord) in samples.on_rim[coedge.rim].windows(2).zip(self.chords(coedge.rim, samples)) {
                let mut ends = [0, 1].map(|end| {
                    let (vertex, at) = (pair[end].vertex, chord[end]);
                    let is_pole = self.poles.iter().any(|pole| at[pole.axis] == pole.value);
                    End { vertex, at: if is_pole { at } else { *known.entry(vertex).or_insert(at) } }
                });
                for axis in 0..2 {
                    let Some(sides @ [low, high]) = self.cuts[axis] else { continue };
                    // The chord as a whole moves by the periods that bring its middle between the sides.
                    let period = high - low;
                    let shift = period * ((chord[0][axis].midpoint(chord[1][axis]) - low) / period).floor();
                    for (end, rough) in ends.iter_mut().zip(chord) {
                        end.at[axis] = between_sides(end.at[axis], rough[axis] - shift, sides);
                    }
                }
                if coedge.is_reversed == self.outward {
                    ends.reverse();
                }
                segments.push(ends);
            }
        }
        segments
    }
}

/// A parameter, brought between the two sides of a cut. One on the cut goes to the side that its `rough` value is near.
fn between_sides(value: f64, rough: f64, [low, high]: [f64; 2]) -> f64 {
    let period = high - low;
    let exact = low + (value - low).rem_euclid(period);
    let is_on_cut = (exact - low).min(high - exact) <= ON_CUT * period || (exact - rough).abs() > period / 2.0;
    if !is_on_cut {
        exact
    } else if rough < low.midpoint(high) {
        low
    } else {
        high
    }
}

/// A sphere whose poles are as far as can be from the `boundary`, of those along the axes and diagonals of a cube.
fn sphere_clear_of(Sphere { centre, radius }: Sphere, boundary: impl Iterator<Item = Point3> + Clone) -> Surface {
    let axes = iproduct!([0.0, 1.0], [0.0, 1.0, -1.0], [0.0, 1.0, -1.0])
        .filter_map(|(x, y, z)| Vector3::new(x, y, z).try_normalize(0.0));
    let nearness = |axis: &Vector3| boundary.clone().map(|point| (point - centre).dot(axis).abs()).fold(0.0, f64::max);
    let axis = axes.min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(Vector3::z());
    Surface::Turned(frame(centre, axis, Vector3::zeros()), Meridian::Circle { centre: Point::origin(), radius })
}
