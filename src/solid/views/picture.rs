//! A shaded view of a mesh, as triangles in the order in which they are to be painted.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::geom::{Bounds, Point, unit};
use crate::planar::support::index::BoxIndex;
use crate::solid::geometry::space::{Axes, Point3, Vector3, direction, frame};
use crate::solid::mesh::{Mesh, area_vector, sides_of, triangle_of};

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

/// One triangle, as it is seen.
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
        let normals = facets.iter().map(|&corners| direction(area_vector(corners))).collect_vec();
        let touch = TOUCH * mesh.extent().size().norm();
        // The light comes from above the viewer's left shoulder.
        let lamp = direction(Vector3::new(-0.35, 0.65, 0.7));
        // A mesh that is open has no twins. It is shaded all the same, and only its lines are left out.
        let twins = mesh.twins().ok();

        let shown = (0..facets.len()).filter(|&i| area_vector(facets[i]).z > touch * touch).collect_vec();
        let mut tiles = Vec::with_capacity(shown.len());
        for place in far_to_near(&shown.iter().map(|&i| facets[i]).collect_vec(), touch) {
            let (triangle, mut lines) = (shown[place], [false; 3]);
            let fill = colour(mesh.tags[triangle]);
            if let Some(twins) = &twins {
                // A line is drawn at the silhouette, at a crease and between colours, but not beside a sliver.
                for (is_drawn, half) in lines.iter_mut().zip(sides_of(triangle)) {
                    let other = triangle_of(twins[half]);
                    let is_sliver = area_vector(facets[other]).norm() <= touch * touch;
                    let is_edge = normals[other].z <= 0.0 || normals[other].dot(&normals[triangle]) < CREASE;
                    *is_drawn = !is_sliver && (is_edge || colour(mesh.tags[other]) != fill);
                }
            }
            let corners = facets[triangle].map(|corner| corner.xy());
            tiles.push(Tile { corners, colour: fill, light: normals[triangle].dot(&lamp).midpoint(1.0), lines });
        }
        Self { tiles, legend: Vec::new() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.tiles.iter().flat_map(|tile| tile.corners).collect()
    }
}

/// A step of the search for the order of painting.
enum Step {
    /// See first to the triangles that this one hides.
    Visit(usize),
    Paint(usize),
}

/// Orders triangles so that each comes after those that it hides, by a depth-first search from the farthest.
fn far_to_near(facets: &[[Point3; 3]], touch: f64) -> Vec<usize> {
    let bounds = |corners: &[Point3; 3]| corners.iter().map(|corner| corner.xy()).collect::<Bounds>();
    let nearness = |&i: &usize| facets[i].iter().map(|corner| corner.z).sum::<f64>();
    let index = BoxIndex::new(facets.iter().map(bounds));
    let (mut order, mut seen) = (Vec::with_capacity(facets.len()), vec![false; facets.len()]);
    let mut pending =
        (0..facets.len()).sorted_by(|a, b| nearness(b).total_cmp(&nearness(a))).map(Step::Visit).collect_vec();
    while let Some(step) = pending.pop() {
        match step {
            Step::Paint(i) => order.push(i),
            Step::Visit(i) if seen[i] => {}
            Step::Visit(i) => {
                seen[i] = true;
                pending.push(Step::Paint(i));
                let behind = index
                    .overlapping(bounds(&facets[i]))
                    .filter(|&other| other != i && hides(facets[i], facets[other], touch));
                pending.extend(behind.map(Step::Visit));
            }
        }
    }
    order
}

/// Whether `near` covers some of `far`.
fn hides(near: [Point3; 3], far: [Point3; 3], touch: f64) -> bool {
    // `far` is clipped to the inside of each side of `near` in turn.
    let mut overlap: SmallVec<[Point3; 8]> = far.into_iter().collect();
    for (a, b) in near.iter().circular_tuple_windows() {
        let along = unit((b - a).xy());
        let mut clipped = SmallVec::new();
        for (p, q) in overlap.iter().circular_tuple_windows() {
            let [p_inside, q_inside] = [p, q].map(|point| along.perp(&(point - a).xy()) - touch);
            if p_inside > 0.0 {
                clipped.push(*p);
            }
            if (p_inside > 0.0) != (q_inside > 0.0) {
                clipped.push(p.lerp(q, p_inside / (p_inside - q_inside)));
            }
        }
        overlap = clipped;
    }
    // What is left must lie behind the plane of `near`.
    overlap.iter().map(|point| (near[0] - point).dot(&direction(area_vector(near)))).sum::<f64>() > touch
}
