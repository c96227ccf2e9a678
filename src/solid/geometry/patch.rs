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
    /// The sides that are a single point: the parameter that is fixed there, and its value.
    pub poles: Vec<(usize, f64)>,
    /// A coarse net, from which searches start.
    net: OnceLock<Vec<(Point, Point3)>>,
}

type Row = SmallVec<[f64; 8]>;

impl Patch {
    /// Checks a surface's definition. Sides that are `within` some distance of each other are one.
    pub fn new(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        rows: &[Vec<(Point3, f64)>],
        within: f64,
    ) -> Result<Self, String> {
        let first = rows.first().filter(|first| rows.iter().all(|row| row.len() == first.len()));
        let first = first.ok_or("has rows of control points that differ in length")?;
        // A curve in each direction checks the degrees and knots.
        for (axis, count) in [rows.len(), first.len()].into_iter().enumerate() {
            Spline::new(degrees[axis], knots[axis].clone(), &vec![Point3::origin(); count], &[])?;
        }
        if !rows.iter().flatten().all(|(_, weight)| Spline::WEIGHTS.contains(weight)) {
            return Err("has a weight that is not positive".into());
        }
        let points = rows.iter().flatten().map(|(point, weight)| point.to_homogeneous() * *weight).collect();
        let mut patch = Self { degrees, knots, points, closed: [false; 2], poles: Vec::new(), net: OnceLock::new() };
        for axis in 0..2 {
            let side = |value: f64| {
                let at = |other| if axis == 0 { Point::new(value, other) } else { Point::new(other, value) };
                patch.spread(1 - axis, 7).map(|other| patch.evaluate(at(other)).0).collect_vec()
            };
            let sides = patch.range(axis).map(|value| (value, side(value)));
            let is_point = |side: &[Point3]| side.iter().all(|point| (point - side[0]).norm() <= within);
            patch.poles.extend(sides.iter().filter(|(_, side)| is_point(side)).map(|(value, _)| (axis, *value)));
            let meet = sides[0].1.iter().zip(&sides[1].1).all(|(a, b)| (a - b).norm() <= within);
            patch.closed[axis] = meet && !is_point(&sides[0].1);
        }
        Ok(patch)
    }

    /// The number of control points in one direction.
    pub fn count(&self, axis: usize) -> usize {
        self.knots[axis].len() - self.degrees[axis] - 1
    }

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

    /// The first control point that counts at `t`, and the weights of those that do, with their derivatives.
    fn basis(&self, axis: usize, t: f64) -> (usize, Row, Row) {
        let (degree, knots, t) = (self.degrees[axis], &self.knots[axis], self.confined(axis, t));
        let end = self.range(axis)[1];
        let span = knots.partition_point(|&knot| knot <= t && knot < end).clamp(degree + 1, self.count(axis)) - 1;
        let (mut values, mut slopes): (Row, Row) = (smallvec![0.0; degree + 1], smallvec![0.0; degree + 1]);
        values[0] = 1.0;
        for level in 1..=degree {
            let (mut carried, mut before) = (0.0, 0.0);
            for i in 0..level {
                let (low, high) = (knots[span + i + 1 - level], knots[span + i + 1]);
                let share = values[i] / (high - low);
                (values[i], slopes[i]) = (carried + (high - t) * share, level as f64 * (before - share));
                (carried, before) = ((t - low) * share, share);
            }
            (values[level], slopes[level]) = (carried, level as f64 * before);
        }
        (span - degree, values, slopes)
    }

    /// The point at some parameters, and the derivative by each.
    pub fn evaluate(&self, at: Point) -> (Point3, [Vector3; 2]) {
        let ((first_row, us, u_slopes), (first_column, vs, v_slopes)) = (self.basis(0, at.x), self.basis(1, at.y));
        let mut sums = [Vector4::zeros(); 3];
        for (i, (u, u_slope)) in us.iter().zip(u_slopes).enumerate() {
            let row = &self.points[(first_row + i) * self.count(1) + first_column..];
            let [along, slope] =
                [&vs, &v_slopes].map(|weights| row.iter().zip(weights).map(|(p, w)| p * *w).sum::<Vector4<f64>>());
            sums = [sums[0] + along * *u, sums[1] + along * u_slope, sums[2] + slope * *u];
        }
        let point = sums[0].xyz() / sums[0].w;
        (point.into(), [sums[1], sums[2]].map(|slope| (slope.xyz() - point * slope.w) / sums[0].w))
    }

    /// The unit normal, which at a pole is that of a point just beside it.
    pub fn normal(&self, at: Point) -> Vector3 {
        const INWARDS: f64 = 1e-7;
        let middle = Point::from([0, 1].map(|axis| self.range(axis).iter().sum::<f64>() / 2.0));
        let [du, dv] = self.evaluate(at.lerp(&middle, INWARDS)).1;
        direction(du.cross(&dv))
    }

    /// The parameters of the point nearest to `point`. A `hint` is tried first, and kept if it comes `within` reach.
    pub fn locate(&self, point: Point3, hint: Option<(Point, f64)>) -> Point {
        /// From so many of the net's nearest points, since the very nearest may be across a fold or at a pole.
        const STARTS: usize = 3;
        let first = hint.map(|(start, within)| (self.descend(point, start), within));
        if let Some(((at, _), _)) = first.filter(|((_, miss), within)| miss <= within) {
            return at;
        }
        let net = self.net.get_or_init(|| {
            let [us, vs] = [0, 1].map(|axis| self.spread(axis, (2 * self.count(axis)).clamp(8, 96)));
            iproduct!(us, vs).map(|(u, v)| (Point::new(u, v), self.evaluate(Point::new(u, v)).0)).collect()
        });
        let starts = net
            .iter()
            .map(|(at, own)| (*at, (own - point).norm_squared()))
            .k_smallest_by(STARTS, |a, b| a.1.total_cmp(&b.1));
        let tries = starts.map(|(start, _)| self.descend(point, start)).chain(first.map(|first| first.0));
        tries.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Point::origin(), |best| best.0)
    }

    /// Gauss and Newton's descent, with steps halved until they gain. Gives the parameters and the distance left.
    fn descend(&self, point: Point3, mut at: Point) -> (Point, f64) {
        const ROUNDS: usize = 24;
        const HALVINGS: i32 = 6;
        /// Keeps the step finite at a pole, and says when a gain is too small to go on for.
        const TINY: f64 = 1e-12;
        let (mut here, mut slopes) = self.evaluate(at);
        for _ in 0..ROUNDS {
            let ([du, dv], gap) = (slopes, point - here);
            let metric = Matrix2::new(du.dot(&du), du.dot(&dv), du.dot(&dv), dv.dot(&dv));
            let Some(inverse) = (metric + Matrix2::identity() * (TINY * metric.trace())).try_inverse() else { break };
            let pull = Vector::new(du.dot(&gap), dv.dot(&gap));
            let mut step = inverse * pull;
            if (du * step.x + dv * step.y).norm() <= TINY * point.coords.amax().max(1.0) {
                break;
            }
            // At a side, the step slides along it.
            if let Some(axis) =
                (0..2).find(|&axis| !self.closed[axis] && self.confined(axis, at[axis] + step[axis]) == at[axis])
            {
                step[1 - axis] = pull[1 - axis] / (metric[(1 - axis, 1 - axis)] + TINY * metric.trace());
            }
            let tried = (0..HALVINGS).map(|i| at + step * 0.5f64.powi(i));
            let tried = tried.map(|next| Point::new(self.confined(0, next.x), self.confined(1, next.y)));
            let Some(better) = tried
                .map(|next| (next, self.evaluate(next)))
                .find(|(_, (there, _))| (point - there).norm() < gap.norm())
            else {
                break;
            };
            (at, (here, slopes)) = better;
        }
        (at, (point - here).norm())
    }

    pub fn placed(&self, frame: &Frame) -> Self {
        let matrix = frame.to_homogeneous();
        Self { points: self.points.iter().map(|point| matrix * point).collect(), net: OnceLock::new(), ..self.clone() }
    }
}
