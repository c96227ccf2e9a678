//! Fits lines and tangent arcs to a curve.
//!
//! The curve is cut at its corners. A stretch that is one line or one arc becomes that. Any other is covered from
//! its start by pairs of arcs (biarcs) that meet the curve's own tangents, each as long as the accuracy allows.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::spline::Spline;
use super::{Arc, Edge, Point, Vector, distance, turn, unit};

/// A smaller kink than this many radians is rounding in the curve's definition, and no corner.
const CORNER: f64 = 2e-3;
/// The share of the accuracy allowed at the points that are checked, which leaves room for those between.
const MARGIN: f64 = 0.94;
/// How many evenly spaced points check each try, besides the curve's landmarks.
const CHECKS: usize = 20;
/// How many landmarks each span of the curve has, so that no short wiggle is passed over.
const LANDMARKS: usize = 6;
/// The search for the longest biarc ends within this share of its length.
const NEAR_ENOUGH: f64 = 0.01;

/// A curve in the plane.
pub(crate) trait Curve {
    /// The point at `t`, and the derivative there: on the way in if `arriving`, or else on the way out.
    fn at(&self, t: f64, arriving: bool) -> (Point, Vector);

    /// The ends and the parameters between which the curve is smooth, each with whether separate pieces join there.
    fn breaks(&self) -> Vec<(f64, bool)>;
}

/// A spline as seen from above.
impl Curve for Spline {
    fn at(&self, t: f64, arriving: bool) -> (Point, Vector) {
        let (point, slope) = self.evaluate(t, arriving);
        (point.xy(), slope.xy())
    }

    fn breaks(&self) -> Vec<(f64, bool)> {
        Spline::breaks(self)
    }
}

/// The points `centre + x cos t + y sin t`, for `t` from 0 to `sweep`.
pub(crate) struct Ellipse {
    pub centre: Point,
    pub x: Vector,
    pub y: Vector,
    pub sweep: f64,
}

impl Curve for Ellipse {
    fn at(&self, t: f64, _: bool) -> (Point, Vector) {
        let (sin, cos) = if t >= TAU { (0.0, 1.0) } else { t.sin_cos() };
        (self.centre + self.x * cos + self.y * sin, self.y * cos - self.x * sin)
    }

    /// Breaks at the ends of the axes, where an ellipse that is seen edge on turns back.
    fn breaks(&self) -> Vec<(f64, bool)> {
        let first = (2.0 * self.x.dot(&self.y)).atan2(self.x.norm_squared() - self.y.norm_squared()) / 2.0;
        let tips = (0..6).map(|i| first + f64::from(i) * PI / 2.0).filter(|&t| CORNER < t && t < self.sweep - CORNER);
        [0.0].into_iter().chain(tips).chain([self.sweep]).map(|t| (t, false)).collect()
    }
}

/// Lines and arcs that stay within `accuracy` of `curve`, and are tangent wherever it is smooth.
///
/// `None` if that would take more than `most` of them.
pub(crate) fn fit(curve: &impl Curve, accuracy: f64, most: usize) -> Option<Vec<Edge>> {
    let breaks = curve.breaks();
    let spread = |span: &[(f64, bool)]| {
        let (from, to) = (span[0].0, span[1].0);
        (0..LANDMARKS).map(move |i| from + (to - from) * i as f64 / LANDMARKS as f64)
    };
    let landmarks = breaks.windows(2).flat_map(spread).map(|t| (t, curve.at(t, false).0)).collect();
    let fitter = Fitter { curve, accuracy: accuracy * MARGIN, landmarks, most };

    let (mut edges, mut first) = (Vec::<Edge>::new(), 0);
    for last in 1..breaks.len() {
        let (before, t) = (breaks[last - 1].0, breaks[last].0);
        let is_corner = |&(after, _): &(f64, bool)| {
            let ((arrive, inward), (leave, outward)) = (fitter.heading(t, before), fitter.heading(t, after));
            turn(inward, outward).abs() > CORNER || inward.dot(&outward) <= 0.0 || distance(arrive, leave) > accuracy
        };
        if breaks.get(last + 1).is_none_or(is_corner) {
            for edge in fitter.stretch(&breaks[first..=last])? {
                // A knot's two sides agree only to rounding.
                let joined = edges.last().filter(|last| distance(last.finish, edge.start) <= accuracy);
                edges.push(joined.map_or(edge, |last| edge.with_ends(last.finish, edge.finish)));
            }
            first = last;
        }
    }
    Some(edges).filter(|edges| edges.len() <= most)
}

struct Fitter<'a, C> {
    curve: &'a C,
    accuracy: f64,
    /// Parameters in order, with their points.
    landmarks: Vec<(f64, Point)>,
    most: usize,
}

impl<C: Curve> Fitter<'_, C> {
    /// The point at `t`, and the direction of travel on the side that faces the parameter `towards`.
    fn heading(&self, t: f64, towards: f64) -> (Point, Vector) {
        /// Where control points repeat the derivative vanishes, and the direction is taken this much farther in.
        const STEP_IN: f64 = 1e-5;
        let (point, slope) = self.curve.at(t, towards < t);
        let beside = self.curve.at(t + (towards - t) * STEP_IN, towards < t).1;
        (point, unit(if slope.norm() < beside.norm() / 2.0 { beside } else { slope }))
    }

    /// Whether the curve between two parameters stays by `edges`, and they by it.
    fn follows(&self, from: f64, to: f64, edges: &[Edge], accuracy: f64) -> bool {
        let near = |point: Point| edges.iter().any(|edge| edge.distance_to(point) <= accuracy);
        let even =
            (1..CHECKS).map(|i| from + (to - from) * i as f64 / CHECKS as f64).map(|t| (t, self.curve.at(t, false).0));
        let first = self.landmarks.partition_point(|&(t, _)| t <= from);
        let landmarks = self.landmarks[first..].iter().copied().take_while(|&(t, _)| t < to);
        let (mut previous, mut walked) = (edges[0].start, 0.0);
        for (_, point) in even.merge_by(landmarks, |a, b| a.0 < b.0) {
            if !near(point) {
                return false;
            }
            walked += distance(std::mem::replace(&mut previous, point), point);
        }
        // Lengths differ where the curve doubles back along the edges, or an arc takes the long way round.
        let length: f64 = edges.iter().map(Edge::length).sum();
        (walked + distance(previous, edges[edges.len() - 1].finish) - length).abs() <= 0.02 * length + 2.0 * accuracy
    }

    /// The one line or arc that follows the curve between two parameters.
    fn single(&self, from: f64, to: f64, accuracy: f64) -> Option<Edge> {
        let (start, finish) = (self.curve.at(from, false).0, self.curve.at(to, true).0);
        let within = |share: f64| self.curve.at(from + (to - from) * share, false).0;
        let finish = if distance(start, finish) <= accuracy * CORNER { start } else { finish };
        let round = circle_through(start, within(1.0 / 3.0), if finish == start { within(2.0 / 3.0) } else { finish });
        let round = round.map(|arc| {
            let sweep = if finish == start { TAU.copysign(arc.sweep) } else { arc.sweep };
            Edge { start, finish, arc: Some(Arc { sweep, ..arc }) }
        });
        let centred = (finish != start).then(|| circle_through(start, within(0.5), finish)).flatten();
        let centred = centred.map(|arc| Edge { start, finish, arc: Some(arc) });
        [Some(Edge::line(start, finish)), centred, round]
            .into_iter()
            .flatten()
            .find(|&edge| self.follows(from, to, &[edge], accuracy))
    }

    /// Fits a stretch that has no corner.
    fn stretch(&self, breaks: &[(f64, bool)]) -> Option<Vec<Edge>> {
        /// A piece counts as drawn from a true line or arc if it is within this share of the accuracy of one.
        const EXACT: f64 = 0.02;
        let (from, to) = (breaks[0].0, breaks[breaks.len() - 1].0);
        if let Some(edge) = self.single(from, to, self.accuracy) {
            return Some(vec![edge]);
        }
        let plain = self.biarcs(from, to)?;

        // A curve pieced together from lines and arcs, such as a rounded rectangle, gives them back.
        let inner = breaks[1..breaks.len() - 1].iter().filter(|(_, joint)| *joint).map(|&(t, _)| t);
        let joints: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
        let (mut pieced, mut done, mut i) = (Vec::new(), from, 0);
        while i + 1 < joints.len() && pieced.len() <= plain.len() {
            let exact = |j: usize| self.single(joints[i], joints[j], self.accuracy * EXACT).map(|edge| (j, edge));
            let doubling = std::iter::successors(Some(1), |&n| Some(n + 1 + n / 8)).map(|n| i + n);
            let Some((j, edge)) = doubling.take_while(|&j| j < joints.len()).map_while(exact).last() else {
                i += 1;
                continue;
            };
            pieced.extend(self.biarcs(done, joints[i])?);
            pieced.push(edge);
            (done, i) = (joints[j], j);
        }
        if pieced.is_empty() {
            return Some(plain);
        }
        pieced.extend(self.biarcs(done, to)?);
        let smooth = pieced.windows(2).all(|pair| turn(pair[0].tangent(1.0), pair[1].tangent(0.0)).abs() <= CORNER);
        Some(if smooth && pieced.len() <= plain.len() { pieced } else { plain })
    }

    fn biarcs(&self, mut from: f64, to: f64) -> Option<Vec<Edge>> {
        let (mut edges, mut step) = (Vec::new(), to - from);
        while from < to {
            // `from + (to - from)` may round to just below `to`, so the step itself is compared too.
            let reach = |step: f64| if step < to - from && from + step < to { from + step } else { to };
            let (mut good, mut bad) = (None::<(f64, SmallVec<[Edge; 2]>)>, None);
            loop {
                match self.biarc(from, reach(step)) {
                    Some(pair) => good = Some((step, pair)),
                    None => bad = Some(step),
                }
                step = match (good.as_ref().map(|good| good.0), bad) {
                    (Some(good), _) if reach(good) == to => break,
                    (Some(good), Some(bad)) if bad - good <= NEAR_ENOUGH * good => break,
                    (Some(good), Some(bad)) => (good + bad) / 2.0,
                    (Some(good), None) => (2.0 * good).min(to - from),
                    (None, _) if reach(step / 2.0) > from => step / 2.0,
                    // No parameter is left to try, so the curve jumps here.
                    (None, _) => return None,
                };
            }
            let (taken, pair) = good?;
            edges.extend(pair);
            (from, step) = (reach(taken), taken);
            if edges.len() > self.most {
                return None;
            }
        }
        Some(edges)
    }

    /// Two arcs that have the curve's ends and tangents, if they follow it.
    fn biarc(&self, from: f64, to: f64) -> Option<SmallVec<[Edge; 2]>> {
        let ((start, outward), (finish, inward)) = (self.heading(from, to), self.heading(to, from));
        let chord = finish - start;
        let (leaving, arriving) = (turn(outward, chord), turn(chord, inward));
        // Any point of this arc can be the joint.
        let joints = Edge::bulged(start, finish, ((leaving + arriving) / 4.0).tan());
        let through = |joint: Point| {
            let halves = [turn(outward, joint - start), turn(finish - joint, inward)];
            let pair = [
                Edge::bulged(start, joint, (halves[0] / 2.0).tan()),
                Edge::bulged(joint, finish, (halves[1] / 2.0).tan()),
            ];
            halves.iter().all(|half| half.abs() <= PI / 2.0).then(|| SmallVec::from(pair))
        };
        let follows = |edges: &SmallVec<[Edge; 2]>| self.follows(from, to, edges, self.accuracy);
        let one =
            || ((leaving - arriving).abs() <= CORNER * CORNER && leaving.abs() <= PI / 2.0).then(|| smallvec![joints]);
        // No arcs follow a cusp, and a speck of line steps over it.
        let speck = || (chord.norm() <= self.accuracy).then(|| smallvec![Edge::line(start, finish)]);
        let tries: [&dyn Fn() -> Option<SmallVec<[Edge; 2]>>; 4] =
            [&one, &|| through(joints.middle()), &|| through(self.crossing(from, to, &joints)), &speck];
        tries.into_iter().find_map(|attempt| attempt().filter(follows))
    }

    /// Where the curve between two parameters crosses an edge that has the same ends.
    fn crossing(&self, mut from: f64, mut to: f64, edge: &Edge) -> Point {
        const HALVINGS: usize = 6;
        let on_left = |t: f64| edge.side_of(self.curve.at(t, false).0) > 0.0;
        let at_first = on_left(from + (to - from) / 16.0);
        for _ in 0..HALVINGS {
            let middle = (from + to) / 2.0;
            *if on_left(middle) == at_first { &mut from } else { &mut to } = middle;
        }
        edge.nearest(self.curve.at((from + to) / 2.0, false).0)
    }
}

/// The arc from `start` through `middle` to `finish`, unless they lie in a line.
pub(crate) fn circle_through(start: Point, middle: Point, finish: Point) -> Option<Arc> {
    // The turn between the two chords is half the sweep.
    let half = turn(middle - start, finish - middle);
    Edge::bulged(start, finish, (half / 2.0).tan()).arc.filter(|_| half.abs() < PI - CORNER * CORNER)
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;

    fn flat(points: &[(f64, f64)]) -> Vec<Point3<f64>> {
        points.iter().map(|&(x, y)| Point3::new(x, y, 0.0)).collect()
    }

    #[test]
    fn an_ellipse_becomes_tangent_arcs_within_the_accuracy() {
        let ellipse = Ellipse { centre: Point::origin(), x: Vector::x() * 40.0, y: Vector::y() * 10.0, sweep: TAU };
        let edges = fit(&ellipse, 0.001, 1000).unwrap();
        assert!(edges.len() <= 80, "{} arcs", edges.len());
        for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
            assert_eq!(edge.finish, next.start);
            assert!(turn(edge.tangent(1.0), next.tangent(0.0)).abs() < 1e-5);
        }
        for point in (0..5000).map(|i| ellipse.at(f64::from(i) * TAU / 5000.0, false).0) {
            assert!(edges.iter().any(|edge| edge.distance_to(point) <= 0.001));
        }
    }

    #[test]
    fn an_ellipse_seen_edge_on_is_a_line_there_and_back() {
        let ellipse = Ellipse { centre: Point::origin(), x: Vector::x() * 5.0, y: Vector::zeros(), sweep: TAU };
        let lengths: Vec<f64> = fit(&ellipse, 0.001, 1000).unwrap().iter().map(Edge::length).collect();
        assert_eq!(lengths, [10.0, 10.0]);
    }

    #[test]
    fn a_spline_pieced_from_lines_and_an_arc_gives_them_back() {
        let points =
            flat(&[(0., 0.), (4., 0.), (8., 0.), (10., 0.), (10., 2.), (10., 5.), (10., 9.), (5., 9.), (0., 9.)]);
        let weights = [1.0, 1.0, 1.0, 0.5f64.sqrt(), 1.0, 1.0, 1.0, 1.0, 1.0];
        let edges = fit(&Spline::chain(2, &points, &weights).unwrap(), 0.001, 1000).unwrap();
        let radii: Vec<_> = edges.iter().map(|edge| edge.arc.map(|arc| (arc.radius * 1e9).round() / 1e9)).collect();
        assert_eq!(radii, [None, Some(2.0), None, None]);
    }

    #[test]
    fn a_spline_is_fitted_to_its_end_however_its_knots_round() {
        let wave = flat(&[(0., 20.), (20., 20.004), (40., 19.996), (60., 20.)]);
        for (first, last) in (-30..30).tuple_combinations().map(|(a, b)| (f64::from(a) * 0.1, f64::from(b) * 0.1)) {
            let spline = Spline::new(3, [[first; 4], [last; 4]].concat(), &wave, &[]).unwrap();
            let edges = fit(&spline, 0.0005, 1000).unwrap();
            assert!(distance(edges[edges.len() - 1].finish, Point::new(60.0, 20.0)) < 1e-9, "{first} to {last}");
        }
    }

    #[test]
    fn a_cusp_inside_a_span_is_followed() {
        let cusped = Spline::chain(3, &flat(&[(0., 0.), (10., 10.), (0., 10.), (10., 0.)]), &[]).unwrap();
        let edges = fit(&cusped, 0.001, 1000).unwrap();
        assert!(edges.iter().any(|edge| edge.distance_to(Point::new(5.0, 7.5)) <= 0.001));
    }
}
