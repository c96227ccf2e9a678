//! Closes the necks of no width that growing by a hair leaves in a flat face, as where a rib ends on its edge.

use itertools::Itertools;

use super::boundary::{Rim, Side, Solid};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::Axes;

impl Solid {
    /// The same solid, with no two lines of a flat face lying `within` some distance along each other.
    pub(crate) fn without_necks(mut self, within: f64) -> Self {
        let flats = (0..self.faces.len()).filter(|&face| self.faces[face].facing().is_some()).collect_vec();
        let mut is_gone = vec![false; self.faces.len()];
        for face in flats {
            self.split_lines(face, within);
            while let Some([(kept, side), other]) = self.doubled_line(face) {
                self.rims[kept].faces[side] = self.across(other);
                self.rims.swap_remove(other.0);
            }
            is_gone[face] = self.sides_of(face).is_empty();
            self.part_face(face);
        }
        let whole = self.part(|face| is_gone.get(face) != Some(&true));
        Self::new(whole.vertices, whole.rims, whole.faces, whole.precision)
    }

    fn sides_of(&self, face: usize) -> Vec<Side> {
        itertools::iproduct!(0..self.rims.len(), 0..2)
            .filter(|&(rim, side)| self.rims[rim].faces[side] == face)
            .collect()
    }

    /// Cuts a face's lines wherever one of its vertices lies on them.
    fn split_lines(&mut self, face: usize, within: f64) {
        let mut rims = self.sides_of(face).into_iter().map(|side| side.0).collect_vec();
        let corners = rims.iter().flat_map(|&rim| self.rims[rim].ends).unique().collect_vec();
        while let Some(rim) = rims.pop() {
            let Rim { curve: Curve::Line(start, finish), ends, faces } = self.rims[rim] else { continue };
            let (length, along) = ((finish - start).norm(), (finish - start).normalize());
            let is_on = |&&corner: &&usize| {
                let offset = self.vertices[corner] - start;
                (within..length - within).contains(&offset.dot(&along)) && offset.cross(&along).norm() <= within
            };
            if let Some(&corner) = corners.iter().find(is_on) {
                let line = |ends: [usize; 2]| Rim {
                    curve: Curve::Line(self.vertices[ends[0]], self.vertices[ends[1]]),
                    ends,
                    faces,
                };
                self.rims[rim] = line([ends[0], corner]);
                rims.extend([rim, self.rims.len()]);
                self.rims.push(line([corner, ends[1]]));
            }
        }
    }

    /// Two lines along which a face runs out and back.
    fn doubled_line(&self, face: usize) -> Option<[Side; 2]> {
        let ends = |(rim, side): Side| [self.rims[rim].ends[side], self.rims[rim].ends[1 - side]];
        let lines = self.sides_of(face).into_iter().filter(|side| self.rims[side.0].curve.heading().is_some());
        let is_pair = |&(a, b): &(Side, Side)| a.0 != b.0 && ends(a).iter().eq(ends(b).iter().rev());
        lines.tuple_combinations().find(is_pair).map(Into::into)
    }

    /// Makes a face of each piece that a flat face has fallen into.
    fn part_face(&mut self, face: usize) {
        let Some(&plane) = self.faces[face].surface.as_plane() else { return };
        let loops = self.loops(&self.sides_of(face));
        let (outlines, holes): (Vec<_>, Vec<_>) = loops.into_iter().partition(|walk| self.is_outer(face, walk));
        for outline in outlines.into_iter().skip(1) {
            let corners = outline.iter().flat_map(|&(rim, side)| {
                const STEPS: usize = 32;
                let (curve, steps) = (&self.rims[rim].curve, (0..STEPS).map(move |i| [i, STEPS - i][side]));
                steps.map(|i| plane.local(curve.point(i as f64 / STEPS as f64)).xy())
            });
            let mut corners = corners.collect_vec();
            (!self.faces[face].outward).then(|| corners.reverse());
            let area = Profile::polygon(&corners);
            let is_within = |hole: &&Vec<Side>| area.holds(plane.local(self.rims[hole[0].0].curve.point(0.5)).xy());
            for &(rim, side) in holes.iter().filter(is_within).flatten().chain(&outline).collect_vec() {
                self.rims[rim].faces[side] = self.faces.len();
            }
            self.faces.push(self.faces[face].clone());
        }
    }
}
