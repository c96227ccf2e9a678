//! What follows from an edit for later features.
//!
//! Given a model in which one feature has changed, this promises that each later one has moved with the faces that it
//! sat on, and that a through feature still passes all that it passed. A feature's *hosts* are the earlier features
//! whose changes it answers to. Features are taken in order, so a change runs down the tree of parents.

use itertools::Itertools;

use super::blend::{follow_cylinder, rerouted};
use super::layout::Layout;
use super::moved::{MovedCylinder, MovedPlane, is_plane_through, moved_cylinders, moved_planes, planes_of};
use super::reshape::{is_inverted, place};
use super::roll::{Earlier, followed};
use super::stretch::stretch;
use crate::Result;
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::sheet::{Sheet, Warnings};
use crate::solid::geometry::space::{Axes, Vector3, are_parallel, shift};
use crate::solid::sweep::Motion;

/// Brings the features after the `edited` one into line. `step` is how far that has moved as a whole, if it has.
pub(super) fn update_later_features(
    model: &mut Model,
    before: &Model,
    edited: usize,
    step: Option<Vector3>,
    warnings: &mut Warnings,
) -> Result<()> {
    // A feature that has moved as a whole carries its children by the same step.
    let mut steps = vec![None; model.features.len()];
    steps[edited] = step;
    let (layout, tolerance) = (Layout::new(&before.features), model.tolerance().get());
    for feature in edited + 1..model.features.len() {
        let old = &before.features[feature];
        let touched =
            layout.meeting(old.extent().grown(tolerance)).take_while(|&earlier| earlier < feature).collect_vec();
        let hosts = Hosts::of(feature, &touched, before, model, tolerance);
        let parent_step = model.parent_of(feature).and_then(|parent| steps[parent]);
        let sheet = if let Some(loft) = old.loft() {
            let earlier = Earlier { before: &before.features[..feature], after: &model.features, steps: &steps };
            followed(old, loft, &earlier, warnings).map_err(|what| old.fault(&what))?
        } else if old.is_blend() && parent_step.is_none() {
            rerouted(old, &hosts.planes, &hosts.cylinders).map_err(|what| old.fault(&what))?
        } else {
            let movement = match parent_step {
                Some(step) => Movement { step, stretched_ends: Vec::new() },
                None => hosts.movement_of(old),
            };
            steps[feature] = movement.step_if_any();
            movement.applied_to(old, &hosts.cylinders)?
        };
        if sheet != old.sheet {
            model.replace(feature, sheet, warnings)?;
        }
        keep_through(model, before, feature, &touched, tolerance, warnings)?;
    }
    Ok(())
}

/// The hosts of one feature, and how their faces have moved.
struct Hosts<'a> {
    /// As they were before the edit.
    old: Vec<&'a Feature>,
    /// Each once, though several hosts may share it.
    planes: Vec<MovedPlane>,
    cylinders: Vec<MovedCylinder>,
    tolerance: f64,
}

impl<'a> Hosts<'a> {
    /// `touched` has the earlier features whose boxes met this one's.
    fn of(feature: usize, touched: &[usize], before: &'a Model, after: &Model, tolerance: f64) -> Self {
        let guest = &before.features[feature];
        let parent = after.parent_of(feature);
        // A feature answers to its parent. With none, or as a blend, a through feature or one that carries faces, it answers
        // to all that it touches.
        let answers_to_all =
            parent.is_none() || guest.is_through() || guest.is_edge_finish() || guest.carried_faces().is_some();
        let mut hosts = Self { old: Vec::new(), planes: Vec::new(), cylinders: Vec::new(), tolerance };
        for &earlier in touched.iter().filter(|&&earlier| answers_to_all || parent == Some(earlier)) {
            let (old, new) = (&before.features[earlier], &after.features[earlier]);
            hosts.old.push(old);
            if old.sheet != new.sheet {
                hosts.add(old, new);
            }
        }
        hosts
    }

    fn add(&mut self, old: &Feature, new: &Feature) {
        self.cylinders.extend(moved_cylinders(old, new));
        // The flat faces of a chamfer or a fillet only follow those of others, and nothing sits on them.
        if new.is_edge_finish() || new.carried_faces().is_some() {
            return;
        }
        for plane in moved_planes(old, new, self.tolerance) {
            if !self.planes.iter().any(|known| known.is_same(&plane, self.tolerance)) {
                self.planes.push(plane);
            }
        }
    }

    /// What the moved planes do to a feature. One that it opens through stretches it, and any other that it has a face
    /// in carries it.
    fn movement_of(&self, guest: &Feature) -> Movement {
        let touched =
            self.planes.iter().filter(|moved| planes_of(guest).any(|face| moved.was_in(&face, self.tolerance)));
        let (stretched_ends, seats): (Vec<MovedPlane>, Vec<MovedPlane>) =
            touched.partition(|moved| guest.is_through() && self.holds_opposite_end(guest, moved));
        Movement { step: seats.iter().map(|seat| seat.step).dedup().sum(), stretched_ends }
    }

    /// Whether a feature also has a face in some other plane of its hosts that is parallel to the `moved` one.
    fn holds_opposite_end(&self, guest: &Feature, moved: &MovedPlane) -> bool {
        let mut parallel = self.old.iter().flat_map(|host| planes_of(host)).filter(|plane| {
            are_parallel(plane.normal(), moved.step.normalize()) && !moved.was_in(plane, self.tolerance)
        });
        parallel.any(|plane| {
            planes_of(guest).any(|face| is_plane_through(&face, plane.origin(), plane.normal(), self.tolerance))
        })
    }
}

/// How a feature goes with its hosts.
struct Movement {
    /// Of the whole feature.
    step: Vector3,
    /// The planes with which only one end of it goes.
    stretched_ends: Vec<MovedPlane>,
}

impl Movement {
    fn step_if_any(&self) -> Option<Vector3> {
        (self.step != Vector3::zeros()).then_some(self.step)
    }

    fn applied_to(&self, feature: &Feature, cylinders: &[MovedCylinder]) -> Result<Sheet> {
        let mut sheet = feature.sheet.clone();
        if let Some(step) = self.step_if_any() {
            place(&mut sheet, &shift(step));
        }
        for end in &self.stretched_ends {
            stretch(&mut sheet, end.point + self.step, end.step);
        }
        if is_inverted(&feature.sheet, &sheet) {
            return Err(feature.fault("is left with no room; set its own dimensions, or delete it, first"));
        }
        if feature.is_edge_finish() {
            follow_cylinder(&mut sheet, feature, cylinders);
        }
        Ok(sheet)
    }
}

/// The line along which a feature goes through.
pub(super) struct Passage {
    pub along: Vector3,
    /// The heights of its two ends along that, the lower first.
    pub ends: [f64; 2],
}

impl Passage {
    /// An extrusion goes along its normal, and a revolution along its axis. A path of several legs has no one line.
    pub fn of(feature: &Feature) -> Option<Self> {
        let [sweep] = feature.sweeps() else { return None };
        let (along, ends) = match sweep.motion {
            Motion::Straight { depth, .. } => (sweep.frame.normal(), [0.0, depth]),
            Motion::Turn(_) => (sweep.frame.axis(0), [sweep.profile.bounds().min.x, sweep.profile.bounds().max.x]),
        };
        Some(Self { along, ends: ends.map(|end| end + sweep.frame.origin().coords.dot(&along)) })
    }
}

/// Lengthens a through removal until it passes all that it passed before, by as much as it did.
fn keep_through(
    model: &mut Model,
    before: &Model,
    feature: usize,
    touched: &[usize],
    tolerance: f64,
    warnings: &mut Warnings,
) -> Result<()> {
    let old = &before.features[feature];
    if !old.is_through() || old.adds {
        return Ok(());
    }
    let Some(Passage { along, ends: old_ends }) = Passage::of(old) else { return Ok(()) };
    for &host in touched {
        let old_host = &before.features[host];
        if !old_host.adds || !old_host.extent().meets(&old.extent()) {
            continue;
        }
        let (old_reach, new_reach) = (old_host.reach(along), model.features[host].reach(along));
        for (end, outwards) in [(0, -1.0), (1, 1.0)] {
            let Some(Passage { ends, .. }) = Passage::of(&model.features[feature]) else { continue };
            let old_overrun = outwards * (old_ends[end] - old_reach[end]);
            let shortfall = outwards * (new_reach[end] - ends[end]);
            if old_overrun >= -tolerance && shortfall > tolerance {
                let mut sheet = model.features[feature].sheet.clone();
                stretch(&mut sheet, (along * ends[end]).into(), along * outwards * (shortfall + old_overrun.max(0.0)));
                model.replace(feature, sheet, warnings)?;
            }
        }
    }
    Ok(())
}
