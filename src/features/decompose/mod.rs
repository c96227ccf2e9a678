//! Takes a solid apart into volumes that add and remove, from the outside in, after Kim, Kang and Jung, "Part
//! Similarity Assessment Method Based on Hierarchical Feature Decomposition: Part 2".
//!
//! ```
//! use halfloop::features::decompose::{Level, Stock, decompose, volumes};
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//! let model = decompose(&solids, Level::Negative, Stock::Auto, &mut warnings)?;
//!
//! let volumes = volumes(&model)?;
//! assert_eq!((volumes[0].level, volumes[0].share), (1, 1.0));
//! for removal in &volumes[1..] {
//!     println!("{:?} takes {} of the stock, from {}", removal.feature.kind, removal.share, removal.access);
//! }
//! # Ok::<(), halfloop::Error>(())
//! ```

mod access;
mod cone;
mod convex;
mod form;
mod negative;
mod openness;
mod sheets;
pub(crate) mod volume;

pub use cone::Cone;
pub use volume::Volume;

use super::model::Model;
pub use super::recognize::Stock;
use super::recognize::{Recognizer, Stocked};
use crate::sheet::{Table, Warnings};
use crate::solid::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::{Error, Result};

/// How far a decomposition is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Level {
    /// Convex volumes that add and remove by turns.
    Convex,
    /// Those, combined where they share faces of the part.
    Form,
    /// The stock, and removals only.
    #[default]
    Negative,
}

/// One solid as a model, each of whose features has its `level`, its `share` of the first, and its `access`.
pub fn decompose(solids: &[Solid], level: Level, stock: Stock, warnings: &mut Warnings) -> Result<Model> {
    let [solid] = solids else {
        return Err(Error::invalid(format!(
            "the file holds {} solids, and a part is one; export each by itself",
            solids.len()
        )));
    };
    // The sheets that become models below are our own, and have no open loops to warn of.
    if level == Level::Negative {
        let stocked = Stocked::new(solid, stock)?;
        let removals = negative::removals(stocked.part(), &stocked.stock()?)?.into_iter().map(|mesh| {
            let label = openness::typed(&mesh, stocked.part());
            (mesh, label)
        });
        let sheets = stocked.sheets(removals.collect(), warnings)?;
        return access::with_standings(Model::new(sheets, &mut Warnings::default())?);
    }
    let mut components = convex::components(&AdjacencyGraph::coarse(solid.clone())?, warnings)?;
    let mut recognised = Model::default();
    if level == Level::Form {
        components = form::combined(components);
        // Recognition only lends its names here. What it cannot explain shows as `unknown`, and needs no warning.
        recognised = Recognizer::default().recognize(solids, &mut Warnings::default())?;
    }
    Model::new(sheets::sheets(&components, solid, &recognised), &mut Warnings::default())
}

/// The volumes of a decomposition, in order. It is an error if the model is not one.
pub fn volumes(model: &Model) -> Result<Vec<Volume>> {
    let features = model.features().zip(model.sheets());
    features.map(|(feature, sheet)| Volume::read(feature.clone(), &sheet.attributes)).collect()
}

/// A row for each volume of a decomposition.
pub fn table(model: &Model) -> Table {
    model.table_of(&["feature", "level", "op", "type", "shape", "through", "parent", "share", "access", "faces"])
}
