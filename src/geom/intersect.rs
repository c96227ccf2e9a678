//! Where two edges meet. An edge's *carrier* is the whole line or circle on which it lies.

use smallvec::{SmallVec, smallvec};

use super::{Arc, Edge, Point, distance, left_of, unit};

/// Up to two points.
pub(crate) type Points = SmallVec<[Point; 2]>;

/// The points where two carriers cross. Carriers that coincide have none.
pub(crate) fn carrier_crossings(a: &Edge, b: &Edge) -> Points {
    match (a.arc, b.arc) {
        (None, None) => line_line(a, b),
        (None, Some(circle)) => line_circle(a, &circle),
        (Some(circle), None) => line_circle(b, &circle),
        (Some(a), Some(b)) if a.radius <= b.radius => circle_circle(&a, &b),
        (Some(a), Some(b)) => circle_circle(&b, &a),
    }
}

/// The points where two edges cross.
pub(crate) fn crossings(a: &Edge, b: &Edge) -> Points {
    let mut points = carrier_crossings(a, b);
    points.retain(|point| a.faces(*point) && b.faces(*point));
    points
}

fn line_line(a: &Edge, b: &Edge) -> Points {
    let across = a.chord().perp(&b.chord());
    if across == 0.0 {
        return Points::new();
    }
    let mut point = a.start + a.chord() * ((b.start - a.start).perp(&b.chord()) / across);
    // A level or upright line knows one coordinate exactly.
    for axis in 0..2 {
        if b.start[axis] == b.finish[axis] {
            point[axis] = b.start[axis];
        }
    }
    smallvec![point]
}

/// The foot of `point` on the carrier of a line.
fn foot(line: &Edge, point: Point) -> Point {
    let along = unit(line.chord());
    line.start + along * along.dot(&(point - line.start))
}

fn line_circle(line: &Edge, circle: &Arc) -> Points {
    let height = line.side_of(circle.centre).abs();
    if height > circle.radius {
        return Points::new();
    }
    let half = unit(line.chord()) * ((circle.radius - height) * (circle.radius + height)).sqrt();
    let foot = foot(line, circle.centre);
    smallvec![foot - half, foot + half]
}

/// Works from the smaller circle, whose centre is nearer the answer and so rounds less.
fn circle_circle(small: &Arc, large: &Arc) -> Points {
    let between = large.centre - small.centre;
    let apart = between.norm();
    if apart == 0.0 || apart > small.radius + large.radius || apart < large.radius - small.radius {
        return Points::new();
    }
    let along = ((apart - large.radius) * (apart + large.radius) + small.radius * small.radius) / (2.0 * apart);
    let half = ((small.radius - along) * (small.radius + along)).max(0.0).sqrt();
    let (foot, across) = (small.centre + between * (along / apart), left_of(between) * (half / apart));
    smallvec![foot - across, foot + across]
}

/// The other point at which two carriers meet, given that they meet at `shared`.
///
/// It is the mirror image of `shared`, which stays accurate where the carriers are nearly tangent.
pub(crate) fn second_crossing(a: &Edge, b: &Edge, shared: Point) -> Option<Point> {
    let (along, centre) = match (a.arc, b.arc) {
        (None, None) => return None,
        (None, Some(circle)) => (a.chord(), circle.centre),
        (Some(circle), None) => (b.chord(), circle.centre),
        (Some(a), Some(b)) => (left_of(b.centre - a.centre), if a.radius <= b.radius { a.centre } else { b.centre }),
    };
    let square = along.norm_squared();
    (square > 0.0).then(|| shared + along * (2.0 * along.dot(&(centre - shared)) / square))
}

/// Where two carriers come closest to being tangent: a point on the straighter one, and the gap or overlap there.
pub(crate) fn closest_approach(a: &Edge, b: &Edge) -> Option<(Point, f64)> {
    let (straighter, rounder) = if a.curvature().abs() <= b.curvature().abs() { (a, b) } else { (b, a) };
    let small = rounder.arc?;
    let point = match straighter.arc {
        None => foot(straighter, small.centre),
        Some(large) if large.centre == small.centre => return None,
        Some(large) => large.project(small.centre),
    };
    Some((point, (distance(point, small.centre) - small.radius).abs()))
}

/// The least distance between two edges.
pub(crate) fn distance_between(a: &Edge, b: &Edge) -> f64 {
    if !crossings(a, b).is_empty() {
        return 0.0;
    }
    // It is least at an end of one, or else where an arc runs square to the way to the other.
    let one_way = |own: &Edge, other: &Edge| {
        let towards = own.arc.map(|arc| other.arc.map_or(left_of(other.chord()), |far| far.centre - arc.centre));
        let towards = towards.filter(|towards| towards.norm() > 0.0);
        let poles = towards.into_iter().flat_map(|towards| [own.extreme(unit(towards)), own.extreme(-unit(towards))]);
        poles.chain([own.start, own.finish]).map(|point| other.distance_to(point)).fold(f64::INFINITY, f64::min)
    };
    one_way(a, b).min(one_way(b, a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn circles_of_a_right_triangle_cross_at_its_corners() {
        let found = crossings(&Edge::circle(Point::origin(), 3.0), &Edge::circle(Point::new(5.0, 0.0), 4.0));
        assert_eq!(found.len(), 2);
        assert!(distance(found[0], Point::new(1.8, -2.4)) + distance(found[1], Point::new(1.8, 2.4)) < 1e-14);
    }

    #[test]
    fn an_arc_is_nearest_to_a_line_at_its_belly_or_else_its_end() {
        let line = Edge::line(Point::new(-9.0, -3.0), Point::new(9.0, -3.0));
        let apart = |from: f64| distance_between(&Edge::arc_degrees(Point::origin(), 2.0, from, 180.0), &line);
        assert_eq!([apart(180.0), apart(0.0)], [1.0, 3.0]);
        assert_eq!(distance_between(&Edge::circle(Point::origin(), 1.0), &Edge::circle(Point::origin(), 3.0)), 2.0);
    }

    #[test]
    fn a_circle_approaches_a_line_below_its_centre() {
        let line = Edge::line(Point::origin(), Point::new(9.0, 0.0));
        assert_eq!(
            closest_approach(&Edge::circle(Point::new(4.0, 2.5), 2.0), &line),
            Some((Point::new(4.0, 0.0), 0.5))
        );
    }
}
