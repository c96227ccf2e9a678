//! From a tagged mesh back to exact faces, rims and vertices.
//!
//! Each region of the mesh becomes a face, and each border a rim, unless it is a speck that growing by a hair has
//! left. Vertices and curves are found by intersecting the surfaces. The result is meshed again as a check.

use itertools::{Itertools, iproduct};

use super::boundary::{Face, Rim, Solid};
use super::ids::{FaceId, Id, PerFace, PerRim, PerVertex, VertexId};
use super::regions::{Regions, is_outward};
use crate::planar::support::sets::Sets;
use crate::sheet::{Number, Triple};
use crate::solid::geometry::meet::{Corner, corner, crease, tangent_corner};
use crate::solid::geometry::space::Point3;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::tessellate::Overlaps;
use crate::solid::mesh::{Fineness, Mesh, triangle_of};
use crate::{Error, Result};

/// Curves and vertices are found to this many millimetres.
const PRECISION: f64 = 1e-5;
/// The rebuilt solid's volume may differ from the mesh's by a layer of this share of the chord error.
const AGREEMENT: f64 = 0.25;
/// A border that stays within this many specks of its start has no length.
const SHORTEST_RIM: f64 = 4.0;

/// A mesh whose tags are indices of `surfaces`.
#[derive(Clone, Copy)]
pub(crate) struct Tagged<'a> {
    pub mesh: &'a Mesh,
    pub surfaces: &'a [Surface],
    /// Whatever is narrower than this is left over from growing by a hair.
    pub speck: f64,
}

/// A rim whose curve is still to be found. Its vertices are numbered as the mesh's points are.
struct RoughRim {
    ends: [VertexId; 2],
    faces: [FaceId; 2],
    /// The points of the mesh between its ends.
    inner: Vec<Point3>,
}

fn unfit(what: &str, near: Point3) -> Error {
    Error::invalid(format!("{what} near {}", Triple(near.coords.map(|value| Number::rounded(value, 5).0))))
}

fn twins_of(mesh: &Mesh) -> Result<Vec<usize>> {
    mesh.twins().map_err(|open| unfit("the mesh is open", mesh.corners(triangle_of(open))[0]))
}

impl Tagged<'_> {
    /// The mesh without its hairs: specks are closed up, and points are put back on their surfaces.
    pub fn combed(&self) -> Mesh {
        let mesh = self.mesh;
        let mut welded = Sets::new(mesh.points.len());
        for [a, b] in (0..3 * mesh.triangles.len()).map(|half| mesh.ends(half)) {
            if (mesh.points[a] - mesh.points[b]).norm() <= self.speck {
                welded.join(a, b);
            }
        }
        let mut combed = Mesh { points: mesh.points.clone(), ..Mesh::default() };
        let mut tags_at = vec![Vec::new(); mesh.points.len()];
        for (triangle, &tag) in mesh.triangles.iter().zip(&mesh.tags) {
            let triangle = triangle.map(|vertex| welded.leader(vertex));
            for vertex in triangle {
                tags_at[vertex].push(tag);
            }
            combed.add(triangle, tag);
        }
        for (point, tags) in combed.points.iter_mut().zip(tags_at) {
            // A point that a boolean made in the middle of a facet is off that facet's curved surface, and stays off.
            let surfaces = tags.into_iter().sorted_unstable().dedup().map(|tag| &self.surfaces[tag]);
            let near = surfaces.filter(|surface| surface.distance(*point) <= self.speck).collect_vec();
            let exact = corner(&near, *point).point;
            if (exact - *point).norm() <= self.speck {
                *point = exact;
            }
        }
        combed
    }

    /// The exact solid of one body that was meshed with some `fineness`. `numbers` gives a tag's STEP entities.
    pub fn solid(&self, fineness: Fineness, numbers: impl Fn(usize) -> Vec<u64>) -> Result<Solid> {
        let twins = twins_of(self.mesh)?;
        let regions = Regions::new(self.mesh, &twins, self.surfaces, self.speck);
        let mut faces = PerFace::default();
        for triangle in regions.all() {
            let tag = self.mesh.tags[triangle];
            let surface = self.surfaces[tag].clone();
            faces.push(Face { outward: is_outward(self.mesh, triangle, &surface), surface, numbers: numbers(tag) });
        }
        let rough = self.rough_rims(&regions);
        let vertices = self.exact_vertices(&rough, &faces, fineness)?;
        let mut rims = PerRim::default();
        for RoughRim { ends, faces: beside, inner } in rough {
            let guide = [&[vertices[ends[0]]], &inner[..], &[vertices[ends[1]]]].concat();
            let curve = crease(beside.map(|face| &faces[face].surface), &guide, PRECISION, self.speck)
                .ok_or_else(|| unfit("surfaces graze each other", guide[0]))?;
            rims.push(Rim { curve, ends, faces: beside });
        }
        self.checked(Solid { vertices, rims, faces, precision: PRECISION }.merged(), fineness)
    }

    /// The borders that have some length. The ends of each of the others become one vertex.
    fn rough_rims(&self, regions: &Regions) -> Vec<RoughRim> {
        let (points, all_regions) = (&self.mesh.points, regions.all());
        let (mut welded, mut borders) = (Sets::new(points.len()), Vec::new());
        for border in regions.borders() {
            let [start, finish] = border.ends();
            if border.points.iter().all(|&point| (points[point] - points[start]).norm() <= SHORTEST_RIM * self.speck) {
                welded.join(start, finish);
            } else {
                borders.push(border);
            }
        }
        let rims = borders.iter().map(|border| RoughRim {
            ends: border.ends().map(|end| VertexId::new(welded.leader(end))),
            faces: border.regions.map(|region| FaceId::new(all_regions.partition_point(|&other| other < region))),
            inner: border.points[1..border.points.len() - 1].iter().map(|&point| points[point]).collect(),
        });
        rims.collect()
    }

    /// The mesh's points, with each at which rims end moved to where the surfaces of their faces meet.
    fn exact_vertices(
        &self,
        rims: &[RoughRim],
        faces: &PerFace<Face>,
        fineness: Fineness,
    ) -> Result<PerVertex<Point3>> {
        let mut vertices: PerVertex<Point3> = self.mesh.points.iter().copied().collect();
        let incidences = rims.iter().flat_map(|rim| iproduct!(rim.ends, rim.faces)).sorted_unstable().dedup();
        for (vertex, round_it) in &incidences.chunk_by(|&(vertex, _)| vertex) {
            let (surfaces, rough) = (round_it.map(|(_, face)| &faces[face].surface).collect_vec(), vertices[vertex]);
            vertices[vertex] = match tangent_corner(&surfaces, rough) {
                Some(exact) if (exact - rough).norm() <= fineness.chord => exact,
                _ => {
                    let Corner { point, miss } = corner(&surfaces, rough);
                    if miss > self.speck {
                        return Err(unfit("surfaces graze each other", rough));
                    }
                    point
                }
            };
        }
        Ok(vertices)
    }

    /// The solid, if it can be meshed and holds the volume of the mesh that it came from.
    fn checked(&self, mut solid: Solid, fineness: Fineness) -> Result<Solid> {
        let mut covered = solid.cover_faces(fineness, Overlaps::Refuse);
        if covered.is_err() {
            solid = solid.without_necks(PRECISION);
            covered = solid.cover_faces(fineness, Overlaps::Refuse);
        }
        let remeshed = covered.map_err(|face| {
            let rim = solid.rims.iter().find(|rim| rim.faces.contains(&face));
            unfit("a face touches itself", rim.map_or(Point3::origin(), |rim| rim.curve.point(0.5)))
        })?;
        let rebuilt = remeshed.true_volume(|tag| &solid.faces[FaceId::new(tag)].surface);
        let given = self.mesh.true_volume(|tag| &self.surfaces[tag]);
        if (rebuilt - given).abs() > AGREEMENT * fineness.chord * remeshed.area() {
            return Err(Error::invalid("the exact faces do not hold the volume of the facets"));
        }
        Ok(solid)
    }
}

impl Solid {
    /// The polyhedron that a mesh is. Neighbouring triangles in one plane become one face.
    pub(crate) fn of_facets(mesh: &Mesh) -> Result<Self> {
        let mut mesh = mesh.clone();
        let planes = mesh.tag_by_planes();
        let twins = twins_of(&mesh)?;
        let regions = Regions::new(&mesh, &twins, &planes, PRECISION / 100.0);
        // Every triangle is given a face at first, and those that name no region are then dropped.
        let faces = planes.into_iter().map(|surface| Face { surface, outward: true, numbers: Vec::new() }).collect();
        let (vertices, mut rims) = (mesh.points.iter().copied().collect(), PerRim::default());
        for half in 0..twins.len() {
            let beside @ [left, right] = regions.beside(half);
            if left < right {
                rims.push(Rim::line(&vertices, mesh.ends(half).map(VertexId::new), beside.map(FaceId::new)));
            }
        }
        let kept = regions.all();
        Ok(Self { vertices, rims, faces, precision: 10.0 * PRECISION }
            .part(|face| kept.binary_search(&face.index()).is_ok()))
    }
}
