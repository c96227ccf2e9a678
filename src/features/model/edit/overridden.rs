//! Says where a feature that is not understood undoes an edit.
//!
//! Such a feature is the material, or the air, that the solid had in a box. It cannot stretch. So it still removes
//! what an edit has added in that box before it, or still adds what an edit has removed.

use itertools::{Itertools, iproduct};

use super::mouth::PROBE_DISTANCE;
use super::probe::points_within;
use crate::Result;
use crate::features::model::bodies::FeatureBodies;
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::sheet::Warnings;
use crate::solid::geometry::space::{Axes, Point3, Vector3};
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::Body;

/// The facets that decide stray by this many tolerances. Those of the two versions of a face are alike.
const CHORD_IN_TOLERANCES: f64 = 20.0;

pub(super) fn warn_of_overrides(before: &Model, after: &Model, warnings: &mut Warnings) -> Result<()> {
    for (place, kept) in after.features.iter().enumerate().filter(|(_, feature)| feature.carried_faces().is_some()) {
        let Some(old_place) = before.place_of(kept.name()) else { continue };
        let (old, new) = (beneath(before, old_place), beneath(after, place));
        let edited = edited_places(&old, &new);
        if edited.is_empty() {
            continue;
        }

        // What lay in its box before is compared with what lies there now, wherever the box has gone.
        let step = kept.plane.origin() - before.features[old_place].plane.origin();
        let moved = old.iter().map(|feature| feature.moved(step)).collect_vec();
        let beneath = moved.iter().chain(new).collect();
        let overlay = Overlay { kept, beneath, first_new: old.len(), edited, tolerance: after.tolerance().get() };
        if overlay.plainly_hides_a_change() || overlay.hides_a_change()? {
            let edited = overlay.edited_features().map(Feature::name).unique().join(", ");
            warnings.push(format!(
                "feature {} is not understood and keeps its shape, so the change to {edited} does not show where they meet",
                kept.name()
            ));
        }
    }
    Ok(())
}

/// The features before the one at a `place` whose boxes meet its own.
fn beneath(model: &Model, place: usize) -> Vec<&Feature> {
    let extent = model.features[place].extent();
    model.features[..place].iter().filter(|other| other.extent().meets(&extent)).collect()
}

/// Whether some features, in order, leave material at a point.
fn is_material(features: &[&Feature], point: Point3) -> bool {
    features.iter().rfind(|feature| feature.holds(point)).is_some_and(|last| last.adds)
}

/// The features that only one of two lists has, by their places in the `old` list followed by the `new`.
fn edited_places(old: &[&Feature], new: &[&Feature]) -> Vec<usize> {
    let is_in = |list: &[&Feature], feature: &Feature| list.iter().any(|other| other.sheet == feature.sheet);
    let gone = old.iter().positions(|feature| !is_in(new, feature));
    let come = new.iter().positions(|feature| !is_in(old, feature));
    gone.chain(come.map(|place| old.len() + place)).collect()
}

/// A feature that keeps its shape, and those beneath it before an edit and after it.
struct Overlay<'a> {
    kept: &'a Feature,
    /// Those before the edit, and from `first_new` on those after it.
    beneath: Vec<&'a Feature>,
    first_new: usize,
    /// The places of those that are beneath it only before the edit, or only after it.
    edited: Vec<usize>,
    tolerance: f64,
}

impl Overlay<'_> {
    fn edited_features(&self) -> impl Iterator<Item = &Feature> {
        self.edited.iter().map(|&place| self.beneath[place])
    }

    /// Whether one of the points that are tried shows a hidden change. That spares booleans of faces that coincide,
    /// which take minutes on a large free-form volume.
    fn plainly_hides_a_change(&self) -> bool {
        let inset = PROBE_DISTANCE * self.tolerance;
        let mut points =
            [self.kept].into_iter().chain(self.edited_features()).flat_map(|feature| points_within(feature, inset));
        // A film between two faces is no change, so the points all round must agree.
        let steps = iproduct!([Vector3::x(), Vector3::y(), Vector3::z()], [-inset / 2.0, inset / 2.0]);
        points.any(|point| steps.clone().all(|(axis, step)| self.hides_a_change_at(point + axis * step)))
    }

    fn hides_a_change_at(&self, point: Point3) -> bool {
        let (old, new) = self.beneath.split_at(self.first_new);
        self.kept.holds(point) && is_material(new, point) != self.kept.adds && is_material(old, point) == self.kept.adds
    }

    /// The same for certain, by booleans.
    fn hides_a_change(&self) -> Result<bool> {
        let all = self.beneath.iter().copied().chain([self.kept]).collect_vec();
        let fineness = Fineness::coarse(CHORD_IN_TOLERANCES * self.tolerance);
        let bodies = FeatureBodies::new(&all, fineness, self.tolerance, |_| 0.0)?;
        let last = all.len() - 1;

        // Only the space that an edited feature has, or had, can change. So only the features near that are combined.
        let reached = bodies.bodies[last].within(&Body::united(self.edited.iter().map(|&place| &bodies.bodies[place])));
        if !self.is_more_than_films(&reached) {
            return Ok(false);
        }
        let is_near = |place: &usize| bodies.extents[*place].meets(&reached.extent());
        let [was, is] = [0..self.first_new, self.first_new..last]
            .map(|places| bodies.applied(places.filter(is_near)).within(&reached));
        Ok(self.is_more_than_films(&if self.kept.adds { was.less(&is) } else { is.less(&was) }))
    }

    fn is_more_than_films(&self, body: &Body) -> bool {
        body.mesh().bodies().iter().any(|piece| piece.is_thicker_than(self.tolerance))
    }
}
