//! Start holes that the drawing gives, as circles on a layer of their own.

use super::course::{Course, Spot};
use super::settings::{CORE, Settings};
use super::site::Site;
use crate::geom::{Edge, Point, distance};
use crate::sheet::{Glob, Kind, Loop, Place, Sheet};
use crate::{Error, Result};

/// A hole that is drilled before the wire is threaded.
#[derive(Clone, Copy)]
pub(super) struct Drilled {
    pub centre: Point,
    pub radius: f64,
}

/// Takes the loops on the start holes' `layer` out of the sheets, so that they are not cut.
pub(super) fn take_start_holes(sheets: &mut [Sheet], layer: Option<&Glob>) -> Result<Vec<Drilled>> {
    let Some(layer) = layer else { return Ok(Vec::new()) };
    let mut holes = Vec::new();
    for sheet in sheets {
        let (tolerance, loops) = (sheet.tolerance(), std::mem::take(&mut sheet.loops));
        for each in loops {
            if !layer.matches(each.attributes.get("layer").unwrap_or("0")) {
                sheet.loops.push(each);
            } else if each.kind() == Kind::Face {
                holes.push(circle(&each, tolerance.get()).ok_or_else(|| {
                    let place = Place(each.half_edges[0].edge.start, tolerance);
                    Error::invalid(format!(
                        "loop {} at {place} is on the layer of start holes, and is no circle",
                        each.id
                    ))
                })?);
            }
        }
    }
    if holes.is_empty() {
        return Err(Error::invalid(format!(
            "no circle is on the layer {:?}, which should hold the start holes",
            layer.as_str()
        )));
    }
    Ok(holes)
}

fn circle(each: &Loop, tolerance: f64) -> Option<Drilled> {
    let first = each.edges().next()?.arc?;
    let is_on_it = |edge: &Edge| edge.arc.is_some_and(|arc| distance(arc.centre, first.centre) <= 2.0 * tolerance);
    each.edges().all(is_on_it).then_some(Drilled { centre: first.centre, radius: first.radius })
}

impl Drilled {
    /// The hole's sites: a lead-in to the nearest track, and one to each other place at which the kerf will run into
    /// the hole. It is an error if the hole cannot be used.
    pub fn sites(&self, course: &Course, settings: &Settings) -> Result<Vec<Site>> {
        let refusal =
            |why: &str| Error::invalid(format!("the start hole at {} {why}", Place(self.centre, settings.tolerance)));
        let (rough, slack) = (course.rough(), settings.tolerance.get());
        let (spot, apart) = rough.nearest(self.centre).ok_or_else(|| refusal("has no wall to lead to"))?;
        // Off a corner of a track is the material's side, since tracks go round the material's own corners.
        let outwards = (self.centre - rough.point(spot)).dot(&rough.tracks[spot.track].outward(spot.position));
        if apart > slack && outwards < 0.999 * apart {
            return Err(refusal("is off its opening: it lies in the material, or too near a wall for the wire"));
        }
        if apart + settings.laid_at(0) < self.radius - slack {
            return Err(refusal("breaks into the material"));
        }
        let reach = self.radius + (CORE + 0.1) * settings.radius;
        let mut spots = vec![spot];
        for (other, way) in rough.nearest_of_each_edge(self.centre, reach) {
            let is_new =
                spots.iter().all(|&known| distance(rough.point(known), rough.point(other)) > 2.0 * settings.radius);
            if is_new && course.is_clear(&way, settings.passes[0].offset - slack) {
                spots.push(other);
            }
        }
        let site = |spot: Spot| {
            // Behind the lead-in, a tab holds nothing until it is past the hole.
            let (track, step) = (&rough.tracks[spot.track], settings.radius / 2.0);
            let ways = (0..).map(|steps| f64::from(steps) * step).take_while(|&way| way < track.length());
            let is_past = |way: &f64| distance(track.point(spot.position - settings.sense * way), self.centre) >= reach;
            Site {
                hole: self.centre,
                diameter: 2.0 * self.radius,
                spot,
                undercut: { ways }.find(is_past).unwrap_or(0.0),
            }
        };
        Ok(spots.into_iter().map(site).collect())
    }
}
