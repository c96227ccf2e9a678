//! Splits protrusions off at their reference faces: wherever a closed loop of concave edges lies within one face.
//!
//! This is the cell decomposition by loop-type concave edges in Kim and Park's section 3.2. Their reference face is a
//! plane. Here it may also be turned, as under a boss on a cylinder.
//!
//! Given a sharp solid, this promises the solid without its outermost protrusions, and for each of those a feature that
//! holds it. What that has too much is removed later, once it has been put back.

use itertools::Itertools;

use super::candidate::Candidate;
use super::cell::protrusion;
use super::loops::{Component, Components, InnerLoop};
use super::stock::Bar;
use crate::solid::brep::boundary::{Joint, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::Extent;

/// A solid without some protrusions, and those as features.
pub(super) struct Split {
    pub rest: Solid,
    pub protrusions: Vec<Candidate>,
}

/// A protrusion that could be split off.
struct Cell {
    /// What it stands on.
    parent: Component,
    /// Its own component, and then all that stand on it or open in it.
    members: Vec<Component>,
    feature: Candidate,
}

/// Splits off the outermost protrusions, if there are any. Steps on the axis of a `bar` stay, since they are turned.
pub(super) fn split(graph: &AdjacencyGraph, bar: Option<Bar>) -> Option<Split> {
    let components = Components::new(graph);
    // A handle stands on two loops, and is one cell.
    let cells = components
        .loops
        .iter()
        .filter_map(|foot| components.cell_on(foot, bar))
        .unique_by(|cell| cell.members[0])
        .collect_vec();

    // A cell on which another stands waits for the next stage.
    let parents = cells.iter().map(|cell| cell.parent).collect_vec();
    let (mut gone, mut protrusions) = (Vec::new(), Vec::new());
    for cell in cells {
        if !cell.members.iter().any(|member| parents.contains(member)) {
            gone.extend(cell.members);
            protrusions.push(cell.feature);
        }
    }
    if protrusions.is_empty() {
        return None;
    }
    // The rims of a foot go with its cell, which closes the hole in the reference face.
    Some(Split { rest: graph.solid.part(|face| !gone.contains(&components.of_face[face])), protrusions })
}

impl Components<'_> {
    /// The cell that stands on an inner loop, if that is the foot of a protrusion.
    fn cell_on(&self, foot: &InnerLoop, bar: Option<Bar>) -> Option<Cell> {
        let graph = self.graph;
        if !foot.coedges.iter().all(|coedge| graph.joints[coedge.rim] == Joint::Concave) {
            return None;
        }
        let (parent, root) = (self.of_face[foot.host], self.of_face[graph.solid.across(foot.coedges[0])]);
        let members = self.with_descendants(root);
        // If the way leads back to the parent, as by a hole through both, cutting the foot frees nothing.
        if members.contains(&parent) {
            return None;
        }
        let faces = self.faces_of(root).collect_vec();
        if bar.is_some_and(|bar| faces.iter().all(|&face| graph.turns_about(face, &bar.axis))) {
            return None;
        }
        let feature = protrusion(graph, foot.host, &foot.coedges, &faces)?;
        // Of the two sides of a loop, the smaller stands on the larger.
        let parent_box: Extent = self.faces_of(parent).flat_map(|face| graph.points(face)).collect();
        let is_smaller = feature.extent.volume() < parent_box.volume();
        (is_smaller && !is_core_of_groove(graph, foot.host, &faces, &parent_box)).then_some(Cell {
            parent,
            members,
            feature,
        })
    }
}

/// Whether some `faces` are only what a ring-shaped groove leaves standing on its `floor`, which explains them better.
///
/// They then lie within the parent's box, and a hollow wall about one of their axes rises from the same floor.
fn is_core_of_groove(graph: &AdjacencyGraph, floor: FaceId, faces: &[FaceId], parent_box: &Extent) -> bool {
    let room = parent_box.grown(graph.chord);
    let is_sunk = faces.iter().flat_map(|&face| graph.points(face)).all(|point| room.holds(point));
    let axes = faces.iter().filter_map(|&face| graph.surface(face).axis());
    is_sunk
        && graph.neighbours(floor).any(|wall| {
            let is_hollow = graph.surface(wall.face).is_turned() && !graph.face(wall.face).outward;
            wall.joint == Joint::Concave
                && is_hollow
                && !faces.contains(&wall.face)
                && axes.clone().any(|axis| graph.turns_about(wall.face, axis))
        })
}
