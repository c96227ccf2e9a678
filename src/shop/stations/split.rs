//! Shares a long hole among punches that overlap.
//!
//! A punch whose end met a wall at a slant would have a feather edge, and would leave one on the strip. So a hole is
//! parted where a short way across meets both walls squarely, clear of corners. Each side runs on past that way:
//!
//! ```text
//!    .--------------+-+------------.
//!    |   first      | |   second   |
//!    `--------------+-+------------'
//! ```

use std::f64::consts::FRAC_PI_3;

use super::{MOST_PUNCHES, too_many_punches};
use crate::geom::{Edge, Point, Tolerance, Vector, crossings, distance, enclosing_circle, signed_area, turn, unit};
use crate::planar::support::nearby::EdgeIndex;
use crate::planar::support::threads::map_range;
use crate::sheet::{Loop, Place, Warnings, counted};
use crate::shop::track::Track;
use crate::{Error, Result};

/// A hole is tried at places this share of the longest punch apart, but at no more than so many.
const SPACING: f64 = 0.1;
const MOST_PLACES: f64 = 200.0;
/// Besides, it is tried once on each edge. If it has more edges than this, it is on only so many, evenly spread.
const MOST_EDGES: usize = 400;
/// A way that meets a wall more than this many radians off square is warned of, and one past the second is not taken.
const SLANTED: f64 = 0.55;
const FEATHERED: f64 = FRAC_PI_3;

struct Splitter {
    longest: f64,
    overlap: f64,
    tolerance: Tolerance,
}

/// One way to part a hole in two.
struct Parting {
    /// Where its middle starts, along the hole's wall.
    position: f64,
    sides: [Vec<Edge>; 2],
    /// How far off square it meets the walls at worst, in radians.
    slant: f64,
    place: Point,
    /// The lower the better.
    score: f64,
}

/// The `holes`, with each that is too long in pieces.
pub(super) fn split(
    holes: Vec<Loop>,
    longest: f64,
    overlap: f64,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<Vec<Loop>> {
    if overlap <= 2.0 * tolerance.get() || overlap > longest / 4.0 {
        return Err(Error::invalid(
            "the overlap must be more than twice the tolerance, and at most a quarter of --max-punch",
        ));
    }
    let splitter = Splitter { longest, overlap, tolerance };
    if holes.iter().map(|hole| splitter.punches_for(&hole.edges().copied().collect::<Vec<_>>())).sum::<f64>()
        > MOST_PUNCHES as f64
    {
        return Err(too_many_punches());
    }
    let (mut faces, mut slanted) = (Vec::new(), Vec::new());
    for result in map_range(holes.len(), 256 * holes.len(), |hole| splitter.pieces(&holes[hole])) {
        let (pieces, places) = result?;
        faces.extend(pieces);
        slanted.extend(places);
    }
    if let Some(&first) = slanted.first() {
        let (count, place) = (counted(slanted.len(), "place"), Place(first, tolerance));
        warnings.push(format!(
            "a hole is parted at a slant in {count} (the first at {place}), since no square way across serves"
        ));
    }
    Ok(faces)
}

impl Splitter {
    /// The pieces of a hole, and the places at which it is parted at a slant.
    fn pieces(&self, hole: &Loop) -> Result<(Vec<Loop>, Vec<Point>)> {
        // Each edge keeps the name of the drawing's nearest.
        let drawn = &hole.half_edges;
        let index = EdgeIndex::new(0..drawn.len(), |half| &drawn[half].edge);
        let as_half_edge = |edge: Edge| {
            let middle = edge.middle();
            let (nearest, _) = index.nearest(middle, |half| Some(drawn[half].edge.distance_to(middle)))?;
            Some(drawn[nearest].along(edge))
        };
        let (mut pieces, mut slanted) = (Vec::new(), Vec::new());
        let mut pending = vec![hole.edges().copied().collect::<Vec<_>>()];
        while let Some(edges) = pending.pop() {
            if self.fits(&edges) {
                let half_edges = edges.into_iter().filter_map(as_half_edge).collect();
                pieces.push(Loop { id: 0, attributes: hole.attributes.clone(), half_edges });
                continue;
            }
            let place = Place(edges[0].start, self.tolerance);
            let no_way = || {
                Error::invalid(format!(
                    "the hole at {place} cannot be parted without a feather edge; give a longer --max-punch"
                ))
            };
            let parting = self.best_parting(&Track::new(edges)).ok_or_else(no_way)?;
            slanted.extend((parting.slant > SLANTED).then_some(parting.place));
            pending.extend(parting.sides);
            if pieces.len() + pending.len() > MOST_PUNCHES {
                return Err(too_many_punches());
            }
        }
        Ok((pieces, slanted))
    }

    fn fits(&self, edges: &[Edge]) -> bool {
        let points: Vec<Point> =
            edges.iter().flat_map(|edge| edge.chords(self.tolerance.get())).map(|chord| chord.start).collect();
        2.0 * enclosing_circle(&points).1 <= self.longest + self.tolerance.get()
    }

    /// About how many punches a piece needs, by its length or else by its area.
    fn punches_for(&self, edges: &[Edge]) -> f64 {
        let farthest = |from: Point| {
            let points = edges.iter().flat_map(|edge| [edge.start, edge.middle()]);
            points.max_by(|a, b| distance(*a, from).total_cmp(&distance(*b, from))).unwrap_or(from)
        };
        let end = farthest(farthest(edges[0].start));
        let length = edges.iter().map(|edge| edge.farthest_from(end)).fold(0.0, f64::max);
        let (step, area) = (self.longest - self.overlap, signed_area(edges));
        if length <= self.longest {
            1.0
        } else {
            ((length - self.overlap) / step).max(2.0 * area / (step * step)).ceil()
        }
    }

    fn best_parting(&self, track: &Track) -> Option<Parting> {
        let spacing = (SPACING * self.longest).max(track.length() / MOST_PLACES);
        let (mut best, mut walked): (Option<Parting>, f64) = (None, 0.0);
        let least_step = if track.edges.len() > MOST_EDGES { track.length() / MOST_EDGES as f64 } else { 0.0 };
        let mut last_tried = f64::NEG_INFINITY;
        for edge in &track.edges {
            // An odd count has a place at the edge's middle.
            let count = (edge.length() / spacing).ceil() as u32 | 1;
            for position in (0..count).map(|index| walked + edge.length() * (f64::from(index) + 0.5) / f64::from(count))
            {
                if position < last_tried + least_step {
                    continue;
                }
                last_tried = position;
                // Of partings that are equal but for rounding the first is kept, so that equal holes are parted alike.
                let parting = self.parting(track, position);
                best = parting.filter(|new| best.as_ref().is_none_or(|old| new.score < old.score - 1e-6)).or(best);
            }
            walked += edge.length();
        }
        // Closing in on the best place makes the punches of a plain slot equal.
        let (mut best, mut step) = (best?, spacing);
        while step > self.tolerance.get() / 20.0 {
            step /= 2.0;
            let beside = [-step, step].map(|shift| self.parting(track, best.position + shift));
            best = beside
                .into_iter()
                .flatten()
                .fold(best, |best, new| if new.score < best.score - 1e-9 { new } else { best });
        }
        Some(best)
    }

    /// The position at which a straight way from `position` meets the wall opposite.
    fn across(&self, track: &Track, position: f64, way: Vector) -> Option<f64> {
        let from = track.point(position);
        let ray = Edge::line(from, from + way * track.length());
        let hits = track
            .edges
            .iter()
            .enumerate()
            .flat_map(|(index, edge)| crossings(&ray, edge).into_iter().map(move |hit| (index, hit)));
        let beyond = hits.filter(|(_, hit)| distance(*hit, from) > 2.0 * self.tolerance.get());
        let (edge, hit) = beyond.min_by(|a, b| distance(a.1, from).total_cmp(&distance(b.1, from)))?;
        Some(track.position_on(edge, hit))
    }

    /// The parting whose middle starts at `position`, if it is a sound one.
    fn parting(&self, track: &Track, position: f64) -> Option<Parting> {
        // Between walls that are not parallel, the way shares the slant between them.
        let inward = -track.outward(position);
        let way = unit(inward + track.outward(self.across(track, position, inward)?));
        let starts = [position - self.overlap / 2.0, position + self.overlap / 2.0];
        let ends = [self.across(track, starts[0], way)?, self.across(track, starts[1], way)?];

        // The walls must run on for as far again, so that no punch ends beside a corner.
        let mut slant: f64 = 0.0;
        for (side, beyond) in [(0, -self.overlap), (1, self.overlap)] {
            let normals = [-track.outward(starts[side]), track.outward(ends[side])];
            let onward = [-track.outward(starts[side] + beyond), track.outward(ends[side] - beyond)];
            slant = normals.into_iter().chain(onward).map(|normal| turn(way, normal).abs()).fold(slant, f64::max);
        }
        if slant > FEATHERED || track.way(ends[1], ends[0], 1.0) > 3.0 * self.overlap {
            return None;
        }
        let side = |from: f64, to: f64| {
            let mut edges = track.stretch(from, from + track.way(from, to, 1.0));
            edges.retain(|edge| edge.length() > self.tolerance.get());
            edges.push(Edge::line(edges.last()?.finish, edges[0].start));
            for index in 1..edges.len() {
                edges[index] = edges[index].with_ends(edges[index - 1].finish, edges[index].finish);
            }
            Some(edges)
        };
        let sides = [side(starts[0], ends[0])?, side(ends[1], starts[1])?];
        let (areas, whole) = ([signed_area(&sides[0]), signed_area(&sides[1])], signed_area(&track.edges));
        let (place, width) = (track.point(position), distance(track.point(starts[0]), track.point(ends[0])));
        // Each side must be more than the overlap, or the work would not end.
        if areas.iter().any(|area| whole - area < self.overlap * width / 2.0) {
            return None;
        }
        // Few punches count most, then square ends, then punches of one size, and last a short way across.
        let counts = [self.punches_for(&sides[0]), self.punches_for(&sides[1])];
        let [first, second] = [0, 1].map(|side| (areas[side] - self.overlap * width) / counts[side]);
        let unevenness = (first - second).abs() / (first + second);
        let score = counts[0] + counts[1] + 3.0 * slant * slant + 1.5 * unevenness + 0.5 * width / self.longest;
        Some(Parting { position, sides, slant, place, score })
    }
}
