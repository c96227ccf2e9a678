//! Holes, each with its counterbores, countersinks and point.
//!
//! Given the faces that are still covered, this promises holes that lie wholly in the air and share no face. Each is
//! grown from a hollow wall, through the hollow walls and the floors about the same axis.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use itertools::Itertools;

use super::beside::{Limit, closed_by};
use super::candidate::Candidate;
use super::drilling::hole;
use super::grooves::{self, owning_its_walls};
use super::workpiece::Workpiece;
use crate::geom::{Edge, Point, Vector};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame, Point3, range};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// A wall that goes this far round is a hole's, even where the hole breaks out of the stock. A slot's end goes half
/// way.
const MOSTLY: f64 = 0.58 * TAU;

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
            && let Some(mut cavity) = search.cavity(seed, axis)
        {
            // The later of two features that claim a face gets it.
            let grooves = cavity.fill_grooves(workpiece, axis);
            holes.push(hole(workpiece, axis, &cavity.walls, &cavity.profile).owning(graph, &cavity.faces));
            holes.extend(grooves);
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

impl Cavity {
    /// Takes out the grooves in its wall.
    fn fill_grooves(&mut self, workpiece: &Workpiece, axis: &Frame) -> Vec<Candidate> {
        let graph = &workpiece.graph;
        let (mut grooves, mut walls, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for &seed in &self.faces {
            if !seen.contains(&seed) {
                let faces = graph.flood(seed, |other| other.joint != Joint::Convex && self.faces.contains(&other.face));
                let mut own = graph.walls_about(&faces, axis);
                // The seat of a ball is wider within, and is no groove.
                if faces.iter().all(|&face| graph.surface(face).as_sphere().is_none()) {
                    let groove = grooves::fill(workpiece, axis, &mut own, -Vector::y());
                    grooves.extend(groove.map(|groove| owning_its_walls(groove, workpiece, &faces, axis)));
                }
                walls.extend(own);
                seen.extend(faces);
            }
        }
        // The walls that bridge gaps come from no face.
        let of_faces = graph.walls_about(&self.faces, axis);
        walls.extend(self.walls.iter().filter(|wall| !of_faces.contains(wall)));
        match closed_by(&walls, Limit::Radius(0.0), workpiece.tolerance()).filter(|_| !grooves.is_empty()) {
            Some(profile) => (self.walls, self.profile) = (walls, profile),
            None => grooves.clear(),
        }
        grooves
    }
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
        let mut cavity = self.cavity_within(faces.clone(), axis).or_else(|| {
            // A countersink that stops short of some of the mouth is a chamfer, and the rest is still a hole.
            let whole = faces.iter().copied().filter(|&face| face == seed || !self.stops_short(face, axis));
            let whole = whole.collect_vec();
            if whole.len() < faces.len() { self.cavity_within(whole, axis) } else { None }
        })?;
        if graph.surface(seed).is_cylinder() {
            self.bridge_gaps(&mut cavity, seed, axis, radius);
        }
        Some(cavity)
    }

    fn cavity_within(&self, faces: Vec<FaceId>, axis: &Frame) -> Option<Cavity> {
        let walls = self.workpiece.graph.walls_about(&faces, axis);
        Some(Cavity { profile: self.air_within(&walls, axis)?, faces, walls })
    }

    /// Whether a face is a cone or a torus that would meet material if it went right round an axis.
    fn stops_short(&self, face: FaceId, axis: &Frame) -> bool {
        let surface = self.workpiece.graph.surface(face);
        surface.is_turned() && !surface.is_cylinder() && self.cavity_within(vec![face], axis).is_none()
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
