//! Closes the gaps at open ends, and moves nothing else.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::drafting::{Drafting, OpenEnd};
use crate::geom::{Edge, Point, Tolerance, carrier_crossings, distance};
use crate::planar::arrangement::{HalfEdgeId, VertexId};
use crate::planar::check::finding::{Fault, Finding};

/// An end that is off its line or circle by up to this many tolerances is bent over. A wider gap gets a line of its
/// own, so that what was drawn stays where it is.
const BENT: f64 = 50.0;

/// One end of a source edge, and where it is to go.
pub(crate) struct Move {
    pub source: usize,
    pub at_start: bool,
    pub to: Point,
}

/// A gap, and the moves that close it.
pub(crate) struct Closure {
    pub finding: Finding,
    pub moves: Vec<Move>,
}

impl Drafting<'_, '_> {
    /// The ways to join each open end to another end, or else to an edge, that is no farther than `limit`.
    pub fn closures(&self, limit: f64) -> Vec<Closure> {
        let arrangement = self.arrangement;
        let gap = |end: &OpenEnd| end.nearest.map_or(f64::INFINITY, |(_, apart)| apart);
        let mut ends = self.open_ends();
        let mut unjoined: FxHashMap<VertexId, HalfEdgeId> =
            ends.iter().map(|end| (arrangement.origin(end.half), end.half)).collect();
        // An end that runs just past a junction goes back to it.
        let mut closures = Vec::new();
        for end in ends.iter().filter(|end| self.is_stub(end.half, limit)) {
            let stub = arrangement.edge(end.half);
            unjoined.remove(&arrangement.origin(end.half));
            let mut finding = Finding::new(Fault::Gap, stub.finish, Some(stub.length()), [self.entity(end.half)]);
            finding.mended = true;
            closures.push(Closure { finding, moves: self.moves(end.half, stub.finish) });
        }
        ends.retain(|end| gap(end) <= limit && !self.overshoots(end));
        ends.sort_by(|a, b| gap(a).total_cmp(&gap(b)));

        for end in &ends {
            let Some((other, apart)) = end.nearest else { continue };
            if unjoined.remove(&arrangement.origin(end.half)).is_none() {
                continue;
            }
            let away = |half: &HalfEdgeId| distance(arrangement.edge(*half).start, end.point);
            let tips =
                [other, other.twin()].into_iter().filter(|&half| unjoined.contains_key(&arrangement.origin(half)));
            let partner = tips.filter(|tip| away(tip) <= limit).min_by(|a, b| away(a).total_cmp(&away(b)));
            let (own, theirs) = (arrangement.edge(end.half), arrangement.edge(partner.unwrap_or(other)));
            let (to, size) = match partner {
                Some(tip) => (meeting_of_ends(&own, &theirs, limit, arrangement.tolerance), away(&tip)),
                // A speck beside an edge closes nothing, and tied to it at both ends would make a sliver.
                None if own.length() <= limit && arrangement.star(arrangement.origin(end.half.twin())).len() == 1 => {
                    continue;
                }
                None => (meeting_with_edge(&own, &theirs, limit), apart),
            };
            let mut moves = self.moves(end.half, to);
            if let Some(tip) = partner {
                unjoined.remove(&arrangement.origin(tip));
                moves.extend(self.moves(tip, to));
            }
            let mut finding = Finding::new(Fault::Gap, to, Some(size), [self.entity(end.half), self.entity(other)]);
            finding.mended = true;
            closures.push(Closure { finding, moves });
        }
        closures
    }

    /// Whether the piece that leaves an open end is the last, no longer than `limit`, of edges that cross another.
    fn is_stub(&self, tip: HalfEdgeId, limit: f64) -> bool {
        let arrangement = self.arrangement;
        arrangement.edge(tip).length() <= limit
            && arrangement.star(arrangement.origin(tip.twin())).len() > 2
            && arrangement.uses(tip).iter().all(|used| arrangement.path(used.source()).len() > 1)
    }

    /// The moves that take every source that ends where `tip` starts to the point `to`.
    fn moves(&self, tip: HalfEdgeId, to: Point) -> Vec<Move> {
        let uses = self.arrangement.uses(tip).iter();
        uses.map(|used| Move { source: used.source(), at_start: used.half == tip, to }).collect()
    }
}

/// Where two edges that start near each other should both start.
fn meeting_of_ends(a: &Edge, b: &Edge, limit: f64, tolerance: Tolerance) -> Point {
    // Best is that one only runs on, along its own line or circle, to the other's end.
    for (runs_on, stays) in [(a, b), (b, a)] {
        if runs_on.side_of(stays.start).abs() <= tolerance.get() {
            return stays.start;
        }
    }
    // Next best is the corner that both were heading for.
    let reach = |point: &Point| distance(*point, a.start).max(distance(*point, b.start));
    let corners = carrier_crossings(a, b).into_iter();
    let mut corners = corners.filter(|&at| reach(&at) <= limit && a.position_of(at) < 1.0 && b.position_of(at) < 1.0);
    // Failing that, a line follows a moved end exactly, and an arc cannot.
    corners.next().unwrap_or(if a.arc.is_some() { a.start } else { b.start })
}

/// Where `edge`, which starts near `wall`, should meet it.
fn meeting_with_edge(edge: &Edge, wall: &Edge, limit: f64) -> Point {
    let mut ahead = carrier_crossings(edge, wall).into_iter();
    let met = ahead.find(|&at| distance(at, edge.start) <= limit && wall.faces(at) && edge.position_of(at) < 1.0);
    met.unwrap_or_else(|| wall.nearest(edge.start))
}

impl Move {
    /// What takes the place of `edge`: first the edge itself, and then any piece that is added to it.
    pub fn applied_to(&self, edge: &Edge, tolerance: Tolerance) -> SmallVec<[Edge; 2]> {
        let leaving = edge.directed(!self.at_start);
        let off = leaving.side_of(self.to).abs();
        let edges: SmallVec<[Edge; 2]> = if off > BENT * tolerance.get() {
            smallvec![leaving, Edge::line(self.to, leaving.start)]
        } else if off <= tolerance.get() || leaving.arc.is_none() {
            smallvec![leaving.with_ends(self.to, leaving.finish)]
        } else {
            // Half of the arc is bent to the new end, so that the rest keeps its centre and radius.
            let half = leaving.part(0.0, 0.5);
            smallvec![leaving.part(0.5, 1.0), half.with_ends(self.to, half.finish).through_its_ends()]
        };
        edges.iter().map(|edge| edge.directed(!self.at_start)).collect()
    }
}
