//! Says where a feature that is not understood undoes an edit.
//!
//! Such a feature is the material, or the air, that the solid had in a box. It cannot stretch. So it still removes
//! what an edit has added in that box before it, or still adds what an edit has removed.

use itertools::Itertools;

use crate::Result;
use crate::features::model::bodies::FeatureBodies;
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::sheet::Warnings;
use crate::solid::geometry::space::Axes;
use crate::solid::mesh::Fineness;

/// The facets that decide stray by this many tolerances. Those of the two versions of a face are alike.
const CHORD_IN_TOLERANCES: f64 = 20.0;

pub(super) fn warn_of_overrides(before: &Model, after: &Model, warnings: &mut Warnings) -> Result<()> {
    for (place, kept) in after.features.iter().enumerate().filter(|(_, feature)| feature.carried_faces().is_some()) {
        let Some(old_place) = before.place_of(kept.name()) else { continue };
        let [old, new] = [(before, old_place), (after, place)].map(|(model, place)| {
            let extent = model.features[place].extent();
            model.features[..place].iter().filter(|other| other.extent().meets(&extent)).collect_vec()
        });
        let step = kept.plane.origin() - before.features[old_place].plane.origin();
        let is_in = |list: &[&Feature], feature: &Feature| list.iter().any(|other| other.sheet == feature.sheet);
        let gone = old.iter().filter(|feature| !is_in(&new, feature));
        let edited = gone.chain(new.iter().filter(|feature| !is_in(&old, feature))).map(|feature| feature.name());
        let edited = edited.unique().join(", ");
        if edited.is_empty() {
            continue;
        }

        // What lay in its box before is compared with what lies there now, wherever the box has gone.
        let old = old.into_iter().map(|feature| feature.moved(step)).collect_vec();
        let all = old.iter().chain(new).chain([kept]).collect_vec();
        let tolerance = after.tolerance().get();
        let bodies = FeatureBodies::new(&all, Fineness::coarse(CHORD_IN_TOLERANCES * tolerance), tolerance, |_| 0.0)?;
        let [was, is] = [0..old.len(), old.len()..all.len() - 1].map(|features| bodies.applied(features));
        let change = if kept.adds { was.less(&is) } else { is.less(&was) };
        let undone = change.within(&bodies.bodies[all.len() - 1]);
        if undone.parts().iter().any(|part| part.is_thicker_than(tolerance)) {
            warnings.push(format!(
                "feature {} is not understood and keeps its shape, so the change to {edited} does not show where they meet",
                kept.name()
            ));
        }
    }
    Ok(())
}
