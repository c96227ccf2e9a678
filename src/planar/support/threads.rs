//! Sharing work among threads only when there is enough of it.

use rayon::prelude::*;

/// Below this many cheap items, waking another thread costs more than it saves.
pub(crate) const WORTH_SHARING: usize = 4096;

/// A job is shared out in at least this many portions, so that no thread is left alone with a long last one.
const PORTIONS: usize = 64;

/// `work(0)`, `work(1)` ... in order. `edges` says how large the whole job is.
pub(crate) fn map_range<T: Send>(count: usize, edges: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if edges < WORTH_SHARING {
        return (0..count).map(work).collect();
    }
    (0..count).into_par_iter().with_max_len(count.div_ceil(PORTIONS).max(1)).map(work).collect()
}

/// The results of two jobs. `edges` says how large they are.
pub(crate) fn both<A: Send, B: Send>(
    edges: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if edges < WORTH_SHARING { (a(), b()) } else { rayon::join(a, b) }
}

/// Sorts by a key, in no particular order among equals, but in the same one for any number of threads.
///
/// The standard sort is twice as quick as rayon's, so the items are halved at their median and it is given each half.
pub(crate) fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync + Copy) {
    /// Beyond this, halving again pays on a machine with more than two cores.
    const VERY_MANY: usize = 64 * WORTH_SHARING;
    if items.len() < WORTH_SHARING {
        return items.sort_unstable_by_key(key);
    }
    let key = &key;
    let sort =
        |half: &mut [T]| if half.len() > VERY_MANY { sort_by_key(half, *key) } else { half.sort_unstable_by_key(key) };
    let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
    rayon::join(|| sort(low), || sort(high));
}
