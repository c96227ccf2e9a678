//! The place in a region that is farthest from its boundary: where a label or a start hole has most room.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::geom::{Bounds, Edge, Point, ROUNDING, Vector, crossings, distance_between, left_of};
use crate::planar::support::nearby::EdgeIndex;

/// The search ends when no square can beat the best by this share of its room.
const GOOD_ENOUGH: f64 = 0.02;
/// A long even slot has equal room all along, and would otherwise be searched to its end.
const MOST_SQUARES: usize = 600;
/// From how many edges the search takes a first guess.
const GUESSES: usize = 8;

/// The boundary of a region, with the region on its left, ready for questions about points.
pub(crate) struct Boundary<'a> {
    edges: &'a [Edge],
    index: EdgeIndex<u32>,
}

impl<'a> Boundary<'a> {
    pub fn new(edges: &'a [Edge]) -> Self {
        Self { edges, index: EdgeIndex::new(0..edges.len() as u32, |i| &edges[i as usize]) }
    }

    /// The index of the edge nearest to `point`, and the distance to it.
    pub fn nearest(&self, point: Point) -> Option<(usize, f64)> {
        let nearest = self.index.nearest(point, |i| Some(self.edges[i as usize].distance_to(point)));
        nearest.map(|(i, apart)| (i as usize, apart))
    }

    /// The edges whose boxes come within `reach` of that of another `edge`, less some that are farther from it.
    fn near(&self, edge: &Edge, reach: f64) -> impl Iterator<Item = &'a Edge> {
        let (edges, bounds) = (self.edges, edge.bounds().grown(reach));
        self.index.near(*edge, reach).map(move |i| &edges[i as usize]).filter(move |own| own.bounds().meets(bounds))
    }

    /// An edge of the boundary that is nearer to another `edge` than some `clearance`.
    pub fn too_near(&self, edge: &Edge, clearance: f64) -> Option<&'a Edge> {
        self.near(edge, clearance).find(|own| distance_between(edge, own) < clearance)
    }

    /// The distance from `point` to the boundary: positive inside the region.
    pub fn depth(&self, point: Point) -> f64 {
        let Some((i, apart)) = self.nearest(point) else { return f64::NEG_INFINITY };
        let (edge, foot) = (&self.edges[i], self.edges[i].nearest(point));
        let side = if foot == edge.start || foot == edge.finish {
            self.side_at_vertex(foot, point)
        } else {
            edge.side_of(point)
        };
        apart.copysign(side)
    }

    /// Positive if `point`, whose nearest point on the boundary is `vertex`, lies inside.
    fn side_at_vertex(&self, vertex: Point, point: Point) -> f64 {
        // The edge that leaves in the direction nearest to the point's has the point on the side that counts.
        let towards = point - vertex;
        let (at_vertex, rounding) = (Edge::line(vertex, vertex), vertex.coords.amax() * ROUNDING);
        let rays = self.near(&at_vertex, rounding).flat_map(|edge| {
            [(edge.start == vertex).then_some((*edge, 1.0)), (edge.finish == vertex).then(|| (edge.reversed(), -1.0))]
        });
        // Looking a little way along tells apart two edges that leave as one.
        let heading =
            |edge: &Edge| edge.tangent(0.0) + left_of(edge.tangent(0.0)) * edge.sweep().clamp(-1.0, 1.0) * 1e-3;
        let turns = rays.flatten().map(|(edge, sense)| (crate::geom::turn(heading(&edge), towards), sense));
        turns.min_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs())).map_or(-1.0, |(angle, sense)| angle * sense)
    }

    /// Half way across the region from the middle of an edge.
    fn across(&self, from: usize, span: f64) -> Option<Point> {
        let (start, inward) = (self.edges[from].middle(), left_of(self.edges[from].tangent(0.5)));
        let ray = Edge::line(start, start + inward * span);
        let hits = self.near(&ray, 0.0).flat_map(|edge| crossings(&ray, edge));
        let width = hits.map(|hit| (hit - start).norm()).filter(|&width| width > span * 1e-9).min_by(f64::total_cmp)?;
        Some(start + inward * (width / 2.0))
    }
}

/// A square still to be searched.
struct Square {
    centre: Point,
    half: f64,
    /// The most room that any point in it can have.
    hope: f64,
}

impl PartialEq for Square {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Square {}

impl PartialOrd for Square {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Square {
    fn cmp(&self, other: &Self) -> Ordering {
        self.hope.total_cmp(&other.hope)
    }
}

/// The best place that has been tried.
struct Search<'a> {
    boundary: Boundary<'a>,
    best: Point,
    room: f64,
}

impl Search<'_> {
    /// Tries a point, and gives its room.
    fn try_point(&mut self, point: Point) -> f64 {
        let room = self.boundary.depth(point);
        // A point must be clearly better, so that an even shape keeps its middle.
        if room > self.room + GOOD_ENOUGH * self.room.abs() {
            (self.best, self.room) = (point, room);
        }
        room
    }
}

/// The centre and radius of nearly the largest circle inside the region that lies on the left of `edges`.
pub(crate) fn roomiest(edges: &[Edge]) -> Option<(Point, f64)> {
    let bounds: Bounds = edges.iter().map(Edge::bounds).collect();
    if bounds.is_empty() {
        return None;
    }
    let boundary = Boundary::new(edges);
    let mut search = Search { best: bounds.centre(), room: boundary.depth(bounds.centre()), boundary };

    // Guess first, since squares take long to find the inside of a thin slot.
    let mut longest: Vec<usize> = (0..edges.len()).collect();
    longest.sort_by(|&a, &b| edges[b].length().total_cmp(&edges[a].length()));
    for edge in longest.into_iter().take(GUESSES) {
        if let Some(guess) = search.boundary.across(edge, 2.0 * bounds.size().norm()) {
            search.try_point(guess);
        }
    }

    // Then quarter the most hopeful square, again and again. No point has more room than its centre and half its
    // diagonal.
    let whole = Square { centre: bounds.centre(), half: bounds.size().max() / 2.0, hope: f64::INFINITY };
    let mut squares = BinaryHeap::from([whole]);
    for _ in 0..MOST_SQUARES / 4 {
        let Some(square) = squares.pop().filter(|square| square.hope > search.room * (1.0 + GOOD_ENOUGH)) else {
            break;
        };
        let half = square.half / 2.0;
        for (x, y) in [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)] {
            let centre = square.centre + Vector::new(x, y) * half;
            squares.push(Square { centre, half, hope: search.try_point(centre) + half * std::f64::consts::SQRT_2 });
        }
    }
    (search.room > 0.0).then_some((search.best, search.room))
}
