//! Says which features an edit has left doing nothing, or without their parent.
//!
//! Given a model before an edit and after it, this promises a warning for each feature that worked or was seated, and
//! no longer is. As in sections 2.6 and 2.7 of the paper, only the cells that the changed features touch are updated.

use itertools::Itertools;

use super::blend::lies_on_edges;
use super::mouth::PROBE_DISTANCE;
use super::witness::plainly_works;
use crate::Result;
use crate::features::model::cells::CellStructure;
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::sheet::Warnings;
use crate::solid::geometry::space::Extent;

/// A feature touches another within this many tolerances, since each may be out by one.
const TOUCHING: f64 = 2.0;

/// Warns of what has stopped working between a model as it was `before` an edit, and `after` it.
pub(super) fn warn_of_changes(before: &Model, after: &Model, warnings: &mut Warnings) -> Result<()> {
    let review = Review::new(before, after);
    review.warn_of_idle_features(warnings)?;
    review.warn_of_unseated_features(warnings);
    Ok(())
}

struct Review<'a> {
    before: &'a Model,
    after: &'a Model,
    /// The boxes round all that has gone, come or changed, grown by the tolerance.
    changes: Vec<Extent>,
}

/// The old and the new versions of some features, in one order. One that has not changed is there once.
#[derive(Default)]
struct Versions<'a> {
    features: Vec<&'a Feature>,
    /// The places of those that the model had before the edit.
    old: Vec<usize>,
    /// The places of those that it has now.
    new: Vec<usize>,
}

impl<'a> Review<'a> {
    fn new(before: &'a Model, after: &'a Model) -> Self {
        let gone = before.features.iter().filter(|old| !has_unchanged(after, old));
        let come = after.features.iter().filter(|new| !has_unchanged(before, new));
        let tolerance = after.tolerance().get();
        Self { before, after, changes: gone.chain(come).map(|feature| feature.extent().grown(tolerance)).collect() }
    }

    /// Whether a feature is near enough to a change that it may have stopped working.
    fn is_affected(&self, feature: &Feature) -> bool {
        meets_any(feature, &self.changes)
    }

    /// The names of the affected features that are not plainly still at work.
    fn in_doubt(&self) -> Vec<&'a str> {
        let (features, inset) = (&self.after.features, PROBE_DISTANCE * self.after.tolerance().get());
        let extents = features.iter().map(Feature::extent).collect_vec();
        let is_in_doubt =
            |&place: &usize| self.is_affected(&features[place]) && !plainly_works(features, &extents, place, inset);
        (0..features.len()).filter(is_in_doubt).map(|place| features[place].name()).collect()
    }

    /// The features that are `in_doubt`, and all those that they meet, which have a say in whether they work.
    fn versions_that_matter(&self, in_doubt: &[&str]) -> Versions<'a> {
        let all = || self.before.features.iter().chain(&self.after.features);
        let affected = all().filter(|feature| in_doubt.contains(&feature.name())).map(Feature::extent).collect_vec();
        let mut versions = Versions::default();
        for name in all().map(Feature::name).unique() {
            let (old, new) = (named(self.before, name), named(self.after, name));
            if !old.into_iter().chain(new).any(|feature| meets_any(feature, &affected)) {
                continue;
            }
            if let Some(old) = old {
                versions.old.push(versions.features.len());
                versions.features.push(old);
            }
            if let Some(new) = new {
                if old.is_none_or(|old| old.sheet != new.sheet) {
                    versions.features.push(new);
                }
                versions.new.push(versions.features.len() - 1);
            }
        }
        versions
    }

    /// Warns of the features that change no cell, unless they changed none before the edit either.
    fn warn_of_idle_features(&self, warnings: &mut Warnings) -> Result<()> {
        let in_doubt = self.in_doubt();
        if in_doubt.is_empty() {
            return Ok(());
        }
        let Versions { features, old, new } = self.versions_that_matter(&in_doubt);
        let mut cells = CellStructure::new(&features, self.after.tolerance())?;
        cells.insert(&old);
        let worked_before = cells.effective_features();

        for &gone in old.iter().filter(|place| !new.contains(place)) {
            cells.delete(gone);
        }
        cells.insert(&new.iter().copied().filter(|place| !old.contains(place)).collect_vec());
        let work_now = cells.effective_features();

        for &place in &new {
            let feature = features[place];
            if work_now.contains(&place) || !in_doubt.contains(&feature.name()) {
                continue;
            }
            let old_place = old.iter().find(|&&old_place| features[old_place].name() == feature.name());
            if old_place.is_none_or(|old_place| worked_before.contains(old_place)) {
                let verb = if feature.adds { "adds" } else { "cuts" };
                warnings.push(format!("feature {} no longer {verb} anything", feature.name()));
            }
        }
        Ok(())
    }

    /// Warns of the features that do not touch what they sit on, unless they did not before the edit either.
    fn warn_of_unseated_features(&self, warnings: &mut Warnings) {
        for (place, feature) in self.after.features.iter().enumerate() {
            if !self.is_affected(feature) {
                continue;
            }
            let was_seated = self.before.place_of(feature.name()).is_none_or(|old| is_seated(self.before, old));
            if was_seated && !is_seated(self.after, place) {
                let what = if feature.is_blend() { "the edge that it blends" } else { "its parent" };
                warnings.push(format!("feature {} has lost {what}, which it no longer touches", feature.name()));
            }
        }
    }
}

fn named<'a>(model: &'a Model, name: &str) -> Option<&'a Feature> {
    model.place_of(name).map(|place| &model.features[place])
}

/// Whether a model has this very feature, under the same name and with the same sheet.
fn has_unchanged(model: &Model, feature: &Feature) -> bool {
    named(model, feature.name()).is_some_and(|namesake| namesake.sheet == feature.sheet)
}

fn meets_any(feature: &Feature, extents: &[Extent]) -> bool {
    let extent = feature.extent();
    extents.iter().any(|other| other.meets(&extent))
}

/// Whether a feature reaches its parent, or a blend lies along an edge of the features before it.
fn is_seated(model: &Model, place: usize) -> bool {
    let (feature, reach) = (&model.features[place], TOUCHING * model.tolerance().get());
    let touches = |other: &Feature| other.extent().grown(reach).meets(&feature.extent());
    if feature.is_blend() {
        let hosts = model.features[..place].iter().filter(|other| touches(other));
        lies_on_edges(feature, &hosts.flat_map(Feature::surfaces).collect_vec(), reach)
    } else {
        model.parent_of(place).is_none_or(|parent| touches(&model.features[parent]))
    }
}
