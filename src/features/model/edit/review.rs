//! Says which features an edit has left doing nothing, without their parent, or out through the side of the part.
//!
//! Given a model before an edit and after it, this promises a warning for each feature that worked or was seated, and
//! no longer is. As in sections 2.6 and 2.7 of the paper, only the features that a change touches are looked at.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::blend::lies_on_edges;
use super::layout::Layout;
use super::probe::Probe;
use super::roll::is_supported;
use crate::Result;
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::sheet::Warnings;

/// A feature touches another within this many tolerances, since each may be out by one.
const TOUCHING: f64 = 2.0;

/// Warns of what has stopped working between a model as it was `before` an edit, and `after` it.
pub(super) fn warn_of_changes(before: &Model, after: &Model, warnings: &mut Warnings) -> Result<()> {
    let review = Review::new(before, after);
    review.warn_of_idle_features(warnings)?;
    review.warn_of_unseated_features(warnings);
    review.warn_of_broken_walls(warnings);
    Ok(())
}

struct Review<'a> {
    before: &'a Model,
    after: &'a Model,
    /// For each feature after the edit, its place before it.
    old_places: Vec<Option<usize>>,
    /// The places after the edit of the features that are near enough to a change that they may have stopped working.
    affected: Vec<usize>,
}

impl<'a> Review<'a> {
    fn new(before: &'a Model, after: &'a Model) -> Self {
        let (layout, tolerance) = (Layout::new(&after.features), after.tolerance().get());
        let changes = differing(before, after).chain(differing(after, before));
        let near = changes.flat_map(|feature| layout.meeting(feature.extent().grown(tolerance)));
        Self { before, after, old_places: namesakes(after, before), affected: near.sorted_unstable().dedup().collect() }
    }

    /// The affected features, each with its place after the edit.
    fn affected(&self) -> impl Iterator<Item = (usize, &Feature)> {
        self.affected.iter().map(|&place| (place, &self.after.features[place]))
    }

    /// Warns of the features that change no cell, unless they changed none before the edit either.
    fn warn_of_idle_features(&self, warnings: &mut Warnings) -> Result<()> {
        let [old, new] = [self.before, self.after].map(Probe::new);
        for (place, feature) in self.affected() {
            if new.works(place)? {
                continue;
            }
            if self.old_places[place].map_or(Ok(true), |old_place| old.works(old_place))? {
                let verb = if feature.adds { "adds" } else { "cuts" };
                warnings.push(format!("feature {} no longer {verb} anything", feature.name()));
            }
        }
        Ok(())
    }

    /// Warns of the removals that have come out through the side of the part. One that has come to go right through has
    /// a warning of its own, or was meant to.
    fn warn_of_broken_walls(&self, warnings: &mut Warnings) {
        let [old, new] = [self.before, self.after].map(Probe::new);
        for (place, feature) in self.affected() {
            let Some(old_place) = self.old_places[place] else { continue };
            let is_still_alike = feature.is_through() == self.before.features[old_place].is_through();
            if feature.adds || feature.is_edge_finish() || !is_still_alike {
                continue;
            }
            let (was_buried, is_buried) = (old.buried_walls(old_place), new.buried_walls(place));
            if was_buried.len() == is_buried.len() && was_buried.iter().zip(is_buried).any(|(&was, is)| was && !is) {
                warnings.push(format!("feature {} now breaks through the side of the part", feature.name()));
            }
        }
    }

    /// Warns of the features that do not touch what they sit on, unless they did not before the edit either.
    fn warn_of_unseated_features(&self, warnings: &mut Warnings) {
        let [old_reach, reach] = [self.before, self.after].map(|model| TOUCHING * model.tolerance().get());
        for (place, feature) in self.affected() {
            let was_seated = self.old_places[place].is_none_or(|old| is_seated(self.before, old, old_reach));
            if was_seated && !is_seated(self.after, place, reach) {
                let what = if feature.is_blend() { "the edge that it blends" } else { "its parent" };
                warnings.push(format!("feature {} has lost {what}, which it no longer touches", feature.name()));
            }
        }
    }
}

/// For each feature of a model, the place of the one with its name in the `other`.
fn namesakes(model: &Model, other: &Model) -> Vec<Option<usize>> {
    let places: FxHashMap<&str, usize> = other.features.iter().map(Feature::name).zip(0..).collect();
    model.features.iter().map(|feature| places.get(feature.name()).copied()).collect()
}

/// The features of a model that the `other` does not have under the same name and with the same sheet.
fn differing<'a>(model: &'a Model, other: &'a Model) -> impl Iterator<Item = &'a Feature> {
    let pairs = model.features.iter().zip(namesakes(model, other));
    let changed = pairs.filter(|(own, namesake)| namesake.is_none_or(|place| other.features[place].sheet != own.sheet));
    changed.map(|(own, _)| own)
}

/// Whether a feature is within `reach` of its parent, or a blend of an edge of the features before it.
fn is_seated(model: &Model, place: usize, reach: f64) -> bool {
    let feature = &model.features[place];
    let touches = |other: &Feature| other.extent().grown(reach).meets(&feature.extent());
    if let Some(loft) = feature.loft() {
        is_supported(loft, &model.features[..place], model.tolerance().get())
    } else if feature.is_blend() {
        let hosts = model.features[..place].iter().filter(|other| touches(other));
        lies_on_edges(feature, &hosts.flat_map(Feature::surfaces).collect_vec(), reach)
    } else {
        model.parent_of(place).is_none_or(|parent| touches(&model.features[parent]))
    }
}
