//! Booleans and hulls of meshes, whose triangles keep their tags. This is the only user of `manifold-rust`.

use std::collections::BTreeSet;

use manifold_rust::csg_tree::CsgNode;
use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, MeshGL64, OpType, PolyVert};

use super::Mesh;
use crate::geom::Point;
use crate::solid::geometry::space::{Extent, Point3, Vector3};
use crate::{Error, Result};

/// A closed mesh, ready for booleans.
#[derive(Clone)]
pub(crate) struct Body(Manifold);

fn point(v: Vec3) -> Point3 {
    Point3::new(v.x, v.y, v.z)
}

impl Body {
    /// The tag of a triangle that a hull or a cut has made.
    pub const UNTAGGED: usize = usize::MAX;

    pub fn new(mesh: &Mesh) -> Result<Self> {
        let manifold = Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties: mesh.points.iter().flat_map(|point| [point.x, point.y, point.z]).collect(),
            tri_verts: mesh.triangles.iter().flatten().map(|&vertex| vertex as u64).collect(),
            face_id: mesh.tags.iter().map(|&tag| tag as u64).collect(),
            ..MeshGL64::default()
        });
        match manifold.status() {
            types::Error::NoError => Ok(Self(manifold)),
            _ => Err(Error::invalid("its facets do not close round a volume")),
        }
    }

    /// The convex hull of some points.
    pub fn hull(points: &[Point3]) -> Self {
        let hull = Self(Manifold::hull(&points.iter().map(|p| Vec3::new(p.x, p.y, p.z)).collect::<Vec<_>>()));
        // The library numbers a hull's triangles, and those numbers would pass for tags.
        Self::untagged(&hull.mesh()).unwrap_or(hull)
    }

    /// The body of a mesh, without its tags.
    pub fn untagged(mesh: &Mesh) -> Result<Self> {
        Self::new(&Mesh { tags: vec![Self::UNTAGGED; mesh.tags.len()], ..mesh.clone() })
    }

    /// What lies in any of some bodies.
    ///
    /// The tree keeps bodies that are apart out of each other's booleans, where `batch_boolean` would fold them all.
    pub fn united<'a>(bodies: impl IntoIterator<Item = &'a Self>) -> Self {
        let leaves =
            bodies.into_iter().filter(|body| !body.is_empty()).map(|body| CsgNode::leaf(body.0.as_impl().clone()));
        Self(Manifold::from_impl(CsgNode::op_n(OpType::Add, leaves.collect()).evaluate()))
    }

    /// What lies outside `other`.
    pub fn less(&self, other: &Self) -> Self {
        Self(self.0.difference(&other.0))
    }

    /// The same shape, with no side of a triangle much longer than some `length`.
    pub fn refined(&self, length: f64) -> Self {
        Self(self.0.refine_to_length(length))
    }

    /// What lies inside `other`.
    pub fn within(&self, other: &Self) -> Self {
        Self(self.0.intersection(&other.0))
    }

    /// What lies inside `other`, and what lies outside it.
    pub fn split(&self, other: &Self) -> [Self; 2] {
        <[Manifold; 2]>::from(self.0.split(&other.0)).map(Self)
    }

    /// What lies farther along the unit vector `normal` than `height`.
    pub fn beyond(&self, normal: Vector3, height: f64) -> Self {
        Self(self.0.trim_by_plane(Vec3::new(normal.x, normal.y, normal.z), height))
    }

    /// The connected parts, each with its voids.
    pub fn parts(&self) -> Vec<Self> {
        let (mut parts, voids): (Vec<Self>, Vec<Self>) =
            self.0.decompose().into_iter().map(Self).partition(|part| part.mesh().volume() >= 0.0);
        let host_of = |void: &Self| {
            parts.iter().position(|part| void.extent().corners().all(|corner| part.extent().holds(corner)))
        };
        let hosts: BTreeSet<usize> = voids.iter().filter_map(host_of).collect();
        // One boolean gives a part all its voids.
        for host in hosts {
            parts[host] = self.within(&parts[host]);
        }
        parts
    }

    pub fn volume(&self) -> f64 {
        self.0.volume()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it has a mean thickness of more than `least`.
    pub fn is_thicker_than(&self, least: f64) -> bool {
        !self.is_empty() && 2.0 * self.0.volume() > least * self.0.surface_area()
    }

    pub fn extent(&self) -> Extent {
        let bounds = self.0.bounding_box();
        if self.is_empty() { Extent::EMPTY } else { Extent { min: point(bounds.min), max: point(bounds.max) } }
    }

    pub fn mesh(&self) -> Mesh {
        let inner = self.0.as_impl();
        let triangles = (0..inner.num_tri())
            .map(|triangle| [0, 1, 2].map(|side| inner.halfedge[3 * triangle + side].start_vert as usize));
        // A triangle that came from no mesh of ours has a negative number.
        let tags = inner.mesh_relation.tri_ref.iter().map(|origin| origin.face_id.try_into().unwrap_or(Self::UNTAGGED));
        Mesh {
            points: inner.vert_pos.iter().copied().map(point).collect(),
            triangles: triangles.collect(),
            tags: tags.collect(),
        }
    }
}

/// Triangles that fill closed `loops` of numbered points. Every side is used once, even if the loops overlap.
pub(crate) fn triangulated(loops: &[Vec<(usize, Point)>]) -> Vec<[usize; 3]> {
    let corner = |&(index, at): &(usize, Point)| PolyVert { pos: Vec2::new(at.x, at.y), idx: index as i32 };
    let polygons: Vec<Vec<PolyVert>> = loops.iter().map(|each| each.iter().map(corner).collect()).collect();
    let triangles = manifold_rust::polygon::triangulate_idx(&polygons, -1.0, false);
    triangles.into_iter().map(|triangle| [triangle.x, triangle.y, triangle.z].map(|index| index as usize)).collect()
}

/// The least distance between two triangles.
pub(crate) fn gap_between(a: [Point3; 3], b: [Point3; 3]) -> f64 {
    let [a, b] = [a, b].map(|corners| corners.map(|point| Vec3::new(point.x, point.y, point.z)));
    manifold_rust::collider::distance_triangle_triangle_squared(a, b).sqrt()
}
