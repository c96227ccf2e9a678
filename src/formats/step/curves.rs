//! STEP's curves. Lines and ellipses stay as they are, and all others become splines.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use itertools::Itertools;

use super::context::{Context, basis, direction_at};
use super::part21::Entity;
use crate::Result;
use crate::geom::spline::{MAX_DEGREE, Spline};
use crate::solid::geometry::analytic::line_or_circle;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Point3, Vector3};

/// A spline is looked at in so many steps, to see whether it is really a line or a circle.
const STEPS: usize = 30;

/// A whole ellipse or circle: the points `centre + x cos t + y sin t`.
pub(super) struct Ellipse {
    pub centre: Point3,
    pub x: Vector3,
    pub y: Vector3,
}

impl Ellipse {
    /// The knots that go with its control points: it is four quadratic arcs.
    pub const KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];
    pub const WEIGHTS: [f64; 9] = [1.0, FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 1.0];

    /// The middles and corners of the sides of its box.
    pub fn control_points(&self) -> [Point3; 9] {
        let Self { centre, x, y } = *self;
        [x, x + y, y, y - x, -x, -x - y, -y, x - y, x].map(|offset| centre + offset)
    }
}

impl Context {
    /// The part of a curve between two `ends`, which runs `forwards` along it or not.
    pub fn curve(&self, entity: Entity, ends: [Point3; 2], forwards: bool) -> Result<Curve> {
        let (forwards, entity) = (forwards == keeps_sense(entity)?, basis(entity)?);
        Ok(match entity.kind() {
            "LINE" => Curve::Line(ends[0], ends[1]),
            "CIRCLE" | "ELLIPSE" => {
                let Ellipse { centre, x, y } = self.ellipse(entity)?;
                let is_closed = (ends[0] - ends[1]).norm() <= self.precision / 100.0;
                Curve::conic(centre, x, if forwards { y } else { -y }, ends, is_closed)
            }
            _ => {
                let curve = Curve::spline(Arc::new(self.spline(entity, &ends)?), ends, forwards, self.precision);
                // Even steps along a helix may be whole turns, and so lie on a line. Uneven ones cannot all be.
                let uneven = (0..=STEPS).map(|step| curve.point((step as f64 / STEPS as f64).powf(1.1))).collect_vec();
                let plain = line_or_circle(&curve.points(STEPS).collect_vec(), self.precision);
                plain.filter(|_| line_or_circle(&uneven, 2.0 * self.precision).is_some()).unwrap_or(curve)
            }
        })
    }

    /// Reads `CIRCLE(name, position, radius)` or `ELLIPSE(name, position, half axis, half axis)`.
    fn ellipse(&self, entity: Entity) -> Result<Ellipse> {
        let frame = self.frame(entity.get(1)?)?;
        let x = frame.axis(0) * self.radius(&entity, 2)?;
        let y = frame.axis(1) * self.radius(&entity, if entity.kind() == "CIRCLE" { 2 } else { 3 })?;
        Ok(Ellipse { centre: frame.origin(), x, y })
    }

    /// Any curve as a spline. One that has no ends reaches at least as far as the points `near` it.
    pub fn spline(&self, entity: Entity, near: &[Point3]) -> Result<Spline> {
        let spline = match entity.kind() {
            "LINE" => {
                let (origin, along) = (self.point(entity.get(1)?)?, direction_at(entity.get(2)?, 1)?);
                let reach = near.iter().map(|point| (point - origin).norm()).fold(1.0, f64::max);
                Spline::chain(1, &[origin - along * reach, origin + along * reach], &[])
            }
            "CIRCLE" | "ELLIPSE" => Spline::chain(2, &self.ellipse(entity)?.control_points(), &Ellipse::WEIGHTS),
            "POLYLINE" => Spline::chain(1, &self.points(entity.list(1)?)?, &[]),
            "PARABOLA" | "HYPERBOLA" => return self.open_conic(entity, near),
            _ => return self.b_spline(entity),
        };
        spline.map_err(|what| entity.fault(&what))
    }

    fn points(&self, list: Entity) -> Result<Vec<Point3>> {
        list.each(|list, index| self.point(list.get(index)?))
    }

    /// A parabola or a hyperbola as one quadratic arc, which reaches equally far to both sides of its axis.
    fn open_conic(&self, entity: Entity, near: &[Point3]) -> Result<Spline> {
        // `a` is a parabola's focal length, or a hyperbola's real half axis.
        let (frame, a) = (self.frame(entity.get(1)?)?, self.radius(&entity, 2)?);
        let y = near.iter().map(|&point| frame.local(point).y.abs()).fold(a, f64::max);
        // The middle control point is where the tangents at the two ends meet the axis.
        let (end_x, middle_x, weight) = if entity.kind() == "PARABOLA" {
            (y * y / (4.0 * a), -y * y / (4.0 * a), 1.0)
        } else {
            let cosh = (y / self.radius(&entity, 3)?).hypot(1.0);
            (a * cosh, a / cosh, cosh)
        };
        let points = [(end_x, -y), (middle_x, 0.0), (end_x, y)].map(|(x, y)| frame * Point3::new(x, y, 0.0));
        Spline::chain(2, &points, &[1.0, weight, 1.0]).map_err(|what| entity.fault(&what))
    }

    /// Reads `B_SPLINE_CURVE(degree, points, …)` and its subtypes. A simple instance has a name before those values,
    /// and its knots after its first six.
    fn b_spline(&self, entity: Entity) -> Result<Spline> {
        let is_simple = matches!(
            entity.kind(),
            "B_SPLINE_CURVE_WITH_KNOTS" | "BEZIER_CURVE" | "UNIFORM_CURVE" | "QUASI_UNIFORM_CURVE"
        );
        let values = if is_simple { Some(entity.after(1)) } else { entity.part("B_SPLINE_CURVE") };
        let values = values.ok_or_else(|| entity.fault("is a kind of curve that is not read"))?;
        let (degree, points) = (degree_at(values, 0)?, self.points(values.list(1)?)?);
        let listed =
            match entity.part("B_SPLINE_CURVE_WITH_KNOTS").map(|part| part.after(if is_simple { 6 } else { 0 })) {
                Some(part) => Some([part.list(0)?, part.list(1)?]),
                None => None,
            };
        let weights = match entity.part("RATIONAL_B_SPLINE_CURVE") {
            Some(part) => part.list(0)?.each(Entity::number)?,
            None => Vec::new(),
        };
        let knots = match listed {
            Some([repeats, values]) => listed_knots(repeats, values)?,
            None => implied_knots(entity, degree, points.len()),
        };
        Spline::new(degree, knots, &points, &weights).map_err(|what| entity.fault(&what))
    }
}

/// Whether a curve runs the way of its basis.
pub(super) fn keeps_sense(curve: Entity) -> Result<bool> {
    let inner = if matches!(curve.kind(), "SURFACE_CURVE" | "SEAM_CURVE") { curve.get(1)? } else { curve };
    Ok(inner.kind() != "TRIMMED_CURVE" || inner.flag(4))
}

/// A spline's degree. One that is too high stays too high, for the spline to refuse, but cannot ask for much memory.
pub(super) fn degree_at(values: Entity, index: usize) -> Result<usize> {
    Ok((values.number(index)? as usize).min(MAX_DEGREE + 1))
}

/// The knots that a list of distinct `values` and a list of their `repeats` give. Repeats are bounded as degrees are.
pub(super) fn listed_knots(repeats: Entity, values: Entity) -> Result<Vec<f64>> {
    let pairs = repeats.each(Entity::number)?.into_iter().zip(values.each(Entity::number)?);
    Ok(pairs.flat_map(|(repeat, value)| std::iter::repeat_n(value, (repeat as usize).min(MAX_DEGREE + 2))).collect())
}

/// The knots for `count` control points that the name of a curve or a surface implies.
pub(super) fn implied_knots(entity: Entity, degree: usize, count: usize) -> Vec<f64> {
    let is = |form: &str| ["CURVE", "SURFACE"].iter().any(|kind| entity.part(&format!("{form}_{kind}")).is_some());
    let ranks = 0..=count + degree;
    if is("UNIFORM") {
        ranks.map(|i| i as f64).collect()
    } else if is("BEZIER") {
        // Each knot is repeated as often as the degree.
        ranks.map(|i| (i.saturating_sub(1).min(count) / degree.max(1)) as f64).collect()
    } else {
        // A quasi-uniform spline repeats only its two ends.
        ranks.map(|i| i.clamp(degree, count.max(degree)) as f64).collect()
    }
}
