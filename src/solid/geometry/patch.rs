//! Rational B-spline surfaces.

use std::sync::OnceLock;

use itertools::{Itertools, iproduct};
use nalgebra::{Matrix2, Vector4};
use smallvec::{SmallVec, smallvec};

use super::space::{Frame, Point3, Vector3, direction};
use crate::geom::spline::Spline;
use crate::geom::{Point, Vector};

/// A rational B-spline surface whose knots rise and whose weights are positive.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub degrees: [usize; 2],
    pub knots: [Vec<f64>; 2],
    /// Each control point times its weight, then the weight. The second parameter runs fastest.
    pub points: Vec<Vector4<f64>>,
    /// Whether each parameter ends where it began.
    pub closed: [bool; 2],
    /// The sides that are a single point.
    pub poles: Vec<Pole>,
    /// The parameters and points of a coarse net, from which searches start.
    net: OnceLock<Vec<(Point, Point3)>>,
}

/// A side of a surface's parameters that is a single point, such as the tip of a cone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pole {
    /// The parameter that is fixed there. The other makes no difference.
    pub axis: usize,
    pub value: f64,
}

/// Parameters from which a search is likely to find a point, and how near it must come for that to do.
#[derive(Clone, Copy)]
pub(crate) struct Hint {
    pub start: Point,
    pub within: f64,
}

/// Where a search ended, and how far that is from the point sought.
#[derive(Clone, Copy)]
struct Foot {
    at: Point,
    miss: f64,
}

/// The basis functions that are not zero at some value of one parameter.
struct Basis {
    /// The control point that the first of them weighs.
    first: usize,
    values: SmallVec<[f64; 8]>,
    slopes: SmallVec<[f64; 8]>,
}

impl Patch {
    /// Checks a surface's definition: `rows` of control points with their weights. Sides that are `within` some
    /// distance of each other are one.
    pub fn new(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        rows: &[Vec<(Point3, f64)>],
        within: f64,
    ) -> Result<Self, String> {
        let Ok(columns) = rows.iter().map(Vec::len).all_equal_value() else {
            return Err("has rows of control points that differ in length".into());
        };
        // A curve in each direction checks the degrees and knots.
        for (axis, count) in [rows.len(), columns].into_iter().enumerate() {
            Spline::new(degrees[axis], knots[axis].clone(), &vec![Point3::origin(); count], &[])?;
        }
        if !rows.iter().flatten().all(|(_, weight)| Spline::WEIGHTS.contains(weight)) {
            return Err("has a weight that is not positive".into());
        }
        let points = rows.iter().flatten().map(|(point, weight)| point.to_homogeneous() * *weight).collect();
        let mut patch = Self { degrees, knots, points, closed: [false; 2], poles: Vec::new(), net: OnceLock::new() };
        for axis in 0..2 {
            patch.examine_sides(axis, within);
        }
        Ok(patch)
    }

    /// Notes whether the sides at the two ends of a parameter are poles, or else are one curve.
    fn examine_sides(&mut self, axis: usize, within: f64) {
        /// An odd number, so that the samples do not all fall on knots.
        const STEPS: usize = 7;
        let ends = self.range(axis);
        let sides =
            ends.map(|value| self.spread(1 - axis, STEPS).map(|other| self.point_on(axis, value, other)).collect_vec());
        let is_pole = sides.each_ref().map(|side| side.iter().all(|point| (point - side[0]).norm() <= within));
        for end in 0..2 {
            if is_pole[end] {
                self.poles.push(Pole { axis, value: ends[end] });
            }
        }
        let sides_meet = sides[0].iter().zip(&sides[1]).all(|(a, b)| (a - b).norm() <= within);
        self.closed[axis] = sides_meet && !is_pole[0];
    }

    /// The number of control points in one direction.
    pub fn count(&self, axis: usize) -> usize {
        self.knots[axis].len() - self.degrees[axis] - 1
    }

    /// The least and greatest value of one parameter.
    pub fn range(&self, axis: usize) -> [f64; 2] {
        [self.knots[axis][self.degrees[axis]], self.knots[axis][self.count(axis)]]
    }

    /// Parameters at even steps, both ends among them.
    pub fn spread(&self, axis: usize, steps: usize) -> impl Iterator<Item = f64> + Clone + use<> {
        let [low, high] = self.range(axis);
        (0..=steps).map(move |i| low + (high - low) * i as f64 / steps as f64)
    }

    /// A parameter brought into its range, by going round or by stopping at the end.
    fn confined(&self, axis: usize, t: f64) -> f64 {
        let [low, high] = self.range(axis);
        if self.closed[axis] { low + (t - low).rem_euclid(high - low) } else { t.clamp(low, high) }
    }

    /// The basis at `t`, by Cox and de Boor's recurrence.
    fn basis(&self, axis: usize, t: f64) -> Basis {
        let (degree, knots, t) = (self.degrees[axis], &self.knots[axis], self.confined(axis, t));
        let [_, end] = self.range(axis);
        let span = knots.partition_point(|&knot| knot <= t && knot < end).clamp(degree + 1, self.count(axis)) - 1;
        let mut basis =
            Basis { first: span - degree, values: smallvec![0.0; degree + 1], slopes: smallvec![0.0; degree + 1] };
        let Basis { values, slopes, .. } = &mut basis;
        values[0] = 1.0;
        for level in 1..=degree {
            // Each function of the degree below is shared between two of this degree.
            let (mut carried, mut before) = (0.0, 0.0);
            for i in 0..level {
                let (low, high) = (knots[span + i + 1 - level], knots[span + i + 1]);
                let share = values[i] / (high - low);
                values[i] = carried + (high - t) * share;
                slopes[i] = level as f64 * (before - share);
                (carried, before) = ((t - low) * share, share);
            }
            values[level] = carried;
            slopes[level] = level as f64 * before;
        }
        basis
    }

    /// The point at some parameters, and the derivative by each.
    fn evaluate(&self, at: Point) -> (Point3, [Vector3; 2]) {
        let (u, v) = (self.basis(0, at.x), self.basis(1, at.y));
        let [mut sum, mut by_u, mut by_v] = [Vector4::zeros(); 3];
        for (i, (&value, &slope)) in u.values.iter().zip(&u.slopes).enumerate() {
            let row = &self.points[(u.first + i) * self.count(1) + v.first..];
            let [row_sum, row_by_v] = [&v.values, &v.slopes]
                .map(|weights| row.iter().zip(weights).map(|(p, w)| p * *w).sum::<Vector4<f64>>());
            sum += row_sum * value;
            by_u += row_sum * slope;
            by_v += row_by_v * value;
        }
        // The sums are homogeneous, so the derivatives follow the quotient rule.
        let point = sum.xyz() / sum.w;
        (point.into(), [by_u, by_v].map(|slope| (slope.xyz() - point * slope.w) / sum.w))
    }

    pub fn point(&self, at: Point) -> Point3 {
        let (point, _) = self.evaluate(at);
        point
    }

    /// The point at which the parameter `axis` has a `value`, and the other parameter has the `other`.
    pub fn point_on(&self, axis: usize, value: f64, other: f64) -> Point3 {
        self.point(if axis == 0 { Point::new(value, other) } else { Point::new(other, value) })
    }

    /// The unit normal, which at a pole is that of a point just beside it.
    pub fn normal(&self, at: Point) -> Vector3 {
        /// The share of the way to the middle of the patch at which the normal is taken.
        const INWARDS: f64 = 1e-7;
        let middle = Point::from([0, 1].map(|axis| self.range(axis).iter().sum::<f64>() / 2.0));
        let (_, [du, dv]) = self.evaluate(at.lerp(&middle, INWARDS));
        direction(du.cross(&dv))
    }

    /// The parameters of the point nearest to `point`. A `hint` is tried first.
    pub fn locate(&self, point: Point3, hint: Option<Hint>) -> Point {
        /// From so many of the net's nearest points, since the very nearest may be across a fold or at a pole.
        const STARTS: usize = 3;
        let hinted = hint.map(|hint| self.descend(point, hint.start));
        if let Some((foot, hint)) = hinted.zip(hint)
            && foot.miss <= hint.within
        {
            return foot.at;
        }
        let net = self.net.get_or_init(|| {
            let [us, vs] = [0, 1].map(|axis| self.spread(axis, (2 * self.count(axis)).clamp(8, 96)));
            iproduct!(us, vs).map(|(u, v)| (Point::new(u, v), self.point(Point::new(u, v)))).collect()
        });
        let starts = net
            .iter()
            .map(|(at, node)| (*at, (node - point).norm_squared()))
            .k_smallest_by(STARTS, |(_, a), (_, b)| a.total_cmp(b));
        let feet = starts.map(|(start, _)| self.descend(point, start)).chain(hinted);
        feet.min_by(|a, b| a.miss.total_cmp(&b.miss)).map_or(Point::origin(), |best| best.at)
    }

    /// Gauss and Newton's descent towards `point`, with steps halved until they gain.
    fn descend(&self, point: Point3, mut at: Point) -> Foot {
        /// These bound the work for a point that is far from the surface, where the descent is slow.
        const ROUNDS: usize = 24;
        const HALVINGS: i32 = 6;
        /// Keeps the step finite at a pole, and says when a gain is too small to go on for.
        const TINY: f64 = 1e-12;
        let (mut here, mut slopes) = self.evaluate(at);
        'rounds: for _ in 0..ROUNDS {
            let ([du, dv], gap) = (slopes, point - here);
            let metric = Matrix2::new(du.dot(&du), du.dot(&dv), du.dot(&dv), dv.dot(&dv));
            let Some(inverse) = (metric + Matrix2::identity() * (TINY * metric.trace())).try_inverse() else { break };
            let pull = Vector::new(du.dot(&gap), dv.dot(&gap));
            let mut step = inverse * pull;
            if (du * step.x + dv * step.y).norm() <= TINY * point.coords.amax().max(1.0) {
                break;
            }
            // A step that a side of the patch stops slides along that side.
            let stopped =
                (0..2).find(|&axis| !self.closed[axis] && self.confined(axis, at[axis] + step[axis]) == at[axis]);
            if let Some(axis) = stopped {
                let free = 1 - axis;
                step[free] = pull[free] / (metric[(free, free)] + TINY * metric.trace());
            }
            for halvings in 0..HALVINGS {
                let next = at + step * 0.5f64.powi(halvings);
                let next = Point::new(self.confined(0, next.x), self.confined(1, next.y));
                let (there, slopes_there) = self.evaluate(next);
                if (point - there).norm() < gap.norm() {
                    (at, here, slopes) = (next, there, slopes_there);
                    continue 'rounds;
                }
            }
            break;
        }
        Foot { at, miss: (point - here).norm() }
    }

    /// Whether two patches have one definition, with control points `within` some distance of each other.
    pub fn is(&self, other: &Self, within: f64) -> bool {
        let mut pairs = self.points.iter().zip(&other.points);
        self.degrees == other.degrees
            && self.knots == other.knots
            && pairs.all(|(a, b)| a.w == b.w && (a - b).norm() <= within * a.w)
    }

    pub fn placed(&self, frame: &Frame) -> Self {
        let matrix = frame.to_homogeneous();
        Self { points: self.points.iter().map(|point| matrix * point).collect(), net: OnceLock::new(), ..self.clone() }
    }
}
