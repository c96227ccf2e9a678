//! The block or bar that a part is cut from.
//!
//! Given a solid in the frame in which it is square, this promises a base feature that holds all of it.

use std::f64::consts::PI;

use itertools::{Itertools, iproduct};

use super::candidate::Candidate;
use super::frames::{looking, tool_axes};
use crate::features::kind::FeatureKind;
use crate::geom::{Edge, Point, heading};
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, are_parallel, frame, range, shift};
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// A part is turned if this share of its surface is about one axis. The rest may be flats, keyways and cross holes.
const TURNED: f64 = 0.6;

/// Round or hexagon stock.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub axis: Frame,
    /// For a hexagon, that of its corners, of which one is on the axis's x.
    pub radius: f64,
    pub is_hexagon: bool,
}

impl Bar {
    /// The hexagon bar that holds a part, if the part has all six of its flats.
    pub fn of_hexagon(graph: &AdjacencyGraph) -> Option<Self> {
        let within = graph.tolerance().get();
        let flats = graph.faces().filter_map(|face| Some((face, graph.face(face).facing()?))).collect_vec();
        // In the frame in which the part is square, the bar lies along one axis and a flat looks along another.
        for (along, across) in iproduct!(tool_axes(), tool_axes()).filter(|(along, across)| along != across) {
            let view = frame(Point3::origin(), along, across.cross(&along));
            let heights = (0..6).map(|side| {
                let normal = view * heading(30.0 + 60.0 * f64::from(side)).push(0.0);
                let facing = flats.iter().filter(|(_, own)| are_parallel(*own, normal) && own.dot(&normal) > 0.0);
                let height = facing.map(|&(face, _)| graph.reach(face, normal)[1]).reduce(f64::max)?;
                let holds_all = graph.mesh.points.iter().all(|point| point.coords.dot(&normal) <= height + within);
                holds_all.then_some((normal, height))
            });
            let Some(heights) = heights.collect::<Option<Vec<_>>>() else { continue };
            let centre = heights.iter().map(|(normal, height)| normal * *height).sum::<Vector3>() / 3.0;
            let [least, most] = range(heights.iter().map(|(normal, height)| height - centre.dot(normal)));
            if most - least <= within {
                let (axis, radius) = (shift(centre) * view, most / heading(30.0).x);
                return Some(Self { axis, radius, is_hexagon: true });
            }
        }
        None
    }

    /// The bar that a part is turned from, if it is: one of its own diameters holds it all, with less waste than a
    /// block.
    pub fn of_turned_part(graph: &AdjacencyGraph) -> Option<Self> {
        let axis = graph.main_axis().filter(|main| main.share >= TURNED)?.axis;
        let radius =
            graph.radius_about(&graph.faces().filter(|&face| graph.surface(face).is_turned()).collect_vec(), &axis);
        let block: Extent = graph.mesh.points.iter().map(|&point| axis.local(point)).collect();
        let is_smaller = PI * radius * radius < block.size().x * block.size().y;
        let holds_all = graph.mesh.points.iter().all(|&point| spun(&axis, point).y <= radius + graph.chord);
        (is_smaller && holds_all).then_some(Self { axis, radius, is_hexagon: false })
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
        Self { axis, radius: farthest + graph.chord, is_hexagon: false }
    }

    /// The shortest length of it that holds a part.
    pub fn base(&self, graph: &AdjacencyGraph) -> Candidate {
        if self.is_hexagon {
            let corners = (0..6).map(|i| Point::from(heading(60.0 * f64::from(i)) * self.radius)).collect_vec();
            let heights = graph.extent_in(graph.faces(), &self.axis).heights();
            return Candidate::addition(
                FeatureKind::Base,
                Sweep::prism(&self.axis, Profile::polygon(&corners), heights),
            );
        }
        let frame = Frame { translation: self.axis.translation, ..looking(self.axis.normal()) };
        let heights = graph.extent_in(graph.faces(), &frame).heights();
        Candidate::addition(FeatureKind::Base, Sweep::prism(&frame, disc(Point::origin(), self.radius), heights))
    }
}

/// A block as a feature. It is extruded through its thickness, and along z on a tie.
pub(super) fn block_base(block: &Extent) -> Candidate {
    let size = block.size();
    let thinnest = [2, 1, 0].into_iter().min_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(2);
    let frame = looking(Vector3::ith(thinnest, 1.0));
    let extent: Extent = block.corners().map(|corner| frame.local(corner)).collect();
    Candidate::addition(FeatureKind::Base, Sweep::prism(&frame, Profile::rectangle(extent.plan()), extent.heights()))
}

/// The profile of a bar, a boss or a hole.
pub(super) fn disc(centre: Point, radius: f64) -> Profile {
    Profile(vec![vec![Edge::circle(centre, radius)]])
}
