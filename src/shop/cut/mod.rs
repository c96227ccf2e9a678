//! Plans the path of a wire, beam or jet round the material.
//!
//! The plan is made in stages. `workpiece` gives the material, and `course` the wire's path round it in each pass.
//! `pocket` finds every piece that will come loose, and gives each a start hole and a tab or has it eroded. `sequence`
//! puts the work in order, and `wire` makes the moves. Last, `verify` runs those on a model of the `stock`.

mod compensate;
mod course;
mod cutting;
mod drilled;
mod erode;
mod pocket;
mod reach;
mod route;
mod scrap;
mod sequence;
mod settings;
mod site;
mod start;
mod starts;
mod stock;
mod taper;
mod verify;
mod wire;
mod workpiece;

pub use cutting::{Cutting, Pass, Slugs, Taper};

use itertools::Itertools;

use self::course::Course;
use self::settings::Settings;
use self::wire::Wire;
use self::workpiece::Workpiece;
use crate::drawing::{Program, Step};
use crate::planar::ops::transform::{convert, in_units_of_first};
use crate::sheet::{Number, Sheet, Units, Warnings};
use crate::{Error, Result};

impl Cutting {
    /// Plans the cuts round all the sheets, which lie on one workpiece. Warns of what the wire cannot reach.
    ///
    /// The program is checked before it is given: one that would cut into a part, leave a wall uncut, or let a piece
    /// fall that should be held is an error.
    pub fn plan(&self, mut sheets: Vec<Sheet>, warnings: &mut Warnings) -> Result<Program> {
        let no_units =
            "the sheet does not say its units, and the machine must be told; name them with extract-loops --units";
        let drawn = sheets.first().map_or(Some(Units::MM), Sheet::units).ok_or_else(|| Error::invalid(no_units))?;
        let units = if drawn == Units::INCH { drawn } else { Units::MM };
        sheets.iter_mut().try_for_each(|sheet| convert(sheet, Some(units)))?;
        let (mut sheets, tolerance) = in_units_of_first(sheets)?;
        let settings = Settings::new(self, drawn, units, tolerance)?;

        let drilled = drilled::take_start_holes(&mut sheets, self.start_layer.as_ref())?;
        let slits = if self.slits { workpiece::slits(&sheets) } else { Vec::new() };
        let Workpiece { walls, entities } = Workpiece::of(&sheets, self.slits, tolerance, warnings)?;
        let names = sheets.iter().filter_map(|sheet| sheet.attributes.get("name")).dedup();
        let titles = names.map(|name| format!("drawing {name}")).collect_vec();
        drop(sheets);
        if walls.items().is_empty() && slits.is_empty() {
            return Err(Error::invalid("there is no material to cut"));
        }
        let course = Course::new(&walls, &settings)?;
        reach::warn_of_the_unreached(&walls, entities, &course, &settings, warnings)?;
        if settings.passes.len() > 1 {
            reach::warn_of_the_unroughed(&course, &settings, warnings);
        }
        taper::check_room(&walls, &course, &settings)?;
        let starts = starts::starts(&course, &drilled, &settings, warnings)?;

        let mut wire = Wire::new(&course, &starts, &settings);
        for title in titles {
            wire.push(Step::Comment(title));
        }
        wire.push(Step::Comment(format!("kerf {} {units}", Number(tolerance.tidy(2.0 * settings.radius)))));
        // A slit is cut first, while all round it is solid.
        for slit in &slits {
            wire.slit(slit);
        }
        sequence::cut_all(&course, &starts, &settings, &mut wire, warnings);
        let mut program = wire.finish(warnings);
        drop(starts);

        verify::verify(&program.trails, walls.items(), &drilled, course, &settings)?;
        program.material = walls;
        Ok(program)
    }
}
