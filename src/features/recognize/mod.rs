//! Turns a solid that has no history into features with dimensions.
//!
//! Blends come off, and protrusions are split off at their reference faces. What is left is a block or a bar less
//! some removals. The protrusions and then the blends are put back, and the whole is rebuilt and checked.
//!
//! ```
//! use halfloop::features::recognize::Recognizer;
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//! let model = Recognizer::default().recognize(&solids, &mut warnings)?;
//!
//! let holes: Vec<_> = model.features().filter_map(|feature| feature.hole()).collect();
//! assert!(holes.iter().any(|hole| hole.counterbore.is_some()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// What the stages work on.
mod candidate;
mod flush;
mod footprint;
mod frames;
mod loops;
mod probes;
mod run;
mod stock;
mod workpiece;

// Proposing features.
mod beside;
mod cell;
mod delta;
mod draft;
mod drilling;
mod extruded;
mod grooves;
mod gusset;
mod holes;
mod label;
mod open_chains;
mod outline;
mod prism;
mod propose;
mod protrusions;
mod reference;
mod revolved;
mod rooting;
mod swept;
mod transitions;
mod turning;
mod twins;

// Checking them, and writing them down.
mod explanation;
mod overrun;
mod ownership;
mod patterns;
mod removals;
mod sheets;
mod unexplained;
mod verify;
mod widen;

pub use removals::Stock;
pub(crate) use removals::Stocked;

use rustc_hash::FxHashSet;

use self::explanation::Explanation;
use self::propose::{MOST_FACES_TO_TRY_TWICE, sharp_features, with_blends};
use self::workpiece::Workpiece;
use super::blends::{Chamfers, Sharpened, default_max_size, sharpen};
use super::model::Model;
use crate::Result;
use crate::sheet::{Sheet, Warnings};
use crate::solid::{Plane, Solid};

/// The choices in recognising features.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Recognizer {
    /// Planes at which the part is split first. What lies on the side of the normal is a protrusion.
    pub references: Vec<Plane>,
    /// The largest radius that counts as a blend, in millimetres.
    pub max_blend: Option<f64>,
}

impl Recognizer {
    /// The features of some solids, in millimetres. No feature spans two of them.
    pub fn recognize(&self, solids: &[Solid], warnings: &mut Warnings) -> Result<Model> {
        let (mut model, mut pattern_count) = (Model::default(), 0);
        for (number, solid) in (1..).zip(solids) {
            let mut sheets = self.sheets_of(solid, model.features.len(), warnings)?;
            patterns::mark(&mut sheets, &mut pattern_count);
            if solids.len() > 1 {
                for sheet in &mut sheets {
                    sheet.attributes.set("solid", number);
                }
            }
            model.push_as_read(sheets, solid)?;
        }
        Ok(model)
    }

    /// The features of one solid, cell by cell, whose names are numbered on from `before`.
    fn sheets_of(&self, solid: &Solid, before: usize, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
        let (mut all, mut claimed) = (Vec::new(), FxHashSet::default());
        for (i, cell) in reference::split(solid, &self.references)?.iter().enumerate() {
            let (workpiece, placement) = Workpiece::squared(cell)?;
            let features = self.explain(&workpiece)?.completed(&workpiece, &placement, true, warnings)?;
            let mut sheets = sheets::sheets(&workpiece, &features, &placement, before + all.len());
            if i > 0 {
                reference::stand_on(&mut sheets[0], &sheets::name(before));
            }
            reference::claim_faces(&mut sheets, &mut claimed);
            all.extend(sheets);
        }
        Ok(all)
    }

    /// Explains a workpiece as a sharp solid with blends. If that goes badly, the blends are tried as plain faces.
    fn explain(&self, workpiece: &Workpiece) -> Result<Explanation> {
        let max_blend = self.max_blend.unwrap_or(default_max_size(&workpiece.graph));
        let Sharpened { sharp, rounds } = sharpen(workpiece.graph.clone(), max_blend, Chamfers::RoundCorners);
        if rounds.is_empty() {
            return Explanation::new(workpiece, sharp_features(workpiece));
        }
        let blended = Explanation::new(workpiece, with_blends(sharp_features(&Workpiece::new(sharp)), &rounds))?;
        if blended.is_right() || blended.is_hopeless(workpiece) || workpiece.face_count() > MOST_FACES_TO_TRY_TWICE {
            return Ok(blended);
        }
        // Blends are the better description, so the other answer must be much nearer the truth.
        let plain = Explanation::new(workpiece, sharp_features(workpiece))?;
        Ok(if plain.wrong_area() < blended.wrong_area() / 2.0 { plain } else { blended })
    }
}
