//! What follows from an edit for later features: they move with the faces that they sit on, and stay through.

use itertools::Itertools;

use super::Model;
use super::blend::{Swell, rerouted, slid};
use super::dimension::{is_inverted, place, stretch};
use super::feature::Feature;
use crate::Result;
use crate::sheet::Warnings;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, shift};
use crate::solid::sweep::{Motion, Sweep};

/// A flat face that an edit has moved: a point of its old plane, and the step square to it.
pub(super) type Shift = (Point3, Vector3);

fn flats(feature: &Feature) -> impl Iterator<Item = Frame> {
    feature.sweeps().iter().flat_map(Sweep::surfaces).filter_map(|surface| surface.as_plane().copied())
}

/// The direction in which a feature goes through, and the heights of its two ends along that.
fn run_of(feature: &Feature) -> Option<(Vector3, [f64; 2])> {
    let [sweep] = feature.sweeps() else { return None };
    let (along, ends) = match sweep.motion {
        Motion::Straight { depth, .. } => (sweep.frame.normal(), [0.0, depth]),
        Motion::Turn(_) => (sweep.frame.axis(0), [sweep.profile.bounds().min.x, sweep.profile.bounds().max.x]),
    };
    Some((along, ends.map(|end| end + sweep.frame.origin().coords.dot(&along))))
}

impl Model {
    /// The flat faces of a feature that are no longer where they were.
    fn shifts(&self, feature: usize, before: &Self) -> Vec<Shift> {
        let pairs = flats(&before.features[feature])
            .zip(flats(&self.features[feature]))
            .filter(|(old, new)| are_parallel(old.normal(), new.normal()));
        let shifts = pairs.map(|(old, new)| (old.origin(), old.normal() * old.local(new.origin()).z));
        shifts.filter(|shift| shift.1.norm() > self.tolerance().get() / 2.0).collect()
    }

    /// The cylinders of a feature, as they were and as they are.
    fn swells(&self, feature: usize, before: &Self) -> Vec<Swell> {
        let cylinders = |model: &Self| {
            let surfaces = model.features[feature].sweeps().iter().flat_map(Sweep::surfaces);
            surfaces.filter_map(|own| own.as_cylinder().map(|(axis, radius)| (*axis, radius))).collect_vec()
        };
        cylinders(before).into_iter().zip(cylinders(self)).map(<[_; 2]>::from).collect()
    }

    /// Moves a feature with the face of its parent that it sits on, and keeps a through feature through.
    ///
    /// `steps` has the step of each feature that was carried whole, and so carries its children.
    pub(super) fn follow(
        &mut self,
        feature: usize,
        before: &Self,
        steps: &mut [Option<Vector3>],
        warnings: &mut Warnings,
    ) -> Result<()> {
        let (old, parent, within) = (&before.features[feature], self.parent_of(feature), self.tolerance().get());
        let moved = |other: &usize| {
            before.features[*other].sheet != self.features[*other].sheet
                && before.features[*other].extent().grown(within).meets(&old.extent())
        };
        // With no parent named, or as a blend or a through feature, it answers to all that it touches.
        let is_host =
            |&other: &usize| parent.is_none_or(|parent| parent == other) || old.is_through() || old.is_edging();
        let hosts = (0..feature).filter(moved).filter(is_host).collect_vec();
        let mut shifts: Vec<Shift> = Vec::new();
        for own in
            hosts.iter().filter(|&&host| !self.features[host].is_edging()).flat_map(|&host| self.shifts(host, before))
        {
            let is_same = |known: &Shift| {
                (known.1 - own.1).norm() <= within && (known.0 - own.0).dot(&own.1).abs() <= within * own.1.norm()
            };
            if !shifts.iter().any(is_same) {
                shifts.push(own);
            }
        }
        let swells = hosts.iter().flat_map(|&host| self.swells(host, before)).collect_vec();
        let (carried, mut sheet) = (parent.and_then(|parent| steps[parent]), old.sheet.clone());
        if old.is_blend() && carried.is_none() {
            sheet = rerouted(&sheet, &shifts, &swells).map_err(|what| old.fault(&what))?;
        } else {
            let lies_on = |own: &Frame, (through, step): &Shift| {
                are_parallel(own.normal(), step.normalize()) && own.local(*through).z.abs() <= within
            };
            // An end that opens through its host stretches. Any other face that lay on the host's carries the feature.
            let stretches = |shift: &Shift| {
                let mut facing = hosts
                    .iter()
                    .flat_map(|&host| flats(&before.features[host]))
                    .filter(|own| are_parallel(own.normal(), shift.1.normalize()) && !lies_on(own, shift));
                old.is_through()
                    && facing.any(|other| flats(old).any(|own| lies_on(&own, &(other.origin(), other.normal()))))
            };
            shifts.retain(|shift| carried.is_none() && flats(old).any(|own| lies_on(&own, shift)));
            let (ends, seats): (Vec<Shift>, Vec<Shift>) = shifts.into_iter().partition(stretches);
            let step = carried.unwrap_or_else(|| seats.iter().map(|shift| shift.1).dedup().sum());
            steps[feature] = Some(step).filter(|step| *step != Vector3::zeros());
            steps[feature].inspect(|&step| place(&mut sheet, &shift(step)));
            ends.into_iter().for_each(|(through, own)| stretch(&mut sheet, through + step, own));
            if is_inverted(&old.sheet, &sheet) {
                return Err(old.fault("is left with no room; set its own dimensions, or delete it, first"));
            }
            if old.is_edging() {
                slid(&mut sheet, old, &swells);
            }
        }
        if sheet != old.sheet {
            self.change(feature, |own| *own = sheet, warnings)?;
        }
        self.keep_through(feature, before, warnings)
    }

    /// Lengthens a through feature until it passes all that it passed before, by as much as it did.
    fn keep_through(&mut self, feature: usize, before: &Self, warnings: &mut Warnings) -> Result<()> {
        let (old, within) = (&before.features[feature], self.tolerance().get());
        let Some((along, was)) = run_of(old).filter(|_| old.is_through() && !old.adds) else { return Ok(()) };
        for host in (0..feature)
            .filter(|&host| before.features[host].adds && before.features[host].extent().meets(&old.extent()))
        {
            let [then, now] = [&before.features[host], &self.features[host]].map(|own| own.reach(along));
            for (end, sign) in [(0, -1.0), (1, 1.0)] {
                let Some((_, ends)) = run_of(&self.features[feature]) else { continue };
                let (spare, short) = (sign * (was[end] - then[end]), sign * (now[end] - ends[end]));
                if spare >= -within && short > within {
                    self.change(
                        feature,
                        |sheet| stretch(sheet, (along * ends[end]).into(), along * sign * (short + spare.max(0.0))),
                        warnings,
                    )?;
                }
            }
        }
        Ok(())
    }
}
