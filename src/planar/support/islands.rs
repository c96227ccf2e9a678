//! Parts a sheet's loops into sets that cannot affect each other, so that each is worked on alone and in the cache.

use super::index::BoxIndex;
use super::lists::Lists;
use crate::geom::Bounds;

/// Where each box overlaps more than this many others, looking for islands would take longer than it saves.
const MOST_OVERLAPS: usize = 32;

/// The indices of `boxes`, in sets between which no boxes overlap.
pub(crate) fn islands(boxes: &[Bounds]) -> Lists<usize> {
    let index = BoxIndex::new(boxes.iter().copied());
    let (mut island_of, mut count) = (vec![None; boxes.len()], 0);
    let (mut pending, mut overlaps, mut unplaced) = (Vec::new(), 0, boxes.len());
    for first in 0..boxes.len() {
        if island_of[first].is_some() {
            continue;
        }
        (island_of[first], unplaced) = (Some(count), unplaced - 1);
        pending.push(first);
        while let Some(next) = pending.pop().filter(|_| unplaced > 0) {
            for other in index.overlapping(boxes[next]) {
                overlaps += 1;
                if island_of[other].replace(count).is_none() {
                    unplaced -= 1;
                    pending.push(other);
                }
            }
            if overlaps > MOST_OVERLAPS * boxes.len() {
                return Lists::grouped(1, (0..boxes.len()).map(|i| (0, i)));
            }
        }
        count += 1;
    }
    Lists::grouped(count, island_of.iter().flatten().copied().zip(0..))
}
