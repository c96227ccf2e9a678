//! The course of an edge in space.

use std::f64::consts::TAU;
use std::sync::Arc;

use itertools::Itertools;

use super::fineness::Fineness;
use super::space::{Frame, Point3, Vector3, direction, range};
use crate::geom::ROUNDING;
use crate::geom::spline::Spline;

/// A directed curve with two ends. A position along it runs from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) enum Curve {
    Line(Point3, Point3),
    /// The points `centre + x cos t + y sin t`, where `x` is square to `y`, as `t` rises by `sweep`.
    Conic {
        centre: Point3,
        x: Vector3,
        y: Vector3,
        from: f64,
        sweep: f64,
    },
    /// The parameter may fall, and may pass the end of a closed spline.
    Spline {
        spline: Arc<Spline>,
        from: f64,
        to: f64,
    },
}

/// The circle on which a curve lies, and how far round that it goes.
#[derive(Clone, Copy)]
pub(crate) struct Circle {
    pub centre: Point3,
    /// The unit vector about which the curve runs counter-clockwise.
    pub axis: Vector3,
    pub radius: f64,
    pub sweep: f64,
}

impl Curve {
    /// The conic from `start` to `finish`, or right round if it is `closed`.
    pub fn conic(centre: Point3, x: Vector3, y: Vector3, [start, finish]: [Point3; 2], closed: bool) -> Self {
        let angle =
            |p: Point3| ((p - centre).dot(&y) / y.norm_squared()).atan2((p - centre).dot(&x) / x.norm_squared());
        let sweep = if closed { TAU } else { (angle(finish) - angle(start)).rem_euclid(TAU) };
        Self::Conic { centre, x, y, from: angle(start), sweep }
    }

    /// The part of a spline from `start` to `finish`, along its own direction or against it.
    pub fn spline(spline: Arc<Spline>, [start, finish]: [Point3; 2], forwards: bool, within: f64) -> Self {
        let (low, high) = spline.range();
        let whole = Self::Spline { spline: spline.clone(), from: low, to: high };
        let [first, last] = if forwards { [start, finish] } else { [finish, start] };
        // Most edges use the whole of their spline, so its own ends are tried before any search.
        let from = if (whole.point(0.0) - first).norm() <= within { 0.0 } else { whole.position_of(first) };
        let mut to = if (whole.point(1.0) - last).norm() <= within { 1.0 } else { whole.position_of(last) };
        let is_closed = (whole.point(0.0) - whole.point(1.0)).norm() <= within;
        if to <= from && is_closed {
            to += 1.0;
        }
        let [from, to] = if forwards { [from, to] } else { [to, from] }.map(|at| low + (high - low) * at);
        Self::Spline { spline, from, to }
    }

    /// The point at a position, and the derivative there.
    pub fn evaluate(&self, at: f64) -> (Point3, Vector3) {
        match *self {
            Self::Line(start, finish) => (start.lerp(&finish, at), finish - start),
            Self::Conic { centre, x, y, from, sweep } => {
                let (sin, cos) = (from + sweep * at).sin_cos();
                (centre + x * cos + y * sin, (y * cos - x * sin) * sweep)
            }
            Self::Spline { ref spline, from, to } => {
                let ((low, high), t) = (spline.range(), from + (to - from) * at);
                let has_wrapped = t > high + ROUNDING * (high.abs() + low.abs());
                let (point, slope) = spline.evaluate(if has_wrapped { t - (high - low) } else { t }, false);
                (point, slope * (to - from))
            }
        }
    }

    pub fn point(&self, at: f64) -> Point3 {
        self.evaluate(at).0
    }

    /// The unit direction of travel.
    pub fn tangent(&self, at: f64) -> Vector3 {
        /// Where control points repeat the derivative vanishes, and the direction is taken this much farther in.
        const INWARDS: f64 = 1e-4;
        let (_, slope) = self.evaluate(at);
        slope.try_normalize(ROUNDING).unwrap_or_else(|| {
            let (_, slope) = self.evaluate(at + (0.5 - at) * INWARDS);
            direction(slope)
        })
    }

    /// Points at even steps, both ends among them.
    pub fn points(&self, steps: usize) -> impl Iterator<Item = Point3> + Clone {
        (0..=steps).map(move |i| self.point(i as f64 / steps as f64))
    }

    /// The length, to a part in a thousand.
    pub fn length(&self) -> f64 {
        let steps = if let Self::Line(..) = self { 1 } else { 48 };
        self.points(steps).tuple_windows().map(|(a, b)| (b - a).norm()).sum()
    }

    /// The position of the point that is nearest to `point`.
    pub fn position_of(&self, point: Point3) -> f64 {
        let steps = if let Self::Spline { spline, .. } = self { 4 * spline.control_points().len() + 16 } else { 16 };
        let nearest = self.points(steps).position_min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
        // On a closed curve the nearest sample may be the wrong one of its two ends.
        let starts = [nearest.unwrap_or(0) as f64 / steps as f64, 0.0, 1.0];
        let tries = starts.map(|start| self.slide_towards(point, start, 1.0 / steps as f64));
        tries
            .into_iter()
            .min_by(|&a, &b| (self.point(a) - point).norm().total_cmp(&(self.point(b) - point).norm()))
            .unwrap_or(0.0)
    }

    /// Newton's method for the foot of `point`, from the position `at`, in steps no longer than `longest`.
    fn slide_towards(&self, point: Point3, mut at: f64, longest: f64) -> f64 {
        /// Enough to cross several samples and then converge.
        const ROUNDS: usize = 30;
        for _ in 0..ROUNDS {
            let (here, slope) = self.evaluate(at);
            let step = (point - here).dot(&slope) / slope.norm_squared().max(f64::MIN_POSITIVE);
            at = (at + step.clamp(-longest, longest)).clamp(0.0, 1.0);
        }
        at
    }

    /// The circle, if this is an arc of one.
    pub fn circle(&self) -> Option<Circle> {
        /// Half axes that differ by this share differ by rounding.
        const ROUND: f64 = 1e-9;
        let Self::Conic { centre, x, y, sweep, .. } = *self else { return None };
        let is_round = (x.norm() - y.norm()).abs() <= ROUND * x.norm();
        is_round.then(|| Circle { centre, axis: direction(x.cross(&y)), radius: x.norm(), sweep })
    }

    pub fn is_line(&self) -> bool {
        matches!(self, Self::Line(..))
    }

    /// The unit direction, if this is a line.
    pub fn heading(&self) -> Option<Vector3> {
        if let Self::Line(start, finish) = self { Some(direction(finish - start)) } else { None }
    }

    /// The least and greatest distance along `towards`.
    pub fn reach(&self, towards: Vector3) -> [f64; 2] {
        let height = |point: Point3| point.coords.dot(&towards);
        match *self {
            Self::Line(start, finish) => range([start, finish].map(height)),
            Self::Conic { x, y, from, sweep, .. } => {
                // The whole conic is highest at its crest and lowest opposite. An arc may stop short of either.
                let crest = y.dot(&towards).atan2(x.dot(&towards)) - from;
                let places = [crest, crest + TAU / 2.0].map(|t| (t.rem_euclid(TAU) / sweep).min(1.0));
                range([0.0, 1.0, places[0], places[1]].map(|at| height(self.point(at))))
            }
            Self::Spline { .. } => range(self.points(128).map(height)),
        }
    }

    /// The part between two positions.
    pub fn part(&self, first: f64, last: f64) -> Self {
        match self.clone() {
            Self::Line(..) => Self::Line(self.point(first), self.point(last)),
            Self::Conic { centre, x, y, from, sweep } => {
                Self::Conic { centre, x, y, from: from + sweep * first, sweep: sweep * (last - first) }
            }
            Self::Spline { spline, from, to } => {
                let [from, to] = [first, last].map(|at| from + (to - from) * at);
                Self::Spline { spline, from, to }
            }
        }
    }

    /// The part that runs its own way from one of its points to another, if there is one. A closed curve may be
    /// followed past its end. Points `within` some distance of each other are one.
    pub fn between(&self, ends: [Point3; 2], within: f64) -> Option<Self> {
        let is_closed = (self.point(0.0) - self.point(1.0)).norm() <= within;
        let [first, last] = ends.map(|end| self.position_of(end));
        match *self {
            Self::Conic { centre, x, y, .. } if is_closed => Some(Self::conic(centre, x, y, ends, ends[0] == ends[1])),
            Self::Spline { ref spline, from, to } if is_closed => {
                Some(Self::spline(spline.clone(), ends, from < to, within))
            }
            Self::Line(..) => (first < last).then_some(Self::Line(ends[0], ends[1])),
            _ => (first < last).then(|| self.part(first, last)),
        }
    }

    pub fn reversed(&self) -> Self {
        match self.clone() {
            Self::Line(start, finish) => Self::Line(finish, start),
            Self::Conic { centre, x, y, from, sweep } => Self::Conic { centre, x, y: -y, from: -from - sweep, sweep },
            Self::Spline { spline, from, to } => Self::Spline { spline, from: to, to: from },
        }
    }

    pub fn placed(&self, frame: &Frame) -> Self {
        match *self {
            Self::Line(start, finish) => Self::Line(frame * start, frame * finish),
            Self::Conic { centre, x, y, from, sweep } => {
                Self::Conic { centre: frame * centre, x: frame * x, y: frame * y, from, sweep }
            }
            Self::Spline { ref spline, from, to } => {
                let affine = nalgebra::Affine3::from_matrix_unchecked(frame.to_homogeneous());
                Self::Spline { spline: Arc::new(spline.transformed(&affine)), from, to }
            }
        }
    }

    /// Rising positions from 0 to 1, between which chords are fine enough.
    pub fn stations(&self, fineness: Fineness) -> Vec<f64> {
        match *self {
            Self::Line(..) => vec![0.0, 1.0],
            Self::Conic { x, y, sweep, .. } => {
                let count = fineness.steps(x.norm().max(y.norm()), sweep).max(2);
                (0..=count).map(|i| i as f64 / count as f64).collect()
            }
            Self::Spline { .. } => fineness.divide([0.0, 1.0], 3, |at| [self.point(at)]),
        }
    }
}
