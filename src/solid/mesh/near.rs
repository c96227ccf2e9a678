//! Finds the triangles of a mesh that are near something.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Mesh, area_vector};
use crate::solid::geometry::space::{Extent, Point3, direction};

/// An index of a mesh's triangles by their boxes.
#[derive(Clone)]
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
