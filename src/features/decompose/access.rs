//! The directions from which a tool can get at a removal.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rayon::prelude::*;

use crate::Result;
use crate::features::model::Model;
use crate::features::model::bodies::FeatureBodies;
use crate::features::model::feature::{Form, plane_of};
use crate::sheet::Number;
use crate::solid::geometry::space::{Axes, Frame, Vector3};
use crate::solid::mesh::{Fineness, area_vector, centroid};

const NAMES: [&str; 6] = ["x+", "x-", "y+", "y-", "z+", "z-"];
/// Facets stray by this share of the stock's size.
const CHORD: f64 = 1e-3;
/// A side is open if this share of its area has air beyond it.
const OPEN: f64 = 0.5;

/// An accessibility cone: some of the six directions along the stock's axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cone(pub u8);

impl Cone {
    /// The directions in which some faces are mostly open. Each is its area along its normal, and whether it is fictitious.
    pub fn of_faces(faces: impl Iterator<Item = (Vector3, bool)>) -> Self {
        let mut areas = [(0.0, 0.0); 6];
        for (normal, is_open) in faces {
            // A slanted face counts for each axis that it leans well towards.
            for axis in (0..3).filter(|&axis| normal[axis].abs() > 0.7 * normal.norm()) {
                let (open, all) = &mut areas[2 * axis + usize::from(normal[axis] < 0.0)];
                (*open, *all) = (*open + if is_open { normal.norm() } else { 0.0 }, *all + normal.norm());
            }
        }
        Self(areas.iter().positions(|(open, all)| *open > OPEN * all).map(|place| 1 << place).sum())
    }
}

impl fmt::Display for Cone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", (0..6).filter(|place| self.0 >> place & 1 == 1).map(|place| NAMES[place]).join(","))
    }
}

impl FromStr for Cone {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bit = |word: &str| {
            NAMES
                .iter()
                .position(|name| *name == word)
                .map(|place| 1 << place)
                .ok_or(format!("{word:?} is no direction such as z+"))
        };
        text.split_terminator(',').try_fold(0, |bits, word| Ok(bits | bit(word)?)).map(Self)
    }
}

/// A stock and its removals, with the `level`, `share` and `access` of each. Directions are those of the stock's sheet.
pub(super) fn described(mut model: Model) -> Result<Model> {
    let (features, within) = (model.features.iter().collect_vec(), model.tolerance().get());
    let (chord, axes) = (
        CHORD * features[0].extent().size().norm(),
        plane_of(&features[0].sheet.attributes).unwrap_or(Frame::identity()),
    );
    let kit = FeatureBodies::new(&features, Fineness::coarse(chord), within, |_| 0.0)?;
    let holds = |feature: usize, point| {
        kit.extents[feature].grown(chord).holds(point)
            && features[feature].sweeps().iter().any(|sweep| sweep.gauge()(point) > 0.0)
    };
    let measured = |feature: usize| {
        let mesh = if feature == 0 { kit.bodies[0].mesh() } else { kit.bodies[feature].within(&kit.bodies[0]).mesh() };
        let face = |(corners, &tag): (_, &usize)| {
            let ((height, normal), area) = (kit.surfaces[tag].height(centroid(corners)), area_vector(corners));
            let beyond = centroid(corners) + normal * (4.0 * within * normal.dot(&area).signum() - height);
            let is_air = !holds(0, beyond) || (1..features.len()).any(|other| holds(other, beyond));
            (
                Vector3::from_fn(|axis, _| area.dot(&axes.axis(axis))),
                is_air && matches!(features[feature].form, Form::Sweeps(_)) || !holds(0, beyond),
            )
        };
        (kit.volume(&mesh), Cone::of_faces(mesh.facets().zip(&mesh.tags).map(face)))
    };
    let measures: Vec<(f64, Cone)> = (0..features.len()).into_par_iter().map(measured).collect();
    let mut levels = vec![1; measures.len()];
    for (feature, &(volume, cone)) in measures.iter().enumerate() {
        // Odd levels are those of volumes that add, and only the stock does.
        levels[feature] = model.parent_of(feature).map_or(1, |parent| levels[parent] / 2 * 2 + 2);
        let attributes = &mut model.features[feature].sheet.attributes;
        attributes.set("level", levels[feature]);
        attributes.set("share", Number::rounded(volume / measures[0].0, 4));
        if feature > 0 && cone.0 != 0 {
            attributes.set("access", cone);
        }
    }
    Ok(model)
}
