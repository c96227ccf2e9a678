//! The table of measures, with cutting forces.

use super::measure::Measures;
use crate::planar::region::material::{Material, warn_of_open_loops};
use crate::planar::support::threads::map_range;
use crate::sheet::{Cell, Length, Number, Sheet, Table, Units, Warnings};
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
        let force_per_length = self.shear.map(|(thickness, strength)| {
            let why = "a force needs the sheet's units; name them with extract-loops --units";
            let millimetres = sheet.units().ok_or_else(|| Error::invalid(why))?.in_units(Units::MM);
            Ok::<_, Error>(thickness.resolve(sheet.units())? * millimetres * millimetres * strength)
        });
        let force_per_length = force_per_length.transpose()?;
        let row = |names: Vec<Cell>, measures: Option<Measures>, own: Option<&crate::sheet::Attributes>| {
            let attribute = |key: &String| Cell::value(own.and_then(|own| own.get(key)).or(sheet.attributes.get(key)));
            let place = [number.into(), sheet.attributes.get("units").into()];
            let measures = cells(measures, force_per_length, sheet);
            place
                .into_iter()
                .chain(names)
                .chain(measures)
                .chain(self.attributes.iter().map(attribute))
                .collect::<Vec<_>>()
        };

        let mut table = self.table();
        if self.total {
            warn_of_open_loops(sheet, "check-loops shows why they do not close", warnings);
            let region = Material::region_of(sheet, warnings)?;
            table.push(row(
                vec![region.0.len().into()],
                Measures::of(region.traced().map(|traced| &traced.edge)),
                None,
            ));
        } else {
            let rows = map_range(sheet.loops.len(), 8 * sheet.loops.len(), |i| {
                let each = &sheet.loops[i];
                let names =
                    vec![Cell::Number(each.id as f64), each.kind().name().into(), each.attributes.get("layer").into()];
                row(names, Measures::of_loop(each), Some(&each.attributes))
            });
            rows.into_iter().for_each(|row| table.push(row));
        }
        Ok(table)
    }
}

fn cells(measures: Option<Measures>, force_per_length: Option<f64>, sheet: &Sheet) -> Vec<Cell> {
    let Some(m) = measures else {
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
