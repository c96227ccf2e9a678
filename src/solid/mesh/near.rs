//! Finds the triangles of a mesh that are near something.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Mesh, area_vector};
use crate::solid::geometry::space::{Extent, Point3, direction};

/// An index of a mesh's triangles by their boxes.
#[derive(Clone, Debug)]
pub(crate) struct Near(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>);

impl Near {
    pub fn new(mesh: &Mesh) -> Self {
        let boxed = |(triangle, corners): (usize, [Point3; 3])| {
            let Extent { min, max } = corners.into_iter().collect();
            GeomWithData::new(Rectangle::from_corners(min.into(), max.into()), triangle)
        };
        Self(RTree::bulk_load(mesh.facets().enumerate().map(boxed).collect()))
    }

    /// The triangles whose boxes meet `extent`.
    pub fn meeting(&self, extent: Extent) -> impl Iterator<Item = usize> {
        self.0
            .locate_in_envelope_intersecting(AABB::from_corners(extent.min.into(), extent.max.into()))
            .map(|item| item.data)
    }

    /// Whether `mesh`, which must be the one indexed, comes `within` some distance of `point`.
    pub fn touches(&self, mesh: &Mesh, point: Point3, within: f64) -> bool {
        self.meeting(Extent { min: point, max: point }.grown(within))
            .any(|triangle| distance_to(mesh.corners(triangle), point) <= within)
    }

    /// Whether a point is inside `mesh`, which must be the one indexed: a ray up from it leaves more often than it enters.
    pub fn holds(&self, mesh: &Mesh, point: Point3) -> bool {
        let ray = Extent { min: point, max: Point3::new(point.x, point.y, f64::MAX) };
        let exits = self.meeting(ray).map(|triangle| {
            let corners = mesh.corners(triangle);
            let winding = winding_from_above(corners, point);
            let is_overhead = f64::from(winding) * area_vector(corners).dot(&(corners[0] - point)) > 0.0;
            if is_overhead { winding } else { 0 }
        });
        exits.sum::<i32>() > 0
    }
}

/// How a triangle winds round a point when both are seen from above: 1, -1 or 0.
///
/// A side gives the same answer to both its triangles, so a point that is just on it counts for one of them.
fn winding_from_above([a, b, c]: [Point3; 3], point: Point3) -> i32 {
    let mut winding = 0;
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let (low, high, sense) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        if (low.y..high.y).contains(&point.y) && (high - low).xy().perp(&(point - low).xy()) > 0.0 {
            winding += sense;
        }
    }
    winding
}

/// The distance from a triangle to a point.
pub(crate) fn distance_to(corners @ [a, b, c]: [Point3; 3], point: Point3) -> f64 {
    let normal = direction(area_vector(corners));
    let sides = [(a, b - a), (b, c - b), (c, a - c)];
    let is_over = sides.iter().all(|(from, side)| side.cross(&(point - from)).dot(&normal) > 0.0);
    if is_over {
        return (point - a).dot(&normal).abs();
    }
    // Otherwise the nearest point is on a side.
    let mut least = f64::INFINITY;
    for (from, side) in sides {
        let share = ((point - from).dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        least = least.min((from + side * share - point).norm());
    }
    least
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::solid::geometry::space::Vector3;
    use crate::solid::mesh::body::Body;

    #[test]
    fn a_ray_through_a_side_or_a_corner_counts_once() {
        let tips =
            [Vector3::x(), Vector3::y(), Vector3::z()].map(|axis| [2.5, -2.5].map(|way| Point3::from(axis * way)));
        let octahedron = Body::hull(tips.as_flattened()).mesh();
        let near = Near::new(&octahedron);
        for (x, y, z) in iproduct!(-3..=3i32, -3..=3i32, -3..=3i32) {
            let point = Point3::new(x.into(), y.into(), z.into());
            assert_eq!(near.holds(&octahedron, point), x.abs() + y.abs() + z.abs() <= 2, "{point}");
        }
    }
}
