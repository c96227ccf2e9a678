//! Closes the necks of no width that growing by a hair leaves in a face, as where a rib ends on its edge.

use itertools::Itertools;

use crate::solid::brep::boundary::{Coedge, Rim, Solid};
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::curve::Curve;

impl Solid {
    /// The same solid, with no two lines of a new face lying `within` some distance along each other.
    pub(super) fn without_necks(mut self, within: f64) -> Self {
        let new = self.faces.ids().filter(|&face| self.faces[face].numbers.is_empty()).collect_vec();
        let mut emptied = Vec::new();
        for face in new {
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
        }
        let merged = self.part(|face| !emptied.contains(&face)).merged();
        // A face that lay only along necks has lost its rims with them.
        merged.part(|face| !merged.faces[face].surface.is_endless() || !merged.coedges_of(face).is_empty())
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
}
