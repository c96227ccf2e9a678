//! Merges the faces and rims that a file or an operation has left in pieces, so that equal shapes have equal graphs.

use itertools::Itertools;

use super::boundary::{Rim, Solid};
use super::ids::VertexId;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::are_parallel;

impl Solid {
    /// Makes one face of neighbours on one surface, drops seams, and joins pieces of one line or circle.
    pub(crate) fn merged(mut self) -> Self {
        let mut wholes = self.components(|_, rim| self.is_seam(rim));
        for face in self.faces.ids() {
            let numbers = std::mem::take(&mut self.faces[face].numbers);
            self.faces[wholes.leader(face)].numbers.extend(numbers);
        }
        let rims = self.rims.into_iter().map(|rim| Rim { faces: rim.faces.map(|face| wholes.leader(face)), ..rim });
        self.rims = rims.filter(|rim| rim.faces[0] != rim.faces[1]).collect();
        self.join_rims();
        self.part(|face| wholes.leader(face) == face)
    }

    /// Whether the faces beside a rim are on one surface, and face the same way.
    fn is_seam(&self, rim: &Rim) -> bool {
        let ([a, b], middle) = (rim.faces.map(|face| &self.faces[face]), rim.curve.point(0.5));
        a.surface.is(&b.surface, self.precision) && a.normal(middle).dot(&b.normal(middle)) > 0.0
    }

    /// Joins two rims wherever they alone meet, and are one line or one circle.
    pub(super) fn join_rims(&mut self) {
        let mut meeting = self.vertices.each(Vec::new());
        for (id, rim) in self.rims.entries() {
            for end in rim.ends {
                meeting[end].push(id);
            }
        }
        // The leader of each set holds the whole of what has been joined so far.
        let mut wholes = self.rims.sets();
        for (vertex, rims) in meeting.entries() {
            if let Some([a, b]) = rims.iter().map(|&rim| wholes.leader(rim)).collect_array()
                && a != b
                && let Some(whole) = self.joined_at(vertex, &self.rims[a], &self.rims[b])
            {
                wholes.join(a, b);
                self.rims[a.min(b)] = whole;
            }
        }
        let all = self.rims.ids().zip(std::mem::take(&mut self.rims));
        self.rims = all.filter(|&(id, _)| wholes.leader(id) == id).map(|(_, rim)| rim).collect();
    }

    /// The one rim that two make, if one runs on into the other at a vertex and they part the same faces.
    fn joined_at(&self, vertex: VertexId, a: &Rim, b: &Rim) -> Option<Rim> {
        let before = if a.ends[1] == vertex { a.clone() } else { reversed(a) };
        let after = if b.ends[0] == vertex { b.clone() } else { reversed(b) };
        if before.faces != after.faces {
            return None;
        }
        let ends = [before.ends[0], after.ends[1]];
        let [start, finish] = ends.map(|end| self.vertices[end]);
        let curve = if let Curve::Conic { centre, x, y, .. } = before.curve {
            let (first, second) = (before.curve.circle()?, after.curve.circle()?);
            let is_one = (first.centre - second.centre).norm() <= self.precision
                && are_parallel(first.axis, second.axis)
                && first.axis.dot(&second.axis) > 0.0;
            is_one.then(|| Curve::conic(centre, x, y, [start, finish], ends[0] == ends[1]))?
        } else {
            let (first, second) = (before.curve.heading()?, after.curve.heading()?);
            (are_parallel(first, second) && first.dot(&second) > 0.0).then_some(Curve::Line(start, finish))?
        };
        Some(Rim { curve, ends, faces: before.faces })
    }
}

fn reversed(rim: &Rim) -> Rim {
    Rim { curve: rim.curve.reversed(), ends: [rim.ends[1], rim.ends[0]], faces: [rim.faces[1], rim.faces[0]] }
}
