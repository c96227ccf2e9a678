//! The triangles of one face: a constrained Delaunay triangulation of its boundary and its grid.

use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::chart::{Chart, Segment};
use super::grid::Grid;
use crate::geom::{Edge, Point, point_key};
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::triangulated;

/// A point of the grid that is within this share of a cell of the boundary would only make slivers.
const CROWDED: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Vertex {
    /// A point of the mesh, on a rim.
    Shared(usize),
    /// One of the cover's points.
    Own(usize),
}

/// Triangles, counter-clockwise in the parameters.
#[derive(Default)]
pub(super) struct Cover {
    pub points: Vec<Point3>,
    pub triangles: Vec<[Vertex; 3]>,
}

/// What a vertex of the triangulation stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Rim(usize),
    Grid([usize; 2]),
    Pole(usize),
}

impl Cover {
    /// `None` if the segments cross each other, or enclose nothing.
    pub fn new(chart: &Chart, segments: &[Segment], fineness: Fineness) -> Option<Self> {
        let grid = chart.surface.as_plane().is_none().then(|| Grid::new(chart, segments, fineness));
        let place = |at: Point| grid.as_ref().map_or(at, |grid| grid.place(at));
        let (mut cdt, mut nodes) = (ConstrainedDelaunayTriangulation::<Point2<f64>>::new(), Vec::new());
        let mut handles = FxHashMap::default();
        let mut insert = |at: Point, node: Node| {
            let handle = match handles.get(&point_key(at)) {
                Some(&known) => known,
                None => cdt.insert(spade::mitigate_underflow(Point2::new(at.x, at.y))).ok()?,
            };
            handles.insert(point_key(at), handle);
            if handle.index() == nodes.len() {
                nodes.push(node);
            }
            (nodes[handle.index()] == node).then_some(handle)
        };
        let mut constraints = Vec::with_capacity(segments.len());
        for [a, b] in segments {
            constraints.push([insert(place(a.1), Node::Rim(a.0))?, insert(place(b.1), Node::Rim(b.0))?]);
        }
        for (at, node) in grid.iter().flat_map(|grid| inner_nodes(chart, grid, segments)) {
            insert(at, node);
        }
        let mut fences = FxHashSet::default();
        for &[from, to] in &constraints {
            fences.insert(cdt.try_add_constraint(from, to).into_iter().exactly_one().ok()?);
        }

        // The face is what can be reached from the left of its boundary.
        let mut inside = vec![segments.is_empty(); cdt.num_all_faces()];
        let mut pending = fences.iter().copied().collect_vec();
        while let Some(entry) = pending.pop() {
            let face = cdt.directed_edge(entry).face().as_inner()?;
            if !std::mem::replace(&mut inside[face.index()], true) {
                for edge in face.adjacent_edges().into_iter().filter(|edge| !fences.contains(&edge.fix())) {
                    (!edge.is_constraint_edge()).then_some(())?;
                    pending
                        .extend(Some(edge.rev()).filter(|beyond| !beyond.is_outer_edge()).map(|beyond| beyond.fix()));
                }
            }
        }

        let (mut cover, mut own) = (Self::default(), FxHashMap::default());
        let mut vertex = |node: Node, points: &mut Vec<Point3>| {
            let point = || match (node, &grid) {
                (Node::Grid([i, j]), Some(grid)) => chart.surface.point(Point::new(grid.lines[0][i], grid.lines[1][j])),
                (Node::Pole(pole), _) => chart.poles[pole].2,
                _ => unreachable!("only a grid has nodes off the rims"),
            };
            if let Node::Rim(index) = node {
                return Vertex::Shared(index);
            }
            *own.entry(node).or_insert_with(|| {
                points.push(point());
                Vertex::Own(points.len() - 1)
            })
        };
        for face in cdt.inner_faces().filter(|face| inside[face.index()]) {
            cover.triangles.push(face.vertices().map(|corner| vertex(nodes[corner.index()], &mut cover.points)));
        }
        Some(cover)
    }

    /// Cuts ears off loops that may overlap a little. `None` if they do not close in the parameters.
    pub fn by_ears(segments: &[Segment]) -> Option<Self> {
        let mut leaving = segments.iter().into_group_map_by(|segment| (segment[0].0, point_key(segment[0].1)));
        let mut loops = Vec::new();
        for &[first, _] in segments {
            let (mut walk, mut here) = (Vec::new(), first);
            while let Some(&[start, finish]) = leaving.get_mut(&(here.0, point_key(here.1))).and_then(Vec::pop) {
                walk.push(start);
                here = finish;
            }
            (here == first).then_some(())?;
            loops.extend(Some(walk).filter(|walk| !walk.is_empty()));
        }
        let area: f64 = segments.iter().map(|[a, b]| Edge::line(a.1, b.1).area_about(segments[0][0].1)).sum();
        let triangles = || triangulated(&loops).into_iter().map(|triangle| triangle.map(Vertex::Shared)).collect();
        (area >= 0.0).then(|| Self { points: Vec::new(), triangles: triangles() })
    }
}

/// The points of the grid that may lie in the face, and are clear of its boundary.
fn inner_nodes(chart: &Chart, grid: &Grid, segments: &[Segment]) -> Vec<(Point, Node)> {
    let last = [0, 1].map(|axis| grid.lines[axis].len() - 1);
    let wrapped = |at: [usize; 2]| [0, 1].map(|axis| if grid.wraps[axis] { at[axis] % last[axis] } else { at[axis] });
    let mut crowded = FxHashSet::default();
    for chord in segments.iter().map(|[a, b]| Edge::line(grid.place(a.1), grid.place(b.1))) {
        let bounds = chord.bounds().grown(CROWDED);
        let [us, vs] =
            [0, 1].map(|axis| bounds.min[axis].ceil() as usize..=(bounds.max[axis] as usize).min(last[axis]));
        let near = iproduct!(us, vs).filter(|&(i, j)| chord.distance_to(Point::new(i as f64, j as f64)) < CROWDED);
        crowded.extend(near.map(|(i, j)| wrapped([i, j])));
    }
    let pole = |(index, &(axis, value, point)): (usize, &(usize, f64, Point3))| {
        let on_rim = segments.iter().flatten().find(|end| end.1[axis] == value);
        let first_here = chart.poles.iter().position(|other| (other.2 - point).norm() <= chart.precision);
        on_rim.map_or(Node::Pole(first_here.unwrap_or(index)), |end| Node::Rim(end.0))
    };
    let poles = chart.poles.iter().enumerate().map(pole).collect_vec();
    let node = |at: [usize; 2]| {
        let is_side = [0, 1].map(|axis| at[axis] == 0 || at[axis] == last[axis]);
        // The corners keep the hull of the triangulation to the cuts.
        let is_clear = !crowded.contains(&wrapped(at)) || is_side == [true; 2];
        let node = match chart.poles.iter().position(|&(axis, value, _)| grid.lines[axis][at[axis]] == value) {
            Some(pole) => poles[pole],
            None if (0..2).any(|axis| is_side[axis] && !grid.wraps[axis]) => return None,
            None => Node::Grid(wrapped(at)),
        };
        is_clear.then(|| (Point::new(at[0] as f64, at[1] as f64), node))
    };
    iproduct!(0..=last[0], 0..=last[1]).filter_map(|(i, j)| node([i, j])).collect()
}
