//! The face adjacency graph of a solid: its faces are the nodes, and its rims, convex, concave or smooth, the arcs.
//!
//! The graph carries a mesh of the solid, from which it measures the faces.

use super::boundary::{Coedge, Face, Joint, Solid};
use super::ids::{FaceId, Id, PerFace, PerRim};
use crate::Result;
use crate::geom::Tolerance;
use crate::solid::geometry::space::{Axes, Extent, Frame, PARALLEL, Point3, Vector3, are_square, range};
use crate::solid::geometry::surface::{Meridian, Surface};
use crate::solid::mesh::near::distance_to;
use crate::solid::mesh::{Fineness, Mesh, area_vector};

/// The chord error that is just fine enough to tell features by, as a share of the part's diagonal.
const RECOGNITION_CHORD_SHARE: f64 = 1e-4;
/// It stays between these millimetres: clear of the tolerance on a small part, and below the details of a large one.
const RECOGNITION_CHORD_LIMITS: [f64; 2] = [0.002, 0.05];

#[derive(Clone)]
pub(crate) struct AdjacencyGraph {
    pub solid: Solid,
    /// Tagged with the indices of the faces.
    pub mesh: Mesh,
    /// For each half-edge of the mesh, the one that runs against it.
    pub twins: Vec<usize>,
    pub coedges: PerFace<Vec<Coedge>>,
    pub triangles: PerFace<Vec<usize>>,
    pub areas: PerFace<f64>,
    pub joints: PerRim<Joint>,
    /// The mesh's chord error.
    pub chord: f64,
}

/// The face beyond one rim of another, and how the two meet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Neighbour {
    pub face: FaceId,
    pub joint: Joint,
}

impl AdjacencyGraph {
    pub fn new(solid: Solid, fineness: Fineness) -> Result<Self> {
        let mesh = solid.tessellate(fineness)?;
        let mut triangles = solid.faces.each(Vec::new());
        for (triangle, &tag) in mesh.tags.iter().enumerate() {
            triangles[FaceId::new(tag)].push(triangle);
        }
        let area = |&triangle: &usize| area_vector(mesh.corners(triangle)).norm();
        Ok(Self {
            areas: triangles.iter().map(|of_face| of_face.iter().map(area).sum()).collect(),
            twins: mesh.twins().expect("tessellation checks that its mesh is closed"),
            coedges: solid.coedges(),
            joints: solid.rims.iter().map(|rim| solid.joint(rim)).collect(),
            chord: fineness.chord,
            triangles,
            solid,
            mesh,
        })
    }

    /// The graph with a mesh that is just fine enough to tell features by.
    pub fn coarse(solid: Solid) -> Result<Self> {
        let [least, most] = RECOGNITION_CHORD_LIMITS;
        let chord = (RECOGNITION_CHORD_SHARE * solid.wire_extent().size().norm()).clamp(least, most);
        Self::new(solid, Fineness::coarse(chord))
    }

    /// The fineness at which to mesh a solid that is made from this one.
    pub fn fineness(&self) -> Fineness {
        Fineness::coarse(self.chord)
    }

    /// The distance within which points are one point.
    pub fn tolerance(&self) -> Tolerance {
        Tolerance::DEFAULT
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> + Clone + use<> {
        self.solid.faces.ids()
    }

    pub fn face(&self, face: FaceId) -> &Face {
        &self.solid.faces[face]
    }

    pub fn surface(&self, face: FaceId) -> &Surface {
        &self.solid.faces[face].surface
    }

    /// The face on which a triangle of the mesh lies.
    #[inline]
    pub fn face_of_triangle(&self, triangle: usize) -> FaceId {
        FaceId::new(self.mesh.tags[triangle])
    }

    /// The loops that bound a face.
    pub fn loops(&self, face: FaceId) -> Vec<Vec<Coedge>> {
        self.solid.loops(&self.coedges[face])
    }

    /// The faces that meet `face`, once for each rim.
    pub fn neighbours(&self, face: FaceId) -> impl Iterator<Item = Neighbour> + Clone {
        self.coedges[face]
            .iter()
            .map(|&coedge| Neighbour { face: self.solid.across(coedge), joint: self.joints[coedge.rim] })
    }

    /// The faces into which `face` runs on smoothly.
    pub fn tangent_neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> + Clone {
        self.neighbours(face).filter(|other| other.joint == Joint::Smooth).map(|other| other.face)
    }

    /// The faces that can be reached from a `seed` by steps to neighbours that are `allowed`, nearest first.
    pub fn flood(&self, seed: FaceId, allowed: impl Fn(Neighbour) -> bool) -> Vec<FaceId> {
        let (mut faces, mut done) = (vec![seed], 0);
        while let Some(&face) = faces.get(done) {
            for neighbour in self.neighbours(face) {
                if !faces.contains(&neighbour.face) && allowed(neighbour) {
                    faces.push(neighbour.face);
                }
            }
            done += 1;
        }
        faces
    }

    /// The corners of a face's triangles, with repeats.
    pub fn points(&self, face: FaceId) -> impl Iterator<Item = Point3> + Clone {
        self.triangles[face].iter().flat_map(|&triangle| self.mesh.corners(triangle))
    }

    /// The area of some faces together.
    pub fn area_of(&self, faces: &[FaceId]) -> f64 {
        faces.iter().map(|&face| self.areas[face]).sum()
    }

    /// The least and greatest distance of a face along the unit vector `towards`.
    pub fn reach(&self, face: FaceId, towards: Vector3) -> [f64; 2] {
        let on_rims = self.coedges[face].iter().flat_map(|&coedge| self.solid.curve(coedge).reach(towards));
        // A plane or a cylinder reaches farthest on a rim. Any other face may bulge beyond its rims.
        let bulges = !self.surface(face).is_plane() && !self.surface(face).is_cylinder();
        let inner = bulges.then(|| self.points(face)).into_iter().flatten().chain(self.crests(face, towards));
        range(on_rims.chain(inner.map(|point| point.coords.dot(&towards))))
    }

    /// The exact points at which a sphere or a torus reaches farthest each way along `towards`, if the face holds them.
    fn crests(&self, face: FaceId, towards: Vector3) -> Vec<Point3> {
        let Surface::Turned(axis, Meridian::Circle { centre, radius }) = self.surface(face) else { return Vec::new() };
        let hub = axis * Point3::new(0.0, 0.0, centre.x);
        let outward =
            axis.normal().cross(&towards).cross(&axis.normal()).try_normalize(PARALLEL).unwrap_or(axis.axis(0));
        let crests = [1.0, -1.0].map(|sign| hub + (outward * centre.y + towards * *radius) * sign);
        crests.into_iter().filter(|&crest| self.holds(face, crest)).collect()
    }

    /// The exact box round some faces, in a frame's coordinates.
    pub fn extent_in(&self, faces: impl Iterator<Item = FaceId> + Clone, frame: &Frame) -> Extent {
        let reaches = [0, 1, 2].map(|axis| {
            let ends = range(faces.clone().flat_map(|face| self.reach(face, frame.axis(axis))));
            ends.map(|end| end - frame.origin().coords.dot(&frame.axis(axis)))
        });
        Extent { min: reaches.map(|[low, _]| low).into(), max: reaches.map(|[_, high]| high).into() }
    }

    /// Whether a point of a face's surface lies within the face, as nearly as the mesh tells.
    pub(super) fn holds(&self, face: FaceId, point: Point3) -> bool {
        let within = if self.surface(face).is_plane() { self.tolerance().get() } else { 4.0 * self.chord };
        self.triangles[face].iter().any(|&triangle| distance_to(self.mesh.corners(triangle), point) <= within)
    }

    /// The direction along which a cylinder, or a free-form face, is straight.
    pub fn drawn_along(&self, face: FaceId) -> Option<Vector3> {
        /// The normal of a free-form face is looked at in about so many places.
        const SAMPLES: usize = 8;
        let Surface::Free(_) = self.surface(face) else {
            return self.surface(face).as_cylinder().map(|cylinder| cylinder.axis.normal());
        };
        // An extruded face has a straight rim that is square to all its normals.
        let sampled = self.triangles[face].iter().step_by(self.triangles[face].len() / SAMPLES + 1);
        let normals = sampled.map(|&triangle| self.face(face).normal(self.mesh.corners(triangle)[0]));
        let mut lines = self.coedges[face].iter().filter_map(|&coedge| self.solid.curve(coedge).heading());
        lines.find(|&along| normals.clone().all(|normal| are_square(normal, along)))
    }
}
