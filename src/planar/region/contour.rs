//! Runs of edges that remember which half-edges of a sheet they came from.

use crate::geom::{Bounds, Edge, signed_area};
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

    /// The same origin, with other geometry.
    #[inline]
    pub fn along(&self, edge: Edge) -> Self {
        Self { edge, ..*self }
    }

    pub fn reversed(&self) -> Self {
        self.along(self.edge.reversed())
    }

    pub fn layer(&self) -> Option<&'a str> {
        self.owner.layer_of(self.half)
    }
}

impl AsRef<Edge> for Traced<'_> {
    #[inline]
    fn as_ref(&self) -> &Edge {
        &self.edge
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
        self.0.iter_mut().for_each(|traced| *traced = traced.reversed());
    }

    /// Makes a closed contour begin at its leftmost vertex, so that equal input gives equal text.
    pub fn start_leftmost(&mut self) {
        let first = self.edges().enumerate().min_by(|a, b| crate::geom::left_to_right(a.1.start, b.1.start));
        let first = first.map_or(0, |(index, _)| index);
        self.0.rotate_left(first);
    }

    /// The loop that supplies the greatest length. The contour must not be empty.
    pub fn main_owner(&self) -> &'a Loop {
        let first = self.0[0].owner;
        if self.0.iter().all(|traced| std::ptr::eq(traced.owner, first)) {
            return first;
        }
        let mut shares: Vec<_> = self.0.iter().enumerate().collect();
        shares.sort_by_key(|(_, traced)| std::ptr::from_ref(traced.owner));
        let share = |run: &[(usize, &Traced<'a>)]| {
            (run.iter().map(|(_, traced)| traced.edge.length()).sum::<f64>(), run[0].0, run[0].1.owner)
        };
        let runs = shares.chunk_by(|a, b| std::ptr::eq(a.1.owner, b.1.owner)).map(share);
        runs.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1))).map_or(first, |run| run.2)
    }

    /// The contour as a loop, with the attributes of its main owner that are still true.
    pub fn to_loop(&self, kind: Kind) -> Loop {
        let inherited = &self.main_owner().attributes;
        let attributes: Attributes = if inherited.get("kind") == Some(kind.name()) {
            inherited.without(keys::describes_geometry)
        } else {
            let kept = inherited.iter().filter(|(key, _)| *key != "kind" && !keys::describes_geometry(key));
            [("kind", kind.name())].into_iter().chain(kept).collect()
        };
        let layer = attributes.get("layer");
        let half_edge = |traced: &Traced| {
            let mut half = traced.half.along(traced.edge);
            if !std::ptr::eq(&traced.owner.attributes, inherited) || !half.attributes.is_empty() {
                half.attributes = match traced.layer() {
                    Some(own) if Some(own) != layer => half.attributes.with("layer", own),
                    _ => half.attributes.without(|key| key == "layer"),
                };
            }
            half
        };
        let half_edges = self.0.iter().map(half_edge).collect();
        Loop { id: 0, attributes, half_edges }
    }

    /// An open contour as the loop that runs along it and back.
    pub fn to_open_loop(&self, kind: Kind) -> Loop {
        let Loop { attributes, half_edges, .. } = self.to_loop(kind);
        Loop::out_and_back(attributes, half_edges)
    }
}
