//! Orders the half-edges round each vertex, and follows them into rings by the sharpest left turn.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::edges::Edges;
use super::{FaceId, HalfEdgeId, VertexId};
use crate::planar::support::lists::Lists;

/// For each vertex, the half-edges that leave it, counter-clockwise.
pub(super) fn stars(edges: &Edges) -> Lists<HalfEdgeId> {
    let vertices = edges.points.len();
    let leaving = (0..2 * edges.len() as u32).map(HalfEdgeId).map(|half| (edges.origin(half).index(), half));
    let mut stars = Lists::grouped(vertices, leaving);
    let mut rays = Vec::new();
    for vertex in 0..vertices {
        let star = stars.get_mut(vertex);
        if star.len() > 2 {
            rays.clear();
            rays.extend(star.iter().map(|&half| Ray::new(half, edges)));
            order(&mut rays);
            for (slot, ray) in star.iter_mut().zip(&rays) {
                *slot = ray.half;
            }
        }
    }
    stars
}

/// A half-edge as seen from the vertex that it leaves.
#[derive(Clone, Copy)]
struct Ray {
    half: HalfEdgeId,
    heading: f64,
    curvature: f64,
    chord: f64,
    to: VertexId,
}

impl Ray {
    fn new(half: HalfEdgeId, edges: &Edges) -> Self {
        let edge = edges.edge(half);
        let chord = edge.chord();
        Self {
            half,
            heading: chord.y.atan2(chord.x) - edge.sweep() / 2.0,
            curvature: edge.curvature(),
            chord: chord.norm(),
            to: edges.origin(half.twin()),
        }
    }

    /// The direction in which the half-edge is seen once it is `distance` away.
    fn bearing(&self, distance: f64) -> f64 {
        self.heading + (self.curvature * distance / 2.0).clamp(-1.0, 1.0).asin()
    }

    /// Whether this ray lies clockwise of one that leaves at nearly the same heading.
    ///
    /// That is by tangent and then by curvature, but tangents are rounded. So the two are compared where the
    /// shorter ends, at which the splitting has left them clearly apart.
    fn precedes(&self, other: &Self) -> bool {
        let distance = if self.to == other.to { self.chord / 2.0 } else { self.chord.min(other.chord) };
        self.bearing(distance) < other.bearing(distance)
    }
}

fn order(rays: &mut [Ray]) {
    for ray in rays.iter_mut() {
        ray.heading = ray.heading.rem_euclid(TAU);
    }
    rays.sort_unstable_by(|a, b| a.heading.total_cmp(&b.heading).then(a.half.cmp(&b.half)));
    if rays.iter().all(|ray| ray.curvature == 0.0) {
        return;
    }
    // Begin after the widest gap, so that no two near headings lie at opposite ends of the list.
    let count = rays.len();
    let gap = |i: usize| if i == 0 { TAU } else { 0.0 } + rays[i].heading - rays[(i + count - 1) % count].heading;
    let first = (0..count).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
    for ray in &mut rays[..first] {
        ray.heading += TAU;
    }
    rays.rotate_left(first);
    merge_sort(rays);
}

/// The standard sorts may panic on a comparison that is not quite a total order. This one cannot.
fn merge_sort(rays: &mut [Ray]) {
    if rays.len() < 2 {
        return;
    }
    let (low, high) = rays.split_at_mut(rays.len() / 2);
    merge_sort(low);
    merge_sort(high);
    if high[0].precedes(&low[low.len() - 1]) {
        let merged: Vec<Ray> = low.iter().merge_by(&*high, |a, b| !b.precedes(a)).copied().collect();
        rays.copy_from_slice(&merged);
    }
}

/// For each half-edge, the one that turns most sharply left from its far end.
pub(super) fn successors(stars: &Lists<HalfEdgeId>, half_edges: usize) -> Vec<HalfEdgeId> {
    let mut next = vec![HalfEdgeId::default(); half_edges];
    for star in stars.iter() {
        let Some(mut clockwise) = star.last().copied() else { continue };
        for &half in star {
            next[half.twin().index()] = clockwise;
            clockwise = half;
        }
    }
    next
}

/// The rings that the half-edges form, each from its lowest half-edge, and the ring of each half-edge.
pub(super) fn rings(next: &[HalfEdgeId]) -> (Lists<HalfEdgeId>, Vec<FaceId>) {
    const UNSEEN: FaceId = FaceId(u32::MAX);
    let (mut rings, mut face_of) = (Lists::with_capacity(next.len() / 8, next.len()), vec![UNSEEN; next.len()]);
    for first in 0..next.len() {
        let (face, mut half) = (FaceId(rings.len() as u32), HalfEdgeId(first as u32));
        if face_of[first] == UNSEEN {
            while face_of[half.index()] == UNSEEN {
                face_of[half.index()] = face;
                rings.push(half);
                half = next[half.index()];
            }
            rings.close();
        }
    }
    (rings, face_of)
}
