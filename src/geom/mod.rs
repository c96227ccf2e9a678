//! Points, lines and arcs in the plane, and what can be asked of one or two of them.
//!
//! ```
//! use halfloop::geom::{Edge, Placement, Point, signed_area};
//!
//! // A half disc of radius 2: a diameter, and then an arc whose bulge of 1 makes it half a turn.
//! let (left, right) = (Point::new(-2.0, 0.0), Point::new(2.0, 0.0));
//! let half_disc = [Edge::line(left, right), Edge::bulged(right, left, 1.0)];
//! assert!((signed_area(&half_disc) - 2.0 * std::f64::consts::PI).abs() < 1e-12);
//!
//! let upright = Placement::rotation(90.0, Point::origin()).edge(&half_disc[0]);
//! assert_eq!(upright.finish, Point::new(0.0, 2.0));
//! ```

mod arc;
mod bounds;
mod edge;
mod enclose;
pub(crate) mod fit;
mod intersect;
mod placement;
pub(crate) mod spline;
mod tolerance;
mod undirected;

pub use arc::Arc;
pub use bounds::Bounds;
pub use edge::Edge;
pub(crate) use enclose::enclosing_circle;
pub(crate) use intersect::{carrier_crossings, closest_approach, crossings, distance_between, second_crossing};
pub use placement::Placement;
pub use tolerance::Tolerance;
pub(crate) use undirected::Undirected;

/// A place in the plane.
pub type Point = nalgebra::Point2<f64>;
/// A displacement or direction in the plane.
pub type Vector = nalgebra::Vector2<f64>;

/// The largest magnitude of a coordinate or radius that a reader accepts. Squares of such numbers stay finite,
/// and it is a million kilometres in millimetres.
pub(crate) const MAX_COORDINATE: f64 = 1e12;

/// The relative error that a short chain of `f64` operations can leave in a coordinate.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// `v` turned a quarter turn counter-clockwise.
#[inline]
pub(crate) fn left_of(v: Vector) -> Vector {
    Vector::new(-v.y, v.x)
}

/// `v` at unit length, or zero if it has no direction.
#[inline]
pub(crate) fn unit(v: Vector) -> Vector {
    let length = v.norm();
    if length > 0.0 { v / length } else { v }
}

/// The unit vector at `degrees` from the x axis, exact at multiples of 90°.
pub(crate) fn heading(degrees: f64) -> Vector {
    // This rounds to the nearest quarter turn without a call, which `round` is on most targets.
    let quarters = (degrees / 90.0 + 0.5f64.copysign(degrees)) as i64;
    let rest = degrees - 90.0 * quarters as f64;
    let (sin, cos) = if rest == 0.0 { (rest, 1.0) } else { rest.to_radians().sin_cos() };
    match quarters.rem_euclid(4) {
        0 => Vector::new(cos, sin),
        1 => Vector::new(-sin, cos),
        2 => Vector::new(-cos, -sin),
        _ => Vector::new(sin, -cos),
    }
}

/// The counter-clockwise angle from `a` to `b`, between -π and π.
#[inline]
pub(crate) fn turn(a: Vector, b: Vector) -> f64 {
    a.perp(&b).atan2(a.dot(&b))
}

/// `v` turned counter-clockwise by `angle`.
#[inline]
pub(crate) fn rotated(v: Vector, angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    v * cos + left_of(v) * sin
}

/// The distance between two points.
#[inline]
pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a - b).norm()
}

/// The point half way between two points.
#[inline]
pub(crate) fn midway(a: Point, b: Point) -> Point {
    nalgebra::center(&a, &b)
}

/// A point's exact identity, for use as a hash key.
#[inline]
pub(crate) fn point_key(p: Point) -> [u64; 2] {
    // Adding zero turns -0 into 0.
    [(p.x + 0.0).to_bits(), (p.y + 0.0).to_bits()]
}

/// Orders points from left to right, then from bottom to top.
pub(crate) fn left_to_right(a: Point, b: Point) -> std::cmp::Ordering {
    (a.x + 0.0).total_cmp(&(b.x + 0.0)).then((a.y + 0.0).total_cmp(&(b.y + 0.0)))
}

/// The area that a closed run of edges encloses: positive if it runs counter-clockwise.
pub fn signed_area<'a>(edges: impl IntoIterator<Item = &'a Edge>) -> f64 {
    let mut edges = edges.into_iter().peekable();
    let Some(origin) = edges.peek().map(|edge| edge.start) else { return 0.0 };
    edges.map(|edge| edge.area_about(origin)).sum()
}

/// Whether a closed shape of some area and perimeter is too thin to keep.
pub(crate) fn is_sliver(area: f64, perimeter: f64, tolerance: Tolerance) -> bool {
    // Twice the area over the perimeter is the mean width of a thin shape, and half the width of a round one.
    4.0 * area.abs() <= tolerance.get() * perimeter
}
