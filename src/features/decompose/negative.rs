//! Negative feature decomposition: section 2 of the paper.
//!
//! Given a part and its stock, this promises volumes that lie in the air between them, from the outside in. Each
//! connected piece of that air is taken as its convex hull. The material in a hull is a *positive* volume, and is
//! converted away by the half-spaces of its original faces:
//!
//! ```text
//!     hull - positive  =  (hull, beyond face 1) + (hull, beyond face 2) + ...
//! ```
//!
//! The air that none of these reaches is the next level of the sum. A piece with a positive volume that has no such
//! faces, as where two holes cross, is first parted along one of its own.

use itertools::Itertools;

use crate::Result;
use crate::geom::{Edge, Point};
use crate::planar::region::profile::Profile;
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id, PerFace};
use crate::solid::geometry::space::{Axes, Extent, Point3, direction, range};
use crate::solid::mesh::body::Body;
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{area_vector, breadth, centroid};
use crate::solid::sweep::Sweep;
use crate::solid::sweep::facet::Stations;

/// Facets leave films of up to this many chord errors between faces that coincide.
const FILM: f64 = 1.5;
/// A fictitious face is moved out by this many films, which is more than was taken off its piece.
const OVERLAP: f64 = 2.5;
/// These bound the work on an intricate part: the levels of the sum, the volumes that one hull may become, the faces
/// at which a piece is tried apart, and the hulls that are cut with the whole part. Air that is left has no volume.
const MOST_LEVELS: usize = 5;
const MOST_FROM_A_HULL: usize = 24;
const MOST_PARTINGS: usize = 4;
const MOST_HULLS: usize = 120;

/// The removals, in order. Their triangles are tagged with the faces of the part that they lie on, or else untagged.
pub(super) fn removals(part: &AdjacencyGraph, stock: &Mesh) -> Result<Vec<Mesh>> {
    let film = FILM * part.chord;
    let extents = part.faces().map(|face| part.points(face).collect::<Extent>().grown(film)).collect();
    let mut sum = Sum { part, material: Body::new(&part.mesh)?, near: Near::new(&part.mesh), extents, film, hulls: 0 };
    let mut pieces = sum.thick_parts(&Body::untagged(&stock.grown(-film))?.less(&sum.material));
    let mut removals = Vec::new();
    for _ in 0..MOST_LEVELS {
        for piece in std::mem::take(&mut pieces) {
            let volumes = sum.negatives_of(&piece)?;
            let mut rest = piece.clone();
            for volume in &volumes {
                let mesh = sum.tagged(volume.mesh(), &sum.faces_on(&piece.mesh()));
                rest = rest.less(&Body::untagged(&mesh.grown(film))?);
                removals.push(mesh);
            }
            if !volumes.is_empty() {
                pieces.extend(sum.thick_parts(&rest));
            }
        }
    }
    Ok(removals)
}

struct Sum<'a> {
    part: &'a AdjacencyGraph,
    material: Body,
    near: Near,
    extents: PerFace<Extent>,
    film: f64,
    /// How many hulls have been cut with the material.
    hulls: usize,
}

/// What is left of a hull on the air's side of some faces.
#[derive(Clone)]
struct Term {
    body: Body,
    beyond: Vec<FaceId>,
}

impl Sum<'_> {
    /// The connected parts of a body that are more than films, the largest first.
    fn thick_parts(&self, body: &Body) -> Vec<Body> {
        let parts = body.parts().into_iter().filter(|part| part.is_thicker_than(self.part.chord));
        parts.sorted_by(|a, b| b.volume().total_cmp(&a.volume())).collect()
    }

    /// The faces of the part that have more than a sliver on a mesh, those with most on it first.
    fn faces_on(&self, mesh: &Mesh) -> Vec<FaceId> {
        let on_part = mesh.facets().zip(&mesh.tags).filter(|&(_, &tag)| tag < self.part.solid.face_count());
        let broad = on_part.filter(|&(corners, _)| breadth(corners) > self.part.tolerance().get());
        let areas = broad.map(|(corners, &tag)| (tag, area_vector(corners).norm())).into_grouping_map().sum();
        let tags = areas.keys().sorted_by(|a, b| areas[b].total_cmp(&areas[a]).then(a.cmp(b)));
        tags.map(|&tag| FaceId::new(tag)).collect()
    }

    /// A volume's mesh, with each triangle that lies on the surface of one of some `faces` tagged with that.
    fn tagged(&self, mut mesh: Mesh, faces: &[FaceId]) -> Mesh {
        /// The cosine between a triangle's normal and its face's is below this, since they look at each other.
        const OPPOSITE: f64 = -0.9;
        for triangle in 0..mesh.triangles.len() {
            let corners = mesh.corners(triangle);
            let (extent, normal) = (corners.into_iter().collect::<Extent>(), direction(area_vector(corners)));
            let face = faces.iter().find(|&&face| {
                let (face, is_near) = (self.part.face(face), self.extents[face].meets(&extent));
                let within = if face.surface.is_plane() { self.part.tolerance().get() } else { self.film };
                (is_near || face.surface.is_plane())
                    && corners
                        .into_iter()
                        .chain([centroid(corners)])
                        .all(|point| face.surface.distance(point) <= within)
                    && face.normal(centroid(corners)).dot(&normal) < OPPOSITE
            });
            mesh.tags[triangle] = face.map_or(Body::UNTAGGED, |face| face.index());
        }
        mesh
    }

    /// The volumes that take the outermost air of a piece.
    fn negatives_of(&mut self, piece: &Body) -> Result<Vec<Body>> {
        let whole = self.converted(piece)?;
        if !whole.is_empty() {
            return Ok(whole);
        }
        for face in self.faces_on(&piece.mesh()).into_iter().take(MOST_PARTINGS) {
            let Some(side) = self.beyond(piece, face)? else { continue };
            let behind = self.thick_parts(&side).into_iter().find(|part| self.faces_on(&part.mesh()).contains(&face));
            let volumes = behind.map_or(Ok(Vec::new()), |part| self.converted(&part))?;
            if !volumes.is_empty() {
                return Ok(volumes);
            }
        }
        Ok(Vec::new())
    }

    /// The hull of a piece less the material in it, as the largest volumes that half-spaces make of that.
    fn converted(&mut self, piece: &Body) -> Result<Vec<Body>> {
        let mesh = piece.mesh();
        let tight = Body::hull(&mesh.points);
        let outline = self.tagged(tight.mesh(), &self.faces_on(&mesh));
        // A triangle that spans two tangent faces has the tag of neither, but it lies on the part all the same.
        let is_fictitious = |triangle: usize| {
            let corners = outline.corners(triangle);
            let mut points = corners.map(|corner| centroid(corners).lerp(&corner, 0.5)).into_iter();
            outline.tags[triangle] == Body::UNTAGGED
                && points.any(|point| !self.near.touches(&self.part.mesh, point, self.film))
        };
        let shares = (0..outline.triangles.len()).map(|triangle| f64::from(is_fictitious(triangle))).collect_vec();
        let growth = |triangle: usize| shares[triangle];
        let hull = Body::hull(&outline.grown_by(OVERLAP * self.film, growth).points);
        let mut terms = vec![Term { body: hull, beyond: Vec::new() }];

        // A piece that is convex but for its facets has no material in its hull.
        let is_convex = tight.volume() - piece.volume() <= self.film.powi(2) * mesh.area().sqrt();
        if !is_convex {
            self.hulls += 1;
            if self.hulls > MOST_HULLS {
                return Ok(Vec::new());
            }
            let core = Body::hull(&tight.mesh().grown(-self.film).points);
            for positive in self.thick_parts(&core.within(&self.material)) {
                terms = self.without(terms, &positive)?;
            }
        }
        Ok(terms.into_iter().map(|term| term.body).collect())
    }

    /// What some terms become once a positive volume is taken out of them.
    fn without(&self, terms: Vec<Term>, positive: &Body) -> Result<Vec<Term>> {
        let mesh = positive.mesh();
        let mut bounding = self.faces_on(&mesh);
        bounding.retain(|&face| self.has_half_space(face) && self.heights(face, &mesh.points)[1] <= self.film);
        let mut products = Vec::new();
        for term in terms {
            if !term.body.within(positive).is_thicker_than(self.part.chord) {
                products.push(term);
                continue;
            }
            for &face in &bounding {
                if let Some(body) = self.beyond(&term.body, face)?.filter(|body| body.is_thicker_than(2.0 * self.film))
                {
                    products.push(Term { body, beyond: [&term.beyond[..], &[face]].concat() });
                }
            }
        }
        // A term that lies within a larger one adds nothing.
        products.sort_by(|a, b| b.body.volume().total_cmp(&a.body.volume()));
        let mut largest: Vec<Term> = Vec::new();
        for term in products {
            let points = term.body.mesh().points;
            let holds_it = |other: &Term| other.beyond.iter().all(|&face| self.heights(face, &points)[0] >= -self.film);
            if largest.len() < MOST_FROM_A_HULL && !largest.iter().any(holds_it) {
                largest.push(term);
            }
        }
        Ok(largest)
    }

    fn has_half_space(&self, face: FaceId) -> bool {
        self.part.surface(face).is_plane() || self.part.surface(face).is_cylinder()
    }

    /// The least and greatest height of some points above the surface of a face, on the air's side.
    fn heights(&self, face: FaceId, points: &[Point3]) -> [f64; 2] {
        let face = self.part.face(face);
        range(points.iter().map(|&point| face.surface.height(point).0 * if face.outward { 1.0 } else { -1.0 }))
    }

    /// What lies of a body on the air's side of a face, if that is a plane or a cylinder.
    fn beyond(&self, body: &Body, face: FaceId) -> Result<Option<Body>> {
        let face = self.part.face(face);
        if let Some((normal, plane)) = face.facing().zip(face.surface.as_plane()) {
            return Ok(Some(body.beyond(normal, plane.origin().coords.dot(&normal))));
        }
        let Some(wall) = face.surface.as_cylinder() else { return Ok(None) };
        let heights = range(body.extent().grown(self.film).corners().map(|corner| wall.axis.local(corner).z));
        let rod = Sweep::prism(wall.axis, Profile(vec![vec![Edge::circle(Point::origin(), wall.radius)]]), heights);
        // Within a hole, the rod is a little larger, so that the piece keeps the hole's own facets.
        let stations = Stations::new([&rod].into_iter(), self.part.fineness(), self.part.tolerance().get());
        let rod = Body::untagged(&stations.mesh(&rod, if face.outward { 0.0 } else { self.part.chord }))?;
        Ok(Some(if face.outward { body.less(&rod) } else { body.within(&rod) }))
    }
}
