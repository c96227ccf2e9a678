//! The shadow that a slab of a solid casts along a direction, with true arcs.

use crate::Result;
use crate::geom::{Arc, Edge, Point, distance, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::space::{Axes, Frame, Point3, are_parallel};
use crate::solid::mesh::area_vector;

impl AdjacencyGraph {
    /// What lies between two heights in a frame, seen along its z.
    ///
    /// Every line of sight that meets the slab leaves it once more by a face that looks up, or by the slab's top. So
    /// the shadow is where the boundaries of those wind.
    pub fn shadow(&self, frame: &Frame, [low, high]: [f64; 2]) -> Result<Profile> {
        let (mesh, view, within) = (&self.mesh, View::Along(*frame), self.tolerance().get());
        let levels = [low + within, high - within];
        let points: Vec<Point3> = mesh.points.iter().map(|&point| frame.local(point)).collect();
        let is_wall: Vec<bool> = self.faces().map(|face| self.is_wall(face, &view)).collect();
        let looks_up: Vec<bool> = (0..mesh.triangles.len())
            .map(|triangle| {
                !is_wall[mesh.tags[triangle]]
                    && area_vector(mesh.triangles[triangle].map(|vertex| points[vertex])).z > 0.0
            })
            .collect();
        // The point of a face's axis, if that runs along the view.
        let hubs: Vec<Option<Point>> = self
            .faces()
            .map(|face| match self.surface(face).as_sphere() {
                Some((centre, _)) => Some(view.flat(centre)),
                None => self
                    .surface(face)
                    .axis()
                    .filter(|axis| are_parallel(axis.normal(), frame.normal()))
                    .map(|axis| view.flat(axis.origin())),
            })
            .collect();
        let faces = |half: usize| [half, self.twins[half]].map(|half| mesh.tags[half / 3]);
        // Where a side passes a level: the same for both of its triangles, and on a round wall's true circle.
        let passing = |half: usize, level: f64| {
            let [a, b] = mesh.ends(half.min(self.twins[half])).map(|vertex| points[vertex]);
            let point = a.lerp(&b, (level - a.z) / (b.z - a.z)).xy();
            let round = faces(half.min(self.twins[half]))
                .into_iter()
                .filter(|&face| is_wall[face])
                .find_map(|face| hubs[face].zip(self.surface(face).as_cylinder()));
            round.map_or(point, |(centre, (_, radius))| Arc { centre, radius, sweep: 0.0 }.project(point))
        };
        let edge = |start: Point, finish: Point, faces: &[usize]| {
            let about = |&face: &usize| {
                let centre = hubs[face]?;
                let radius = self.surface(face).as_cylinder().map_or(distance(start, centre), |own| own.1);
                let is_round =
                    [start, finish].iter().all(|&end| (distance(end, centre) - radius).abs() <= within / 2.0);
                Some(Arc { centre, radius, sweep: turn(start - centre, finish - centre) })
                    .filter(|arc| is_round && arc.sweep != 0.0)
            };
            Edge { start, finish, arc: faces.iter().find_map(about) }
        };

        let mut edges = Vec::new();
        for (triangle, &is_up) in looks_up.iter().enumerate() {
            let halves =
                || (3 * triangle..3 * triangle + 3).map(|half| (half, mesh.ends(half).map(|vertex| points[vertex])));
            let level = levels[usize::from(!is_up)];
            let crossing = |falls: bool| {
                halves()
                    .find(|(_, [a, b])| (a.z > level) == falls && (b.z > level) != falls)
                    .map(|(half, _)| passing(half, level))
            };
            edges.extend(
                crossing(true).zip(crossing(false)).map(|(start, finish)| edge(start, finish, &[mesh.tags[triangle]])),
            );
            for (half, ends) in halves().filter(|&(half, _)| is_up && !looks_up[self.twins[half] / 3]) {
                let zones = ends.map(|end| levels.iter().filter(|&&level| end.z > level).count());
                if zones[0] != zones[1] || zones[0] == 1 {
                    let [start, finish] = [0, 1].map(|end| {
                        if zones[end] == 1 { ends[end].xy() } else { passing(half, levels[zones[end] / 2]) }
                    });
                    edges.push(edge(start, finish, &faces(half)));
                }
            }
        }
        Profile::wound(edges.into_iter().filter(|edge| edge.start != edge.finish), self.tolerance())
    }
}
