//! Puts a vertex wherever two rims of a flat face touch, as where a round hole just reaches the flats of a hexagon.
//!
//! Facets show such a place as a narrow gap or a small overlap. The exact face is pinched there, and may be several.

use itertools::Itertools;

use crate::solid::brep::boundary::{Rim, Solid};
use crate::solid::brep::ids::{FaceId, RimId, VertexId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Point3, direction};

impl Solid {
    /// Cuts the rims of a face wherever a circle among them comes `within` some distance of a line or another circle.
    /// Tells whether there was such a place.
    pub(super) fn cut_at_pinches(&mut self, face: FaceId, within: f64) -> bool {
        let curves = self.rims.iter().filter(|rim| rim.faces.contains(&face)).map(|rim| &rim.curve).collect_vec();
        let pairs = curves.iter().tuple_combinations().flat_map(|(&a, &b)| [(a, b), (b, a)]);
        let pinches = pairs.flat_map(|(a, b)| touching_points(a, b, within)).collect_vec();
        let count = self.rims.len();
        for point in pinches {
            let own = self.rims.ids().filter(|&rim| self.rims[rim].faces.contains(&face)).collect_vec();
            let mut ends = own.iter().flat_map(|&rim| self.rims[rim].ends);
            let known = ends.find(|&end| (self.vertices[end] - point).norm() <= within);
            let vertex = known.unwrap_or_else(|| self.vertices.push(point));
            for rim in own {
                self.cut_rim(rim, vertex, within);
            }
        }
        self.rims.len() > count
    }

    /// Cuts a rim in two at a vertex, if it passes through that.
    fn cut_rim(&mut self, id: RimId, vertex: VertexId, within: f64) {
        let (Rim { curve, ends, faces }, point) = (self.rims[id].clone(), self.vertices[vertex]);
        let position = curve.position_of(point);
        let is_at = |other: Point3| (other - point).norm() <= within;
        if is_at(curve.point(position)) && !ends.iter().any(|&end| is_at(self.vertices[end])) {
            self.rims[id] = Rim { curve: curve.part(0.0, position), ends: [ends[0], vertex], faces };
            self.rims.push(Rim { curve: curve.part(position, 1.0), ends: [vertex, ends[1]], faces });
        }
    }
}

/// The points at which an arc is tangent to another curve, which is a line or an arc in the same plane.
fn touching_points(arc: &Curve, other: &Curve, within: f64) -> Vec<Point3> {
    let Some(circle) = arc.circle() else { return Vec::new() };
    let towards = match (other.heading(), other.circle()) {
        (Some(along), _) => along.cross(&circle.axis),
        (_, Some(other)) => direction(other.centre - circle.centre),
        _ => return Vec::new(),
    };
    let is_on_both = |point: &Point3| {
        [arc, other].iter().all(|curve| (curve.point(curve.position_of(*point)) - point).norm() <= within)
    };
    let candidates = [1.0, -1.0].map(|side| circle.centre + towards * (side * circle.radius));
    candidates.into_iter().filter(is_on_both).collect()
}
