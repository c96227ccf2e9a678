//! The check that every solid passes before it is given out.
//!
//! It is closed, the rims of no face cross, no new face is a sliver, and it holds the volume of the mesh that it
//! stands for. Faces that are as a file gave them are taken on trust.

use itertools::Itertools;

use super::{Fault, PRECISION, Tagged};
use crate::solid::brep::boundary::Solid;
use crate::solid::brep::ids::{FaceId, Id};
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::tessellate::{Covered, Overlaps};
use crate::solid::mesh::{Fineness, Mesh, area_vector};

/// The rebuilt solid's volume may differ from the mesh's by a layer of this share of the chord error.
pub(super) const AGREEMENT: f64 = 0.25;

/// A face that fails the check.
#[derive(Clone, Copy)]
struct Unsound {
    face: FaceId,
    what: &'static str,
}

impl Solid {
    /// The sound solid that this is once its necks are closed and its faces are parted, with a mesh of that. No new
    /// rim may be less than the `shortest`.
    pub(super) fn mended(mut self, fineness: Fineness, shortest: f64) -> Result<(Self, Mesh), Fault> {
        let mut covered = self.soundly_covered(fineness, shortest);
        if covered.is_err() {
            let before = self.rims.iter().map(|rim| rim.faces).collect_vec();
            self = self.without_necks(PRECISION);
            // A solid that had no neck would only fail again, which is slow.
            if !self.rims.iter().map(|rim| rim.faces).eq(before) {
                covered = self.soundly_covered(fineness, shortest);
            }
        }
        // Each pinched face shows only once those before it have been cut.
        for _ in 0..self.faces.len() {
            match covered {
                Err(Unsound { face, .. }) if self.cut_at_pinches(face, PRECISION) => {
                    covered = self.soundly_covered(fineness, shortest)
                }
                _ => break,
            }
        }
        let mut covered = covered.map_err(|Unsound { face, what }| Fault { what, near: self.point_on(face) })?;
        self.separate_faces(&mut covered);
        Ok((self, covered.mesh))
    }

    fn soundly_covered(&self, fineness: Fineness, shortest: f64) -> Result<Covered, Unsound> {
        let covered = self
            .cover_faces(fineness, Overlaps::ForgiveAsRead)
            .map_err(|face| Unsound { face, what: "a face crosses itself" })?;
        match self.sliver(&covered.mesh, shortest) {
            Some(face) => Err(Unsound { face, what: "a face is a sliver" }),
            None => Ok(covered),
        }
    }

    /// A new face that is on average narrower than the precision, or has a rim too short for a CAD program to tell
    /// which way it runs.
    fn sliver(&self, mesh: &Mesh, shortest: f64) -> Option<FaceId> {
        let (mut areas, mut perimeters) = (self.faces.each(0.0), self.faces.each(0.0));
        for (corners, &tag) in mesh.facets().zip(&mesh.tags) {
            areas[FaceId::new(tag)] += area_vector(corners).norm();
        }
        for coedge in self.all_coedges() {
            perimeters[self.face_of(coedge)] += self.curve(coedge).length();
        }
        let is_new = |face: &FaceId| self.faces[*face].numbers.is_empty();
        let mut between_new = self.rims.iter().filter(|rim| rim.faces.iter().all(is_new));
        let stub = between_new.find(|rim| rim.curve.length() < shortest).map(|rim| rim.faces[0]);
        stub.or_else(|| self.faces.ids().filter(is_new).find(|&face| 2.0 * areas[face] <= PRECISION * perimeters[face]))
    }

    /// A point of one of a face's rims, if it has any.
    fn point_on(&self, face: FaceId) -> Option<Point3> {
        let rim = self.rims.iter().find(|rim| rim.faces.contains(&face))?;
        Some(rim.curve.point(0.5))
    }
}

impl Tagged<'_> {
    /// Fails unless a solid, which has some `mesh`, holds this volume to within a layer of some `thickness`.
    pub(super) fn check_volume(&self, solid: &Solid, mesh: &Mesh, thickness: f64) -> Result<(), Fault> {
        let exact = mesh.true_volume(|tag| &solid.faces[FaceId::new(tag)].surface);
        let given = self.mesh.true_volume(|tag| &self.surfaces[tag]);
        if (exact - given).abs() <= thickness * mesh.area() {
            return Ok(());
        }
        Err(Fault { what: "the exact faces do not hold the volume of the features", near: None })
    }
}
