//! Rational B-spline curves in space.

use nalgebra::{Affine3, Point3, Vector3, Vector4};
use smallvec::SmallVec;

/// The highest degree that is read. CAD programs stop at 25, and evaluation takes its square.
pub(crate) const MAX_DEGREE: usize = 32;

/// A rational B-spline whose knots rise and whose weights are positive.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each control point times its weight, then the weight.
    points: Vec<Vector4<f64>>,
    range: (f64, f64),
}

impl Spline {
    /// The weights that arithmetic can bear.
    pub const WEIGHTS: std::ops::Range<f64> = 1e-12..1e12;

    /// Checks a spline's definition. `weights` may be empty.
    pub fn new(degree: usize, knots: Vec<f64>, points: &[Point3<f64>], weights: &[f64]) -> Result<Self, String> {
        let count = points.len();
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(format!("has degree {degree}, outside the limit of 1 to {MAX_DEGREE}"));
        }
        if count <= degree || knots.len() != count + degree + 1 {
            return Err(format!(
                "has {count} control points and {} knots, which do not fit degree {degree}",
                knots.len()
            ));
        }
        if !knots.is_sorted()
            || !(knots[count] - knots[degree]).is_normal()
            || !(knots[count + degree] - knots[0]).is_finite()
        {
            return Err("has knots that do not rise".into());
        }
        if !(weights.is_empty()
            || weights.len() == count && weights.iter().all(|weight| Self::WEIGHTS.contains(weight)))
        {
            return Err("does not have one positive weight for each control point".into());
        }
        let weighted =
            |(i, point): (usize, &Point3<f64>)| point.to_homogeneous() * weights.get(i).copied().unwrap_or(1.0);
        Ok(Self {
            degree,
            range: (knots[degree], knots[count]),
            knots,
            points: points.iter().enumerate().map(weighted).collect(),
        })
    }

    /// The closed curve whose control points are given once round. `steps` are its knot intervals, or empty if even.
    pub fn periodic(degree: usize, steps: &[f64], points: &[Point3<f64>], weights: &[f64]) -> Result<Self, String> {
        let count = points.len();
        if count < 2 || degree > MAX_DEGREE {
            return Self::new(degree, Vec::new(), points, weights);
        }
        let step = |i: usize| if steps.len() == count { steps[(i + count * degree - degree) % count] } else { 1.0 };
        let knots = (0..=count + 2 * degree).scan(0.0, |knot, i| Some(std::mem::replace(knot, *knot + step(i))));
        let points: Vec<_> = points.iter().cycle().take(count + degree).copied().collect();
        let weights: Vec<_> = weights.iter().cycle().take(weights.len() + degree).copied().collect();
        Self::new(degree, knots.collect(), &points, &weights)
    }

    /// Bézier curves of one degree laid end to end, each sharing its first control point with the one before.
    pub fn chain(degree: usize, points: &[Point3<f64>], weights: &[f64]) -> Result<Self, String> {
        let spans = points.len().saturating_sub(1) / degree.max(1);
        let repeats =
            |joint: usize| std::iter::repeat_n(joint as f64, degree + usize::from(joint == 0 || joint == spans));
        Self::new(degree, (0..=spans).flat_map(repeats).collect(), points, weights)
    }

    /// The cubic with continuous curvature through `points`, as CAD programs draw one from fit points.
    ///
    /// Knots are spaced by each chord's length to the `power`. An end without a tangent is left unbent.
    pub fn through(
        points: &[Point3<f64>],
        tangents: [Option<Vector3<f64>>; 2],
        closed: bool,
        power: f64,
    ) -> Result<Self, String> {
        /// The equations are diagonally dominant, so each sweep at least halves the error.
        const SWEEPS: usize = 56;
        let mut points = points.to_vec();
        points.extend(points.first().copied().filter(|_| closed));
        points.dedup();
        let last =
            points.len().checked_sub(1).filter(|&last| last > 0).ok_or("has fewer than two different fit points")?;
        let steps: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm().powf(power)).collect();
        let secant = |span: usize| (points[span + 1] - points[span]) / steps[span];
        let mut slopes = vec![Vector3::zeros(); last + 1];
        for i in (0..SWEEPS).flat_map(|_| 0..=last) {
            let (given, span, inner) = if i == 0 { (tangents[0], 0, 1) } else { (tangents[1], last - 1, last - 1) };
            slopes[i] = if closed || (0 < i && i < last) {
                let (before, after) = ((i + last - 1) % last, i % last);
                let pull = (3.0 * secant(before) - slopes[before]) * steps[after]
                    + (3.0 * secant(after) - slopes[after + 1]) * steps[before];
                pull / (2.0 * (steps[before] + steps[after]))
            } else {
                let direction = given.and_then(|tangent| tangent.try_normalize(0.0));
                direction.map_or((3.0 * secant(span) - slopes[inner]) / 2.0, |unit| unit * secant(span).norm())
            };
        }
        let mut controls = vec![points[0]];
        for (i, &step) in steps.iter().enumerate() {
            controls.extend([
                points[i] + slopes[i] * step / 3.0,
                points[i + 1] - slopes[i + 1] * step / 3.0,
                points[i + 1],
            ]);
        }
        Self::chain(3, &controls, &[])
    }

    /// The part between two parameters, as far as they lie within the curve.
    pub fn trimmed(self, from: f64, to: f64) -> Self {
        let range = (from.max(self.range.0), to.min(self.range.1));
        if range.0 < range.1 { Self { range, ..self } } else { self }
    }

    /// The same points between two rising parameters, as a spline that has no others. On a closed curve the second
    /// may lie past the end.
    pub fn piece(&self, from: f64, to: f64) -> Self {
        /// A parameter within this share of the range of a knot is that knot.
        const ROUNDING: f64 = 1e-9;
        let (degree, (low, high)) = (self.degree, self.range);
        let within = ROUNDING * (high - low);
        if from >= high - within {
            return self.piece(from - (high - low), to - (high - low));
        }
        if to > high + within {
            return self.piece(from, high).followed_by(&self.piece(low, to - (high - low)));
        }
        let [from, to] =
            [from, to].map(|t| self.knots.iter().copied().find(|knot| (knot - t).abs() <= within).unwrap_or(t));
        let mut cut = self.clone();
        for t in [from, to] {
            while cut.knots.iter().filter(|&&knot| knot == t).count() < degree {
                cut.insert_knot(t);
            }
        }
        // A knot that is repeated as often as the degree puts a control point on the curve.
        let (first, last) =
            (cut.knots.partition_point(|&knot| knot <= from), cut.knots.partition_point(|&knot| knot < to));
        let knots = [&vec![from; degree + 1][..], &cut.knots[first..last], &vec![to; degree + 1]].concat();
        Self { degree, knots, points: cut.points[first - degree - 1..last].to_vec(), range: (from, to) }
    }

    /// Boehm's algorithm, which adds a knot and a control point and leaves the curve as it is.
    fn insert_knot(&mut self, t: f64) {
        let span = self.knots.partition_point(|&knot| knot <= t).clamp(self.degree + 1, self.points.len()) - 1;
        let first = span + 1 - self.degree;
        let blended: Vec<_> = (first..=span)
            .map(|i| {
                let width = self.knots[i + self.degree] - self.knots[i];
                self.points[i - 1].lerp(&self.points[i], if width > 0.0 { (t - self.knots[i]) / width } else { 0.0 })
            })
            .collect();
        self.points.splice(first..span, blended);
        self.knots.insert(span + 1, t);
    }

    /// One spline from this piece and the `next`, which starts where this finishes.
    fn followed_by(mut self, next: &Self) -> Self {
        let (shift, scale) = (self.range.1 - next.range.0, self.points[self.points.len() - 1].w / next.points[0].w);
        self.knots.pop();
        self.knots.extend(next.knots[self.degree + 1..].iter().map(|knot| knot + shift));
        self.points.extend(next.points[1..].iter().map(|point| point * scale));
        self.range.1 = next.range.1 + shift;
        self
    }

    pub fn transformed(&self, frame: &Affine3<f64>) -> Self {
        Self {
            points: self.points.iter().map(|point| frame.matrix() * point).collect(),
            knots: self.knots.clone(),
            ..*self
        }
    }

    pub fn control_points(&self) -> impl ExactSizeIterator<Item = Point3<f64>> + Clone {
        self.points.iter().map(|point| Point3::from(point.xyz() / point.w))
    }

    /// The degree, the knots and the weights.
    pub fn definition(&self) -> (usize, &[f64], Vec<f64>) {
        (self.degree, &self.knots, self.points.iter().map(|point| point.w).collect())
    }

    /// The first and last parameters.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The ends and the distinct knots between them, each with whether it is repeated enough to be a corner.
    pub fn breaks(&self) -> Vec<(f64, bool)> {
        let inner = self.knots.chunk_by(|a, b| a == b).filter(|run| self.range.0 < run[0] && run[0] < self.range.1);
        let inner = inner.map(|run| (run[0], run.len() >= self.degree));
        [(self.range.0, true)].into_iter().chain(inner).chain([(self.range.1, true)]).collect()
    }

    /// The point at parameter `t`, and the derivative there: on the way in if `arriving`, or else on the way out.
    pub fn evaluate(&self, t: f64, arriving: bool) -> (Point3<f64>, Vector3<f64>) {
        let (degree, knots) = (self.degree, &self.knots);
        let arriving = (arriving || t >= knots[self.points.len()]) && t > knots[degree];
        let passed = knots.partition_point(|&knot| if arriving { knot < t } else { knot <= t });
        let span = passed.clamp(degree + 1, self.points.len()) - 1;
        // De Boor's algorithm. The two points of its last step also give the derivative.
        let mut row: SmallVec<[Vector4<f64>; 6]> = SmallVec::from_slice(&self.points[span - degree..=span]);
        let mut slope = Vector4::zeros();
        for level in 1..=degree {
            for j in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + j], knots[span + 1 + j - level]);
                let width = if high > low { high - low } else { 1.0 };
                slope = (row[j] - row[j - 1]) * (degree as f64 / width);
                row[j] = row[j - 1].lerp(&row[j], (t - low) / width);
            }
        }
        let point = row[degree].xyz() / row[degree].w;
        (point.into(), (slope.xyz() - point * slope.w) / row[degree].w)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_of_a_closed_spline_has_its_points_even_past_its_end() {
        let corners =
            [(0.0, 0.0), (4.0, 0.0), (5.0, 3.0), (2.0, 5.0), (-1.0, 2.0)].map(|(x, y)| Point3::new(x, y, x * y));
        let ring = Spline::periodic(3, &[], &corners, &[1.0, 2.0, 1.0, 0.5, 1.0]).unwrap();
        let (low, high) = ring.range();
        for [from, to] in [[0.0, 0.3], [0.2, 0.4], [0.37, 1.0], [0.7, 1.45]] {
            let piece = ring.piece(low + from * (high - low), low + to * (high - low));
            for share in [0.0, 0.31, 0.77, 1.0] {
                let at: f64 = from + (to - from) * share;
                let (expected, _) = ring.evaluate(low + at.fract() * (high - low), false);
                let (found, _) = piece.evaluate(low + at * (high - low), false);
                assert!((found - expected).norm() < 1e-9, "{from} to {to}, at {share}");
            }
        }
    }

    #[test]
    fn a_weighted_parabola_is_a_quarter_circle() {
        let points = [Point3::new(1.0, 0.0, 0.0), Point3::new(1.0, 1.0, 0.0), Point3::new(0.0, 1.0, 0.0)];
        let quarter = Spline::chain(2, &points, &[1.0, 0.5f64.sqrt(), 1.0]).unwrap();
        for t in [0.0, 0.3, 0.5, 1.0] {
            let (point, slope) = quarter.evaluate(t, false);
            assert!((point.coords.norm() - 1.0).abs() < 1e-15 && point.coords.dot(&slope).abs() < 1e-14);
        }
    }

    #[test]
    fn a_natural_spline_through_three_points_has_the_textbook_slope() {
        // With even knots, the slopes of the natural spline through 0, 1, 0 are 1.5, 0, -1.5.
        let points = [Point3::new(0.0, 0.0, 0.0), Point3::new(1.0, 1.0, 0.0), Point3::new(2.0, 0.0, 0.0)];
        let slope = Spline::through(&points, [None, None], false, 1.0).unwrap().evaluate(0.0, false).1;
        assert!((slope.y / slope.x - 1.5).abs() < 1e-12);
    }
}
