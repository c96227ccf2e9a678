//! The faces and lines within the outline of one body, and which of those faces some of the lines make material.
//!
//! Sweeping in from outside, each line that is not upright leads into the material or out of it. Upright lines say
//! nothing, since draughtsmen draw them right across.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::halves::{Body, Half};
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId};

/// One body of one half. A face is known by its place in the body.
pub(super) struct Interior<'s, 'a> {
    pub half: &'s Half<'a>,
    pub arrangement: &'s Arrangement,
    pub body: &'s Body,
    places: FxHashMap<FaceId, usize>,
}

/// Which faces of a body are material, if some of its lines are taken to bound that.
pub(super) struct Filling {
    /// By face.
    pub is_material: Vec<bool>,
    /// How far it is from one solid: the faces that came out both ways, and the pieces of material other than one.
    pub faults: usize,
}

impl<'s, 'a> Interior<'s, 'a> {
    pub fn new(half: &'s Half<'a>, body: &'s Body) -> Self {
        Self { half, arrangement: &half.arrangement, body, places: body.faces.iter().copied().zip(0..).collect() }
    }

    /// The face on the left of a half-edge, if that is the body's.
    pub fn face_of(&self, half: HalfEdgeId) -> Option<usize> {
        self.places.get(&self.arrangement.face(half)).copied()
    }

    /// The half-edges round a face.
    fn ring(&self, face: usize) -> impl Iterator<Item = HalfEdgeId> {
        self.arrangement.ring(self.body.faces[face]).iter().copied()
    }

    /// Whether the body lies on both sides of an edge.
    pub fn is_inner(&self, half: HalfEdgeId) -> bool {
        self.face_of(half).is_some() && self.face_of(half.twin()).is_some()
    }

    /// Whether the body lies on just one side of an edge that is not the axis.
    pub fn is_outline(&self, half: HalfEdgeId) -> bool {
        self.face_of(half).is_some() != self.face_of(half.twin()).is_some() && !self.half.is_axis(half)
    }

    /// Whether the body lies on neither side of an edge that is not the axis.
    pub fn is_outside(&self, half: HalfEdgeId) -> bool {
        self.face_of(half).is_none() && self.face_of(half.twin()).is_none() && !self.half.is_axis(half)
    }

    /// The other half-edges that leave the start of `half`.
    pub fn others_at_start(&self, half: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + Clone {
        self.arrangement.star(self.arrangement.origin(half)).iter().copied().filter(move |&other| other != half)
    }

    /// The area of the material.
    pub fn area(&self, filling: &Filling) -> f64 {
        let faces = self.body.faces.iter().zip(&filling.is_material).filter(|(_, is_material)| **is_material);
        faces.map(|(&face, _)| self.arrangement.area(face)).sum()
    }

    /// The material that some inner `lines` bound. Any other inner line has the same on both its sides.
    pub fn filling(&self, lines: impl Iterator<Item = HalfEdgeId>) -> Filling {
        let bounding: FxHashSet<usize> = lines.map(HalfEdgeId::edge).collect();
        let can_be_crossed = |&half: &HalfEdgeId| !self.half.is_upright(half) && !self.half.is_axis(half);

        // Whatever lies just within a level or slanted part of the outline is material.
        let skin = self.half.half_edges(self.body).filter(|half| can_be_crossed(half) && self.is_outline(*half));
        let mut pending: VecDeque<(usize, bool)> = skin.filter_map(|half| Some((self.face_of(half)?, true))).collect();
        let mut states: Vec<Option<bool>> = vec![None; self.body.faces.len()];
        let mut clashes = FxHashSet::default();
        while let Some((face, is_material)) = pending.pop_front() {
            if let Some(known) = states[face] {
                if known != is_material {
                    clashes.insert(face);
                }
                continue;
            }
            states[face] = Some(is_material);
            for half in self.ring(face).filter(can_be_crossed) {
                if let Some(neighbour) = self.face_of(half.twin()) {
                    pending.push_back((neighbour, is_material != bounding.contains(&half.edge())));
                }
            }
        }
        let is_material: Vec<bool> = states.into_iter().map(|state| state == Some(true)).collect();
        let pieces = self.connected_sets(is_material.clone()).len();
        Filling { faults: clashes.len() + pieces.abs_diff(1), is_material }
    }

    /// Fills the hollows that do not reach the outline, since no tool could reach them.
    pub fn fill_cavities(&self, filling: &mut Filling) {
        for hollow in self.connected_sets(filling.is_material.iter().map(|is_material| !is_material).collect()) {
            let is_open = hollow.iter().any(|&face| self.ring(face).any(|half| self.is_outline(half)));
            if !is_open {
                for face in hollow {
                    filling.is_material[face] = true;
                }
            }
        }
    }

    /// The sets that hang together, of the faces that are marked.
    fn connected_sets(&self, mut is_waiting: Vec<bool>) -> Vec<Vec<usize>> {
        let mut sets = Vec::new();
        for first in 0..is_waiting.len() {
            if !std::mem::take(&mut is_waiting[first]) {
                continue;
            }
            // Spread from face to face. The set is also the queue.
            let (mut set, mut done) = (vec![first], 0);
            while let Some(&face) = set.get(done) {
                for neighbour in self.ring(face).filter_map(|half| self.face_of(half.twin())) {
                    if std::mem::take(&mut is_waiting[neighbour]) {
                        set.push(neighbour);
                    }
                }
                done += 1;
            }
            sets.push(set);
        }
        sets
    }
}
