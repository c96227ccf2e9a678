//! Parts a face that has fallen into several pieces, and a solid that has fallen into several bodies.

use rustc_hash::FxHashMap;

use super::boundary::{Coedge, Solid};
use super::ids::{FaceId, Id};
use crate::planar::support::sets::Sets;
use crate::solid::geometry::space::Extent;
use crate::solid::mesh::tessellate::Covered;
use crate::solid::mesh::{Mesh, area_vector, triangle_of};

impl Solid {
    /// Makes a face of each connected piece of the triangles that cover a face, and tags the triangles anew.
    pub(crate) fn separate_faces(&mut self, covered: &mut Covered) {
        let Covered { mesh, twins, first_chords } = covered;
        let mut pieces = Sets::new(mesh.triangles.len());
        let mut triangle_beside = FxHashMap::default();
        for (half, &twin) in twins.iter().enumerate() {
            let (own, other) = (triangle_of(half), triangle_of(twin));
            if mesh.tags[own] == mesh.tags[other] {
                pieces.join(own, other);
            } else {
                triangle_beside.insert((mesh.ends(half), mesh.tags[own]), own);
            }
        }

        // The first piece of each face keeps its id.
        let (mut is_taken, mut face_of_piece) = (self.faces.each(false), FxHashMap::default());
        for coedge in self.all_coedges() {
            let Coedge { rim, is_reversed } = coedge;
            let ([start, next], whole) = (first_chords[rim], self.face_of(coedge));
            let chord = if is_reversed { [next, start] } else { [start, next] };
            let Some(&triangle) = triangle_beside.get(&(chord, whole.index())) else { continue };
            let face = *face_of_piece.entry(pieces.leader(triangle)).or_insert_with(|| {
                let is_first = !std::mem::replace(&mut is_taken[whole], true);
                if is_first { whole } else { self.faces.push(self.faces[whole].clone()) }
            });
            self.rims[rim].set_face(coedge, face);
        }
        for (triangle, tag) in mesh.tags.iter_mut().enumerate() {
            if let Some(face) = face_of_piece.get(&pieces.leader(triangle)) {
                *tag = face.index();
            }
        }
    }

    /// The connected bodies, each with its voids. The `mesh` is this solid's, tagged with its faces.
    pub(crate) fn bodies(&self, mesh: &Mesh) -> Vec<Self> {
        let mut shells = self.components(|_, _| true);
        let (mut volumes, mut extents) = (self.faces.each(0.0), self.faces.each(Extent::EMPTY));
        for (corners, &tag) in mesh.facets().zip(&mesh.tags) {
            let shell = shells.leader(FaceId::new(tag));
            volumes[shell] += area_vector(corners).dot(&(corners[0] - mesh.points[0])) / 3.0;
            extents[shell] = extents[shell].union(corners.into_iter().collect());
        }
        // The shell of a void faces inwards. It belongs to the smallest body whose box holds it.
        let leaders = self.faces.ids().filter(|&face| shells.leader(face) == face);
        let (outer, voids): (Vec<FaceId>, Vec<FaceId>) = leaders.partition(|&shell| volumes[shell] >= 0.0);
        for void in voids {
            let hosts = outer.iter().filter(|&&host| extents[void].corners().all(|corner| extents[host].holds(corner)));
            if let Some(&host) = hosts.min_by(|&&a, &&b| volumes[a].total_cmp(&volumes[b])) {
                shells.join(host, void);
            }
        }
        outer.iter().map(|&body| self.part(|face| shells.leader(face) == shells.leader(body))).collect()
    }
}
