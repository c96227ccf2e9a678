//! Features that are put forward for a solid: checked, mended, and made whole with facets.

use itertools::Itertools;

use super::candidate::Candidate;
use super::fill::Filler;
use super::overrun::overrun;
use super::sheets::owners;
use super::verify::{Flaw, flaws, patches};
use super::workpiece::Workpiece;
use crate::Result;
use crate::sheet::{Triple, Warnings, counted};
use crate::solid::geometry::space::Frame;
use crate::solid::geometry::surface::Surface;

/// How often an answer is mended and rebuilt.
const MOST_MENDS: usize = 3;
/// Each try at leaving a feature out is a rebuild. An answer of up to so many features gets so many tries.
const PRUNED: (usize, usize) = (40, 6);

/// An answer and what is wrong with it.
pub(super) struct Answer {
    pub features: Vec<Candidate>,
    pub flaws: Vec<Flaw>,
}

impl Answer {
    /// Checks some features, and mends what more removals can.
    pub fn new(site: &Workpiece, mut features: Vec<Candidate>) -> Result<Self> {
        Filler::new(site, &mut features).finish();
        features[1..].iter_mut().for_each(|found| overrun(site, found));
        let mut best = Self { flaws: flaws(site, &features)?, features };
        for _ in 0..MOST_MENDS {
            let standing = best.flaws.iter().filter(|flaw| !flaw.is_missing).map(|flaw| flaw.point).collect_vec();
            if standing.is_empty() || best.is_hopeless(site) {
                break;
            }
            let mut features = best.features.clone();
            let room = site.probes.len().saturating_sub(features.len()).min(site.probes.len() / 8 + 4);
            Filler::new(site, &mut features).sweep_up(standing, room);
            let mended = Self { flaws: flaws(site, &features)?, features };
            if mended.doubt() >= 0.9 * best.doubt() {
                break;
            }
            best = mended;
        }
        best.pruned(site)
    }

    /// The features that no face lies on.
    pub fn faceless(&self, site: &Workpiece) -> Vec<usize> {
        let owners = owners(site, &self.features);
        (1..self.features.len()).filter(|feature| !owners.contains(feature)).collect()
    }

    /// A right answer without the removals that later ones have made needless.
    fn pruned(mut self, site: &Workpiece) -> Result<Self> {
        let is_small = self.flaws.is_empty() && self.features.len() <= PRUNED.0;
        let faceless = if is_small { self.faceless(site) } else { Vec::new() };
        for feature in faceless.into_iter().rev().take(PRUNED.1) {
            let mut fewer = self.features.clone();
            if !fewer.remove(feature).adds && flaws(site, &fewer)?.is_empty() {
                self.features = fewer;
            }
        }
        Ok(self)
    }

    /// Whether a free-form face is wrong, which no sweep will put right.
    pub fn is_hopeless(&self, site: &Workpiece) -> bool {
        self.flaws
            .iter()
            .filter_map(|flaw| flaw.face)
            .any(|face| matches!(site.study.surface(face), Surface::Free(_)) && site.study.drawn_along(face).is_none())
    }

    pub fn doubt(&self) -> f64 {
        self.flaws.iter().map(|flaw| flaw.area).sum()
    }

    /// The features, with facets for what they leave unexplained.
    pub fn whole(mut self, site: &Workpiece, by: &Frame, warnings: &mut Warnings) -> Result<Vec<Candidate>> {
        if let Some(first) = self.flaws.first() {
            let patches = patches(site, &self.flaws)?;
            let place = Triple((by * first.point).coords.map(|value| (value * 100.0).round() / 100.0));
            warnings.push(format!(
                "no sweep explains {} (the largest is near {place}); kept as type=unknown",
                counted(patches.len(), "place")
            ));
            self.features.extend(patches);
        }
        Ok(self.features)
    }
}
