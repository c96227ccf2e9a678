//! A solid whose faces are known, and which says what meets what, but some of whose vertices and curves are rough.

use itertools::Itertools;

use super::regions::{Regions, is_outward};
use super::{Fault, Tagged};
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::Face;
use crate::solid::brep::ids::{FaceId, Id, PerFace, PerVertex, VertexId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::Point3;

/// A border that stays within this many specks of its start has no length.
const SHORTEST_RIM: f64 = 4.0;

pub(super) struct Draft {
    pub vertices: PerVertex<DraftVertex>,
    pub faces: PerFace<Face>,
    pub rims: Vec<DraftRim>,
}

#[derive(Clone, Copy)]
pub(super) struct DraftVertex {
    pub point: Point3,
    /// Whether it is to stay where it is, or else is only a point of a mesh.
    pub is_exact: bool,
}

#[derive(Clone)]
pub(super) struct DraftRim {
    pub ends: [VertexId; 2],
    pub faces: [FaceId; 2],
    pub course: Course,
}

#[derive(Clone)]
pub(super) enum Course {
    Exact(Curve),
    /// The points of a mesh between the rim's ends.
    Rough(Vec<Point3>),
}

impl Draft {
    /// A face for each region of a mesh, and a rim for each border that has some length. Also gives each face's
    /// triangles. `numbers` gives a tag's STEP entities.
    pub fn of_mesh(
        Tagged { mesh, surfaces, speck, .. }: &Tagged,
        numbers: impl Fn(usize) -> Vec<u64>,
    ) -> Result<(Self, PerFace<Vec<usize>>), Fault> {
        let twins = Fault::unless_closed(mesh)?;
        let regions = Regions::new(mesh, &twins, surfaces, *speck);
        let all_regions = regions.all();
        let face_of = |region: usize| FaceId::new(all_regions.partition_point(|&other| other < region));
        let mut faces = PerFace::default();
        for &triangle in &all_regions {
            let tag = mesh.tags[triangle];
            let surface = surfaces[tag].clone();
            faces.push(Face { outward: is_outward(mesh, triangle, &surface), surface, numbers: numbers(tag) });
        }
        let mut triangles = faces.each(Vec::new());
        for (triangle, region) in regions.of_broad_triangles() {
            triangles[face_of(region)].push(triangle);
        }

        // The ends of a border that has no length become one vertex.
        let (points, mut welded, mut borders) = (&mesh.points, Sets::new(mesh.points.len()), Vec::new());
        for border in regions.borders() {
            let [start, finish] = border.ends();
            if border.points.iter().all(|&point| (points[point] - points[start]).norm() <= SHORTEST_RIM * speck) {
                welded.join(start, finish);
            } else {
                borders.push(border);
            }
        }
        let rims = borders.iter().map(|border| DraftRim {
            ends: border.ends().map(|end| VertexId::new(welded.leader(end))),
            faces: border.regions.map(face_of),
            course: Course::Rough(border.points[1..border.points.len() - 1].iter().map(|&i| points[i]).collect()),
        });
        let vertices = points.iter().map(|&point| DraftVertex { point, is_exact: false }).collect();
        Ok((Self { vertices, faces, rims: rims.collect() }, triangles))
    }

    /// Drops the faces that have no rims, other than those that are `whole` surfaces.
    pub fn keep_only_faces_with_rims_and(&mut self, whole: &[FaceId]) {
        let used = self.rims.iter().flat_map(|rim| rim.faces).chain(whole.iter().copied());
        let used = used.sorted_unstable().dedup().collect_vec();
        self.faces = used.iter().map(|&face| self.faces[face].clone()).collect();
        for rim in &mut self.rims {
            rim.faces = rim.faces.map(|face| FaceId::new(used.partition_point(|&other| other < face)));
        }
    }

    /// Points along a rim, both its ends among them.
    pub fn guide(&self, rim: &DraftRim) -> Vec<Point3> {
        /// An exact rim is only measured by these.
        const STEPS: usize = 8;
        let [start, finish] = rim.ends.map(|end| self.vertices[end].point);
        match &rim.course {
            Course::Rough(inner) => [&[start], &inner[..], &[finish]].concat(),
            Course::Exact(curve) => curve.points(STEPS).collect_vec(),
        }
    }
}
