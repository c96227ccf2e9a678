//! The curve entities of IGES.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix3, Point3, Vector3};

use super::file::{Entry, Parameters};
use crate::Result;
use crate::drawing::autocad::Placed;
use crate::drawing::{Figure, Frame, frame};
use crate::geom::spline::Spline;
use crate::geom::{Arc, Edge, Point, Vector, carrier_crossings, distance, heading, left_of, midway, turn};

/// The figure of an entity that holds no others.
pub(super) fn curve(entry: &Entry, p: &Parameters) -> Result<Placed> {
    let spline = |made: Result<Spline, String>| {
        made.map(|spline| Figure::Spline(Box::new(spline)).into()).map_err(|why| p.fault(&why))
    };
    match (entry.kind, entry.form) {
        (100, _) => Ok(Placed::flat(p.expect(7).and_then(|()| arc(p))?, Vector3::z(), p.number(1)?)),
        (104, _) => p.expect(11).and_then(|()| conic(p)),
        (106, _) => copious(entry.form, p),
        (110, 0) => p.expect(6).and_then(|()| Ok(Figure::Line(p.point(1)?, p.point(4)?).into())),
        (110, _) => Ok(Figure::Skipped("a construction line has no end").into()),
        (112, _) => spline(Spline::chain(3, &polynomial_controls(p)?, &[])),
        _ => {
            let (count, degree) = (p.count(1, 4)? + 1, p.count(2, 1)?);
            let numbers =
                |from: usize, count: usize| (from..from + count).map(|i| p.number(i)).collect::<Result<Vec<_>>>();
            let (weights, points) = (7 + count + degree + 1, 7 + 2 * count + degree + 1);
            if p.len() < points + 3 * count {
                return Err(p.fault("counts more values than it has"));
            }
            let controls: Vec<_> = (0..count).map(|i| p.point(points + 3 * i)).collect::<Result<_>>()?;
            let range = numbers(points + 3 * count, 2)?;
            let whole = Spline::new(degree, numbers(7, count + degree + 1)?, &controls, &numbers(weights, count)?);
            spline(whole.map(|whole| whole.trimmed(range[0], range[1])))
        }
    }
}

/// Whether [`curve`] reads this type.
pub(super) fn is_curve(entry: &Entry) -> bool {
    matches!((entry.kind, entry.form), (100 | 104 | 110 | 112 | 126, _) | (106, 11..=13 | 20 | 21 | 63))
}

fn flat(p: &Parameters, index: usize) -> Result<Point> {
    Ok(Point::new(p.number(index)?, p.number(index + 1)?))
}

/// The ends are kept as they are given, since other entities end at the same numbers.
fn arc(p: &Parameters) -> Result<Figure> {
    /// Ends nearer than this share of the radius are the one end of a circle.
    const CLOSED: f64 = 1e-7;
    /// An end that is off the circle by more than this share of the radius gives only a direction.
    const ON_CIRCLE: f64 = 1e-3;
    let (centre, start, finish) = (flat(p, 2)?, flat(p, 4)?, flat(p, 6)?);
    let radius = distance(centre, start);
    if radius == 0.0 {
        return Ok(Figure::Skipped("its radius is zero"));
    }
    let arc = Arc { centre, radius, sweep: turn(start - centre, finish - centre).rem_euclid(TAU) };
    Ok(Figure::Edge(match finish {
        _ if arc.sweep.min(TAU - arc.sweep) <= CLOSED => {
            Edge { start, finish: start, arc: Some(Arc { sweep: TAU, ..arc }) }
        }
        _ if (distance(centre, finish) - radius).abs() > ON_CIRCLE * radius => {
            Edge { start, finish: arc.project(finish), arc: Some(arc) }
        }
        _ => Edge { start, finish, arc: Some(arc) },
    }))
}

/// `Ax² + Bxy + Cy² + Dx + Ey + F = 0`, from one point to another.
fn conic(p: &Parameters) -> Result<Placed> {
    /// A determinant below this share of the coefficients' size is a parabola's.
    const PARABOLIC: f64 = 1e-12;
    let [a, b, c, d, e, f] = [p.number(1)?, p.number(2)?, p.number(3)?, p.number(4)?, p.number(5)?, p.number(6)?];
    let (square, linear) = (Matrix2::new(a, b / 2.0, b / 2.0, c), Vector::new(d, e));
    let value = |point: Point| point.coords.dot(&(square * point.coords + linear)) + f;
    let (z, start, finish) = (p.number(7)?, flat(p, 8)?, flat(p, 10)?);
    let lifted = |point: Point| Point3::new(point.x, point.y, z);
    let no_curve = || p.fault("has coefficients that give no curve between its ends");

    if square.determinant() > PARABOLIC * square.norm_squared() {
        let centre = Point::from(square.try_inverse().ok_or_else(no_curve)? * linear / -2.0);
        let along = heading(b.atan2(a - c).to_degrees() / 2.0);
        let axes = [along, left_of(along)].map(|axis| axis * (-value(centre) / axis.dot(&(square * axis))).sqrt());
        if !axes.iter().all(|axis| axis.norm().is_normal()) {
            return Err(no_curve());
        }
        let parameter = |point: Point| {
            let [x, y] = axes.map(|axis| (point - centre).dot(&axis) / axis.norm_squared());
            y.atan2(x)
        };
        let (frame, figure) =
            Figure::ellipse(lifted(centre), axes[0].push(0.0), axes[1].push(0.0), parameter(start), parameter(finish));
        return Ok(Placed { frame: Some(Box::new(frame)), figure });
    }

    // Any other conic is one rational quadratic, whose middle control point is where the end tangents meet.
    let tangent = |point: Point| Edge::line(point, point + left_of(2.0 * (square * point.coords) + linear));
    let apex = *carrier_crossings(&tangent(start), &tangent(finish)).first().ok_or_else(no_curve)?;
    let weight = (-value(midway(start, finish)) / value(apex)).sqrt();
    let spline = Spline::chain(2, &[start, apex, finish].map(lifted), &[1.0, weight, 1.0]).map_err(|_| no_curve())?;
    Ok(Figure::Spline(Box::new(spline)).into())
}

fn copious(form: i64, p: &Parameters) -> Result<Placed> {
    let points = points_of(p)?;
    // A centre mark's points are taken in pairs.
    Ok(if matches!(form, 20 | 21) { Figure::Group(lines_in_pairs(&points)) } else { Figure::chain(points, form == 63) }
        .into())
}

pub(super) fn lines_in_pairs(points: &[Point3<f64>]) -> Vec<(Frame, Figure)> {
    points.chunks_exact(2).map(|ends| (Frame::identity(), Figure::Line(ends[0], ends[1]))).collect()
}

/// The points of a copious data entity.
pub(super) fn points_of(p: &Parameters) -> Result<Vec<Point3<f64>>> {
    // Pairs with one z, triples, or triples that each have a vector too.
    let (size, first) = match p.integer(1)? {
        1 => (2, 4),
        2 => (3, 3),
        3 => (6, 3),
        _ => return Err(p.fault("has an interpretation flag that is not 1, 2 or 3")),
    };
    let point = |i: usize| {
        let at = first + size * i;
        Ok(Point3::new(p.number(at)?, p.number(at + 1)?, p.number(if size == 2 { 3 } else { at + 2 })?))
    };
    let count = p.count(2, size)?;
    p.expect(first - 1 + size * count)?;
    (0..count).map(point).collect()
}

/// The Bézier control points of a spline that is given as a cubic polynomial for each segment.
fn polynomial_controls(p: &Parameters) -> Result<Vec<Point3<f64>>> {
    let segments = p.count(4, 13)?;
    let mut controls = Vec::new();
    for segment in 0..segments {
        let (first, length) = (6 + segments + 12 * segment, p.number(6 + segment)? - p.number(5 + segment)?);
        let term = |power: usize| -> Result<Vector3<f64>> {
            let axis = |axis: usize| p.number(first + 4 * axis + power);
            Ok(Vector3::new(axis(0)?, axis(1)?, axis(2)?) * length.powi(power as i32))
        };
        let (start, [b, c, d]) = (Point3::from(term(0)?), [term(1)?, term(2)?, term(3)?]);
        // A segment's start is given exactly, and so replaces the computed end of the one before.
        controls.pop();
        controls.extend([start, start + b / 3.0, start + (2.0 * b + c) / 3.0, start + b + c + d]);
    }
    Ok(controls)
}

/// The frame that scales by `scale` and then moves the origin to `point`.
pub(super) fn placing(point: Point3<f64>, scale: f64) -> Frame {
    frame(Matrix3::identity() * scale, point)
}
