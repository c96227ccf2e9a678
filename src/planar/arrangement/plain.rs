//! Closed loops that are simple and touch nothing, as most are once they have been extracted.
//!
//! Their arrangement would be the loops themselves, so it is enough to prove that, and to see how they nest.

use std::f64::consts::PI;
use std::ops::Range;

use itertools::Itertools;

use super::VertexId;
use super::contact::{Piece, examine, part_ways};
use super::locate::{Survey, label};
use crate::geom::{Bounds, Edge, Point, ROUNDING, Tolerance, distance, is_sliver, signed_area};
use crate::planar::support::pairs::Search;
use crate::sheet::{HalfEdge, Loop};

/// Edges must be this many tolerances apart, which leaves every doubtful case to the arrangement.
const CLEARANCE: f64 = 2.0;
/// Vertices need only be too far apart to be welded, since a fillet at a slight corner may be hardly longer than that.
const VERTEX_CLEARANCE: f64 = 1.0 + 1e-6;
/// An arc's ends may lie off its circle by this share of the tolerance.
const MISFIT: f64 = 0.125;
/// Coordinates and radii must round this many times finer than the tolerance.
const PRECISION: f64 = 256.0;

/// A loop that is clear of itself and of all others.
pub(crate) struct PlainLoop {
    /// The places of its edges among the sources.
    pub sources: Range<usize>,
    /// Positive if it runs counter-clockwise.
    pub area: f64,
    /// The smallest loop round it.
    pub inside: Option<usize>,
}

impl PlainLoop {
    /// The loops that `sources` form in their order, if every one is plain.
    pub fn all(sources: &[impl AsRef<Edge> + Sync], tolerance: Tolerance) -> Option<Vec<Self>> {
        let reach = CLEARANCE * tolerance.get();
        let mut loops = Vec::<Self>::new();
        let mut pieces = Pieces { sources, links: Vec::with_capacity(sources.len()), parts: Vec::new() };
        let edges = |range: Range<usize>| sources[range].iter().map(AsRef::as_ref);
        let mut first = 0;
        while let Some(start) = sources.get(first).map(|source| source.as_ref().start) {
            let range = first..first + 1 + edges(first..sources.len()).position(|edge| edge.finish == start)?;
            pieces.add_loop(range.clone(), tolerance)?;
            first = range.end;
            let area = signed_area(edges(range.clone()));
            if is_sliver(area, edges(range.clone()).map(Edge::length).sum(), tolerance) {
                return None;
            }
            loops.push(Self { area, sources: range, inside: None });
        }

        let visit = |a: usize, b: usize, found: &mut Vec<()>| {
            if !pieces.are_parting_neighbours(a, b) && !are_clear(&pieces.piece(a), &pieces.piece(b), tolerance) {
                found.push(());
            }
        };
        if (Search { reach, edge: |i: usize| pieces.edge(i), visit }).finds_any(pieces.links.len()) {
            return None;
        }
        drop(pieces);
        if loops.len() > 1 {
            let mut survey =
                Survey::new(loops.len(), sources.len(), tolerance.get(), |i| edges(loops[i].sources.clone()));
            for host in survey.hosts() {
                let gain = if loops[host].area > 0.0 { label(host).wrapping_neg() } else { label(host) };
                for edge in edges(loops[host].sources.clone()) {
                    survey.add_wall(edge, gain);
                }
                survey.add_face(host, host);
            }
            for (each, inside) in loops.iter_mut().zip(survey.finish().ok()?) {
                each.inside = inside;
            }
        }
        Some(loops)
    }

    /// One for each of `loops`, if every one is plain.
    pub fn each<'a>(loops: impl Iterator<Item = &'a Loop> + Clone, tolerance: Tolerance) -> Option<Vec<Self>> {
        let sizes = loops.clone().map(|each| each.half_edges.len());
        let mut edges: Vec<&HalfEdge> = Vec::with_capacity(sizes.clone().sum());
        edges.extend(loops.flat_map(|each| &each.half_edges));
        Self::all(&edges, tolerance).filter(|plain| plain.iter().map(|each| each.sources.len()).eq(sizes))
    }

    /// The indices of `loops`, each after those round it.
    pub fn inwards(loops: &[Self]) -> impl Iterator<Item = usize> + use<> {
        (0..loops.len()).sorted_unstable_by(|&a, &b| loops[b].area.abs().total_cmp(&loops[a].area.abs()))
    }
}

/// The pieces of some loops. They refer to the edges, since a copy would take nine times the memory.
struct Pieces<'s, E> {
    sources: &'s [E],
    links: Vec<Link>,
    /// The halves of the arcs that are more than a half turn.
    parts: Vec<Edge>,
}

/// A piece. The vertex at which it starts has its own number.
#[derive(Clone, Copy)]
struct Link {
    /// Its place among the sources, and beyond those among the parts.
    edge: u32,
    finish: VertexId,
}

impl<E: AsRef<Edge>> Pieces<'_, E> {
    #[inline]
    fn edge(&self, piece: usize) -> &Edge {
        let place = self.links[piece].edge as usize;
        self.sources.get(place).map_or_else(|| &self.parts[place - self.sources.len()], AsRef::as_ref)
    }

    #[inline]
    fn piece(&self, piece: usize) -> Piece {
        Piece { ends: [VertexId(piece as u32), self.links[piece].finish], edge: *self.edge(piece) }
    }

    /// Whether one of two pieces follows the other and turns by no more than a right angle, as in most pairs that are
    /// near. Their far ends are then farther apart than either piece is long.
    #[inline]
    fn are_parting_neighbours(&self, a: usize, b: usize) -> bool {
        let (before, after) = (a.min(b), a.max(b));
        self.links[before].finish.index() == after
            && self.links[after].finish.index() != before
            && part_ways(&self.edge(before).reversed(), self.edge(after))
    }

    /// Adds one loop's pieces, unless it is broken or has an edge that the arrangement would change.
    fn add_loop(&mut self, places: Range<usize>, tolerance: Tolerance) -> Option<()> {
        let (first, mut bounds, mut radius, mut reached) = (self.links.len(), Bounds::EMPTY, 0.0f64, None);
        for place in places {
            let edge = self.sources[place].as_ref();
            if edge.misfit() > MISFIT * tolerance.get()
                || reached.replace(edge.finish).is_some_and(|at| at != edge.start)
            {
                return None;
            }
            (bounds, radius) = (bounds.with(edge.start), edge.arc.map_or(radius, |arc| arc.radius.max(radius)));
            if edge.sweep().abs() <= PI {
                self.add(place, tolerance)?;
                continue;
            }
            for part in edge.parts(PI) {
                self.parts.push(part);
                self.add(self.sources.len() + self.parts.len() - 1, tolerance)?;
            }
        }
        self.links.last_mut()?.finish = VertexId(first as u32);
        (bounds.magnitude().max(radius) * ROUNDING * PRECISION < tolerance.get()).then_some(())
    }

    /// Adds a piece, and fails if it is too short.
    fn add(&mut self, place: usize, tolerance: Tolerance) -> Option<()> {
        let piece = self.links.len();
        self.links.push(Link { edge: place as u32, finish: VertexId(piece as u32 + 1) });
        (self.edge(piece).chord().norm_squared() > (VERTEX_CLEARANCE * tolerance.get()).powi(2)).then_some(())
    }
}

/// Whether two pieces come near each other only at the ends that they share.
#[inline]
fn are_clear(a: &Piece, b: &Piece, tolerance: Tolerance) -> bool {
    let (reach, welded) = (CLEARANCE * tolerance.get(), VERTEX_CLEARANCE * tolerance.get());
    let ends = |piece: &Piece| [piece.edge.start, piece.edge.finish];
    let apart = |p: Point, q: Point| (p - q).norm_squared() > welded * welded;
    let ([a_start, a_finish], [b_start, b_finish]) = (ends(a), ends(b));
    let ends_are_clear = match (a.ends[1] == b.ends[0], b.ends[1] == a.ends[0]) {
        (true, true) => return distance(a.edge.middle(), b.edge.middle()) > reach,
        (true, false) => apart(a_start, b_finish),
        (false, true) => apart(b_start, a_finish),
        (false, false) => [a_start, a_finish].iter().all(|&end| apart(end, b_start) && apart(end, b_finish)),
    };
    let mut contacts = Vec::new();
    examine(reach, (0, a), (1, b), &mut contacts);
    ends_are_clear && contacts.is_empty()
}
