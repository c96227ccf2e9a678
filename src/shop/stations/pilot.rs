//! The holes by which pilots locate the strip.

use super::feed::Feed;
use crate::geom::{Edge, Point};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::planar::region::room::roomiest;
use crate::sheet::{Kind, Loop, Number, Place, Warnings};
use crate::shop::part::Patch;
use crate::{Error, Result};

/// The pilot holes: those of the `holes` that have this `diameter` and fit into one station, or else a new one.
pub(super) fn pilots(
    feed: &Feed,
    holes: &mut Vec<Loop>,
    diameter: f64,
    web: f64,
    warnings: &mut Warnings,
) -> Result<Vec<Loop>> {
    let slack = feed.tolerance.get();
    let mut chosen: Vec<Patch> = Vec::new();
    let serves = |hole: &mut Loop| {
        let centre = hole.bounds().centre();
        let is_on_circle = |edge: &Edge| {
            edge.arc.is_some()
                && [edge.distance_to(centre), edge.farthest_from(centre)]
                    .iter()
                    .all(|radius| (radius - diameter / 2.0).abs() <= slack)
        };
        let patch = hole.edges().all(is_on_circle).then(|| Patch::of(hole));
        let patch = patch.filter(|patch| !chosen.iter().any(|other| other.is_near(patch, 0.0, web - slack)));
        patch.map(|patch| chosen.push(patch)).is_some()
    };
    let existing: Vec<Loop> = holes.extract_if(.., serves).collect();
    if !existing.is_empty() {
        return Ok(existing);
    }

    let (centre, room) = roomiest_scrap(feed)?.unwrap_or((Point::origin(), 0.0));
    let (asked, most, place) = (Number(diameter), Number::rounded(2.0 * room, 3), Place(centre, feed.tolerance));
    if room <= diameter / 2.0 + slack {
        let advice = if feed.width.is_some() {
            "a wider --edge in lay-strip makes room"
        } else {
            "draw one in the frame's rail"
        };
        return Err(Error::invalid(format!(
            "there is no room for a pilot of {asked}: no round hole has that size, and the scrap holds at most {most}; {advice}"
        )));
    }
    if feed.width.is_none() {
        warnings.push(format!(
            "no round hole has the pilot's size, so it is put in the opening at {place}, and goes when that is cut"
        ));
    } else if room < 0.75 * diameter {
        let ring = Number::rounded(room - diameter / 2.0, 3);
        warnings.push(format!(
            "only {ring} of strip is left beside the pilot hole at {place}; a wider --edge in lay-strip leaves more"
        ));
    }
    Ok(vec![Loop::new(Kind::Face, "pilot", [Edge::circle(centre, diameter / 2.0)])])
}

/// The largest circle in the scrap of the first pitch: round the parts, or in a lead frame's openings.
fn roomiest_scrap(feed: &Feed) -> Result<Option<(Point, f64)>> {
    let Some(width) = feed.width else {
        let in_holes = feed.parts.holes.iter().filter_map(|hole| roomiest(&hole.edges().copied().collect::<Vec<_>>()));
        return Ok(in_holes.max_by(|a, b| a.1.total_cmp(&b.1)));
    };
    // No circle is wider than the strip or two pitches, so this length holds a whole one wherever it lies in its pitch.
    let length = feed.pitch + width.min(2.0 * feed.pitch + feed.bounds.size().x);
    let pitches = |length: f64| (length / feed.pitch).ceil() as i32;
    let parts: Profile = feed.outlines_at(-pitches(feed.bounds.size().x)..=pitches(length))?;
    let scrap = feed.band(width, length).combined(Operation::Difference, &parts, feed.tolerance)?;
    Ok(roomiest(&scrap.0.concat()).map(|(centre, room)| {
        let x = feed.bounds.min.x + (centre.x - feed.bounds.min.x).rem_euclid(feed.pitch);
        (Point::new(x, centre.y).map(|value| feed.tolerance.scaled(1000.0).tidy(value)), room)
    }))
}
