//! Counts what a drawing holds, without expanding it.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Drawing, Entity, Figure};
use crate::Result;

/// The most edges and entities that a drawing may expand to: twenty times a full panel.
pub(super) const MOST_EDGES: u64 = 20_000_000;
/// How many of the entities that draw a dimension are looked at. A real one has about ten.
pub(super) const DRAWN_OF_A_DIMENSION: usize = 32;
/// How deep blocks may lie within blocks.
const DEEPEST: u32 = 64;

/// What is known of a block's size.
#[derive(Clone, Copy)]
enum Size {
    Unknown,
    /// It is being counted, so meeting it again means that it holds itself.
    Open,
    Known {
        edges: u64,
        depth: u32,
    },
}

/// About how many edges `space` has. Refuses blocks that hold themselves, nest too deep or multiply past the limit.
pub(super) fn checked_size(drawing: &Drawing, space: &super::Space) -> Result<usize> {
    size_of(drawing, space.iter(), 0, &mut vec![Size::Unknown; drawing.blocks.entries.len()])
        .map(|(edges, _)| edges as usize)
}

/// The number of edges in `entities` when expanded, and the depth of the blocks in them.
fn size_of<'a>(
    drawing: &Drawing,
    entities: impl IntoIterator<Item = &'a Entity>,
    level: u32,
    sizes: &mut [Size],
) -> Result<(u64, u32)> {
    let (mut total, mut deepest) = (0u64, 0);
    for entity in entities {
        let count = match &entity.figure {
            Figure::Insert(block, _) | Figure::View(block, _) => {
                let (name, index) = (drawing.blocks.name(*block), *block as usize);
                let too_deep = || entity.fault(&format!("nests blocks deeper than the limit of {DEEPEST}"));
                let (edges, depth) = match std::mem::replace(&mut sizes[index], Size::Open) {
                    Size::Open => return Err(entity.fault(&format!("inserts block {name:?} within itself"))),
                    Size::Known { edges, depth } => (edges, depth),
                    Size::Unknown if level >= DEEPEST => return Err(too_deep()),
                    Size::Unknown => size_of(
                        drawing,
                        drawing.blocks.get(*block).entities.as_deref().unwrap_or(&[]),
                        level + 1,
                        sizes,
                    )?,
                };
                if level + depth >= DEEPEST {
                    return Err(too_deep());
                }
                sizes[index] = Size::Known { edges, depth };
                deepest = deepest.max(depth + 1);
                let copies = match &entity.figure {
                    Figure::Insert(_, Some(grid)) => u64::from(grid.counts[0]) * u64::from(grid.counts[1]),
                    _ => 1,
                };
                edges.max(1).saturating_mul(copies)
            }
            figure => weight(figure),
        };
        total = total.saturating_add(count);
        if total > MOST_EDGES {
            return Err(entity.fault(&format!("takes the drawing past the limit of {MOST_EDGES} edges")));
        }
    }
    Ok((total, deepest))
}

fn weight(figure: &Figure) -> u64 {
    match figure {
        Figure::Chain(points) | Figure::Patch(points) | Figure::Leader(points) => points.len().max(1) as u64,
        Figure::Dimension(_) => DRAWN_OF_A_DIMENSION as u64,
        // A note takes about the room of an edge for each line of text.
        Figure::Note(note) => 2 + note.text.len() as u64 / 64,
        Figure::Path(edges) => edges.len().max(1) as u64,
        Figure::Spline(spline) => spline.control_points().len() as u64,
        Figure::Hatch(parts) | Figure::Ruling(parts) | Figure::Group(parts) => {
            parts.iter().map(|(_, part)| weight(part)).sum::<u64>().max(1)
        }
        _ => 1,
    }
}

impl Drawing {
    /// What the drawing holds, for a message: `3 TEXT, 1 HATCH on layers "0", "NOTES"`.
    pub(super) fn contents(&self) -> String {
        /// How many layers a message names.
        const NAMED: usize = 12;
        let entities = self.model.iter().chain(self.paper.iter()).flat_map(|entity| match entity.figure {
            Figure::View(block, _) => self.blocks.get(block).entities.as_deref().unwrap_or_default(),
            _ => std::slice::from_ref(entity),
        });
        let mut kinds: BTreeMap<String, usize> = BTreeMap::new();
        for entity in entities.clone() {
            *kinds.entry(self.kinds.name(entity.kind).escape_debug().to_string()).or_default() += 1;
        }
        let layers = entities.map(|entity| entity.layer).unique().take(NAMED);
        let layers = layers.map(|layer| format!("{:?}", self.layers.name(layer))).join(", ");
        let filled = |(_, block): &&(_, super::Block)| block.entities.as_ref().is_some_and(|held| !held.is_empty());
        match self.blocks.entries.iter().filter(filled).count() {
            _ if !kinds.is_empty() => {
                format!(
                    "{} on the layers {layers}",
                    kinds.iter().map(|(kind, count)| format!("{count} {kind}")).join(", ")
                )
            }
            0 => "no entities".to_owned(),
            blocks => format!("no entities, only {} that nothing inserts", crate::sheet::counted(blocks, "block")),
        }
    }
}
