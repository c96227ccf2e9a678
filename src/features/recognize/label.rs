//! Names an extruded removal by its walls, its floor, and the sides of the stock to which it is open.
//!
//! Given any prism, this promises a kind and a shape. They only describe it, and have no effect on its volume.
//!
//! The shape is that of the *walls*, told by their directions, since other features may have cut some away and the
//! stock closes the rest. `planar::query::shape` instead measures a whole *loop*, and `sheets` uses that for
//! additions and for dimensions. Both end in a `ProfileShape`.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI, TAU};

use itertools::{Itertools, iproduct};

use super::candidate::Candidate;
use super::prism::Prism;
use super::workpiece::Workpiece;
use crate::features::kind::{Dimension, FeatureKind, ProfileShape};
use crate::geom::{Arc, Edge, Vector, distance, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{Axes, Vector3};
use crate::solid::sweep::Sweep;

/// Walls whose directions differ by less than this many radians are parallel.
const ALIKE: f64 = 1e-3;

/// The feature that a prism is. Its sweep starts at its mouth.
pub(super) fn label(workpiece: &Workpiece, prism: &Prism) -> Candidate {
    let within = workpiece.tolerance().get();
    let (walls, opening) = (Walls::of(prism, within), Opening::of(workpiece, prism));
    let has_no_floor = prism.floor_count() == 0;
    let (lines, arcs) = (walls.lines.len(), walls.arcs.len());
    let shape = if opening == Opening::None { walls.closed_shape() } else { walls.open_shape(opening) };
    let bore = bore_beside(workpiece, prism);
    let (kind, is_through, shape) = match opening {
        // A keyway or a slit has no walls across the bore into which it opens.
        Opening::None if bore.is_some() && walls.arcs.is_empty() => (FeatureKind::Slot, has_no_floor, shape),
        Opening::None if walls.is_ring(within) => (FeatureKind::Groove, has_no_floor, ProfileShape::Circle),
        Opening::None if shape == ProfileShape::Circle => (FeatureKind::Hole, has_no_floor, shape),
        Opening::None if walls.are_round_at_one_end() => (FeatureKind::Slot, has_no_floor, shape),
        Opening::None => {
            (FeatureKind::Pocket, has_no_floor && !prism.is_blocked || breaks_out(workpiece, prism), shape)
        }
        _ if has_no_floor && (lines, arcs) == (1, 0) && !walls.are_upright() => {
            (FeatureKind::Chamfer, true, ProfileShape::Triangle)
        }
        Opening::Corner | Opening::ThreeSides | Opening::AllSides
            if has_no_floor && (lines, arcs) == (0, 1) && walls.arcs[0].sweep < 0.0 =>
        {
            (FeatureKind::Round, true, ProfileShape::Circle)
        }
        // Half a drilled hole with a floor is no slot, but what is left of the corner that it was cut in.
        Opening::OneSide if shape == ProfileShape::Circle && !has_no_floor => (FeatureKind::Step, false, shape),
        // With a floor at each end, it is seen from the side, and is open in fewer ways than its profile is.
        Opening::OneSide if prism.floor_count() == 2 && arcs == 0 => (FeatureKind::Pocket, false, shape),
        Opening::Corner if prism.floor_count() == 2 => (FeatureKind::Slot, false, shape),
        Opening::OneSide => (FeatureKind::Slot, has_no_floor, shape),
        Opening::OppositeSides => (FeatureKind::Slot, true, shape),
        Opening::Corner => (FeatureKind::Step, has_no_floor, shape),
        Opening::ThreeSides | Opening::AllSides => (FeatureKind::Step, true, shape),
    };

    let from_mouth = |sweep: Sweep| if prism.floors[1] { sweep } else { sweep.reversed() };
    let mut removal = Candidate::removal(kind.clone(), from_mouth(prism.sweep()));
    removal.spare = (!prism.is_blocked).then(|| from_mouth(prism.extended(workpiece)));
    removal.label.through = Some(is_through);
    removal.label.shape = Some(shape.clone());
    removal.lengthwise = bore;
    match (kind, shape) {
        (FeatureKind::Chamfer, _) => removal.sized(Dimension::Size, prism.profile.bounds().size().max()),
        (FeatureKind::Round, _) => removal.sized(Dimension::Radius, walls.arcs[0].radius),
        (_, ProfileShape::D | ProfileShape::DoubleD) => {
            // Its width is across its flats.
            removal.lengthwise = Some(prism.frame * walls.lines[0].push(0.0));
            removal.sized(Dimension::Diameter, 2.0 * walls.arcs[0].radius)
        }
        _ => removal,
    }
}

/// Whether a prism's one floor is only a lip in the plane of a face through which it comes out.
fn breaks_out(workpiece: &Workpiece, prism: &Prism) -> bool {
    let graph = &workpiece.graph;
    let Some(end) = prism.floors.iter().position(|&has_floor| has_floor).filter(|_| prism.floor_count() == 1) else {
        return false;
    };
    let onward = prism.frame.normal() * if end == 0 { -1.0 } else { 1.0 };
    let looks =
        |face: FaceId, way: Vector3| graph.face(face).facing().is_some_and(|normal| normal.dot(&way) > 1.0 - ALIKE);
    let floors = prism.faces.iter().copied().filter(|&face| looks(face, -onward)).collect_vec();
    let mut beyond_walls = prism.faces.iter().flat_map(|&wall| graph.neighbours(wall));
    graph.area_of(&floors) < prism.profile.area() / 2.0
        && beyond_walls.any(|other| {
            let [level, _] = graph.reach(other.face, prism.frame.normal());
            looks(other.face, onward) && (level - prism.heights[end]).abs() <= workpiece.tolerance().get()
        })
}

/// If a prism has two parallel walls that end on a bore along it, the way in which those run.
fn bore_beside(workpiece: &Workpiece, prism: &Prism) -> Option<Vector3> {
    let graph = &workpiece.graph;
    let mut ends = Vec::new();
    for &wall in prism.faces.iter().filter(|_| prism.is_closed) {
        let Some(normal) = graph.face(wall).facing() else { continue };
        let bores = graph.neighbours(wall).filter(|other| {
            let is_bore = graph.surface(other.face).is_cylinder() && !graph.face(other.face).outward;
            is_bore && other.joint == Joint::Convex && graph.is_wall(other.face, &View::Along(prism.frame))
        });
        ends.extend(bores.map(|bore| (graph.surface(bore.face), normal)));
    }
    let mut pairs = ends.iter().tuple_combinations();
    let ((_, normal), _) = pairs.find(|((a, a_normal), (b, b_normal))| {
        a.is(b, workpiece.tolerance().get()) && (a_normal + b_normal).norm() < ALIKE
    })?;
    normal.cross(&prism.frame.normal()).try_normalize(ALIKE)
}

/// Which of the four sides of the stock a profile reaches.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    None,
    OneSide,
    OppositeSides,
    Corner,
    ThreeSides,
    AllSides,
}

impl Opening {
    fn of(workpiece: &Workpiece, prism: &Prism) -> Self {
        if prism.is_closed {
            return Self::None;
        }
        let (stock, within) = (workpiece.stock_in(&prism.frame), workpiece.tolerance().get());
        let lines = prism.profile.edges().filter(|edge| edge.arc.is_none());
        let runs_along = |axis: usize, side: f64| {
            lines.clone().any(|line| [line.start, line.finish].iter().all(|end| (end[axis] - side).abs() <= within))
        };
        match [0, 1]
            .map(|axis| [stock.min[axis], stock.max[axis]].into_iter().filter(|&side| runs_along(axis, side)).count())
        {
            [0, 0] => Self::None,
            [1, 0] | [0, 1] => Self::OneSide,
            [2, 0] | [0, 2] => Self::OppositeSides,
            [1, 1] => Self::Corner,
            [2, 1] | [1, 2] => Self::ThreeSides,
            _ => Self::AllSides,
        }
    }
}

/// What the walls of a prism are like.
struct Walls {
    /// The distinct directions of the straight walls. Two that face each other are distinct.
    lines: Vec<Vector>,
    /// The distinct circles of the others.
    arcs: Vec<Arc>,
    /// Whether the profile that they bound is convex.
    is_convex: bool,
    /// Whether they close, so that nothing of them has been cut away.
    is_whole: bool,
    /// Whether each straight wall touches the circles, as those of an obround do.
    are_tangent: bool,
}

impl Walls {
    fn of(prism: &Prism, within: f64) -> Self {
        let (mut lines, mut arcs) = (Vec::<Vector>::new(), Vec::<Arc>::new());
        for wall in &prism.walls {
            if let Some(arc) = wall.arc {
                if !arcs
                    .iter()
                    .any(|known| distance(known.centre, arc.centre) + (known.radius - arc.radius).abs() <= 2.0 * within)
                {
                    arcs.push(arc);
                }
            } else if !lines.iter().any(|known| turn(*known, wall.chord()).abs() < ALIKE) {
                lines.push(wall.chord());
            }
        }
        let walls = &prism.walls;
        let is_whole = walls.iter().all(|wall| walls.iter().any(|next| distance(wall.finish, next.start) <= within));
        let mut pairs = iproduct!(walls.iter().filter(|wall| wall.arc.is_none()), &arcs);
        let are_tangent = pairs.all(|(line, arc)| (line.side_of(arc.centre).abs() - arc.radius).abs() <= 2.0 * within);
        Self { lines, arcs, is_convex: is_convex(&prism.profile), is_whole, are_tangent }
    }

    /// Whether every two lines differ by a multiple of an angle.
    fn are_at(&self, angle: f64) -> bool {
        let mut multiples = self.lines.iter().map(|line| turn(self.lines[0], *line) / angle);
        multiples.all(|multiple| (multiple - multiple.round()).abs() < ALIKE)
    }

    /// Whether the lines all run along the sides of the stock.
    fn are_upright(&self) -> bool {
        self.lines.iter().all(|line| line.abs().min() < ALIKE * line.norm())
    }

    /// Whether they are two circles about one centre, with the air between them.
    fn is_ring(&self, within: f64) -> bool {
        let [a, b] = &self.arcs[..] else { return false };
        self.lines.is_empty() && a.sweep * b.sweep < 0.0 && distance(a.centre, b.centre) <= within
    }

    /// Whether they are the two sides of one pass of a cutter, its round end, and one square end.
    fn are_round_at_one_end(&self) -> bool {
        let [arc] = self.arcs[..] else { return false };
        self.is_convex && self.lines.len() == 3 && self.are_at(FRAC_PI_2) && (arc.sweep - PI).abs() < ALIKE
    }

    /// The shape of a closed profile, of which these walls may be only a part.
    fn closed_shape(&self) -> ProfileShape {
        let turns = self.lines.iter().tuple_combinations().map(|(a, b)| turn(*a, *b).abs());
        match (self.lines.len(), self.arcs.len()) {
            _ if !self.is_convex => ProfileShape::Other,
            (0, 1) => ProfileShape::Circle,
            (1, 1) if !self.are_tangent => ProfileShape::D,
            (2, 1) if !self.are_tangent && self.are_at(PI) => ProfileShape::DoubleD,
            (0..=2, 1 | 2) if self.are_tangent && self.are_at(PI) => ProfileShape::Obround,
            (_, 1..) => ProfileShape::Rounded,
            _ if self.are_at(FRAC_PI_2) => ProfileShape::Rectangle,
            (4 | 5, _) if self.is_whole => ProfileShape::Other,
            // An equilateral triangle is at multiples of 60° too, but has no two walls that differ by only one.
            _ if self.are_at(FRAC_PI_3) && turns.clone().any(|turn| turn < FRAC_PI_2) => ProfileShape::Hexagon,
            (2 | 3, _) if turns.clone().all(|turn| turn < PI - ALIKE) => ProfileShape::Triangle,
            (6, _) => ProfileShape::Hexagon,
            _ => ProfileShape::Other,
        }
    }

    /// The shape of a profile that the sides of the stock close.
    fn open_shape(&self, opening: Opening) -> ProfileShape {
        match (self.lines.len(), self.arcs.len()) {
            (0, 1) if self.is_convex => ProfileShape::Circle,
            (_, 1..) if self.is_convex => ProfileShape::Rounded,
            (1.., 0) if self.is_convex && self.are_at(FRAC_PI_2) && self.are_upright() => ProfileShape::Rectangle,
            (1, 0) if opening == Opening::Corner => ProfileShape::Triangle,
            (1, 0) => ProfileShape::Slanted,
            (2, 0) if opening == Opening::ThreeSides => ProfileShape::Chevron,
            (2, 0) if self.is_convex => ProfileShape::Triangle,
            (3, 0) if self.is_convex && self.are_at(FRAC_PI_2) => ProfileShape::Rectangle,
            _ => ProfileShape::Other,
        }
    }
}

/// A convex profile turns through one full turn in all, whichever way each turn is counted.
fn is_convex(profile: &Profile) -> bool {
    let turning = |edges: &Vec<Edge>| {
        let pairs = edges.iter().circular_tuple_windows();
        pairs.map(|(a, b)| a.sweep().abs() + turn(a.tangent(1.0), b.tangent(0.0)).abs()).sum::<f64>()
    };
    profile.0.iter().map(turning).sum::<f64>() < TAU + 10.0 * ALIKE
}
