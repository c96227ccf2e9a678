//! A part on its strip: as a sheet, a row of a table and a picture.

use super::blank::{Blank, Placing};
use crate::drawing::Plot;
use crate::geom::{Bounds, Placement, Point, Vector};
use crate::planar::ops::transform::place;
use crate::planar::region::profile::Profile;
use crate::sheet::{Cell, Length, Number, Sheet, Table, Units, Warnings};
use crate::shop::part::{Patch, along_strip, crowd};
use crate::shop::picture;
use crate::{Error, Result};

/// One way to lay a part on its strip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// The part's turn, in degrees counter-clockwise.
    pub angle: f64,
    /// How many parts there are in a pitch.
    pub rows: usize,
    /// The second of them is turned half round from the first.
    pub is_opposed: bool,
    /// How far the strip is fed at each stroke.
    pub pitch: f64,
    /// The strip's width.
    pub width: f64,
    /// The area inside the outlines, over that of the strip.
    pub utilisation: f64,
    /// One pitch, with the strip along +x between y = 0 and the width.
    pub sheet: Sheet,
}

/// A part's layouts, with the best first. There is at least one.
#[derive(Clone, Debug)]
pub struct Layouts(pub(super) Vec<Layout>);

/// What it takes to weigh the strip.
#[derive(Clone, Copy, Debug)]
pub struct Weighing {
    /// The strip's thickness.
    pub thickness: Length,
    /// In grams for each cubic centimetre.
    pub density: f64,
}

impl Layout {
    /// The layout of a `part`, whose first loop is its outline. It is checked by exact distances.
    pub(super) fn new(part: &Sheet, blank: &Blank, placing: &Placing) -> Result<Self> {
        let Placing { angle, pitch, width, mate } = *placing;
        let copy = |angle: f64, rise: f64, shift: f64| {
            let mut copy = part.clone();
            let to_place = Vector::new(shift, blank.edge + rise - blank.extent(angle)[0]);
            place(&mut copy, &Placement::rotation(angle, Point::origin()).then(&Placement::translation(to_place)));
            copy.loops
        };
        let first_rise = mate.map_or(0.0, |mate| (-mate.rise).max(0.0));
        let mut copies = vec![copy(angle, first_rise, 0.0)];
        if let Some(mate) = mate {
            // Of the second row's parts, that nearest to the first is in its pitch.
            let turned = angle + if mate.is_turned { 180.0 } else { 0.0 };
            let middle = |angle: f64| blank.extent(angle + 90.0).iter().sum::<f64>() / 2.0;
            let pitches = ((mate.shift + middle(turned) - middle(angle)) / pitch - 0.25).round();
            copies.push(copy(turned, first_rise + mate.rise, mate.shift - pitches * pitch));
        }
        let outlines: Vec<Patch> = copies.iter().map(|loops| Patch::of(&loops[0])).collect();
        if crowd(&outlines, pitch, blank.bridge - 3.0 * blank.tolerance.get()) {
            return Err(Error::invalid(format!(
                "the layout at {angle} degrees fails its own check of the bridge; please report it with this file"
            )));
        }

        let mut sheet = part.reshaped(copies.concat());
        let start = outlines.iter().map(|outline| outline.bounds.min.x).fold(f64::INFINITY, f64::min);
        place(&mut sheet, &along_strip(-start));
        let (rows, utilisation) = (placing.rows(), Number::rounded(blank.outline.signed_area() / placing.cost(), 6).0);
        for (key, value) in
            [("pitch", pitch), ("width", width), ("angle", angle), ("rows", rows as f64), ("utilisation", utilisation)]
        {
            sheet.attributes.set_number(key, value);
        }
        Ok(Self { angle, rows, is_opposed: mate.is_some_and(|mate| mate.is_turned), pitch, width, utilisation, sheet })
    }

    /// The grams of strip for each part.
    pub fn mass(&self, weighing: Weighing) -> Result<f64> {
        let no_units = "a mass needs the sheet's units; name them with extract-loops --units";
        let units = self.sheet.units().ok_or_else(|| Error::invalid(no_units))?;
        let volume = self.pitch * self.width / self.rows as f64 * weighing.thickness.resolve(Some(units))?;
        Ok(volume * (units.in_units(Units::MM) / 10.0).powi(3) * weighing.density)
    }

    /// Several pitches of the strip, with its figures.
    pub fn picture(&self, warnings: &mut Warnings) -> Result<Plot> {
        /// The most pitches that are drawn, however closely they nest.
        const MOST: f64 = 40.0;
        let parts = Profile::of_sheet(&self.sheet, warnings)?.pieces();
        let length = parts.iter().map(Profile::bounds).collect::<Bounds>().max.x;
        let count = (3.0 * self.width / self.pitch).ceil().clamp(4.0, MOST);
        let margin = self.width / 20.0;
        let strip = Bounds {
            min: Point::new(-margin, 0.0),
            max: Point::new((count - 1.0) * self.pitch + length + margin, self.width),
        };

        let show =
            |length: f64| format!("{} {}", Number::rounded(length, 6), self.sheet.units().map_or("", Units::name));
        let used = Number::rounded(100.0 * self.utilisation, 3);
        let mut pages =
            vec![picture::stock(Profile::rectangle(strip), format!("strip {} wide, {used}% used", show(self.width)))];
        let second = if self.is_opposed { "second row, turned half round" } else { "second row" };
        let captions = [
            format!("pitch {}, at {}°", show(self.pitch), Number((self.angle * 100.0).round() / 100.0)),
            second.to_owned(),
        ];
        for (part, caption) in parts.iter().zip(captions) {
            let row = (0..count as u32).flat_map(|steps| part.placed(&along_strip(f64::from(steps) * self.pitch)).0);
            pages.push(picture::filled(Profile(row.collect()), caption));
        }
        Ok(Plot { units: self.sheet.units(), pages, detail: None })
    }
}

impl Layouts {
    /// The one that takes least strip.
    pub fn best(&self) -> &Layout {
        &self.0[0]
    }

    /// All of them, with the best first.
    pub fn all(&self) -> &[Layout] {
        &self.0
    }

    /// A row for each, for the sheet that has this `number`. With a `weighing`, each has its mass.
    pub fn table(&self, number: usize, weighing: Option<Weighing>) -> Result<Table> {
        let columns = ["sheet", "rank", "rows", "opposed", "angle", "pitch", "width", "utilisation"];
        let mut table = Table::new(columns.into_iter().chain(weighing.map(|_| "mass")));
        for (layout, rank) in self.0.iter().zip(1usize..) {
            let mut row: Vec<Cell> = vec![number.into(), rank.into(), layout.rows.into()];
            row.push(if layout.is_opposed { "yes" } else { "no" }.into());
            row.extend([layout.angle, layout.pitch, layout.width, layout.utilisation].map(Cell::from));
            if let Some(weighing) = weighing {
                row.push(Number::rounded(layout.mass(weighing)?, 6).0.into());
            }
            table.push(row);
        }
        Ok(table)
    }
}
