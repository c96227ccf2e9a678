//! The smallest circle round some points.

use super::{Point, distance, left_of, midway};

/// The centre and radius of the smallest circle that holds `points`, by Welzl's method.
pub(crate) fn enclosing_circle(points: &[Point]) -> (Point, f64) {
    // In the order of an outline, the method would take cubic time.
    let mut points = points.to_vec();
    fastrand::Rng::with_seed(0).shuffle(&mut points);
    let misses = |(centre, radius): (Point, f64), point: Point| distance(centre, point) > radius * (1.0 + 1e-9);
    let mut circle = (points.first().copied().unwrap_or_default(), 0.0);
    for (i, &a) in points.iter().enumerate() {
        if !misses(circle, a) {
            continue;
        }
        // A point that the circle so far misses lies on the next one.
        circle = (a, 0.0);
        for (j, &b) in points[..i].iter().enumerate() {
            if !misses(circle, b) {
                continue;
            }
            circle = (midway(a, b), distance(a, b) / 2.0);
            for &c in &points[..j] {
                if misses(circle, c) {
                    let centre =
                        midway(a, b) + left_of(b - a) * ((c - a).dot(&(c - b)) / (2.0 * (b - a).perp(&(c - a))));
                    circle = (centre, distance(centre, a));
                }
            }
        }
    }
    circle
}

#[test]
fn an_acute_triangle_lies_on_its_circle_and_an_obtuse_one_does_not() {
    let radius = |y: f64| {
        enclosing_circle(&[Point::new(-4.0, 0.0), Point::new(4.0, 0.0), Point::new(0.0, y), Point::new(1.0, 0.5)]).1
    };
    assert!((radius(8.0) - 5.0).abs() < 1e-12 && radius(1.0) == 4.0);
}
