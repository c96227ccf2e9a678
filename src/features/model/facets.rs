//! The volume of a feature that no sweep explains: a closed mesh, and the exact faces that its triangles stand for.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::stamp::{Stamp, sealed, unsealed};
use crate::geom::{Edge, MAX_COORDINATE, point_key};
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Number, Sheet, Triple};
use crate::solid::brep::words::{Reading, Writing};
use crate::solid::geometry::space::{Frame, Point3, Vector3, lifted};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{area_vector, centroid};
use crate::solid::{Mesh, Solid};

#[derive(Clone, Debug)]
pub(crate) struct Facets {
    /// Tagged with indices of the `surfaces`.
    pub mesh: Mesh,
    /// Those of the `faces`, and then the plane of each triangle that lies on none.
    pub surfaces: Vec<Surface>,
    /// The faces that it carries, and the rims between them. They need not close.
    pub faces: Option<Solid>,
    /// The index of the mesh, which only an edit needs.
    near: OnceLock<Near>,
}

impl Facets {
    /// The mesh whose polygons are a sheet's loops, in which each half-edge gives the height `z` of its start.
    pub fn read(sheet: &Sheet, plane: &Frame) -> Result<Self, String> {
        let mut mesh = local_mesh(&sheet.loops)?;
        let faces = carried_faces(sheet, &mesh).map(|faces| faces.placed(plane));
        for point in &mut mesh.points {
            *point = plane * *point;
        }
        if let Err(unpaired) = mesh.twins() {
            let place = Triple(mesh.points[mesh.ends(unpaired)[0]].coords);
            return Err(format!("has facets that do not close, near {place}"));
        }
        if mesh.volume() < 0.0 {
            return Err("has facets that are inside out".into());
        }

        let mut surfaces =
            faces.iter().flat_map(|solid| solid.faces.iter()).map(|face| face.surface.clone()).collect_vec();
        let carried = surfaces.len();
        for triangle in 0..mesh.triangles.len() {
            if mesh.tags[triangle] >= carried {
                mesh.tags[triangle] = surfaces.len();
                surfaces.push(Surface::plane(centroid(mesh.corners(triangle)), area_vector(mesh.corners(triangle))));
            }
        }
        Ok(Self { mesh, surfaces, faces, near: OnceLock::new() })
    }

    /// Whether a point lies within the volume.
    pub fn holds(&self, point: Point3) -> bool {
        self.near.get_or_init(|| Near::new(&self.mesh)).holds(&self.mesh, point)
    }

    /// Moves the mesh by a step.
    pub fn shift(&mut self, step: Vector3) {
        for point in &mut self.mesh.points {
            *point += step;
        }
        self.near = OnceLock::new();
    }
}

/// The mesh in its sheet's own coordinates. Its tags are the loops' attributes `face`, or else beyond all such.
fn local_mesh(polygons: &[Loop]) -> Result<Mesh, String> {
    let mut mesh = Mesh::default();
    let mut vertices = FxHashMap::default();
    for polygon in polygons {
        let mut corners = Vec::with_capacity(polygon.half_edges.len());
        for half in &polygon.half_edges {
            let z = match half.attributes.number("z") {
                Some(z) if z.abs() <= MAX_COORDINATE && half.edge.arc.is_none() => z,
                _ => return Err(format!("has an edge in loop {} that is not a line with a z", polygon.id)),
            };
            // Corners with equal coordinates are one vertex. Adding zero makes -0 equal to 0.
            let key = (point_key(half.edge.start), (z + 0.0).to_bits());
            corners.push(*vertices.entry(key).or_insert_with(|| mesh.add_point(lifted(half.edge.start, z))));
        }
        let face = polygon.attributes.get("face").and_then(|index| index.parse().ok()).unwrap_or(usize::MAX);
        // A polygon becomes a fan of triangles about its first corner.
        for side in corners[1..].windows(2) {
            mesh.add([corners[0], side[0], side[1]], face);
        }
    }
    Ok(mesh)
}

fn stamp_of(mesh: &Mesh) -> u64 {
    let mut stamp = Stamp::default();
    for corner in mesh.facets().flatten() {
        stamp.point(corner);
    }
    stamp.finish()
}

/// The faces that a sheet carries, unless its facets have been reshaped and so no longer lie on them.
fn carried_faces(sheet: &Sheet, mesh: &Mesh) -> Option<Solid> {
    let mut words = Reading::new(unsealed(sheet.attributes.brep()?)?);
    let stamp: u64 = words.item("facets")?.whole()?;
    if stamp == stamp_of(mesh) { words.solid() } else { None }
}

/// The sheet of a mesh whose tags are indices of some `faces`, or else are beyond those.
pub(crate) fn facet_sheet(mut attributes: Attributes, mesh: &Mesh, faces: &Solid) -> Sheet {
    let mut loops = facet_loops(mesh);
    for (polygon, &face) in loops.iter_mut().zip(&mesh.tags).filter(|&(_, &face)| face < faces.face_count()) {
        polygon.attributes.set("face", face);
    }
    // The stamp is that of the mesh as it will be read, in which a triangle that has no area may have gone.
    let as_read = local_mesh(&loops).expect("these loops are lines that have a z");
    let mut words = Writing::default();
    words.item("facets").word(stamp_of(&as_read)).solid(faces);
    *attributes.brep_mut() = sealed(&words.0);
    Sheet { attributes, loops }
}

/// A loop for each triangle.
pub(crate) fn facet_loops(mesh: &Mesh) -> Vec<Loop> {
    mesh.facets().zip(1..).map(|(corners, id)| spatial_loop(corners, id)).collect()
}

/// The loop of a triangle in space. It is a guide, so that the planar tools do not take it for material.
pub(super) fn spatial_loop(corners: [Point3; 3], id: u64) -> Loop {
    let attributes = Attributes::default().with("kind", Kind::Guide).with("style", "solid");
    let half_edges = corners.iter().circular_tuple_windows().map(|(from, to)| facet_side(from, to)).collect();
    Loop { id, attributes, half_edges }
}

fn facet_side(from: &Point3, to: &Point3) -> HalfEdge {
    let attributes = Attributes::default().with("z", Number(from.z));
    HalfEdge { attributes, ..HalfEdge::new(Edge::line(from.xy(), to.xy()), "-") }
}
