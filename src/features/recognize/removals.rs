//! Explains a solid by its stock and removals, with no protrusion put back.
//!
//! This is what `decompose` calls the negative level. It promises sheets that make the whole part, of which only the
//! first adds material, fillets aside.

use itertools::Itertools;

use super::candidate::Candidate;
use super::delta::DeltaVolume;
use super::explanation::Explanation;
use super::propose::{MOST_FACES_TO_TRY_TWICE, with_blends};
use super::sheets::sheets;
use super::stock::Bar;
use super::verify::{Flaw, flaws};
use super::workpiece::Workpiece;
use crate::Result;
use crate::features::blends::{Chamfers, Sharpened, default_max_size, sharpen};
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
    let (workpiece, placement) = Workpiece::squared(solid)?;
    let bar = match stock {
        Stock::Auto => workpiece.bar,
        Stock::Block => None,
        Stock::Bar => workpiece.bar.or_else(|| Some(Bar::round_any_part(&workpiece.graph, &workpiece.stock))),
    };
    let workpiece = workpiece.cut_from(bar);
    let mut explanation = explain(&workpiece)?;
    drop_overcuts(&workpiece, &mut explanation)?;
    // No removal now reaches any place at which material seems to be missing, so none has taken it. It lies between
    // the facets of the stock and those of the part, where both stand for one surface. Such a flaw is not dropped: it
    // is counted as excess, so that its box is patched by a removal and is named in the warning like any other.
    let features = explanation.completed(&workpiece, &placement, false, warnings)?;
    Ok(sheets(&workpiece, &features, &placement, 0))
}

/// Explains a workpiece by removals alone. Blends are taken off first only if that gives a right and plainer answer.
fn explain(workpiece: &Workpiece) -> Result<Explanation> {
    let plain = Explanation::new(workpiece, cut_down_to(workpiece, workpiece))?;
    let is_clean = plain.is_right() && plain.faceless(workpiece).is_empty();
    if is_clean || workpiece.face_count() > MOST_FACES_TO_TRY_TWICE {
        return Ok(plain);
    }
    let Sharpened { sharp, rounds } =
        sharpen(workpiece.graph.clone(), default_max_size(&workpiece.graph), Chamfers::RoundCorners);
    if rounds.is_empty() {
        return Ok(plain);
    }
    let sharp = Workpiece::new(sharp).cut_from(workpiece.bar);
    let blended = Explanation::new(workpiece, with_blends(cut_down_to(workpiece, &sharp), &rounds))?;
    let is_better = blended.is_right()
        && (!plain.is_right() || blended.faceless(workpiece).len() < plain.faceless(workpiece).len());
    Ok(if is_better { blended } else { plain })
}

/// The stock of a workpiece, and the removals that leave the `target`.
fn cut_down_to(workpiece: &Workpiece, target: &Workpiece) -> Vec<Candidate> {
    let mut features = vec![workpiece.base()];
    DeltaVolume::new(target, &mut features).explain(workpiece.bar);
    features
}

/// Nothing may be put back, so a removal that cuts too deep goes, and facets will take its place.
fn drop_overcuts(workpiece: &Workpiece, explanation: &mut Explanation) -> Result<()> {
    let slack = workpiece.slack;
    let is_near = |removal: &Candidate, flaw: &Flaw| removal.extent.grown(slack).meets(&flaw.extent);
    // First go those that hold a point at which material is missing.
    drop_removals(workpiece, explanation, |removal, flaw| {
        is_near(removal, flaw) && removal.sweeps.iter().any(|sweep| sweep.gauge()(flaw.point) > -slack)
    })?;
    // If that is not enough, all go that reach into the box round such a place.
    while drop_removals(workpiece, explanation, is_near)? {}
    Ok(())
}

/// Drops each removal that `is_to_blame` for some missing material, and checks the rest again. Says whether any went.
fn drop_removals(
    workpiece: &Workpiece,
    explanation: &mut Explanation,
    is_to_blame: impl Fn(&Candidate, &Flaw) -> bool,
) -> Result<bool> {
    let missing = explanation.flaws.iter().filter(|flaw| flaw.is_missing).collect_vec();
    let count = explanation.features.len();
    explanation.features.retain(|feature| feature.adds || !missing.iter().any(|flaw| is_to_blame(feature, flaw)));
    if explanation.features.len() == count {
        return Ok(false);
    }
    explanation.flaws = flaws(workpiece, &explanation.features)?;
    Ok(true)
}
