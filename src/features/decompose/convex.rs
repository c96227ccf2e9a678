//! Convex decomposition, as section 2 of the paper outlines it: a hull, less the hulls of what it has too much, plus
//! the hulls of what they have too much, and so on.
//!
//! Given a solid, this promises components that give it back when they add and remove in order. What a hull has more
//! than its piece is its *deficiency*. Where the hull of that is no smaller than the hull itself, the sum would never
//! end. The piece is then cut along its concave edges, and its parts go on by themselves.

use itertools::Itertools;

use super::cone::{Cone, Facet};
use crate::Result;
use crate::sheet::{Warnings, counted};
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id};
use crate::solid::geometry::space::{Vector3, direction, range};
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{area_vector, breadth};

/// How deep the sum may go. With the next two limits, it bounds the work on a free-form part, whose sum has no end.
const DEEPEST_LEVEL: u32 = 10;
/// How often one piece may be cut.
const MOST_CUTS: usize = 12;
/// How many components there may be.
const MOST_COMPONENTS: usize = 600;
/// A hull that keeps this share of the volume of the one before has not shrunk.
const NOT_SHRUNK: f64 = 0.99;
/// A *hair* is this share of the chord error. Hulls are shrunk by one before a piece is taken from them, which clears
/// the faces that the two share.
const HAIR: f64 = 0.1;
/// Each level is grown by this many hairs more than the one before, so that it wins where their faces coincide.
const HAIRS_PER_LEVEL: f64 = 3.0;
/// A facet that is no broader than this many hairs comes of shrinking and growing, and is no face.
const SLIVER_HAIRS: f64 = 4.0;
/// Triangles that turn inwards by more than about 20°, whose sine this is, meet at a concave edge, and are not facets
/// of one cylinder.
const CONCAVE: f64 = 0.34;
/// Unit normals that differ by less than this are those of one plane.
const SAME_NORMAL: f64 = 1e-4;

/// One volume of the sum.
pub(super) struct Component {
    pub body: Body,
    /// From 1. Odd levels add and even ones remove.
    pub level: u32,
    /// The place of the component in whose deficiency it lies.
    pub parent: Option<usize>,
    /// The faces of the part that are its own, its original faces, in order.
    pub faces: Vec<usize>,
    /// The normals of the others, its fictitious faces.
    pub cone: Cone,
}

impl Component {
    pub fn adds(&self) -> bool {
        self.level % 2 == 1
    }
}

/// The components in order of level, which is the order in which they add and remove.
pub(super) fn components(part: &AdjacencyGraph, warnings: &mut Warnings) -> Result<Vec<Component>> {
    let mut sum = Sum { part, hair: HAIR * part.chord, components: Vec::new(), next_pieces: Vec::new(), kept_whole: 0 };
    sum.next_pieces.push(Piece { body: Body::new(&part.mesh)?, parent: None, cuts: 0 });
    for level in 1..=DEEPEST_LEVEL {
        sum.add_level(level)?;
    }
    if sum.kept_whole > 0 {
        let volumes = counted(sum.kept_whole, "volume");
        warnings.push(format!("the sum does not end for {volumes}, kept whole and not convex"));
    }
    Ok(sum.components)
}

/// A connected volume that is still to be decomposed.
struct Piece {
    body: Body,
    parent: Option<usize>,
    /// How many cuts it took to make it.
    cuts: usize,
}

/// The sum so far.
struct Sum<'a> {
    part: &'a AdjacencyGraph,
    hair: f64,
    components: Vec<Component>,
    /// The pieces of the next level.
    next_pieces: Vec<Piece>,
    /// How many components are their pieces as they were, since a limit was reached or no cut would help.
    kept_whole: usize,
}

impl Sum<'_> {
    /// Makes a component of each waiting piece. Their deficiencies then wait in their turn.
    fn add_level(&mut self, level: u32) -> Result<()> {
        let mut pending = std::mem::take(&mut self.next_pieces);
        let whole_level = pending.iter().map(|piece| piece.body.clone()).collect_vec();
        pending.reverse();
        while let Some(piece) = pending.pop() {
            let mesh = piece.body.mesh();
            let shrunk_hull = hull(&mesh, -self.hair);
            let deficiency = self.deficiency(&piece, &shrunk_hull, &whole_level);
            let is_stuck = deficiency
                .iter()
                .any(|part| Body::hull(&part.mesh().points).mesh().volume() > NOT_SHRUNK * shrunk_hull.mesh().volume());
            if is_stuck && let Some(parts) = self.cut(&piece, &mesh) {
                pending.extend(parts);
                continue;
            }

            // A piece that was cut has lost half a hair on each side of the cut, and gets it back here.
            let growth =
                HAIRS_PER_LEVEL * self.hair * f64::from(level - 1) + if piece.cuts > 0 { self.hair } else { 0.0 };
            let is_at_limit =
                level == DEEPEST_LEVEL || self.components.len() + self.next_pieces.len() > MOST_COMPONENTS;
            let (body, deficiency) = if !deficiency.is_empty() && (is_stuck || is_at_limit) {
                self.kept_whole += 1;
                (Body::new(&mesh.grown(growth))?, Vec::new())
            } else {
                (hull(&mesh, growth), deficiency)
            };
            let faces = self.original_faces(&mesh, &deficiency);
            let parent = Some(self.components.len());
            self.next_pieces.extend(deficiency.into_iter().map(|body| Piece { body, parent, cuts: 0 }));
            self.components.push(Component { body, level, parent: piece.parent, faces, cone: cone_of(&mesh) });
        }
        Ok(())
    }

    /// The connected parts of what a piece's hull has too much.
    ///
    /// The hull may reach over other pieces of the same level. They belong there, and so are no part of it.
    fn deficiency(&self, piece: &Piece, hull: &Body, whole_level: &[Body]) -> Vec<Body> {
        let extent = piece.body.extent();
        let near = whole_level.iter().filter(|other| other.extent().meets(&extent));
        self.connected_parts(near.fold(hull.clone(), |rest, other| rest.less(other)))
    }

    /// The parts of a body, without the films that facets leave.
    fn connected_parts(&self, body: Body) -> Vec<Body> {
        body.parts().into_iter().filter(|part| part.is_thicker_than(self.part.chord)).collect()
    }

    /// A piece cut along its concave edges, unless it has been cut too often, or the cut does not part it.
    fn cut(&self, piece: &Piece, mesh: &Mesh) -> Option<Vec<Piece>> {
        if piece.cuts >= MOST_CUTS {
            return None;
        }
        let CuttingPlane { normal, height, .. } = cutting_plane(mesh, SLIVER_HAIRS * self.hair)?;
        // Each half keeps clear of the plane, so that the face which lies in it leaves no film on the other.
        let halves = [
            piece.body.beyond(normal, height + self.hair / 2.0),
            piece.body.beyond(-normal, -height + self.hair / 2.0),
        ];
        let parts = halves.into_iter().flat_map(|half| self.connected_parts(half));
        let pieces = parts.map(|body| Piece { body, parent: piece.parent, cuts: piece.cuts + 1 }).collect_vec();
        (pieces.len() > 1).then_some(pieces)
    }

    /// The faces of the part that bound a piece and are not handed on to its deficiency.
    fn original_faces(&self, mesh: &Mesh, deficiency: &[Body]) -> Vec<usize> {
        let handed_on = deficiency.iter().flat_map(|part| self.faces_on(&part.mesh())).collect_vec();
        let mut faces = self.faces_on(mesh);
        faces.retain(|&face| !handed_on.contains(&face) || self.lies_on_hull(face, mesh));
        faces.sort_unstable();
        faces
    }

    /// The faces of the part that have more than a sliver on a mesh.
    fn faces_on(&self, mesh: &Mesh) -> Vec<usize> {
        let broad = mesh.facets().zip(&mesh.tags).filter(|(corners, _)| breadth(*corners) > SLIVER_HAIRS * self.hair);
        broad.map(|(_, &tag)| tag).filter(|&tag| tag != Body::UNTAGGED).unique().collect()
    }

    /// Whether a face is flat, and has all of a mesh on one side of it.
    fn lies_on_hull(&self, face: usize, mesh: &Mesh) -> bool {
        let surface = self.part.surface(FaceId::new(face));
        let heights = mesh.points.iter().map(|&point| surface.height(point).0);
        surface.as_plane().is_some() && range(heights).iter().any(|end| end.abs() <= SLIVER_HAIRS * self.hair)
    }
}

/// The hull of a mesh, with its faces moved out by some `growth`.
fn hull(mesh: &Mesh, growth: f64) -> Body {
    Body::hull(&Body::hull(&mesh.points).mesh().grown(growth).points)
}

/// The cone of a piece. Its fictitious faces are those that came from a hull, and so have no tag.
fn cone_of(mesh: &Mesh) -> Cone {
    let facets = mesh.facets().zip(&mesh.tags);
    Cone::of_facets(
        facets.map(|(corners, &tag)| Facet { area: area_vector(corners), is_fictitious: tag == Body::UNTAGGED }),
    )
}

/// The plane of a face that has concave edges.
struct CuttingPlane {
    normal: Vector3,
    /// Its distance from the origin, along the normal.
    height: f64,
    /// Of the concave edges that lie in it.
    concave_length: f64,
}

/// The plane of the face along which most concave edges run. Facets no broader than a `sliver` have no true normal.
fn cutting_plane(mesh: &Mesh, sliver: f64) -> Option<CuttingPlane> {
    // A mesh whose edges do not pair off cannot be cut. Its piece is then kept whole, which is warned of.
    let twins = mesh.twins().ok()?;
    let mut planes: Vec<CuttingPlane> = Vec::new();
    for (half, &twin) in twins.iter().enumerate() {
        // Each triangle has three half-edges in a row.
        let triangles = [half, twin].map(|side| mesh.corners(side / 3));
        if !triangles.iter().all(|&corners| breadth(corners) > sliver) {
            continue;
        }
        let [normal, other_normal] = triangles.map(|corners| direction(area_vector(corners)));
        let [from, to] = mesh.ends(half).map(|vertex| mesh.points[vertex]);
        if normal.cross(&other_normal).dot(&direction(to - from)) < -CONCAVE {
            let (height, length) = (normal.dot(&from.coords), (to - from).norm());
            let known = planes
                .iter_mut()
                .find(|plane| (plane.normal - normal).norm() < SAME_NORMAL && (plane.height - height).abs() <= sliver);
            match known {
                Some(plane) => plane.concave_length += length,
                None => planes.push(CuttingPlane { normal, height, concave_length: length }),
            }
        }
    }
    planes.into_iter().max_by(|a, b| a.concave_length.total_cmp(&b.concave_length))
}
