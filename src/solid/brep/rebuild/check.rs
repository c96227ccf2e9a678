//! The check that every solid passes before it is given out.
//!
//! It is closed, the rims of no face cross, no new face is a sliver, and it holds the volume of the mesh that it
//! stands for. Faces that are as a file gave them are taken on trust.

use super::{Fault, PRECISION, Tagged};
use crate::solid::brep::boundary::Solid;
use crate::solid::brep::ids::{FaceId, Id};
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::tessellate::{Covered, Overlaps};
use crate::solid::mesh::{Fineness, Mesh, area_vector};

/// The rebuilt solid's volume may differ from the mesh's by a layer of this share of the chord error.
pub(super) const AGREEMENT: f64 = 0.25;

impl Solid {
    /// The sound solid that this is once its necks are closed and its faces are parted, with a mesh of that.
    pub(super) fn mended(mut self, fineness: Fineness) -> Result<(Self, Mesh), Fault> {
        let mut covered = self.soundly_covered(fineness);
        if covered.is_err() {
            self = self.without_necks(PRECISION);
            covered = self.soundly_covered(fineness);
        }
        if let (Err(f), Ok(_)) = (&covered, std::env::var("HLDBG")) { let p = f.near.unwrap(); let r0 = self.rims.iter().find(|r| r.curve.point(0.5) == p); if let Some(r0) = r0 { for face in r0.faces { let c = &self.coedges()[face]; eprintln!("DBG face {face:?} {:?} {}", self.faces[face].numbers, &format!("{:?}", self.faces[face].surface)[..6]); for w in self.loops(c) { eprintln!("DBG  loop"); for e in w.iter().take(30) { eprintln!("DBG   {:?} {} {:.5?} len {:.5} {:?}", self.start_of(*e), &format!("{:?}", self.curve(*e))[..5], self.vertices[self.start_of(*e)].coords.as_slice(), self.curve(*e).length(), self.across(*e)); } } } } } // HLDBG
        let mut covered = covered?;
        self.separate_faces(&mut covered);
        Ok((self, covered.mesh))
    }

    fn soundly_covered(&self, fineness: Fineness) -> Result<Covered, Fault> {
        let covered = self
            .cover_faces(fineness, Overlaps::ForgiveAsRead)
            .map_err(|face| Fault::new("a face crosses itself", self.point_on(face)))?;
        match self.sliver(&covered.mesh) {
            Some(face) => Err(Fault::new("a face is a sliver of no area", self.point_on(face))),
            None => Ok(covered),
        }
    }

    /// A new face that is on average narrower than the precision.
    fn sliver(&self, mesh: &Mesh) -> Option<FaceId> {
        let (mut areas, mut perimeters) = (self.faces.each(0.0), self.faces.each(0.0));
        for (corners, &tag) in mesh.facets().zip(&mesh.tags) {
            areas[FaceId::new(tag)] += area_vector(corners).norm();
        }
        for coedge in self.all_coedges() {
            perimeters[self.face_of(coedge)] += self.curve(coedge).length();
        }
        let mut new = self.faces.ids().filter(|&face| self.faces[face].numbers.is_empty());
        new.find(|&face| 2.0 * areas[face] <= PRECISION * perimeters[face])
    }

    fn point_on(&self, face: FaceId) -> Point3 {
        let rim = self.rims.iter().find(|rim| rim.faces.contains(&face));
        rim.map_or(Point3::origin(), |rim| rim.curve.point(0.5))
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
