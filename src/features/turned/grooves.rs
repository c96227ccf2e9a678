//! Finds grooves, by filling each and going round again.
//!
//! A chain falls into *concave sets*: runs with no convex joint. One that goes in and comes out again along the axis
//! is Y-monotone and a groove in a face. One that does so in radius is X-monotone and a groove in a cylinder. One that
//! does neither is T-monotone, a mere step. One that does both is N-monotone, and its Y-monotone part goes first.

use super::Location;
use super::feature::{Feature, Form, Shape};
use super::halves::monotone;
use super::profile::Joint;
use crate::geom::{Edge, Point, Tolerance, Vector, carrier_crossings, crossings, left_of, unit};
use crate::planar::region::contour::{Contour, Traced};

/// Lines within this many radians of square, or of parallel, are so.
const SQUARE: f64 = 0.005;

/// The part of a chain that one groove takes.
struct Pocket<'a> {
    /// The pieces that it takes some or all of.
    pieces: std::ops::Range<usize>,
    walls: Vec<Traced<'a>>,
    /// From its first lip to its last.
    lid: Edge,
}

/// Fills the grooves of a chain, innermost first, and returns them.
pub(super) fn fill<'a>(chain: &mut Vec<Traced<'a>>, location: Location, tolerance: Tolerance) -> Vec<Feature<'a>> {
    let outwards = if location == Location::External { Vector::y() } else { -Vector::y() };
    // A tool cannot come from behind the material, except into a recess that is itself undercut.
    let openings = [Vector::x(), -Vector::x(), -outwards, outwards];
    let mut grooves = Vec::new();
    loop {
        let in_pieces = |traced: &Traced<'a>| {
            monotone(&traced.edge, tolerance).into_iter().map(|edge| traced.along(edge)).collect::<Vec<_>>()
        };
        *chain = chain.iter().flat_map(in_pieces).collect();
        let sets = concave_sets(chain);
        let in_sets = |&opening: &Vector| {
            let pockets: Vec<_> =
                sets.iter().filter_map(|set| pocket(chain, set.clone(), opening, tolerance)).collect();
            (!pockets.is_empty()).then_some((opening, pockets))
        };
        let Some((opening, pockets)) = openings.iter().find_map(in_sets) else { return grooves };
        for Pocket { pieces, walls, lid } in pockets.into_iter().rev() {
            let (first, last) = (chain[pieces.start], chain[pieces.end - 1]);
            // What stands above the lower lip, the pendent edge, stays in the chain.
            let left = [
                first.along(first.edge.with_ends(first.edge.start, lid.start)),
                first.along(lid),
                last.along(last.edge.with_ends(lid.finish, last.edge.finish)),
            ];
            chain.splice(pieces, left.into_iter().filter(|traced| traced.edge.start != traced.edge.finish));
            let mut walls = Contour(walls);
            walls.rejoin_open(tolerance);
            let form = Form::Groove { shape: shape(&walls.0, &lid, opening), opening };
            grooves.push(Feature::new(form, location, walls.0, vec![first.along(lid.reversed())]));
        }
        let mut joined = Contour(std::mem::take(chain));
        joined.rejoin_open(tolerance);
        *chain = joined.0;
    }
}

/// The runs of monotone pieces between convex joints, and between the crests of convex arcs.
fn concave_sets(chain: &[Traced]) -> Vec<std::ops::Range<usize>> {
    let continues = |a: &Traced, b: &Traced| match Joint::between(&a.edge, &b.edge) {
        Joint::Concave => true,
        Joint::Convex => false,
        Joint::Straight => (a.edge.sweep() >= 0.0 && b.edge.sweep() >= 0.0) || b.edge.tangent(0.0).abs().min() > SQUARE,
    };
    chain.chunk_by(continues).scan(0, |from, run| Some(std::mem::replace(from, *from + run.len())..*from)).collect()
}

/// The first place in a set that goes in against `opening` and comes out again, up to the lower of its lips.
fn pocket<'a>(
    chain: &[Traced<'a>],
    set: std::ops::Range<usize>,
    opening: Vector,
    tolerance: Tolerance,
) -> Option<Pocket<'a>> {
    let (near, height) = (tolerance.get(), |point: Point| opening.dot(&point.coords));
    let rise = |i: usize| opening.dot(&chain[i].edge.chord());
    // Flat means for its length too, since a curve may be many short arcs.
    let sense =
        |i: usize| if rise(i).abs() <= near.min(SQUARE * chain[i].edge.length()) { 0.0 } else { rise(i).signum() };
    let sloped: Vec<usize> = set.filter(|&i| sense(i) != 0.0).collect();
    let runs: Vec<&[usize]> = sloped.chunk_by(|&a, &b| sense(a) == sense(b)).collect();
    runs.windows(2).filter(|pair| sense(pair[0][0]) < 0.0).find_map(|pair| {
        let (down, up) = (pair[0], pair[1]);
        let (first, last) = (down[0], up[up.len() - 1]);
        let across = Edge::line(chain[first].edge.start, chain[last].edge.finish);
        let in_line = |i: Option<usize>| {
            i.and_then(|i| chain.get(i)).is_some_and(|side| {
                side.edge.arc.is_none()
                    && side.edge.chord().dot(&across.chord()) > 0.0
                    && [across.start, across.finish].iter().all(|&lip| side.edge.side_of(lip).abs() <= 2.0 * near)
            })
        };
        // A groove in a taper is closed by that taper.
        let (pieces, lid) = if in_line(first.checked_sub(1)) && in_line(Some(last + 1)) {
            (first..last + 1, across)
        } else {
            let level = height(across.start).min(height(across.finish));
            let first = *down.iter().find(|&&i| height(chain[i].edge.finish) < level - near)?;
            let last = *up.iter().rev().find(|&&i| height(chain[i].edge.start) < level - near)?;
            let lip = |edge: Edge| {
                let on_level = Point::from(opening * level);
                let cuts = carrier_crossings(&edge, &Edge::line(on_level, on_level + left_of(opening)));
                let off = |cut: &Point| (edge.position_of(*cut) - 0.5).abs();
                let cut = cuts.into_iter().min_by(|a, b| off(a).total_cmp(&off(b)));
                cut.filter(|_| height(edge.start) > level + near).unwrap_or(edge.start)
            };
            (first..last + 1, Edge::line(lip(chain[first].edge), lip(chain[last].edge.reversed())))
        };

        let mut walls = chain[pieces.clone()].to_vec();
        let end = walls.len() - 1;
        walls[0].edge = walls[0].edge.with_ends(lid.start, walls[0].edge.finish);
        walls[end].edge = walls[end].edge.with_ends(walls[end].edge.start, lid.finish);
        let crosses = |other: &Traced| {
            crossings(&lid, &other.edge).iter().any(|&hit| {
                !tolerance.scaled(2.0).joins(hit, lid.start) && !tolerance.scaled(2.0).joins(hit, lid.finish)
            })
        };
        let lies_along = |other: &Traced| {
            [other.edge.start, other.edge.finish].iter().all(|&end| lid.side_of(end).abs() <= 2.0 * near)
        };
        let area: f64 = walls.iter().map(|wall| wall.edge.area_about(lid.start)).sum();
        (area > near * lid.length() / 2.0 && !chain.iter().any(|other| !lies_along(other) && crosses(other)))
            .then_some(Pocket { pieces, walls, lid })
    })
}

/// The shape of a groove. Straight sides that only lead down to it are no part of its shape.
fn shape(walls: &[Traced], lid: &Edge, opening: Vector) -> Shape {
    let is_square_to = |edge: &Edge, way: Vector| edge.arc.is_none() && unit(edge.chord()).dot(&way).abs() <= SQUARE;
    let is_side = |edge: &Edge| is_square_to(edge, left_of(opening)) || is_square_to(edge, unit(lid.chord()));
    let is_floor = |edge: &Edge| is_square_to(edge, opening) || is_square_to(edge, left_of(unit(lid.chord())));
    let is_hollow = |edge: &Edge| edge.sweep() > 0.0;
    let named = |edges: &[Edge]| match edges {
        [arc] if is_hollow(arc) => Some(Shape::Circular),
        [a, b] if a.arc.is_none() && b.arc.is_none() => Some(Shape::Vee),
        [a, floor, b] if is_floor(floor) && is_hollow(a) && is_hollow(b) => Some(Shape::Round),
        [a, floor, b] if is_floor(floor) && is_side(a) && is_side(b) => Some(Shape::Rectangular),
        [a, floor, b] if is_floor(floor) && a.arc.is_none() && b.arc.is_none() => Some(Shape::Trapezoid),
        _ => None,
    };
    let edges: Vec<Edge> = walls.iter().map(|wall| wall.edge).collect();
    let first = usize::from(is_side(&edges[0]));
    let last = (edges.len() - usize::from(is_side(&edges[edges.len() - 1]))).max(first);
    let inner = &edges[first..last];
    // One side and two slanted lines is a crooked groove, and no vee.
    let is_whole_form = inner.len() + 2 == edges.len() || inner.iter().any(is_hollow);
    named(&edges).or_else(|| named(inner).filter(|_| is_whole_form)).unwrap_or(Shape::Irregular)
}
