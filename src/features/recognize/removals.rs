//! Explains a solid by its stock and removals, with no protrusion put back.

use itertools::Itertools;

use super::candidate::Candidate;
use super::fill::Filler;
use super::verify::flaws;
use super::workpiece::Workpiece;
use super::{Answer, SECOND_TRY, blended, sheets, squared, stock};
use crate::Result;
use crate::features::blends::{largest, sharpen};
use crate::sheet::{Sheet, Warnings};
use crate::solid::Solid;

/// What a part is taken to be made from, where only removals are to explain it.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Stock {
    /// A bar if the part is mostly turned, and otherwise a block.
    #[default]
    Auto,
    /// The smallest block that is aligned with the part.
    Block,
    /// The smallest bar about the part's main axis.
    Bar,
}

/// A solid as its stock and then removals, each with the feature that it sits on as its parent.
///
/// Fillets follow them if it takes those to explain the solid well.
pub(crate) fn removals(solid: &Solid, stock: Stock, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
    let (site, by) = squared(solid)?;
    let bar = match stock {
        Stock::Auto => site.bar,
        Stock::Block => None,
        Stock::Bar => Some(stock::any_bar(&site)),
    };
    let site = site.cut_from(bar);
    let cleared = |own: &Workpiece| {
        let mut features = vec![stock::base(&site)];
        Filler::new(own, &mut features).explain(bar);
        features
    };
    let faceless = |own: &Answer| own.faceless(&site).len();
    let mut answer = Answer::new(&site, cleared(&site))?;
    if (!answer.flaws.is_empty() || faceless(&answer) > 0) && site.probes.len() <= SECOND_TRY {
        let (sharp, rounds) = sharpen(site.study.clone(), largest(&site.study), false);
        if !rounds.is_empty() {
            let other = Answer::new(&site, blended(cleared(&Workpiece::new(sharp).cut_from(bar)), &rounds))?;
            if other.flaws.is_empty() && (!answer.flaws.is_empty() || faceless(&other) < faceless(&answer)) {
                answer = other;
            }
        }
    }
    // Nothing may be put back, so a removal that cuts too deep goes, and facets take its place. If that is not enough,
    // all go that reach into the box round the place.
    for round in 0.. {
        let (missing, count) =
            (answer.flaws.iter().filter(|flaw| flaw.is_missing).collect_vec(), answer.features.len());
        let is_suspect = |found: &Candidate| {
            let near =
                missing.iter().filter(|flaw| found.extent.is_some_and(|own| own.grown(site.slack).meets(&flaw.extent)));
            near.into_iter()
                .any(|flaw| round > 0 || found.sweeps.iter().any(|sweep| sweep.gauge()(flaw.point) > -site.slack))
        };
        answer.features.retain(|found| found.adds || !is_suspect(found));
        if answer.features.len() < count {
            answer.flaws = flaws(&site, &answer.features)?;
        } else if round > 0 {
            break;
        }
    }
    // What still seems missing lies where no removal is, between the facets of the stock and those of the part.
    answer.flaws.iter_mut().for_each(|flaw| flaw.is_missing = false);
    let features = answer.whole(&site, &by, warnings)?;
    Ok(sheets::sheets(&site, &features, &by, 0))
}
