//! What a part with milled faces sweeps when it spins about its axis.
//!
//! Given the turned faces as edges in the half plane, this promises the outline of all that is material at some angle.
//! It has those exact edges wherever they bound it. A hollow on the axis stays only if a drill or a boring bar makes
//! it, so a slot or a cross hole leaves none.
//!
//! Upright lines at the ends of all faces cut the half plane into *stretches*, and the edges cut those into cells. A
//! slice of the mesh then tells which cells hold material.
//!
//! ```text
//!     |      |______|      |     a corner of the hexagon
//!     |______|      |______|     turned walls
//!     |######|######|######|
//!     +------+------+------+     axis
//! ```

use itertools::Itertools;

use super::slice::{Facet, Slice};
use crate::Result;
use crate::geom::{Bounds, Edge, Point, crossings};
use crate::planar::arrangement::{Arrangement, FaceId as CellId};
use crate::planar::region::Region;
use crate::planar::region::contour::Traced;
use crate::sheet::{HalfEdge, Loop};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Frame, range};
use crate::solid::geometry::surface::spun;

/// Facets may put material this many chord errors from where it is.
const SLACK: f64 = 2.0;
/// A stretch is sliced at these shares of its length: just within each end, and in the middle.
const SLICES: [f64; 3] = [1e-3, 0.5, 1.0 - 1e-3];
/// A rim is looked at in so many steps.
const STEPS: usize = 16;

/// The part between two neighbouring upright lines.
struct Stretch {
    from: f64,
    to: f64,
    /// Those that reach into it.
    facets: Vec<Facet>,
    slices: [Slice; 3],
}

impl Stretch {
    fn new(all: &[Facet], from: f64, to: f64) -> Self {
        let facets = all.iter().filter(|facet| matches!(facet.reach(), [low, high] if low < to && high > from));
        let facets = facets.copied().collect_vec();
        let slices = SLICES.map(|share| Slice::new(&facets, from + share * (to - from)));
        Self { from, to, facets, slices }
    }

    fn x(&self, share: f64) -> f64 {
        self.from + share * (self.to - self.from)
    }

    fn level(&self, radius: f64) -> Edge {
        Edge::line(Point::new(self.from, radius), Point::new(self.to, radius))
    }

    /// The least distance of a milled face from the axis, or `None` if the axis is in the material.
    fn nearest_milled(&self) -> Option<f64> {
        let [nearest, _] = range(self.slices.iter().map(|slice| slice.milled_radii()[0]));
        self.slices.iter().all(|slice| !slice.is_material_at(0.0)).then_some(nearest)
    }
}

/// The outline, in no order. `walls` are the edges of the turned faces, and `milled` are all the other faces.
pub(super) fn outline(
    graph: &AdjacencyGraph,
    axis: &Frame,
    walls: &[HalfEdge],
    milled: &[FaceId],
) -> Result<Vec<HalfEdge>> {
    let (slack, tolerance) = (SLACK * graph.chord, graph.tolerance());
    let facets = (0..graph.mesh.triangles.len()).map(|triangle| Facet {
        corners: graph.mesh.corners(triangle).map(|corner| axis.local(corner)),
        is_milled: milled.binary_search(&graph.face_of_triangle(triangle)).is_ok(),
    });
    let facets = facets.collect_vec();
    let mut lines = walls.to_vec();
    lines.extend(outer_corners(graph, axis, milled, &facets, slack));

    let start = axis.origin().coords.dot(&axis.normal());
    let ends_of_lines = lines.iter().map(|line| line.edge.bounds()).flat_map(|bounds| [bounds.min.x, bounds.max.x]);
    let ends_of_milled = milled.iter().flat_map(|&face| graph.reach(face, axis.normal())).map(|reach| reach - start);
    let stations = ends_of_lines.chain(ends_of_milled).sorted_by(f64::total_cmp);
    let stations = stations.dedup_by(|a, b| (a - b).abs() <= 2.0 * tolerance.get()).collect_vec();
    let stretches = stations.iter().tuple_windows().map(|(&from, &to)| Stretch::new(&facets, from, to)).collect_vec();

    // What no exact edge bounds is bounded by the cylinder that just holds it, outside or inside.
    let edges = lines.iter().map(|line| line.edge).collect_vec();
    let cylinders = [outer_cylinders(&stretches, &edges, slack), drilled_cylinders(&stretches, &edges, slack)].concat();
    lines.extend(cylinders.into_iter().map(|edge| HalfEdge::new(edge, graph.face(milled[0]).entity())));

    let bounds: Bounds = lines.iter().map(|line| line.edge.bounds()).collect();
    let top = 2.0 * bounds.max.y;
    let uprights = stations.iter().map(|&x| Edge::line(Point::new(x, 0.0), Point::new(x, top)));
    lines.extend(uprights.map(|edge| HalfEdge::new(edge, graph.face(milled[0]).entity())));
    let on_axis = Edge::line(Point::new(stations[0], 0.0), Point::new(stations[stations.len() - 1], 0.0));
    lines.push(HalfEdge::new(on_axis, "axis"));

    let bundle = Loop { half_edges: lines, ..Loop::default() };
    let sources = Traced::all(&bundle).collect_vec();
    let arrangement = Arrangement::new(&sources, tolerance)?;
    let mut is_material = vec![false; arrangement.face_count()];
    for &cell in arrangement.groups().iter().flat_map(|group| &group[1..]) {
        is_material[cell.index()] = holds_material(&arrangement, cell, &stretches, slack);
    }
    let region = Region::of_faces(&arrangement, &sources, &is_material);
    Ok(region.traced().map(|traced| traced.half.along(traced.edge)).collect())
}

/// The rims between milled faces that sweep a cylinder or a cone and are outermost, as the corners of a hexagon are.
fn outer_corners(
    graph: &AdjacencyGraph,
    axis: &Frame,
    milled: &[FaceId],
    facets: &[Facet],
    slack: f64,
) -> Vec<HalfEdge> {
    let (within, mut corners) = (graph.tolerance().get(), Vec::<HalfEdge>::new());
    for rim in graph.solid.rims.iter().filter(|rim| rim.faces.iter().all(|face| milled.binary_search(face).is_ok())) {
        let points = rim.curve.points(STEPS).map(|point| spun(axis, point)).collect_vec();
        let line = Edge::line(points[0], points[STEPS]);
        let line = line.directed(line.chord().x < 0.0);
        let is_straight = line.chord().x > slack && points.iter().all(|&point| line.distance_to(point) <= within);
        let is_known =
            |known: &HalfEdge| [line.start, line.finish].iter().all(|&end| known.edge.distance_to(end) <= within);
        if is_straight && !corners.iter().any(is_known) {
            let slice = Slice::new(facets, line.middle().x);
            let beyond = line.middle().y + slack;
            if slice.milled_radii()[1] <= beyond && !slice.is_material_at(beyond) {
                corners.push(HalfEdge::new(line, graph.face(rim.faces[0]).entity()));
            }
        }
    }
    corners
}

/// The radii at which some edges pass `x`, each with its edge, from the axis outwards.
fn edges_at(edges: &[Edge], x: f64) -> Vec<(f64, Edge)> {
    let mut passing = Vec::new();
    for edge in edges.iter().filter(|edge| edge.bounds().min.x < x && x < edge.bounds().max.x) {
        let upright = Edge::line(Point::new(x, -1.0), Point::new(x, edge.bounds().max.y + 1.0));
        passing.extend(crossings(&upright, edge).into_iter().map(|point| (point.y, *edge)));
    }
    passing.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    passing
}

/// A level line over each stretch in which a milled face stands out beyond all the `edges`, as a cam does.
fn outer_cylinders(stretches: &[Stretch], edges: &[Edge], slack: f64) -> Vec<Edge> {
    let radii = stretches.iter().map(|stretch| {
        let in_slices = SLICES.iter().zip(&stretch.slices);
        let in_slices = in_slices.map(|(&share, slice)| Point::new(stretch.x(share), slice.milled_radii()[1]));
        let corners = stretch.facets.iter().filter(|facet| facet.is_milled).flat_map(|facet| facet.corners);
        let within = corners.filter(|corner| stretch.x(SLICES[0]) < corner.z && corner.z < stretch.x(SLICES[2]));
        let points = within.map(|corner| Point::new(corner.z, corner.coords.xy().norm()));
        let farthest = points.chain(in_slices.clone()).max_by(|a, b| a.y.total_cmp(&b.y))?;
        let stands_out =
            |point: Point| point.y > edges_at(edges, point.x).last().map_or(0.0, |(radius, _)| *radius) + slack;
        in_slices.chain([farthest]).any(stands_out).then_some(farthest.y)
    });
    levels(stretches, &radii.collect_vec(), slack, f64::max)
}

/// A level line in each stretch whose hollow on the axis can be drilled, but has no turned wall at that size.
fn drilled_cylinders(stretches: &[Stretch], edges: &[Edge], slack: f64) -> Vec<Edge> {
    // The innermost wall is a bore's if it has the air below it.
    let bore_at =
        |x: f64| edges_at(edges, x).first().filter(|(_, edge)| edge.chord().x < 0.0).map(|(radius, _)| *radius);
    let sockets = stretches.iter().map(|stretch| {
        let (nearest, bore) = (stretch.nearest_milled()?, bore_at(stretch.x(0.5)));
        let is_hole = bore.is_some() || stretch.slices.iter().any(Slice::surrounds_axis);
        (is_hole && nearest > slack && nearest < bore.unwrap_or(f64::INFINITY) - slack).then_some(nearest)
    });
    let sockets = sockets.collect_vec();
    let mut cylinders = levels(stretches, &sockets, slack, f64::min);

    // A hole runs on through a slot or a cross hole that is wider than it is, whichever side that lies on.
    for is_backwards in [false, true] {
        let mut arriving = None;
        for step in 0..stretches.len() {
            let place = if is_backwards { stretches.len() - 1 - step } else { step };
            let stretch = &stretches[place];
            let own = sockets[place].or(bore_at(stretch.x(if is_backwards { SLICES[0] } else { SLICES[2] })));
            let passing = arriving.filter(|&radius| {
                own.is_none() && stretch.nearest_milled().is_some_and(|nearest| nearest >= radius - slack)
            });
            cylinders.extend(passing.map(|radius| stretch.level(radius)));
            arriving = own.or(passing);
        }
    }
    cylinders
}

/// A level line for each stretch that has a radius. Radii that differ only by the facets become the `safer` of them.
fn levels(stretches: &[Stretch], radii: &[Option<f64>], slack: f64, safer: fn(f64, f64) -> f64) -> Vec<Edge> {
    let mut lines = Vec::new();
    for (stretch, radius) in stretches.iter().zip(radii) {
        let Some(radius) = *radius else { continue };
        let alike = radii.iter().flatten().copied().filter(|other| (other - radius).abs() <= slack);
        lines.push(stretch.level(alike.fold(radius, safer)));
    }
    lines
}

/// Whether a cell holds material at any angle.
fn holds_material(arrangement: &Arrangement, cell: CellId, stretches: &[Stretch], slack: f64) -> bool {
    let ring = arrangement.ring(cell).iter().map(|&half| arrangement.edge(half)).collect_vec();
    let x = ring.iter().map(Edge::bounds).collect::<Bounds>().centre().x;
    // A cell's middle is often a corner of it, or of the mesh.
    let x = x + arrangement.tolerance.get() / 7.0;
    let Some(stretch) = stretches.iter().find(|stretch| x < stretch.to) else { return false };
    let [(inner, _), (outer, _), ..] = edges_at(&ring, x)[..] else { return false };
    let slice = Slice::new(&stretch.facets, x);
    // No turned face passes within the cell. So if no milled one does, it is the same at every angle.
    let margin = slack.min((outer - inner) / 2.0);
    slice.is_milled_between(inner + margin, outer - margin) || slice.is_material_at(inner.midpoint(outer))
}
