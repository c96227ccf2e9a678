//! Turns a solid that has no history into features with dimensions.
//!
//! Blends come off, and protrusions are split off at their reference faces. What is left is a block or a bar less
//! some removals. The protrusions and then the blends are put back, and the whole is rebuilt and checked.

mod answer;
mod candidate;
mod edging;
mod fill;
mod gusset;
mod label;
mod overrun;
mod peel;
mod prisms;
mod reference;
mod removals;
mod rings;
mod sheets;
mod stock;
mod verify;
mod workpiece;

pub use removals::Stock;
pub(crate) use removals::removals;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::answer::Answer;
use self::candidate::Candidate;
use self::fill::Filler;
use self::workpiece::Workpiece;
use super::blends::{Round, largest, sharpen};
use super::model::Model;
use crate::Result;
use crate::sheet::{Sheet, Warnings};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::Frame;
use crate::solid::{Plane, Solid};

/// How many protrusions may stand on one another.
const MOST_STAGES: usize = 4;
/// A part with more faces is not tried again with its blends left on.
const SECOND_TRY: usize = 300;

/// The choices in recognising features.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Recognizer {
    /// Planes at which the part is split first. What lies on the side of the normal is a protrusion.
    pub references: Vec<Plane>,
    /// The largest radius that counts as a blend, in millimetres.
    pub max_blend: Option<f64>,
}

/// A solid in the frame in which it is square, and that frame.
fn squared(solid: &Solid) -> Result<(Workpiece, Frame)> {
    let study = AdjacencyGraph::coarse(solid.clone())?;
    let own = stock::square_frame(&study);
    let study = if own == Frame::identity() {
        study
    } else {
        AdjacencyGraph::new(solid.placed(&own.inverse()), study.fineness())?
    };
    Ok((Workpiece::new(study), own))
}

/// The features of a solid that has no blends left to take off.
fn unblended(sharp: &Workpiece) -> Vec<Candidate> {
    let mut stages: Vec<(Workpiece, Vec<Candidate>)> = Vec::new();
    while stages.len() < MOST_STAGES {
        let study = &stages.last().map_or(sharp, |stage| &stage.0).study;
        let peeled = peel::peel(study, sharp.bar.as_ref().map(|bar| &bar.0));
        let Some((solid, protrusions)) = peeled.or_else(|| gusset::split(study)) else { break };
        let Ok(study) = AdjacencyGraph::new(solid, study.fineness()) else { break };
        stages.push((Workpiece::new(study), protrusions));
    }
    let core = stages.last().map_or(sharp, |stage| &stage.0);

    let mut features = vec![stock::base(core)];
    Filler::new(core, &mut features).explain(core.bar);
    if core.bar.is_none() {
        stock::fold_outline(core, &mut features);
    }
    for (i, (_, protrusions)) in stages.iter().enumerate().rev() {
        features.extend(protrusions.iter().cloned());
        Filler::new(i.checked_sub(1).map_or(sharp, |outer| &stages[outer].0), &mut features).explain(None);
    }
    features
}

/// The features of a sharp solid, and then the blends that came off it.
fn blended(mut features: Vec<Candidate>, rounds: &[Round]) -> Vec<Candidate> {
    for round in rounds.iter().rev() {
        let blends = round.chains.iter().flat_map(|chain| edging::chain(&round.before, chain));
        features.extend(blends.sorted_by_key(|blend| !blend.adds));
    }
    features
}

impl Recognizer {
    /// The features of some solids, in millimetres. No feature spans two of them.
    pub fn recognize(&self, solids: &[Solid], warnings: &mut Warnings) -> Result<Model> {
        let (mut all, mut patterns): (Vec<Sheet>, _) = (Vec::new(), 0);
        for (number, solid) in (1..).zip(solids) {
            let (first, mut claimed) = (all.len(), FxHashSet::default());
            for (i, cell) in reference::split(solid, &self.references)?.iter().enumerate() {
                let (site, by) = squared(cell)?;
                let features = self.features(&site)?.whole(&site, &by, warnings)?;
                let mut own = sheets::sheets(&site, &features, &by, all.len());
                reference::join(&mut own, (i > 0).then_some(first + 1), &mut claimed);
                all.extend(own);
            }
            sheets::find_patterns(&mut all[first..], &mut patterns);
            all[first..]
                .iter_mut()
                .filter(|_| solids.len() > 1)
                .for_each(|sheet| sheet.attributes.set("solid", number));
        }
        Model::new(all, &mut Warnings::default())
    }

    fn features(&self, site: &Workpiece) -> Result<Answer> {
        let (sharp, rounds) = sharpen(site.study.clone(), self.max_blend.unwrap_or(largest(&site.study)), false);
        if rounds.is_empty() {
            return Answer::new(site, unblended(site));
        }
        let answer = Answer::new(site, blended(unblended(&Workpiece::new(sharp)), &rounds))?;
        if answer.flaws.is_empty() || answer.is_hopeless(site) || site.probes.len() > SECOND_TRY {
            return Ok(answer);
        }
        let other = Answer::new(site, unblended(site))?;
        Ok(if other.doubt() < answer.doubt() / 2.0 { other } else { answer })
    }
}
