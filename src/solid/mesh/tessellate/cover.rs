//! The triangles of one face: a constrained Delaunay triangulation of its boundary and its grid.

use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::chart::{Chart, End, Segment};
use super::grid::Grid;
use crate::geom::{Edge, Point, point_key};
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::triangulated;

/// A point of the grid that is within this share of a cell of the boundary would only make slivers.
const CROWDED: f64 = 0.3;
/// With more segments than this, the order in which they are put in matters to the time.
const LONG_BOUNDARY: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Vertex {
    /// A point of the mesh, which the face beyond the rim uses too.
    OnRim(usize),
    /// One of the cover's points.
    Inner(usize),
}

/// Triangles, counter-clockwise in the parameters.
#[derive(Default)]
pub(super) struct Cover {
    pub points: Vec<Point3>,
    pub triangles: Vec<[Vertex; 3]>,
}

/// What a vertex of the triangulation stands for. Several stand for the same on the two sides of a cut, or at a pole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Rim(usize),
    Grid([usize; 2]),
    Pole(usize),
}

#[derive(Default)]
struct Triangulator {
    triangulation: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// For each of its vertices.
    nodes: Vec<Node>,
    /// Saves a search for a point that is there already.
    handles: FxHashMap<[u64; 2], FixedVertexHandle>,
}

impl Triangulator {
    /// The vertex for a node. `None` if another node is at that place, or if the place is not finite.
    fn insert(&mut self, at: Point, node: Node) -> Option<FixedVertexHandle> {
        let handle = match self.handles.get(&point_key(at)) {
            Some(&known) => known,
            None => self.triangulation.insert(spade::mitigate_underflow(Point2::new(at.x, at.y))).ok()?,
        };
        self.handles.insert(point_key(at), handle);
        if handle.index() == self.nodes.len() {
            self.nodes.push(node);
        }
        (self.nodes[handle.index()] == node).then_some(handle)
    }

    /// For each triangle, whether it can be reached from the left of the `boundary` without crossing that.
    ///
    /// `None` if the outside or the right of the boundary can be reached too, so that it encloses nothing.
    fn enclosed_by(&self, boundary: &FxHashSet<FixedDirectedEdgeHandle>) -> Option<Vec<bool>> {
        // A face with no boundary is the whole of its surface.
        let mut is_inside = vec![boundary.is_empty(); self.triangulation.num_all_faces()];
        let mut pending = boundary.iter().copied().collect_vec();
        while let Some(entry) = pending.pop() {
            let triangle = self.triangulation.directed_edge(entry).face().as_inner()?;
            if std::mem::replace(&mut is_inside[triangle.index()], true) {
                continue;
            }
            for edge in triangle.adjacent_edges().into_iter().filter(|edge| !boundary.contains(&edge.fix())) {
                if edge.is_constraint_edge() {
                    return None;
                }
                if !edge.rev().is_outer_edge() {
                    pending.push(edge.rev().fix());
                }
            }
        }
        Some(is_inside)
    }
}

impl Cover {
    /// `None` if the segments cross each other, or enclose nothing. The caller then refines them, or names the face.
    pub fn delaunay(chart: &Chart, segments: &[Segment], fineness: Fineness) -> Option<Self> {
        let grid = (!chart.surface.is_plane()).then(|| Grid::new(chart, segments, fineness));
        let place = |at: Point| grid.as_ref().map_or(at, |grid| grid.place(at));
        let mut triangulator = Triangulator::default();
        // Put in one after another, the points of a long curve take quadratic time. So ever closer ones go in first.
        if segments.len() > LONG_BOUNDARY {
            for stride in (1..=segments.len().ilog2()).rev().map(|power| 1 << power) {
                for [start, _] in segments.iter().step_by(stride) {
                    triangulator.insert(place(start.at), Node::Rim(start.vertex))?;
                }
            }
        }
        let mut constraints = Vec::with_capacity(segments.len());
        for [a, b] in segments {
            let from = triangulator.insert(place(a.at), Node::Rim(a.vertex))?;
            constraints.push([from, triangulator.insert(place(b.at), Node::Rim(b.vertex))?]);
        }
        for (at, node) in grid.iter().flat_map(|grid| inner_nodes(chart, grid, segments)) {
            // One that falls on a point of the boundary is not needed.
            triangulator.insert(at, node);
        }
        let mut boundary = FxHashSet::default();
        for [from, to] in constraints {
            // A segment becomes no edge if it crosses another, and several if it passes through a vertex.
            let [edge] = triangulator.triangulation.try_add_constraint(from, to)[..] else { return None };
            boundary.insert(edge);
        }
        let is_inside = triangulator.enclosed_by(&boundary)?;

        let (mut cover, mut inner) = (Self::default(), FxHashMap::default());
        for triangle in triangulator.triangulation.inner_faces().filter(|triangle| is_inside[triangle.index()]) {
            let vertices = triangle.vertices().map(|corner| match triangulator.nodes[corner.index()] {
                Node::Rim(vertex) => Vertex::OnRim(vertex),
                node => *inner.entry(node).or_insert_with(|| {
                    cover.points.push(inner_point(chart, grid.as_ref(), node));
                    Vertex::Inner(cover.points.len() - 1)
                }),
            });
            cover.triangles.push(vertices);
        }
        Some(cover)
    }

    /// Cuts ears off loops that may overlap a little. `None` if they do not close in the parameters.
    pub fn by_ears(segments: &[Segment]) -> Option<Self> {
        let key = |end: End| (end.vertex, point_key(end.at));
        let mut leaving = segments.iter().into_group_map_by(|[start, _]| key(*start));
        let mut loops = Vec::new();
        for &[first, _] in segments {
            let (mut corners, mut here) = (Vec::new(), first);
            while let Some(&[start, finish]) = leaving.get_mut(&key(here)).and_then(Vec::pop) {
                corners.push((start.vertex, start.at));
                here = finish;
            }
            if here != first {
                return None;
            }
            if !corners.is_empty() {
                loops.push(corners);
            }
        }
        let area: f64 = segments.iter().map(|[a, b]| Edge::line(a.at, b.at).area_about(segments[0][0].at)).sum();
        (area >= 0.0).then(|| {
            let triangles = triangulated(&loops).into_iter().map(|triangle| triangle.map(Vertex::OnRim));
            Self { points: Vec::new(), triangles: triangles.collect() }
        })
    }
}

/// Where a node that is on no rim lies in space.
fn inner_point(chart: &Chart, grid: Option<&Grid>, node: Node) -> Point3 {
    match (node, grid) {
        (Node::Grid([i, j]), Some(grid)) => chart.surface.point(Point::new(grid.lines[0][i], grid.lines[1][j])),
        (Node::Pole(pole), _) => chart.poles[pole].point,
        _ => unreachable!("only a grid has nodes off the rims"),
    }
}

/// The points of the grid that may lie in the face, and are clear of its boundary.
fn inner_nodes(chart: &Chart, grid: &Grid, segments: &[Segment]) -> Vec<(Point, Node)> {
    let (last, crowded, poles) = (grid.last(), crowded_points(grid, segments), pole_nodes(chart, segments));
    let mut nodes = Vec::new();
    for (i, j) in iproduct!(0..=last[0], 0..=last[1]) {
        let at = [i, j];
        let is_side = [0, 1].map(|axis| at[axis] == 0 || at[axis] == last[axis]);
        let node = match chart.poles.iter().position(|pole| grid.lines[pole.axis][at[pole.axis]] == pole.value) {
            Some(pole) => poles[pole],
            // A side of the grid that is no cut only touches the face.
            None if (0..2).any(|axis| is_side[axis] && !grid.wraps[axis]) => continue,
            None => Node::Grid(grid.wrapped(at)),
        };
        // The corners keep the hull of the triangulation to the cuts.
        if !crowded.contains(&grid.wrapped(at)) || is_side == [true; 2] {
            nodes.push((Point::new(i as f64, j as f64), node));
        }
    }
    nodes
}

/// The points of the grid that are too near the boundary.
fn crowded_points(grid: &Grid, segments: &[Segment]) -> FxHashSet<[usize; 2]> {
    let (last, mut crowded) = (grid.last(), FxHashSet::default());
    for chord in segments.iter().map(|[a, b]| Edge::line(grid.place(a.at), grid.place(b.at))) {
        let bounds = chord.bounds().grown(CROWDED);
        let [us, vs] =
            [0, 1].map(|axis| bounds.min[axis].ceil() as usize..=(bounds.max[axis] as usize).min(last[axis]));
        let near = iproduct!(us, vs).filter(|&(i, j)| chord.distance_to(Point::new(i as f64, j as f64)) < CROWDED);
        crowded.extend(near.map(|(i, j)| grid.wrapped([i, j])));
    }
    crowded
}

/// The node for each pole: the vertex of a rim that reaches it, or else the first pole that is at the same point.
fn pole_nodes(chart: &Chart, segments: &[Segment]) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (index, pole) in chart.poles.iter().enumerate() {
        let on_rim = segments.iter().flatten().find(|end| end.at[pole.axis] == pole.value);
        let first_here = chart.poles.iter().position(|other| (other.point - pole.point).norm() <= chart.precision);
        nodes.push(on_rim.map_or(Node::Pole(first_here.unwrap_or(index)), |end| Node::Rim(end.vertex)));
    }
    nodes
}
