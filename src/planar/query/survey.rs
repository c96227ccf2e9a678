//! The table of measures, with cutting forces.

use super::measure::{Measures, Total};
use crate::planar::support::threads::map_range;
use crate::sheet::{Attributes, Cell, Length, Number, Sheet, Table, Units, Warnings, keys};
use crate::{Error, Result};

/// Measures keep this many digits, which drops rounding noise and nothing else.
const DIGITS: i32 = 12;
const MEASURES: [&str; 16] = [
    "edges",
    "perimeter",
    "area",
    "cx",
    "cy",
    "ixx",
    "iyy",
    "ixy",
    "i1",
    "i2",
    "axis",
    "xmin",
    "ymin",
    "xmax",
    "ymax",
    "min_radius",
];

/// What to measure.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// One row for each sheet's material, instead of one for each loop.
    pub total: bool,
    /// The strip's thickness, and its shear strength in MPa. They add the force in newtons, and where it acts.
    pub shear: Option<(Length, f64)>,
    /// Attributes to show as further columns.
    pub attributes: Vec<String>,
}

impl Survey {
    /// The table with no rows.
    pub fn table(&self) -> Table {
        let names =
            if self.total { &["sheet", "units", "loops"][..] } else { &["sheet", "units", "loop", "kind", "layer"] };
        let force = if self.shear.is_some() { &["force", "px", "py"][..] } else { &[] };
        Table::new(
            names.iter().chain(&MEASURES).chain(force).copied().chain(self.attributes.iter().map(String::as_str)),
        )
    }

    /// The rows for `sheet`, which is the `number`th.
    pub fn measure(&self, number: usize, sheet: &Sheet, warnings: &mut Warnings) -> Result<Table> {
        let force_per_length = self.shear.map(|shear| force_per_length(shear, sheet)).transpose()?;
        let sheet_cells = [number.into(), sheet.attributes.get("units").into()];
        let mut table = self.table();
        self.warn_of_slips(sheet, warnings);
        if self.total {
            let Total { loops, measures } = Total::of(sheet, warnings)?;
            let mut row = sheet_cells.to_vec();
            row.push(loops.into());
            row.extend(cells(measures, force_per_length, sheet));
            row.extend(self.attribute_cells(&sheet.attributes, sheet));
            table.push(row);
            return Ok(table);
        }
        let rows = map_range(sheet.loops.len(), 8 * sheet.loops.len(), |i| {
            let (each, mut row) = (&sheet.loops[i], Vec::with_capacity(table.columns.len()));
            row.extend_from_slice(&sheet_cells);
            row.extend([Cell::Number(each.id as f64), each.kind().name().into(), each.attributes.get("layer").into()]);
            row.extend(cells(Measures::of_loop(each), force_per_length, sheet));
            row.extend(self.attribute_cells(&each.attributes, sheet));
            row
        });
        for row in rows {
            table.push(row);
        }
        Ok(table)
    }

    /// Warns of a further column that would be empty, and whose key is one slip from a key that has a meaning.
    fn warn_of_slips(&self, sheet: &Sheet, warnings: &mut Warnings) {
        for typed in self.attributes.iter().filter(|typed| keys::known().all(|known| known != *typed)) {
            let mut records = sheet.loops.iter().map(|each| &each.attributes).chain([&sheet.attributes]);
            if records.all(|record| record.get(typed).is_none())
                && let Some(meant) = keys::known().find(|key| keys::is_slip_for(typed, key))
            {
                warnings.push(format!("no loop has the key {typed:?}, so its column is empty; did you mean {meant}?"));
            }
        }
    }

    /// The further columns, each from a record's attributes or else from its sheet's.
    fn attribute_cells(&self, record: &Attributes, sheet: &Sheet) -> impl Iterator<Item = Cell> {
        self.attributes.iter().map(|key| Cell::value(record.get(key).or(sheet.attributes.get(key))))
    }
}

/// The columns of the measures, and of the force if that is asked for.
fn cells(measures: Option<Measures>, force_per_length: Option<f64>, sheet: &Sheet) -> Vec<Cell> {
    let Some(m) = measures else {
        // Nothing has no edges, length, area or force, and is nowhere.
        let force = force_per_length.iter().flat_map(|_| [Cell::Number(0.0), Cell::Empty, Cell::Empty]);
        return (0..MEASURES.len()).map(|i| if i < 3 { Cell::Number(0.0) } else { Cell::Empty }).chain(force).collect();
    };
    // A value that is nothing beside others of its kind is written as 0, and not as 1e-17.
    let beside = |scale: f64| {
        move |value: f64| Cell::from(if value.abs() < scale * 1e-12 { 0.0 } else { Number::rounded(value, DIGITS).0 })
    };
    let (i1, i2, axis) = m.principal();
    let (plain, place, moment) = (beside(0.0), beside(m.bounds.magnitude().max(sheet.tolerance().get())), beside(i1));
    let mut cells = vec![m.edges.into(), plain(m.perimeter), plain(m.area), place(m.centroid.x), place(m.centroid.y)];
    cells.extend([m.ixx, m.iyy, m.ixy, i1, i2].map(moment));
    cells.push(plain(axis));
    cells.extend([m.bounds.min.x, m.bounds.min.y, m.bounds.max.x, m.bounds.max.y].map(place));
    cells.push(m.min_radius.map_or(Cell::Empty, plain));
    if let Some(force) = force_per_length {
        cells.extend([plain(force * m.perimeter), place(m.boundary_centroid.x), place(m.boundary_centroid.y)]);
    }
    cells
}

/// The newtons that it takes to shear one of a sheet's units of length, for a thickness and a strength in MPa.
pub(crate) fn force_per_length((thickness, strength): (Length, f64), sheet: &Sheet) -> Result<f64> {
    let Some(units) = sheet.units() else {
        return Err(Error::invalid("a force needs the sheet's units; name them with extract-loops --units"));
    };
    // A megapascal is a newton on a square millimetre.
    let millimetres = units.in_units(Units::MM);
    Ok(thickness.resolve(sheet.units())? * millimetres * millimetres * strength)
}
