//! Cuts the adjacency graph along its inner loops, which parts protrusions and depressions from what they are in.

use std::f64::consts::PI;

use itertools::Itertools;

use crate::geom::turn;
use crate::solid::brep::boundary::{Coedge, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame};
use crate::solid::geometry::surface::Surface;

/// A loop that is a hole in a face: the foot of a protrusion, or the mouth of a depression.
pub(super) struct InnerLoop {
    pub host: FaceId,
    pub coedges: Vec<Coedge>,
}

/// A connected component of the adjacency graph once it is cut along all inner loops, named by its first face.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Component(FaceId);

/// The adjacency graph, cut along its inner loops.
pub(super) struct Components<'a> {
    pub graph: &'a AdjacencyGraph,
    pub loops: Vec<InnerLoop>,
    pub of_face: PerFace<Component>,
    /// For each component, those that lie beyond its inner loops.
    children: PerFace<Vec<Component>>,
}

impl<'a> Components<'a> {
    /// Cut along the inner loops of flat and turned faces.
    pub fn new(graph: &'a AdjacencyGraph) -> Self {
        Self::cut_in(graph, graph.faces().filter(|&face| !matches!(graph.surface(face), Surface::Free(_))))
    }

    /// Cut along those of all faces.
    pub fn with_free_form_hosts(graph: &'a AdjacencyGraph) -> Self {
        Self::cut_in(graph, graph.faces())
    }

    fn cut_in(graph: &'a AdjacencyGraph, hosts: impl Iterator<Item = FaceId>) -> Self {
        let loops = hosts.flat_map(|face| inner_loops(graph, face)).collect_vec();
        let mut is_cut = graph.solid.rims.each(false);
        for coedge in loops.iter().flat_map(|inner| &inner.coedges) {
            is_cut[coedge.rim] = true;
        }
        let mut sets = graph.solid.components(|rim, _| !is_cut[rim]);
        let of_face: PerFace<Component> = graph.faces().map(|face| Component(sets.leader(face))).collect();
        let mut children = graph.solid.faces.each(Vec::new());
        for InnerLoop { host, coedges } in &loops {
            let Component(parent) = of_face[*host];
            for child in coedges.iter().map(|&coedge| of_face[graph.solid.across(coedge)]) {
                if !children[parent].contains(&child) {
                    children[parent].push(child);
                }
            }
        }
        Self { graph, loops, of_face, children }
    }

    pub fn faces_of(&self, component: Component) -> impl Iterator<Item = FaceId> {
        self.graph.faces().filter(move |&face| self.of_face[face] == component)
    }

    pub fn has_child(&self, Component(parent): Component, child: Component) -> bool {
        self.children[parent].contains(&child)
    }

    /// A component, and all that can be reached from it through inner loops.
    pub fn with_descendants(&self, root: Component) -> Vec<Component> {
        let (mut members, mut done) = (vec![root], 0);
        while let Some(&Component(next)) = members.get(done) {
            for &child in &self.children[next] {
                if !members.contains(&child) {
                    members.push(child);
                }
            }
            done += 1;
        }
        members
    }
}

fn inner_loops(graph: &AdjacencyGraph, host: FaceId) -> Vec<InnerLoop> {
    let loops = graph.loops(host);
    if loops.len() < 2 {
        return Vec::new();
    }
    let inner = loops.into_iter().filter(|walk| is_inner(graph, host, walk));
    inner.map(|coedges| InnerLoop { host, coedges }).collect()
}

fn is_inner(graph: &AdjacencyGraph, face: FaceId, walk: &[Coedge]) -> bool {
    /// On a free-form face, the cosine between the normal and the axis of an inner loop is below this.
    const AGAINST: f64 = -0.5;
    let solid = &graph.solid;
    let (area, normal) = (solid.area_within(walk), graph.face(face).normal(solid.curve(walk[0]).point(0.5)));
    match graph.surface(face) {
        Surface::Plane(_) => !solid.is_outer(face, walk),
        // A loop that goes round the axis is an end of the face. Any other is a hole if it runs clockwise.
        Surface::Turned(axis, _) => {
            let winding: f64 = walk.iter().map(|&coedge| angle_about(solid, coedge, axis)).sum();
            winding.abs() < PI && area.dot(&normal) < 0.0
        }
        Surface::Free(_) => area.dot(&normal) < AGAINST * area.norm(),
    }
}

/// The signed angle through which a coedge goes round a frame's z axis.
fn angle_about(solid: &Solid, coedge: Coedge, axis: &Frame) -> f64 {
    let spokes = solid.curve(coedge).points(12).map(|point| axis.local(point).coords.xy());
    spokes.tuple_windows().map(|(a, b)| turn(a, b) * coedge.sign()).sum()
}
