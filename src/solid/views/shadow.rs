//! The shadow that a slab of a solid casts along a direction, with true arcs.
//!
//! Every line of sight that meets the slab leaves it once more by a face that looks up, or by the slab's top. So
//! the shadow is where the boundaries of those wind.

use crate::Result;
use crate::geom::{Arc, Edge, Point, distance, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{Axes, Frame, Point3, are_parallel};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::{area_vector, sides_of, triangle_of};

impl AdjacencyGraph {
    /// What lies between two heights in a frame, seen along its z.
    pub fn shadow(&self, frame: &Frame, [low, high]: [f64; 2]) -> Result<Profile> {
        // The slab is thinner by the tolerance, so that faces in its top and bottom cast nothing.
        let within = self.tolerance().get();
        let slab = Slab {
            graph: self,
            bottom: low + within,
            top: high - within,
            points: self.mesh.points.iter().map(|&point| frame.local(point)).collect(),
            is_wall: self.faces().map(|face| self.is_wall(face, &View::Along(*frame))).collect(),
            hubs: self.faces().map(|face| hub(self.surface(face), frame)).collect(),
        };
        let looks_up: Vec<bool> = (0..self.mesh.triangles.len()).map(|triangle| slab.looks_up(triangle)).collect();
        let mut edges = Vec::new();
        for (triangle, &is_up) in looks_up.iter().enumerate() {
            // The bottom trims a triangle that looks up. Where the top trims one, that edge and the top's own cancel,
            // which leaves the top's edges across all other triangles.
            edges.extend(slab.edge_at_level(triangle, if is_up { slab.bottom } else { slab.top }));
            if is_up {
                let silhouette = sides_of(triangle).filter(|&half| !looks_up[triangle_of(self.twins[half])]);
                edges.extend(silhouette.filter_map(|half| slab.part_within(half)));
            }
        }
        Profile::wound(edges.into_iter().filter(|edge| edge.start != edge.finish), self.tolerance())
    }
}

/// The point that a surface's axis is, if that runs along a frame's z.
fn hub(surface: &Surface, frame: &Frame) -> Option<Point> {
    let on_axis = match surface.as_sphere() {
        Some(sphere) => sphere.centre,
        None => surface.axis().filter(|axis| are_parallel(axis.normal(), frame.normal()))?.origin(),
    };
    Some(frame.local(on_axis).xy())
}

/// A solid's mesh in the frame of the view, and the two levels between which it casts a shadow.
struct Slab<'a> {
    graph: &'a AdjacencyGraph,
    bottom: f64,
    top: f64,
    points: Vec<Point3>,
    is_wall: PerFace<bool>,
    hubs: PerFace<Option<Point>>,
}

impl Slab<'_> {
    /// The facets of a wall may lean a little either way, and never count.
    fn looks_up(&self, triangle: usize) -> bool {
        !self.is_wall[self.graph.face_of_triangle(triangle)]
            && area_vector(self.graph.mesh.triangles[triangle].map(|vertex| self.points[vertex])).z > 0.0
    }

    fn ends(&self, half: usize) -> [Point3; 2] {
        self.graph.mesh.ends(half).map(|vertex| self.points[vertex])
    }

    fn faces_beside(&self, half: usize) -> [FaceId; 2] {
        [half, self.graph.twins[half]].map(|half| self.graph.face_of_triangle(triangle_of(half)))
    }

    /// The edge in which a level cuts a triangle, from the side that falls through it to the side that rises.
    fn edge_at_level(&self, triangle: usize, level: f64) -> Option<Edge> {
        let side =
            |is_above: [bool; 2]| sides_of(triangle).find(|&half| self.ends(half).map(|end| end.z > level) == is_above);
        let [start, finish] = [side([true, false])?, side([false, true])?].map(|half| self.passing(half, level));
        Some(self.edge(start, finish, &[self.graph.face_of_triangle(triangle)]))
    }

    /// The part of a half-edge that lies within the slab.
    fn part_within(&self, half: usize) -> Option<Edge> {
        let ends = self.ends(half);
        // Each end is above neither level, above one and so within the slab, or above both.
        let zones = ends.map(|end| usize::from(end.z > self.bottom) + usize::from(end.z > self.top));
        if matches!(zones, [0, 0] | [2, 2]) {
            return None;
        }
        let [start, finish] = [0, 1].map(|end| match zones[end] {
            0 => self.passing(half, self.bottom),
            1 => ends[end].xy(),
            _ => self.passing(half, self.top),
        });
        Some(self.edge(start, finish, &self.faces_beside(half)))
    }

    /// Where a half-edge passes a level: the same for its twin, and on the true circle of a round wall beside it.
    fn passing(&self, half: usize, level: f64) -> Point {
        let half = half.min(self.graph.twins[half]);
        let [a, b] = self.ends(half);
        let point = a.lerp(&b, (level - a.z) / (b.z - a.z)).xy();
        for face in self.faces_beside(half) {
            if self.is_wall[face]
                && let Some(centre) = self.hubs[face]
                && let Some(cylinder) = self.graph.surface(face).as_cylinder()
            {
                return Arc { centre, radius: cylinder.radius, sweep: 0.0 }.project(point);
            }
        }
        point
    }

    /// The edge between two points: an arc if they are equally far from the axis of one of some `faces`.
    fn edge(&self, start: Point, finish: Point, faces: &[FaceId]) -> Edge {
        Edge { start, finish, arc: faces.iter().find_map(|&face| self.arc_about(face, start, finish)) }
    }

    fn arc_about(&self, face: FaceId, start: Point, finish: Point) -> Option<Arc> {
        let (centre, within) = (self.hubs[face]?, self.graph.tolerance().get());
        let radius = self.graph.surface(face).as_cylinder().map_or(distance(start, centre), |cylinder| cylinder.radius);
        let is_round = [start, finish].iter().all(|&end| (distance(end, centre) - radius).abs() <= within / 2.0);
        let sweep = turn(start - centre, finish - centre);
        (is_round && sweep != 0.0).then_some(Arc { centre, radius, sweep })
    }
}
