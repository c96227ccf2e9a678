//! A solid that features are to explain: where they may reach, and what they must clear.

use itertools::Itertools;
use nalgebra::center;
use rustc_hash::FxHashMap;

use super::candidate::Candidate;
use super::frames::square_frame;
use super::probes::{self, Probe};
use super::stock::{Bar, block_base};
use crate::Result;
use crate::geom::Tolerance;
use crate::solid::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::centroid;
use crate::solid::mesh::near::Near;
use crate::solid::sweep::{Motion, Sweep};

/// A probe lies this many chord errors from its face, so that it is on the same side of the face and of its facets.
const SLACK: f64 = 3.0;
/// A search for what is in a sweep's way looks as finely as this share of the sweep's least size.
const GRAIN: f64 = 0.15;
/// It looks no more finely than this share of the greatest, which bounds the work for a long, thin sweep.
const FINEST_GRAIN: f64 = 0.004;

#[derive(Clone)]
pub(super) struct Workpiece {
    pub graph: AdjacencyGraph,
    /// An index of the graph's mesh.
    pub near: Near,
    pub probes: PerFace<Vec<Probe>>,
    /// The box round the solid, or round its bar.
    pub stock: Extent,
    /// What it is turned from, if it is.
    pub bar: Option<Bar>,
    /// How far probes lie from their faces, which is how closely an answer is checked.
    pub slack: f64,
}

/// What lies straight below and above a point, in some frame.
pub(super) struct Headroom {
    /// Of the nearest faces, or else of the ends of the stock.
    pub heights: [f64; 2],
    pub is_in_material: bool,
}

impl Workpiece {
    pub fn new(graph: AdjacencyGraph) -> Self {
        let (near, slack) = (Near::new(&graph.mesh), SLACK * graph.chord);
        let (probes, bar) =
            (probes::scatter(&graph, &near, slack), Bar::of_hexagon(&graph).or_else(|| Bar::of_turned_part(&graph)));
        Self { graph, near, probes, stock: Extent::EMPTY, bar, slack }.cut_from(bar)
    }

    /// A solid in the frame in which it is square, and the placement that takes it back to where the file has it.
    pub fn squared(solid: &Solid) -> Result<(Self, Frame)> {
        let mut graph = AdjacencyGraph::coarse(solid.clone())?;
        let placement = square_frame(&graph);
        if placement != Frame::identity() {
            graph = AdjacencyGraph::new(solid.placed(&placement.inverse()), graph.fineness())?;
        }
        Ok((Self::new(graph), placement))
    }

    /// The same solid, taken to be cut from a bar, or else from a block.
    pub fn cut_from(self, bar: Option<Bar>) -> Self {
        let stock = match bar {
            Some(bar) => bar.base(&self.graph).extent,
            None => self.graph.extent_in(self.graph.faces(), &Frame::identity()),
        };
        Self { stock, bar, ..self }
    }

    /// Its stock as a feature.
    pub fn base(&self) -> Candidate {
        match self.bar {
            Some(bar) => bar.base(&self.graph),
            None => block_base(&self.stock),
        }
    }

    pub fn tolerance(&self) -> Tolerance {
        self.graph.tolerance()
    }

    pub fn face_count(&self) -> usize {
        self.graph.solid.face_count()
    }

    /// The box round the stock, in a frame's coordinates.
    pub fn stock_in(&self, frame: &Frame) -> Extent {
        self.stock.corners().map(|corner| frame.local(corner)).collect()
    }

    /// The faces that reach into a sweep.
    pub fn intruders<'a>(&'a self, sweep: &'a Sweep) -> impl Iterator<Item = FaceId> + 'a {
        let (surfaces, within) = (sweep.surfaces(), self.tolerance().get());
        let length = if let Motion::Straight { depth, .. } = sweep.motion { depth } else { f64::INFINITY };
        let least_size = sweep.profile.bounds().size().min().min(length);
        let grain = (GRAIN * least_size).max(FINEST_GRAIN * sweep.extent().size().max());
        let search = Intrusion { gauge: sweep.gauge(), slack: self.slack, grain };
        // Whether each face is still to be looked at. Those on the sweep's own surfaces never are.
        let mut is_suspect: FxHashMap<FaceId, bool> = FxHashMap::default();
        self.near.meeting(sweep.extent().grown(-within)).filter_map(move |triangle| {
            let face = self.graph.face_of_triangle(triangle);
            let surface = self.graph.surface(face);
            let suspect =
                is_suspect.entry(face).or_insert_with(|| !surfaces.iter().any(|side| side.is(surface, within)));
            if !*suspect || !search.finds(self.graph.mesh.corners(triangle), surface) {
                return None;
            }
            *suspect = false;
            Some(face)
        })
    }

    /// Whether a sweep that starts in the air stays there.
    pub fn is_clear(&self, sweep: &Sweep) -> bool {
        self.intruders(sweep).next().is_none()
    }

    /// Casts a ray both ways along a frame's z from a point.
    pub fn headroom(&self, point: Point3, frame: &Frame) -> Headroom {
        let (reach, here) = (frame.normal() * self.stock.size().norm(), frame.local(point));
        let ([mut below, mut above], mut is_in_material) = (self.stock_in(frame).heights(), false);
        for triangle in self.near.meeting([point - reach, point + reach].into_iter().collect()) {
            // The ray meets a triangle if its barycentric weights there all have one sign.
            let corners = self.graph.mesh.corners(triangle).map(|corner| frame.local(corner));
            let weights = [1, 2, 0].map(|i| (corners[i] - here).xy().perp(&(corners[(i + 1) % 3] - here).xy()));
            let sum: f64 = weights.iter().sum();
            if sum != 0.0 && weights.iter().all(|weight| weight * sum >= 0.0) {
                let height = corners.iter().zip(weights).map(|(corner, weight)| corner.z * weight / sum).sum::<f64>();
                if height < here.z {
                    below = below.max(height);
                } else if height <= above + self.tolerance().get() {
                    // Below a face that looks up there is material.
                    (above, is_in_material) = (height, sum > 0.0);
                }
            }
        }
        Headroom { heights: [below, above], is_in_material }
    }
}

/// A search for points that lie deeper in a sweep than facets can stray.
struct Intrusion<G> {
    /// How deep in the sweep a point is.
    gauge: G,
    slack: f64,
    /// Triangles are not halved below this radius.
    grain: f64,
}

impl<G: Fn(Point3) -> f64> Intrusion<G> {
    /// Whether a facet of some surface reaches into the sweep.
    fn finds(&self, facet: [Point3; 3], surface: &Surface) -> bool {
        /// A tip is looked at this many slacks from its point.
        const BEHIND_TIP: f64 = 4.0;
        for corner in facet {
            let depth = (self.gauge)(corner);
            if self.is_deep(corner, depth, surface) {
                return true;
            }
            // A tip that is smaller than the grain may reach right through the sweep, and end on its surface.
            if depth > -self.slack {
                let behind = corner + (centroid(facet) - corner).cap_magnitude(BEHIND_TIP * self.slack);
                if self.is_deep(behind, (self.gauge)(behind), surface) {
                    return true;
                }
            }
        }
        let mut pending = vec![facet];
        while let Some(mut corners) = pending.pop() {
            let middle = centroid(corners);
            let depth = (self.gauge)(middle);
            if self.is_deep(middle, depth, surface) {
                return true;
            }
            // No point of the triangle is deeper than its middle by more than its radius.
            let radius = corners.iter().map(|corner| (corner - middle).norm()).fold(0.0, f64::max);
            if depth + radius > self.slack && radius > self.grain {
                let longest =
                    (0..3).map(|i| (corners[i] - corners[(i + 1) % 3]).norm()).position_max_by(f64::total_cmp);
                corners.rotate_left(longest.unwrap_or(0));
                let [a, b, c] = corners;
                pending.extend([[a, center(&a, &b), c], [center(&a, &b), b, c]]);
            }
        }
        false
    }

    /// Whether a point of a facet, at some `depth`, is clearly in the sweep. In doubt, the exact surface decides.
    fn is_deep(&self, point: Point3, depth: f64, surface: &Surface) -> bool {
        depth > self.slack
            || depth > self.slack / 2.0 && {
                let (height, normal) = surface.height(point);
                (self.gauge)(point - normal * height) > self.slack / 2.0
            }
    }
}
