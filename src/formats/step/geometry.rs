//! STEP's units, points, curves and surfaces, in millimetres and radians.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::sync::Arc;

use itertools::Itertools;

use super::part21::Entity;
use crate::Result;
use crate::geom::spline::{MAX_DEGREE, Spline};
use crate::geom::{Point, Vector};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::plain::{line_or_circle, plain_surface};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, direction, frame, range};
use crate::solid::geometry::surface::{Meridian, Surface};

/// How many entities may each stand for the next, as a trimmed curve does for its basis.
const LONGEST_CHAIN: usize = 16;
/// A file's own uncertainty counts between these, in millimetres. Some claim far more or less than they keep to.
const PRECISIONS: (f64, f64) = (1e-4, 1e-3);

/// What the numbers of a representation mean.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// One of its lengths, in millimetres. `None` if it does not say.
    pub length: Option<f64>,
    angle: f64,
    pub precision: f64,
}

/// The size of a unit, in metres or radians.
fn size_of(mut unit: Entity) -> Result<f64> {
    const PREFIXES: [(&[u8], f64); 7] = [
        (b"", 1.0),
        (b"KILO", 1e3),
        (b"DECI", 0.1),
        (b"CENTI", 0.01),
        (b"MILLI", 1e-3),
        (b"MICRO", 1e-6),
        (b"NANO", 1e-9),
    ];
    let mut factor = 1.0;
    for _ in 0..LONGEST_CHAIN {
        if let Some(si) = unit.part("SI_UNIT") {
            let prefix = PREFIXES.iter().find(|(name, _)| *name == si.word(0)).filter(|_| factor > 0.0);
            return prefix.map(|(_, scale)| factor * scale).ok_or_else(|| unit.fault("is no unit that is known"));
        }
        let measure = unit.part("CONVERSION_BASED_UNIT").unwrap_or(unit).get(1)?;
        let measure = measure.part("MEASURE_WITH_UNIT").unwrap_or(measure);
        (factor, unit) = (factor * measure.number(0)?, measure.get(1)?);
    }
    Err(unit.fault("is defined by itself"))
}

/// Follows an entity that only trims or wraps another.
fn basis(mut entity: Entity) -> Result<Entity> {
    const WRAPPERS: [&str; 6] = [
        "SURFACE_CURVE",
        "SEAM_CURVE",
        "INTERSECTION_CURVE",
        "TRIMMED_CURVE",
        "RECTANGULAR_TRIMMED_SURFACE",
        "CURVE_BOUNDED_SURFACE",
    ];
    for _ in 0..LONGEST_CHAIN {
        let Some(wrapper) = WRAPPERS.iter().find_map(|name| entity.part(name)) else { return Ok(entity) };
        entity = wrapper.get(usize::from(!entity.kind().is_empty()))?;
    }
    Err(entity.fault("is defined by itself"))
}

/// Whether a curve runs the way of its basis.
fn keeps_sense(curve: Entity) -> Result<bool> {
    let inner = if matches!(curve.kind(), "SURFACE_CURVE" | "SEAM_CURVE") { curve.get(1)? } else { curve };
    Ok(inner.kind() != "TRIMMED_CURVE" || inner.flag(4))
}

/// The knots for `count` control points: those listed, or those that the entity's name implies.
fn knots(entity: Entity, listed: Option<(Entity, Entity)>, degree: usize, count: usize) -> Result<Vec<f64>> {
    let named = |name: &str| ["CURVE", "SURFACE"].iter().any(|kind| entity.part(&format!("{name}_{kind}")).is_some());
    let implied = |i: usize| match () {
        () if named("UNIFORM") => i,
        () if named("BEZIER") => i.saturating_sub(1).min(count) / degree.max(1),
        () => i.clamp(degree, count.max(degree)),
    };
    let Some((repeats, values)) = listed else { return Ok((0..=count + degree).map(|i| implied(i) as f64).collect()) };
    let pairs = repeats.each(Entity::number)?.into_iter().zip(values.each(Entity::number)?);
    Ok(pairs.flat_map(|(repeat, value)| std::iter::repeat_n(value, (repeat as usize).min(MAX_DEGREE + 2))).collect())
}

/// A whole circle or ellipse, as control points with their weights.
fn ring(centre: Point3, x: Vector3, y: Vector3) -> Vec<(Point3, f64)> {
    let corners = [x, x + y, y, y - x, -x, -x - y, -y, x - y, x];
    corners
        .iter()
        .zip([1.0, FRAC_1_SQRT_2].into_iter().cycle())
        .map(|(corner, weight)| (centre + corner, weight))
        .collect()
}

const RING_KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];

impl Context {
    pub fn of(context: Entity) -> Result<Self> {
        let mut own = Self { length: None, angle: 1.0, precision: PRECISIONS.0 };
        let listed = |name| context.part(name).map_or(Ok(Vec::new()), |part| part.all(part.len().saturating_sub(1)));
        for unit in listed("GLOBAL_UNIT_ASSIGNED_CONTEXT")? {
            if unit.part("LENGTH_UNIT").is_some() {
                own.length = Some(crate::sheet::Number::rounded(1e3 * size_of(unit)?, 12).0);
            } else if unit.part("PLANE_ANGLE_UNIT").is_some() {
                // A degree is often written to only a few digits.
                let (size, degree) = (size_of(unit)?, 1f64.to_radians());
                own.angle = if (size / degree - 1.0).abs() < 1e-3 { degree } else { size };
            }
        }
        if let Some(stated) =
            listed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?.first().and_then(|first| own.length(first, 0).ok())
        {
            own.precision = stated.clamp(PRECISIONS.0, PRECISIONS.1);
        }
        Ok(own)
    }

    fn length(&self, entity: &Entity, index: usize) -> Result<f64> {
        Ok(entity.number(index)? * self.length.unwrap_or(1.0))
    }

    fn radius(&self, entity: &Entity, index: usize) -> Result<f64> {
        Some(self.length(entity, index)?)
            .filter(|radius| radius.is_normal() && *radius > 0.0)
            .ok_or_else(|| entity.fault("has no size"))
    }

    pub fn point(&self, entity: Entity) -> Result<Point3> {
        let numbers = entity.list(1)?;
        Ok(Point3::new(self.length(&numbers, 0)?, self.length(&numbers, 1)?, self.length(&numbers, 2)?))
    }

    /// The direction at `index`, or zero if it is left out.
    fn direction(entity: Entity, index: usize) -> Result<Vector3> {
        if !entity.is_set(index) {
            return Ok(Vector3::zeros());
        }
        let numbers = entity.get(index)?.list(1)?;
        Ok(direction(Vector3::new(numbers.number(0)?, numbers.number(1)?, numbers.number(2)?)))
    }

    pub fn frame(&self, entity: Entity) -> Result<Frame> {
        Ok(frame(self.point(entity.get(1)?)?, Self::direction(entity, 2)?, Self::direction(entity, 3)?))
    }

    /// The centre and the two half axes of a circle or an ellipse.
    fn conic(&self, entity: Entity) -> Result<(Point3, Vector3, Vector3)> {
        let (frame, second) = (self.frame(entity.get(1)?)?, if entity.kind() == "CIRCLE" { 2 } else { 3 });
        Ok((frame.origin(), frame.axis(0) * self.radius(&entity, 2)?, frame.axis(1) * self.radius(&entity, second)?))
    }

    /// Any curve as a spline that reaches at least as far as the points `near` it.
    fn spline(&self, entity: Entity, near: &[Point3]) -> Result<Spline> {
        let points = |list: Entity| list.each(|list, index| self.point(list.get(index)?));
        let spline = match entity.kind() {
            "LINE" => {
                let (origin, along) = (self.point(entity.get(1)?)?, Self::direction(entity.get(2)?, 1)?);
                let reach = near.iter().map(|point| (point - origin).norm()).fold(1.0, f64::max);
                Spline::chain(1, &[origin - along * reach, origin + along * reach], &[])
            }
            "CIRCLE" | "ELLIPSE" => {
                let (points, weights): (Vec<_>, Vec<_>) =
                    self.conic(entity).map(|(centre, x, y)| ring(centre, x, y))?.into_iter().unzip();
                Spline::chain(2, &points, &weights)
            }
            kind @ ("PARABOLA" | "HYPERBOLA") => {
                let (frame, a) = (self.frame(entity.get(1)?)?, self.radius(&entity, 2)?);
                let y = near.iter().map(|&point| frame.local(point).y.abs()).fold(a, f64::max);
                let cosh = if kind == "PARABOLA" { 1.0 } else { (y / self.radius(&entity, 3)?).hypot(1.0) };
                let [x, middle] =
                    if kind == "PARABOLA" { [y * y / (4.0 * a), -y * y / (4.0 * a)] } else { [a * cosh, a / cosh] };
                Spline::chain(
                    2,
                    &[(x, -y), (middle, 0.0), (x, y)].map(|(x, y)| frame * Point3::new(x, y, 0.0)),
                    &[1.0, cosh, 1.0],
                )
            }
            "POLYLINE" => Spline::chain(1, &points(entity.list(1)?)?, &[]),
            kind => {
                let is_simple = matches!(
                    kind,
                    "B_SPLINE_CURVE_WITH_KNOTS" | "BEZIER_CURVE" | "UNIFORM_CURVE" | "QUASI_UNIFORM_CURVE"
                );
                let own = if is_simple { Some(entity.after(1)) } else { entity.part("B_SPLINE_CURVE") };
                let own = own.ok_or_else(|| entity.fault("is a kind of curve that is not read"))?;
                let (degree, points) = ((own.number(0)? as usize).min(MAX_DEGREE + 1), points(own.list(1)?)?);
                let listed =
                    entity.part("B_SPLINE_CURVE_WITH_KNOTS").map(|part| part.after(if is_simple { 6 } else { 0 }));
                let listed = listed.map(|part| Ok::<_, crate::Error>((part.list(0)?, part.list(1)?))).transpose()?;
                let weights = entity
                    .part("RATIONAL_B_SPLINE_CURVE")
                    .map_or(Ok(Vec::new()), |part| part.list(0)?.each(Entity::number))?;
                Spline::new(degree, knots(entity, listed, degree, points.len())?, &points, &weights)
            }
        };
        spline.map_err(|what| entity.fault(&what))
    }

    /// The part of a curve between two `ends`, which runs `forwards` along it or not.
    pub fn curve(&self, entity: Entity, ends: [Point3; 2], forwards: bool) -> Result<Curve> {
        let (forwards, entity) = (forwards == keeps_sense(entity)?, basis(entity)?);
        Ok(match entity.kind() {
            "LINE" => Curve::Line(ends[0], ends[1]),
            "CIRCLE" | "ELLIPSE" => {
                let (centre, x, y) = self.conic(entity)?;
                Curve::conic(
                    centre,
                    x,
                    if forwards { y } else { -y },
                    ends,
                    (ends[0] - ends[1]).norm() <= self.precision / 100.0,
                )
            }
            _ => {
                let curve = Curve::spline(Arc::new(self.spline(entity, &ends)?), ends, forwards, self.precision);
                line_or_circle(&curve.points(30).collect_vec(), self.precision).unwrap_or(curve)
            }
        })
    }

    fn patch(&self, entity: Entity, near: &[Point3]) -> Result<Patch> {
        let swept = || {
            let spline = self.spline(basis(entity.get(1)?)?, near)?;
            let (degree, knots, mut weights) = spline.definition();
            let (mut knots, mut points) = (knots.to_vec(), spline.control_points().collect_vec());
            if !keeps_sense(entity.get(1)?)? {
                knots = knots.iter().rev().map(|knot| -knot).collect();
                points.reverse();
                weights.reverse();
            }
            Ok::<_, crate::Error>((degree, knots, points.into_iter().zip(weights).collect_vec()))
        };
        let (degrees, knots, rows): (_, _, Vec<Vec<_>>) = match entity.kind() {
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let ((degree, knots, points), along) = (swept()?, Self::direction(entity.get(2)?, 1)?);
                let height = |point: &Point3| point.coords.dot(&along);
                let [low, high] = range(near.iter().map(height));
                let levels = [low - (high - low) / 8.0, high + (high - low) / 8.0];
                let row = |(point, weight): &(Point3, f64)| {
                    levels.map(|level| (point + along * (level - height(point)), *weight)).into()
                };
                ([degree, 1], [knots, vec![0.0, 0.0, 1.0, 1.0]], points.iter().map(row).collect())
            }
            "SURFACE_OF_REVOLUTION" => {
                let ((degree, knots, points), axis) = (swept()?, self.frame(entity.get(2)?)?);
                let ring_of = |&(point, weight): &(Point3, f64)| {
                    let centre = axis * Point3::new(0.0, 0.0, axis.local(point).z);
                    ring(centre, point - centre, axis.normal().cross(&(point - centre)))
                        .into_iter()
                        .map(move |own| (own.0, own.1 * weight))
                };
                let rings = points.iter().map(|point| ring_of(point).collect_vec()).collect_vec();
                (
                    [2, degree],
                    [RING_KNOTS.to_vec(), knots],
                    (0..9).map(|i| rings.iter().map(|ring| ring[i]).collect()).collect(),
                )
            }
            kind => {
                let is_simple = matches!(
                    kind,
                    "B_SPLINE_SURFACE_WITH_KNOTS" | "BEZIER_SURFACE" | "UNIFORM_SURFACE" | "QUASI_UNIFORM_SURFACE"
                );
                let own = if is_simple { Some(entity.after(1)) } else { entity.part("B_SPLINE_SURFACE") };
                let own = own.ok_or_else(|| entity.fault("is a kind of surface that is not read"))?;
                let weights = entity.part("RATIONAL_B_SPLINE_SURFACE").map(|part| part.list(0)).transpose()?;
                let weight = |i: usize, j: usize| weights.map_or(Ok(1.0), |weights| weights.list(i)?.number(j));
                let rows = own
                    .list(2)?
                    .each(|rows, i| rows.list(i)?.each(|row, j| Ok((self.point(row.get(j)?)?, weight(i, j)?))))?;
                let degrees = [own.number(0)?, own.number(1)?].map(|degree| (degree as usize).min(MAX_DEGREE + 1));
                let listed =
                    entity.part("B_SPLINE_SURFACE_WITH_KNOTS").map(|part| part.after(if is_simple { 8 } else { 0 }));
                let knots = |axis: usize, count: usize| {
                    let listed = listed
                        .map(|part| Ok::<_, crate::Error>((part.list(axis)?, part.list(axis + 2)?)))
                        .transpose()?;
                    knots(entity, listed, degrees[axis], count)
                };
                (degrees, [knots(0, rows.len())?, knots(1, rows.first().map_or(0, Vec::len))?], rows)
            }
        };
        Patch::new(degrees, knots, &rows, self.precision).map_err(|what| entity.fault(&what))
    }

    /// The surface of a face whose rims pass the points `near`, and whether its normal is the entity's.
    pub fn surface(&self, entity: Entity, near: &[Point3]) -> Result<(Surface, bool)> {
        let entity = basis(entity)?;
        let own_frame = || self.frame(entity.get(1)?);
        // A cone or a fat torus has a second sheet, beyond its axis.
        let nearer = |own: Meridian, (mirrored, agrees): (Meridian, bool)| {
            let frame = own_frame()?;
            let [first, second] = [own, mirrored].map(|meridian| Surface::Turned(frame, meridian));
            let miss = |surface: &Surface| near.iter().map(|&point| surface.height(point).0.abs()).sum::<f64>();
            Ok(if miss(&second) + self.precision < miss(&first) { (second, agrees) } else { (first, true) })
        };
        match entity.kind() {
            "PLANE" => Ok((Surface::Plane(own_frame()?), true)),
            "CYLINDRICAL_SURFACE" => Ok((Surface::cylinder(own_frame()?, self.radius(&entity, 2)?), true)),
            "SPHERICAL_SURFACE" => Ok((
                Surface::Turned(
                    own_frame()?,
                    Meridian::Circle { centre: Point::origin(), radius: self.radius(&entity, 2)? },
                ),
                true,
            )),
            "CONICAL_SURFACE" => {
                let (radius, angle) = (self.length(&entity, 2)?, entity.number(3)? * self.angle);
                if angle.abs() >= FRAC_PI_2 {
                    return Err(entity.fault("has a half angle of 90° or more; the file's unit of angle may be wrong"));
                }
                let side = |sign: f64| Meridian::Line {
                    through: Point::new(0.0, sign * radius),
                    along: Vector::new(angle.cos(), sign * angle.sin()),
                };
                nearer(side(1.0), (side(-1.0), true))
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let (major, radius) = (self.length(&entity, 2)?, self.radius(&entity, 3)?);
                let side = |sign: f64| Meridian::Circle { centre: Point::new(0.0, sign * major), radius };
                nearer(side(1.0), (side(-1.0), false))
            }
            _ => {
                let patch = self.patch(entity, near)?;
                Ok(plain_surface(&patch, self.precision).unwrap_or_else(|| (Surface::Free(Arc::new(patch)), true)))
            }
        }
    }
}
