//! The points and curves in which surfaces meet, found from a rough guess.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use nalgebra::{Matrix3, center};

use super::analytic::line_or_circle;
use super::curve::Curve;
use super::least_squares::NormalEquations;
use super::space::{Axes, Point3, Vector3, are_square, direction};
use super::surface::{Cylinder, Meridian, Surface};
use crate::geom::ROUNDING;
use crate::geom::spline::Spline;

/// Surfaces that cross at less than about a tenth of a degree are tangent, and fix nothing along their tangent plane.
const FIRM: f64 = 1e-6;
/// A curve is fitted to at least so many points, and is not refined once it has more than so many.
const FEWEST_POINTS: usize = 9;
const MOST_POINTS: usize = 2000;

/// The point that comes nearest to lying on some surfaces.
pub(crate) struct Corner {
    pub point: Point3,
    /// The most by which it misses one of them. It is infinite if the search ran away.
    pub miss: f64,
}

/// The point near `guess` that is on all the `surfaces`, by Newton's method.
pub(crate) fn corner(surfaces: &[&Surface], guess: Point3) -> Corner {
    /// Surfaces that cross converge in a few. Tangent ones only halve their error in each.
    const ROUNDS: usize = 20;
    let mut point = guess;
    for _ in 0..ROUNDS {
        let step = step_onto(surfaces, point).solve(FIRM);
        point += step;
        if step.norm() <= ROUNDING * point.coords.amax().max(1.0) {
            break;
        }
    }
    let miss = surfaces.iter().map(|surface| surface.distance(point)).fold(0.0, f64::max);
    let is_finite = point.coords.iter().all(|value| value.is_finite());
    Corner { point, miss: if is_finite { miss } else { f64::INFINITY } }
}

/// The centre of a ball near `guess` that lies at some `heights` along the normals of two surfaces, and the points at
/// which it touches them. `None` if it misses one by more than some `doubt`.
pub(crate) fn ball_between(
    surfaces: [&Surface; 2],
    heights: [f64; 2],
    guess: Point3,
    doubt: f64,
) -> Option<(Point3, [Point3; 2])> {
    const ROUNDS: usize = 12;
    /// Surfaces that cross at less than about a degree do not say where between them the ball is.
    const CLEARLY: f64 = 1e-4;
    let mut centre = guess;
    for _ in 0..ROUNDS {
        let mut equations = NormalEquations::default();
        for (surface, wanted) in surfaces.iter().zip(heights) {
            let (height, normal) = surface.height(centre);
            equations.require(normal, wanted - height);
        }
        let step = equations.solve(CLEARLY);
        centre += step;
        if step.norm() <= ROUNDING * centre.coords.amax().max(1.0) {
            break;
        }
    }
    let contacts = [0, 1].map(|side| centre - surfaces[side].normal(centre) * heights[side]);
    (0..2).all(|side| surfaces[side].distance(contacts[side]) <= doubt).then_some((centre, contacts))
}

/// The point near `start` at which a line that runs some unit `way` from there passes through a surface.
pub(crate) fn piercing(surface: &Surface, start: Point3, way: Vector3, doubt: f64) -> Option<Point3> {
    const ROUNDS: usize = 6;
    let mut point = start;
    for _ in 0..ROUNDS {
        let (height, normal) = surface.height(point);
        let slope = normal.dot(&way);
        if slope.abs() <= FIRM.sqrt() {
            return None;
        }
        point -= way * (height / slope);
    }
    (surface.distance(point) <= doubt).then_some(point)
}

/// The equations for the step that takes a point onto some surfaces.
fn step_onto(surfaces: &[&Surface], point: Point3) -> NormalEquations {
    let mut equations = NormalEquations::default();
    for surface in surfaces {
        let (height, normal) = surface.height(point);
        equations.require(normal, -height);
    }
    equations
}

/// A tangent corner must be on all its surfaces to this many millimetres.
const EXACT: f64 = 1e-7;

/// A corner at which some of the surfaces are tangent: it is also on the curve along which those touch.
///
/// Their heights change too slowly to fix it there, so it goes where their normals agree.
pub(crate) fn tangent_corner(surfaces: &[&Surface], guess: Point3) -> Option<Point3> {
    /// With the normals to fix it, the search converges as fast as where surfaces cross.
    const ROUNDS: usize = 4;
    let seams = iproduct!(surfaces, surfaces).filter_map(|(a, b)| seam(a, b)).collect_vec();
    let with_seams = surfaces.iter().copied().chain(&seams).collect_vec();
    let mut point = guess;
    for _ in 0..ROUNDS {
        let mut equations = step_onto(&with_seams, point);
        for (a, b) in surfaces.iter().tuple_combinations() {
            require_tangency(&mut equations, [a, b], point);
        }
        point += equations.solve(FIRM);
    }
    surfaces.iter().all(|surface| surface.distance(point) <= EXACT).then_some(point)
}

/// The plane in which a cylinder runs on into a torus. Their normals do not fix it, since they may agree all along.
fn seam(cylinder: &Surface, torus: &Surface) -> Option<Surface> {
    let Cylinder { axis, radius } = cylinder.as_cylinder()?;
    let Surface::Turned(ring, Meridian::Circle { radius: tube, .. }) = torus else { return None };
    let runs_on = (radius - tube).abs() <= EXACT && are_square(axis.normal(), ring.normal());
    runs_on.then(|| Surface::plane(ring.origin(), axis.normal()))
}

/// If two surfaces are nearly tangent at a point, asks that the step make their normals agree.
fn require_tangency(equations: &mut NormalEquations, [a, b]: [&Surface; 2], point: Point3) {
    /// Normals are differentiated over this many millimetres.
    const STEP: f64 = 1e-4;
    /// Normals that differ by fewer radians than this are meant to agree.
    const NEAR: f64 = 0.02;
    let twist_at = |at: Point3| a.normal(at).cross(&b.normal(at));
    let twist = twist_at(point);
    if twist.norm() < NEAR {
        let slopes = [0, 1, 2].map(|axis| (twist_at(point + Vector3::ith(axis, STEP)) - twist) / STEP);
        let slopes = Matrix3::from_columns(&slopes);
        // This weight makes the pair count as much as one surface, however sharply they curve.
        let weight = slopes.norm_squared().max(FIRM * FIRM).recip();
        equations.matrix += slopes.transpose() * slopes * weight;
        equations.right -= slopes.transpose() * twist * weight;
    }
}

/// The curve on two surfaces that runs near a `guide`, whose ends must be exact. It is true to `within` some distance.
///
/// Tangent surfaces do not fix their curve, so a line or circle that is within the guide's own `doubt` is taken.
/// `None` means that the surfaces have no clear curve there, which each caller reports in its own terms.
pub(crate) fn crease(surfaces: [&Surface; 2], guide: &[Point3], within: f64, doubt: f64) -> Option<Curve> {
    let (start, finish) = (*guide.first()?, *guide.last()?);
    if surfaces.iter().all(|surface| surface.is_plane()) {
        return (start != finish).then_some(Curve::Line(start, finish));
    }
    let corners = guide.iter().copied().dedup_by(|a, b| (a - b).norm() <= doubt).collect_vec();
    let expected = straight_crease(surfaces, &corners, [start, finish], doubt)
        .or_else(|| circular_crease(surfaces, &corners, [start, finish], doubt));
    if expected.as_ref().is_some_and(|curve| lies_on(surfaces, curve, FEWEST_POINTS, within)) {
        return expected;
    }

    // Otherwise the curve is fitted to exact points: by a conic if one will do, or else by ever finer splines.
    let mut points = vec![start];
    for guess in evened(guide) {
        points.push(settled(surfaces, guess, doubt)?);
    }
    points.push(finish);
    while points.len() < FEWEST_POINTS {
        points = doubled(surfaces, &points, doubt)?;
    }
    if let Some(curve) = line_or_circle(&points, within).or_else(|| ellipse(surfaces, &points)) {
        return Some(curve);
    }
    loop {
        let (curve, steps) = (spline_through(surfaces, &points)?, 2 * (points.len() - 1));
        if points.len() > MOST_POINTS || lies_on(surfaces, &curve, steps, within) {
            return Some(curve);
        }
        points = doubled(surfaces, &points, doubt)?;
        // Where surfaces graze, a new point may slide onto its neighbour. More would pile up there, and knot the spline.
        if points.windows(3).step_by(2).any(is_lopsided) {
            return lies_on(surfaces, &curve, steps, doubt).then_some(curve);
        }
    }
}

/// Whether the middle one of three points is far nearer to one of the others.
fn is_lopsided(points: &[Point3]) -> bool {
    const FAR: f64 = 10.0;
    let [before, after] = [0, 2].map(|end| (points[end] - points[1]).norm());
    before.max(after) > FAR * before.min(after)
}

/// Whether a curve is `within` reach of both surfaces, where it is looked at in some `steps`.
fn lies_on(surfaces: [&Surface; 2], curve: &Curve, steps: usize, within: f64) -> bool {
    curve.points(steps).all(|point| surfaces.iter().all(|surface| surface.distance(point) <= within))
}

/// The point near a guess that is on both surfaces, if they meet there.
fn settled(surfaces: [&Surface; 2], guess: Point3, doubt: f64) -> Option<Point3> {
    let Corner { point, miss } = corner(&surfaces, guess);
    (miss <= doubt).then_some(point)
}

/// Some points of a crease, with one more between each two.
fn doubled(surfaces: [&Surface; 2], points: &[Point3], doubt: f64) -> Option<Vec<Point3>> {
    let middles = points.windows(2).map(|pair| settled(surfaces, center(&pair[0], &pair[1]), doubt));
    points.iter().copied().map(Some).interleave(middles).collect()
}

/// The spline through some points of a crease. At each end it runs along both surfaces, unless they are tangent.
fn spline_through(surfaces: [&Surface; 2], points: &[Point3]) -> Option<Curve> {
    let heading = |at: Point3, onward: Vector3| {
        let along = surfaces[0].normal(at).cross(&surfaces[1].normal(at)).try_normalize(FIRM.sqrt())?;
        Some(along * along.dot(&onward).signum())
    };
    let last = points.len() - 1;
    let tangents = [heading(points[0], points[1] - points[0]), heading(points[last], points[last] - points[last - 1])];
    // Points that no spline will pass through, as when they have run together, show that there is no clear curve.
    // That is what `None` tells the callers of `crease`, and the spline's own words would tell a user no more.
    let spline = Spline::through(points, tangents, false, 1.0).ok()?;
    let (from, to) = spline.range();
    Some(Curve::Spline { spline: Arc::new(spline), from, to })
}

/// The straight line between two ends, if a guide follows it and both surfaces hold its middle.
fn straight_crease(
    surfaces: [&Surface; 2],
    guide: &[Point3],
    [start, finish]: [Point3; 2],
    doubt: f64,
) -> Option<Curve> {
    let along = direction(finish - start);
    let is_straight = start != finish
        && guide.iter().all(|point| (point - start).cross(&along).norm() <= doubt)
        && surfaces.iter().all(|surface| surface.distance(center(&start, &finish)) <= doubt);
    is_straight.then_some(Curve::Line(start, finish))
}

/// The circle about the axis or the tube of one surface, if a guide follows it.
fn circular_crease(surfaces: [&Surface; 2], guide: &[Point3], ends: [Point3; 2], doubt: f64) -> Option<Curve> {
    let [start, finish] = ends;
    // Each circle through the start is given by its centre and its normal.
    let axes = surfaces.iter().filter_map(|surface| surface.axis());
    let parallels = axes.map(|axis| (axis * Point3::new(0.0, 0.0, axis.local(start).z), axis.normal()));
    let meridians = surfaces.iter().filter_map(|surface| {
        let Surface::Turned(axis, Meridian::Circle { radius, .. }) = surface else { return None };
        let centre = start - surface.normal(start) * *radius;
        Some((centre, direction(axis.normal().cross(&(centre - axis.origin())))))
    });
    let (centre, normal) = parallels.chain(meridians).find(|&(centre, normal)| {
        normal != Vector3::zeros() && guide.iter().all(|point| (point - centre).dot(&normal).abs() <= doubt)
    })?;
    let x = start - centre;
    let reaches_finish = x.norm() > doubt && ((finish - centre).norm() - x.norm()).abs() <= doubt;
    // The guide tells which way round it goes.
    let swept: f64 = guide.windows(2).map(|pair| (pair[0] - centre).cross(&(pair[1] - centre)).dot(&normal)).sum();
    reaches_finish.then(|| Curve::conic(centre, x, normal.cross(&x) * swept.signum(), ends, start == finish))
}

/// Points at even steps along a chain of chords, without its ends.
fn evened(guide: &[Point3]) -> Vec<Point3> {
    /// A finer guide says no more about where the curve runs, and points are added later where it needs them.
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

/// The ellipse through some points, if the surfaces are a plane and a cylinder that it cuts at a slant.
fn ellipse([a, b]: [&Surface; 2], points: &[Point3]) -> Option<Curve> {
    let (plane, Cylinder { axis, radius }) = a.as_plane().zip(b.as_cylinder()).or(b.as_plane().zip(a.as_cylinder()))?;
    let slant = plane.normal().dot(&axis.normal());
    let across = plane.normal().cross(&axis.normal()).try_normalize(0.0).filter(|_| slant.abs() > FIRM.sqrt())?;
    let centre = axis.origin() - axis.normal() * (plane.local(axis.origin()).z / slant);
    let (major, minor) = (across.cross(&plane.normal()) * (radius / slant.abs()), across * radius);
    let sense = (points[0] - centre).cross(&(points[1] - points[0])).dot(&major.cross(&minor)).signum();
    let ends = [points[0], points[points.len() - 1]];
    Some(Curve::conic(centre, major, minor * sense, ends, ends[0] == ends[1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solid::geometry::space::frame;

    #[test]
    fn a_guide_that_jumps_from_one_crease_to_another_has_no_curve() {
        // A plane shaves a cylinder of radius 10 along the two lines x = ±0.4, and the ridge between is 0.008 high.
        let plane = Surface::plane(Point3::origin(), Vector3::z());
        let centre = Point3::new(0.0, 0.0, -(100.0f64 - 0.16).sqrt());
        let cylinder = Surface::cylinder(frame(centre, Vector3::y(), Vector3::x()), 10.0);
        let guide = |xs: [f64; 4]| (0..4).map(|i| Point3::new(xs[i], i as f64, 0.0)).collect_vec();
        assert!(crease([&plane, &cylinder], &guide([0.4; 4]), 1e-5, 1e-3).is_some_and(|curve| curve.is_line()));
        assert!(crease([&plane, &cylinder], &guide([-0.4, -0.2, 0.3, 0.4]), 1e-5, 1e-3).is_none());
    }
}
