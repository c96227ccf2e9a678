//! Sees when a spline is really analytic: a line, a circle, a plane, or a cylinder, cone, sphere or torus.

use itertools::{Itertools, iproduct};
use nalgebra::{Matrix2, Matrix3};

use super::curve::Curve;
use super::least_squares::{eigenvectors, pseudo_inverse};
use super::patch::Patch;
use super::space::{Axes, Frame, Point3, Vector3, direction, frame, range};
use super::surface::{Meridian, Surface, spun};
use crate::geom::{Point, ROUNDING, Vector, unit};

/// The line or circle from the first of some points to the last, if all lie `within` reach of it.
pub(crate) fn line_or_circle(points: &[Point3], within: f64) -> Option<Curve> {
    let (start, finish, count) = (*points.first()?, *points.last()?, points.len());
    let closed = (finish - start).norm() <= within && count > 3;
    let along = direction(finish - start);
    if !closed && points.iter().all(|point| (point - start).cross(&along).norm() <= within) {
        return Some(Curve::Line(start, finish));
    }
    // The circle goes through the start and two more points. Ends that are near each other would fix it badly.
    let is_long = (points[count / 2] - start).norm() > (finish - start).norm();
    let [a, b] = if is_long { [count / 3, 2 * count / 3] } else { [count / 2, count - 1] }.map(|i| points[i] - start);
    let normal = a.cross(&b);
    let centre = start + (b * a.norm_squared() - a * b.norm_squared()).cross(&normal) / (2.0 * normal.norm_squared());
    let (x, normal) = (start - centre, direction(normal));
    let fits = |point: &Point3| ((point - centre).norm() - x.norm()).hypot((point - centre).dot(&normal)) <= within;
    (is_resolved(x.norm(), within) && points.iter().all(fits))
        .then(|| Curve::conic(centre, x, normal.cross(&x), [start, finish], closed))
}

/// Whether distances can be told `within` some reach at a radius. Three points in a line, as on an S, give a circle so
/// large that any point would seem to lie on it.
fn is_resolved(radius: f64, within: f64) -> bool {
    radius * ROUNDING < within
}

/// A point of a patch, and the unit normal there.
struct Sample {
    point: Point3,
    normal: Vector3,
}

/// The simplest analytic surface that `patch` lies `within` reach of, and whether their normals agree.
pub(crate) fn analytic_surface(patch: &Patch, within: f64) -> Option<(Surface, bool)> {
    let [us, vs] = [0, 1].map(|axis| patch.spread(axis, (2 * patch.count(axis) + 1).clamp(7, 31)));
    let places = iproduct!(us, vs).map(|(u, v)| Point::new(u, v));
    let samples = places.map(|at| Sample { point: patch.point(at), normal: patch.normal(at) }).collect_vec();
    let points = samples.iter().map(|sample| sample.point);
    let centre = Point3::from(points.clone().map(|point| point.coords).sum::<Vector3>() / samples.len() as f64);

    // The best plane is square to the direction in which the points spread least.
    let [thinnest, ..] =
        eigenvectors(points.clone().map(|point| (point - centre) * (point - centre).transpose()).sum());
    let plane = Surface::plane(centre, thinnest.vector);
    let turned = likely_axes(&samples, centre).into_iter().flat_map(|axis| {
        let section = points.clone().map(|point| spun(&axis, point)).collect_vec();
        meridians(&section)
            .into_iter()
            .filter(move |meridian| {
                let tube = if let Meridian::Circle { radius, .. } = meridian { *radius } else { 0.0 };
                is_resolved((axis.origin() - centre).norm() + tube, within)
            })
            .map(move |meridian| Surface::Turned(axis, meridian))
    });
    let mut surfaces = std::iter::once(plane).chain(turned);
    let surface = surfaces.find(|surface| points.clone().all(|point| surface.distance(point) <= within))?;
    let agreement: f64 = samples.iter().map(|sample| surface.normal(sample.point).dot(&sample.normal)).sum();
    Some((surface, agreement > 0.0))
}

/// The axis that some samples would have as a cylinder, and as any other surface of revolution.
///
/// Every normal of such a surface meets the axis, which is a linear condition in the lines' Plücker coordinates.
fn likely_axes(samples: &[Sample], centre: Point3) -> [Frame; 2] {
    /// A cylinder's normals say nothing along its axis, so a direction this weakly fixed is left free.
    const FIRM: f64 = 1e-8;
    let (mut moments, mut mixed, mut normals) = (Matrix3::zeros(), Matrix3::zeros(), Matrix3::zeros());
    for Sample { point, normal } in samples {
        let moment = (point - centre).cross(normal);
        moments += moment * moment.transpose();
        mixed += moment * normal.transpose();
        normals += normal * normal.transpose();
    }
    // This gives the best moment for any direction of the axis, which leaves only the direction to find.
    let moment_for = pseudo_inverse(normals, FIRM) * mixed.transpose();
    [normals, moments - mixed * moment_for].map(|misfit| {
        let [least, ..] = eigenvectors(misfit);
        frame(centre - least.vector.cross(&(moment_for * least.vector)), least.vector, Vector3::zeros())
    })
}

/// The cylinder, cone, sphere and torus that fit some points of the half plane best.
fn meridians(points: &[Point]) -> [Meridian; 4] {
    let mean = Point::from(points.iter().map(|point| point.coords).sum::<Vector>() / points.len() as f64);
    let offsets = points.iter().map(|point| point - mean);
    let spread: Matrix2<f64> = offsets.clone().map(|v| v * v.transpose()).sum();
    let slope = (2.0 * spread[(0, 1)]).atan2(spread[(0, 0)] - spread[(1, 1)]) / 2.0;
    let pull: Vector = offsets.map(|v| v * (v.norm_squared() / 2.0)).sum();
    // Points in a line have no circle. Any centre will do then, since the caller checks the fit.
    let centre = mean + spread.try_inverse().unwrap_or_default() * pull;
    let circle = |centre: Point| {
        let [least, most] = range(points.iter().map(|point| (point - centre).norm()));
        Meridian::Circle { centre, radius: least.midpoint(most) }
    };
    let line = |along| Meridian::Line { through: mean, along: unit(along) };
    [line(Vector::x()), line(Vector::new(slope.cos(), slope.sin())), circle(Point::new(centre.x, 0.0)), circle(centre)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_s_curve_is_no_circle() {
        for length in 36..50 {
            let point = |t: f64| Point3::new(f64::from(length) * t, 2.0 + 2.0 * t * t * (3.0 - 2.0 * t), 20.0);
            let points = (0..=30).map(|i| point(f64::from(i) / 30.0) + Vector3::y() * 1e-15 * f64::from(i % 2));
            assert!(line_or_circle(&points.collect_vec(), 1e-4).is_none());
        }
    }
}
