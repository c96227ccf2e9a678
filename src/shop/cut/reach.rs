//! Warnings of the places that the wire cannot get into.

use super::course::Course;
use super::settings::Settings;
use crate::Result;
use crate::geom::{Bounds, Edge, Tolerance};
use crate::planar::ops::boolean::Operation;
use crate::planar::query::measure::Measures;
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::support::islands::islands;
use crate::planar::support::lists::Lists;
use crate::planar::support::threads::map_range;
use crate::sheet::{Number, Place, Text, Warnings, counted};
use crate::shop::track::Track;

/// How many of the places that the wire cannot enter are named.
const NAMED: usize = 10;

/// Names the scrap that the last pass leaves on the part. Each edge of the `walls` has one of the `entities`.
pub(super) fn warn_of_the_unreached(
    walls: &Lists<Edge>,
    entities: Vec<Text>,
    course: &Course,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<()> {
    let (wire, radius, tolerance) =
        (&course.passes[settings.last()].tracks, settings.laid_at(settings.last()), settings.tolerance);
    let left = scrap_left(walls, wire, radius, tolerance)?;
    let pieces = left.0.iter().filter(|contour| contour.signed_area() > 0.0);
    let pieces = pieces.filter_map(|contour| Some((contour, Measures::of(contour.edges())?)));
    // What stays in a corner is bounded by one arc of the wire, and is no longer than the wire is wide.
    let is_corner = |(contour, measures): &(&Contour, Measures)| {
        let by_wire = |edge: &&Edge| {
            edge.arc.is_some_and(|arc| arc.sweep < 0.0 && (arc.radius - radius).abs() <= tolerance.get())
        };
        contour.edges().filter(by_wire).count() == 1 && measures.bounds.size().max() <= 2.0 * radius
    };
    let (corners, narrows): (Vec<_>, Vec<_>) = pieces.partition(is_corner);
    for (contour, measures) in narrows.iter().take(NAMED) {
        let wall = course.boundary.nearest(contour.0[0].edge.middle()).map_or(0, |(wall, _)| wall);
        warnings.push(format!(
            "the wire cannot enter the opening at {} (entity {}), so an area of {} stays uncut",
            Place(measures.centroid, tolerance),
            entities[wall],
            Number::rounded(measures.area, 3)
        ));
    }
    if let Some(more) = narrows.len().checked_sub(NAMED).filter(|&more| more > 0) {
        warnings.push(format!(
            "the wire cannot enter {more} more; check-loops --min-slot {} lists them",
            Number(tolerance.tidy(2.0 * radius))
        ));
    }
    if let Some((_, first)) = corners.first() {
        warnings.push(format!(
            "the wire leaves its own radius of {} in {} (the first at {})",
            Number(tolerance.tidy(radius)),
            counted(corners.len(), "inside corner"),
            Place(first.centroid, tolerance)
        ));
    }
    Ok(())
}

/// The scrap that a wire of this `radius` leaves on the `walls`, as its centre goes round the `tracks`.
fn scrap_left(walls: &Lists<Edge>, tracks: &[Track], radius: f64, tolerance: Tolerance) -> Result<Region<'static>> {
    // Parts that lie apart are taken one by one, which is quicker and takes far less memory.
    let runs: Vec<&[Edge]> = walls.iter().chain(tracks.iter().map(|track| &track.edges[..])).collect();
    let boxes: Vec<Bounds> =
        runs.iter().map(|run| run.iter().map(Edge::bounds).collect::<Bounds>().grown(radius)).collect();
    let islands = islands(&boxes);
    let left_on = |island: usize| {
        // An island's runs are in order, so its walls come first.
        let members = &islands[island];
        let (own_walls, own_tracks) = members.split_at(members.partition_point(|&run| run < walls.len()));
        let [material, swept] = [own_walls, own_tracks].map(|own| Region::bare(own.iter().map(|&run| runs[run])));
        Region::combined(Operation::Difference, vec![swept.grown(-radius, tolerance)?, material], tolerance)
    };
    let mut left = Vec::new();
    for region in map_range(islands.len(), walls.items().len(), left_on) {
        left.append(&mut region?.0);
    }
    Ok(Region::ordered(left))
}

/// Names the first place where the last pass leaves the kerf of the first.
pub(super) fn warn_of_the_unroughed(course: &Course, settings: &Settings, warnings: &mut Warnings) {
    let (last, tolerance) = (&course.passes[settings.last()].tracks, settings.tolerance);
    let in_solid =
        |point: &_| course.rough().nearest(*point).is_none_or(|(_, apart)| apart > settings.passes[0].offset);
    // A contour that no rough pass enters at all has a warning of its own.
    let partly = last.iter().filter(|track| !track.edges.iter().all(|edge| in_solid(&edge.start)));
    if let Some(point) =
        partly.flat_map(|track| &track.edges).flat_map(|edge| [edge.start, edge.middle()]).find(in_solid)
    {
        let place = Place(point, tolerance);
        warnings
            .push(format!("the first pass cannot get into the narrow at {place}, so a skim pass cuts it from solid"));
    }
}
