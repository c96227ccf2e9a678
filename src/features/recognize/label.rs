//! Names an extruded removal by its walls, its floor, and the sides of the stock to which it is open.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI, TAU};

use itertools::Itertools;

use super::candidate::Candidate;
use super::peel::reversed;
use super::prisms::Prism;
use super::workpiece::Workpiece;
use crate::geom::{Edge, Vector, distance, turn};
use crate::planar::region::profile::Profile;

/// Walls whose directions differ by less than this many radians are parallel.
const ALIKE: f64 = 1e-3;

/// The distinct directions of the straight walls, and the distinct circles of the others.
struct Walls {
    lines: Vec<Vector>,
    arcs: Vec<Edge>,
}

impl Walls {
    fn new(walls: &[Edge], within: f64) -> Self {
        let mut own = Self { lines: Vec::new(), arcs: Vec::new() };
        for wall in walls {
            let is_known = |known: &Edge| {
                known
                    .arc
                    .zip(wall.arc)
                    .is_some_and(|(a, b)| distance(a.centre, b.centre) + (a.radius - b.radius).abs() <= 2.0 * within)
            };
            match wall.arc {
                None if !own.lines.iter().any(|known| turn(*known, wall.chord()).abs() < ALIKE) => {
                    own.lines.push(wall.chord())
                }
                Some(_) if !own.arcs.iter().any(is_known) => own.arcs.push(*wall),
                _ => {}
            }
        }
        own
    }

    /// Whether every two lines differ by a multiple of an angle.
    fn are_at(&self, angle: f64) -> bool {
        self.lines.iter().all(|line| {
            (turn(self.lines[0], *line) / angle - (turn(self.lines[0], *line) / angle).round()).abs() < ALIKE
        })
    }

    fn are_upright(&self) -> bool {
        self.lines.iter().all(|line| line.abs().min() < ALIKE * line.norm())
    }

    fn is_ring(&self, within: f64) -> bool {
        let [a, b] = &self.arcs[..] else { return false };
        self.lines.is_empty()
            && a.sweep() * b.sweep() < 0.0
            && a.arc.zip(b.arc).is_some_and(|(a, b)| distance(a.centre, b.centre) <= within)
    }

    /// The shape of a closed profile, of which these walls may be only a part.
    fn closed_shape(&self, is_convex: bool) -> &'static str {
        let turns = self.lines.iter().tuple_combinations().map(|(a, b)| turn(*a, *b).abs());
        let least = turns.fold(PI, f64::min);
        match (self.lines.len(), self.arcs.len()) {
            _ if !is_convex => "other",
            (0, 1) => "circle",
            (lines, 1 | 2) if lines < 3 && self.are_at(PI) => "obround",
            _ if !self.arcs.is_empty() => "rounded",
            _ if self.are_at(FRAC_PI_2) => "rectangle",
            _ if self.are_at(FRAC_PI_3) && least < FRAC_PI_2 => "hexagon",
            (2..=3, _) if self.lines.iter().tuple_combinations().all(|(a, b)| turn(*a, *b).abs() < PI - ALIKE) => {
                "triangle"
            }
            (6, _) => "hexagon",
            _ => "other",
        }
    }
}

fn is_convex(profile: &Profile) -> bool {
    let turns = |run: &Vec<Edge>| {
        run.iter()
            .circular_tuple_windows()
            .map(|(a, b)| a.sweep().abs() + turn(a.tangent(1.0), b.tangent(0.0)).abs())
            .sum::<f64>()
    };
    profile.0.iter().map(turns).sum::<f64>() < TAU + 10.0 * ALIKE
}

/// The feature that a prism is. Its sweep starts at its mouth.
pub(super) fn label(site: &Workpiece, prism: &Prism) -> Candidate {
    let (stock, within) = (site.stock_in(&prism.frame).0, site.tolerance().get());
    let reaches = |axis: usize, side: f64| {
        prism.profile.edges().any(|edge| {
            edge.arc.is_none() && [edge.start, edge.finish].iter().all(|end| (end[axis] - side).abs() <= within)
        })
    };
    let open = [0, 1].map(|axis| {
        [stock.min[axis], stock.max[axis]].iter().filter(|&&side| !prism.is_closed && reaches(axis, side)).count()
    });
    let (walls, floors, is_convex) = (
        Walls::new(&prism.walls, within),
        prism.floors.iter().filter(|&&floor| floor).count(),
        is_convex(&prism.profile),
    );
    let (lines, arcs) = (walls.lines.len(), walls.arcs.len());
    let shape = match (lines, arcs) {
        (0, 1) if is_convex => "circle",
        _ if arcs > 0 && is_convex => "rounded",
        (1.., 0) if is_convex && walls.are_at(FRAC_PI_2) && walls.are_upright() => "rectangle",
        (1, 0) if open == [1, 1] => "triangle",
        (1, 0) => "slanted",
        (2, 0) if open[0] + open[1] == 3 => "chevron",
        (2, 0) if is_convex => "triangle",
        (3, 0) if is_convex && walls.are_at(FRAC_PI_2) => "rectangle",
        _ => "other",
    };
    let is_free = floors == 0;
    let (kind, is_through, shape) = match (open[0].max(open[1]), open[0].min(open[1])) {
        (0, _) if walls.is_ring(within) => ("groove", is_free, "circle"),
        (0, _) if walls.closed_shape(is_convex) == "circle" => ("hole", is_free, "circle"),
        (0, _) => ("pocket", is_free && !prism.is_blocked, walls.closed_shape(is_convex)),
        _ if is_free && (lines, arcs) == (1, 0) && !walls.are_upright() => ("chamfer", true, "triangle"),
        (1.., 1..) if is_free && (lines, arcs) == (0, 1) && walls.arcs[0].sweep() < 0.0 => ("round", true, "circle"),
        // Half a drilled hole with a floor is no slot, but what is left of the corner that it was cut in.
        (1, 0) if shape == "circle" && !is_free => ("step", false, shape),
        (1, 0) => ("slot", is_free, shape),
        (2, 0) => ("slot", true, shape),
        (1, _) => ("step", is_free, shape),
        _ => ("step", true, shape),
    };
    let from_mouth = |sweep| if prism.floors[1] { sweep } else { reversed(&sweep) };
    let spare = (!prism.is_blocked).then(|| from_mouth(prism.extended(site)));
    Candidate { spare, ..Candidate::new(kind, from_mouth(prism.sweep())) }.through(is_through).with("shape", shape)
}
