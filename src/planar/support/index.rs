//! An index of boxes, for queries by box and by nearness.

use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use crate::geom::{Bounds, Point};

/// Boxes, known by their places in the sequence that they came in.
pub(crate) struct BoxIndex(StaticAABB2DIndex<f64>);

impl BoxIndex {
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for Bounds { min, max } in boxes {
            builder.add(min.x, min.y, max.x, max.y);
        }
        Self(builder.build().expect("the count is the iterator's own, and coordinates are finite"))
    }

    /// The boxes that overlap `bounds`.
    pub fn overlapping(&self, Bounds { min, max }: Bounds) -> impl Iterator<Item = usize> {
        self.0.query_iter(min.x, min.y, max.x, max.y)
    }

    /// Whether any box overlaps `bounds`.
    pub fn meets(&self, bounds: Bounds) -> bool {
        self.overlapping(bounds).next().is_some()
    }

    /// The item nearest to `point` and its distance, among the `most` whose boxes are nearest.
    ///
    /// `distance` measures an item, or passes over it by giving `None`.
    pub fn nearest(
        &self,
        point: Point,
        most: usize,
        mut distance: impl FnMut(usize) -> Option<f64>,
    ) -> Option<(usize, f64)> {
        let (mut best, mut seen) = (None::<(usize, f64)>, 0);
        self.0.visit_neighbors(point.x, point.y, &mut |item, box_distance_squared: f64| {
            if seen == most || best.is_some_and(|(_, least)| least * least <= box_distance_squared) {
                return Control::Break(());
            }
            seen += 1;
            if let Some(found) = distance(item).filter(|&found| best.is_none_or(|(_, least)| found < least)) {
                best = Some((item, found));
            }
            Control::Continue
        });
        best
    }
}
