//! Finds grooves, by filling each and going round again: steps 3 to 10 of the paper's section 3-3.
//!
//! Given a chain with sharp corners, this promises its grooves, innermost first, and the chain with all of them filled.
//!
//! A chain falls into *concave surface sets*: runs with no convex joint (section 3-1). One that goes in and comes out
//! again along the axis is Y-monotone and a groove in a face. One that does so in radius is X-monotone and a groove in
//! a cylinder. One that does neither is T-monotone, a mere step. One that does both is N-monotone, and its Y-monotone
//! part goes first.

use std::ops::Range;

use itertools::Itertools;

use super::cut::{Cut, Form};
use super::half_profile::joint_between;
use super::halves::{crossing_near_middle, monotone};
use super::part::{Joint, Location};
use crate::features::kind::ProfileShape;
use crate::geom::{Edge, Point, Tolerance, Vector, crossings, left_of, unit};
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::support::index::BoxIndex;

/// Lines within this many radians of square, or of parallel, are so.
const SQUARE: f64 = 0.005;

/// Fills the grooves of a chain, innermost first, and returns them.
pub(super) fn fill<'a>(chain: &mut Vec<Traced<'a>>, location: Location, tolerance: Tolerance) -> Vec<Cut<'a>> {
    let outwards = if location == Location::External { Vector::y() } else { -Vector::y() };
    // Grooves in faces go first (steps 6 and 7). One that opens away from the air can only be the undercut of another.
    let openings = [Vector::x(), -Vector::x(), -outwards, outwards];
    let mut grooves = Vec::new();
    loop {
        *chain = in_monotone_pieces(chain, tolerance);
        let sets = concave_sets(chain);
        let boxes = &BoxIndex::new(chain.iter().map(|traced| traced.edge.bounds()));
        let mut by_opening =
            openings.iter().map(|&opening| Search { chain, boxes, opening, tolerance }.recesses(&sets));
        let Some(recesses) = by_opening.find(|recesses| !recesses.is_empty()) else { return grooves };
        // From the back, so that filling one does not move the places of the others.
        for recess in recesses.into_iter().rev() {
            grooves.push(recess.fill(chain, location, tolerance));
        }
        // A lid joins the surface that it lies in, which may be the floor of the next groove (step 10).
        *chain = rejoined(std::mem::take(chain), tolerance);
    }
}

fn in_monotone_pieces<'a>(chain: &[Traced<'a>], tolerance: Tolerance) -> Vec<Traced<'a>> {
    chain
        .iter()
        .flat_map(|traced| monotone(&traced.edge, tolerance).into_iter().map(|piece| traced.along(piece)))
        .collect()
}

fn rejoined(edges: Vec<Traced>, tolerance: Tolerance) -> Vec<Traced> {
    let mut contour = Contour(edges);
    contour.rejoin_open(tolerance);
    contour.0
}

/// The runs of monotone pieces between convex joints, and between the crests of convex arcs (step 3).
fn concave_sets(chain: &[Traced]) -> Vec<Range<usize>> {
    let (mut sets, mut start) = (Vec::new(), 0);
    for run in chain.chunk_by(|before, after| stays_concave(&before.edge, &after.edge)) {
        sets.push(start..start + run.len());
        start += run.len();
    }
    sets
}

fn stays_concave(before: &Edge, after: &Edge) -> bool {
    match joint_between(before, after) {
        Joint::Concave => true,
        Joint::Convex => false,
        Joint::Straight => {
            // A convex arc may round a groove's lip. The set ends only where that runs level or upright.
            let is_crest = after.tangent(0.0).abs().min() <= SQUARE;
            (before.sweep() >= 0.0 && after.sweep() >= 0.0) || !is_crest
        }
    }
}

/// The part of a chain that one groove takes.
struct Recess<'a> {
    /// The places of the pieces that it takes some or all of.
    pieces: Range<usize>,
    walls: Vec<Traced<'a>>,
    /// From its first lip to its last.
    lid: Edge,
    opening: Vector,
}

impl<'a> Recess<'a> {
    /// Puts the lid in the chain in place of the walls, and gives the groove.
    fn fill(self, chain: &mut Vec<Traced<'a>>, location: Location, tolerance: Tolerance) -> Cut<'a> {
        let Self { pieces, walls, lid, opening } = self;
        let (first, last) = (chain[pieces.start], chain[pieces.end - 1]);
        // What stands above the lower lip, the pendent edge, stays in the chain (step 5).
        let filled = [
            first.along(first.edge.with_ends(first.edge.start, lid.start)),
            first.along(lid),
            last.along(last.edge.with_ends(lid.finish, last.edge.finish)),
        ];
        chain.splice(pieces, filled.into_iter().filter(|traced| traced.edge.start != traced.edge.finish));
        let walls = rejoined(walls, tolerance);
        let shape = Bearings { opening, lid: unit(lid.chord()) }.shape_of(&walls);
        Cut { form: Form::Groove { shape, opening }, location, walls, lid: vec![first.along(lid.reversed())] }
    }
}

/// Which way a piece of a chain runs, when a groove's opening is taken as up.
#[derive(Clone, Copy, PartialEq)]
enum Slope {
    Down,
    Flat,
    Up,
}

/// A search of a chain for the grooves that open in one direction.
struct Search<'c, 'a> {
    chain: &'c [Traced<'a>],
    /// Those of the chain's pieces.
    boxes: &'c BoxIndex,
    opening: Vector,
    tolerance: Tolerance,
}

impl<'a> Search<'_, 'a> {
    /// The first recess in each concave set that has one.
    fn recesses(&self, sets: &[Range<usize>]) -> Vec<Recess<'a>> {
        sets.iter().filter_map(|set| self.first_recess(set.clone())).collect()
    }

    fn height(&self, point: Point) -> f64 {
        self.opening.dot(&point.coords)
    }

    fn slope(&self, piece: usize) -> Slope {
        let edge = &self.chain[piece].edge;
        let rise = self.opening.dot(&edge.chord());
        // Flat means for its length too, since a curve may be many short arcs.
        if rise.abs() <= self.tolerance.get().min(SQUARE * edge.length()) {
            Slope::Flat
        } else if rise < 0.0 {
            Slope::Down
        } else {
            Slope::Up
        }
    }

    /// The first place in a set that goes down and comes up again (step 4).
    fn first_recess(&self, set: Range<usize>) -> Option<Recess<'a>> {
        let sloped = set.filter(|&piece| self.slope(piece) != Slope::Flat).collect_vec();
        let runs = sloped.chunk_by(|&a, &b| self.slope(a) == self.slope(b));
        let mut valleys = runs.tuple_windows().filter(|(down, _)| self.slope(down[0]) == Slope::Down);
        valleys.find_map(|(down, up)| self.recess_between(down, up))
    }

    /// The recess between the pieces that go `down` and those that come `up` next, if it can be filled.
    fn recess_between(&self, down: &[usize], up: &[usize]) -> Option<Recess<'a>> {
        let (first, last) = (down[0], up[up.len() - 1]);
        let lip_to_lip = Edge::line(self.chain[first].edge.start, self.chain[last].edge.finish);
        let neighbours = [first.checked_sub(1).map(|before| &self.chain[before]), self.chain.get(last + 1)];
        let recess = if neighbours.iter().all(|side| side.is_some_and(|side| self.continues(&side.edge, &lip_to_lip))) {
            // A groove in a taper is closed by that taper.
            self.recess_under(lip_to_lip, first..last + 1)
        } else {
            // Any other is filled level, up to the lower of its lips.
            let level = self.height(lip_to_lip.start).min(self.height(lip_to_lip.finish));
            let is_below = |point: Point| self.height(point) < level - self.tolerance.get();
            let first = *down.iter().find(|&&piece| is_below(self.chain[piece].edge.finish))?;
            let last = *up.iter().rfind(|&&piece| is_below(self.chain[piece].edge.start))?;
            let lips = [self.chain[first].edge, self.chain[last].edge.reversed()].map(|wall| self.lip(&wall, level));
            self.recess_under(Edge::line(lips[0], lips[1]), first..last + 1)
        };
        (self.has_depth(&recess) && !self.is_obstructed(&recess.lid)).then_some(recess)
    }

    /// Whether `side` is a line that runs on in `lid`.
    fn continues(&self, side: &Edge, lid: &Edge) -> bool {
        side.arc.is_none() && side.chord().dot(&lid.chord()) > 0.0 && self.has_ends_on_line(lid, side)
    }

    fn has_ends_on_line(&self, edge: &Edge, line: &Edge) -> bool {
        [edge.start, edge.finish].iter().all(|&end| line.side_of(end).abs() <= 2.0 * self.tolerance.get())
    }

    /// Where a wall that runs down passes some level. That is its start, if it starts no higher.
    fn lip(&self, wall: &Edge, level: f64) -> Point {
        if self.height(wall.start) <= level + self.tolerance.get() {
            return wall.start;
        }
        let on_level = Point::from(self.opening * level);
        crossing_near_middle(wall, &Edge::line(on_level, on_level + left_of(self.opening))).unwrap_or(wall.start)
    }

    /// Some pieces of the chain, with the first and last cut off at a lid.
    fn recess_under(&self, lid: Edge, pieces: Range<usize>) -> Recess<'a> {
        let mut walls = self.chain[pieces.clone()].to_vec();
        let last = walls.len() - 1;
        walls[0].edge = walls[0].edge.with_ends(lid.start, walls[0].edge.finish);
        walls[last].edge = walls[last].edge.with_ends(walls[last].edge.start, lid.finish);
        Recess { pieces, walls, lid, opening: self.opening }
    }

    /// Whether a recess is on average more than half the tolerance deep, and on the side of the air.
    fn has_depth(&self, recess: &Recess) -> bool {
        let area: f64 = recess.walls.iter().map(|wall| wall.edge.area_about(recess.lid.start)).sum();
        area > self.tolerance.get() * recess.lid.length() / 2.0
    }

    /// Whether some of the chain passes through a lid between its lips. That must be filled first.
    fn is_obstructed(&self, lid: &Edge) -> bool {
        let reach = self.tolerance.scaled(2.0);
        let is_between_lips = |&point: &Point| !reach.joins(point, lid.start) && !reach.joins(point, lid.finish);
        let near = self.boxes.overlapping(lid.bounds().grown(reach.get())).map(|piece| &self.chain[piece]);
        let mut across = near.filter(|other| !self.has_ends_on_line(&other.edge, lid));
        across.any(|other| crossings(lid, &other.edge).iter().any(is_between_lips))
    }
}

/// The directions by which a groove's walls are told apart (step 9). In a taper, a groove may be square to either.
struct Bearings {
    opening: Vector,
    /// Along its lid.
    lid: Vector,
}

impl Bearings {
    /// The shape of a groove. Straight sides that only lead down to it are no part of its shape.
    fn shape_of(&self, walls: &[Traced]) -> ProfileShape {
        let edges = walls.iter().map(|wall| wall.edge).collect_vec();
        if let Some(shape) = self.plain_shape(&edges) {
            return shape;
        }
        let start = usize::from(self.is_side(&edges[0]));
        let end = (edges.len() - usize::from(self.is_side(&edges[edges.len() - 1]))).max(start);
        let bottom = &edges[start..end];
        // One side and two slanted lines is a crooked groove, and no vee.
        let is_whole_form = bottom.len() + 2 == edges.len() || bottom.iter().any(is_hollow);
        self.plain_shape(bottom).filter(|_| is_whole_form).unwrap_or(ProfileShape::Irregular)
    }

    fn plain_shape(&self, edges: &[Edge]) -> Option<ProfileShape> {
        match edges {
            [arc] if is_hollow(arc) => Some(ProfileShape::Circular),
            [a, b] if a.arc.is_none() && b.arc.is_none() => Some(ProfileShape::Vee),
            [_, middle, _] if !self.is_floor(middle) => None,
            [a, _, b] if is_hollow(a) && is_hollow(b) => Some(ProfileShape::Round),
            [a, _, b] if self.is_side(a) && self.is_side(b) => Some(ProfileShape::Rectangular),
            [a, _, b] if a.arc.is_none() && b.arc.is_none() => Some(ProfileShape::Trapezoid),
            _ => None,
        }
    }

    fn is_side(&self, edge: &Edge) -> bool {
        is_line_square_to(edge, left_of(self.opening)) || is_line_square_to(edge, self.lid)
    }

    fn is_floor(&self, edge: &Edge) -> bool {
        is_line_square_to(edge, self.opening) || is_line_square_to(edge, left_of(self.lid))
    }
}

fn is_line_square_to(edge: &Edge, direction: Vector) -> bool {
    edge.arc.is_none() && unit(edge.chord()).dot(&direction).abs() <= SQUARE
}

/// Whether an edge is an arc that curves towards the air.
fn is_hollow(edge: &Edge) -> bool {
    edge.sweep() > 0.0
}
