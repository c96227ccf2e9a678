//! The points and curves in which surfaces meet, found from a rough guess.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use nalgebra::Matrix3;

use super::curve::Curve;
use super::plain::{firm_inverse, line_or_circle};
use super::space::{Axes, Point3, Vector3, are_square, direction};
use super::surface::{Meridian, Surface};
use crate::geom::ROUNDING;
use crate::geom::spline::Spline;

/// Surfaces that cross at less than about a tenth of a degree are tangent, and fix nothing along their tangent plane.
const FIRM: f64 = 1e-6;

/// The point near `guess` that is on all the `surfaces`, and the most by which it misses one.
pub(crate) fn corner(surfaces: &[&Surface], guess: Point3) -> (Point3, f64) {
    const ROUNDS: usize = 20;
    let mut point = guess;
    for _ in 0..ROUNDS {
        let (stiffness, pull) = springs(surfaces, point);
        let step = firm_inverse(stiffness, FIRM) * pull;
        point += step;
        if step.norm() <= ROUNDING * point.coords.amax().max(1.0) {
            break;
        }
    }
    let miss = surfaces.iter().map(|surface| surface.height(point).0.abs()).fold(0.0, f64::max);
    (point, if point.coords.iter().all(|value| value.is_finite()) { miss } else { f64::INFINITY })
}

/// The same, where some of the surfaces are tangent: the point is also on the curve along which those touch.
///
/// Their heights change too slowly to fix it there, so it goes where their normals agree.
pub(crate) fn tangent_corner(surfaces: &[&Surface], guess: Point3) -> Option<Point3> {
    const ROUNDS: usize = 4;
    /// Normals are differentiated over this many millimetres, and are near enough if they differ by this many radians.
    const STEP: f64 = 1e-4;
    const NEAR: f64 = 0.02;
    /// The point must then be on them all to this many millimetres.
    const EXACT: f64 = 1e-7;
    // A cylinder runs on into a torus at a meridian, even where their normals agree all along.
    let seam = |(a, b): (&&Surface, &&Surface)| {
        let ((axis, radius), Surface::Turned(ring, Meridian::Circle { radius: tube, .. })) = (a.as_cylinder()?, b)
        else {
            return None;
        };
        let seam = Surface::plane(ring.origin(), axis.normal());
        ((radius - tube).abs() <= EXACT && are_square(axis.normal(), ring.normal())).then_some(seam)
    };
    let seams = iproduct!(surfaces, surfaces).filter_map(seam).collect_vec();
    let (mut point, all) = (guess, surfaces.iter().copied().chain(&seams).collect_vec());
    for _ in 0..ROUNDS {
        let (mut stiffness, mut pull) = springs(&all, point);
        for (a, b) in surfaces.iter().tuple_combinations() {
            let twist = |at: Point3| a.height(at).1.cross(&b.height(at).1);
            let Some(own) = Some(twist(point)).filter(|own| own.norm() < NEAR) else { continue };
            let slopes =
                Matrix3::from_columns(&[0, 1, 2].map(|axis| (twist(point + Vector3::ith(axis, STEP)) - own) / STEP));
            let weight = slopes.norm_squared().max(FIRM * FIRM).recip();
            stiffness += slopes.transpose() * slopes * weight;
            pull -= slopes.transpose() * own * weight;
        }
        point += firm_inverse(stiffness, FIRM) * pull;
    }
    surfaces.iter().all(|surface| surface.height(point).0.abs() <= EXACT).then_some(point)
}

/// The normal equations for the step that takes a point onto some surfaces.
fn springs(surfaces: &[&Surface], point: Point3) -> (Matrix3<f64>, Vector3) {
    let heights = surfaces.iter().map(|surface| surface.height(point));
    heights.fold(Default::default(), |(stiffness, pull), (height, normal)| {
        (stiffness + normal * normal.transpose(), pull - normal * height)
    })
}

/// The curve on two surfaces that runs near a `guide`, whose ends must be exact. It is true to `within` some distance.
///
/// Tangent surfaces do not fix their curve, so a line or circle that is within the guide's own `doubt` is taken.
pub(crate) fn crease(surfaces: [&Surface; 2], guide: &[Point3], within: f64, doubt: f64) -> Option<Curve> {
    const FEWEST: usize = 9;
    const MOST: usize = 2000;
    let (start, finish) = (*guide.first()?, *guide.last()?);
    if surfaces.iter().all(|surface| surface.as_plane().is_some()) {
        return (start != finish).then_some(Curve::Line(start, finish));
    }
    let is_on = |point: Point3| surfaces.iter().all(|surface| surface.height(point).0.abs() <= within);
    let corners = guide.iter().copied().dedup_by(|a, b| (a - b).norm() <= doubt).collect_vec();
    if let Some(plain) =
        plain_crease(surfaces, &corners, [start, finish], doubt).filter(|curve| curve.points(FEWEST).all(is_on))
    {
        return Some(plain);
    }
    let settled = |guess: Point3| Some(corner(&surfaces, guess)).filter(|(_, miss)| *miss <= doubt).map(|own| own.0);
    let doubled = |points: &[Point3]| -> Option<Vec<Point3>> {
        let middles = points.windows(2).map(|pair| settled(nalgebra::center(&pair[0], &pair[1])));
        points.iter().copied().map(Some).interleave(middles).collect()
    };
    let mut points: Vec<Point3> = evened(guide).into_iter().map(settled).collect::<Option<_>>()?;
    points.insert(0, start);
    points.push(finish);
    while points.len() < FEWEST {
        points = doubled(&points)?;
    }
    if let Some(curve) = line_or_circle(&points, within).or_else(|| ellipse(surfaces, &points)) {
        return Some(curve);
    }
    loop {
        let heading = |at: Point3, onward: Vector3| {
            let along = surfaces[0].height(at).1.cross(&surfaces[1].height(at).1).try_normalize(FIRM.sqrt())?;
            Some(along * along.dot(&onward).signum())
        };
        let tangents = [heading(start, points[1] - start), heading(finish, finish - points[points.len() - 2])];
        let spline = Spline::through(&points, tangents, false, 1.0).ok()?;
        let (from, to) = spline.range();
        let curve = Curve::Spline { spline: Arc::new(spline), from, to };
        if points.len() > MOST || curve.points(2 * (points.len() - 1)).all(is_on) {
            return Some(curve);
        }
        points = doubled(&points)?;
    }
}

/// The straight line between two ends, or the circle about the axis or tube of one surface, if a guide follows it.
fn plain_crease(
    surfaces: [&Surface; 2],
    guide: &[Point3],
    ends @ [start, finish]: [Point3; 2],
    doubt: f64,
) -> Option<Curve> {
    let along = direction(finish - start);
    if start != finish && guide.iter().all(|point| (point - start).cross(&along).norm() <= doubt) {
        let is_straight = |surface: &&Surface| surface.height(nalgebra::center(&start, &finish)).0.abs() <= doubt;
        if surfaces.iter().all(is_straight) {
            return Some(Curve::Line(start, finish));
        }
    }
    let axes = surfaces.iter().filter_map(|surface| surface.axis());
    let parallels = axes.map(|axis| (axis * Point3::new(0.0, 0.0, axis.local(start).z), axis.normal()));
    let meridians = surfaces.iter().filter_map(|surface| {
        let Surface::Turned(axis, Meridian::Circle { radius, .. }) = surface else { return None };
        let centre = start - surface.height(start).1 * *radius;
        Some((centre, direction(axis.normal().cross(&(centre - axis.origin())))))
    });
    let holds = |&(centre, normal): &(Point3, Vector3)| {
        normal != Vector3::zeros() && guide.iter().all(|point| (point - centre).dot(&normal).abs() <= doubt)
    };
    let (centre, normal) = parallels.chain(meridians).find(holds)?;
    let swept: f64 = guide.windows(2).map(|pair| (pair[0] - centre).cross(&(pair[1] - centre)).dot(&normal)).sum();
    let x =
        Some(start - centre).filter(|x| x.norm() > doubt && ((finish - centre).norm() - x.norm()).abs() <= doubt)?;
    Some(Curve::conic(centre, x, normal.cross(&x) * swept.signum(), ends, start == finish))
}

/// Points at even steps along a chain of chords, without its ends.
fn evened(guide: &[Point3]) -> Vec<Point3> {
    const MOST_STEPS: usize = 48;
    let chords = guide.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    let steps = (guide.len() - 1).clamp(2, MOST_STEPS);
    let step = chords.clone().map(|(_, chord)| chord.norm()).sum::<f64>() / steps as f64;
    let (mut points, mut ahead) = (Vec::new(), step);
    for (from, chord) in chords {
        while ahead <= chord.norm() && points.len() + 1 < steps {
            points.push(from + direction(chord) * ahead);
            ahead += step;
        }
        ahead -= chord.norm();
    }
    points
}

/// The ellipse through some points, if the surfaces are a plane and a cylinder.
fn ellipse([a, b]: [&Surface; 2], points: &[Point3]) -> Option<Curve> {
    let (plane, (axis, radius)) = a.as_plane().zip(b.as_cylinder()).or(b.as_plane().zip(a.as_cylinder()))?;
    let slant = plane.normal().dot(&axis.normal());
    let across = plane.normal().cross(&axis.normal()).try_normalize(0.0).filter(|_| slant.abs() > FIRM.sqrt())?;
    let centre = axis.origin() - axis.normal() * (plane.local(axis.origin()).z / slant);
    let (x, y) = (across.cross(&plane.normal()) * (radius / slant.abs()), across * radius);
    let sense = (points[0] - centre).cross(&(points[1] - points[0])).dot(&x.cross(&y)).signum();
    let ends = [points[0], points[points.len() - 1]];
    Some(Curve::conic(centre, x, y * sense, ends, ends[0] == ends[1]))
}
