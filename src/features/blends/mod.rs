//! Takes fillets, rounds and chamfers off a solid, by extending the faces beside them until they meet.
//!
//! This is the simplification in section 2 of Kim and Park's paper, which calls all three transition features. A
//! blend that rolls on another comes off first, so it goes in rounds. Blends that touch come off together.
//!
//! ```
//! use halfloop::features::blends;
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//! for blend in blends::list(&solids[0], None)? {
//!     println!("a {} of {} mm", blend.kind, blend.size);
//! }
//!
//! let sharp = blends::suppress(&solids[0], None, &mut warnings)?;
//! assert!(sharp.face_count() < solids[0].face_count());
//! assert!(blends::list(&sharp, None)?.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod collapse;
mod find;
mod refit;
mod rolling;
mod straddle;

use itertools::Itertools;

pub(crate) use self::chain::Chain;
use self::collapse::collapse;
pub(crate) use self::find::{Blend, Chamfers, chamfer, round_of_whole_wall};
pub(crate) use self::rolling::{Rolling, rolling};
use super::kind::FeatureKind;
use crate::Result;
use crate::sheet::{Warnings, counted};
use crate::solid::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::Id;
use crate::solid::mesh::tessellate::Overlaps;

/// By default a blend is smaller than this share of the part's diagonal. A larger radius is the part's own shape.
const LARGEST: f64 = 0.15;
/// How deep blends may lie on blends.
const MOST_ROUNDS: usize = 6;
/// How often a round is tried again without the blends that spoiled it. Each try meshes the whole solid.
const MOST_TRIES: usize = 24;

/// A face of a solid that is a fillet, a round or a chamfer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendFace {
    /// Which of the three it is.
    pub kind: FeatureKind,
    /// Its radius, or a chamfer's longer leg, in millimetres.
    pub size: f64,
    /// The numbers of the STEP entities that it was read from.
    pub entities: Vec<u64>,
}

/// The faces that blend a solid's edges. The patches at their corners are not listed.
///
/// `max_size` is the largest radius or chamfer width in millimetres.
pub fn list(solid: &Solid, max_size: Option<f64>) -> Result<Vec<BlendFace>> {
    let graph = AdjacencyGraph::coarse(solid.clone())?;
    Ok(blend_faces(&graph, max_size.unwrap_or(default_max_size(&graph))))
}

/// The sharp solid under a blended one. A warning names the blends that cannot come off.
///
/// `max_size` is the largest radius or chamfer width in millimetres.
pub fn suppress(solid: &Solid, max_size: Option<f64>, warnings: &mut Warnings) -> Result<Solid> {
    let graph = AdjacencyGraph::coarse(solid.clone())?;
    let max_size = max_size.unwrap_or(default_max_size(&graph));
    let Sharpened { sharp, .. } = sharpen(graph, max_size, Chamfers::All);
    let left = blend_faces(&sharp, max_size).into_iter().flat_map(|blend| blend.entities).sorted().collect_vec();
    if !left.is_empty() {
        let names = left.iter().map(|number| format!("#{number}")).join(", ");
        warnings.push(format!(
            "kept {}, whose neighbours do not meet cleanly when they are extended: {names}",
            counted(left.len(), "blend face")
        ));
    }
    Ok(sharp.solid)
}

fn blend_faces(graph: &AdjacencyGraph, max_size: f64) -> Vec<BlendFace> {
    let blends = find::blends(graph, max_size, Chamfers::All).into_iter();
    blends
        .map(|blend| BlendFace {
            kind: blend.kind(),
            size: blend.size,
            entities: graph.face(blend.face).numbers.clone(),
        })
        .collect()
}

pub(crate) fn default_max_size(graph: &AdjacencyGraph) -> f64 {
    LARGEST * graph.mesh.extent().size().norm()
}

/// A solid without the blends that would come off.
pub(crate) struct Sharpened {
    pub sharp: AdjacencyGraph,
    /// In the order in which they came off.
    pub rounds: Vec<Round>,
}

/// The chains that came off together, and the solid that they were on.
pub(crate) struct Round {
    pub before: AdjacencyGraph,
    pub chains: Vec<Chain>,
}

/// Takes off what will come off.
pub(crate) fn sharpen(mut graph: AdjacencyGraph, max_size: f64, chamfers: Chamfers) -> Sharpened {
    let mut rounds = Vec::new();
    while rounds.len() < MOST_ROUNDS {
        let mut chains = chain::outermost(&graph, &find::blends(&graph, max_size, chamfers));
        let Some(sharper) = take_off(&graph, &mut chains) else { break };
        rounds.push(Round { before: std::mem::replace(&mut graph, sharper), chains });
    }
    Sharpened { sharp: graph, rounds }
}

/// The solid without as many of some chains as will come off together. Only those are left in `chains`.
fn take_off(graph: &AdjacencyGraph, chains: &mut Vec<Chain>) -> Option<AdjacencyGraph> {
    chains.retain(|chain| collapse(graph, std::slice::from_ref(chain)).is_some());
    for _ in 0..MOST_TRIES {
        if chains.is_empty() {
            break;
        }
        let Some(collapsed) = collapse(graph, chains) else {
            // Each comes off by itself, so two of them have eaten the same edge.
            chains.truncate(chains.len() / 2);
            continue;
        };
        let gone = chains.iter().flat_map(Chain::faces).sorted_unstable().collect_vec();
        let kept = graph.faces().filter(|face| gone.binary_search(face).is_err()).collect_vec();
        let sharp = collapsed.part(|face| kept.binary_search(&face).is_ok());
        // A face whose new rims cross cannot be meshed. The chains beside it are to blame.
        let Err(spoiled) = sharp.cover_faces(graph.fineness(), Overlaps::Refuse) else {
            // Should the merged faces fail to mesh, the blends stay on. The solid is then still right: `suppress`
            // names them in its warning, and recognition explains them as it does any other face.
            return AdjacencyGraph::new(sharp.merged(), graph.fineness()).ok();
        };
        let (spoiled, count) = (kept[spoiled.index()], chains.len());
        chains
            .retain(|chain| !chain.faces().flat_map(|face| graph.neighbours(face)).any(|other| other.face == spoiled));
        if chains.len() == count {
            break;
        }
    }
    None
}
