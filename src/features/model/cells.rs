//! The cells into which overlapping features divide space: sections 2.2 to 2.6 of the paper.
//!
//! Given features in order, this promises one cell for each set of them that shares some space which no other has,
//! with its exact volume. A cell is known by its *interaction feature list* (section 2.4): the features that it lies
//! in, in order. So the pieces of a new feature are each taken from one cell, and no other cell is touched.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::bodies::FeatureBodies;
use super::feature::Feature;
use super::history::Model;
use super::table::name_list;
use crate::Result;
use crate::geom::Tolerance;
use crate::sheet::{Number, Table};
use crate::solid::mesh::Fineness;

/// A cell that is thinner than this share of the tolerance is rounding between faces that coincide.
const THINNEST_CELL: f64 = 0.05;
/// The facets of cells stray by this many tolerances. Volumes are corrected to the exact surfaces, so only very thin
/// cells would gain from finer facets, and all would pay for them.
const CELL_CHORD_IN_TOLERANCES: f64 = 10.0;
/// The significant digits of a volume that the correction to the exact surfaces makes good.
const VOLUME_DIGITS: i32 = 8;

/// All the space that lies in just one set of a model's features.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The names of the features that it lies in, in the model's order.
    pub features: Vec<String>,
    /// In the model's units, to eight digits.
    pub volume: f64,
    /// Whether it is material, because the last of its features adds. Otherwise it is hidden.
    pub is_shown: bool,
    /// Whether a through feature makes it by reaching beyond its parent.
    pub is_extended: bool,
}

impl Model {
    /// The cells into which the features divide space, solid by solid, in the order of their lists of features.
    pub fn list_cells(&self) -> Result<Vec<Cell>> {
        self.by_solid().iter().map(Self::cells_of_one_solid).flatten_ok().collect()
    }

    fn cells_of_one_solid(&self) -> Result<Vec<Cell>> {
        let mut structure = CellStructure::new(&self.features.iter().collect_vec(), self.tolerance())?;
        structure.insert_all();
        let parents = (0..self.features.len()).map(|feature| self.parent_of(feature)).collect_vec();
        let cells = structure.cells().map(|(list, volume)| Cell {
            features: self.names(list.iter().copied()),
            volume: Number::rounded(volume, VOLUME_DIGITS).0,
            is_shown: self.features[list[list.len() - 1]].adds,
            is_extended: self.is_extended(list, &parents),
        });
        Ok(cells.collect())
    }

    /// The table `cell state extended volume features`.
    pub fn cells(&self) -> Result<Table> {
        let mut table = Table::new(["cell", "state", "extended", "volume", "features"]);
        for (number, cell) in (1usize..).zip(self.list_cells()?) {
            let state = if cell.is_shown { "shown" } else { "hidden" };
            let extended = if cell.is_extended { "yes" } else { "no" };
            table.push([number.into(), state.into(), extended.into(), cell.volume.into(), name_list(&cell.features)]);
        }
        Ok(table)
    }

    /// Whether a cell lies in a through feature, but outside what that feature sits on (section 2.3).
    fn is_extended(&self, list: &[usize], parents: &[Option<usize>]) -> bool {
        list.iter().enumerate().any(|(place, &feature)| {
            self.features[feature].is_through()
                && match parents[feature] {
                    Some(parent) if self.features[parent].adds => !list.contains(&parent),
                    // With no parent that adds, it sits on whatever material is there before it.
                    _ => !list[..place].iter().any(|&earlier| self.features[earlier].adds),
                }
        })
    }
}

/// Whether the last of some features turns any space from air to material, or back.
///
/// The state of a cell is that of the last feature in its list. So only this feature's cells are wanted, and each only
/// as far back as the one before it.
pub(super) fn last_changes_a_cell(features: &[&Feature], tolerance: Tolerance) -> Result<bool> {
    let (bodies, thinnest) = (bodies_for_cells(features, tolerance)?, THINNEST_CELL * tolerance.get());
    let last = features.len() - 1;
    let mut unsettled = bodies.bodies[last].clone();
    for other in (0..last).rev() {
        if !bodies.extents[other].grown(-thinnest).meets(&unsettled.extent()) {
            continue;
        }
        let [inside, outside] = unsettled.split(&bodies.bodies[other]);
        if bodies.adds[other] != bodies.adds[last] && inside.is_thicker_than(thinnest) {
            return Ok(true);
        }
        if outside.is_empty() {
            return Ok(false);
        }
        unsettled = outside;
    }
    // What lies in no other feature was air.
    Ok(bodies.adds[last] && unsettled.is_thicker_than(thinnest))
}

fn bodies_for_cells(features: &[&Feature], tolerance: Tolerance) -> Result<FeatureBodies> {
    FeatureBodies::new(features, Fineness::fine(CELL_CHORD_IN_TOLERANCES * tolerance.get()), tolerance.get(), |_| 0.0)
}

/// A cell's volume, and the area of all that went into working it out, which bounds the error of that volume.
#[derive(Clone, Copy, Default)]
struct Size {
    volume: f64,
    area: f64,
}

/// A piece of a new feature that lies in one cell, or in none.
struct NewPiece {
    /// That cell's list.
    list: Vec<usize>,
    size: Size,
}

/// The cells of some features, kept up to date as each is inserted.
struct CellStructure {
    bodies: FeatureBodies,
    /// The least mean thickness of a true cell.
    thinnest: f64,
    /// By interaction feature list.
    sizes: BTreeMap<Vec<usize>, Size>,
}

impl CellStructure {
    /// No cells yet, of features that may each be inserted in its place in this order.
    fn new(features: &[&Feature], tolerance: Tolerance) -> Result<Self> {
        let bodies = bodies_for_cells(features, tolerance)?;
        Ok(Self { bodies, thinnest: THINNEST_CELL * tolerance.get(), sizes: BTreeMap::new() })
    }

    /// Divides each feature by those before it, and moves its pieces to cells of their own (section 2.6).
    fn insert_all(&mut self) {
        // Dividing needs only the features' bodies and not the cells, so all can be divided at once.
        let pieces: Vec<Vec<NewPiece>> =
            (0..self.bodies.bodies.len()).into_par_iter().map(|feature| self.pieces_of(feature)).collect();
        for (feature, pieces) in pieces.into_iter().enumerate() {
            for NewPiece { mut list, size } in pieces {
                self.add(list.clone(), Size { volume: -size.volume, ..size });
                list.push(feature);
                self.add(list, size);
            }
        }
    }

    /// A feature divided by those before it.
    fn pieces_of(&self, feature: usize) -> Vec<NewPiece> {
        let pieces = self.bodies.divide(self.bodies.bodies[feature].clone(), 0..feature, self.thinnest / 2.0);
        pieces
            .into_iter()
            .map(|piece| {
                let mesh = piece.body.mesh();
                NewPiece { list: piece.features, size: Size { volume: self.bodies.volume(&mesh), area: mesh.area() } }
            })
            .collect()
    }

    /// Adds to the cell that has a list. The space that lies in no feature is no cell.
    fn add(&mut self, list: Vec<usize>, more: Size) {
        if !list.is_empty() {
            let size = self.sizes.entry(list).or_default();
            size.volume += more.volume;
            size.area += more.area;
        }
    }

    /// Each cell's list and volume. What is left of a cell that other features have taken whole is not counted.
    fn cells(&self) -> impl Iterator<Item = (&[usize], f64)> {
        // Twice the volume over the area is the mean thickness of a thin shape.
        self.sizes
            .iter()
            .filter(|(_, size)| 2.0 * size.volume > self.thinnest * size.area)
            .map(|(list, size)| (&list[..], size.volume))
    }
}
