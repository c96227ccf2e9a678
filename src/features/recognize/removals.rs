//! Gives the removals of a negative feature decomposition their types, dimensions and exact sweeps.
//!
//! Given volumes that lie in the air between a solid and its stock, this promises sheets that make the whole part, of
//! which only the first adds material. A volume that is a recognised feature becomes that. Any other stays as facets.

use itertools::Itertools;

use super::candidate::{Candidate, Unexplained, is_material};
use super::delta::DeltaVolume;
use super::explanation::Explanation;
use super::probes::Probe;
use super::propose::{MOST_FACES_TO_TRY_TWICE, with_blends};
use super::sheets::{measured_label, sheets};
use super::stock::Bar;
use super::verify::{Flaw, built, flaws};
use super::workpiece::Workpiece;
use crate::Result;
use crate::features::blends::{Chamfers, Sharpened, default_max_size, sharpen};
use crate::features::kind::Description;
use crate::sheet::{Sheet, Warnings};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::Frame;
use crate::solid::mesh::body::Body;
use crate::solid::{Mesh, Solid};

/// A volume is some features if they hold this share of the probes in it.
const NEARLY_ALL: f64 = 0.9;

/// What a part is taken to be made from, where only removals are to explain it.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Stock {
    /// A bar if the part is mostly turned, and otherwise a block.
    #[default]
    Auto,
    /// The smallest block that is aligned with the part.
    Block,
    /// The smallest bar about the part's main axis.
    Bar,
}

/// A solid and its stock, in the frame in which the solid is square.
pub(crate) struct Stocked {
    workpiece: Workpiece,
    placement: Frame,
}

impl Stocked {
    pub fn new(solid: &Solid, stock: Stock) -> Result<Self> {
        let (workpiece, placement) = Workpiece::squared(solid)?;
        let bar = match stock {
            Stock::Auto => workpiece.bar,
            Stock::Block => None,
            Stock::Bar => workpiece.bar.or_else(|| Some(Bar::round_any_part(&workpiece.graph, &workpiece.stock))),
        };
        Ok(Self { workpiece: workpiece.cut_from(bar), placement })
    }

    pub fn part(&self) -> &AdjacencyGraph {
        &self.workpiece.graph
    }

    pub fn stock(&self) -> Result<Mesh> {
        built(&self.workpiece, &[self.workpiece.base()])
    }

    /// The stock and then the `volumes`, each with the feature that it sits on as its parent. They are tagged with the
    /// part's faces, and each comes with the type that it is to have if it is no recognised feature.
    pub fn sheets(&self, volumes: Vec<(Mesh, Description)>, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
        let workpiece = &self.workpiece;
        let mut recognised = explain(workpiece)?.features;
        recognised.retain(|feature| !feature.adds);
        let mut naming = Naming {
            workpiece,
            is_clear: recognised
                .iter()
                .map(|feature| feature.sweeps.iter().all(|sweep| workpiece.is_clear(sweep)))
                .collect(),
            places: vec![None; recognised.len()],
            recognised,
            features: vec![workpiece.base()],
        };
        for (mesh, label) in volumes {
            naming.add_volume(mesh, label)?;
        }
        naming.add_what_has_no_volume();

        let mut explanation = Explanation::as_they_are(workpiece, naming.features)?;
        drop_overcuts(workpiece, &mut explanation)?;
        // No removal now reaches any place at which material seems to be missing, so none has taken it. It lies between
        // the facets of the stock and those of the part, where both stand for one surface. Such a flaw is not dropped:
        // it is counted as excess, so that its box is patched by a removal and is named in the warning like any other.
        let features = explanation.completed(workpiece, &self.placement, false, warnings)?;
        Ok(sheets(workpiece, &features, &self.placement, 0))
    }
}

/// Volumes while they are being told by the features that the faces show.
struct Naming<'a> {
    workpiece: &'a Workpiece,
    recognised: Vec<Candidate>,
    /// For each of those, whether it lies in the air. A pocket that has fillets does not.
    is_clear: Vec<bool>,
    /// For each of those, its place among the `features`, once it has one.
    places: Vec<Option<usize>>,
    features: Vec<Candidate>,
}

impl Naming<'_> {
    fn probes_in(&self, feature: &Candidate) -> Vec<Probe> {
        self.workpiece.probes.iter().flatten().filter(|probe| feature.holds(probe.outside)).copied().collect()
    }

    fn is_buried(&self, probe: &Probe) -> bool {
        is_material(&self.features, probe.outside)
    }

    fn as_facets(&self, mesh: Mesh, label: Description) -> Candidate {
        let extent = mesh.extent();
        Candidate { label, ..Candidate::of_facets(Unexplained::new(mesh, &self.workpiece.graph.solid), extent, false) }
    }

    fn add_volume(&mut self, mesh: Mesh, label: Description) -> Result<()> {
        let volume = self.as_facets(mesh.clone(), label);
        let probes = self.probes_in(&volume);
        if !probes.iter().any(|probe| self.is_buried(probe)) {
            return Ok(());
        }
        let held = |features: &[usize]| {
            probes.iter().filter(|probe| features.iter().any(|&i| self.recognised[i].holds(probe.outside))).count()
        };
        let is_enough = |features: &[usize]| held(features) as f64 >= NEARLY_ALL * probes.len() as f64;
        let meeting =
            (0..self.recognised.len()).filter(|&i| self.recognised[i].extent.meets(&volume.extent) && held(&[i]) > 0);
        let meeting = meeting.collect_vec();

        // It may be one feature, or several that were found from their own faces and run into each other.
        let alone = meeting.iter().rev().copied().max_by_key(|&i| held(&[i])).filter(|&i| is_enough(&[i]));
        let sure = meeting.iter().copied().filter(|&i| self.is_clear[i] && !self.recognised[i].entities.is_empty());
        let sure = sure.collect_vec();
        match alone {
            Some(index) if self.is_clear[index] => self.add_recognised(index),
            Some(index) => self.add_to_facets_of(index, &mesh)?,
            None if is_enough(&sure) => {
                for index in sure {
                    self.add_recognised(index);
                }
            }
            None => self.features.push(volume),
        }
        Ok(())
    }

    fn add_recognised(&mut self, index: usize) {
        if self.places[index].is_none() {
            self.places[index] = Some(self.features.len());
            self.features.push(self.recognised[index].clone());
        }
    }

    /// Adds a volume to those that have the type and dimensions of a recognised feature, but not its sweep.
    fn add_to_facets_of(&mut self, index: usize, mesh: &Mesh) -> Result<()> {
        let Some(place) = self.places[index] else {
            self.places[index] = Some(self.features.len());
            self.features.push(self.as_facets(mesh.clone(), measured_label(&self.recognised[index])));
            return Ok(());
        };
        let Some(known) = &self.features[place].facets else { return Ok(()) };
        let both = Body::united([&Body::new(&known.tagged_as_whole())?, &Body::new(mesh)?]).mesh();
        self.features[place] = self.as_facets(both, self.features[place].label.clone());
        Ok(())
    }

    /// Adds the recognised features whose air is too thin or too intricate for the sum to have found it.
    fn add_what_has_no_volume(&mut self) {
        for index in 0..self.recognised.len() {
            if self.is_clear[index] && self.places[index].is_none() {
                let probes = self.probes_in(&self.recognised[index]);
                if probes.is_empty() || probes.iter().any(|probe| self.is_buried(probe)) {
                    self.add_recognised(index);
                }
            }
        }
    }
}

/// Explains a workpiece by removals alone. Blends are taken off first only if that gives a right and plainer answer.
fn explain(workpiece: &Workpiece) -> Result<Explanation> {
    let plain = swept_explanation(workpiece, cut_down_to(workpiece, workpiece))?;
    let is_clean = plain.is_right() && plain.faceless(workpiece).is_empty();
    if is_clean || workpiece.face_count() > MOST_FACES_TO_TRY_TWICE {
        return Ok(plain);
    }
    let Sharpened { sharp, rounds } =
        sharpen(workpiece.graph.clone(), default_max_size(&workpiece.graph), Chamfers::RoundCorners);
    if rounds.is_empty() {
        return Ok(plain);
    }
    let sharp = Workpiece::new(sharp).cut_from(workpiece.bar);
    let blended = swept_explanation(workpiece, with_blends(cut_down_to(workpiece, &sharp), &rounds))?;
    let is_better = blended.is_right()
        && (!plain.is_right() || blended.faceless(workpiece).len() < plain.faceless(workpiece).len());
    Ok(if is_better { blended } else { plain })
}

/// Checks and mends the features that are not lofts. The volumes of a decomposition hold the air of those, and so
/// make it needless to mend the corners round them with many small removals.
fn swept_explanation(workpiece: &Workpiece, mut features: Vec<Candidate>) -> Result<Explanation> {
    features.retain(|feature| feature.loft.is_none());
    Explanation::new(workpiece, features)
}

/// The stock of a workpiece, and the removals that leave the `target`.
fn cut_down_to(workpiece: &Workpiece, target: &Workpiece) -> Vec<Candidate> {
    let mut features = vec![workpiece.base()];
    DeltaVolume::new(target, &mut features).explain(workpiece.bar);
    features
}

/// Nothing may be put back, so a removal that cuts too deep goes, and facets will take its place.
fn drop_overcuts(workpiece: &Workpiece, explanation: &mut Explanation) -> Result<()> {
    let slack = workpiece.slack;
    let is_near = |removal: &Candidate, flaw: &Flaw| removal.extent.grown(slack).meets(&flaw.extent);
    // First go those that hold a point at which material is missing.
    drop_removals(workpiece, explanation, |removal, flaw| {
        let is_almost_in = removal.sweeps.iter().any(|sweep| sweep.gauge()(flaw.point) > -slack);
        is_near(removal, flaw) && (is_almost_in || removal.holds(flaw.point))
    })?;
    // If that is not enough, all go that reach into the box round such a place.
    while drop_removals(workpiece, explanation, is_near)? {}
    Ok(())
}

/// Drops each removal that `is_to_blame` for some missing material, and checks the rest again. Says whether any went.
fn drop_removals(
    workpiece: &Workpiece,
    explanation: &mut Explanation,
    is_to_blame: impl Fn(&Candidate, &Flaw) -> bool,
) -> Result<bool> {
    let missing = explanation.flaws.iter().filter(|flaw| flaw.is_missing).collect_vec();
    let count = explanation.features.len();
    explanation.features.retain(|feature| feature.adds || !missing.iter().any(|flaw| is_to_blame(feature, flaw)));
    if explanation.features.len() == count {
        return Ok(false);
    }
    explanation.flaws = flaws(workpiece, &explanation.features)?;
    Ok(true)
}
