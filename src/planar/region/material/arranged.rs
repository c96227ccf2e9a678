//! The cycles of loops that touch or cross, and how they nest, read from their arrangement.

use std::cell::LazyCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Cycle;
use crate::Result;
use crate::geom::point_key;
use crate::planar::arrangement::{Arrangement, Cutter, FaceId, HalfEdgeId};
use crate::planar::region::contour::Traced;
use crate::planar::region::restore::Step;
use crate::planar::support::lists::Lists;
use crate::sheet::{Sheet, Warnings};

pub(super) struct Arranged {
    pub arrangement: Arrangement,
    pub cycles: Vec<Cycle>,
    /// For each cycle, its half-edges.
    pub steps: Lists<Step>,
    /// For each face of the arrangement, whether it is material.
    pub solid: Vec<bool>,
}

/// The cycles round a face.
#[derive(Clone, Default)]
struct Surround {
    /// Those of its own connected group, in order.
    near: SmallVec<[u32; 2]>,
    /// The rest of the fields count those of all groups.
    depth: u32,
    /// Parts less holes.
    balance: i32,
    innermost: Option<usize>,
}

impl Arranged {
    /// `sources` are the edges of the sheet's `loops`, each loop counter-clockwise.
    pub fn new(sheet: &Sheet, loops: &[usize], sources: &[Traced], warnings: &mut Warnings) -> Result<Self> {
        let arrangement = Arrangement::new(sources, sheet.tolerance())?;
        let steps = Lists::with_capacity(loops.len(), sources.len());
        let mut arranged = Self { arrangement, cycles: Vec::new(), steps, solid: Vec::new() };
        let turned = arranged.cut_cycles(sheet, loops, sources);
        arranged.nest()?;
        arranged.warn_of_crossings(sheet, &turned, warnings);
        Ok(arranged)
    }

    /// Cuts the loops into cycles, and returns those that ran clockwise and were turned round.
    ///
    /// A clockwise cycle at a vertex that the loop repeats runs round a neighbour, and is dropped. But the loop may
    /// also be pinched where it has a neck as narrow as the tolerance, and what it then encloses is a hole.
    fn cut_cycles(&mut self, sheet: &Sheet, loops: &[usize], edges: &[Traced]) -> Vec<usize> {
        let arrangement = &self.arrangement;
        let (mut cutter, mut first, mut turned) = (Cutter::new(arrangement), 0, Vec::new());
        for &owner in loops {
            let sources = first..first + sheet.loops[owner].half_edges.len();
            first = sources.end;
            let repeated = LazyCell::new(|| -> FxHashSet<_> {
                sheet.loops[owner].edges().map(|edge| point_key(edge.start)).duplicates().collect()
            });
            for (source, &half) in sources.flat_map(|source| arrangement.path(source).iter().map(move |h| (source, h)))
            {
                let Some(cycle) = cutter.step(arrangement, half, source) else { continue };
                let steps = cycle.as_slice();
                let is_tail = matches!(steps, [(out, _), (back, _)] if out.twin() == *back);
                let area = if is_tail { 0.0 } else { arrangement.area_within(steps.iter().map(|step| step.0)) };
                if area > 0.0 {
                    cycle.for_each(|step| self.steps.push(step));
                } else if area < 0.0
                    && !steps.iter().any(|step| repeated.contains(&point_key(edges[step.1].edge.start)))
                {
                    cycle.rev().for_each(|(half, source)| self.steps.push((half.twin(), source)));
                    turned.push(self.cycles.len());
                } else {
                    continue;
                }
                self.steps.close();
                self.cycles.push(Cycle { owner, area: area.abs(), nesting: 0, inside: None, repeats: None });
            }
        }
        turned
    }

    /// A loop crosses itself if it has a clockwise cycle outside itself, or a counter-clockwise one inside.
    fn warn_of_crossings(&self, sheet: &Sheet, turned: &[usize], warnings: &mut Warnings) {
        let is_crossed = |(i, cycle): &(usize, &Cycle)| {
            cycle.inside.is_some_and(|host| self.cycles[host].owner == cycle.owner) != turned.binary_search(i).is_ok()
        };
        for (i, cycle) in self.cycles.iter().enumerate().filter(is_crossed).dedup_by(|a, b| a.1.owner == b.1.owner) {
            let corners = self.steps[i].iter().map(|step| self.arrangement.origin(step.0));
            let crossing = corners.max_by_key(|&vertex| self.arrangement.star(vertex).len()).unwrap_or_default();
            warnings.push(format!(
                "loop {} crosses itself at {}, and each of its lobes counts as a loop; boolean --fill reads it by winding",
                sheet.loops[cycle.owner].id,
                sheet.place(self.arrangement.point(crossing))
            ));
        }
    }

    /// For each half-edge, the cycles that run along it. Marks the cycles that repeat others.
    fn cycles_along(&mut self) -> Lists<u32> {
        let pairs = self.steps.iter().zip(0..).flat_map(|(steps, i)| steps.iter().map(move |step| (step.0.index(), i)));
        let along: Lists<u32> = Lists::grouped(2 * self.arrangement.edge_count(), pairs);
        for (i, steps) in self.steps.iter().enumerate() {
            let same = |other: &&u32| steps.iter().all(|step| along[step.0.index()].binary_search(other).is_ok());
            let earlier = along[steps[0].0.index()].iter().take_while(|&&other| (other as usize) < i).find(same);
            self.cycles[i].repeats = earlier.map(|&other| other as usize);
        }
        along
    }

    fn nest(&mut self) -> Result<()> {
        let along = self.cycles_along();
        let (arrangement, cycles) = (&self.arrangement, &mut self.cycles);
        let mut surrounds = vec![Surround::default(); arrangement.face_count()];
        let mut seen = vec![false; arrangement.face_count()];
        let mut members = Vec::new();
        for (faces, within) in arrangement.groups_inwards()? {
            let outer =
                within.map(|face| Surround { near: SmallVec::new(), ..surrounds[face.index()] }).unwrap_or_default();

            members.clear();
            let mut pending: SmallVec<[FaceId; 4]> = smallvec::smallvec![faces[0]];
            seen[faces[0].index()] = true;
            while let Some(face) = pending.pop() {
                for &half in arrangement.ring(face) {
                    let distinct = |half: HalfEdgeId| {
                        along[half.index()].iter().copied().filter(|&cycle| cycles[cycle as usize].repeats.is_none())
                    };
                    members.extend(distinct(half).filter(|&cycle| self.steps[cycle as usize][0].0 == half));
                    let neighbour = arrangement.face(half.twin());
                    if !std::mem::replace(&mut seen[neighbour.index()], true) {
                        let mut near = surrounds[face.index()].near.clone();
                        near.retain(|cycle| !along[half.index()].contains(cycle));
                        near.extend(distinct(half.twin()));
                        near.sort_unstable();
                        surrounds[neighbour.index()].near = near;
                        pending.push(neighbour);
                    }
                }
            }

            let smallest = |near: &[u32], cycles: &[Cycle]| {
                let indices = near.iter().map(|&cycle| cycle as usize);
                indices.min_by(|&a, &b| cycles[a].area.total_cmp(&cycles[b].area)).or(outer.innermost)
            };
            for &member in &members {
                // A cycle that holds every face along the inside of another holds all of it.
                let mut insides =
                    self.steps[member as usize].iter().map(|step| &surrounds[arrangement.face(step.0).index()]);
                let mut containers = insides.next().map(|first| first.near.clone()).unwrap_or_default();
                containers.retain(|cycle| *cycle != member);
                if !containers.is_empty() {
                    insides.for_each(|face| containers.retain(|cycle| face.near.binary_search(cycle).is_ok()));
                }
                cycles[member as usize].nesting = outer.depth + containers.len() as u32;
                cycles[member as usize].inside = smallest(&containers, cycles);
            }
            for surround in faces.iter().map(|face| face.index()) {
                let surround = &mut surrounds[surround];
                let sign = |&cycle: &u32| if cycles[cycle as usize].is_hole() { -1 } else { 1 };
                surround.depth = outer.depth + surround.near.len() as u32;
                surround.balance = outer.balance + surround.near.iter().map(sign).sum::<i32>();
                surround.innermost = smallest(&surround.near, cycles);
            }
        }
        for i in 0..cycles.len() {
            if let Some(original) = cycles[i].repeats {
                (cycles[i].nesting, cycles[i].inside) = (cycles[original].nesting, cycles[original].inside);
            }
        }
        self.solid = surrounds.iter().map(|surround| surround.balance > 0).collect();
        Ok(())
    }
}
