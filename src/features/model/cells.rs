//! The cells into which overlapping features divide space: sections 2.2 to 2.7 of the paper.
//!
//! Given features in order, this promises one cell for each set of them that shares some space which no other has,
//! with its exact volume. A cell is known by its *interaction feature list* (section 2.4): the features that it lies
//! in, in order. So the pieces of a new feature are each taken from one cell, and no other cell is touched.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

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
        structure.insert(&(0..self.features.len()).collect_vec());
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

/// The cells of some features, kept up to date as features are inserted and deleted.
pub(super) struct CellStructure {
    bodies: FeatureBodies,
    /// The least mean thickness of a true cell.
    thinnest: f64,
    /// The features that have been inserted, and not deleted.
    present: Vec<usize>,
    /// By interaction feature list.
    sizes: BTreeMap<Vec<usize>, Size>,
}

impl CellStructure {
    /// No cells yet, of features that may each be inserted in its place in this order.
    pub fn new(features: &[&Feature], tolerance: Tolerance) -> Result<Self> {
        let fineness = Fineness::fine(CELL_CHORD_IN_TOLERANCES * tolerance.get());
        let bodies = FeatureBodies::new(features, fineness, tolerance.get(), |_| 0.0)?;
        Ok(Self { bodies, thinnest: THINNEST_CELL * tolerance.get(), present: Vec::new(), sizes: BTreeMap::new() })
    }

    /// Divides each new feature by those that are there before it, and moves its pieces to cells of their own
    /// (section 2.6).
    pub fn insert(&mut self, features: &[usize]) {
        // Dividing needs only the features' bodies and not the cells, so all can be divided at once.
        let pieces: Vec<Vec<NewPiece>> =
            features.par_iter().enumerate().map(|(i, &feature)| self.pieces_of(feature, &features[..i])).collect();
        for (&feature, pieces) in features.iter().zip(pieces) {
            for NewPiece { mut list, size } in pieces {
                self.add(list.clone(), Size { volume: -size.volume, ..size });
                list.insert(list.partition_point(|&other| other < feature), feature);
                self.add(list, size);
            }
        }
        self.present.extend(features);
    }

    /// A feature divided by those that are present, and by those that are inserted just ahead of it.
    fn pieces_of(&self, feature: usize, ahead: &[usize]) -> Vec<NewPiece> {
        let others = self.present.iter().chain(ahead).copied().sorted_unstable();
        let pieces = self.bodies.divide(self.bodies.bodies[feature].clone(), others, self.thinnest / 2.0);
        pieces
            .into_iter()
            .map(|piece| {
                let mesh = piece.body.mesh();
                NewPiece { list: piece.features, size: Size { volume: self.bodies.volume(&mesh), area: mesh.area() } }
            })
            .collect()
    }

    /// Drops a feature from the lists. Cells whose lists then agree merge, and one with no list goes (section 2.7).
    pub fn delete(&mut self, feature: usize) {
        self.present.retain(|&other| other != feature);
        for (mut list, size) in self.sizes.extract_if(.., |list, _| list.contains(&feature)).collect_vec() {
            list.retain(|&other| other != feature);
            self.add(list, size);
        }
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

    /// The features that turn some space from air to material, or back, at their place in the order.
    pub fn effective_features(&self) -> FxHashSet<usize> {
        let mut effective = FxHashSet::default();
        for (list, _) in self.cells() {
            let mut is_material = false;
            for &feature in list {
                if self.bodies.adds[feature] != is_material {
                    is_material = !is_material;
                    effective.insert(feature);
                }
            }
        }
        effective
    }
}
