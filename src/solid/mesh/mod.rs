//! Triangles that each know the surface which they stand for.
//!
//! Points and triangles are numbered as they are stored. The sides of triangle `t` are the half-edges `3 t`, `3 t + 1`
//! and `3 t + 2`, each of which leaves the corner of the same rank.

pub(crate) mod body;
pub(crate) mod near;
pub(crate) mod tessellate;

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::planar::support::sets::Sets;
pub(crate) use crate::solid::geometry::fineness::Fineness;
use crate::solid::geometry::least_squares::NormalEquations;
use crate::solid::geometry::space::{Extent, Point3, Vector3, direction};
use crate::solid::geometry::surface::Surface;

/// When a mesh is grown by a hair, no corner moves by more than this many hairs, however sharp it is.
pub(crate) const LONGEST_MITRE: f64 = 8.0;

/// The triangle of which a half-edge is a side.
#[inline]
pub(crate) fn triangle_of(half: usize) -> usize {
    half / 3
}

/// The half-edges round a triangle.
#[inline]
pub(crate) fn sides_of(triangle: usize) -> Range<usize> {
    3 * triangle..3 * triangle + 3
}

/// A closed surface of triangles, counter-clockwise from outside.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub(crate) points: Vec<Point3>,
    pub(crate) triangles: Vec<[usize; 3]>,
    /// For each triangle, the index of its face or surface.
    pub(crate) tags: Vec<usize>,
}

/// The normal of a triangle, as long as its area.
pub(crate) fn area_vector([a, b, c]: [Point3; 3]) -> Vector3 {
    (b - a).cross(&(c - a)) / 2.0
}

pub(crate) fn centroid([a, b, c]: [Point3; 3]) -> Point3 {
    a + ((b - a) + (c - a)) / 3.0
}

/// The least distance from a triangle's corner to the opposite side's line.
pub(crate) fn breadth(corners @ [a, b, c]: [Point3; 3]) -> f64 {
    2.0 * area_vector(corners).norm() / (b - a).norm().max((c - b).norm()).max((a - c).norm()).max(f64::MIN_POSITIVE)
}

impl Mesh {
    pub(crate) fn add_point(&mut self, point: Point3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Adds a triangle, unless it repeats a vertex.
    pub(crate) fn add(&mut self, triangle @ [a, b, c]: [usize; 3], tag: usize) {
        if a != b && b != c && c != a {
            self.triangles.push(triangle);
            self.tags.push(tag);
        }
    }

    /// Adds the triangles of `other`, each with a new tag.
    pub(crate) fn append(&mut self, other: &Self, tag: impl Fn(usize) -> usize) {
        let first = self.points.len();
        self.points.extend(&other.points);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| first + vertex)));
        self.tags.extend(other.tags.iter().copied().map(tag));
    }

    /// The triangles of some meshes together, with their tags.
    pub(crate) fn joined(meshes: &[Self]) -> Self {
        let mut whole = Self::default();
        for mesh in meshes {
            whole.append(mesh, |tag| tag);
        }
        whole
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Point3; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex])
    }

    /// The corners of each triangle.
    pub fn facets(&self) -> impl ExactSizeIterator<Item = [Point3; 3]> + Clone {
        (0..self.triangles.len()).map(|triangle| self.corners(triangle))
    }

    pub(crate) fn extent(&self) -> Extent {
        self.triangles.iter().flatten().map(|&vertex| self.points[vertex]).collect()
    }

    /// The area of the triangles.
    pub fn area(&self) -> f64 {
        self.facets().map(|corners| area_vector(corners).norm()).sum()
    }

    /// The volume within the triangles.
    pub fn volume(&self) -> f64 {
        let apex = self.points.first().copied().unwrap_or_default();
        self.facets().map(|corners| area_vector(corners).dot(&(corners[0] - apex)) / 3.0).sum()
    }

    /// Whether it has a mean thickness of more than `least`. That of a thin shape is twice its volume over its area.
    pub(crate) fn is_thicker_than(&self, least: f64) -> bool {
        2.0 * self.volume() > least * self.area()
    }

    /// The volume within the surfaces that the triangles stand for: theirs, and the layer between.
    pub(crate) fn true_volume<'a>(&self, surface_of: impl Fn(usize) -> &'a Surface) -> f64 {
        let layers = self.facets().zip(&self.tags).map(|(corners, &tag)| layer_volume(corners, surface_of(tag)));
        self.volume() + layers.sum::<f64>()
    }

    /// The points from which and to which a half-edge runs.
    #[inline]
    pub(crate) fn ends(&self, half: usize) -> [usize; 2] {
        [self.triangles[half / 3][half % 3], self.triangles[half / 3][(half + 1) % 3]]
    }

    /// For each half-edge, the one that runs against it. The error is one that has none, where the mesh is open.
    pub(crate) fn twins(&self) -> Result<Vec<usize>, usize> {
        const UNMATCHED: usize = usize::MAX;
        let mut waiting: FxHashMap<[usize; 2], SmallVec<[usize; 2]>> = FxHashMap::default();
        let mut twins = vec![UNMATCHED; 3 * self.triangles.len()];
        for half in 0..twins.len() {
            let [from, to] = self.ends(half);
            match waiting.get_mut(&[to, from]).and_then(|others| others.pop()) {
                Some(twin) => (twins[half], twins[twin]) = (twin, half),
                None => waiting.entry([from, to]).or_default().push(half),
            }
        }
        match twins.iter().position(|&twin| twin == UNMATCHED) {
            Some(open) => Err(open),
            None => Ok(twins),
        }
    }

    /// Some of the triangles, with only the points that they use.
    pub(crate) fn selection(&self, triangles: impl IntoIterator<Item = usize>) -> Self {
        let (mut mesh, mut places) = (Self::default(), FxHashMap::default());
        for triangle in triangles {
            let corners = self.triangles[triangle]
                .map(|vertex| *places.entry(vertex).or_insert_with(|| mesh.add_point(self.points[vertex])));
            mesh.add(corners, self.tags[triangle]);
        }
        mesh
    }

    /// The connected bodies, each with the voids in it.
    pub(crate) fn bodies(&self) -> Vec<Self> {
        let mut connected = Sets::new(self.points.len());
        for &[a, b, c] in &self.triangles {
            connected.join(a, b);
            connected.join(a, c);
        }
        let shells =
            (0..self.triangles.len()).into_group_map_by(|&triangle| connected.leader(self.triangles[triangle][0]));
        let shells = shells.into_values().sorted().map(|triangles| self.selection(triangles));
        // The shell of a void faces inwards. It belongs to the smallest body whose box holds it.
        let (mut bodies, voids): (Vec<Self>, Vec<Self>) = shells.partition(|shell| shell.volume() >= 0.0);
        for void in voids {
            let hosts =
                bodies.iter_mut().filter(|body| void.extent().corners().all(|corner| body.extent().holds(corner)));
            if let Some(host) = hosts.min_by(|a, b| a.volume().total_cmp(&b.volume())) {
                host.append(&void, |tag| tag);
            }
        }
        bodies
    }

    /// The mesh with its triangles moved out by about a `hair`.
    pub(crate) fn grown(&self, hair: f64) -> Self {
        self.grown_by(hair, |_| 1.0)
    }

    /// The mesh with each triangle moved out by about its `share` of a `hair`.
    pub(crate) fn grown_by(&self, hair: f64, share: impl Fn(usize) -> f64) -> Self {
        // Each point takes the step that best moves all its triangles by their shares along their normals.
        let mut steps = vec![NormalEquations::default(); self.points.len()];
        for (triangle, corners) in self.facets().enumerate() {
            let normal = direction(area_vector(corners));
            for vertex in self.triangles[triangle] {
                steps[vertex].require(normal, share(triangle));
            }
        }
        let steps = steps.iter().map(|step| step.solve(LONGEST_MITRE.powi(-4)).cap_magnitude(LONGEST_MITRE));
        Self {
            points: self.points.iter().zip(steps).map(|(point, step)| point + step * hair).collect(),
            ..self.clone()
        }
    }

    /// Whether a point is inside.
    pub(crate) fn holds(&self, point: Point3) -> bool {
        // Seen from inside, the triangles fill the whole sphere of 4π. This is Van Oosterom and Strackee's half angle.
        let half_angles = self.facets().map(|corners| {
            let [a, b, c] = corners.map(|corner| direction(corner - point));
            a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        });
        half_angles.sum::<f64>() > std::f64::consts::PI
    }

    /// The plane of each triangle, which becomes its tag.
    pub(crate) fn tag_by_planes(&mut self) -> Vec<Surface> {
        self.tags = (0..self.triangles.len()).collect();
        self.facets().map(|corners| Surface::plane(centroid(corners), area_vector(corners))).collect()
    }
}

/// The volume between a triangle and the surface that it stands for, which is positive where that bulges outwards.
fn layer_volume(corners @ [a, b, c]: [Point3; 3], surface: &Surface) -> f64 {
    // The middles of the sides give the mean of a quadratic exactly.
    let heights = [(a, b), (b, c), (c, a)].map(|(from, to)| surface.height(nalgebra::center(&from, &to)));
    heights.iter().map(|(height, normal)| -height * normal.dot(&area_vector(corners)) / 3.0).sum()
}
