//! The flat blank of a part that is bent from sheet.
//!
//! `skin` finds the thickness, and the flats and bends of one side. `chart` lays each of those out in the plane,
//! hinged to the one before. `walls` tells cuts from forms. `blank` draws the free rims and the bends' middles, and
//! checks the result.

mod blank;
mod chart;
mod skin;
mod walls;

use self::skin::Skin;
use crate::drawing::{Reading, Sketch};
use crate::sheet::{Attributes, Number, Units, Warnings};
use crate::solid::brep::boundary::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::views::section::sketch_each;
use crate::{Error, Result};

/// How bent sheet is flattened.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Unfolding {
    /// Where the fibre that keeps its length lies: from 0 at a bend's inner skin to 1 at its outer.
    pub k_factor: f64,
}

impl Default for Unfolding {
    fn default() -> Self {
        Self { k_factor: 0.5 }
    }
}

impl Unfolding {
    /// The blank of each solid, numbered as `part` if there are several. Each bend is a guide along its middle.
    pub fn sketches(&self, solids: &[Solid], reading: &Reading, warnings: &mut Warnings) -> Result<Vec<Sketch>> {
        if !(0.0..=1.0).contains(&self.k_factor) {
            return Err(Error::invalid("the K-factor must be from 0 to 1; one by DIN is twice this, so halve it"));
        }
        sketch_each(solids, |solid| self.sketch(solid, reading, warnings))
    }

    fn sketch(&self, solid: &Solid, reading: &Reading, warnings: &mut Warnings) -> Result<Sketch> {
        let mut attributes = Attributes::default().with("units", Units::MM);
        reading.settle(&mut attributes, warnings)?;
        let graph = AdjacencyGraph::coarse(solid.clone())?;
        let skin = Skin::of(&graph)?;
        let layout = chart::lay_out(&skin, self.k_factor)?;
        let bundles = blank::draw(&skin, &layout, reading.accuracy(&attributes)?, warnings)?;
        attributes.set("thickness", Number::rounded(skin.thickness, 7));
        Ok(Sketch { attributes, bundles })
    }
}

fn no_sheet(why: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the solid is not bent from one sheet: {why}"))
}
