//! A die's relief: the angles at which it is cut, and whether the die has room for it.
//!
//! The relief is cut once an opening's slug is out. The wire follows the finished wall where the land ends, and leans
//! so that its lower end goes into the die and its upper end into the empty opening.

use super::course::Course;
use super::scrap::scrap_beside;
use super::settings::{CORE, Settings};
use crate::drawing::Relief;
use crate::geom::{Edge, left_of};
use crate::planar::Fault;
use crate::planar::check::narrows::narrows;
use crate::planar::region::Region;
use crate::planar::support::lists::Lists;
use crate::sheet::{Number, Place};
use crate::{Error, Result};

/// How far the opening widens on each side at the die's lower face.
fn depth(relief: &Relief) -> f64 {
    (relief.height - relief.land) * relief.degrees.to_radians().tan()
}

/// The angle of each pass, in degrees. None takes off so much at the lower face that it would free a sliver.
pub(super) fn angles(relief: &Relief, radius: f64) -> Vec<f64> {
    let count = (depth(relief) / (CORE * radius)).ceil().max(1.0) as u32;
    let angle =
        |pass: u32| (relief.degrees.to_radians().tan() * f64::from(pass) / f64::from(count)).atan().to_degrees();
    (1..count).map(|pass| Number::rounded(angle(pass), 3).0).chain([relief.degrees]).collect()
}

/// Refuses a relief that would break through a wall, or lean the top of the wire into the wall opposite.
pub(super) fn check_room(walls: &Lists<Edge>, course: &Course, settings: &Settings) -> Result<()> {
    let (Some(relief), tolerance) = (&settings.relief, settings.tolerance) else { return Ok(()) };
    let last = &course.passes[settings.last()];
    if !last.tracks.iter().any(|track| track.is_opening) {
        return Err(Error::invalid("a taper relieves the openings of a die, and this has none"));
    }

    // Only the openings widen, so at the lower face the outlines are as they were.
    let (openings, outlines): (Vec<_>, Vec<_>) =
        Region::bare(walls.iter()).0.into_iter().partition(|contour| contour.signed_area() < 0.0);
    let widened = scrap_beside(openings.clone()).grown(depth(relief), tolerance)?;
    let below = Region::combined(crate::planar::Operation::Difference, vec![Region(outlines), widened], tolerance)?;
    let merges = below.0.iter().filter(|contour| contour.signed_area() < 0.0).count() < openings.len();
    // A tooth that juts into one opening loses both of its sides.
    let thin = narrows(&Region(openings), Fault::Web, 2.0 * depth(relief), tolerance);
    if merges || !thin.is_empty() {
        let place = thin.first().map(|web| format!(" at {}", Place(web.point, tolerance))).unwrap_or_default();
        return Err(Error::invalid(format!(
            "the taper widens each opening by {0} at the lower face, which breaks through a wall{place}; \
             check-loops --min-web {1} finds it",
            Number::rounded(depth(relief), 3),
            Number::rounded(2.0 * depth(relief), 3)
        )));
    }

    let lean = relief.land * relief.degrees.to_radians().tan();
    for edge in last.tracks.iter().filter(|track| track.is_opening).flat_map(|track| &track.edges) {
        // Near a corner the control shortens the top's path, so only the middles of long edges are tried.
        let top = edge.middle() - left_of(edge.tangent(0.5)) * lean;
        if edge.length() > 4.0 * lean
            && !course.is_clear(&Edge::line(edge.middle(), top), settings.radius - tolerance.get())
        {
            return Err(Error::invalid(format!(
                "the opening at {} is too narrow for the taper: the top of the wire would cut the land opposite",
                Place(edge.middle(), tolerance)
            )));
        }
    }
    Ok(())
}
