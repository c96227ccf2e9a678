//! Features that are put forward for a solid: checked, mended, and completed with facets.
//!
//! Given proposed features, this promises to know every place at which they are wrong. Once completed, they make the
//! whole part.

use itertools::Itertools;

use super::candidate::Candidate;
use super::delta::DeltaVolume;
use super::overrun::overrun;
use super::ownership::owners;
use super::rooting::root_on_rounds;
use super::twins::{join_holes, join_stretches};
use super::unexplained;
use super::verify::{Flaw, flaws};
use super::widen::widened;
use super::workpiece::Workpiece;
use crate::Result;
use crate::sheet::{Number, Triple, Warnings, counted};
use crate::solid::geometry::space::Frame;
use crate::solid::geometry::surface::Surface;

/// How often an explanation is mended and rebuilt.
const MOST_MENDS: usize = 5;
/// A mend must leave less than this share of the wrong area, or its features are only clutter.
const WORTHWHILE: f64 = 0.9;
/// Each try at leaving a feature out is a rebuild. So there are only so many tries, and only among so many features.
const MOST_PRUNINGS: usize = 6;
const MOST_FEATURES_TO_PRUNE: usize = 40;

/// Features in order, the base first, and what is wrong with them.
pub(super) struct Explanation {
    pub features: Vec<Candidate>,
    /// The largest first.
    pub flaws: Vec<Flaw>,
}

impl Explanation {
    /// Checks some features, and mends what more removals can.
    pub fn new(workpiece: &Workpiece, mut features: Vec<Candidate>) -> Result<Self> {
        join_stretches(workpiece, &mut features);
        root_on_rounds(workpiece, &mut features);
        // The features may have been found on a simpler solid, and still cover some faces of this one.
        DeltaVolume::new(workpiece, &mut features).clear_faces();
        for feature in &mut features[1..] {
            overrun(workpiece, feature);
        }
        join_holes(workpiece, &mut features);
        Self::checked(workpiece, features)?.with_wider_blends(workpiece)?.mended(workpiece)?.pruned(workpiece)
    }

    /// The same, for features whose ends and order are settled.
    pub fn as_they_are(workpiece: &Workpiece, mut features: Vec<Candidate>) -> Result<Self> {
        DeltaVolume::new(workpiece, &mut features).clear_faces();
        Self::checked(workpiece, features)?.mended(workpiece)?.pruned(workpiece)
    }

    fn checked(workpiece: &Workpiece, features: Vec<Candidate>) -> Result<Self> {
        Ok(Self { flaws: flaws(workpiece, &features)?, features })
    }

    /// Widens the blends that have a flaw against them, if that helps.
    fn with_wider_blends(self, workpiece: &Workpiece) -> Result<Self> {
        if self.is_right() || self.is_hopeless(workpiece) {
            return Ok(self);
        }
        let (mut features, mut has_changed) = (self.features.clone(), false);
        let margin = Number::rounded(workpiece.graph.chord, 1).0;
        for feature in &mut features {
            if let Some(wider) = widened(feature, &self.flaws, workpiece.slack, margin) {
                (*feature, has_changed) = (wider, true);
            }
        }
        if !has_changed {
            return Ok(self);
        }
        let wider = Self::checked(workpiece, features)?;
        Ok(if wider.wrong_area() < WORTHWHILE * self.wrong_area() { wider } else { self })
    }

    /// Adds removals where there is too much material, for as long as that helps.
    fn mended(mut self, workpiece: &Workpiece) -> Result<Self> {
        for _ in 0..MOST_MENDS {
            // Behind a fin on the stock's own skin there is only air, so such a point is brought within the stock.
            let within = workpiece.stock.grown(-workpiece.slack / 2.0);
            let excess = self.flaws.iter().filter(|flaw| !flaw.is_missing);
            let excess = excess.map(|flaw| flaw.point.sup(&within.min).inf(&within.max)).collect_vec();
            if excess.is_empty() || self.is_hopeless(workpiece) {
                break;
            }
            // A model with more features than the part has faces explains nothing, and one mend may add only a few.
            let (mut features, faces) = (self.features.clone(), workpiece.face_count());
            let room = faces.saturating_sub(features.len()).min(faces / 8 + 4);
            DeltaVolume::new(workpiece, &mut features).clear_points(excess, room);
            join_holes(workpiece, &mut features);
            let mended = Self::checked(workpiece, features)?;
            if mended.wrong_area() >= WORTHWHILE * self.wrong_area() {
                break;
            }
            self = mended;
        }
        Ok(self)
    }

    /// A right explanation without the removals that later ones have made needless.
    fn pruned(mut self, workpiece: &Workpiece) -> Result<Self> {
        if !self.is_right() || self.features.len() > MOST_FEATURES_TO_PRUNE {
            return Ok(self);
        }
        // From the last back, so that the places of the others hold.
        for place in self.faceless(workpiece).into_iter().rev().take(MOST_PRUNINGS) {
            let mut fewer = self.features.clone();
            if !fewer.remove(place).adds && flaws(workpiece, &fewer)?.is_empty() {
                self.features = fewer;
            }
        }
        Ok(self)
    }

    /// The places of the features, other than the base, that no face lies on.
    pub fn faceless(&self, workpiece: &Workpiece) -> Vec<usize> {
        let owners = owners(workpiece, &self.features);
        (1..self.features.len()).filter(|place| !owners.contains(place)).collect()
    }

    pub fn is_right(&self) -> bool {
        self.flaws.is_empty()
    }

    /// Whether it is of no use to go on with a part that has free-form faces, on which each try is slow. That is so if
    /// one of those is wrong and is neither a wall nor a blend, or if it has lofts and lacks material at some face.
    pub fn is_hopeless(&self, workpiece: &Workpiece) -> bool {
        let graph = &workpiece.graph;
        let lofts = self.features.iter().filter(|feature| feature.loft.is_some());
        let lofted = lofts.flat_map(|loft| &loft.entities).collect_vec();
        if !lofted.is_empty() && self.flaws.iter().any(|flaw| flaw.is_missing && flaw.face.is_some()) {
            return true;
        }
        let mut wrong_faces = self.flaws.iter().filter_map(|flaw| flaw.face).unique();
        wrong_faces.any(|face| {
            matches!(graph.surface(face), Surface::Free(_))
                && !graph.face(face).numbers.iter().any(|entity| lofted.contains(&entity))
                && graph.drawn_along(face).is_none()
        })
    }

    pub fn wrong_area(&self) -> f64 {
        self.flaws.iter().map(|flaw| flaw.area).sum()
    }

    /// The features, with volumes for what they leave unexplained. Unless it `may_add`, those only remove.
    ///
    /// The warning gives a point as the `placement` puts it.
    pub fn completed(
        self,
        workpiece: &Workpiece,
        placement: &Frame,
        may_add: bool,
        warnings: &mut Warnings,
    ) -> Result<Vec<Candidate>> {
        let Some(largest) = self.flaws.first() else { return Ok(self.features) };
        let count = self.features.len();
        let features = unexplained::completed(workpiece, self.features, &self.flaws, may_add)?;
        let place = Triple((placement * largest.point).coords.map(|value| (value * 100.0).round() / 100.0));
        warnings.push(format!(
            "no sweep explains {} (the largest is near {place}); kept as type=unknown",
            counted(features.len() - count, "place")
        ));
        Ok(features)
    }
}
