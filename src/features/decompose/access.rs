//! Measures the removals of a negative feature decomposition: sections 2, 3.1 and 3.2 of the paper.
//!
//! Given a stock and its removals, this promises the same model with each feature's
//! level in the tree, its share of the stock, and its accessibility cone in the axes of the stock's sheet.

use itertools::Itertools;
use rayon::prelude::*;

use super::cone::{Cone, Facet};
use super::volume::write_standing;
use crate::Result;
use crate::features::kind::FeatureKind;
use crate::features::model::Model;
use crate::features::model::bodies::FeatureBodies;
use crate::features::model::feature::Feature;
use crate::solid::geometry::space::{Axes, Point3, Vector3};
use crate::solid::mesh::{Fineness, area_vector, centroid};

/// Facets stray by this share of the stock's diagonal. They only sample the faces, and so may be coarse.
const SAMPLING_CHORD_SHARE: f64 = 1e-3;
/// Air is looked for this many tolerances beyond a face, to be clear of others that coincide with it.
const PROBE_DISTANCE: f64 = 4.0;
/// The stock's place among the features.
const STOCK: usize = 0;

/// A stock and its removals, with the `level`, `share` and `access` of each.
pub(super) fn with_standings(mut model: Model) -> Result<Model> {
    let gauge = Gauge::new(&model)?;
    let measures: Vec<Measured> = (0..model.features.len()).into_par_iter().map(|i| gauge.measure(i)).collect();
    let mut levels: Vec<u32> = Vec::with_capacity(measures.len());
    for (feature, measured) in measures.iter().enumerate() {
        // Odd levels are those of volumes that add, and only the stock does. So a child has the next even level.
        let level = model.parent_of(feature).map_or(1, |parent| levels[parent] / 2 * 2 + 2);
        levels.push(level);
        let access = if feature == STOCK { Cone::default() } else { measured.access };
        let share = measured.volume / measures[STOCK].volume;
        write_standing(&mut model.features[feature].sheet.attributes, level, share, access);
        if feature != STOCK && measured.is_undercut {
            model.features[feature].sheet.attributes.set("undercut", "yes");
        }
    }
    Ok(model)
}

/// Of the part of a feature that lies within the stock.
struct Measured {
    volume: f64,
    access: Cone,
    is_undercut: bool,
}

/// A model, made ready for measuring.
struct Gauge<'a> {
    features: &'a [Feature],
    bodies: FeatureBodies,
    chord: f64,
    tolerance: f64,
}

impl<'a> Gauge<'a> {
    fn new(model: &'a Model) -> Result<Self> {
        let (features, tolerance) = (&model.features[..], model.tolerance().get());
        let chord = SAMPLING_CHORD_SHARE * features[STOCK].extent().size().norm();
        let bodies = FeatureBodies::new(&features.iter().collect_vec(), Fineness::coarse(chord), tolerance, |_| 0.0)?;
        Ok(Self { features, bodies, chord, tolerance })
    }

    fn measure(&self, feature: usize) -> Measured {
        let stock = &self.bodies.bodies[STOCK];
        let mesh = if feature == STOCK { stock.mesh() } else { self.bodies.bodies[feature].within(stock).mesh() };
        let facets = mesh.facets().zip(&mesh.tags).map(|(corners, &tag)| self.facet(feature, corners, tag));
        let facets = facets.collect_vec();
        let access = Cone::of_facets(facets.iter().copied());
        let is_channel =
            matches!(self.features[feature].description.kind, Some(FeatureKind::Slot | FeatureKind::Pocket));
        Measured { volume: self.bodies.volume(&mesh), access, is_undercut: is_channel && access.is_undercut(&facets) }
    }

    /// A facet of a feature, which is fictitious if the point just beyond it is outside the stock or in a removal.
    fn facet(&self, feature: usize, corners: [Point3; 3], tag: usize) -> Facet {
        // The facet's middle is first put on its exact surface, from which it may stray by more than the probe goes.
        let (middle, area) = (centroid(corners), area_vector(corners));
        let (height, normal) = self.bodies.surfaces[tag].height(middle);
        let beyond = middle + normal * (PROBE_DISTANCE * self.tolerance * normal.dot(&area).signum() - height);

        let mut others = (STOCK + 1..self.features.len()).filter(|&other| other != feature);
        let is_fictitious = !self.holds(STOCK, beyond) || others.any(|other| self.holds(other, beyond));
        let axes = &self.features[STOCK].plane;
        Facet { area: Vector3::from_fn(|axis, _| area.dot(&axes.axis(axis))), is_fictitious }
    }

    fn holds(&self, feature: usize, point: Point3) -> bool {
        self.bodies.extents[feature].grown(self.chord).holds(point) && self.features[feature].holds(point)
    }
}
