//! Shrinks each blend to the edge between its supports, and each corner patch to a vertex.
//!
//! Given chains of blends, this decides only which rims and faces meet afterwards, and `refit` then finds where. As in
//! Kim and Park's section 2, a blend comes off even where a hole or a boss bites into it.
//!
//! ```text
//!        support 0                       support 0
//!    +-----spring-----+
//!   end     blend    end      ->     +----new rim----+
//!    +-----spring-----+
//!        support 1                       support 1
//! ```

use itertools::Itertools;

use super::chain::Chain;
use super::find::Blend;
use super::refit::{Draft, DraftRim, GUIDE_STEPS};
use super::straddle::lay_over_edge;
use crate::solid::brep::boundary::{Coedge, Rim, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, RimId};

/// Surfaces must meet within this many tolerances.
const DOUBT: f64 = 4.0;
/// No vertex moves by more than this many times the size of its blends. Farther off, the surfaces meet by chance.
const FARTHEST: f64 = 6.0;

/// The solid without some chains, or nothing if their neighbours do not meet. The faces that went are still listed.
pub(super) fn collapse(graph: &AdjacencyGraph, chains: &[Chain]) -> Option<Solid> {
    let going = chains.iter().flat_map(Chain::faces).collect_vec();
    let mut work = Collapse { solid: &graph.solid, going: &going, draft: Draft::of(&graph.solid) };
    for chain in chains {
        for coedge in chain.corners.iter().flat_map(|&face| &graph.coedges[face]) {
            work.close_up(coedge.rim);
        }
        for blend in &chain.blends {
            let has_spring = |walk: &Vec<Coedge>| walk.iter().any(|coedge| blend.springs.contains(&coedge.rim));
            let (outer, inner): (Vec<_>, Vec<_>) = graph.loops(blend.face).into_iter().partition(has_spring);
            for walk in outer {
                work.shrink(blend, walk);
            }
            for walk in inner {
                lay_over_edge(&graph.solid, &mut work.draft, blend, &walk, DOUBT * graph.tolerance().get());
            }
        }
    }
    let size = chains.iter().flat_map(|chain| &chain.blends).map(|blend| blend.size).fold(0.0, f64::max);
    let sharp = work.draft.refitted(&graph.solid, FARTHEST * size, DOUBT * graph.tolerance().get())?;
    let is_rid_of_them = sharp.rims.iter().flat_map(|rim| rim.faces).all(|face| !going.contains(&face));
    is_rid_of_them.then_some(sharp)
}

/// A coedge of a blend, and the support on whose side it lies. One that lies across an end has none.
#[derive(Clone, Copy)]
struct Sided {
    coedge: Coedge,
    support: Option<FaceId>,
}

struct Collapse<'a> {
    solid: &'a Solid,
    /// The faces of all the chains.
    going: &'a [FaceId],
    draft: Draft,
}

impl Collapse<'_> {
    /// Shrinks a rim to a vertex.
    fn close_up(&mut self, rim: RimId) {
        if let Some(old) = self.draft.rims[rim].take() {
            self.draft.welds.push(old.rim.ends);
        }
    }

    /// Hands a rim by which something bites into a blend over to one of its supports.
    fn hand_over(&mut self, coedge: Coedge, support: FaceId) {
        let Some(draft) = &mut self.draft.rims[coedge.rim] else { return };
        draft.rim.set_face(coedge, support);
        draft.guide = Some(self.solid.curve(coedge).points(GUIDE_STEPS).collect());
        self.draft.welds.extend(draft.rim.ends.map(|end| [end; 2]));
    }

    /// Deals with a loop round a blend: its springs, its ends, and what bites into it.
    fn shrink(&mut self, blend: &Blend, mut walk: Vec<Coedge>) {
        let is_spring = |coedge: Coedge| blend.springs.contains(&coedge.rim);
        let first_spring = walk.iter().copied().position(is_spring).unwrap_or(0);
        walk.rotate_left(first_spring);
        let mut walk = self.sided(blend, &walk);
        // The walk is turned so that it splits no side. A loop that is all one side goes right round, as on a boss.
        let first_change =
            (0..walk.len()).find(|&i| walk[i].support != walk[(i + walk.len() - 1) % walk.len()].support);
        walk.rotate_left(first_change.unwrap_or(0));
        for side in walk.chunk_by(|a, b| a.support == b.support) {
            for &Sided { coedge, support } in side {
                match support {
                    None => self.close_up(coedge.rim),
                    Some(_) if is_spring(coedge) => self.draft.rims[coedge.rim] = None,
                    Some(support) => self.hand_over(coedge, support),
                }
            }
            // Both sides become the same rim, so only the first support's makes it.
            if side[0].support == Some(blend.supports[0]) {
                self.add_sharp_rim(blend, side, first_change.is_none());
            }
        }
    }

    /// Sorts a loop that starts with a spring into sides and ends.
    ///
    /// A coedge is on a support's side if the springs before and after it both leave that support, unless the face
    /// beyond it is going too.
    fn sided(&self, blend: &Blend, walk: &[Coedge]) -> Vec<Sided> {
        let support_at = |coedge: &Coedge| blend.springs.contains(&coedge.rim).then(|| self.solid.across(*coedge));
        let mut sided = Vec::with_capacity(walk.len());
        for (i, &coedge) in walk.iter().enumerate() {
            let before = walk[..=i].iter().rev().find_map(support_at);
            let after = walk[i..].iter().find_map(support_at).or(support_at(&walk[0]));
            let is_on_a_side = before == after && !self.going.contains(&self.solid.across(coedge));
            sided.push(Sided { coedge, support: if is_on_a_side { before } else { None } });
        }
        sided
    }

    /// Adds the rim in which the supports meet, in place of one `side` of a blend.
    fn add_sharp_rim(&mut self, blend: &Blend, side: &[Sided], is_closed: bool) {
        let springs = side.iter().filter(|sided| blend.springs.contains(&sided.coedge.rim));
        let guide = springs.flat_map(|spring| self.solid.points_along(spring.coedge, GUIDE_STEPS)).collect_vec();
        let (first, last) = (side[0].coedge, side[side.len() - 1].coedge);
        let ends = if is_closed {
            [self.draft.vertices.push(guide[0]); 2]
        } else {
            [self.solid.start_of(first), self.solid.finish_of(last)]
        };
        self.draft.welds.extend(ends.map(|end| [end; 2]));
        // The curve only holds the place of the one that the guide will give.
        let rim = Rim { curve: self.solid.curve(first).clone(), ends, faces: [blend.supports[1], blend.supports[0]] };
        self.draft.rims.push(Some(DraftRim { rim, guide: Some(guide) }));
    }
}
