//! Sharing work among threads only when there is enough of it.

use rayon::prelude::*;

use super::lists::Lists;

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

/// The `items` in order of their keys. `share` says about where in that order each lies, from 0 to 1, and must never
/// fall as the key rises.
///
/// They are dealt into heaps by their shares, which takes the place of most of the comparisons.
pub(crate) fn dealt_and_sorted<T: Send + Copy + Default, K: Ord>(
    items: impl ExactSizeIterator<Item = T> + Clone,
    share: impl Fn(&T) -> f64,
    key: impl Fn(&T) -> K + Sync + Copy,
) -> Vec<T> {
    const ITEMS_IN_A_HEAP: usize = 4;
    /// Dealing to more than this would miss the cache at every item.
    const MOST_HEAPS: usize = 8192;
    let count = items.len();
    let last = (count / ITEMS_IN_A_HEAP).min(MOST_HEAPS);
    let mut heaps =
        Lists::grouped(last + 1, items.map(|item| (((share(&item) * last as f64) as usize).min(last), item)));
    if count < WORTH_SHARING {
        heaps.iter_mut().for_each(|heap| sort_by_key(heap, key));
    } else {
        heaps.iter_mut().collect::<Vec<_>>().into_par_iter().for_each(|heap| sort_by_key(heap, key));
    }
    heaps.into_items()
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
