//! How two pieces meet, other than at the ends that they share.

use super::VertexId;
use crate::geom::{Edge, Point, Vector, closest_approach, crossings, distance, left_of, midway, second_crossing};

/// A line, or an arc of at most a half turn, that runs exactly between two different vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// In an arrangement the lower-numbered vertex comes first.
    pub ends: [VertexId; 2],
    pub edge: Edge,
}

/// A place at which pieces must be cut. Pieces are named by their indices.
#[derive(Clone, Copy, Debug)]
pub(super) enum Contact {
    /// A vertex lies on the inside of a piece.
    Junction(u32, VertexId),
    /// Two pieces cross or touch where there is no vertex yet.
    Crossing([u32; 2], Point),
    /// An arc may cross another piece as well as join it, and must be looked at again even if nothing bends.
    Unsettled(u32),
}

/// Notes the contacts of two pieces.
///
/// Where an end of one lies on the other, crossings are left for the next round: the cut will bend the piece
/// through that end, and most such crossings go with it.
#[inline]
pub(super) fn examine(reach: f64, (i, a): (u32, &Piece), (j, b): (u32, &Piece), found: &mut Vec<Contact>) {
    let shares = [b.ends.contains(&a.ends[0]), b.ends.contains(&a.ends[1])];
    if shares == [true, true] {
        return;
    }
    let shared = shares.iter().position(|&shared| shared).map(|end| a.ends[end]);
    if shared.is_some_and(|vertex| part_ways(&a.leaving(vertex), &b.leaving(vertex))) {
        return;
    }

    let before = found.len();
    for (host, piece, guest) in [(i, a, b), (j, b, a)] {
        for (vertex, point) in guest.ends.into_iter().zip([guest.edge.start, guest.edge.finish]) {
            if Some(vertex) != shared && lies_on(&piece.edge, point, reach) {
                found.push(Contact::Junction(host, vertex));
            }
        }
    }
    if found.len() > before {
        found.extend(
            [(i, a), (j, b)]
                .iter()
                .find(|(_, piece)| piece.edge.arc.is_some())
                .map(|(arc, _)| Contact::Unsettled(*arc)),
        );
        return;
    }

    // The same two pieces give the same bits, whichever was found first.
    let (a, b) = if a.ends < b.ends { (a, b) } else { (b, a) };
    let mut note = |point| found.push(Contact::Crossing([i, j], point));
    match shared {
        Some(vertex) => crossing_again(&a.leaving(vertex), &b.leaving(vertex), reach).into_iter().for_each(note),
        None => match closest_approach(&a.edge, &b.edge) {
            Some((touch, gap)) if gap <= reach && a.edge.faces(touch) && b.edge.faces(touch) => note(touch),
            _ => crossings(&a.edge, &b.edge).into_iter().for_each(note),
        },
    }
}

impl Piece {
    /// The edge, directed away from one of its ends.
    #[inline]
    pub fn leaving(&self, vertex: VertexId) -> Edge {
        self.edge.directed(self.ends[0] != vertex)
    }
}

/// A quick proof, for most neighbours in a loop, that two edges never meet again after leaving the vertex that they
/// both start at.
#[inline]
pub(super) fn part_ways(a: &Edge, b: &Edge) -> bool {
    // An edge lies between its chord and its tangent. Neither need be of unit length.
    let tangent = |edge: &Edge| edge.arc.map_or(edge.chord(), |arc| left_of(edge.start - arc.centre) * arc.sweep);
    let diverge = |own: Vector| (own.dot(&b.chord()) <= 0.0) & (own.dot(&tangent(b)) <= 0.0);
    diverge(a.chord()) & diverge(tangent(a))
}

/// Whether `point` is within reach of the inside of `edge`.
///
/// It must also see the edge under more than a right angle. Otherwise two short edges could each be bent through
/// the other's end, for ever.
#[inline]
fn lies_on(edge: &Edge, point: Point, reach: f64) -> bool {
    let height = edge.side_of(point);
    height.abs() <= reach && {
        let at = edge.position_of(point);
        at * (1.0 - at) * edge.length().powi(2) > height * height
    }
}

/// Where two edges that start together cross again, unless they stay within reach of each other until then.
fn crossing_again(a: &Edge, b: &Edge, reach: f64) -> Option<Point> {
    let again = second_crossing(a, b, a.start)?;
    if distance(again, a.start) <= reach || !a.faces(again) || !b.faces(again) {
        return None;
    }
    let half_way = |edge: &Edge| match edge.arc {
        None => midway(edge.start, again),
        Some(_) => edge.point(edge.position_of(again) / 2.0),
    };
    (distance(half_way(a), half_way(b)) > reach).then_some(again)
}
