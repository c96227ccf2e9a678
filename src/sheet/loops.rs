//! Closed runs of half-edges.

use std::fmt;
use std::str::FromStr;

use super::{Attributes, Text, keys};
use crate::geom::{Bounds, Edge, signed_area};

/// One side of an edge, with the CAD entity that it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct HalfEdge {
    /// The line or arc, in the direction of travel.
    pub edge: Edge,
    /// The name of the CAD entity: one word.
    pub entity: Text,
    /// Holds `layer` and `lineweight` only where those differ from the loop's.
    pub attributes: Attributes,
}

impl HalfEdge {
    /// A half-edge with no attributes.
    pub fn new(edge: Edge, entity: impl Into<Text>) -> Self {
        Self { edge, entity: entity.into(), attributes: Attributes::default() }
    }

    /// The same entity and attributes on other geometry.
    #[inline]
    pub(crate) fn along(&self, edge: Edge) -> Self {
        // Nearly all have no attributes, and for those this spares a call.
        let attributes = if self.attributes.is_empty() {
            Attributes::default()
        } else {
            self.attributes.without(keys::describes_geometry)
        };
        Self { edge, entity: self.entity.clone(), attributes }
    }
}

impl AsRef<Edge> for HalfEdge {
    #[inline]
    fn as_ref(&self) -> &Edge {
        &self.edge
    }
}

/// What a loop runs round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Counter-clockwise round one bounded face.
    Face,
    /// Clockwise round the outside of one connected group.
    Outline,
    /// Out and back along a tree of edges that encloses nothing.
    Open,
    /// Out and back along a line that is not cut, such as a centre line or a border.
    Guide,
}

impl Kind {
    /// The word for it in HL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Face => "face",
            Self::Outline => "outline",
            Self::Open => "open",
            Self::Guide => "guide",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        [Self::Face, Self::Outline, Self::Open, Self::Guide]
            .into_iter()
            .find(|kind| kind.name() == word)
            .ok_or_else(|| format!("{word:?} is no kind of loop; use face, outline, open or guide"))
    }
}

/// Half-edges, each of which starts where the one before it finishes, and the first where the last does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loop {
    /// The number by which messages and other loops' attributes name it.
    pub id: u64,
    /// `kind`, `layer` and whatever else the loop record carries.
    pub attributes: Attributes,
    /// The half-edges, in order.
    pub half_edges: Vec<HalfEdge>,
}

impl Loop {
    /// The half-edges after which it turns straight back.
    pub(crate) fn tips_of_tails(&self) -> impl Iterator<Item = &HalfEdge> {
        let pairs = self.half_edges.iter().zip(self.half_edges.iter().cycle().skip(1));
        pairs
            .filter(|(out, back)| out.edge.start == back.edge.finish && out.edge == back.edge.reversed())
            .map(|(out, _)| out)
    }

    /// A loop of edges that all have the name `entity`.
    pub fn new(kind: Kind, entity: &str, edges: impl IntoIterator<Item = Edge>) -> Self {
        let half_edges = edges.into_iter().map(|edge| HalfEdge::new(edge, entity)).collect();
        Self { id: 1, attributes: Attributes::default().with("kind", kind), half_edges }
    }

    /// The loop that runs along `path` and back again.
    pub(crate) fn out_and_back(attributes: Attributes, mut path: Vec<HalfEdge>) -> Self {
        let back: Vec<_> = path.iter().rev().map(|half| half.along(half.edge.reversed())).collect();
        path.extend(back);
        Self { id: 0, attributes, half_edges: path }
    }

    /// A loop with no `kind` is a face.
    pub fn kind(&self) -> Kind {
        self.attributes.get("kind").and_then(|word| word.parse().ok()).unwrap_or(Kind::Face)
    }

    /// The geometry of the half-edges.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = &Edge> + ExactSizeIterator + Clone {
        self.half_edges.iter().map(|half| &half.edge)
    }

    /// The layer of one of this loop's half-edges.
    pub(crate) fn layer_of<'a>(&'a self, half: &'a HalfEdge) -> Option<&'a str> {
        half.attributes.get("layer").or_else(|| self.attributes.get("layer"))
    }

    /// The enclosed area: positive if the loop runs counter-clockwise.
    pub fn signed_area(&self) -> f64 {
        signed_area(self.edges())
    }

    /// The length of all the half-edges.
    pub fn length(&self) -> f64 {
        self.edges().map(Edge::length).sum()
    }

    /// The box round the loop.
    pub fn bounds(&self) -> Bounds {
        self.edges().map(Edge::bounds).collect()
    }

    /// Makes the loop run the other way.
    pub fn reverse(&mut self) {
        self.half_edges.reverse();
        for half in &mut self.half_edges {
            half.edge = half.edge.reversed();
        }
    }
}
