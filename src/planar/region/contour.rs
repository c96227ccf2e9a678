//! Runs of edges that remember which half-edges of a sheet they came from.

use std::sync::LazyLock;

use itertools::Itertools;

use crate::geom::{Bounds, Edge, Point, left_to_right, signed_area};
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, keys};

/// A line or arc, and the half-edge that gave rise to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traced<'a> {
    pub edge: Edge,
    pub owner: &'a Loop,
    pub half: &'a HalfEdge,
}

impl<'a> Traced<'a> {
    /// The half-edges of a loop, as they are.
    pub fn all(owner: &'a Loop) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        owner.half_edges.iter().map(move |half| Self { edge: half.edge, owner, half })
    }

    /// An edge that comes from no sheet, as the kernel takes it.
    pub fn bare(edge: Edge) -> Self {
        static PLACEHOLDER: LazyLock<Loop> =
            LazyLock::new(|| Loop::new(Kind::Face, "-", [Edge::line(Point::origin(), Point::origin())]));
        Self { edge, owner: &PLACEHOLDER, half: &PLACEHOLDER.half_edges[0] }
    }

    /// The same origin, with other geometry.
    #[inline]
    pub fn along(&self, edge: Edge) -> Self {
        Self { edge, ..*self }
    }

    pub fn reversed(&self) -> Self {
        self.along(self.edge.reversed())
    }
}

impl AsRef<Edge> for Traced<'_> {
    #[inline]
    fn as_ref(&self) -> &Edge {
        &self.edge
    }
}

/// A half-edge as it was drawn. Unlike a [`Traced`], which is five times as large, it holds no copy of its geometry.
#[derive(Clone, Copy)]
pub(crate) struct Drawn<'a> {
    pub owner: &'a Loop,
    pub half: &'a HalfEdge,
}

impl AsRef<Edge> for Drawn<'_> {
    #[inline]
    fn as_ref(&self) -> &Edge {
        &self.half.edge
    }
}

impl<'a> From<Drawn<'a>> for Traced<'a> {
    #[inline]
    fn from(Drawn { owner, half }: Drawn<'a>) -> Self {
        Self { edge: half.edge, owner, half }
    }
}

/// Edges, each of which starts where the one before it finishes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contour<'a>(pub Vec<Traced<'a>>);

impl<'a> Contour<'a> {
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = &Edge> + ExactSizeIterator + Clone {
        self.0.iter().map(|traced| &traced.edge)
    }

    pub fn signed_area(&self) -> f64 {
        signed_area(self.edges())
    }

    pub fn length(&self) -> f64 {
        self.edges().map(Edge::length).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.edges().map(Edge::bounds).collect()
    }

    pub fn reverse(&mut self) {
        self.0.reverse();
        for traced in &mut self.0 {
            *traced = traced.reversed();
        }
    }

    /// Makes a closed contour begin at its leftmost vertex, so that equal input gives equal text.
    pub fn start_leftmost(&mut self) {
        let first = self.edges().position_min_by(|a, b| left_to_right(a.start, b.start));
        self.0.rotate_left(first.unwrap_or(0));
    }

    /// The loop that supplies the greatest length, or of equals the one that comes first. The contour must not be
    /// empty.
    pub fn main_owner(&self) -> &'a Loop {
        let first = self.0[0].owner;
        if self.0.iter().all(|traced| std::ptr::eq(traced.owner, first)) {
            return first;
        }
        // Sorting the edges by their owners' addresses brings each owner's together, in their own order.
        let edges = &self.0;
        let by_owner = (0..edges.len()).sorted_by_key(|&i| std::ptr::from_ref(edges[i].owner)).collect_vec();
        let runs = by_owner.chunk_by(|&a, &b| std::ptr::eq(edges[a].owner, edges[b].owner));
        let shares = runs.map(|run| (run.iter().map(|&i| edges[i].edge.length()).sum::<f64>(), run[0]));
        let greatest = shares.max_by(|(a, a_first), (b, b_first)| a.total_cmp(b).then(b_first.cmp(a_first)));
        greatest.map_or(first, |(_, edge)| edges[edge].owner)
    }

    /// The contour as a loop, with the attributes of its main owner that are still true.
    pub fn to_loop(&self, kind: Kind) -> Loop {
        let inherited = &self.main_owner().attributes;
        let attributes: Attributes = if inherited.get("kind") == Some(kind.name()) {
            inherited.without(|key| keys::describes_geometry(key) && !keys::describes_bend(inherited, key))
        } else {
            let kept = inherited.iter().filter(|(key, _)| *key != "kind" && !keys::describes_geometry(key));
            [("kind", kind.name())].into_iter().chain(kept).collect()
        };
        let mut half_edges = Vec::with_capacity(self.0.len());
        for traced in &self.0 {
            let mut half = traced.half.along(traced.edge);
            // A half-edge names its pen only where that is not the loop's. A bare one of the main owner needs no look.
            if !std::ptr::eq(&traced.owner.attributes, inherited) || !half.attributes.is_empty() {
                for key in ["layer", "lineweight"] {
                    match traced.half.attributes.get(key).or(traced.owner.attributes.get(key)) {
                        Some(other) if Some(other) != attributes.get(key) => half.attributes.set(key, other),
                        _ if half.attributes.get(key).is_some() => {
                            half.attributes = half.attributes.without(|name| name == key)
                        }
                        _ => {}
                    }
                }
            }
            half_edges.push(half);
        }
        Loop { id: 0, attributes, half_edges }
    }

    /// An open contour as the loop that runs along it and back.
    pub fn to_open_loop(&self, kind: Kind) -> Loop {
        let Loop { attributes, half_edges, .. } = self.to_loop(kind);
        Loop::out_and_back(attributes, half_edges)
    }
}
