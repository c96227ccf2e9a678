//! The lines and arcs that a face is when it is turned about an axis, however the file stores its surface.

use itertools::{Itertools, iproduct};

use crate::geom::{Edge, Point, Vector, distance, fit, left_of};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Axes, Frame, range};
use crate::solid::geometry::surface::{Surface, spun};

/// A free-form surface is looked at in so many steps each way, and each of its rims likewise.
const STEPS: usize = 16;
/// It bounds the work on a wild curve.
const MOST_ARCS: usize = 2000;
/// About so many triangles of a face have their corners found on its surface, since each is a search.
const MOST_LOCATED: usize = 64;

/// The edges of a face in the half plane, with the air on their left. `None` if it is not turned about the axis.
pub(super) fn edges_of(graph: &AdjacencyGraph, face: FaceId, axis: &Frame, accuracy: f64) -> Option<Vec<Edge>> {
    let Surface::Free(patch) = graph.surface(face) else {
        return graph.wall(face, &View::About(*axis)).map(|wall| vec![wall]);
    };
    let within = graph.tolerance().get().max(graph.solid.precision);
    let mut both_ways = [0, 1].into_iter().map(|along| Meridian { patch, axis, along, stretch: patch.range(along) });
    let meridian = both_ways.find(|meridian| meridian.is_same_all_round(within))?.trimmed_to(graph, face);
    let edges = meridian.as_arc(accuracy).map(|arc| vec![arc]).or_else(|| fit::fit(&meridian, accuracy, MOST_ARCS))?;

    // The face's normal, seen in the half plane, tells which side the air is on.
    let on_face = graph.points(face).max_by(|a, b| spun(axis, *a).y.total_cmp(&spun(axis, *b).y))?;
    let (point, normal) = (spun(axis, on_face), graph.face(face).normal(on_face));
    let outward = axis.normal().cross(&(on_face - axis.origin())).cross(&axis.normal()) / point.y;
    let nearest = edges.iter().min_by(|a, b| a.distance_to(point).total_cmp(&b.distance_to(point)))?;
    let left = left_of(nearest.tangent(nearest.position_of(point).clamp(0.0, 1.0)));
    let is_backwards = left.dot(&Vector::new(normal.dot(&axis.normal()), normal.dot(&outward))) < 0.0;
    Some(edges.iter().map(|edge| edge.directed(is_backwards)).collect())
}

/// A curve of a free-form surface on which one parameter runs and the other is fixed, seen round an axis.
#[derive(Clone, Copy)]
struct Meridian<'a> {
    patch: &'a Patch,
    axis: &'a Frame,
    /// Which parameter runs.
    along: usize,
    /// Between which values.
    stretch: [f64; 2],
}

impl Meridian<'_> {
    fn point(&self, value: f64, other: f64) -> Point {
        let at = if self.along == 0 { Point::new(value, other) } else { Point::new(other, value) };
        spun(self.axis, self.patch.point(at))
    }

    /// On the curve that runs through the middle of the surface.
    fn middle_point(&self, value: f64) -> Point {
        let [from, to] = self.patch.range(1 - self.along);
        self.point(value, from.midpoint(to))
    }

    fn is_same_all_round(&self, within: f64) -> bool {
        let mut places = iproduct!(self.patch.spread(self.along, STEPS), self.patch.spread(1 - self.along, STEPS));
        places.all(|(value, other)| distance(self.point(value, other), self.middle_point(value)) <= within)
    }

    /// The stretch that a face covers: between its rims, or on to a pole. On a closed curve it may pass the seam.
    fn trimmed_to(self, graph: &AdjacencyGraph, face: FaceId) -> Self {
        let on_rims = graph.coedges[face].iter().flat_map(|&coedge| graph.solid.curve(coedge).points(STEPS));
        let within = graph.points(face).step_by(1 + graph.triangles[face].len() / MOST_LOCATED);
        let mut values = on_rims.chain(within).map(|point| self.patch.locate(point, None)[self.along]).collect_vec();
        let is_on_face = |&end: &f64| {
            graph.points(face).any(|point| distance(spun(self.axis, point), self.middle_point(end)) <= graph.chord)
        };
        values.extend(self.stretch.into_iter().filter(is_on_face));
        values.sort_by(f64::total_cmp);

        let ([from, to], [least, most]) = (self.stretch, range(values.iter().copied()));
        let is_closed = distance(self.middle_point(from), self.middle_point(to)) <= graph.tolerance().get();
        let widest_gap = values.iter().copied().tuple_windows().max_by(|(a, b), (c, d)| (b - a).total_cmp(&(d - c)));
        match widest_gap {
            Some((before, after)) if is_closed && after - before > (least - from) + (to - most) => {
                Self { stretch: [after, before + (to - from)], ..self }
            }
            _ => Self { stretch: [least, most], ..self },
        }
    }

    /// The point at a share of the stretch.
    fn along_stretch(&self, share: f64) -> Point {
        let ([from, to], value) =
            (self.patch.range(self.along), self.stretch[0] + share * (self.stretch[1] - self.stretch[0]));
        self.middle_point(if value > to { value - (to - from) } else { value })
    }

    /// The one arc that the stretch is, if it is one.
    fn as_arc(&self, within: f64) -> Option<Edge> {
        let [start, middle, finish] = [0.0, 0.5, 1.0].map(|share| self.along_stretch(share));
        let arc = Edge { start, finish, arc: Some(fit::circle_through(start, middle, finish)?) };
        let mut points = (0..=4 * STEPS).map(|i| self.along_stretch(i as f64 / (4 * STEPS) as f64));
        points.all(|point| arc.distance_to(point) <= within).then_some(arc)
    }
}

impl fit::Curve for Meridian<'_> {
    fn at(&self, t: f64, _: bool) -> (Point, Vector) {
        /// The derivative is taken over this share of the curve on each side.
        const STEP: f64 = 1e-6;
        let point = |t: f64| self.along_stretch(t);
        let (before, after) = ((t - STEP).max(0.0), (t + STEP).min(1.0));
        (point(t), (point(after) - point(before)) / (after - before))
    }

    fn breaks(&self) -> Vec<(f64, bool)> {
        (0..=STEPS).map(|i| (i as f64 / STEPS as f64, false)).collect()
    }
}
