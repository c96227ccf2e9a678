//! The part that a model makes, as solids with exact faces.
//!
//! A solid that was recognised is written as it was read, except where it has been edited. Any other is rebuilt from
//! the mesh of its features. Either way it is checked against that mesh, and what fails the check is never given out
//! as exact.

use itertools::Itertools;

use super::feature::Feature;
use super::history::Model;
use super::shape::{Selection, Shape};
use super::stations::supports;
use crate::Result;
use crate::sheet::{Number, Warnings};
use crate::solid::brep::rebuild::{Fault, KnownCurves, Original};
use crate::solid::mesh::Fineness;
use crate::solid::mesh::near::distance_to;
use crate::solid::sweep::loft::Section;
use crate::solid::{Mesh, Solid};

/// Features from an imprecise file leave films between faces that should coincide. Hairs so many times as thick as
/// usual are tried in turn to clear them.
const COARSER: [f64; 2] = [3.0, 10.0];
/// And last, these.
const COARSEST: f64 = 30.0;
/// A try on more triangles than this takes seconds, so there the hairs that are nearest the usual are passed over.
const MANY_TRIANGLES: usize = 40_000;
/// An edit that leaves more bodies than this has broken the part up, which no thickness of hair mends.
const MANY_BODIES: usize = 10;

impl Model {
    /// Each body with its exact faces. One whose faces cannot be found is given as facets, with a warning.
    pub fn solids(&self, chord: f64, warnings: &mut Warnings) -> Result<Vec<Solid>> {
        let model = self.in_millimetres(warnings)?;
        let mut solids = Vec::new();
        for alone in model.by_solid() {
            solids.extend(solids_of(&alone, &Selection::Material, chord, warnings)?);
        }
        if solids.is_empty() { Err(Shape::no_material()) } else { Ok(solids) }
    }
}

/// The bodies of a selection from a model in millimetres that has one solid.
pub(super) fn solids_of(
    model: &Model,
    selection: &Selection,
    chord: f64,
    warnings: &mut Warnings,
) -> Result<Vec<Solid>> {
    Rebuilder::new(model, selection, chord, warnings)?.solids(warnings)
}

/// The work on a model that has one solid.
struct Rebuilder<'a> {
    model: &'a Model,
    selection: &'a Selection,
    fineness: Fineness,
    original: Option<Original>,
    /// The features that are not as they were recognised.
    changed: Vec<usize>,
    known: KnownCurves,
}

/// What came of hairs of one thickness.
struct Attempt {
    shape: Shape,
    bodies: Vec<Mesh>,
    solids: Result<Vec<Solid>, Fault>,
}

impl<'a> Rebuilder<'a> {
    fn new(model: &'a Model, selection: &'a Selection, chord: f64, warnings: &mut Warnings) -> Result<Self> {
        let (fineness, known) = (Fineness::fine(chord), KnownCurves::default());
        let mut rebuilder = Self { model, selection, fineness, original: None, changed: Vec::new(), known };
        if let (Selection::Material, Some(as_read)) = (selection, model.as_read(warnings)) {
            let edits = as_read.edits(model);
            let original = as_read.original(model, &edits, chord)?;
            if edits.zones.is_empty() {
                // The mesh is then wanted only for its volume.
                rebuilder.fineness = original.graph.fineness();
            } else {
                rebuilder.known.add(&original.graph.solid);
            }
            (rebuilder.original, rebuilder.changed) = (Some(original), edits.changed);
        }
        for faces in model.features.iter().filter_map(Feature::carried_faces) {
            rebuilder.known.add(faces);
        }
        // A ball's track is tangent to its supports, so only its stations say where it leaves them.
        let tolerance = model.tolerance().get();
        for (place, feature) in model.features.iter().enumerate() {
            if let Some(loft) = feature.loft().filter(|loft| loft.section == Section::Arc)
                && let Some(supports) = supports(loft, &model.features[..place], tolerance)
            {
                for (side, support) in supports.into_iter().enumerate() {
                    rebuilder.known.add_curve(loft.spring(side), [loft.face(), support.surface], tolerance);
                }
            }
        }
        Ok(rebuilder)
    }

    fn solids(mut self, warnings: &mut Warnings) -> Result<Vec<Solid>> {
        let usual = self.attempt_at(1.0)?;
        let first_fault = match usual.solids {
            Ok(solids) => return Ok(self.accepted(solids, &usual.shape, warnings)),
            Err(fault) => fault,
        };
        if self.original.is_some() && usual.bodies.len() > MANY_BODIES {
            return self.with_facets(&usual, first_fault, warnings);
        }
        // A fault that the thickest hairs leave as it was is no film, and the others need not be tried on it.
        let coarsest = self.attempt_at(COARSEST)?;
        if !coarsest.solids.as_ref().is_err_and(|fault| fault.repeats(&first_fault, coarsest.shape.speck)) {
            let is_large = usual.bodies.iter().map(|body| body.triangles.len()).sum::<usize>() > MANY_TRIANGLES;
            for coarseness in COARSER.into_iter().skip(usize::from(is_large)) {
                if let Attempt { solids: Ok(solids), shape, .. } = self.attempt_at(coarseness)? {
                    return Ok(self.accepted(solids, &shape, warnings));
                }
            }
        }
        match coarsest.solids {
            Ok(solids) => Ok(self.accepted(solids, &coarsest.shape, warnings)),
            Err(_) => self.with_facets(&usual, first_fault, warnings),
        }
    }

    fn attempt_at(&mut self, coarseness: f64) -> Result<Attempt> {
        let shape = self.model.selected(self.selection, self.fineness, coarseness)?;
        let bodies = bodies(&shape);
        Ok(Attempt { solids: self.exact(&shape, &bodies), shape, bodies })
    }

    /// The solids of a shape, with a warning if its hairs were thick enough to change it.
    fn accepted(&self, solids: Vec<Solid>, shape: &Shape, warnings: &mut Warnings) -> Vec<Solid> {
        if shape.speck > self.model.tolerance().get() {
            let speck = Number::rounded(shape.speck, 2);
            warnings.push(format!("some faces all but coincide, so those within {speck} mm were taken as one"));
        }
        solids
    }

    /// The solids of an attempt that failed. Only the bodies that have no exact faces become facets.
    fn with_facets(&self, failed: &Attempt, first_fault: Fault, warnings: &mut Warnings) -> Result<Vec<Solid>> {
        let Attempt { shape, bodies, .. } = failed;
        let mut solids = Vec::new();
        for body in bodies {
            let tagged = shape.tagged(body);
            // A body that is alone has been tried already.
            let exact = match bodies.len() {
                1 => Err(first_fault),
                _ => tagged.solid(self.fineness, &self.known, |_| Vec::new()),
            };
            solids.push(match exact {
                Ok(solid) => solid,
                Err(fault) => {
                    let names = self.to_blame(shape, body, fault);
                    warnings.push(format!("{fault}, at {names}, so this body is written as flat facets"));
                    Solid::of_facets(&tagged.combed())?
                }
            });
        }
        Ok(solids)
    }

    /// The exact solids of some bodies: the original with its edits, or else all rebuilt.
    fn exact(&mut self, shape: &Shape, bodies: &[Mesh]) -> Result<Vec<Solid>, Fault> {
        let mut spliced_fault = None;
        if let Some(original) = self.original.as_mut().filter(|_| !bodies.is_empty()) {
            original.is_changed = shape.owners.iter().map(|owner| self.changed.contains(owner)).collect();
            match shape.tagged(&Mesh::joined(bodies)).edited(original, self.fineness, &self.known) {
                Ok(solids) => return Ok(solids),
                Err(fault) => spliced_fault = Some(fault),
            }
        }
        let rebuilt = |known: &KnownCurves| -> Result<Vec<Solid>, Fault> {
            bodies.iter().map(|body| shape.tagged(body).solid(self.fineness, known, |_| Vec::new())).collect()
        };
        let Some(spliced_fault) = spliced_fault else { return rebuilt(&self.known) };
        // An old rim that runs beside a new one may mislead, so the last try is without them.
        rebuilt(&self.known).or_else(|_| rebuilt(&KnownCurves::default())).map_err(|_| spliced_fault)
    }

    /// The features whose faces are nearest to a fault. If it has no place, those that were edited, or else the first.
    fn to_blame(&self, shape: &Shape, body: &Mesh, fault: Fault) -> String {
        let features = match fault.near {
            Some(point) => {
                let distances = body.facets().map(|corners| distance_to(corners, point)).collect_vec();
                let reach = distances.iter().copied().fold(f64::INFINITY, f64::min) + self.fineness.chord;
                let near = distances.iter().positions(|&distance| distance <= reach);
                near.map(|triangle| shape.owners[body.tags[triangle]]).sorted_unstable().dedup().collect()
            }
            None if self.changed.is_empty() => vec![0],
            None => self.changed.clone(),
        };
        let noun = if features.len() == 1 { "feature" } else { "features" };
        format!("{noun} {}", self.model.names(features).join(", "))
    }
}

/// The connected bodies whose mean thickness is more than a speck's.
fn bodies(shape: &Shape) -> Vec<Mesh> {
    let mut bodies = shape.rough().bodies();
    bodies.retain(|body| body.is_thicker_than(shape.speck));
    bodies
}
