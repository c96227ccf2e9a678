//! The space that some walls and floors bound along one direction.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::beside::is_beside;
use super::workpiece::Workpiece;
use crate::geom::{Edge, distance, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, range};
use crate::solid::sweep::Sweep;

/// For each face, the points over it that a prism must hold if that is its floor. Where another feature shares the
/// floor, as a hole in a pocket's corner does, those in that feature are left out.
pub(super) type Floors = PerFace<Vec<Point3>>;

/// Faces that are all walls or floors along a frame's z, and the space that they bound.
#[derive(Clone)]
pub(super) struct Prism {
    pub frame: Frame,
    pub faces: Vec<FaceId>,
    pub walls: Vec<Edge>,
    pub profile: Profile,
    /// The heights between which its faces lie.
    pub heights: [f64; 2],
    /// Whether it has a floor at each of those.
    pub floors: [bool; 2],
    /// Whether the gaps between its walls were closed, since material lies beyond them.
    pub is_closed: bool,
    /// Whether material lies beyond an end that has no floor.
    pub is_blocked: bool,
}

/// The normal of a face that is flat and square to a frame's z.
fn floor_normal(graph: &AdjacencyGraph, face: FaceId, frame: &Frame) -> Option<Vector3> {
    graph.face(face).facing().filter(|normal| are_parallel(*normal, frame.normal()))
}

/// Whether some faces are all walls or floors along a frame's z.
pub(super) fn are_prismatic(graph: &AdjacencyGraph, faces: &[FaceId], frame: &Frame) -> bool {
    faces.iter().all(|&face| floor_normal(graph, face, frame).is_some() || graph.is_wall(face, &View::Along(*frame)))
}

impl Prism {
    /// The prism that some faces bound once their walls are extended to the stock, if they bound one.
    pub fn new(workpiece: &Workpiece, faces: Vec<FaceId>, frame: Frame, over: &Floors) -> Option<Self> {
        if !are_prismatic(&workpiece.graph, &faces, &frame) {
            return None;
        }
        let walls = faces.iter().filter_map(|&face| workpiece.graph.wall(face, &View::Along(frame))).collect();
        Self::with_walls(workpiece, faces, frame, walls, over)
    }

    /// The same, where the edges that the walls make are known.
    pub fn with_walls(
        workpiece: &Workpiece,
        faces: Vec<FaceId>,
        frame: Frame,
        walls: Vec<Edge>,
        over: &Floors,
    ) -> Option<Self> {
        let (graph, tolerance) = (&workpiece.graph, workpiece.tolerance());
        let heights = range(faces.iter().flat_map(|&face| graph.reach(face, frame.normal())));
        let (mut floors, mut floor_probes) = ([false; 2], Vec::new());
        for &face in &faces {
            let Some(normal) = floor_normal(graph, face, &frame) else { continue };
            // A floor that looks up must be at the bottom, and one that looks down at the top.
            let (end, [level, _]) = (usize::from(normal.dot(&frame.normal()) < 0.0), graph.reach(face, frame.normal()));
            if (level - heights[end]).abs() > tolerance.get() {
                return None;
            }
            floors[end] = true;
            floor_probes.extend(over[face].iter().map(|&point| frame.local(point).xy()));
        }
        let stock = Profile::rectangle(workpiece.stock_in(&frame).plan());
        // Walls that are too tangled to arrange bound no prism, like any others that fail the tests below.
        let profile = Profile::beside(&walls, &extensions(workpiece, &walls, &stock), &stock.0[0], tolerance).ok()?;
        let is_sound = is_beside(&profile, &walls, tolerance)
            && floor_probes.iter().all(|&point| profile.holds(point))
            && heights[1] - heights[0] > 2.0 * tolerance.get();
        is_sound.then_some(Self { frame, faces, walls, profile, heights, floors, is_closed: false, is_blocked: false })
    }

    /// A prism that is known only by the air in it. Whatever of it is not on the outside of the stock is a wall or a
    /// floor.
    pub fn of_air(workpiece: &Workpiece, frame: Frame, profile: Profile, heights: [f64; 2]) -> Self {
        let (stock, within) = (workpiece.stock_in(&frame), workpiece.tolerance().get());
        let outline = Profile::rectangle(stock.plan());
        let walls = profile.edges().filter(|edge| outline.depth(edge.middle(), |_| true) > within).copied().collect();
        let floors = [0, 1].map(|end| (heights[end] - stock.heights()[end]).abs() > within);
        Self { frame, faces: Vec::new(), walls, profile, heights, floors, is_closed: false, is_blocked: false }
    }

    pub fn floor_count(&self) -> usize {
        self.floors.iter().filter(|&&has_floor| has_floor).count()
    }

    /// The sweep between its own heights.
    pub fn sweep(&self) -> Sweep {
        Sweep::prism(&self.frame, self.profile.clone(), self.heights)
    }

    /// The sweep, run on to the outside of the stock wherever it has no floor.
    pub fn extended(&self, workpiece: &Workpiece) -> Sweep {
        let outside = workpiece.stock_in(&self.frame).heights();
        let farthest = [outside[0].min(self.heights[0]), outside[1].max(self.heights[1])];
        let heights = [0, 1].map(|end| if self.floors[end] { self.heights[end] } else { farthest[end] });
        Sweep::prism(&self.frame, self.profile.clone(), heights)
    }

    /// The prism with each loose finish of a wall joined straight to a loose start, if it has any such gaps.
    pub fn closed(&self, workpiece: &Workpiece) -> Option<Self> {
        /// A start that lies straight ahead must come first, though rounding puts it this many radians to the right.
        const AHEAD: f64 = 0.01;
        let tolerance = workpiece.tolerance();
        let walls = with_lines_united(&self.walls, tolerance.get());
        let mut starts = walls
            .iter()
            .filter(|wall| starts_loose(wall, &walls, tolerance.get()))
            .map(|wall| wall.start)
            .collect_vec();
        let mut edges = walls.clone();
        for wall in walls.iter().filter(|wall| finishes_loose(wall, &walls, tolerance.get())) {
            // In a convex profile, the next wall is the one that lies least far round to the left.
            let bearings =
                starts.iter().map(|start| (turn(wall.tangent(1.0), start - wall.finish) + AHEAD).rem_euclid(TAU));
            let next = bearings.position_min_by(f64::total_cmp)?;
            edges.push(Edge::line(wall.finish, starts.swap_remove(next)));
        }
        if edges.len() == walls.len() {
            return None;
        }
        // Joins that tangle were a wrong guess, and the prism is then tried as it is.
        let profile = Profile::wound(edges, tolerance).ok()?;
        is_beside(&profile, &self.walls, tolerance).then(|| Self { profile, is_closed: true, ..self.clone() })
    }

    /// How far it falls short of a feature that a tool can reach from outside, which has 0.
    pub fn awkwardness(&self) -> u8 {
        u8::from(self.is_closed) + 2 * u8::from(self.is_blocked)
    }
}

fn starts_loose(wall: &Edge, walls: &[Edge], within: f64) -> bool {
    !walls.iter().any(|other| distance(other.finish, wall.start) <= within)
}

fn finishes_loose(wall: &Edge, walls: &[Edge], within: f64) -> bool {
    !walls.iter().any(|other| distance(other.start, wall.finish) <= within)
}

/// How each wall runs on from an end that meets no other wall and lies inside the `stock`.
fn extensions(workpiece: &Workpiece, walls: &[Edge], stock: &Profile) -> Vec<Edge> {
    let (within, mut extensions) = (workpiece.tolerance().get(), Vec::new());
    for wall in walls {
        // As a multiple of the wall: a line crosses the whole stock, and an arc goes on for half a turn at most.
        let more = match wall.arc {
            Some(arc) => (TAU - arc.sweep.abs()).min(PI) / arc.sweep.abs(),
            None => workpiece.stock.size().norm() / wall.length(),
        };
        if starts_loose(wall, walls, within) && stock.depth(wall.start, |_| true) > within {
            extensions.push(wall.part(-more, 0.0));
        }
        if finishes_loose(wall, walls, within) && stock.depth(wall.finish, |_| true) > within {
            extensions.push(wall.part(1.0, 1.0 + more));
        }
    }
    extensions
}

/// Some walls, with those that run the same way along one line made one, across any gap between them.
fn with_lines_united(walls: &[Edge], within: f64) -> Vec<Edge> {
    let mut united: Vec<Edge> = Vec::new();
    for wall in walls {
        let same_line = united.iter_mut().find(|known| {
            known.arc.is_none()
                && wall.arc.is_none()
                && [wall.start, wall.finish].iter().all(|&end| known.side_of(end).abs() <= within)
                && known.chord().dot(&wall.chord()) > 0.0
        });
        match same_line {
            Some(known) => {
                *known = known.part(known.position_of(wall.start).min(0.0), known.position_of(wall.finish).max(1.0))
            }
            None => united.push(*wall),
        }
    }
    united
}
