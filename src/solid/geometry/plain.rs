//! Sees when a spline is really a line, a circle, a plane, or a cylinder, cone, sphere or torus.

use itertools::{Itertools, iproduct};
use nalgebra::Matrix3;

use super::curve::Curve;
use super::patch::Patch;
use super::space::{Axes, Point3, Vector3, direction, frame, range};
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
    // Ends that are near each other fix a circle badly.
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

/// The eigenvectors of a symmetric matrix, from the least eigenvalue to the greatest.
pub(crate) fn eigenvectors(matrix: Matrix3<f64>) -> [(f64, Vector3); 3] {
    const MOST_SWEEPS: usize = 200;
    let Some(eigen) = matrix.try_symmetric_eigen(f64::EPSILON, MOST_SWEEPS) else {
        return [(0.0, Vector3::zeros()); 3];
    };
    let mut pairs = [0, 1, 2].map(|i| (eigen.eigenvalues[i], eigen.eigenvectors.column(i).into()));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// The inverse of a symmetric matrix in those directions whose eigenvalues are above some `share` of the greatest.
pub(crate) fn firm_inverse(matrix: Matrix3<f64>, share: f64) -> Matrix3<f64> {
    let pairs = eigenvectors(matrix);
    pairs
        .iter()
        .filter(|pair| pair.0 > share * pairs[2].0)
        .map(|(value, along)| along * along.transpose() / *value)
        .sum()
}

/// The plain surface that `patch` lies `within` reach of, and whether their normals agree.
pub(crate) fn plain_surface(patch: &Patch, within: f64) -> Option<(Surface, bool)> {
    let [us, vs] = [0, 1].map(|axis| patch.spread(axis, (2 * patch.count(axis) + 1).clamp(7, 31)));
    let places = iproduct!(us, vs).map(|(u, v)| Point::new(u, v));
    let samples = places.map(|at| (patch.evaluate(at).0, patch.normal(at))).collect_vec();
    let centre = Point3::from(samples.iter().map(|(point, _)| point.coords).sum::<Vector3>() / samples.len() as f64);
    let spread = samples.iter().map(|(point, _)| (point - centre) * (point - centre).transpose()).sum();
    let plane = Surface::plane(centre, eigenvectors(spread)[0].1);

    // Every normal of a surface of revolution meets the axis, which is linear in the lines' Plücker coordinates.
    let (mut moments, mut mixed, mut normals) = (Matrix3::zeros(), Matrix3::zeros(), Matrix3::zeros());
    for (point, normal) in &samples {
        let moment = (point - centre).cross(normal);
        moments += moment * moment.transpose();
        mixed += moment * normal.transpose();
        normals += normal * normal.transpose();
    }
    /// A cylinder's normals say nothing along its axis.
    const FIRM: f64 = 1e-8;
    let solve = firm_inverse(normals, FIRM) * mixed.transpose();
    let axes = [eigenvectors(normals)[0].1, eigenvectors(moments - mixed * solve)[0].1];
    let turned = axes.into_iter().flat_map(|axis| {
        let frame = frame(centre - axis.cross(&(solve * axis)), axis, Vector3::zeros());
        let is_sound = move |own: &Meridian| {
            is_resolved(
                (frame.origin() - centre).norm()
                    + if let Meridian::Circle { radius, .. } = own { *radius } else { 0.0 },
                within,
            )
        };
        meridians(&samples.iter().map(|(point, _)| spun(&frame, *point)).collect_vec())
            .into_iter()
            .filter(is_sound)
            .map(move |own| Surface::Turned(frame, own))
    });
    let fits = |surface: &Surface| samples.iter().all(|(point, _)| surface.height(*point).0.abs() <= within);
    let surface = std::iter::once(plane).chain(turned).find(fits)?;
    let agreement: f64 = samples.iter().map(|(point, normal)| surface.height(*point).1.dot(normal)).sum();
    Some((surface, agreement > 0.0))
}

/// The cylinder, cone, sphere and torus that fit some points best.
fn meridians(points: &[Point]) -> [Meridian; 4] {
    let mean = Point::from(points.iter().map(|point| point.coords).sum::<Vector>() / points.len() as f64);
    let offsets = points.iter().map(|point| point - mean);
    let spread: nalgebra::Matrix2<f64> = offsets.clone().map(|v| v * v.transpose()).sum();
    let slope = (2.0 * spread[(0, 1)]).atan2(spread[(0, 0)] - spread[(1, 1)]) / 2.0;
    let pull: Vector = offsets.map(|v| v * (v.norm_squared() / 2.0)).sum();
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
            assert!(
                line_or_circle(
                    &(0..=30)
                        .map(|i| point(f64::from(i) / 30.0) + Vector3::y() * 1e-15 * f64::from(i % 2))
                        .collect_vec(),
                    1e-4
                )
                .is_none()
            );
        }
    }
}
