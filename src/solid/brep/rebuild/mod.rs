//! From a tagged mesh back to exact faces, rims and vertices.
//!
//! | Stage | Does |
//! |---|---|
//! | `regions`, `draft` | Makes a face of each region of the mesh, and a rough rim of each border. |
//! | `anchors`, `splice` | Where the solid was read from a file, puts its own rims back wherever no edit has been. |
//! | `fit`, `known` | Finds the rough vertices and curves by intersecting the surfaces. |
//! | `check`, `necks`, `pinches` | Meshes the result again, to prove that it is sound and has the right volume. |

mod anchors;
mod check;
mod draft;
mod fit;
mod known;
mod necks;
mod pinches;
mod regions;
mod splice;

use std::fmt;

use itertools::Itertools;

use self::check::AGREEMENT;
use self::draft::Draft;
use self::fit::Fitter;
pub(crate) use self::known::KnownCurves;
use self::regions::Regions;
pub(crate) use self::splice::Original;
use self::splice::{Skin, spliced};
use super::boundary::{Face, Rim, Solid};
use super::ids::{FaceId, Id, PerRim, VertexId};
use crate::Error;
use crate::planar::support::sets::Sets;
use crate::sheet::{Number, Triple};
use crate::solid::geometry::meet::corner;
use crate::solid::geometry::space::Point3;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::{Fineness, Mesh, triangle_of};

/// Curves and vertices are found to this many millimetres.
const PRECISION: f64 = 1e-5;

/// A mesh whose tags are indices of `surfaces`.
#[derive(Clone, Copy)]
pub(crate) struct Tagged<'a> {
    pub mesh: &'a Mesh,
    pub surfaces: &'a [Surface],
    /// Whatever is narrower than this is left over from growing by a hair.
    pub speck: f64,
    /// The distance within which the points of its model are one.
    pub tolerance: f64,
}

/// Why a mesh gives no exact solid.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    what: &'static str,
    pub near: Option<Point3>,
}

impl Fault {
    fn new(what: &'static str, near: Point3) -> Self {
        Self { what, near: Some(near) }
    }

    /// Whether this is the same fault as another, at a place that is `within` some distance of its.
    pub fn repeats(&self, other: &Self, within: f64) -> bool {
        self.what == other.what && self.near.zip(other.near).is_some_and(|(own, other)| (own - other).norm() <= within)
    }

    /// The twins of a mesh's half-edges, if it has them all.
    fn unless_closed(mesh: &Mesh) -> Result<Vec<usize>, Self> {
        mesh.twins().map_err(|open| Self::new("the mesh is open", mesh.corners(triangle_of(open))[0]))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.what)?;
        match self.near {
            Some(near) => write!(f, " near {}", Triple(near.coords.map(|value| Number::rounded(value, 5).0))),
            None => Ok(()),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::invalid(fault.to_string())
    }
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

    /// Vertices that are nearer each other than this are one. It is half the tolerance, for the usual hairs.
    fn doubt(&self) -> f64 {
        self.speck.max(self.tolerance / 2.0)
    }

    /// The exact solid of one body that was meshed with some `fineness`. `numbers` gives a tag's STEP entities.
    pub fn solid(
        &self,
        fineness: Fineness,
        known: &KnownCurves,
        numbers: impl Fn(usize) -> Vec<u64>,
    ) -> Result<Solid, Fault> {
        let (draft, _) = Draft::of_mesh(self, numbers)?;
        let fitter = Fitter { chord: fineness.chord, doubt: self.doubt(), known };
        let (solid, mesh) = fitter.fitted(draft, PRECISION)?.merged().mended(fineness, self.doubt())?;
        self.check_volume(&solid, &mesh, AGREEMENT * fineness.chord)?;
        Ok(solid)
    }

    /// The exact bodies of a mesh that is an `original` solid with some edits, or with none.
    pub fn edited(&self, original: &Original, fineness: Fineness, known: &KnownCurves) -> Result<Vec<Solid>, Fault> {
        let old = &original.graph;
        if original.zones.is_empty() {
            self.check_volume(&old.solid, &old.mesh, original.slack)?;
            return Ok(vec![old.solid.clone()]);
        }
        // The features' surfaces are the file's only to within the tolerance.
        let fitter =
            Fitter { chord: fineness.chord.max(old.chord), doubt: self.speck.max(old.tolerance().get()), known };
        let solid = fitter.fitted(spliced(self, original)?, PRECISION.max(old.solid.precision))?;
        let (solid, mesh) = solid.merged().mended(old.fineness(), self.doubt())?;

        // Wherever an edit may have reached, the result and the mesh must lie along each other.
        let skins = [Skin::new(&mesh), Skin::new(self.mesh)];
        for (own, other, count) in [(0, 1, mesh.triangles.len()), (1, 0, self.mesh.triangles.len())] {
            if let Some(stray) = original.stray(&skins[own], 0..count, &skins[other]) {
                return Err(Fault::new("the exact faces leave the features", stray));
            }
        }
        self.check_volume(&solid, &mesh, original.slack)?;
        Ok(solid.bodies(&mesh))
    }
}

impl Solid {
    /// The polyhedron that a mesh is. Neighbouring triangles in one plane become one face.
    pub(crate) fn of_facets(mesh: &Mesh) -> Result<Self, Fault> {
        let mut mesh = mesh.clone();
        let planes = mesh.tag_by_planes();
        let twins = Fault::unless_closed(&mesh)?;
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
