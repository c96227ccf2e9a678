//! The vertices and edges of a finished arrangement.

use super::contact::Piece;
use super::{HalfEdgeId, VertexId};
use crate::geom::{Arc, Edge, Point};

/// An edge by reference, in a seventh of the memory that its geometry would take.
#[derive(Clone, Copy)]
struct Link {
    /// The lower-numbered vertex comes first.
    ends: [VertexId; 2],
    /// Its place among the arcs, or a place beyond them for a line.
    arc: u32,
}

/// Points, and the lines and arcs that run exactly between them.
pub(super) struct Edges {
    pub points: Vec<Point>,
    links: Vec<Link>,
    arcs: Vec<Arc>,
}

impl Edges {
    /// The edges that `pieces` are, whose ends are numbers of `points`.
    pub fn new<'a>(points: Vec<Point>, pieces: impl Iterator<Item = &'a Piece>) -> Self {
        let mut arcs = Vec::new();
        let link = |piece: &Piece| {
            let arc = piece.edge.arc.map_or(u32::MAX, |_| arcs.len() as u32);
            arcs.extend(piece.edge.arc);
            Link { ends: piece.ends, arc }
        };
        let links = pieces.map(link).collect();
        Self { points, links, arcs }
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// The vertex that a half-edge leaves.
    #[inline]
    pub fn origin(&self, half: HalfEdgeId) -> VertexId {
        self.links[half.edge()].ends[usize::from(half.is_reversed())]
    }

    /// The geometry of a half-edge.
    #[inline]
    pub fn edge(&self, half: HalfEdgeId) -> Edge {
        let (start, finish) = (self.points[self.origin(half).index()], self.points[self.origin(half.twin()).index()]);
        let sense = if half.is_reversed() { -1.0 } else { 1.0 };
        let arc = self.arcs.get(self.links[half.edge()].arc as usize);
        Edge { start, finish, arc: arc.map(|&arc| Arc { sweep: sense * arc.sweep, ..arc }) }
    }
}
