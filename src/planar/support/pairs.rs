//! Finds the pairs of edges that may come within some reach of each other.
//!
//! The edges are divided again and again, by upright and level cuts where those part them well, and otherwise along
//! an edge's own line or circle. An index of boxes cannot do the latter, and so takes quadratic time on concentric
//! circles, long parallel diagonals and spokes.

use std::cmp::Ordering;
use std::hint::black_box;

use super::threads::{WORTH_SHARING, map_range};
use crate::geom::{Bounds, Edge, Point, left_of, unit};

/// So few edges are quicker to sweep than to divide.
const FEW: usize = 96;
/// How many edges stand for the rest when a cut is chosen, and when it is chosen again because they misled.
const SAMPLES: [usize; 2] = [24, 128];
/// A cut that turns out to leave this share of the pairs is chosen again.
const POOR_CUT: f32 = 0.85;
/// A cut that leaves this share of the pairs or less is taken without looking further. The best possible is 0.5.
const GOOD_CUT: f32 = 0.7;
/// A cut may add pairs, as one through nested squares does before the next removes them, up to this factor in all.
const MOST_WASTE: f32 = 2.0;
/// The largest share of the edges that one side may keep, which bounds the depth of recursion.
const MOST_KEPT: f32 = 0.95;

/// An edge's box in single precision, rounded outwards, which halves the memory that each cut moves.
#[derive(Clone, Copy, Default)]
struct Item {
    min: [f32; 2],
    max: [f32; 2],
    index: u32,
    fresh: bool,
}

/// The region that upright and level cuts have left. It reports the pairs whose boxes begin to overlap inside it.
#[derive(Clone, Copy)]
struct Cell {
    min: [f32; 2],
    max: [f32; 2],
}

#[derive(Clone, Copy)]
enum Cut {
    Axis(usize, f32),
    /// Along the carrier of this edge. Lines that end at its start, the hub, go by their other ends alone.
    Carrier(Edge),
}

/// What to search, and what to do with a pair.
pub(crate) struct Search<E, V> {
    /// How near two edges must come to count.
    pub reach: f64,
    /// The edge that has an index.
    pub edge: E,
    /// Looks at two edges and notes what it finds.
    pub visit: V,
}

impl<E, V> Search<E, V> {
    /// Visits every pair of the `count` edges that come within reach and of which at least one is `fresh`.
    ///
    /// It may visit other pairs too, or one pair twice, and may skip lines that are near only at an end that they
    /// share. The order of the findings depends on nothing but the input.
    pub fn run<'a, T: Send>(&self, count: usize, fresh: impl Fn(usize) -> bool + Sync) -> Vec<T>
    where
        E: Fn(usize) -> &'a Edge + Sync,
        V: Fn(usize, usize, &mut Vec<T>) + Sync,
    {
        self.gather(count, fresh, usize::MAX)
    }

    /// Whether a visit to some pair of the `count` edges finds anything.
    pub fn finds_any<'a, T: Send>(&self, count: usize) -> bool
    where
        E: Fn(usize) -> &'a Edge + Sync,
        V: Fn(usize, usize, &mut Vec<T>) + Sync,
    {
        !self.gather(count, |_| true, 1).is_empty()
    }

    /// Each thread stops once it has found `enough`.
    fn gather<'a, T: Send>(&self, count: usize, fresh: impl Fn(usize) -> bool + Sync, enough: usize) -> Vec<T>
    where
        E: Fn(usize) -> &'a Edge + Sync,
        V: Fn(usize, usize, &mut Vec<T>) + Sync,
    {
        let mut found = Vec::new();
        if count > 1 {
            let origin = (self.edge)(0).start;
            let items = map_range(count, count, |index| {
                let Bounds { min, max } = (self.edge)(index).bounds().grown(self.reach / 2.0);
                let (min, max) = (min - origin, max - origin);
                Item {
                    min: [(min.x as f32).next_down(), (min.y as f32).next_down()],
                    max: [(max.x as f32).next_up(), (max.y as f32).next_up()],
                    index: index as u32,
                    fresh: fresh(index),
                }
            });
            self.divide(items, Cell { min: [f32::NEG_INFINITY; 2], max: [f32::INFINITY; 2] }, 1.0, enough, &mut found);
        }
        found
    }

    fn divide<'a, T: Send>(&self, mut items: Vec<Item>, cell: Cell, waste: f32, enough: usize, found: &mut Vec<T>)
    where
        E: Fn(usize) -> &'a Edge + Sync,
        V: Fn(usize, usize, &mut Vec<T>) + Sync,
    {
        let count = items.len();
        if found.len() >= enough || !items.iter().any(|item| item.fresh) {
            return;
        }
        if count <= FEW {
            return self.sweep(&mut items, cell, found);
        }
        let mut cut = self.choose::<{ SAMPLES[0] }>(&items, cell, GOOD_CUT);
        let (mut low, mut high) = self.partition(&items, cut);
        if count > 2 * SAMPLES[1] && pairs_left(low.len(), high.len(), count) > POOR_CUT {
            cut = self.choose::<{ SAMPLES[1] }>(&items, cell, 0.0);
            (low, high) = self.partition(&items, cut);
        }
        let waste = (waste * pairs_left(low.len(), high.len(), count)).max(1.0);
        if waste > MOST_WASTE || low.len().max(high.len()) as f32 > MOST_KEPT * count as f32 {
            return self.sweep(&mut items, cell, found);
        }
        drop(items);
        let (mut low_cell, mut high_cell) = (cell, cell);
        if let Cut::Axis(axis, at) = cut {
            (low_cell.max[axis], high_cell.min[axis]) = (at, at);
        }
        if count < WORTH_SHARING {
            self.divide(low, low_cell, waste, enough, found);
            self.divide(high, high_cell, waste, enough, found);
        } else {
            let mut more = Vec::new();
            rayon::join(
                || self.divide(low, low_cell, waste, enough, found),
                || self.divide(high, high_cell, waste, enough, &mut more),
            );
            found.append(&mut more);
        }
    }

    /// Compares boxes in order along x.
    fn sweep<'a, T>(&self, items: &mut [Item], cell: Cell, found: &mut Vec<T>)
    where
        E: Fn(usize) -> &'a Edge,
        V: Fn(usize, usize, &mut Vec<T>),
    {
        // In a large drawing the edges are not in the cache. Touched all together, they wait for it at the same time.
        for item in items.iter() {
            let edge = (self.edge)(item.index as usize);
            black_box((edge.finish.y, edge.arc.is_some()));
        }
        // Coordinates are never NaN, so a plain comparison serves, and it is cheaper than `total_cmp`.
        items.sort_unstable_by(|a, b| a.min[0].partial_cmp(&b.min[0]).unwrap_or(Ordering::Equal));
        for (i, a) in items.iter().enumerate() {
            for b in items[i + 1..].iter().take_while(|b| b.min[0] <= a.max[0]) {
                if (a.min[1] <= b.max[1]) & (b.min[1] <= a.max[1]) & (a.fresh | b.fresh) {
                    let corner = [b.min[0], a.min[1].max(b.min[1])];
                    if (0..2).all(|axis| cell.min[axis] <= corner[axis] && corner[axis] < cell.max[axis]) {
                        (self.visit)(a.index as usize, b.index as usize, found);
                    }
                }
            }
        }
    }

    /// The best cut for a sample of the items, or the first that leaves a share of the pairs that is low `enough`.
    fn choose<'a, const SAMPLE: usize>(&self, items: &[Item], cell: Cell, enough: f32) -> Cut
    where
        E: Fn(usize) -> &'a Edge,
    {
        let sample: [Item; SAMPLE] = std::array::from_fn(|i| items[scattered(i, items.len())]);
        let cost = |cut: Cut| {
            let sides = sample.iter().map(|item| self.sides(item, &cut));
            let (low, high) = sides.fold((0, 0), |(l, h), (low, high)| (l + usize::from(low), h + usize::from(high)));
            (pairs_left(low, high, SAMPLE), cut)
        };
        let median = |axis: usize| {
            let mut middles =
                sample.map(|item| item.min[axis].max(cell.min[axis]) + item.max[axis].min(cell.max[axis]));
            middles.sort_unstable_by(f32::total_cmp);
            (middles[SAMPLE - 1] - middles[0], Cut::Axis(axis, (middles[SAMPLE / 2 - 1] + middles[SAMPLE / 2]) / 4.0))
        };
        let ((x_spread, x), (y_spread, y)) = (median(0), median(1));
        let (first, second) = if x_spread >= y_spread { (x, y) } else { (y, x) };
        let carriers = sample[..SAMPLE / 4].iter().flat_map(|item| {
            let edge = (self.edge)(item.index as usize);
            [Cut::Carrier(*edge), Cut::Carrier(edge.reversed())]
        });
        let mut best = cost(first);
        for cut in std::iter::once(second).chain(carriers) {
            if best.0 <= enough {
                break;
            }
            best = Some(cost(cut)).filter(|other| other.0 < best.0).unwrap_or(best);
        }
        best.1
    }

    fn partition<'a>(&self, items: &[Item], cut: Cut) -> (Vec<Item>, Vec<Item>)
    where
        E: Fn(usize) -> &'a Edge,
    {
        // Each side is counted first, since two whole copies of a long list would be the peak of a tool's memory.
        let sides: Vec<(bool, bool)> = items.iter().map(|item| self.sides(item, &cut)).collect();
        let mut low = vec![Item::default(); 1 + sides.iter().filter(|(is_low, _)| *is_low).count()];
        let mut high = vec![Item::default(); 1 + sides.iter().filter(|(_, is_high)| *is_high).count()];
        // Every item is written to both sides and kept by advancing, since a branch here cannot be predicted.
        let (mut lows, mut highs) = (0, 0);
        for (item, (is_low, is_high)) in items.iter().zip(sides) {
            (low[lows], high[highs]) = (*item, *item);
            lows += usize::from(is_low);
            highs += usize::from(is_high);
        }
        low.truncate(lows);
        high.truncate(highs);
        (low, high)
    }

    /// Whether the item reaches the low side of the cut, and whether it reaches the high side.
    #[inline]
    fn sides<'a>(&self, item: &Item, cut: &Cut) -> (bool, bool)
    where
        E: Fn(usize) -> &'a Edge,
    {
        match cut {
            Cut::Axis(axis, at) => (item.min[*axis & 1] < *at, item.max[*axis & 1] >= *at),
            Cut::Carrier(carrier) => {
                let (least, most) = span_across(carrier, (self.edge)(item.index as usize));
                (least <= self.reach, most >= -self.reach)
            }
        }
    }
}

/// The place among `count` items of the one that comes `i`th in a sample of them.
#[inline]
pub(super) fn scattered(i: usize, count: usize) -> usize {
    // Multiples of the golden ratio spread evenly, and do not fall in step with a drawing that repeats.
    (((i + 1) as f64 * 0.618_033_988_749_895).fract() * count as f64) as usize
}

/// The share of all pairs of `count` items that remains after they are cut into `low` and `high`.
fn pairs_left(low: usize, high: usize, count: usize) -> f32 {
    (low as f32 / count as f32).powi(2) + (high as f32 / count as f32).powi(2)
}

/// The least and greatest signed distance of `edge` from the line or circle of `carrier`.
fn span_across(carrier: &Edge, edge: &Edge) -> (f64, f64) {
    if let Some(arc) = carrier.arc {
        return (edge.distance_to(arc.centre) - arc.radius, edge.farthest_from(arc.centre) - arc.radius);
    }
    let (hub, normal) = (carrier.start, left_of(unit(carrier.chord())));
    let height = |point: Point| normal.dot(&(point - hub));
    match edge.arc {
        None if edge.start == hub => (height(edge.finish), height(edge.finish)),
        None if edge.finish == hub => (height(edge.start), height(edge.start)),
        _ => (height(edge.extreme(-normal)), height(edge.extreme(normal))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::{Vector, heading};

    fn visits(edges: &[Edge]) -> Vec<(usize, usize)> {
        let visit = |a: usize, b: usize, found: &mut Vec<_>| found.push((a.min(b), a.max(b)));
        Search { reach: 0.001, edge: |i: usize| &edges[i], visit }.run(edges.len(), |_| true)
    }

    #[test]
    fn shapes_whose_boxes_all_overlap_take_few_visits() {
        let count = 4000;
        let circles = |i: u32| Edge::circle(Point::origin(), f64::from(i + 1));
        let diagonals = |i: u32| Edge::line(Point::new(i.into(), 0.0), Point::new(f64::from(i) + 1e4, 1e4));
        let spokes = |i: u32| Edge::line(Point::origin(), Point::from(heading(f64::from(i) * 0.09) * 100.0));
        for shape in [&circles as &dyn Fn(u32) -> Edge, &diagonals, &spokes] {
            let seen = visits(&(0..count).map(shape).collect::<Vec<_>>()).len();
            assert!(seen < 100 * count as usize, "{seen} visits");
        }
    }

    #[test]
    fn every_crossing_of_a_slanted_grid_is_visited() {
        let line = |i: usize| {
            let (along, step) = (heading(30.0 + 90.0 * (i % 2) as f64), (i / 2) as f64 - 100.0);
            let middle = Point::from(Vector::new(-along.y, along.x) * step);
            Edge::line(middle - along * 101.0, middle + along * 101.0)
        };
        let mut seen = visits(&(0..400).map(line).collect::<Vec<_>>());
        seen.retain(|(a, b)| a % 2 != b % 2);
        seen.sort_unstable();
        seen.dedup();
        assert_eq!(seen.len(), 200 * 200);
    }
}
