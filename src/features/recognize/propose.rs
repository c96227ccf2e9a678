//! Proposes all the features of a solid, in the order in which they are to be applied.
//!
//! Given a workpiece, this gives a base and then additions and removals, none of which has been checked yet. As in
//! Kim and Park's section 3.2, the search for concave loops is repeated on what each split leaves, and
//! open chains of concave edges are looked for last.

use itertools::Itertools;

use super::candidate::Candidate;
use super::delta::DeltaVolume;
use super::open_chains::Standing;
use super::protrusions::Split;
use super::workpiece::Workpiece;
use super::{gusset, open_chains, outline, protrusions, swept, transitions};
use crate::features::blends::Round;
use crate::solid::brep::graph::AdjacencyGraph;

/// How many protrusions may stand on one another.
const MOST_STAGES: usize = 4;
/// A second explanation takes as long as the first, so a part with more faces than this gets only one.
pub(super) const MOST_FACES_TO_TRY_TWICE: usize = 300;

/// The protrusions that were split off at once, and what they left.
struct Stage {
    protrusions: Vec<Candidate>,
    rest: Workpiece,
}

/// The features of a solid that has no blends left to take off.
pub(super) fn sharp_features(whole: &Workpiece) -> Vec<Candidate> {
    let stages = split_in_stages(whole);
    let core = stages.last().map_or(whole, |stage| &stage.rest);
    let mut features = core_features(core);
    // Each protrusion goes back in its plain form, and is then cut down to the solid that it came off.
    for (i, stage) in stages.iter().enumerate().rev() {
        features.extend(stage.protrusions.iter().cloned());
        let before_split = if i == 0 { whole } else { &stages[i - 1].rest };
        DeltaVolume::new(before_split, &mut features).explain(None);
    }
    features
}

/// The features of a solid from which nothing more can be split off at a closed loop.
fn core_features(core: &Workpiece) -> Vec<Candidate> {
    if core.bar.is_some() {
        return cut_from(core, core.base());
    }
    if let Some(rod) = swept::swept_base(&core.graph) {
        return cut_from(core, rod);
    }
    let Some(Standing { block, protrusions }) = open_chains::standing(core) else { return cut_from_block(core) };
    // A removal lies in the air, so it may as well come after the protrusions. A slot then parts one of them too.
    let mut features = cut_from_block(&Workpiece { stock: block, ..core.clone() });
    features.splice(1..1, protrusions);
    DeltaVolume::new(core, &mut features).explain(None);
    features
}

/// A base, and the removals that leave a workpiece.
fn cut_from(workpiece: &Workpiece, base: Candidate) -> Vec<Candidate> {
    let mut features = vec![base];
    DeltaVolume::new(workpiece, &mut features).explain(workpiece.bar);
    features
}

fn cut_from_block(workpiece: &Workpiece) -> Vec<Candidate> {
    let mut features = cut_from(workpiece, workpiece.base());
    outline::fold_into_base(workpiece, &mut features);
    features
}

/// Splits off protrusions from the outside in, and gussets once there are no others.
fn split_in_stages(whole: &Workpiece) -> Vec<Stage> {
    let mut stages: Vec<Stage> = Vec::new();
    while stages.len() < MOST_STAGES {
        let graph = &stages.last().map_or(whole, |stage| &stage.rest).graph;
        let Some(Split { rest, protrusions }) = protrusions::split(graph, whole.bar).or_else(|| gusset::split(graph))
        else {
            break;
        };
        // A split that leaves no sound solid was a wrong guess. Removals then explain the shape instead.
        let Ok(rest) = AdjacencyGraph::new(rest, graph.fineness()) else { break };
        stages.push(Stage { protrusions, rest: Workpiece::new(rest) });
    }
    stages
}

/// The features of a sharp solid, and then the blends that came off it, the last to come off first.
pub(super) fn with_blends(mut features: Vec<Candidate>, rounds: &[Round]) -> Vec<Candidate> {
    for round in rounds.iter().rev() {
        let blends = round.chains.iter().flat_map(|chain| transitions::of_chain(&round.before, chain));
        // Fillets go first, so that a round which runs over one's end trims it.
        features.extend(blends.sorted_by_key(|blend| !blend.adds));
    }
    features
}
