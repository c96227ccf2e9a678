//! Sharing work among threads only when there is enough of it.

use rayon::prelude::*;

/// Below this many cheap items, waking another thread costs more than it saves.
pub(crate) const WORTH_SHARING: usize = 4096;

/// `work(0)`, `work(1)` ... in order. `edges` says how large the whole job is.
pub(crate) fn map_range<T: Send>(count: usize, edges: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if edges < WORTH_SHARING { (0..count).map(work).collect() } else { (0..count).into_par_iter().map(work).collect() }
}
