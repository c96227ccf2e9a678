//! Turns right side out a solid whose faces all look inwards.

use super::boundary::Solid;
use super::ids::{FaceId, Id, PerFace};
use crate::solid::geometry::space::{Extent, Point3, Vector3};
use crate::solid::mesh::{Fineness, area_vector};

impl Solid {
    /// Makes its outer shells face outwards, and its voids inwards. Tells whether it was inside out.
    pub(crate) fn turn_right_side_out(&mut self) -> bool {
        /// The mesh that decides strays by this share of the solid's size.
        const CHORD_SHARE: f64 = 0.002;
        let size = self.wire_extent().size().norm();
        // Most solids are plainly right, and need no mesh. One that cannot be meshed is reported when that is needed.
        if self.volume_within_rims() > (CHORD_SHARE * size).powi(3) {
            return false;
        }
        let chord = if size.is_normal() { CHORD_SHARE * size } else { f64::INFINITY };
        let Some(mesh) = self.tessellate(Fineness::coarse(chord)).ok().filter(|mesh| mesh.volume() < 0.0) else {
            return false;
        };

        let (mut volumes, mut extents) = (self.faces.each(0.0), self.faces.each(Extent::from_iter::<[Point3; 0]>([])));
        let mut shells = self.components(|_, _| true);
        for (corners, &tag) in mesh.facets().zip(&mesh.tags) {
            let shell = shells.leader(FaceId::new(tag));
            volumes[shell] += area_vector(corners).dot(&(corners[0] - mesh.points[0])) / 3.0;
            extents[shell] = extents[shell].union(corners.into_iter().collect());
        }
        let leaders: Vec<FaceId> = self.faces.ids().filter(|&face| shells.leader(face) == face).collect();
        let mut is_wrong = self.faces.each(false);
        for &shell in &leaders {
            let holds_it =
                |&other: &FaceId| other != shell && extents[shell].corners().all(|corner| extents[other].holds(corner));
            is_wrong[shell] = leaders.iter().any(holds_it) == (volumes[shell] > 0.0);
        }
        let is_wrong: PerFace<bool> = self.faces.ids().map(|face| is_wrong[shells.leader(face)]).collect();
        for face in self.faces.ids().filter(|&face| is_wrong[face]) {
            self.faces[face].outward = !self.faces[face].outward;
        }
        for rim in self.rims.as_mut_slice().iter_mut().filter(|rim| is_wrong[rim.faces[0]]) {
            rim.faces.reverse();
        }
        true
    }

    /// The volume that the solid would have if each face were a fan from the middle of its rims.
    fn volume_within_rims(&self) -> f64 {
        let apex = self.vertices.first().copied().unwrap_or_default();
        let mut volume = 0.0;
        for coedges in self.coedges().iter().filter(|coedges| !coedges.is_empty()) {
            let points = coedges.iter().flat_map(|&coedge| self.points_along(coedge, 3));
            let middle = points.map(|point| point - apex).sum::<Vector3>() / (4 * coedges.len()) as f64;
            volume += self.area_within(coedges).dot(&middle) / 3.0;
        }
        volume
    }
}
