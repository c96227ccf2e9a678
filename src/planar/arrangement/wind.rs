//! Winding numbers of faces, and the boundary of those that are kept.

use super::{Arrangement, HalfEdgeId};
use crate::Result;
use crate::planar::support::lists::Lists;

/// Two winding numbers: enough to tell a first operand from all the others.
pub(crate) type Winding = nalgebra::Vector2<i32>;

impl Arrangement {
    /// The winding numbers of each face, where each source adds its `weight` to what lies on its left.
    ///
    /// The sources must form closed loops. Every edge is checked against the faces on both of its sides.
    pub fn windings(&self, weight: impl Fn(usize) -> Winding) -> Result<Vec<Winding>> {
        let mut steps = vec![Winding::zeros(); self.edge_count()];
        for (source, path) in self.paths.iter().enumerate() {
            let weight = weight(source);
            for half in path.iter() {
                steps[half.edge()] += if half.is_reversed() { -weight } else { weight };
            }
        }
        let step = |half: HalfEdgeId| if half.is_reversed() { -steps[half.edge()] } else { steps[half.edge()] };
        let mut windings: Vec<Option<Winding>> = vec![None; self.face_count()];
        let mut pending = Vec::new();
        for (faces, within) in self.groups_inwards()? {
            pending.push((faces[0], within.and_then(|face| windings[face.index()]).unwrap_or_default()));
            windings[faces[0].index()] = Some(pending[0].1);
            while let Some((face, here)) = pending.pop() {
                for &half in self.ring(face) {
                    let (neighbour, there) = (self.face(half.twin()), here - step(half));
                    match windings[neighbour.index()].replace(there) {
                        None => pending.push((neighbour, there)),
                        Some(known) if known != there => return Err(self.tangled(self.edge(half).start)),
                        Some(_) => {}
                    }
                }
            }
        }
        Ok(windings.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// The simple cycles that have kept faces on their left and others on their right.
    pub fn boundary(&self, kept: &[bool]) -> Lists<HalfEdgeId> {
        let bounds = |half: HalfEdgeId| kept[self.face(half).index()] && !kept[self.face(half.twin()).index()];
        let mut seen = vec![false; self.next.len()];
        let (mut cycles, mut cutter) = (Lists::with_capacity(0, 0), Cutter::new(self));
        for mut half in self.half_edges().filter(|&half| bounds(half)) {
            while !std::mem::replace(&mut seen[half.index()], true) {
                if let Some(cycle) = cutter.step(self, half, ()) {
                    for (half, ()) in cycle {
                        cycles.push(half);
                    }
                    cycles.close();
                }
                half = self.next(half);
                while !bounds(half) {
                    half = self.next(half.twin());
                }
            }
        }
        cycles
    }
}

/// Cuts closed walks into simple cycles at their repeated vertices.
pub(crate) struct Cutter<T> {
    walk: Vec<(HalfEdgeId, T)>,
    /// For each vertex that the walk has left, the step that left it.
    left_at: Vec<Option<u32>>,
}

impl<T> Cutter<T> {
    pub fn new(arrangement: &Arrangement) -> Self {
        Self { walk: Vec::new(), left_at: vec![None; arrangement.edges.points.len()] }
    }

    /// Takes one more step, and returns the cycle that it closes.
    pub fn step(
        &mut self,
        arrangement: &Arrangement,
        half: HalfEdgeId,
        tag: T,
    ) -> Option<std::vec::Drain<'_, (HalfEdgeId, T)>> {
        let vertex = |half: HalfEdgeId| arrangement.origin(half);
        self.left_at[vertex(half).index()] = Some(self.walk.len() as u32);
        self.walk.push((half, tag));
        let first = self.left_at[vertex(half.twin()).index()]? as usize;
        for &(half, _) in &self.walk[first..] {
            self.left_at[vertex(half).index()] = None;
        }
        Some(self.walk.drain(first..))
    }
}
