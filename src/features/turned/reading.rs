//! Reads the half profile from a view: step 2 of the paper's section 3-2, where the half may be either.
//!
//! Given one or both halves of a view, this promises the profile of the half that tells most, with a warning of all
//! that a lathe cannot make, or an error if the view is not that of one round part.

use itertools::Itertools;

use super::axis::Axis;
use super::half_profile::HalfProfile;
use super::halves::Side;
use super::section::{Section, cusp_between_flats, section};
use super::view::{View, ViewHalf};
use crate::geom::{Point, Tolerance, Vector};
use crate::planar::region::Region;
use crate::planar::{Measures, Operation};
use crate::sheet::{Number, Place, Text, Warnings};
use crate::{Error, Result};

/// Halves that differ by more than this share of their area are not those of one round part with a keyway or a flat.
const MOST_DIFFERENCE: f64 = 0.15;
/// How many entities a warning names, so that it stays one line.
const MOST_NAMED: usize = 8;

/// The profile that a view shows: that of the `side` asked for, or of the side that tells most.
pub(super) fn half_profile_of<'a>(
    view: &View<'a>,
    side: Option<Side>,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<HalfProfile<'a>> {
    let halves = view.halves.iter().filter(|each| side.is_none_or(|side| each.half.side == side)).collect_vec();
    let mut sections = sections_of(&halves, &view.axis, tolerance)?;
    // A half section shows the bore on one side alone. Otherwise the plainer or fuller side is the one without the
    // keyway.
    sections.sort_by(|a, b| {
        let hollow_first = b.is_hollow(tolerance).cmp(&a.is_hollow(tolerance));
        hollow_first.then(a.guesses.cmp(&b.guesses)).then(b.contour.signed_area().total_cmp(&a.contour.signed_area()))
    });
    let taken = &sections[0];
    if let Some(other) = sections.get(1) {
        compare_halves(taken, other, &view.axis, tolerance, warnings)?;
    }
    warn_of_ignored_lines(&taken.ignored, warnings);

    let mut profile = HalfProfile::new(taken.contour.clone(), tolerance);
    // A view from outside that draws its edges across the axis would draw a bore's mouth too.
    if sections.len() == 2 && view.rings_seen() > 0 && !taken.is_cut_open && profile.touches_axis() {
        let left_end = taken.contour.bounds().min.x;
        for mouth in profile.close_bores() {
            let place = place_in_drawing(mouth + Vector::x() * left_end, taken.side, &view.axis, tolerance);
            warnings.push(format!(
                "the notch at {place} has no edge across its mouth, so it is a slot and no bore; it was left out"
            ));
        }
    }
    Ok(profile)
}

/// The section of each of some halves. There is at least one.
fn sections_of<'a>(halves: &[&ViewHalf<'a>], axis: &Axis, tolerance: Tolerance) -> Result<Vec<Section<'a>>> {
    if let Some(cusp) = halves.iter().find_map(|each| cusp_between_flats(&each.half, each.body())) {
        let place = Place(axis.point(cusp), tolerance);
        return Err(Error::invalid(format!(
            "the view shows flats, as on a hexagon, near {place}, so the part is not round; draw the blank that is turned"
        )));
    }
    if halves.is_empty() {
        return Err(Error::invalid("the view has nothing on that side of its axis"));
    }
    let sections: Option<Vec<Section>> = halves.iter().map(|each| section(&each.half, each.body())).collect();
    sections.ok_or_else(|| {
        Error::invalid(
            "the lines within the view do not bound one solid, so it may be an assembly; \
             leave out the others' lines with select-loops or --skip-layer, or try --side",
        )
    })
}

/// Warns where the two halves differ a little, and fails where they differ much.
fn compare_halves(
    taken: &Section,
    other: &Section,
    axis: &Axis,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<()> {
    // What the outside of a half section shows solid, the inside may show hollow, and that is no difference.
    let are_drawn_alike = taken.is_hollow(tolerance) == other.is_hollow(tolerance);
    let operation = if are_drawn_alike { Operation::Xor } else { Operation::Difference };
    let regions = vec![Region(vec![taken.contour.clone()]), Region(vec![other.contour.clone()])];
    let difference = Region::combined(operation, regions, tolerance.scaled(4.0))?;
    let Some(measures) = Measures::of(difference.traced().map(|traced| &traced.edge)) else { return Ok(()) };

    let (area, place) =
        (Number::rounded(measures.area, 3), place_in_drawing(measures.centroid, taken.side, axis, tolerance));
    let differ = format!("the two halves of the view differ by an area of {area} round {place}");
    if measures.area > MOST_DIFFERENCE * taken.contour.signed_area() {
        return Err(Error::invalid(format!("{differ}, so it is an assembly or no lathe part; --side takes one half")));
    }
    warnings.push(format!("{differ}, as at a keyway or a flat; the plainer half was taken, and --side chooses"));
    Ok(())
}

fn warn_of_ignored_lines(entities: &[Text], warnings: &mut Warnings) {
    if !entities.is_empty() {
        let names = entities.iter().take(MOST_NAMED).join(", ");
        let more = if entities.len() > MOST_NAMED { " ..." } else { "" };
        warnings.push(format!(
            "left out lines that no turning makes, such as threads, flats and holes off the axis (entities {names}{more})"
        ));
    }
}

/// Where a point of one half lies in the drawing.
fn place_in_drawing(point: Point, side: Side, axis: &Axis, tolerance: Tolerance) -> Place {
    Place(axis.point(if side == Side::Lower { Point::new(point.x, -point.y) } else { point }), tolerance)
}
