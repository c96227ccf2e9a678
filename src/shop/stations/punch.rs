//! One punch.

use itertools::Itertools;

use crate::geom::Tolerance;
use crate::planar::Fault;
use crate::planar::check::narrows::narrows;
use crate::planar::query::congruence::{Catalogue, Figure};
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::sheet::{Loop, Number, Place, Warnings};

/// What a punch is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PunchKind {
    /// It pierces a hole by which pilots locate the strip.
    Pilot,
    /// It cuts a hole, or a piece of one.
    Pierce,
    /// It cuts the part out.
    Blank,
}

impl PunchKind {
    pub(super) const ALL: [Self; 3] = [Self::Pilot, Self::Pierce, Self::Blank];

    /// The word for it in HL.
    pub fn name(self) -> &'static str {
        ["pilot", "pierce", "blank"][self as usize]
    }
}

/// A punch of a progressive die.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Punch {
    /// What it cuts, where that lies in the input.
    pub face: Loop,
    /// What it is for.
    pub kind: PunchKind,
    /// From 1.
    pub station: usize,
    /// From 1. Punches that are equal but for position and rotation share it.
    pub group: usize,
}

impl Punch {
    pub(super) fn new(face: Loop, kind: PunchKind) -> Self {
        Self { face, kind, station: 1, group: 1 }
    }
}

pub(super) fn number_groups(punches: &mut [Punch], tolerance: Tolerance) {
    let mut catalogue = Catalogue::default();
    for punch in punches {
        punch.group = catalogue.number(Figure::new(punch.face.edges(), 1.0), tolerance);
    }
}

/// Names the thinnest tongue of die steel that reaches into one punch, which no choice of stations can widen.
pub(super) fn warn_of_tongues(punches: &[Punch], web: f64, tolerance: Tolerance, warnings: &mut Warnings) {
    let tongues = punches.iter().unique_by(|punch| punch.group).flat_map(|punch| {
        narrows(&Region(vec![Contour(Traced::all(&punch.face).collect())]), Fault::Slot, web, tolerance)
    });
    let widths = tongues.filter_map(|tongue| Some((tongue.size?, tongue.point)));
    if let Some((width, place)) = widths.min_by(|a, b| a.0.total_cmp(&b.0)) {
        warnings.push(format!(
            "the die has a tongue only {} wide within one opening, at {}; it may need an insert, or --max-punch",
            Number::rounded(width, 3),
            Place(place, tolerance)
        ));
    }
}
