//! Where a model's features lie, so that a question about one of them need not visit all the others.

use itertools::Itertools;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::features::model::feature::Feature;
use crate::solid::geometry::space::{Extent, Point3};

type Entry = GeomWithData<Rectangle<[f64; 3]>, usize>;

/// The boxes round some features, which are known by their places.
#[derive(Clone)]
pub(super) struct Layout {
    extents: Vec<Extent>,
    index: RTree<Entry>,
    /// The places of the features that add material, rising.
    additions: Vec<usize>,
}

impl Layout {
    pub fn new(features: &[Feature]) -> Self {
        let extents = features.iter().map(Feature::extent).collect_vec();
        let entries = extents.iter().enumerate().filter_map(|(place, extent)| entry(place, extent));
        let additions = features.iter().positions(|feature| feature.adds).collect();
        Self { index: RTree::bulk_load(entries.collect()), extents, additions }
    }

    /// Takes note that the feature at a `place` has another size.
    pub fn resize(&mut self, place: usize, extent: Extent) {
        if let Some(old) = entry(place, &self.extents[place]) {
            self.index.remove(&old);
        }
        if let Some(new) = entry(place, &extent) {
            self.index.insert(new);
        }
        self.extents[place] = extent;
    }

    pub fn extent(&self, place: usize) -> Extent {
        self.extents[place]
    }

    /// The features whose boxes overlap or touch a box, in their order.
    pub fn meeting(&self, extent: Extent) -> impl Iterator<Item = usize> + use<> {
        let found = envelope(&extent).into_iter().flat_map(|within| self.index.locate_in_envelope_intersecting(within));
        found.map(|entry| entry.data).sorted_unstable()
    }

    /// The last of the features that are `wanted` whose box holds a point.
    pub fn last_at(&self, point: Point3, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let found = self.index.locate_in_envelope_intersecting(AABB::from_point(point.into()));
        found.map(|entry| entry.data).sorted_unstable().rfind(|&place| wanted(place))
    }

    /// The features before a `place` that add material.
    pub fn additions_before(&self, place: usize) -> &[usize] {
        &self.additions[..self.additions.partition_point(|&addition| addition < place)]
    }

    /// The place of the first feature from a `place` on that adds material, or else the number of features.
    pub fn next_addition(&self, place: usize) -> usize {
        self.additions.get(self.additions_before(place).len()).copied().unwrap_or(self.extents.len())
    }
}

/// A feature with no volume has an empty box, which is nowhere.
fn envelope(extent: &Extent) -> Option<AABB<[f64; 3]>> {
    extent.meets(extent).then(|| AABB::from_corners(extent.min.into(), extent.max.into()))
}

fn entry(place: usize, extent: &Extent) -> Option<Entry> {
    Some(Entry::new(Rectangle::from_aabb(envelope(extent)?), place))
}
