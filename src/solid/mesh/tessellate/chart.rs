//! Lays the rims of a face out in its surface's parameters.
//!
//! A surface that goes right round is cut open between samples, and rims get a sample wherever they cross the cut.

use itertools::{Itertools, iproduct};

use super::Samples;
use crate::geom::Point;
use crate::solid::brep::boundary::{Side, Solid};
use crate::solid::geometry::space::{Point3, Vector3, frame};
use crate::solid::geometry::surface::{Meridian, Surface};
use crate::solid::mesh::Mesh;

/// A parameter within this share of a period of the cut is on it.
const ON_CUT: f64 = 1e-9;
const BISECTIONS: usize = 44;

/// A piece of the boundary with the face on its left: at each end, a point of the mesh and its parameters.
pub(super) type Segment = [(usize, Point); 2];

pub(super) struct Chart<'a> {
    pub surface: Surface,
    /// For each parameter that goes right round, its values on the two sides of the cut.
    pub cuts: [Option<[f64; 2]>; 2],
    /// The parameter that is fixed at each pole, its value, and the point.
    pub poles: Vec<(usize, f64, Point3)>,
    pub precision: f64,
    sides: &'a [Side],
    outward: bool,
}

impl<'a> Chart<'a> {
    /// Chooses the cuts, and adds the samples that they need.
    pub fn new(solid: &Solid, face: usize, sides: &'a [Side], samples: &mut Samples, mesh: &mut Mesh) -> Self {
        let (own, precision) = (&solid.faces[face], solid.precision);
        let boundary = sides.iter().flat_map(|side| &samples[side.0]).map(|sample| mesh.points[sample.1]);
        let surface =
            own.surface.as_sphere().map_or_else(|| own.surface.clone(), |ball| sphere_clear_of(ball, boundary));
        let pole = |(axis, value): (usize, f64)| {
            let mut at = Point::from([0, 1].map(|axis| surface.limits(axis)[0]));
            at[axis] = value;
            (axis, value, surface.point(at))
        };
        let poles = surface.poles().into_iter().map(pole).collect();
        let mut chart = Self { surface, cuts: [None; 2], poles, precision, sides, outward: own.outward };
        for axis in 0..2 {
            if let Some(period) = chart.surface.period(axis) {
                chart.cut(axis, period, solid, samples, mesh);
            }
        }
        chart
    }

    /// The parameters of the ends of each chord of a rim. Those that go round differ by less than half a period.
    fn chords(&self, samples: &[(f64, usize)], mesh: &Mesh) -> Vec<[Point; 2]> {
        let mut hint = None;
        let place = |sample: &(f64, usize)| {
            let point = mesh.points[sample.1];
            let at = self.surface.locate(point, hint);
            let poles = self.poles.iter().filter(|pole| (pole.2 - point).norm() <= self.precision);
            let pole = poles.min_by(|a, b| (a.1 - at[a.0]).abs().total_cmp(&(b.1 - at[b.0]).abs()));
            hint = pole.is_none().then_some((at, self.precision));
            (at, pole)
        };
        let chord = |(a, b): ((Point, Option<&_>), _)| {
            // A chord reaches a pole straight from its other end.
            let [start, mut finish] = [(a, b), (b, a)].map(|((at, pole), (mut other, _))| {
                pole.map_or(at, |&(axis, value, _)| {
                    other[axis] = value;
                    other
                })
            });
            for (axis, period) in (0..2).filter_map(|axis| Some((axis, self.surface.period(axis)?))) {
                finish[axis] -= period * ((finish[axis] - start[axis]) / period).round();
            }
            [start, finish]
        };
        samples.iter().map(place).tuple_windows().map(chord).collect()
    }

    /// Cuts in the middle of the widest gap between samples, or outside the face if it does not go round.
    fn cut(&mut self, axis: usize, period: f64, solid: &Solid, samples: &mut Samples, mesh: &mut Mesh) {
        let chords = self.sides.iter().map(|side| self.chords(&samples[side.0], mesh)).collect_vec();
        let values = chords
            .iter()
            .flatten()
            .flatten()
            .map(|at| at[axis].rem_euclid(period))
            .sorted_by(f64::total_cmp)
            .collect_vec();
        let gaps = values.iter().copied().chain(values.first().map(|first| first + period)).tuple_windows();
        // The value of the cut that a chord crosses, if it does.
        let crossing = |cut: f64, [a, b]: &[Point; 2]| {
            let nearest = cut + period * ((a[axis].midpoint(b[axis]) - cut) / period).round();
            ((a[axis] < nearest) != (b[axis] < nearest)).then_some(nearest)
        };
        let widest = gaps
            .k_largest_by(3, |(a, b), (c, d)| (b - a).total_cmp(&(d - c)))
            .map(|(a, b)| (a.midpoint(b), b - a))
            .collect_vec();
        let is_clear = |&&(cut, width): &&(f64, f64)| {
            width > widest[0].1 / 4.0 && chords.iter().flatten().all(|chord| crossing(cut, chord).is_none())
        };
        let cut = widest.iter().find(is_clear).or(widest.first()).map_or(0.0, |gap| gap.0);
        self.cuts[axis] = Some([cut, cut + period]);

        for (&(rim, _), chords) in self.sides.iter().zip(&chords) {
            for (i, chord, value) in
                chords.iter().enumerate().rev().filter_map(|(i, chord)| Some((i, chord, crossing(cut, chord)?)))
            {
                let (curve, mut ends) = (&solid.rims[rim].curve, [samples[rim][i].0, samples[rim][i + 1].0]);
                for _ in 0..BISECTIONS {
                    let middle = ends[0].midpoint(ends[1]);
                    let beyond =
                        self.surface.locate(curve.point(middle), Some((chord[0], self.precision)))[axis] - value;
                    let is_short = beyond - period * (beyond / period).round() < 0.0;
                    ends[usize::from(is_short != (chord[0][axis] < value))] = middle;
                }
                samples[rim].insert(i + 1, (ends[0], mesh.add_point(curve.point(ends[0]))));
            }
        }
    }

    /// The boundary, between the two sides of each cut.
    pub fn segments(&self, samples: &Samples, mesh: &Mesh) -> Vec<Segment> {
        let mut segments = Vec::new();
        // One vertex must have the very same parameters in every segment, though it was located for each rim.
        let mut known: rustc_hash::FxHashMap<usize, Point> = Default::default();
        for &(rim, side) in self.sides {
            for (pair, mut chord) in samples[rim].windows(2).zip(self.chords(&samples[rim], mesh)) {
                let is_pole = [0, 1].map(|end| self.poles.iter().any(|pole| chord[end][pole.0] == pole.1));
                let firsts = [0, 1]
                    .map(|end| if is_pole[end] { chord[end] } else { *known.entry(pair[end].1).or_insert(chord[end]) });
                for axis in 0..2 {
                    let Some([low, high]) = self.cuts[axis] else {
                        (0..2).for_each(|end| chord[end][axis] = firsts[end][axis]);
                        continue;
                    };
                    let period = high - low;
                    let shift = period * ((chord[0][axis].midpoint(chord[1][axis]) - low) / period).floor();
                    for end in 0..2 {
                        let (rough, exact) =
                            (chord[end][axis] - shift, low + (firsts[end][axis] - low).rem_euclid(period));
                        let is_on_cut =
                            (exact - low).min(high - exact) <= ON_CUT * period || (exact - rough).abs() > period / 2.0;
                        chord[end][axis] = if !is_on_cut {
                            exact
                        } else if rough < low.midpoint(high) {
                            low
                        } else {
                            high
                        };
                    }
                }
                let [a, b] = [0, 1].map(|end| (pair[end].1, chord[end]));
                segments.push(if (side == 0) == self.outward { [a, b] } else { [b, a] });
            }
        }
        segments
    }
}

/// A sphere whose poles are as far as can be from the `boundary`.
fn sphere_clear_of((centre, radius): (Point3, f64), boundary: impl Iterator<Item = Point3> + Clone) -> Surface {
    let axes = iproduct!([0.0, 1.0], [0.0, 1.0, -1.0], [0.0, 1.0, -1.0])
        .filter_map(|(x, y, z)| Vector3::new(x, y, z).try_normalize(0.0));
    let nearness = |axis: &Vector3| boundary.clone().map(|point| (point - centre).dot(axis).abs()).fold(0.0, f64::max);
    let axis = axes.min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(Vector3::z());
    Surface::Turned(frame(centre, axis, Vector3::zeros()), Meridian::Circle { centre: Point::origin(), radius })
}
