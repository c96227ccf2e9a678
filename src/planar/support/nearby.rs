//! An index of edges, for finding those that are near a point or another edge.
//!
//! It is a tree whose nodes halve the edges, and have a box round each half. Where the boxes of the edges all overlap,
//! as those of concentric circles and long diagonals do, a node is halved along one of its edges instead. Each half
//! then also keeps the band beside that edge in which it lies.

use super::pairs::scattered;
use super::threads::both;
use crate::geom::{Bounds, Edge, Point, Vector, distance, left_of, unit};

/// The edges of one leaf. Measuring so few is about as quick as keeping a box for each, in far less memory.
const LEAF: usize = 8;
/// How many edges stand for the rest when the way to halve a node is chosen.
const SAMPLE: usize = 12;
/// Boxes part edges well enough unless each takes this share of the box round them all.
const CROWDED: f64 = 0.25;

/// Items that each stand for an edge, which the caller keeps.
pub(crate) struct EdgeIndex<T> {
    /// Those of each node are together.
    items: Vec<T>,
    /// Each node is followed by those of its low half, and then by those of its high half.
    nodes: Vec<Node>,
}

#[derive(Clone)]
struct Node {
    bounds: Bounds,
    band: Option<Box<Band>>,
}

/// A measure of where a point is, which changes no faster than the point moves.
#[derive(Clone, Copy)]
enum Gauge {
    /// How far it lies in this unit direction.
    Along(Vector),
    /// How far it lies from this centre.
    From(Point),
}

/// The points that a gauge puts between two values.
#[derive(Clone, Copy)]
struct Band {
    gauge: Gauge,
    least: f64,
    most: f64,
}

/// A node, and the places of its items.
#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    first: usize,
    count: usize,
}

/// An item while the tree is being built.
struct Entry<T> {
    item: T,
    /// The middle of its box, from that of the first item. Single precision is enough to sort by.
    centre: [f32; 2],
    key: f32,
}

impl<T: Copy + Send + Sync> EdgeIndex<T> {
    pub fn new<'a>(items: impl Iterator<Item = T> + Clone, edge: impl Fn(T) -> &'a Edge + Sync) -> Self {
        let (mut entries, mut origin) = (Vec::with_capacity(items.clone().count()), None);
        for item in items {
            let centre = edge(item).bounds().centre();
            let step = centre - *origin.get_or_insert(centre);
            entries.push(Entry { item, centre: [step.x as f32, step.y as f32], key: 0.0 });
        }
        let mut nodes = vec![Node { bounds: Bounds::EMPTY, band: None }; node_count(entries.len())];
        build(&mut entries, &mut nodes, &edge);
        Self { items: entries.iter().map(|entry| entry.item).collect(), nodes }
    }

    /// Every item that comes within `reach` of an edge, among some others. The edge may have no length.
    pub fn near(&self, edge: Edge, reach: f64) -> impl Iterator<Item = T> {
        let bounds = edge.bounds().grown(reach);
        let mut pending: smallvec::SmallVec<[Branch; 24]> = smallvec::smallvec![self.root()];
        let leaves = std::iter::from_fn(move || {
            while let Some(branch) = pending.pop() {
                let node = &self.nodes[branch.node];
                if !node.bounds.meets(bounds) || node.band.as_ref().is_some_and(|band| band.gap_to(&edge) > reach) {
                    continue;
                }
                match branch.halves() {
                    Some([low, high]) => pending.extend([high, low]),
                    None => return Some(self.items_of(branch)),
                }
            }
            None
        });
        leaves.flatten().copied()
    }

    /// The item nearest to `point` and its distance. Of several, it is the first in the items' own order.
    ///
    /// `measure` gives an item's distance, or passes over it by giving `None`.
    pub fn nearest(&self, point: Point, measure: impl Fn(T) -> Option<f64>) -> Option<(T, f64)>
    where
        T: Ord,
    {
        let mut best = None;
        self.look_in(self.root(), point, &measure, &mut best);
        best.map(|(apart, item)| (item, apart))
    }

    fn look_in(&self, branch: Branch, point: Point, measure: &impl Fn(T) -> Option<f64>, best: &mut Option<(f64, T)>)
    where
        T: Ord,
    {
        let Some(halves) = branch.halves() else {
            for &item in self.items_of(branch) {
                if let Some(apart) = measure(item)
                    && best.is_none_or(|best| (apart, item) < best)
                {
                    *best = Some((apart, item));
                }
            }
            return;
        };
        // What is found in the nearer half mostly rules out the other.
        let gaps = halves.map(|half| self.nodes[half.node].gap_to(point));
        for half in if gaps[0] <= gaps[1] { [0, 1] } else { [1, 0] } {
            if best.is_none_or(|(least, _)| gaps[half] <= least) {
                self.look_in(halves[half], point, measure, best);
            }
        }
    }

    fn root(&self) -> Branch {
        Branch { node: 0, first: 0, count: self.items.len() }
    }

    fn items_of(&self, branch: Branch) -> &[T] {
        &self.items[branch.first..branch.first + branch.count]
    }
}

/// How many nodes a tree of so many items has.
fn node_count(items: usize) -> usize {
    2 * items.div_ceil(LEAF).max(1) - 1
}

/// How many of a node's items go to its low half. That leaves every leaf full but the last.
fn low_count(items: usize) -> usize {
    items.div_ceil(LEAF) / 2 * LEAF
}

impl Branch {
    fn halves(self) -> Option<[Self; 2]> {
        let low = low_count(self.count);
        (low > 0).then(|| {
            let high = Self { node: self.node + 1 + node_count(low), first: self.first + low, count: self.count - low };
            [Self { node: self.node + 1, first: self.first, count: low }, high]
        })
    }
}

impl Node {
    /// None of its edges is nearer to `point` than this.
    fn gap_to(&self, point: Point) -> f64 {
        let beside = self.band.as_ref().map_or(0.0, |band| band.gap_to(&Edge::line(point, point)));
        self.bounds.distance_to(point).max(beside)
    }
}

impl Gauge {
    /// The gauge on which all of an edge has one value.
    fn across(edge: &Edge) -> Self {
        edge.arc.map_or_else(|| Self::Along(left_of(unit(edge.chord()))), |arc| Self::From(arc.centre))
    }

    /// The band in which an edge lies.
    fn band_of(self, edge: &Edge) -> Band {
        let (least, most) = match self {
            Self::Along(way) => (edge.extreme(-way).coords.dot(&way), edge.extreme(way).coords.dot(&way)),
            // An arc's ends may lie a little off its circle.
            Self::From(centre) => {
                let ends = [edge.start, edge.finish].map(|end| distance(end, centre));
                let (least, most) = (edge.distance_to(centre), edge.farthest_from(centre));
                (least.min(ends[0]).min(ends[1]), most.max(ends[0]).max(ends[1]))
            }
        };
        Band { gauge: self, least, most }
    }
}

impl Band {
    fn middle(self) -> f64 {
        self.least.midpoint(self.most)
    }

    fn width(self) -> f64 {
        self.most - self.least
    }

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most), ..self }
    }

    /// How far an edge keeps from the band, or less than zero if it comes into it.
    fn gap_to(&self, edge: &Edge) -> f64 {
        let other = self.gauge.band_of(edge);
        (other.least - self.most).max(self.least - other.most)
    }
}

/// Orders the `entries` of one node, and fills in that node and all below it.
fn build<'a, T: Copy + Send>(entries: &mut [Entry<T>], nodes: &mut [Node], edge: &(impl Fn(T) -> &'a Edge + Sync)) {
    let (count, low) = (entries.len(), low_count(entries.len()));
    if low == 0 {
        nodes[0].bounds = entries.iter().map(|entry| edge(entry.item).bounds()).collect();
        return;
    }
    let gauge = set_keys(entries, edge);
    entries.select_nth_unstable_by(low, |a, b| a.key.total_cmp(&b.key));

    let build_half = |entries: &mut [Entry<T>], nodes: &mut [Node]| {
        build(entries, nodes, edge);
        let bands = gauge.iter().flat_map(|gauge| entries.iter().map(|entry| gauge.band_of(edge(entry.item))));
        nodes[0].band = bands.reduce(Band::union).map(Box::new);
        nodes[0].bounds
    };
    let ((lows, highs), (low_nodes, high_nodes)) =
        (entries.split_at_mut(low), nodes[1..].split_at_mut(node_count(low)));
    let (low_bounds, high_bounds) = both(count, || build_half(lows, low_nodes), || build_half(highs, high_nodes));
    nodes[0].bounds = low_bounds.union(high_bounds);
}

/// Gives each entry the key by which its node is best halved. Returns the gauge, unless that is x or y.
fn set_keys<'a, T: Copy>(entries: &mut [Entry<T>], edge: impl Fn(T) -> &'a Edge) -> Option<Gauge> {
    // The few edges of two or three leaves do not repay a search for something better than boxes.
    if entries.len() > 4 * LEAF
        && let Some(gauge) = best_carrier(std::array::from_fn(|i| edge(entries[scattered(i, entries.len())].item)))
    {
        let origin = gauge.band_of(edge(entries[0].item)).middle();
        for entry in entries {
            entry.key = (gauge.band_of(edge(entry.item)).middle() - origin) as f32;
        }
        return Some(gauge);
    }
    let [width, height] = [0, 1].map(|axis| {
        let centres = entries.iter().map(|entry| entry.centre[axis]);
        centres.clone().fold(f32::NEG_INFINITY, f32::max) - centres.fold(f32::INFINITY, f32::min)
    });
    for entry in entries {
        entry.key = entry.centre[usize::from(height > width)];
    }
    None
}

/// The gauge across one of a `sample` of edges, if any parts them far better than x and y do.
fn best_carrier(mut sample: [&Edge; SAMPLE]) -> Option<Gauge> {
    // Short edges are parted well by any gauge, so it is the long ones that decide.
    sample.sort_unstable_by(|a, b| b.length().total_cmp(&a.length()));
    let long = &sample[..SAMPLE / 3];
    let [x, y] = [Vector::x(), Vector::y()].map(|way| crowding(long, Gauge::Along(way)));
    let carriers = long.iter().filter(|carrier| carrier.length() > 0.0).map(|carrier| Gauge::across(carrier));
    let (gauge, least) =
        carriers.map(|gauge| (gauge, crowding(long, gauge))).min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    (x.min(y) > CROWDED && least < x.min(y) / 2.0).then_some(gauge)
}

/// What share of the band round some edges one of them takes, on average. A gauge that gives 1 parts nothing.
fn crowding(edges: &[&Edge], gauge: Gauge) -> f64 {
    let bands = edges.iter().map(|edge| gauge.band_of(edge));
    let widths: f64 = bands.clone().map(Band::width).sum();
    let whole = bands.reduce(Band::union).map_or(0.0, Band::width);
    if whole > 0.0 { widths / whole / edges.len() as f64 } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::geom::{distance_between, heading};

    const COUNT: u32 = 3000;

    /// Concentric circles, long diagonals with and without short ends, and lines and arcs scattered in a spiral.
    fn shapes() -> [Vec<Edge>; 4] {
        let each = |edge: fn(f64) -> Edge| (0..COUNT).map(|i| edge(f64::from(i * 7 % COUNT))).collect();
        [
            each(|i| Edge::circle(Point::origin(), i + 1.0)),
            each(|i| Edge::line(Point::new(i, -1e4), Point::new(i + 2e4, 1e4))),
            each(|i| match i % 4.0 {
                0.0 => Edge::line(Point::new(i, -1e4), Point::new(i + 1.0, -1e4)),
                1.0 => Edge::line(Point::new(i + 2e4, 1e4), Point::new(i + 1.0 + 2e4, 1e4)),
                _ => Edge::line(Point::new(i, -1e4), Point::new(i + 2e4, 1e4)),
            }),
            each(|i| match Point::from(heading(i * 137.5) * 50.0 * i.sqrt()) {
                place if i % 2.0 == 0.0 => Edge::arc_degrees(place, 30.0, i, 200.0),
                place => Edge::line(place, place + heading(i) * 60.0),
            }),
        ]
    }

    #[test]
    fn it_finds_what_a_look_at_every_edge_finds_and_looks_at_few() {
        for edges in shapes() {
            let index = EdgeIndex::new(0..edges.len(), |i| &edges[i]);
            let looks = Cell::new(0);
            for probe in edges.iter().step_by(101).map(|edge| edge.point(0.3) + Vector::new(0.2, 0.7)) {
                let measure = |i: usize| {
                    looks.set(looks.get() + 1);
                    Some(edges[i].distance_to(probe))
                };
                let least = edges.iter().map(|edge| edge.distance_to(probe)).fold(f64::INFINITY, f64::min);
                assert!(index.nearest(probe, measure).is_some_and(|(_, apart)| (apart - least).abs() < 1e-9));

                let way = Edge::line(probe, probe + Vector::new(3.0, 1.0));
                let found: Vec<usize> = index.near(way, 2.0).collect();
                looks.set(looks.get() + found.len());
                assert!((0..edges.len()).all(|i| found.contains(&i) || distance_between(&way, &edges[i]) > 2.0));
            }
            assert!(looks.get() < 30 * 100, "{} looks", looks.get());
        }
    }

    #[test]
    fn an_empty_index_finds_nothing() {
        let edges: [Edge; 0] = [];
        let index = EdgeIndex::new(0..0, |i: usize| &edges[i]);
        assert_eq!(index.nearest(Point::origin(), |_| Some(0.0)), None);
        assert_eq!(index.near(Edge::circle(Point::origin(), 1.0), 1.0).count(), 0);
    }
}
