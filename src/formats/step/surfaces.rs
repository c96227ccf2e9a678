//! STEP's surfaces. Analytic ones stay as they are, and all others become patches, unless they prove to be analytic.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use itertools::Itertools;

use super::context::{Context, basis, direction_at};
use super::curves::{Ellipse, degree_at, implied_knots, keeps_sense, listed_knots};
use super::part21::Entity;
use crate::Result;
use crate::geom::{Point, Vector};
use crate::solid::geometry::analytic::analytic_surface;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Axes, Point3, range};
use crate::solid::geometry::surface::{Meridian, Surface};

/// The curve that a surface is swept from.
struct Generator {
    degree: usize,
    knots: Vec<f64>,
    /// With their weights.
    points: Vec<(Point3, f64)>,
}

/// The definition of a patch, which has not been checked yet.
struct ControlNet {
    degrees: [usize; 2],
    knots: [Vec<f64>; 2],
    rows: Vec<Vec<(Point3, f64)>>,
}

impl Context {
    /// The surface of a face whose rims pass the points `near`, and whether its normal is the entity's.
    pub fn surface(&self, entity: Entity, near: &[Point3]) -> Result<(Surface, bool)> {
        /// Offsets of offsets are followed this far.
        const DEEPEST: usize = 8;
        let (mut base, mut distance) = (basis(entity)?, 0.0);
        // Each is `OFFSET_SURFACE(name, surface, distance, …)`.
        for _ in 0..DEEPEST {
            if base.kind() == "OFFSET_SURFACE" {
                (base, distance) = (basis(base.get(1)?)?, distance + self.length(&base, 2)?);
            }
        }
        let (surface, agrees) = self.plain_surface(base, near)?;
        let offset = surface.offset(if agrees { distance } else { -distance });
        let unread = "is the offset of a free-form surface, which is not read; export it as a B-spline";
        Ok((offset.ok_or_else(|| entity.fault(unread))?, agrees))
    }

    fn plain_surface(&self, entity: Entity, near: &[Point3]) -> Result<(Surface, bool)> {
        // An analytic surface has its name, its position, and then its sizes.
        let position = || self.frame(entity.get(1)?);
        match entity.kind() {
            "PLANE" => Ok((Surface::Plane(position()?), true)),
            "CYLINDRICAL_SURFACE" => Ok((Surface::cylinder(position()?, self.radius(&entity, 2)?), true)),
            "SPHERICAL_SURFACE" => {
                let (frame, radius) = (position()?, self.radius(&entity, 2)?);
                Ok((Surface::Turned(frame, Meridian::Circle { centre: Point::origin(), radius }), true))
            }
            "CONICAL_SURFACE" => {
                let (radius, angle) = (self.length(&entity, 2)?, entity.number(3)? * self.angle);
                if angle.abs() >= FRAC_PI_2 {
                    return Err(entity.fault("has a half angle of 90° or more; the file's unit of angle may be wrong"));
                }
                let frame = position()?;
                let [first, second] = [1.0, -1.0].map(|sign| {
                    let along = Vector::new(angle.cos(), sign * angle.sin());
                    Surface::Turned(frame, Meridian::Line { through: Point::new(0.0, sign * radius), along })
                });
                Ok((if self.lie_on_second(near, &first, &second) { second } else { first }, true))
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let (major, radius, frame) = (self.length(&entity, 2)?, self.radius(&entity, 3)?, position()?);
                let [first, second] = [1.0, -1.0].map(|sign| {
                    Surface::Turned(frame, Meridian::Circle { centre: Point::new(0.0, sign * major), radius })
                });
                Ok(if self.lie_on_second(near, &first, &second) { (second, false) } else { (first, true) })
            }
            _ => {
                let patch = self.patch(entity, near)?;
                Ok(analytic_surface(&patch, self.precision).unwrap_or_else(|| (Surface::Free(Arc::new(patch)), true)))
            }
        }
    }

    /// A cone or a fat torus has a second sheet, beyond its axis. This tells whether some points are nearer to that.
    fn lie_on_second(&self, points: &[Point3], first: &Surface, second: &Surface) -> bool {
        let miss = |sheet: &Surface| points.iter().map(|&point| sheet.distance(point)).sum::<f64>();
        miss(second) + self.precision < miss(first)
    }

    fn patch(&self, entity: Entity, near: &[Point3]) -> Result<Patch> {
        let ControlNet { degrees, knots, rows } = match entity.kind() {
            "SURFACE_OF_LINEAR_EXTRUSION" => self.extrusion(entity, near)?,
            "SURFACE_OF_REVOLUTION" => self.revolution(entity, near)?,
            _ => self.b_spline_net(entity)?,
        };
        Patch::new(degrees, knots, &rows, self.precision).map_err(|what| entity.fault(&what))
    }

    /// The curve of a swept surface, in the direction that fixes the surface's normal.
    fn generator(&self, surface: Entity, near: &[Point3]) -> Result<Generator> {
        let curve = surface.get(1)?;
        let spline = self.spline(basis(curve)?, near)?;
        let (degree, knots, weights) = spline.definition();
        let (mut knots, mut points) = (knots.to_vec(), spline.control_points().zip(weights).collect_vec());
        if !keeps_sense(curve)? {
            knots = knots.iter().rev().map(|knot| -knot).collect();
            points.reverse();
        }
        Ok(Generator { degree, knots, points })
    }

    /// Reads `SURFACE_OF_LINEAR_EXTRUSION(name, curve, vector)`. It has no ends, so it is cut off a little beyond the
    /// points `near`.
    fn extrusion(&self, entity: Entity, near: &[Point3]) -> Result<ControlNet> {
        let Generator { degree, knots, points } = self.generator(entity, near)?;
        let along = direction_at(entity.get(2)?, 1)?;
        let height = |point: &Point3| point.coords.dot(&along);
        let [low, high] = range(near.iter().map(height));
        let levels = [low - (high - low) / 8.0, high + (high - low) / 8.0];
        let rows = points
            .iter()
            .map(|(point, weight)| levels.map(|level| (point + along * (level - height(point)), *weight)).to_vec());
        Ok(ControlNet { degrees: [degree, 1], knots: [knots, vec![0.0, 0.0, 1.0, 1.0]], rows: rows.collect() })
    }

    /// Reads `SURFACE_OF_REVOLUTION(name, curve, axis)`. Each control point of the curve goes round in a circle.
    fn revolution(&self, entity: Entity, near: &[Point3]) -> Result<ControlNet> {
        let Generator { degree, knots, points } = self.generator(entity, near)?;
        let axis = self.frame(entity.get(2)?)?;
        let mut rows = vec![Vec::new(); Ellipse::WEIGHTS.len()];
        for (point, weight) in points {
            let centre = axis * Point3::new(0.0, 0.0, axis.local(point).z);
            let circle = Ellipse { centre, x: point - centre, y: axis.normal().cross(&(point - centre)) };
            for (i, control_point) in circle.control_points().into_iter().enumerate() {
                rows[i].push((control_point, Ellipse::WEIGHTS[i] * weight));
            }
        }
        Ok(ControlNet { degrees: [2, degree], knots: [Ellipse::KNOTS.to_vec(), knots], rows })
    }

    /// Reads `B_SPLINE_SURFACE(degree, degree, rows, …)` and its subtypes. A simple instance has a name before those
    /// values, and its knots after its first eight.
    fn b_spline_net(&self, entity: Entity) -> Result<ControlNet> {
        let is_simple = matches!(
            entity.kind(),
            "B_SPLINE_SURFACE_WITH_KNOTS" | "BEZIER_SURFACE" | "UNIFORM_SURFACE" | "QUASI_UNIFORM_SURFACE"
        );
        let values = if is_simple { Some(entity.after(1)) } else { entity.part("B_SPLINE_SURFACE") };
        let values = values.ok_or_else(|| entity.fault("is a kind of surface that is not read"))?;
        let weights = entity.part("RATIONAL_B_SPLINE_SURFACE").map(|part| part.list(0)).transpose()?;
        let weight = |i: usize, j: usize| weights.map_or(Ok(1.0), |weights| weights.list(i)?.number(j));
        let rows = values
            .list(2)?
            .each(|rows, i| rows.list(i)?.each(|row, j| Ok((self.point(row.get(j)?)?, weight(i, j)?))))?;
        let degrees = [degree_at(values, 0)?, degree_at(values, 1)?];

        // The repeats for both parameters come first, and then the values for both.
        let listed = entity.part("B_SPLINE_SURFACE_WITH_KNOTS").map(|part| part.after(if is_simple { 8 } else { 0 }));
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        let [along_u, along_v] = [0, 1].map(|axis| match listed {
            Some(part) => listed_knots(part.list(axis)?, part.list(axis + 2)?),
            None => Ok(implied_knots(entity, degrees[axis], counts[axis])),
        });
        Ok(ControlNet { degrees, knots: [along_u?, along_v?], rows })
    }
}
