//! Says which features an edit has left doing nothing, without their parent, or out through the side of the part.
//!
//! Given a model before an edit and after it, this promises a warning for each feature that worked or was seated, and
//! no longer is. As in sections 2.6 and 2.7 of the paper, only the features that a change touches are looked at.

use itertools::Itertools;

use super::blend::lies_on_edges;
use super::probe::Probe;
use crate::Result;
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
    review.warn_of_broken_walls(warnings);
    Ok(())
}

struct Review<'a> {
    before: &'a Model,
    after: &'a Model,
    /// The boxes round all that has gone, come or changed, grown by the tolerance.
    changes: Vec<Extent>,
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

    /// Warns of the features that change no cell, unless they changed none before the edit either.
    fn warn_of_idle_features(&self, warnings: &mut Warnings) -> Result<()> {
        let [old, new] = [self.before, self.after].map(Probe::new);
        for (place, feature) in self.after.features.iter().enumerate() {
            if !self.is_affected(feature) || new.works(place)? {
                continue;
            }
            if self.before.place_of(feature.name()).map_or(Ok(true), |old_place| old.works(old_place))? {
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
        for (place, feature) in self.after.features.iter().enumerate() {
            let Some(old_place) = self.before.place_of(feature.name()) else { continue };
            let is_still_alike = feature.is_through() == self.before.features[old_place].is_through();
            if feature.adds || feature.is_edge_finish() || !is_still_alike || !self.is_affected(feature) {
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
