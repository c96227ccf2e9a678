//! Checks a drawing's units against its notes, and against the size that they give it.

use super::paper::Paper;
use super::scale::Scaling;
use super::words::declared_units;
use crate::geom::Bounds;
use crate::sheet::{Number, Sheet, Units, Warnings};

/// The sizes in millimetres between which a whole drawing is believed. Few machines cut sheet longer than 6 m.
const SMALLEST: f64 = 0.3;
const LARGEST: f64 = 8_000.0;
/// Millimetres are seldom given by mistake for something smaller, so a long drawing in them is believed too.
const LARGEST_IN_MILLIMETRES: f64 = 50_000.0;

/// Gives a drawing that has no units those that it is written in, and warns if its own are contradicted.
pub(super) fn settle_units(paper: &mut Paper, scaling: &Scaling, warnings: &mut Warnings) {
    let declared = paper.notes.iter().find_map(|note| declared_units(&note.text));
    match (Sheet::units_in(&paper.attributes), scaling.written_units, declared) {
        (None, Some(written), _) => {
            paper.attributes.set("units", written);
            warnings.notice(format!("the file does not give its units, and its dimensions are in {written}"));
        }
        (None, None, Some(Units::MM)) => paper.attributes.set("units", Units::MM),
        // A template's note often says inches whatever is drawn on it.
        (None, None, Some(declared)) => warnings.push(format!(
            "the file does not give its units, and a note says {declared}; if that is right, give --units {declared}"
        )),
        (Some(own), None, Some(declared)) if scaling.implied_units.is_some_and(|implied| implied != declared) => {
            warnings.push(format!(
                "the file gives its units as {own}, but a note says that its dimensions are in {declared}; \
                 if the note is right, add transform-loops --set units={declared}"
            ))
        }
        _ => {}
    }
}

/// Warns if a drawing's units make what is cut absurdly large or small.
pub(super) fn warn_of_absurd_size(units: Option<Units>, bounds: Bounds, warnings: &mut Warnings) {
    let Some(units) = units.filter(|_| !bounds.is_empty()) else { return };
    let size = bounds.size().max();
    let millimetres = size * units.in_units(Units::MM);
    let largest = if units == Units::MM { LARGEST_IN_MILLIMETRES } else { LARGEST };
    // A drawing that is said to be in micrometres is meant to be tiny.
    let is_tiny = millimetres < SMALLEST && units.in_units(Units::MM) >= 1.0;
    if millimetres > largest || is_tiny {
        warnings.push(format!(
            "the file gives its units as {units}, which makes what is cut {} mm across; if they are wrong, add \
             transform-loops --set units={}, and if they are right, --units {units} says so",
            Number::rounded(millimetres, 4),
            match (is_tiny, units == Units::MM) {
                (true, _) => "m",
                (false, true) => "um",
                (false, false) => "mm",
            }
        ));
    }
}
