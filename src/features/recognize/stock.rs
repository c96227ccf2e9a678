//! The block or bar that a part is cut from.
//!
//! Given a solid in the frame in which it is square, this promises a base feature that holds all of it.

use std::f64::consts::PI;

use itertools::Itertools;

use super::candidate::Candidate;
use super::frames::looking;
use crate::features::kind::FeatureKind;
use crate::geom::{Edge, Point};
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Extent, Frame, Vector3, frame, range};
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// A part is turned if this share of its surface is about one axis. The rest may be flats, keyways and cross holes.
const TURNED: f64 = 0.6;

/// Round stock.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub axis: Frame,
    pub radius: f64,
}

impl Bar {
    /// The bar that a part is turned from, if it is: one of its own diameters holds it all, with less waste than a
    /// block.
    pub fn of_turned_part(graph: &AdjacencyGraph) -> Option<Self> {
        let axis = graph.main_axis().filter(|main| main.share >= TURNED)?.axis;
        let radius =
            graph.radius_about(&graph.faces().filter(|&face| graph.surface(face).is_turned()).collect_vec(), &axis);
        let block: Extent = graph.mesh.points.iter().map(|&point| axis.local(point)).collect();
        let is_smaller = PI * radius * radius < block.size().x * block.size().y;
        let holds_all = graph.mesh.points.iter().all(|&point| spun(&axis, point).y <= radius + graph.chord);
        (is_smaller && holds_all).then_some(Self { axis, radius })
    }

    /// The thinner of the bars about a part's main axis and about the longest side of its `block`.
    pub fn round_any_part(graph: &AdjacencyGraph, block: &Extent) -> Self {
        let along_block =
            Self::about(graph, frame(block.centre(), Vector3::ith(block.size().imax(), 1.0), Vector3::zeros()));
        match graph.main_axis().map(|main| Self::about(graph, main.axis)) {
            Some(turned) if turned.radius <= along_block.radius => turned,
            _ => along_block,
        }
    }

    /// The bar about an axis that holds the mesh, and the curved faces that bulge beyond that.
    fn about(graph: &AdjacencyGraph, axis: Frame) -> Self {
        let [_, farthest] = range(graph.mesh.points.iter().map(|&point| spun(&axis, point).y));
        Self { axis, radius: farthest + graph.chord }
    }

    /// The shortest length of it that holds a part.
    pub fn base(&self, graph: &AdjacencyGraph) -> Candidate {
        let frame = Frame { translation: self.axis.translation, ..looking(self.axis.normal()) };
        let heights = graph.extent_in(graph.faces(), &frame).heights();
        Candidate::addition(FeatureKind::Base, Sweep::prism(&frame, disc(Point::origin(), self.radius), heights))
    }
}

/// The smallest block round a part, which has some `size`. It is extruded through its thickness, and along z on a tie.
pub(super) fn block_base(graph: &AdjacencyGraph, size: Vector3) -> Candidate {
    let thinnest = [2, 1, 0].into_iter().min_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(2);
    let frame = looking(Vector3::ith(thinnest, 1.0));
    let extent = graph.extent_in(graph.faces(), &frame);
    Candidate::addition(FeatureKind::Base, Sweep::prism(&frame, Profile::rectangle(extent.plan()), extent.heights()))
}

/// The profile of a bar, a boss or a hole.
pub(super) fn disc(centre: Point, radius: f64) -> Profile {
    Profile(vec![vec![Edge::circle(centre, radius)]])
}
