//! A drawing cut along an axis into the closed bodies on each side of it.

use std::f64::consts::PI;

use itertools::Itertools;

use super::axis::Axis;
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector, carrier_crossings};
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId};
use crate::planar::region::contour::Traced;

/// At how many places along the axis two halves are compared.
const SAMPLES: usize = 50;

/// Everything on one side of an axis, turned so that the axis is x and that side is up.
pub(super) struct Half<'a> {
    /// The drawing's edges in monotone pieces, and then the axis.
    pub sources: Vec<Traced<'a>>,
    pub arrangement: Arrangement,
    pub bodies: Vec<Body>,
    /// It lies on the right of the axis, and was mirrored.
    pub mirrored: bool,
}

/// Faces that hang together by their walls.
pub(super) struct Body {
    pub faces: Vec<FaceId>,
    /// The edges between it and the outside.
    pub outline: Vec<Edge>,
    pub bounds: Bounds,
}

/// `edge` cut wherever it is level or upright, so that each piece runs one way in both x and y.
pub(super) fn monotone(edge: &Edge, tolerance: Tolerance) -> Vec<Edge> {
    let Some(arc) = edge.arc else { return vec![*edge] };
    let poles = [Vector::x(), Vector::y(), -Vector::x(), -Vector::y()].map(|towards| arc.centre + towards * arc.radius);
    let inside =
        |&pole: &Point| edge.faces(pole) && !tolerance.joins(pole, edge.start) && !tolerance.joins(pole, edge.finish);
    let cuts = poles
        .into_iter()
        .filter(inside)
        .map(|pole| (edge.position_of(pole), pole))
        .sorted_by(|a, b| a.0.total_cmp(&b.0));
    let stops = [(0.0, edge.start)].into_iter().chain(cuts).chain([(1.0, edge.finish)]);
    stops.tuple_windows().map(|(from, to)| Edge { start: from.1, finish: to.1, ..edge.part(from.0, to.0) }).collect()
}

impl<'a> Half<'a> {
    pub fn new(edges: &[Traced<'a>], axis: &Axis, mirrored: bool, tolerance: Tolerance) -> Result<Self> {
        let flip = crate::geom::Placement::mirror(0.0, Point::origin());
        let placement = if mirrored { axis.onto_x().then(&flip) } else { axis.onto_x() };
        let mut sources = Vec::new();
        for traced in edges {
            let pieces = monotone(&placement.edge(&traced.edge), tolerance);
            sources.extend(pieces.iter().filter_map(|piece| above(piece, tolerance)).map(|piece| traced.along(piece)));
        }
        let bounds: Bounds = sources.iter().map(|source| source.edge.bounds()).collect();
        if let Some(&any) = sources.first() {
            let margin = bounds.size().max();
            sources.push(
                any.along(Edge::line(Point::new(bounds.min.x - margin, 0.0), Point::new(bounds.max.x + margin, 0.0))),
            );
        }
        let arrangement = Arrangement::new(&sources, tolerance)?;
        let bodies = bodies(&arrangement);
        Ok(Self { sources, arrangement, bodies, mirrored })
    }

    /// Whether a half-edge runs along the axis.
    pub fn is_axis(&self, half: HalfEdgeId) -> bool {
        self.arrangement.uses(half).iter().any(|used| used.source() + 1 == self.sources.len())
    }

    pub fn is_upright(&self, half: HalfEdgeId) -> bool {
        let edge = self.arrangement.edge(half);
        edge.chord().x.abs() <= self.arrangement.tolerance.get() && edge.chord().x.abs() < edge.chord().y.abs()
    }

    /// The half-edges round a body's faces.
    pub fn half_edges<'s>(&'s self, body: &'s Body) -> impl Iterator<Item = HalfEdgeId> + Clone + 's {
        body.faces.iter().flat_map(|&face| self.arrangement.ring(face)).copied()
    }

    /// How many lines within a body stand on the axis: circular edges, as a view from the side shows them.
    pub fn rings_seen(&self, body: &Body) -> usize {
        let arrangement = &self.arrangement;
        let inner =
            |half: &HalfEdgeId| !arrangement.is_outside(arrangement.face(half.twin())) && self.is_upright(*half);
        self.half_edges(body)
            .filter(inner)
            .filter(|&half| arrangement.edge(half).start.y <= arrangement.tolerance.get())
            .count()
    }

    /// Whether a body is seen along the part's own axis: it has large circles about its middle.
    pub fn is_end_view(&self, body: &Body) -> bool {
        let (size, middle) = (body.bounds.size(), body.bounds.centre().x);
        let near = size.max() / 100.0;
        let central = self.sources.iter().filter_map(|source| source.edge.arc).filter(|arc| {
            arc.centre.y.abs() <= near
                && (arc.centre.x - middle).abs() <= size.x / 5.0
                && arc.radius >= size.x.min(2.0 * size.y) / 4.0
                && arc.radius <= size.y + near
        });
        // A long shaft with a wide hole across it is no end view.
        size.x <= 5.0 * size.y && central.map(|arc| arc.sweep.abs()).sum::<f64>() >= 0.75 * PI
    }
}

/// The part of a monotone piece that lies above the axis.
fn above(piece: &Edge, tolerance: Tolerance) -> Option<Edge> {
    let (low, high) = (piece.start.y.min(piece.finish.y), piece.start.y.max(piece.finish.y));
    if high <= tolerance.get() || low >= -tolerance.get() {
        return (high > tolerance.get()).then_some(*piece);
    }
    let axis = Edge::line(Point::origin(), Point::new(1.0, 0.0));
    let off = |point: &Point| (piece.position_of(*point) - 0.5).abs();
    let cut = carrier_crossings(piece, &axis).into_iter().min_by(|a, b| off(a).total_cmp(&off(b)))?;
    let cut = Point::new(cut.x, 0.0);
    Some(if piece.start.y < 0.0 { piece.with_ends(cut, piece.finish) } else { piece.with_ends(piece.start, cut) })
}

/// The sets of bounded faces that share walls.
pub(super) fn bodies(arrangement: &Arrangement) -> Vec<Body> {
    let (mut seen, mut bodies) = (vec![false; arrangement.face_count()], Vec::new());
    for &first in arrangement.groups().iter().flat_map(|group| &group[1..]) {
        if std::mem::replace(&mut seen[first.index()], true) {
            continue;
        }
        let (mut faces, mut outline, mut done) = (vec![first], Vec::new(), 0);
        while let Some(&face) = faces.get(done) {
            for &half in arrangement.ring(face) {
                let neighbour = arrangement.face(half.twin());
                if arrangement.is_outside(neighbour) {
                    outline.push(arrangement.edge(half));
                } else if !std::mem::replace(&mut seen[neighbour.index()], true) {
                    faces.push(neighbour);
                }
            }
            done += 1;
        }
        bodies.push(Body { bounds: outline.iter().map(Edge::bounds).collect(), faces, outline });
    }
    bodies
}

impl Body {
    /// The greatest radius at `x`.
    fn height(&self, x: f64) -> f64 {
        let upright = Edge::line(Point::new(x, -1.0), Point::new(x, self.bounds.max.y + 1.0));
        self.outline
            .iter()
            .flat_map(|edge| crate::geom::crossings(&upright, edge))
            .map(|point| point.y)
            .fold(0.0, f64::max)
    }

    /// Whether two bodies have the same outline along most of their length, as the two halves of one view do.
    pub fn mirrors(&self, other: &Self, tolerance: Tolerance) -> bool {
        /// A keyway or a flat may take up the rest.
        const AGREEING: f64 = 0.6;
        let both = self.bounds.union(other.bounds);
        let near = (both.size().max() * 1e-4).max(2.0 * tolerance.get());
        let agrees = |i: &usize| {
            // An odd fraction, so that no sample falls on a shoulder.
            let x = both.min.x + both.size().x * (*i as f64 + 0.4142) / SAMPLES as f64;
            self.height(x) > 0.0 && (self.height(x) - other.height(x)).abs() <= near
        };
        let overlap = self.bounds.max.x.min(other.bounds.max.x) - self.bounds.min.x.max(other.bounds.min.x);
        overlap >= 0.9 * both.size().x && (0..SAMPLES).filter(agrees).count() as f64 >= AGREEING * SAMPLES as f64
    }

    /// Whether the box of `other` lies within this one's.
    pub fn surrounds(&self, other: &Self) -> bool {
        self.bounds.union(other.bounds) == self.bounds && self.bounds != other.bounds
    }
}
