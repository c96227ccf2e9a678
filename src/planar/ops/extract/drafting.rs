//! Drafting errors, as the arrangement of a drawing shows them.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::geom::{Bounds, Edge, Point, distance, point_key};
use crate::planar::arrangement::{Arrangement, HalfEdgeId, VertexId};
use crate::planar::check::finding::{Fault, Finding};
use crate::planar::region::contour::Drawn;
use crate::planar::support::index::BoxIndex;
use crate::planar::support::threads::map_range;
use crate::sheet::{HalfEdge, Loop, Number, Place, Text, Warnings, counted};

/// A gap below this share of the tolerance is the rounding of a file's numbers, and no drafting error.
const HAIRLINE: f64 = 0.02;
/// By default an edge shorter than this many tolerances is tiny.
pub(crate) const TINY: f64 = 10.0;
/// How many open ends a warning lists.
const LISTED: usize = 5;
/// No option is advised for a gap that is wider than this share of the drawing.
const WIDEST_ADVISED: f64 = 0.05;
/// How many edges round an open end are searched for the one that it should meet.
const SEARCHED: usize = 64;

/// An arrangement, and the edges that it was made from.
pub(crate) struct Drafting<'s, 'a> {
    pub arrangement: &'s Arrangement,
    pub sources: &'s [Drawn<'a>],
}

/// A vertex with one edge.
pub(crate) struct OpenEnd {
    /// The half-edge that leaves it.
    pub half: HalfEdgeId,
    pub point: Point,
    /// The nearest edge that is not just the way back, and the distance to it.
    pub nearest: Option<(HalfEdgeId, f64)>,
}

/// Whether an edge is short only because it rounds a very shallow corner, and so is meant.
pub(crate) fn is_fillet(edge: &Edge, shortest: f64) -> bool {
    edge.arc.is_some_and(|arc| arc.radius > shortest)
}

/// Shorter names first, so that handles and line numbers come in the order of their values.
fn by_name(a: &Text, b: &Text) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}

/// Takes each list of mends that is `waiting` to the first half-edge that has its `key`, if there is one.
fn hand_out<K: Hash + Eq + Sync>(
    loops: &mut [Loop],
    waiting: &mut FxHashMap<K, Vec<usize>>,
    key: impl Fn(&HalfEdge) -> K + Sync,
    write: impl Fn(&mut HalfEdge, Vec<usize>),
) {
    if waiting.is_empty() {
        return;
    }
    // Few half-edges get any, and all threads can look for the loops that have those.
    let size = loops.iter().map(|each| each.half_edges.len()).sum();
    let is_wanted = |i: usize| loops[i].half_edges.iter().any(|half| waiting.contains_key(&key(half)));
    for (i, is_wanted) in map_range(loops.len(), size, is_wanted).into_iter().enumerate() {
        if is_wanted {
            for half in &mut loops[i].half_edges {
                if let Some(items) = waiting.remove(&key(half)) {
                    write(half, items);
                }
            }
        }
    }
}

impl Drafting<'_, '_> {
    /// The source that stands for all that run along an edge: the first by name, wherever it was in the file.
    pub fn credited(&self, half: HalfEdgeId) -> usize {
        let sources = self.arrangement.uses(half).iter().map(|used| used.source());
        sources.min_by(|&a, &b| by_name(&self.sources[a].half.entity, &self.sources[b].half.entity)).unwrap_or(0)
    }

    pub fn entity(&self, half: HalfEdgeId) -> &Text {
        &self.sources[self.credited(half)].half.entity
    }

    /// The gaps that were closed, the duplicates that were merged and the specks that were dropped.
    pub fn mends(&self) -> Vec<Finding> {
        let arrangement = self.arrangement;
        let hairline = arrangement.tolerance.get() * HAIRLINE;
        let (mut findings, mut collapsed) = (Vec::new(), Vec::new());
        let mut gaps: BTreeMap<VertexId, f64> = BTreeMap::new();
        for (index, source) in self.sources.iter().enumerate() {
            let path = arrangement.path(index);
            // An edge that is in one piece is not bent, and in most drawings no end has moved by more than rounding.
            if path.len() == 1 && arrangement.drift() <= hairline {
                continue;
            }
            let (Some(&first), Some(&last)) = (path.first(), path.last()) else {
                collapsed.push(source.half.edge.bounds().grown(arrangement.tolerance.get()));
                if !is_fillet(&source.half.edge, TINY * arrangement.tolerance.get()) {
                    let length = Some(source.half.edge.length());
                    findings.push(Finding::new(Fault::Tiny, source.half.edge.start, length, [&source.half.entity]));
                }
                continue;
            };
            let ends = [(first, source.half.edge.start), (last.twin(), source.half.edge.finish)];
            let at = |half| arrangement.point(arrangement.origin(half));
            let moved = ends.map(|(half, drawn)| (half, distance(drawn, at(half))));
            let bent = path[1..].iter().map(|&half| (half, source.half.edge.side_of(at(half)).abs()));
            for (half, size) in moved.into_iter().chain(bent).filter(|&(_, size)| size > hairline) {
                let widest = gaps.entry(arrangement.origin(half)).or_default();
                *widest = widest.max(size);
            }
        }
        // The ends that closed over a tiny edge had no gap between them.
        let collapsed = BoxIndex::new(collapsed.into_iter());
        gaps.retain(|&vertex, _| !collapsed.meets(Bounds::at(arrangement.point(vertex))));
        for (vertex, size) in gaps {
            let mut entities: Vec<_> = arrangement.star(vertex).iter().map(|&half| self.entity(half)).collect();
            entities.sort_by(|a, b| by_name(a, b));
            findings.push(Finding::new(Fault::Gap, arrangement.point(vertex), Some(size), entities));
        }
        findings.extend(self.duplicates());
        for finding in findings.iter_mut() {
            finding.mended = true;
        }
        findings.sort_by(|a, b| crate::geom::left_to_right(a.point, b.point).then_with(|| a.entities.cmp(&b.entities)));
        findings
    }

    /// One finding for each source that lies along one which is credited in its place.
    fn duplicates(&self) -> Vec<Finding> {
        let mut overlaps: BTreeMap<(usize, usize), Finding> = BTreeMap::new();
        let shared = |half: &HalfEdgeId| !half.is_reversed() && self.arrangement.uses(*half).len() > 1;
        for half in self.arrangement.half_edges().filter(shared) {
            let (kept, edge) = (self.credited(half), self.arrangement.edge(half));
            for other in self.arrangement.uses(half).iter().map(|used| used.source()).filter(|&other| other != kept) {
                let entities = [kept, other].map(|source| &self.sources[source].half.entity);
                let first = || Finding::new(Fault::Duplicate, edge.middle(), None, entities);
                *overlaps.entry((kept, other)).or_insert_with(first).size.get_or_insert(0.0) += edge.length();
            }
        }
        overlaps.into_values().collect()
    }

    /// Writes each mend as an attribute of a half-edge that starts there, else of one of its entity, else of the first.
    pub fn record_mends(&self, loops: &mut [Loop], mends: &[Finding], warnings: &mut Warnings) {
        let tolerance = self.arrangement.tolerance;
        let mut by_point: FxHashMap<[u64; 2], Vec<usize>> = FxHashMap::default();
        for (i, mend) in mends.iter().enumerate() {
            by_point.entry(point_key(mend.point)).or_default().push(i);
        }
        let write = |half: &mut HalfEdge, items: Vec<usize>| {
            let mut records: Vec<String> = half.attributes.get("mended").map(str::to_owned).into_iter().collect();
            records.extend(items.into_iter().map(|i| mends[i].to_record(tolerance).to_string()));
            half.attributes.set("mended", records.join(","));
        };
        let sorted = |lists: Vec<Vec<usize>>| itertools::Itertools::sorted_unstable(lists.into_iter().flatten());
        hand_out(loops, &mut by_point, |half| point_key(half.edge.start), write);
        let mut by_entity: FxHashMap<Text, Vec<usize>> = FxHashMap::default();
        for i in sorted(by_point.into_values().collect()) {
            by_entity.entry(mends[i].entities[0].clone()).or_default().push(i);
        }
        hand_out(loops, &mut by_entity, |half| half.entity.clone(), write);
        if let Some(first) = loops.first_mut().filter(|_| !by_entity.is_empty()) {
            write(&mut first.half_edges[0], sorted(by_entity.into_values().collect()).collect());
        }
        self.warn_of_specks(warnings);
    }

    /// A tiny edge in a loop goes without loss, but a tiny entity by itself is geometry that was left out.
    fn warn_of_specks(&self, warnings: &mut Warnings) {
        let tolerance = self.arrangement.tolerance;
        let collapsed = self.sources.iter().enumerate().filter(|(index, _)| self.arrangement.path(*index).is_empty());
        let tiny: Vec<&Drawn> =
            collapsed.map(|(_, source)| source).filter(|source| source.half.edge.length() > 0.0).collect();
        if tiny.is_empty() {
            return;
        }
        let (edges, index) = self.indexed();
        let alone = |speck: &&&Drawn| {
            let edge = speck.half.edge;
            let apart = |i: usize| Some(self.arrangement.edge(edges[i]).distance_to(edge.start));
            index.nearest(edge.start, SEARCHED, apart).is_none_or(|(_, apart)| apart > 2.0 * tolerance.get())
        };
        let mut specks = tiny.iter().filter(alone);
        if let Some(first) = specks.next() {
            warnings.push(format!(
                "left out {} smaller than the tolerance of {} (the first is entity {} at {}); \
                 a smaller --tolerance keeps them",
                counted(1 + specks.count(), "edge"),
                Number(tolerance.get()),
                first.half.entity,
                Place(first.half.edge.start, tolerance)
            ));
        }
    }

    /// One half-edge of each edge, and an index of them.
    fn indexed(&self) -> (Vec<HalfEdgeId>, BoxIndex) {
        let edges: Vec<_> = self.arrangement.half_edges().step_by(2).collect();
        let index = BoxIndex::new(edges.iter().map(|&half| self.arrangement.edge(half).bounds()));
        (edges, index)
    }

    pub fn open_ends(&self) -> Vec<OpenEnd> {
        let arrangement = self.arrangement;
        let stars = arrangement.vertices().map(|vertex| arrangement.star(vertex));
        let tips: Vec<HalfEdgeId> = stars.filter(|star| star.len() == 1).map(|star| star[0]).collect();
        if tips.is_empty() {
            return Vec::new();
        }
        let (edges, index) = self.indexed();
        map_range(tips.len(), 8 * tips.len(), |tip| {
            let (half, point) = (tips[tip], arrangement.edge(tips[tip]).start);
            let way_back = self.way_back(half);
            let nearest = index.nearest(point, SEARCHED, |i| {
                let edge = arrangement.edge(edges[i]);
                let (foot, apart) = (edge.nearest(point), edge.distance_to(point));
                // An edge that is reached nearly as soon by following the drawing is no gap away.
                let by_drawing = way_back.iter().find(|(near, _)| near.edge() == i);
                let round = by_drawing.map(|&(near, walked)| walked + distance(arrangement.edge(near).start, foot));
                round.is_none_or(|round| round > 3.0 * apart).then_some(apart)
            });
            OpenEnd { half, point, nearest: nearest.map(|(i, apart)| (edges[i], apart)) }
        })
    }

    /// Whether an open end has already crossed the edge that it is nearest to, so that there is no gap between them.
    pub fn overshoots(&self, end: &OpenEnd) -> bool {
        let star = self.arrangement.star(self.arrangement.origin(end.half.twin()));
        star.len() > 2 && end.nearest.is_some_and(|(other, _)| star.iter().any(|half| half.edge() == other.edge()))
    }

    /// The edges first reached from an open end, each with the length walked to its start.
    fn way_back(&self, tip: HalfEdgeId) -> Vec<(HalfEdgeId, f64)> {
        let mut reached = vec![(tip, 0.0)];
        let mut done = 0;
        while let Some(&(half, walked)) = reached.get(done) {
            let walked = walked + self.arrangement.edge(half).length();
            for &onward in self.arrangement.star(self.arrangement.origin(half.twin())).iter().take(SEARCHED) {
                if reached.len() <= SEARCHED && reached.iter().all(|(seen, _)| seen.edge() != onward.edge()) {
                    reached.push((onward, walked));
                }
            }
            done += 1;
        }
        reached
    }

    /// Lists the open ends that are nearest to closing, with the option that would close each.
    pub fn warn_of_open_ends(&self, warnings: &mut Warnings) {
        let mut ends = self.open_ends();
        let gap = |end: &OpenEnd| end.nearest.map_or(f64::INFINITY, |(_, apart)| apart);
        ends.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        let tolerance = self.arrangement.tolerance;
        let size = self
            .sources
            .iter()
            .map(|source| source.half.edge.start)
            .take_while(|_| !ends.is_empty())
            .collect::<Bounds>()
            .size()
            .max();
        let lines = ends.iter().take(LISTED).map(|end| {
            let place = format!("\n  at {} (entity {})", Place(end.point, tolerance), self.entity(end.half));
            match end.nearest {
                Some((other, _)) if self.overshoots(end) => {
                    format!("{place}, where it has run past entity {}", self.entity(other))
                }
                // To close a gap that is wide beside the whole drawing would be a guess.
                Some((other, apart)) if apart > WIDEST_ADVISED * size => {
                    format!("{place}, {} from entity {}", Number::rounded(apart, 3), self.entity(other))
                }
                Some((other, apart)) => format!(
                    "{place}, {} from entity {}; --close-gaps {} would close it",
                    Number::rounded(apart, 3),
                    self.entity(other),
                    just_above(apart)
                ),
                None => format!("{place}, with nothing near it"),
            }
        });
        let lines: String = lines.collect();
        match ends.len() {
            0 => {}
            count @ ..=LISTED => warnings.push(format!("{}:{lines}", counted(count, "open end"))),
            count => {
                warnings.push(format!("{count} open ends, which check-loops lists; the nearest to closing:{lines}"))
            }
        }
    }
}

/// The next number of two digits that is clearly above `value`.
fn just_above(value: f64) -> Number {
    let step = 10f64.powf(value.log10().floor() - 1.0);
    Number::rounded(((value / step + 0.01).floor() + 1.0) * step, 3)
}
