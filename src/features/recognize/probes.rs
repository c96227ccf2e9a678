//! Points just inside and just outside each face, by which features are judged.
//!
//! Features explain a face once all its outer points come out as air, and all its inner points as material.

use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{area_vector, centroid};

/// The whole surface has about so many probes, shared out by area.
const IN_ALL: f64 = 600.0;
/// The smallest face has so many all the same, and the largest no more than so many.
const FEWEST: f64 = 5.0;
const MOST: f64 = 48.0;
/// A probe lies at most this share of the way from the middle of its triangle to a side, to keep it off the rims.
const INSET: f64 = 0.8;

/// Two points on either side of a face, which stand for some of its area.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub face: FaceId,
    pub outside: Point3,
    pub inside: Point3,
    pub area: f64,
}

/// The probes of each face, whose points lie at some `distance` from it. A very narrow face may have none.
pub(super) fn scatter(graph: &AdjacencyGraph, near: &Near, distance: f64) -> PerFace<Vec<Probe>> {
    let total: f64 = graph.areas.iter().sum();
    let count = |face: FaceId| (IN_ALL * graph.areas[face] / total).clamp(FEWEST, MOST).round();
    graph.faces().map(|face| on_face(graph, near, face, graph.areas[face] / count(face), distance)).collect()
}

/// One probe for each `share` of a face's area.
fn on_face(graph: &AdjacencyGraph, near: &Near, face: FaceId, share: f64, distance: f64) -> Vec<Probe> {
    let mut probes = Vec::new();
    // The triangles' areas are laid end to end, and a probe falls in the middle of each share of that.
    let (mut passed, mut next) = (0.0, share / 2.0);
    for corners in graph.triangles[face].iter().map(|&triangle| graph.mesh.corners(triangle)) {
        passed += area_vector(corners).norm();
        while next < passed {
            let rough = point_in(corners, next / share);
            let (height, normal) = graph.surface(face).height(rough);
            let point = rough - normal * height;
            let step = normal * if graph.face(face).outward { distance } else { -distance };
            let (outside, inside) = (point + step, point - step);
            // Near another face, a point could be on either side of that.
            if [outside, inside].iter().all(|&probe| !near.touches(&graph.mesh, probe, distance / 2.0)) {
                probes.push(Probe { face, outside, inside, area: share });
            }
            next += share;
        }
    }
    probes
}

/// The point of some `rank` in a sequence that spreads evenly over a triangle: the multiples of two irrationals.
fn point_in(corners @ [a, b, c]: [Point3; 3], rank: f64) -> Point3 {
    let [u, v] = [0.754_877_67, 0.569_840_29].map(|step: f64| (rank * step).fract());
    // The far half of the parallelogram is folded back onto the triangle.
    let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
    centroid(corners).lerp(&(a + (b - a) * u + (c - a) * v), INSET)
}
