//! Gathers blends into the chains that must come off together.
//!
//! Given the blends of a solid, this promises chains that share no face, and on none of which another blend rolls.

use super::find::Blend;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::{AdjacencyGraph, Neighbour};
use crate::solid::brep::ids::{FaceId, PerFace};

/// Blends that touch end to end, with the patches at their corners.
#[derive(Clone)]
pub(crate) struct Chain {
    pub blends: Vec<Blend>,
    pub corners: Vec<FaceId>,
}

impl Chain {
    pub(super) fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.blends.iter().map(|blend| blend.face).chain(self.corners.iter().copied())
    }
}

/// The chains on which no other blend rolls, and whose ends do not run on smoothly into something else.
pub(super) fn outermost(graph: &AdjacencyGraph, blends: &[Blend]) -> Vec<Chain> {
    // A face that supports a blend must wait for a later round.
    let mut is_support = graph.solid.faces.each(false);
    for face in blends.iter().flat_map(|blend| blend.supports) {
        is_support[face] = true;
    }
    let mut blend_of = graph.solid.faces.each(None);
    for blend in blends.iter().filter(|blend| !is_support[blend.face]) {
        blend_of[blend.face] = Some(blend);
    }
    let is_member: PerFace<bool> = graph
        .faces()
        .map(|face| blend_of[face].is_some() || !is_support[face] && is_corner(graph, face, &blend_of))
        .collect();

    let components = graph.solid.components(|_, rim| rim.faces.iter().all(|&face| is_member[face])).lists();
    let mut chains = Vec::new();
    for faces in components.into_iter().filter(|faces| is_member[faces[0]]) {
        let chain = Chain {
            blends: faces.iter().filter_map(|&face| blend_of[face].cloned()).collect(),
            corners: faces.into_iter().filter(|&face| blend_of[face].is_none()).collect(),
        };
        let ends_cleanly = chain.blends.iter().all(|blend| {
            graph.tangent_neighbours(blend.face).all(|other| is_member[other] || blend.supports.contains(&other))
        });
        if ends_cleanly {
            chains.push(chain);
        }
    }
    chains
}

/// Whether a face that supports no blend is the patch in which several end.
fn is_corner(graph: &AdjacencyGraph, face: FaceId, blend_of: &PerFace<Option<&Blend>>) -> bool {
    let (ends, others): (Vec<Neighbour>, Vec<Neighbour>) =
        graph.neighbours(face).partition(|other| blend_of[other.face].is_some());
    if graph.surface(face).is_plane() {
        // The triangle between three chamfers.
        ends.len() == 3
            && others.is_empty()
            && ends.iter().all(|end| blend_of[end.face].is_some_and(|blend| blend.is_chamfer))
    } else {
        ends.iter().filter(|end| end.joint == Joint::Smooth).count() >= 2 && others.len() <= 1
    }
}
