//! A model's features as rows of a table. The cells are the attributes' own text, so nothing is rounded again.

use super::history::Model;
use crate::sheet::{Cell, Table};

const COLUMNS: [&str; 29] = [
    "feature",
    "type",
    "shape",
    "through",
    "op",
    "sweep",
    "parent",
    "pattern",
    "pattern_kind",
    "diameter",
    "length",
    "width",
    "depth",
    "radius",
    "size",
    "counterbore_diameter",
    "counterbore_depth",
    "countersink_diameter",
    "countersink_angle",
    "point_angle",
    "origin",
    "faces",
    "draft_angle",
    "end_radius",
    "step_diameter",
    "step_depth",
    "back_counterbore_diameter",
    "back_counterbore_depth",
    "back_countersink_diameter",
];

/// The attributes whose values are lists, parted by commas.
const LISTS: [&str; 3] = ["origin", "faces", "access"];

impl Model {
    /// A row for each feature, with its type, its dimensions and its faces.
    pub fn table(&self) -> Table {
        self.table_of(&COLUMNS)
    }

    /// A row for each feature, with some of its attributes.
    pub(crate) fn table_of(&self, columns: &[&str]) -> Table {
        let mut table = Table::new(columns.iter().copied());
        for sheet in self.sheets() {
            table.push(columns.iter().map(|key| match sheet.attributes.get(key) {
                Some(list) if LISTS.contains(key) => {
                    Cell::List(list.split(',').map(|word| Cell::value(Some(word))).collect())
                }
                value => Cell::value(value),
            }));
        }
        table
    }
}

/// Some features' names as one cell of a table.
pub(super) fn name_list(names: &[String]) -> Cell {
    Cell::List(names.iter().map(|name| name.as_str().into()).collect())
}
