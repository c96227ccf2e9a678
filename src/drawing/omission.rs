//! Geometry that is left out or altered in laying a drawing flat, and the words for it.

use std::collections::BTreeMap;

use super::Drawing;
use crate::sheet::counted;

/// Why filled areas are not read as edges.
pub(crate) const PATCH_IS_SKIPPED: &str = "a filled patch has no drawn edges";
pub(crate) const HATCH_IS_SKIPPED: &str = "--hatch reads its boundary";

/// The warning for polylines that have a width.
pub(crate) fn width_is_lost(polylines: usize) -> String {
    format!(
        "the width of {} was not read, only the line along its middle; offset gives its sides",
        counted(polylines, "wide polyline")
    )
}

/// Why geometry was left out.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Omission {
    Skipped { kind: u32, why: &'static str },
    MissingBlock(u32),
    HiddenLayer(u32),
    Invisible,
    Clipped,
    Width,
}

/// How often each omission was made.
#[derive(Default)]
pub(super) struct Omissions(BTreeMap<Omission, usize>);

impl Omissions {
    pub fn count(&mut self, why: Omission) {
        *self.0.entry(why).or_default() += 1;
    }

    /// One message for each kind of thing that was left out.
    pub fn messages(&self, drawing: &Drawing) -> Vec<String> {
        let (mut messages, mut hidden) = (Vec::new(), Vec::new());
        for (omission, &count) in &self.0 {
            match *omission {
                Omission::Skipped { kind, why } => {
                    messages.push(format!("skipped {count} {}: {why}", drawing.kinds.name(kind).escape_debug()))
                }
                Omission::MissingBlock(block) => messages.push(format!(
                    "skipped {} of block {:?}, which is in another file or missing; bind it into the drawing",
                    counted(count, "insert"),
                    drawing.blocks.name(block)
                )),
                Omission::HiddenLayer(layer) => {
                    hidden.push(format!("{count} on the hidden layer {:?}", drawing.layers.name(layer)))
                }
                Omission::Clipped => messages
                    .push(format!("the windows of the views cut off {}, wholly or in part", counted(count, "edge"))),
                Omission::Invisible => {
                    hidden.push(format!("{count} marked as invisible, as annotation or as construction"))
                }
                Omission::Width => messages.push(width_is_lost(count)),
            }
        }
        if !hidden.is_empty() {
            messages.push(format!("left out entities: {}; --all reads them", hidden.join(", ")));
        }
        messages
    }
}
