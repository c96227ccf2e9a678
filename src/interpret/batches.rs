//! Parts a very large sheet of finished loops into batches that can be extracted one after another.
//!
//! An arrangement takes several times the memory of its edges. Loops that are closed and touch nothing need none of
//! one another's edges, so only one batch at a time has to be arranged.

use crate::drawing::{Annotated, Sketch};
use crate::geom::left_to_right;
use crate::planar::arrangement::PlainLoop;
use crate::sheet::{Kind, Loop, Sheet};

/// So many edges make a batch. They fit in the processor's cache, and are enough to share among threads.
const BATCH: usize = 32 * 1024;

/// The drawing in batches from left to right, with its guides in the last. It stays whole unless it is large, is to be
/// taken literally, and has only plain loops.
pub(super) fn batches(drawing: Annotated) -> Vec<Annotated> {
    let is_guide = |bundle: &Loop| bundle.kind() == Kind::Guide;
    let size: usize = drawing.bundles.iter().map(|bundle| bundle.half_edges.len()).sum();
    let cut = drawing.bundles.iter().filter(|bundle| !is_guide(bundle) && !bundle.half_edges.is_empty());
    if !drawing.literal || size < 2 * BATCH || PlainLoop::each(cut, Sheet::tolerance_in(&drawing.attributes)).is_none()
    {
        return vec![drawing];
    }

    let Annotated { attributes, bundles, .. } = drawing;
    let (guides, loops): (Vec<Loop>, Vec<Loop>) = bundles.into_iter().partition(is_guide);
    let with_leftmost =
        |each: Loop| Some((each.edges().map(|edge| edge.start).min_by(|&a, &b| left_to_right(a, b))?, each));
    let mut loops: Vec<_> = loops.into_iter().filter_map(with_leftmost).collect();
    loops.sort_by(|(a, _), (b, _)| left_to_right(*a, *b));

    let (mut batches, mut batch, mut edges) = (Vec::new(), Vec::new(), 0);
    for (_, each) in loops {
        if edges >= BATCH {
            batches.push(std::mem::take(&mut batch));
            edges = 0;
        }
        edges += each.half_edges.len();
        batch.push(each);
    }
    batch.extend(guides);
    batches.push(batch);
    batches.into_iter().map(|bundles| Sketch { attributes: attributes.clone(), bundles }.into()).collect()
}
