//! A shaded view of a mesh, as triangles in the order in which they are to be painted.

use itertools::Itertools;

use crate::geom::{Bounds, Point};
use crate::planar::support::index::BoxIndex;
use crate::solid::geometry::space::{Axes, Point3, Vector3, direction, frame};
use crate::solid::mesh::{Mesh, area_vector};

/// Triangles that meet at more than about 25° have a line between them.
const CREASE: f64 = 0.9;
/// Triangles that overlap by less than this share of the picture only touch.
const TOUCH: f64 = 1e-6;

/// Shaded triangles from the farthest to the nearest, and what their colours mean.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub(crate) tiles: Vec<Tile>,
    /// A caption for each colour that has one.
    pub(crate) legend: Vec<(usize, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub corners: [Point; 3],
    /// 0 is plain stock.
    pub colour: usize,
    /// From 0 to 1.
    pub light: f64,
    /// Whether the side that leaves each corner is drawn.
    pub lines: [bool; 3],
}

impl Picture {
    /// Looks at `mesh` from the direction `eye`, with z up.
    pub fn plain(mesh: &Mesh, eye: Vector3) -> Self {
        Self::new(mesh, eye, |_| 0)
    }

    /// The same, with a colour for each tag.
    pub(crate) fn new(mesh: &Mesh, eye: Vector3, colour: impl Fn(usize) -> usize) -> Self {
        let view = frame(Point3::origin(), eye, Vector3::z().cross(&eye));
        let facets = mesh.facets().map(|corners| corners.map(|corner| view.local(corner))).collect_vec();
        let (normals, twins) =
            (facets.iter().map(|&corners| direction(area_vector(corners))).collect_vec(), mesh.twins().ok());
        let (touch, lamp) = (TOUCH * mesh.extent().size().norm(), direction(Vector3::new(-0.35, 0.65, 0.7)));
        let shown = (0..facets.len()).filter(|&i| area_vector(facets[i]).z > touch * touch).collect_vec();
        let tile = |i: usize| {
            let is_line = |side: usize| {
                let Some(other) = twins.as_ref().map(|twins| twins[3 * i + side] / 3) else { return false };
                let is_flat = area_vector(facets[other]).norm() <= touch * touch;
                !is_flat
                    && (normals[other].z <= 0.0
                        || normals[other].dot(&normals[i]) < CREASE
                        || colour(mesh.tags[other]) != colour(mesh.tags[i]))
            };
            let corners = facets[i].map(|corner| corner.xy());
            Tile {
                corners,
                colour: colour(mesh.tags[i]),
                light: normals[i].dot(&lamp).midpoint(1.0),
                lines: [0, 1, 2].map(is_line),
            }
        };
        let order = far_to_near(&shown.iter().map(|&i| facets[i]).collect_vec(), touch);
        Self { tiles: order.into_iter().map(|i| tile(shown[i])).collect(), legend: Vec::new() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.tiles.iter().flat_map(|tile| tile.corners).collect()
    }
}

/// Orders triangles so that each comes after those that it hides.
fn far_to_near(facets: &[[Point3; 3]], touch: f64) -> Vec<usize> {
    let bounds = |corners: &[Point3; 3]| corners.iter().map(|corner| corner.xy()).collect::<Bounds>();
    let index = BoxIndex::new(facets.iter().map(bounds));
    let behind = |i: usize| {
        index
            .overlapping(bounds(&facets[i]))
            .filter(|&other| other != i && hides(facets[i], facets[other], touch))
            .collect_vec()
    };
    let (mut order, mut seen) = (Vec::with_capacity(facets.len()), vec![false; facets.len()]);
    let nearness = |&i: &usize| facets[i].iter().map(|corner| corner.z).sum::<f64>();
    // Each entry is a triangle, and whether those behind it have been put on the stack above it.
    let mut pending =
        (0..facets.len()).sorted_by(|a, b| nearness(b).total_cmp(&nearness(a))).map(|i| (i, false)).collect_vec();
    while let Some((next, opened)) = pending.pop() {
        if opened {
            order.push(next);
        } else if !std::mem::replace(&mut seen[next], true) {
            pending.push((next, true));
            pending.extend(behind(next).into_iter().map(|other| (other, false)));
        }
    }
    order
}

/// Whether `near` covers some of `far`.
fn hides(near: [Point3; 3], far: [Point3; 3], touch: f64) -> bool {
    let mut overlap: smallvec::SmallVec<[Point3; 8]> = far.into_iter().collect();
    for (a, b) in near.iter().circular_tuple_windows() {
        let along = crate::geom::unit((b - a).xy());
        let inside = |point: &Point3| along.perp(&(point - a).xy()) - touch;
        let clipped = overlap.iter().circular_tuple_windows().flat_map(|(p, q)| {
            let crossing =
                ((inside(p) > 0.0) != (inside(q) > 0.0)).then(|| p.lerp(q, inside(p) / (inside(p) - inside(q))));
            (inside(p) > 0.0).then_some(*p).into_iter().chain(crossing)
        });
        overlap = clipped.collect();
    }
    overlap.iter().map(|point| (near[0] - point).dot(&direction(area_vector(near)))).sum::<f64>() > touch
}
