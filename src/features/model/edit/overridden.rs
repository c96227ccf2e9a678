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
        // What lay in its box before is compared with what lies there now, wherever the box has gone.
        let step = kept.plane.origin() - before.features[old_place].plane.origin();
        let moved = beneath(before, old_place).into_iter().map(|feature| feature.moved(step)).collect_vec();
        let (old, new, tolerance) = (moved.iter().collect(), beneath(after, place), after.tolerance().get());
        let cover = Cover { kept, old, new, tolerance };

        let edited = cover.edited().map(Feature::name).unique().join(", ");
        if !edited.is_empty() && (cover.plainly_hides_a_change() || cover.hides_a_change()?) {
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

/// A feature that keeps its shape, and those beneath it before an edit and after it.
struct Cover<'a> {
    kept: &'a Feature,
    old: Vec<&'a Feature>,
    new: Vec<&'a Feature>,
    tolerance: f64,
}

impl Cover<'_> {
    /// The features that are beneath it only before the edit, or only after it.
    fn edited(&self) -> impl Iterator<Item = &Feature> {
        let is_in = |list: &[&Feature], feature: &Feature| list.iter().any(|other| other.sheet == feature.sheet);
        let gone = self.old.iter().filter(move |feature| !is_in(&self.new, feature));
        gone.chain(self.new.iter().filter(move |feature| !is_in(&self.old, feature))).copied()
    }

    /// Whether one of the points that are tried shows a hidden change. That spares booleans of faces that coincide,
    /// which take minutes on a large free-form volume.
    fn plainly_hides_a_change(&self) -> bool {
        let inset = PROBE_DISTANCE * self.tolerance;
        let mut points = [self.kept].into_iter().chain(self.edited()).flat_map(|feature| points_within(feature, inset));
        // A film between two faces is no change, so the points all round must agree.
        let steps = iproduct!([Vector3::x(), Vector3::y(), Vector3::z()], [-inset / 2.0, inset / 2.0]);
        points.any(|point| steps.clone().all(|(axis, step)| self.hides_a_change_at(point + axis * step)))
    }

    fn hides_a_change_at(&self, point: Point3) -> bool {
        self.kept.holds(point)
            && is_material(&self.new, point) != self.kept.adds
            && is_material(&self.old, point) == self.kept.adds
    }

    /// The same for certain, by booleans.
    fn hides_a_change(&self) -> Result<bool> {
        let all = self.old.iter().chain(&self.new).chain([&self.kept]).copied().collect_vec();
        let fineness = Fineness::coarse(CHORD_IN_TOLERANCES * self.tolerance);
        let bodies = FeatureBodies::new(&all, fineness, self.tolerance, |_| 0.0)?;
        let last = all.len() - 1;

        // Only the space that an edited feature has, or had, can change. So only the features near that are combined.
        let edited = (0..last).filter(|&place| self.edited().any(|feature| std::ptr::eq(feature, all[place])));
        let reached = bodies.bodies[last].within(&Body::united(edited.map(|place| &bodies.bodies[place])));
        if !self.is_more_than_films(&reached) {
            return Ok(false);
        }
        let is_near = |place: &usize| bodies.extents[*place].meets(&reached.extent());
        let [was, is] = [0..self.old.len(), self.old.len()..last]
            .map(|places| bodies.applied(places.filter(is_near)).within(&reached));
        Ok(self.is_more_than_films(&if self.kept.adds { was.less(&is) } else { is.less(&was) }))
    }

    fn is_more_than_films(&self, body: &Body) -> bool {
        // Twice the volume over the area is the mean thickness of a thin shape.
        body.mesh().bodies().iter().any(|piece| 2.0 * piece.volume() > self.tolerance * piece.area())
    }
}
