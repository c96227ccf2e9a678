//! The drafting errors that are still in a sheet.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::planar::arrangement::{HalfEdgeId, VertexId};
use crate::planar::check::finding::{Fault, Finding};
use crate::planar::ops::extract::drafting::{Drafting, OpenEnd, is_fillet};
use crate::sheet::HalfEdge;

/// Two half-edges that leave a vertex within this many radians of opposite ways are one line running through it.
const THROUGH: f64 = 0.01;
/// How many of one entity's half-edges at a vertex are tried against each other.
const TRIED: usize = 16;

/// A finding if an edge is shorter than `shortest`, and is no real fillet.
pub(super) fn tiny(half: &HalfEdge, shortest: f64) -> Option<Finding> {
    let length = half.edge.length();
    (length < shortest && !is_fillet(&half.edge, shortest))
        .then(|| Finding::new(Fault::Tiny, half.edge.middle(), Some(length), [&half.entity]))
}

impl Drafting<'_, '_> {
    /// Gaps up to `widest_gap`, overshoots, tails, crossings, and edges shorter than `shortest`.
    pub(super) fn faults(&self, widest_gap: f64, shortest: f64) -> Vec<Finding> {
        let arrangement = self.arrangement;
        let ends = self.open_ends();
        let tips: FxHashMap<VertexId, &OpenEnd> = ends.iter().map(|end| (arrangement.origin(end.half), end)).collect();
        let (mut findings, mut answered, mut overshot) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for end in &ends {
            if answered.contains(&end.half) {
                continue;
            }
            let (entity, (root, length)) = (self.entity(end.half), self.branch(end.half));
            let runs_through = self.passes(arrangement.origin(root)).iter().flatten().any(|&half| half == root);
            let gap = end.nearest.filter(|&(_, apart)| apart <= widest_gap && apart < length);
            if runs_through && gap.is_none() {
                overshot.insert(root);
                findings.push(Finding::new(Fault::Overshoot, end.point, Some(length), [entity]));
            } else if let Some((other, apart)) = gap {
                // Two ends that face each other are one gap.
                let facing = [other, other.twin()].into_iter().filter_map(|half| tips.get(&arrangement.origin(half)));
                let foot = arrangement.edge(other).nearest(end.point);
                answered.extend(facing.filter(|tip| tip.point == foot).map(|tip| tip.half));
                let middle = crate::geom::midway(end.point, foot);
                findings.push(Finding::new(Fault::Gap, middle, Some(apart), [entity, self.entity(other)]));
            } else {
                findings.push(Finding::new(Fault::Tail, end.point, Some(length), [entity]));
            }
        }

        for vertex in arrangement.vertices().filter(|&vertex| arrangement.star(vertex).len() >= 4) {
            let mut passes = self.passes(vertex);
            passes.retain(|pass| !pass.iter().any(|half| overshot.contains(half)));
            let place = |half: HalfEdgeId| arrangement.star(vertex).iter().position(|&other| other == half);
            // Two lines cross, and do not just touch, if their halves take turns round the vertex.
            let cross = |(a, b): &(&[HalfEdgeId; 2], &[HalfEdgeId; 2])| {
                let within = place(a[0]).min(place(a[1]))..place(a[0]).max(place(a[1]));
                within.contains(&place(b[0])) != within.contains(&place(b[1]))
            };
            if let Some((a, b)) = passes.iter().take(TRIED).tuple_combinations().find(cross) {
                let entities = [self.entity(a[0]), self.entity(b[0])];
                findings.push(Finding::new(Fault::Crossing, arrangement.point(vertex), None, entities));
            }
        }

        // An edge that welding has dropped is among the mends.
        let kept = self.sources.iter().enumerate().filter(|&(index, _)| !arrangement.path(index).is_empty());
        findings.extend(kept.filter_map(|(_, source)| tiny(source.half, shortest)));
        findings
    }

    /// Follows an open end to the first junction. Gives the half-edge that leaves that towards the end, and the length.
    fn branch(&self, tip: HalfEdgeId) -> (HalfEdgeId, f64) {
        let arrangement = self.arrangement;
        let onward = |&half: &HalfEdgeId| {
            (arrangement.star(arrangement.origin(half.twin())).len() == 2).then(|| arrangement.next(half))
        };
        std::iter::successors(Some(tip), onward)
            .fold((tip, 0.0), |(_, length), half| (half.twin(), length + arrangement.edge(half).length()))
    }

    /// The pairs of half-edges by which entities run straight through a vertex.
    fn passes(&self, vertex: VertexId) -> Vec<[HalfEdgeId; 2]> {
        let mut star = self.arrangement.star(vertex).to_vec();
        star.sort_by_key(|&half| self.entity(half));
        let heading = |half| self.arrangement.edge(half).tangent(0.0);
        let runs = star.chunk_by(|&a, &b| self.entity(a) == self.entity(b));
        let pairs = runs.flat_map(|run| run.iter().take(TRIED).copied().tuple_combinations());
        pairs.filter(|&(a, b)| (heading(a) + heading(b)).norm() < THROUGH).map(|(a, b)| [a, b]).collect()
    }
}
