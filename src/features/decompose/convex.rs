//! The alternating sum of volumes: a hull, less the hulls of what it has too much, plus the hulls of what they have.
//!
//! Where a hull is no smaller than the one before, the sum would never end. The piece is then cut along its concave
//! edges, as Kim does, and its parts go on by themselves.

use itertools::Itertools;

use super::access::Cone;
use crate::Result;
use crate::sheet::{Warnings, counted};
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Vector3, direction};
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{area_vector, breadth};

/// How deep the sum may go, how often one piece may be cut, and how many components there may be.
const DEEPEST: u32 = 10;
const MOST_CUTS: usize = 12;
const MOST_COMPONENTS: usize = 600;
/// A hull that keeps this share of the volume of the one before has not shrunk.
const STUCK: f64 = 0.99;
/// Hulls are shrunk by this share of the chord error before they are subtracted, which clears the faces that they share.
const HAIR: f64 = 0.1;
/// Triangles that turn inwards by more than about 20° meet at a concave edge, and are not facets of one cylinder.
const CONCAVE: f64 = 0.34;

/// One volume of the sum.
pub(super) struct Component {
    pub body: Body,
    /// From 1. Odd levels add and even ones remove.
    pub level: u32,
    pub parent: Option<usize>,
    /// The faces of the part that are its own: its original faces.
    pub faces: Vec<usize>,
    /// The normals of the others, its fictitious faces.
    pub cone: Cone,
}

impl Component {
    pub fn adds(&self) -> bool {
        self.level % 2 == 1
    }
}

/// The hull of a mesh with its faces moved out by a `hair`.
fn hull(mesh: &Mesh, hair: f64) -> Body {
    let points = Body::hull(&mesh.points).mesh().grown(hair).points;
    Body::hull(&points)
}

/// The plane of the face along which most concave edges run, as its normal and height.
fn partition_plane(mesh: &Mesh, within: f64) -> Option<(Vector3, f64)> {
    let (twins, mut planes) = (mesh.twins().ok()?, Vec::<(Vector3, f64, f64)>::new());
    for (half, &twin) in twins
        .iter()
        .enumerate()
        .filter(|(half, twin)| [half, *twin].iter().all(|&side| breadth(mesh.corners(side / 3)) > within))
    {
        let ([own, other], [from, to]) = (
            [half, twin].map(|side| direction(area_vector(mesh.corners(side / 3)))),
            mesh.ends(half).map(|vertex| mesh.points[vertex]),
        );
        if own.cross(&other).dot(&direction(to - from)) < -CONCAVE {
            let height = own.dot(&from.coords);
            match planes.iter_mut().find(|plane| (plane.0 - own).norm() < 1e-4 && (plane.1 - height).abs() <= within) {
                Some(plane) => plane.2 += (to - from).norm(),
                None => planes.push((own, height, (to - from).norm())),
            }
        }
    }
    planes.into_iter().max_by(|a, b| a.2.total_cmp(&b.2)).map(|best| (best.0, best.1))
}

/// The components in order of level, which is the order in which they add and remove.
pub(super) fn components(study: &AdjacencyGraph, warnings: &mut Warnings) -> Result<Vec<Component>> {
    let (hair, mut components, mut unfinished) = (HAIR * study.chord, Vec::<Component>::new(), 0);
    let solid_parts =
        |body: Body| body.parts().into_iter().filter(|part| part.is_thicker_than(study.chord)).collect_vec();
    let mut pieces = vec![(Body::new(&study.mesh)?, None)];
    for level in 1..=DEEPEST {
        let all = pieces.iter().map(|piece| piece.0.clone()).collect_vec();
        let mut pending =
            std::mem::take(&mut pieces).into_iter().rev().map(|(piece, parent)| (piece, parent, 0)).collect_vec();
        while let Some((piece, parent, cuts)) = pending.pop() {
            let (mesh, extent) = (piece.mesh(), piece.extent());
            let shrunk = hull(&mesh, -hair);
            // One hull may reach over another piece, which is no part of what it has too much.
            let excess = solid_parts(
                all.iter()
                    .filter(|other| other.extent().meets(&extent))
                    .fold(shrunk.clone(), |rest, other| rest.less(other)),
            );
            let is_stuck = excess
                .iter()
                .any(|part| Body::hull(&part.mesh().points).mesh().volume() > STUCK * shrunk.mesh().volume());
            if let Some((normal, height)) =
                (is_stuck && cuts < MOST_CUTS).then(|| partition_plane(&mesh, 4.0 * hair)).flatten()
            {
                let halves = [piece.beyond(normal, height + hair / 2.0), piece.beyond(-normal, -height + hair / 2.0)];
                let parts = halves.into_iter().flat_map(solid_parts).collect_vec();
                if parts.len() > 1 {
                    pending.extend(parts.into_iter().map(|part| (part, parent, cuts + 1)));
                    continue;
                }
            }
            let grown = 3.0 * hair * f64::from(level - 1) + if cuts > 0 { hair } else { 0.0 };
            let is_last = !excess.is_empty()
                && (is_stuck || level == DEEPEST || components.len() + pieces.len() > MOST_COMPONENTS);
            let body = if is_last { Body::new(&mesh.grown(grown))? } else { hull(&mesh, grown) };
            let tags = |mesh: &Mesh| {
                mesh.facets()
                    .zip(&mesh.tags)
                    .filter(|own| breadth(own.0) > 4.0 * hair)
                    .map(|own| *own.1)
                    .unique()
                    .collect_vec()
            };
            let inner = excess.iter().filter(|_| !is_last).flat_map(|part| tags(&part.mesh())).collect_vec();
            let bounds_hull = |face: usize| {
                let heights = mesh.points.iter().map(|&point| study.surface(face).height(point).0);
                study.surface(face).as_plane().is_some()
                    && crate::solid::geometry::space::range(heights).iter().any(|end| end.abs() <= 4.0 * hair)
            };
            let faces = tags(&mesh)
                .into_iter()
                .filter(|&face| face != Body::UNTAGGED && (!inner.contains(&face) || bounds_hull(face)))
                .sorted()
                .collect();
            let sides =
                mesh.facets().zip(&mesh.tags).map(|(corners, &tag)| (area_vector(corners), tag == Body::UNTAGGED));
            unfinished += usize::from(is_last);
            pieces.extend(excess.into_iter().filter(|_| !is_last).map(|part| (part, Some(components.len()))));
            components.push(Component { body, level, parent, faces, cone: Cone::of_faces(sides) });
        }
    }
    if unfinished > 0 {
        warnings.push(format!("the sum does not end for {}, kept whole and not convex", counted(unfinished, "volume")));
    }
    Ok(components)
}
