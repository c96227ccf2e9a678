//! How cycles that touch or cross nest, and which faces of their arrangement are material.
//!
//! The arrangement's connected groups are taken from the outside in. A group lies in one face of an earlier group, so
//! all the cycles round that face are round the whole group, and only its own cycles need to be told apart.

use smallvec::{SmallVec, smallvec};

use super::cycle::Cycle;
use crate::Result;
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId};
use crate::planar::region::restore::Step;
use crate::planar::support::lists::Lists;

/// Sets `nesting`, `inside` and `repeats` of the `cycles`, which run along their `steps`.
///
/// Returns, for each face, whether it is material: whether more parts than holes are round it.
pub(super) fn nest(arrangement: &Arrangement, steps: &Lists<Step>, cycles: &mut [Cycle]) -> Result<Vec<bool>> {
    let runs =
        steps.iter().zip(0..).flat_map(|(steps, cycle)| steps.iter().map(move |(half, _)| (half.index(), cycle)));
    let mut nesting = Nesting {
        arrangement,
        steps,
        cycles,
        along: Lists::grouped(2 * arrangement.edge_count(), runs),
        surrounds: vec![Surround::default(); arrangement.face_count()],
        is_seen: vec![false; arrangement.face_count()],
    };
    nesting.mark_repeats();

    let mut members = Vec::new();
    for (faces, host) in arrangement.groups_inwards()? {
        let outer = host.map(|face| nesting.surrounds[face.index()].totals).unwrap_or_default();
        members.clear();
        nesting.spread_from(faces[0], &mut members);
        for &member in &members {
            nesting.place_cycle(member, outer);
        }
        for &face in faces {
            nesting.total_face(face, outer);
        }
    }
    nesting.place_repeats();
    Ok(nesting.surrounds.iter().map(|surround| surround.totals.balance > 0).collect())
}

/// The cycles round a face.
#[derive(Clone, Default)]
struct Surround {
    /// Those of its own connected group, in order.
    near: SmallVec<[u32; 2]>,
    totals: Totals,
}

/// Of the cycles of all groups that are round a face.
#[derive(Clone, Copy, Default)]
struct Totals {
    count: u32,
    /// Parts less holes.
    balance: i32,
    innermost: Option<usize>,
}

struct Nesting<'a> {
    arrangement: &'a Arrangement,
    steps: &'a Lists<Step>,
    cycles: &'a mut [Cycle],
    /// For each half-edge, the cycles that run along it, in order.
    along: Lists<u32>,
    /// By face.
    surrounds: Vec<Surround>,
    is_seen: Vec<bool>,
}

impl Nesting<'_> {
    fn first_half_edge(&self, cycle: usize) -> HalfEdgeId {
        let (half, _) = self.steps[cycle][0];
        half
    }

    /// Marks each cycle that an earlier one runs along all the way round.
    fn mark_repeats(&mut self) {
        for (cycle, steps) in self.steps.iter().enumerate() {
            let sharers = self.along[self.first_half_edge(cycle).index()].iter();
            let mut earlier = sharers.take_while(|&&other| (other as usize) < cycle);
            let original = earlier
                .find(|other| steps.iter().all(|(half, _)| self.along[half.index()].binary_search(other).is_ok()));
            self.cycles[cycle].repeats = original.map(|&other| other as usize);
        }
    }

    /// The cycles along a half-edge that repeat no other.
    fn originals_along(&self, half: HalfEdgeId) -> impl Iterator<Item = u32> {
        self.along[half.index()].iter().copied().filter(|&cycle| self.cycles[cycle as usize].repeats.is_none())
    }

    /// Spreads over a group from its `outside`, and finds the cycles near each face. Lists its cycles in `members`.
    fn spread_from(&mut self, outside: FaceId, members: &mut Vec<u32>) {
        let mut pending: SmallVec<[FaceId; 4]> = smallvec![outside];
        self.is_seen[outside.index()] = true;
        while let Some(face) = pending.pop() {
            for &half in self.arrangement.ring(face) {
                // Each cycle is listed once, at its first half-edge.
                members
                    .extend(self.originals_along(half).filter(|&cycle| self.first_half_edge(cycle as usize) == half));
                let neighbour = self.arrangement.face(half.twin());
                if !std::mem::replace(&mut self.is_seen[neighbour.index()], true) {
                    // Crossing an edge leaves the cycles that run along this side, and enters those along the other.
                    let mut near = self.surrounds[face.index()].near.clone();
                    near.retain(|cycle| !self.along[half.index()].contains(cycle));
                    near.extend(self.originals_along(half.twin()));
                    near.sort_unstable();
                    self.surrounds[neighbour.index()].near = near;
                    pending.push(neighbour);
                }
            }
        }
    }

    /// Finds the cycles that wholly contain one: those that hold every face along its inside.
    fn place_cycle(&mut self, cycle: u32, outer: Totals) {
        let halves = self.steps[cycle as usize].iter().map(|&(half, _)| half);
        let mut insides = halves.map(|half| &self.surrounds[self.arrangement.face(half).index()].near);
        let mut containers = insides.next().cloned().unwrap_or_default();
        containers.retain(|other| *other != cycle);
        if !containers.is_empty() {
            for near in insides {
                containers.retain(|other| near.binary_search(other).is_ok());
            }
        }
        self.cycles[cycle as usize].nesting = outer.count + containers.len() as u32;
        self.cycles[cycle as usize].inside = self.smallest(&containers).or(outer.innermost);
    }

    /// Adds the cycles near a face to those round its whole group.
    fn total_face(&mut self, face: FaceId, outer: Totals) {
        let near = &self.surrounds[face.index()].near;
        let balance: i32 = near.iter().map(|&cycle| if self.cycles[cycle as usize].is_hole() { -1 } else { 1 }).sum();
        self.surrounds[face.index()].totals = Totals {
            count: outer.count + near.len() as u32,
            balance: outer.balance + balance,
            innermost: self.smallest(near).or(outer.innermost),
        };
    }

    fn smallest(&self, cycles: &[u32]) -> Option<usize> {
        cycles.iter().map(|&cycle| cycle as usize).min_by(|&a, &b| self.cycles[a].area.total_cmp(&self.cycles[b].area))
    }

    /// A cycle that repeats another nests as that does.
    fn place_repeats(&mut self) {
        for cycle in 0..self.cycles.len() {
            if let Some(original) = self.cycles[cycle].repeats {
                self.cycles[cycle].nesting = self.cycles[original].nesting;
                self.cycles[cycle].inside = self.cycles[original].inside;
            }
        }
    }
}
