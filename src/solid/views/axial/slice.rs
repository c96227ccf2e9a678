//! A mesh cut square to an axis, and at which distances from that axis it has material.

use crate::geom::{Edge, Point, Vector, turn};
use crate::solid::geometry::space::{Point3, range};
use crate::solid::geometry::span::Span;

/// A triangle in coordinates with z along the axis.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub corners: [Point3; 3],
    /// It lies on a face that is not turned.
    pub is_milled: bool,
}

impl Facet {
    /// The least and greatest z of its corners.
    pub fn reach(&self) -> [f64; 2] {
        range(self.corners.map(|corner| corner.z))
    }

    /// Where it crosses the plane at some `z`. A corner in the plane counts as beyond it.
    fn crossing(&self, z: f64) -> Option<Edge> {
        let mut points = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(|(from, to)| {
            let [a, b] = [self.corners[from], self.corners[to]];
            // The facet beside this one must get the very same point, so the lower corner comes first.
            let [a, b] = if a.z < b.z { [a, b] } else { [b, a] };
            (a.z < z && z <= b.z).then(|| a.lerp(&b, (z - a.z) / (b.z - a.z)).xy())
        });
        Some(Edge::line(points.next()?, points.next()?))
    }
}

/// The lines in which some facets cross one plane.
pub(super) struct Slice {
    all: Vec<Edge>,
    /// For each line of a milled facet, its least and greatest distance from the axis.
    milled: Vec<[f64; 2]>,
}

impl Slice {
    pub fn new(facets: &[Facet], z: f64) -> Self {
        let mut slice = Self { all: Vec::new(), milled: Vec::new() };
        for facet in facets {
            let Some(line) = facet.crossing(z) else { continue };
            slice.all.push(line);
            if facet.is_milled {
                slice.milled.push([line.distance_to(Point::origin()), line.farthest_from(Point::origin())]);
            }
        }
        slice
    }

    /// The least and greatest distance of a milled face from the axis. With none, they are infinite the wrong way.
    pub fn milled_radii(&self) -> [f64; 2] {
        range(self.milled.iter().flatten().copied())
    }

    /// Whether a milled face passes between two radii, so that there is material at some angle.
    pub fn is_milled_between(&self, inner: f64, outer: f64) -> bool {
        self.milled.iter().any(|&[least, most]| least < outer && most > inner)
    }

    /// Whether the point at some `radius` on the x axis is in the material: whether a ray from it crosses an odd count.
    pub fn is_material_at(&self, radius: f64) -> bool {
        let crossings = self.all.iter().filter(|Edge { start, finish, .. }| {
            (start.y > 0.0) != (finish.y > 0.0)
                && start.x + (finish.x - start.x) * start.y / (start.y - finish.y) > radius
        });
        crossings.count() % 2 == 1
    }

    /// Whether there is material in every direction from the axis.
    pub fn surrounds_axis(&self) -> bool {
        let angle = |point: Point| turn(Vector::x(), point.coords);
        !self.all.is_empty()
            && Span::covering(self.all.iter().map(|line| (angle(line.start), angle(line.finish)))).is_full()
    }
}
