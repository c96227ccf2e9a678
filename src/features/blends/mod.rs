//! Takes fillets, rounds and chamfers off a solid, by extending the faces beside them until they meet.
//!
//! A blend that rolls on another comes off first, so this goes in rounds. Blends that touch come off together.

mod collapse;
mod find;

use itertools::Itertools;

use self::collapse::collapse;
pub(crate) use self::find::{Blend, chamfer};
use crate::Result;
use crate::planar::support::sets::Sets;
use crate::sheet::{Warnings, counted};
use crate::solid::Solid;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::AdjacencyGraph;

/// By default a blend is smaller than this share of the part's diagonal.
const LARGEST: f64 = 0.15;
/// How deep blends may lie on blends.
const MOST_ROUNDS: usize = 6;
/// How often a round is tried again without the blends that spoiled it.
const MOST_TRIES: usize = 24;

/// Blends that touch end to end, with the patches at their corners.
#[derive(Clone)]
pub(crate) struct Chain {
    pub blends: Vec<Blend>,
    pub corners: Vec<usize>,
}

impl Chain {
    fn faces(&self) -> impl Iterator<Item = usize> {
        self.blends.iter().map(|blend| blend.face).chain(self.corners.iter().copied())
    }
}

/// The chains that came off together, and the solid that they were on.
pub(crate) struct Round {
    pub before: AdjacencyGraph,
    pub chains: Vec<Chain>,
}

/// The sharp solid under a blended one. A warning names the blends that cannot come off.
///
/// `max_size` is the largest radius or chamfer width in millimetres.
pub fn suppress(solid: &Solid, max_size: Option<f64>, warnings: &mut Warnings) -> Result<Solid> {
    let study = AdjacencyGraph::coarse(solid.clone())?;
    let largest = max_size.unwrap_or(largest(&study));
    let (sharp, _) = sharpen(study, largest, true);
    let left = find::blends(&sharp, largest, true)
        .iter()
        .flat_map(|blend| &sharp.solid.faces[blend.face].numbers)
        .sorted()
        .collect_vec();
    if !left.is_empty() {
        let names = left.iter().map(|number| format!("#{number}")).join(", ");
        warnings.push(format!(
            "kept {}, whose neighbours do not meet cleanly when they are extended: {names}",
            counted(left.len(), "blend face")
        ));
    }
    Ok(sharp.solid)
}

pub(crate) fn largest(study: &AdjacencyGraph) -> f64 {
    LARGEST * study.mesh.extent().size().norm()
}

/// Takes off what will come off, with all `chamfers` or only those that `find::blends` prefers.
pub(crate) fn sharpen(mut study: AdjacencyGraph, largest: f64, chamfers: bool) -> (AdjacencyGraph, Vec<Round>) {
    let mut rounds = Vec::new();
    while rounds.len() < MOST_ROUNDS
        && let Some((sharper, chains)) = round(&study, largest, chamfers)
    {
        rounds.push(Round { before: std::mem::replace(&mut study, sharper), chains });
    }
    (study, rounds)
}

fn round(study: &AdjacencyGraph, largest: f64, chamfers: bool) -> Option<(AdjacencyGraph, Vec<Chain>)> {
    let mut chains = chains(study, find::blends(study, largest, chamfers));
    chains.retain(|chain| collapse(study, std::slice::from_ref(chain)).is_some());
    for _ in 0..MOST_TRIES {
        let is_gone = chains.iter().flat_map(Chain::faces).sorted_unstable().collect_vec();
        let Some(sharp) = collapse(study, &chains).filter(|_| !chains.is_empty()) else {
            // Two chains have each eaten the same edge.
            chains.truncate(chains.len() / 2);
            continue;
        };
        let kept = study.faces().filter(|face| is_gone.binary_search(face).is_err()).collect_vec();
        let sharp = sharp.part(|face| is_gone.binary_search(&face).is_err());
        match sharp.cover_faces(study.fineness(), false) {
            Ok(_) => {
                return Some((
                    AdjacencyGraph::new(
                        Solid::new(sharp.vertices, sharp.rims, sharp.faces, sharp.precision),
                        study.fineness(),
                    )
                    .ok()?,
                    chains,
                ));
            }
            Err(spoiled) => {
                let count = chains.len();
                chains.retain(|chain| {
                    !chain.faces().any(|face| study.neighbours(face).any(|(other, _)| other == kept[spoiled]))
                });
                chains.truncate(if chains.len() == count { 0 } else { count });
            }
        }
    }
    None
}

/// The chains on which no other blend rolls, and whose ends do not run on smoothly into something else.
fn chains(study: &AdjacencyGraph, blends: Vec<Blend>) -> Vec<Chain> {
    let mut blend_of = vec![None; study.solid.faces.len()];
    let supports = blends.iter().flat_map(|blend| blend.supports).sorted_unstable().collect_vec();
    blends
        .iter()
        .filter(|blend| supports.binary_search(&blend.face).is_err())
        .for_each(|blend| blend_of[blend.face] = Some(blend));
    let is_corner = |face: usize| {
        let ends_here = |other: usize| blend_of[other].is_some_and(|blend| !blend.supports.contains(&face));
        let (ends, others): (Vec<_>, Vec<_>) = study.neighbours(face).partition(|(other, _)| ends_here(*other));
        let is_patch = if study.surface(face).as_plane().is_some() {
            ends.len() == 3
                && others.is_empty()
                && ends.iter().all(|end| blend_of[end.0].is_some_and(|blend| blend.is_chamfer))
        } else {
            ends.iter().filter(|end| end.1 == Joint::Smooth).count() >= 2 && others.len() <= 1
        };
        blend_of[face].is_none() && is_patch && supports.binary_search(&face).is_err()
    };
    let is_member = study.faces().map(|face| blend_of[face].is_some() || is_corner(face)).collect_vec();
    let mut sets = Sets::new(is_member.len());
    study
        .solid
        .rims
        .iter()
        .filter(|rim| rim.faces.iter().all(|&face| is_member[face]))
        .for_each(|rim| sets.join(rim.faces[0], rim.faces[1]));
    let chain = |faces: Vec<usize>| Chain {
        blends: faces.iter().filter_map(|&face| blend_of[face].cloned()).collect(),
        corners: faces.into_iter().filter(|&face| blend_of[face].is_none()).collect(),
    };
    let ends_cleanly = |blend: &Blend| {
        study
            .neighbours(blend.face)
            .all(|(other, joint)| joint != Joint::Smooth || is_member[other] || blend.supports.contains(&other))
    };
    sets.lists()
        .into_iter()
        .filter(|faces| is_member[faces[0]])
        .map(chain)
        .filter(|chain| chain.blends.iter().all(ends_cleanly))
        .collect()
}
