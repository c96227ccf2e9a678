//! From a tagged mesh back to exact faces, rims and vertices.
//!
//! Booleans on meshes that were grown by a hair leave steps and strips a hair wide. Their triangles go to the faces
//! beside them, and the rims that are then left with no length are closed up.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::boundary::{Face, Rim, Solid};
use crate::planar::support::sets::Sets;
use crate::sheet::{Number, Triple};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{corner, crease, tangent_corner};
use crate::solid::geometry::space::Point3;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::{Fineness, Mesh, area_vector, breadth, centroid};
use crate::{Error, Result};

/// Curves and vertices are found to this many millimetres.
const PRECISION: f64 = 1e-5;
/// The rebuilt solid's volume may differ from the mesh's by a layer of this share of the chord error.
const AGREEMENT: f64 = 0.25;

/// A mesh whose tags are indices of `surfaces`.
#[derive(Clone, Copy)]
pub(crate) struct Tagged<'a> {
    pub mesh: &'a Mesh,
    pub surfaces: &'a [Surface],
    /// Whatever is narrower than this is left over from growing by a hair.
    pub speck: f64,
}

fn unfit(what: &str, near: Point3) -> Error {
    Error::invalid(format!("{what} near {}", Triple(near.coords.map(|value| Number::rounded(value, 5).0))))
}

impl Tagged<'_> {
    /// The mesh without its hairs: specks are closed up, and points are put back on their surfaces.
    pub fn combed(&self) -> Mesh {
        let (mesh, mut sets) = (self.mesh, Sets::new(self.mesh.points.len()));
        for [a, b] in (0..3 * mesh.triangles.len()).map(|half| mesh.ends(half)) {
            if (mesh.points[a] - mesh.points[b]).norm() <= self.speck {
                sets.join(a, b);
            }
        }
        let (mut combed, mut tags) =
            (Mesh { points: mesh.points.clone(), ..Mesh::default() }, vec![Vec::new(); mesh.points.len()]);
        for (triangle, &tag) in mesh.triangles.iter().zip(&mesh.tags) {
            let triangle = triangle.map(|vertex| sets.leader(vertex));
            triangle.iter().for_each(|&vertex| tags[vertex].push(tag));
            combed.add(triangle, tag);
        }
        for (point, tags) in combed.points.iter_mut().zip(tags) {
            let own = tags.into_iter().sorted_unstable().dedup().map(|tag| &self.surfaces[tag]);
            let exact =
                corner(&own.filter(|surface| surface.height(*point).0.abs() <= self.speck).collect_vec(), *point).0;
            if (exact - *point).norm() <= self.speck {
                *point = exact;
            }
        }
        combed
    }

    /// For each triangle, the face that it belongs to, as the index of one of that face's triangles.
    fn patches(&self, twins: &[usize]) -> Vec<usize> {
        let mesh = self.mesh;
        let mut owner = mesh
            .facets()
            .enumerate()
            .map(|(triangle, corners)| (breadth(corners) > self.speck).then_some(triangle))
            .collect_vec();
        let length = |half: usize| {
            mesh.ends(half)
                .map(|vertex| mesh.points[vertex])
                .into_iter()
                .tuple_windows()
                .map(|(a, b)| (b - a).norm())
                .sum::<f64>()
        };
        // A thin triangle lies along its longest side, and goes to the face beyond that unless there is none.
        let (mut thin, mut slack) = (owner.iter().positions(Option::is_none).collect_vec(), 2.0 * self.speck);
        while !thin.is_empty() && slack.is_finite() {
            let before = thin.len();
            thin.retain(|&triangle| {
                let sides =
                    (3 * triangle..3 * triangle + 3).sorted_by(|&a, &b| length(b).total_cmp(&length(a))).collect_vec();
                let long = sides.iter().filter(|&&side| length(side) + slack >= length(sides[0]));
                owner[triangle] = long.clone().find_map(|&side| owner[twins[side] / 3]);
                owner[triangle].is_none()
            });
            slack = if thin.len() == before { 16.0 * slack } else { 2.0 * self.speck };
        }

        let (mut sets, mut known) = (Sets::new(owner.len()), FxHashMap::default());
        for (half, &twin) in twins.iter().enumerate() {
            let Some((a, b)) = owner[half / 3].zip(owner[twin / 3]) else { continue };
            let tags = [mesh.tags[a], mesh.tags[b]];
            let is_one = tags[0] == tags[1]
                || *known.entry(tags).or_insert_with(|| self.surfaces[tags[0]].is(&self.surfaces[tags[1]], self.speck));
            if is_one && (a == b || self.is_outward(a, tags[0]) == self.is_outward(b, tags[0])) {
                sets.join(half / 3, twin / 3);
            }
        }
        (0..owner.len()).map(|triangle| owner[sets.leader(triangle)].unwrap_or(Self::NOWHERE)).collect()
    }

    /// The face of triangles that are all specks.
    const NOWHERE: usize = usize::MAX;

    fn is_outward(&self, triangle: usize, tag: usize) -> bool {
        let corners = self.mesh.corners(triangle);
        self.surfaces[tag].height(centroid(corners)).1.dot(&area_vector(corners)) > 0.0
    }

    /// The runs of mesh vertices between two faces, each with the faces on its left and right.
    fn borders(&self, twins: &[usize], patches: &[usize]) -> Vec<(Vec<usize>, [usize; 2])> {
        let (mesh, sides) = (self.mesh, |half: usize| [patches[half / 3], patches[twins[half] / 3]]);
        let mut leaving = vec![Vec::new(); mesh.points.len()];
        (0..twins.len())
            .filter(|&half| sides(half)[0] != sides(half)[1])
            .for_each(|half| leaving[mesh.ends(half)[0]].push(half));
        // Runs from corners come first, so that whatever is left is a closed ring.
        let firsts = leaving
            .iter()
            .filter(|halves| halves.len() > 2)
            .chain(&leaving)
            .flatten()
            .filter(|&&half| sides(half)[0] < sides(half)[1]);
        let (mut seen, mut borders) = (vec![false; twins.len()], Vec::new());
        for &first in firsts {
            let onward = |&half: &usize| {
                Some(&leaving[mesh.ends(half)[1]])
                    .filter(|halves| halves.len() == 2)?
                    .iter()
                    .copied()
                    .find(|&next| next != twins[half])
            };
            let run = std::iter::successors(Some(first), onward)
                .take_while(|&half| !std::mem::replace(&mut seen[half], true));
            let vertices = [mesh.ends(first)[0]].into_iter().chain(run.map(|half| mesh.ends(half)[1])).collect_vec();
            borders.extend((vertices.len() > 1).then_some((vertices, sides(first))));
        }
        borders
    }

    /// The exact solid of one body that was meshed with some `fineness`. `numbers` gives a tag's STEP entities.
    pub fn solid(&self, fineness: Fineness, numbers: impl Fn(usize) -> Vec<u64>) -> Result<Solid> {
        let mesh = self.mesh;
        let twins = mesh.twins().map_err(|half| unfit("the mesh is open", mesh.corners(half / 3)[0]))?;
        let patches = self.patches(&twins);
        let leaders =
            patches.iter().copied().filter(|&patch| patch != Self::NOWHERE).sorted_unstable().dedup().collect_vec();
        let face = |&triangle: &usize| {
            let tag = mesh.tags[triangle];
            Face { surface: self.surfaces[tag].clone(), outward: self.is_outward(triangle, tag), numbers: numbers(tag) }
        };
        let (faces, mut borders) = (leaders.iter().map(face).collect_vec(), self.borders(&twins, &patches));
        borders
            .iter_mut()
            .for_each(|border| border.1 = border.1.map(|patch| leaders.partition_point(|&leader| leader < patch)));

        let mut sets = Sets::new(mesh.points.len());
        borders.retain(|(run, _)| {
            let is_speck =
                run.iter().all(|&vertex| (mesh.points[vertex] - mesh.points[run[0]]).norm() <= 4.0 * self.speck);
            is_speck.then(|| sets.join(run[0], run[run.len() - 1])).is_none()
        });
        let ends =
            borders.iter().map(|(run, _)| [run[0], run[run.len() - 1]].map(|end| sets.leader(end))).collect_vec();
        let meeting = ends
            .iter()
            .zip(&borders)
            .flat_map(|(ends, (_, faces))| itertools::iproduct!(*ends, *faces))
            .sorted_unstable()
            .dedup();
        let mut vertices = mesh.points.clone();
        for (vertex, own) in &meeting.chunk_by(|pair| pair.0) {
            let (surfaces, rough) = (own.map(|pair| &faces[pair.1].surface).collect_vec(), vertices[vertex]);
            let touching = tangent_corner(&surfaces, rough).filter(|exact| (exact - rough).norm() <= fineness.chord);
            let (exact, miss) = touching.map_or_else(|| corner(&surfaces, rough), |exact| (exact, 0.0));
            if miss > self.speck {
                return Err(unfit("surfaces graze each other", vertices[vertex]));
            }
            vertices[vertex] = exact;
        }
        let rim = |((run, sides), ends): (&(Vec<usize>, [usize; 2]), [usize; 2])| {
            let inner = run[1..run.len() - 1].iter().map(|&vertex| mesh.points[vertex]);
            let guide = [vertices[ends[0]]].into_iter().chain(inner).chain([vertices[ends[1]]]).collect_vec();
            let surfaces = sides.map(|face| &faces[face].surface);
            let curve = crease(surfaces, &guide, PRECISION, self.speck)
                .ok_or_else(|| unfit("surfaces graze each other", guide[0]))?;
            Ok(Rim { curve, ends, faces: *sides })
        };
        let rims = borders.iter().zip(ends).map(rim).collect::<Result<_>>()?;
        let mut solid = Solid::new(vertices, rims, faces, PRECISION);
        let covered = solid.cover_faces(fineness, false).or_else(|_| {
            solid = solid.clone().without_necks(PRECISION);
            solid.cover_faces(fineness, false)
        });
        let own = covered.map_err(|face| {
            let rim = solid.rims.iter().find(|rim| rim.faces.contains(&face));
            unfit("a face touches itself", rim.map_or(Point3::origin(), |rim| rim.curve.point(0.5)))
        })?;
        let volumes = [own.true_volume(|face| &solid.faces[face].surface), mesh.true_volume(|tag| &self.surfaces[tag])];
        if (volumes[0] - volumes[1]).abs() > AGREEMENT * fineness.chord * own.area() {
            return Err(Error::invalid("the exact faces do not hold the volume of the facets"));
        }
        Ok(solid)
    }
}

impl Solid {
    /// The polyhedron that a mesh is.
    pub(crate) fn of_facets(mesh: &Mesh) -> Result<Self> {
        let mut mesh = mesh.clone();
        let surfaces = mesh.tag_by_planes();
        let tagged = Tagged { mesh: &mesh, surfaces: &surfaces, speck: PRECISION / 100.0 };
        let twins = mesh.twins().map_err(|half| unfit("the mesh is open", mesh.corners(half / 3)[0]))?;
        let patches = tagged.patches(&twins);
        let faces = surfaces
            .iter()
            .map(|surface| Face { surface: surface.clone(), outward: true, numbers: Vec::new() })
            .collect();
        let rim = |half: usize| {
            let (ends, faces) = (mesh.ends(half), [patches[half / 3], patches[twins[half] / 3]]);
            (faces[0] < faces[1]).then(|| Rim {
                curve: Curve::Line(mesh.points[ends[0]], mesh.points[ends[1]]),
                ends,
                faces,
            })
        };
        let rims = (0..twins.len()).filter_map(rim).collect();
        let whole = Self { vertices: mesh.points.clone(), rims, faces, precision: 10.0 * PRECISION };
        let leaders: rustc_hash::FxHashSet<usize> = patches.iter().copied().collect();
        Ok(whole.part(|face| leaders.contains(&face)))
    }
}

impl Mesh {
    /// The plane of each triangle, which becomes its tag.
    pub(crate) fn tag_by_planes(&mut self) -> Vec<Surface> {
        self.tags = (0..self.triangles.len()).collect();
        self.facets().map(|corners| Surface::plane(centroid(corners), area_vector(corners))).collect()
    }
}
