//! One cell of a model as a part of its own, so that it can be written and seen: the paper's section 3.2.

use itertools::Itertools;

use super::exact::solids_of;
use super::history::Model;
use super::shape::{Selection, Shape};
use crate::sheet::{Warnings, counted};
use crate::solid::Solid;
use crate::solid::mesh::Fineness;
use crate::{Error, Result};

/// The space that one cell takes, in millimetres, whether it is shown or hidden. It may be in several pieces.
pub struct CellPart {
    /// The features of the cell's solid.
    model: Model,
    selection: Selection,
}

impl Model {
    /// The cell that has a `number`, from 1, among those that [`list_cells`](Self::list_cells) gives.
    pub fn cell(&self, number: usize, warnings: &mut Warnings) -> Result<CellPart> {
        let mut before = 0;
        for (solid, in_millimetres) in self.by_solid().iter().zip(self.in_millimetres(warnings)?.by_solid()) {
            let cells = solid.list_cells()?;
            if let Some(cell) = number.checked_sub(before + 1).and_then(|place| cells.get(place)) {
                let inside = cell.features.iter().map(|name| solid.find(name)).try_collect()?;
                return Ok(CellPart { model: in_millimetres, selection: Selection::Cell(inside) });
            }
            before += cells.len();
        }
        Err(Error::invalid(format!("there is no cell {number}; the model has {}", counted(before, "cell"))))
    }
}

impl CellPart {
    /// Builds it, with facets that stray by about `chord` millimetres at most.
    pub fn shape(&self, chord: f64) -> Result<Shape> {
        self.model.selected(&self.selection, Fineness::fine(chord), 1.0)
    }

    /// Each piece with its exact faces. One whose faces cannot be found is given as facets, with a warning.
    pub fn solids(&self, chord: f64, warnings: &mut Warnings) -> Result<Vec<Solid>> {
        solids_of(&self.model, &self.selection, chord, warnings)
    }
}
