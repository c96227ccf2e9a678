//! Closes the necks of no width that growing by a hair leaves in a flat face, as where a rib ends on its edge.

use itertools::Itertools;

use super::boundary::{Coedge, Rim, Solid};
use super::ids::FaceId;
use crate::planar::region::profile::Profile;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Frame};

impl Solid {
    /// The same solid, with no two lines of a flat face lying `within` some distance along each other.
    pub(crate) fn without_necks(mut self, within: f64) -> Self {
        let flats = self.faces.ids().filter(|&face| self.faces[face].surface.is_plane()).collect_vec();
        let mut emptied = Vec::new();
        for face in flats {
            // Once they are split, the two sides of a neck have the same ends.
            self.split_lines(face, within);
            // The faces on the two sides of a neck then meet along one of its rims, and the other goes.
            while let Some((kept, dropped)) = self.doubled_line(face) {
                let beyond = self.across(dropped);
                self.rims[kept.rim].set_face(kept, beyond);
                self.rims.swap_remove(dropped.rim);
            }
            if self.coedges_of(face).is_empty() {
                emptied.push(face);
            }
            self.separate_pieces(face);
        }
        self.part(|face| !emptied.contains(&face)).merged()
    }

    fn coedges_of(&self, face: FaceId) -> Vec<Coedge> {
        self.all_coedges().filter(|&coedge| self.face_of(coedge) == face).collect()
    }

    /// Cuts a face's lines wherever one of its vertices lies on them.
    fn split_lines(&mut self, face: FaceId, within: f64) {
        let mut pending = self.coedges_of(face).into_iter().map(|coedge| coedge.rim).collect_vec();
        let corners = pending.iter().flat_map(|&rim| self.rims[rim].ends).unique().collect_vec();
        while let Some(rim) = pending.pop() {
            let Rim { curve: Curve::Line(start, finish), ends, faces } = self.rims[rim] else { continue };
            let (length, along) = ((finish - start).norm(), (finish - start).normalize());
            let on_line = corners.iter().find(|&&corner| {
                let offset = self.vertices[corner] - start;
                (within..length - within).contains(&offset.dot(&along)) && offset.cross(&along).norm() <= within
            });
            if let Some(&corner) = on_line {
                self.rims[rim] = Rim::line(&self.vertices, [ends[0], corner], faces);
                let rest = self.rims.push(Rim::line(&self.vertices, [corner, ends[1]], faces));
                pending.extend([rim, rest]);
            }
        }
    }

    /// Two lines along which a face runs out and back.
    fn doubled_line(&self, face: FaceId) -> Option<(Coedge, Coedge)> {
        let lines = self.coedges_of(face).into_iter().filter(|&coedge| self.curve(coedge).is_line());
        lines.tuple_combinations().find(|&(out, back): &(Coedge, Coedge)| {
            out.rim != back.rim
                && self.start_of(out) == self.finish_of(back)
                && self.finish_of(out) == self.start_of(back)
        })
    }

    /// Makes a face of each piece that a flat face has fallen into. The first piece keeps its id.
    fn separate_pieces(&mut self, face: FaceId) {
        let Some(&plane) = self.faces[face].surface.as_plane() else { return };
        let loops = self.loops(&self.coedges_of(face));
        let (outlines, holes): (Vec<_>, Vec<_>) = loops.into_iter().partition(|walk| self.is_outer(face, walk));
        for outline in outlines.iter().skip(1) {
            let area = self.polygon_within(face, &plane, outline);
            let inner =
                holes.iter().filter(|hole| area.holds(plane.local(self.curve(hole[0]).point(0.5)).xy())).collect_vec();
            let piece = self.faces.push(self.faces[face].clone());
            for &coedge in inner.into_iter().flatten().chain(outline) {
                self.rims[coedge.rim].set_face(coedge, piece);
            }
        }
    }

    /// Roughly the area within an outer loop of a face, in its plane.
    fn polygon_within(&self, face: FaceId, plane: &Frame, outline: &[Coedge]) -> Profile {
        /// Fine enough to tell on which side of a curved rim a hole lies.
        const STEPS: usize = 32;
        let points = outline.iter().flat_map(|&coedge| self.points_along(coedge, STEPS).take(STEPS));
        let mut corners = points.map(|point| plane.local(point).xy()).collect_vec();
        if !self.faces[face].outward {
            corners.reverse();
        }
        Profile::polygon(&corners)
    }
}
