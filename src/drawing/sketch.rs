//! Loose lines and arcs, ready to be made into loops.

use rustc_hash::FxHashSet;

use super::Reading;
use super::ink::Colour;
use crate::geom::{Edge, Tolerance, Undirected};
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Sheet, Warnings};
use crate::{Error, Result};

/// Loose edges in no order, each with its entity and layer.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    /// Those of the sheet that it will become.
    pub attributes: Attributes,
    /// Edges that share attributes. Unlike a sheet's loops, a bundle's edges need not join.
    pub(crate) bundles: Vec<Loop>,
}

impl Sketch {
    /// A sketch of `edges`, whose entities are named by their places from 1.
    pub fn new(edges: impl IntoIterator<Item = Edge>, tolerance: Tolerance) -> Self {
        let named = |(edge, number): (Edge, usize)| HalfEdge::new(edge, compact_str::format_compact!("{number}"));
        let bundle = Loop { half_edges: edges.into_iter().zip(1..).map(named).collect(), ..Loop::default() };
        let mut attributes = Attributes::default();
        attributes.set_number("tolerance", tolerance.get());
        Self { attributes, bundles: vec![bundle] }
    }

    /// The edges of a sheet's loops, each once.
    pub(crate) fn of_sheet(sheet: &Sheet) -> Self {
        let mut seen = FxHashSet::default();
        let mut bundles = Vec::with_capacity(sheet.loops.len());
        for each in &sheet.loops {
            let is_guide = each.kind() == Kind::Guide;
            let fresh =
                each.half_edges.iter().filter(|&half| seen.insert((Undirected(&half.edge), &half.entity, is_guide)));
            let mut half_edges: Vec<HalfEdge> = fresh.cloned().collect();
            half_edges.shrink_to_fit();
            bundles.push(Loop { id: each.id, attributes: each.attributes.clone(), half_edges });
        }
        Self { attributes: sheet.attributes.clone(), bundles }
    }

    /// The edges of a sheet that `reading` takes, each once.
    pub(crate) fn read_sheet(sheet: &Sheet, reading: &Reading, warnings: &mut Warnings) -> Result<Self> {
        let mut sketch = Self::of_sheet(sheet);
        reading.settle(&mut sketch.attributes, warnings)?;
        let layers =
            sheet.loops.iter().flat_map(|each| each.half_edges.iter().map(|half| each.layer_of(half).unwrap_or("0")));
        reading.check_patterns(layers, warnings);
        let before = sketch.edge_count();
        for Loop { attributes, half_edges, .. } in &mut sketch.bundles {
            half_edges
                .retain(|half| reading.takes(half.attributes.get("layer").or(attributes.get("layer")).unwrap_or("0")));
            let colour = attributes.get("colour").and_then(|number| number.parse().ok());
            if !reading.takes_colour(colour.unwrap_or(Colour::default().0)) {
                half_edges.clear();
            }
            if reading.all {
                *attributes = attributes.without(|key| matches!(key, "kind" | "style" | "aside" | "reason" | "text"));
            }
        }
        if before > 0 && sketch.edge_count() == 0 {
            return Err(Error::invalid("no edge is on the layers, and of the colours, that were asked for"));
        }
        Ok(sketch)
    }

    /// The distance within which its points are one point.
    pub fn tolerance(&self) -> Tolerance {
        Sheet::tolerance_in(&self.attributes)
    }

    /// The number of edges, guides among them.
    pub fn edge_count(&self) -> usize {
        self.bundles.iter().map(|bundle| bundle.half_edges.len()).sum()
    }
}
