//! The exact section of a solid in a plane.
//!
//! The mesh tells which faces the plane meets, and in what order. The curves then come from their surfaces.

use itertools::Itertools;

use crate::Result;
use crate::geom::{Arc, Edge, Point, Vector, fit};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::sheet::{HalfEdge, Loop, Number, Warnings};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{Corner, corner, crease};
use crate::solid::geometry::space::{Axes, Frame, Point3};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::{sides_of, triangle_of};

/// The most arcs that one curve may become.
pub(crate) const MOST_ARCS: usize = 100_000;

/// The edges of what a plane cuts, with any face that lies in it. Curves become arcs to within some `accuracy`.
pub(super) fn cut(graph: &AdjacencyGraph, plane: &Frame, accuracy: f64, warnings: &mut Warnings) -> Result<Loop> {
    // The mesh is cut a hair beside the plane, so that no vertex lies in the cut.
    let (knife, hair) = (Knife { graph, plane, accuracy }, graph.solid.precision);
    let above = knife.cut_beside(hair, warnings);
    if !graph.faces().any(|face| graph.surface(face).is(&Surface::Plane(*plane), hair)) {
        return Ok(Loop { half_edges: above, ..Loop::default() });
    }
    // A face in the plane has material on one side only, so the sections on both sides are united.
    let both = [above, knife.cut_beside(-hair, warnings)];
    let [above, below] =
        both.each_ref().map(|side| Profile::wound(side.iter().map(|half| half.edge), graph.tolerance()));
    Ok(named(&above?.combined(Operation::Union, &below?, graph.tolerance())?, &both.concat()))
}

/// The edges of a profile, each named after the nearest of some `sources`.
pub(crate) fn named(profile: &Profile, sources: &[HalfEdge]) -> Loop {
    let mut half_edges = Vec::new();
    for edge in profile.edges() {
        let middle = edge.middle();
        let nearest = sources.iter().min_by(|a, b| a.edge.distance_to(middle).total_cmp(&b.edge.distance_to(middle)));
        half_edges.push(HalfEdge::new(*edge, nearest.map_or("-".into(), |source| source.entity.clone())));
    }
    Loop { half_edges, ..Loop::default() }
}

/// A point at which a side of a triangle passes through the cut, and the face that leads on from it.
struct Crossing {
    point: Point3,
    face: FaceId,
}

struct Knife<'a> {
    graph: &'a AdjacencyGraph,
    plane: &'a Frame,
    accuracy: f64,
}

impl Knife<'_> {
    /// The exact section in the plane, of the faces that the mesh has a hair's `height` above it.
    fn cut_beside(&self, height: f64, warnings: &mut Warnings) -> Vec<HalfEdge> {
        let mut half_edges = Vec::new();
        for mut ring in self.rings(height) {
            // A run is the stretch of the ring across one face. The ring is turned so that it splits none.
            let first = (1..ring.len()).find(|&i| ring[i].face != ring[i - 1].face).unwrap_or(0);
            ring.rotate_left(first);
            let runs = ring.chunk_by(|a, b| a.face == b.face).collect_vec();
            let before = |i: usize| runs[(i + runs.len() - 1) % runs.len()][0].face;
            let starts = (0..runs.len()).map(|i| self.exact_start(before(i), &runs[i][0])).collect_vec();
            for (run, (&start, &finish)) in runs.iter().zip(starts.iter().circular_tuple_windows()) {
                let (face, inner) = (run[0].face, run[1..].iter().map(|crossing| crossing.point));
                let guide = [start].into_iter().chain(inner).chain([finish]).collect_vec();
                let edges = self.edges_across(face, &guide, warnings);
                half_edges.extend(edges.into_iter().map(|edge| HalfEdge::new(edge, self.graph.face(face).entity())));
            }
        }
        half_edges.retain(|half| half.edge.length() > 0.0);
        half_edges
    }

    /// The rings in which the mesh passes some `height` above the plane.
    fn rings(&self, height: f64) -> Vec<Vec<Crossing>> {
        let AdjacencyGraph { mesh, twins, .. } = self.graph;
        let heights = mesh.points.iter().map(|&point| self.plane.local(point).z - height).collect_vec();
        let is_above = |half: usize| mesh.ends(half).map(|vertex| heights[vertex] > 0.0);
        let (mut rings, mut seen) = (Vec::new(), vec![false; mesh.triangles.len()]);
        for first in (0..twins.len()).filter(|&half| is_above(half) == [true, false]) {
            // The ring enters each triangle by the side that falls, and leaves by the side that rises.
            let (mut ring, mut half) = (Vec::new(), first);
            while !std::mem::replace(&mut seen[triangle_of(half)], true) {
                let [a, b] = mesh.ends(half);
                let point = mesh.points[a].lerp(&mesh.points[b], heights[a] / (heights[a] - heights[b]));
                ring.push(Crossing { point, face: self.graph.face_of_triangle(triangle_of(half)) });
                let Some(rising) = sides_of(triangle_of(half)).find(|&side| is_above(side) == [false, true]) else {
                    break;
                };
                half = twins[rising];
            }
            if !ring.is_empty() {
                rings.push(ring);
            }
        }
        rings
    }

    /// Where the section passes from the face `before` to that of a crossing.
    fn exact_start(&self, before: FaceId, rough: &Crossing) -> Point3 {
        let (graph, plane) = (self.graph, Surface::Plane(*self.plane));
        let Corner { point, miss } = corner(&[&plane, graph.surface(before), graph.surface(rough.face)], rough.point);
        // Surfaces that graze may meet far away, or not at all. The mesh's point is then only put in the plane.
        let is_near = miss <= graph.chord && (point - rough.point).norm() <= graph.chord.sqrt();
        if is_near { point } else { corner(&[&plane], rough.point).point }
    }

    /// The section of one face, which follows a `guide` whose ends are exact.
    fn edges_across(&self, face: FaceId, guide: &[Point3], warnings: &mut Warnings) -> Vec<Edge> {
        let flat = |point: Point3| self.plane.local(point).xy();
        let (start, finish, within) = (guide[0], guide[guide.len() - 1], self.graph.solid.precision);
        if guide.iter().all(|point| (point - start).norm() <= self.accuracy) {
            return vec![Edge::line(flat(start), flat(finish))];
        }
        let surfaces = [&Surface::Plane(*self.plane), self.graph.surface(face)];
        if let Some(curve) = crease(surfaces, guide, within, self.accuracy.max(4.0 * within))
            && let Some(edges) = self.edges_of(&curve, flat(start), flat(finish))
        {
            return edges;
        }
        warnings.push(format!("the plane grazes {}, whose section is given as chords", self.graph.face(face).name()));
        guide.iter().copied().map(flat).tuple_windows().map(|(a, b)| Edge::line(a, b)).collect()
    }

    /// A curve in the plane as lines and arcs.
    fn edges_of(&self, curve: &Curve, start: Point, finish: Point) -> Option<Vec<Edge>> {
        if curve.is_line() {
            return Some(vec![Edge::line(start, finish)]);
        }
        let Some(circle) = curve.circle() else {
            return fit::fit(&InPlane { curve, plane: self.plane, length: curve.length() }, self.accuracy, MOST_ARCS);
        };
        let arc = Arc {
            centre: self.plane.local(circle.centre).xy(),
            radius: Number::rounded(circle.radius, 12).0,
            sweep: circle.sweep.copysign(circle.axis.dot(&self.plane.normal())),
        };
        Some(vec![Edge { start, finish, arc: Some(arc) }])
    }
}

/// A curve in a plane's coordinates, for fitting arcs to.
struct InPlane<'a> {
    curve: &'a Curve,
    plane: &'a Frame,
    length: f64,
}

impl fit::Curve for InPlane<'_> {
    fn at(&self, t: f64, _: bool) -> (Point, Vector) {
        let tangent = self.plane.rotation.inverse_transform_vector(&self.curve.tangent(t));
        (self.plane.local(self.curve.point(t)).xy(), tangent.xy() * self.length)
    }

    fn breaks(&self) -> Vec<(f64, bool)> {
        (0..=8).map(|i| (f64::from(i) / 8.0, false)).collect()
    }
}
