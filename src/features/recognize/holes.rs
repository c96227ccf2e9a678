//! Holes, each with its counterbores, countersinks and point.
//!
//! Given the faces that are still covered, this promises holes that lie wholly in the air and share no face. Each is
//! grown from a hollow wall, through the hollow walls and the floors about the same axis.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use itertools::Itertools;

use super::beside::{Limit, closed_by};
use super::candidate::Candidate;
use super::stock::disc;
use super::workpiece::Workpiece;
use crate::features::kind::{Counterbore, Countersink, FeatureKind, Hole, ProfileShape};
use crate::geom::{Bounds, Edge, Placement, Point, Vector};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame, range};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// A wall that goes this far round is a hole's, even where the hole breaks out of the stock. A slot's end goes half
/// way.
const MOSTLY: f64 = 0.58 * TAU;
/// A hole has at most a bore and a counterbore at each end. With more diameters it is turned, and is called a bore.
const MOST_DIAMETERS: usize = 3;

/// The holes among the faces that are `covered`.
pub(super) fn holes(workpiece: &Workpiece, covered: PerFace<bool>) -> Vec<Candidate> {
    let graph = &workpiece.graph;
    let is_hollow = graph.faces().map(|face| covered[face] && looks_at_its_axis(workpiece, face)).collect();
    let mut search = Search { workpiece, is_free: covered, is_hollow };
    // Cylinders are the surest seeds, and the largest of them most of all.
    let seeds = graph.faces().filter(|&face| search.is_hollow[face]);
    let seeds = seeds.sorted_by_key(|&face| (!graph.surface(face).is_cylinder(), Reverse(graph.areas[face].to_bits())));
    let mut holes = Vec::new();
    for seed in seeds {
        if search.is_free[seed]
            && let Some(axis) = graph.surface(seed).axis()
            && let Some(cavity) = search.cavity(seed, axis)
        {
            holes.push(feature(workpiece, axis, &cavity).owning(graph, &cavity.faces));
            for face in cavity.faces {
                search.is_free[face] = false;
            }
        }
    }
    holes
}

/// Whether a face is turned, and a step from it into the air leads nearer to its axis.
fn looks_at_its_axis(workpiece: &Workpiece, face: FaceId) -> bool {
    let graph = &workpiece.graph;
    let (Some(axis), Some(vertex)) = (graph.surface(face).axis(), graph.points(face).nth(1)) else { return false };
    let point = workpiece.probes[face].first().map_or(vertex, |probe| probe.outside);
    spun(axis, point + graph.face(face).normal(point) * workpiece.tolerance().get()).y < spun(axis, point).y
}

/// The air between some faces and their axis.
struct Cavity {
    faces: Vec<FaceId>,
    walls: Vec<Edge>,
    profile: Profile,
}

struct Search<'a> {
    workpiece: &'a Workpiece,
    /// Whether a face is covered, and no hole has taken it.
    is_free: PerFace<bool>,
    /// Whether it was covered at first, and looks at its axis.
    is_hollow: PerFace<bool>,
}

impl Search<'_> {
    /// The hole of which a `seed` is a wall, if it is one.
    fn cavity(&self, seed: FaceId, axis: &Frame) -> Option<Cavity> {
        let graph = &self.workpiece.graph;
        let (faces, radius) = (self.gather(seed, axis), graph.radius_about(&[seed], axis));
        // Less of a wall will do if other features have cut the rest away. But one that runs on into another
        // feature's is the end of a slot or the corner of a pocket, and one at the side of the stock is a notch.
        let mut neighbours = faces.iter().flat_map(|&face| graph.neighbours(face));
        let is_alone = neighbours.all(|other| other.joint == Joint::Convex || graph.turns_about(other.face, axis));
        let is_round =
            graph.span_about(seed, axis).sweep >= MOSTLY || is_alone && self.is_within_stock(seed, axis, radius);
        if !is_round {
            return None;
        }
        let walls = graph.walls_about(&faces, axis);
        let mut cavity = Cavity { profile: self.air_within(&walls, axis)?, faces, walls };
        if graph.surface(seed).is_cylinder() {
            self.bridge_gaps(&mut cavity, seed, axis, radius);
        }
        Some(cavity)
    }

    /// A hole that something else has cut across is still one hole. This adds its other stretches to a cavity.
    fn bridge_gaps(&self, cavity: &mut Cavity, seed: FaceId, axis: &Frame, radius: f64) {
        let (graph, within) = (&self.workpiece.graph, self.workpiece.tolerance().get());
        for other in graph.faces().filter(|&face| self.is_hollow[face] && self.is_free[face]) {
            if !graph.surface(other).is(graph.surface(seed), within) || cavity.faces.contains(&other) {
                continue;
            }
            let [low, high] =
                range(graph.walls_about(&[seed, other], axis).iter().flat_map(|wall| [wall.start.x, wall.finish.x]));
            let bridge = Edge::line(Point::new(high, radius), Point::new(low, radius));
            let more = self.gather(other, axis);
            let walls = [cavity.walls.clone(), graph.walls_about(&more, axis), vec![bridge]].concat();
            if let Some(profile) = self.air_within(&walls, axis) {
                cavity.faces.extend(more);
                (cavity.walls, cavity.profile) = (walls, profile);
            }
        }
    }

    /// The hollow walls and the floors about an axis that are connected with a `first`.
    fn gather(&self, first: FaceId, axis: &Frame) -> Vec<FaceId> {
        let graph = &self.workpiece.graph;
        graph.flood(first, |other| {
            self.is_free_about(other.face, axis) && (self.is_hollow[other.face] || self.is_floor(other.face, axis))
        })
    }

    fn is_free_about(&self, face: FaceId, axis: &Frame) -> bool {
        self.is_free[face] && self.workpiece.graph.turns_about(face, axis)
    }

    /// Whether a face is flat, and walls rise from it, all of which are hollow about an axis.
    fn is_floor(&self, face: FaceId, axis: &Frame) -> bool {
        let graph = &self.workpiece.graph;
        let mut walls = graph.neighbours(face).filter(|other| other.joint != Joint::Convex).peekable();
        graph.surface(face).is_plane()
            && walls.peek().is_some()
            && walls.all(|wall| self.is_free_about(wall.face, axis) && self.is_hollow[wall.face])
    }

    /// Whether the whole circle of some `radius`, at the height of a wall, lies within the stock.
    fn is_within_stock(&self, wall: FaceId, axis: &Frame, radius: f64) -> bool {
        let Workpiece { graph, stock, .. } = self.workpiece;
        let centre = axis * Point3::new(0.0, 0.0, graph.points(wall).next().map_or(0.0, |point| axis.local(point).z));
        (0..3).all(|i| {
            let reach = radius * (1.0 - axis.normal()[i].powi(2)).max(0.0).sqrt() - graph.tolerance().get();
            stock.min[i] <= centre[i] - reach && centre[i] + reach <= stock.max[i]
        })
    }

    /// The profile between some walls and their axis, if it turns right round in the air.
    fn air_within(&self, walls: &[Edge], axis: &Frame) -> Option<Profile> {
        let profile = closed_by(walls, Limit::Radius(0.0), self.workpiece.tolerance())?;
        self.workpiece.is_clear(&Sweep::ring(axis, profile.clone(), Span::FULL)).then_some(profile)
    }
}

/// The feature that a cavity is, with its origin at its mouth.
fn feature(workpiece: &Workpiece, axis: &Frame, cavity: &Cavity) -> Candidate {
    let (Bounds { min, max }, within) = (cavity.profile.bounds(), workpiece.tolerance().get());
    // A wall that reaches the axis is the bottom of a blind hole.
    let bottom = cavity.walls.iter().flat_map(|wall| [wall.start, wall.finish]).find(|end| end.y <= within);
    let (mouth, sense) =
        if opens_at_high_end(&cavity.profile, bottom, axis, within) { (max.x, -1.0) } else { (min.x, 1.0) };
    let inwards = frame(axis * Point3::new(0.0, 0.0, mouth), axis.normal() * sense, Vector3::zeros());
    let profile =
        cavity.profile.placed(&Placement::from_axes(Point::new(-mouth * sense, 0.0), Vector::x() * sense, Vector::y()));

    let (walls, length, is_through) = (StraightWalls::of(&profile, within), max.x - min.x, bottom.is_none());
    let radius = walls.bore().map_or(max.y, |bore| bore.start.y);
    let kind = if walls.cylinders.len() > MOST_DIAMETERS { FeatureKind::Bore } else { FeatureKind::Hole };
    let is_plain =
        walls.cones.is_empty() && walls.cylinders.len() == 1 && profile.edges().all(|edge| edge.arc.is_none());
    let mut hole = if is_plain {
        // A plain hole is an extruded circle, and may run on to the outside of the stock wherever it is open.
        let cylinder = |heights| Sweep::prism(&inwards, disc(Point::origin(), radius), heights);
        let [outside, beyond] = workpiece.stock_in(&inwards).heights();
        let longer = cylinder([outside, if is_through { beyond } else { length }]);
        Candidate {
            spare: workpiece.is_clear(&longer).then_some(longer),
            ..Candidate::removal(kind, cylinder([0.0, length]))
        }
    } else {
        Candidate::removal(kind, Sweep::ring(&inwards, profile, Span::FULL))
    };
    hole.label.through = Some(is_through);
    hole.label.shape = Some(ProfileShape::Circle);

    let measured = Hole {
        diameter: 2.0 * radius,
        depth: walls.bore().filter(|_| !is_through).map_or(length, |bore| bore.bounds().max.x),
        counterbore: walls.counterbore(),
        countersink: walls.countersink(),
        point_angle: walls.cones.iter().find(|cone| cone.bounds().min.y <= within).map(included_angle),
    };
    measured.dimensions().iter().fold(hole, |hole, (dimension, size)| hole.sized(dimension, size))
}

/// Whether a hole's mouth is at the high end of its axis: away from its `bottom`, or else where it is wider, or else on
/// top.
fn opens_at_high_end(profile: &Profile, bottom: Option<Point>, axis: &Frame, within: f64) -> bool {
    let Bounds { min, max } = profile.bounds();
    let [low_radius, high_radius] = [min.x, max.x].map(|end| {
        let corners = profile.edges().map(|edge| edge.start).filter(|corner| (corner.x - end).abs() <= within);
        corners.map(|corner| corner.y).fold(f64::NEG_INFINITY, f64::max)
    });
    match bottom {
        Some(bottom) => bottom.x < min.x.midpoint(max.x),
        None if (low_radius - high_radius).abs() > within => high_radius > low_radius,
        None => axis.normal()[axis.normal().iamax()] > 0.0,
    }
}

/// The cylinders and cones in the profile of a hole whose mouth is at x = 0.
struct StraightWalls {
    cylinders: Vec<Edge>,
    cones: Vec<Edge>,
    within: f64,
}

impl StraightWalls {
    fn of(profile: &Profile, within: f64) -> Self {
        // This leaves out the axis and the flats.
        let lines = profile
            .edges()
            .filter(|edge| edge.arc.is_none() && edge.bounds().max.y > within && edge.chord().x.abs() > within);
        let (cylinders, cones) = lines.copied().partition(|edge| edge.chord().y.abs() <= within);
        Self { cylinders, cones, within }
    }

    /// The narrowest cylinder.
    fn bore(&self) -> Option<&Edge> {
        self.cylinders.iter().min_by(|a, b| a.start.y.total_cmp(&b.start.y))
    }

    fn is_before_bore(&self, wall: &Edge) -> bool {
        self.bore().is_some_and(|bore| wall.bounds().max.x <= bore.bounds().min.x + self.within)
    }

    /// The widest cylinder before the bore.
    fn counterbore(&self) -> Option<Counterbore> {
        let wall = self
            .cylinders
            .iter()
            .filter(|wall| self.is_before_bore(wall))
            .max_by(|a, b| a.start.y.total_cmp(&b.start.y))?;
        Some(Counterbore { diameter: 2.0 * wall.start.y, depth: wall.bounds().max.x })
    }

    /// The longest cone before the bore.
    fn countersink(&self) -> Option<Countersink> {
        let cone = self
            .cones
            .iter()
            .filter(|cone| self.is_before_bore(cone))
            .max_by(|a, b| a.length().total_cmp(&b.length()))?;
        Some(Countersink { diameter: 2.0 * cone.bounds().max.y, angle: included_angle(cone) })
    }
}

/// In degrees.
fn included_angle(cone: &Edge) -> f64 {
    2.0 * (cone.chord().y / cone.chord().x).abs().atan().to_degrees()
}
