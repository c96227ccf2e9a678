//! Finds features' mouths: the sides on which a removal is open to the air, or an addition stands in material.
//!
//! The two cases are one. A side *leads out* where the space just beyond it is already as the feature would make it, so
//! the feature could be made longer that way without changing the part.

use std::borrow::Cow;

use itertools::Itertools;

use super::layout::Layout;
use super::side::{Sample, Side, sides};
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::geom::Tolerance;
use crate::solid::geometry::space::{Point3, range};

/// What lies beyond a side is looked for this many tolerances from it, to be clear of faces that coincide with it.
pub(super) const PROBE_DISTANCE: f64 = 4.0;
/// Two mouths look opposite ways if the cosine between their normals is below this: within about 2.5°.
const OPPOSITE: f64 = -0.999;
/// The way out is first looked for in this many even steps.
const SEARCH_STEPS: u32 = 32;
/// It is then narrowed by this many halvings, which leaves only rounding.
const BISECTIONS: usize = 40;
/// A curved face may rise between samples, by much less than this share of what it rises over all of them.
const RISE_BETWEEN_SAMPLES: f64 = 0.15;

/// Whether two of a feature's mouths look opposite ways.
pub(super) fn goes_through(mouths: &[Side]) -> bool {
    mouths.iter().tuple_combinations().any(|(a, b)| a.normal.dot(&b.normal) < OPPOSITE)
}

/// A model, made ready for asking where its features lead out.
pub(super) struct Mouths<'a> {
    pub features: &'a [Feature],
    pub layout: Cow<'a, Layout>,
    /// How far beyond a side it looks.
    pub probe_distance: f64,
}

impl<'a> Mouths<'a> {
    pub fn new(model: &'a Model) -> Self {
        let layout = Cow::Owned(Layout::new(&model.features));
        Self { features: &model.features, layout, probe_distance: PROBE_DISTANCE * model.tolerance().get() }
    }

    /// The same, for a model whose layout and tolerance are known.
    pub fn with_layout(model: &'a Model, layout: &'a Layout, tolerance: Tolerance) -> Self {
        let layout = Cow::Borrowed(layout);
        Self { features: &model.features, layout, probe_distance: PROBE_DISTANCE * tolerance.get() }
    }

    /// The sides of a feature that lead out all over.
    pub fn of(&self, feature: usize) -> Vec<Side> {
        let mut sides = self.sides_of(feature);
        sides.retain(|side| !side.samples.is_empty() && self.leads_out(feature, side));
        sides
    }

    /// The sides of a feature, whether they are mouths or not.
    pub fn sides_of(&self, feature: usize) -> Vec<Side> {
        sides(&self.features[feature], self.probe_distance)
    }

    /// Whether a side of a feature leads out all over.
    pub fn leads_out(&self, feature: usize, side: &Side) -> bool {
        side.samples.iter().all(|sample| self.is_out_at(feature, sample, self.probe_distance))
    }

    /// Whether it is rather the far end of an extrusion than its start that stands on its parent, or is open to the
    /// air.
    pub fn is_held_at_far_end(&self, feature: usize) -> bool {
        let ends = self.sides_of(feature).into_iter().filter(|side| side.wall.is_none());
        let open_samples = ends.map(|end| {
            end.samples.iter().filter(|sample| self.is_out_at(feature, sample, self.probe_distance)).count()
        });
        open_samples.collect_tuple().is_some_and(|(near, far)| far > near)
    }

    /// How far a side must go to lead out all over again, if that is within a `limit`.
    pub fn way_out(&self, feature: usize, side: &Side, limit: f64) -> Option<f64> {
        let distances: Option<Vec<f64>> =
            side.samples.iter().map(|sample| self.way_out_at(feature, sample, limit)).collect();
        let [least, most] = range(distances?);
        let with_margin = most + RISE_BETWEEN_SAMPLES * (most - least);

        // A removal needs no margin beyond the farthest point of all that adds.
        let hosts = self.layout.additions_before(feature).iter().filter(|_| !self.features[feature].adds);
        let [_, farthest] = range(hosts.map(|&host| self.features[host].reach(side.normal)[1]));
        let past_all_hosts = farthest - side.middle.coords.dot(&side.normal);
        Some(if past_all_hosts + self.probe_distance >= most { with_margin.min(past_all_hosts) } else { with_margin })
    }

    /// How far one sample must go to be out, if that is within a `limit`.
    fn way_out_at(&self, feature: usize, sample: &Sample, limit: f64) -> Option<f64> {
        let mut tries =
            (0..=SEARCH_STEPS).map(|i| self.probe_distance + limit * f64::from(i) / f64::from(SEARCH_STEPS));
        let mut outside = tries.find(|&distance| self.is_out_at(feature, sample, distance))?;
        // One that is out at the first try was never closed, and has no boundary to look for.
        if outside > self.probe_distance {
            let mut inside = 0.0f64;
            for _ in 0..BISECTIONS {
                let middle = inside.midpoint(outside);
                if self.is_out_at(feature, sample, middle) {
                    outside = middle;
                } else {
                    inside = middle;
                }
            }
        }
        Some(outside)
    }

    /// Whether the point at some distance beyond a sample is already as the feature would make it.
    fn is_out_at(&self, feature: usize, sample: &Sample, distance: f64) -> bool {
        self.maker_of_material(feature, sample.point + sample.normal * distance).is_some()
            == self.features[feature].adds
    }

    /// The feature that leaves material at a point, if the others up to this one's turn leave any.
    ///
    /// The order of removals in a row makes no difference to the part, so those that follow a removal count too.
    pub fn maker_of_material(&self, feature: usize, point: Point3) -> Option<usize> {
        let count = self.layout.next_addition(feature);
        let is_there = |other: usize| other < count && other != feature && self.features[other].holds(point);
        self.layout.last_at(point, is_there).filter(|&last| self.features[last].adds)
    }
}
