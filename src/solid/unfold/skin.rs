//! One side of the sheet: its flats and bends, and the thickness behind them.

use itertools::Itertools;

use super::no_sheet;
use crate::Result;
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id, PerFace};
use crate::solid::geometry::space::{Axes, are_coaxial, are_parallel};
use crate::solid::geometry::surface::spun;

pub(super) struct Skin<'a> {
    pub graph: &'a AdjacencyGraph,
    pub thickness: f64,
    /// The solid's.
    pub volume: f64,
    /// The largest face comes first, and each other is hinged to one before it.
    pub faces: Vec<FaceId>,
    pub is_skin: PerFace<bool>,
}

impl<'a> Skin<'a> {
    /// The side that has the largest face.
    pub fn of(graph: &'a AdjacencyGraph) -> Result<Self> {
        let volume = graph.mesh.true_volume(|tag| graph.surface(FaceId::new(tag)));
        let bendable =
            graph.faces().filter(|&face| graph.surface(face).is_plane() || graph.surface(face).is_cylinder());
        let largest = bendable.max_by(|&a, &b| graph.areas[a].total_cmp(&graph.areas[b]));
        let largest = largest.ok_or_else(|| no_sheet("it has no flat or cylindrical face"))?;
        let thickness = thickness_behind(graph, largest, volume).ok_or_else(|| {
            no_sheet(format_args!("no face runs parallel behind its largest, {}", graph.face(largest).name()))
        })?;

        let mut skin = Self { graph, thickness, volume, faces: vec![largest], is_skin: graph.solid.faces.each(false) };
        skin.is_skin[largest] = true;
        let mut done = 0;
        while let Some(&face) = skin.faces.get(done) {
            let hinges = skin.hinges(face).collect_vec();
            for &coedge in &hinges {
                let next = graph.solid.across(coedge);
                if !skin.is_skin[next] && !hinges.iter().any(|&other| skin.is_bridged(coedge, other)) {
                    skin.is_skin[next] = true;
                    skin.faces.push(next);
                }
            }
            done += 1;
        }
        Ok(skin)
    }

    /// The rims of a face across which the sheet runs on in a flat or a bend.
    fn hinges(&self, face: FaceId) -> impl Iterator<Item = Coedge> {
        let is_hinge = |&coedge: &Coedge| self.is_hinge(coedge) && self.has_back(self.graph.solid.across(coedge));
        self.graph.coedges[face].iter().copied().filter(is_hinge)
    }

    /// Whether a strip that leaves a flat at one hinge comes back to it at an `other`, across the opening between them.
    /// Such a bridge is stretched out of the flat, and is a form. The two ends of a tube look away from each other.
    fn is_bridged(&self, hinge: Coedge, other: Coedge) -> bool {
        let (solid, face) = (&self.graph.solid, self.graph.solid.face_of(hinge));
        let Some(normal) = self.graph.face(face).facing() else { return false };
        let looks_at = |from: Coedge, to: Coedge| {
            let [start, finish] = [solid.start_of(from), solid.finish_of(from)].map(|end| solid.vertices[end]);
            (solid.curve(to).point(0.5) - start).dot(&(finish - start).normalize().cross(&normal)) > self.within()
        };
        if !looks_at(hinge, other) || !looks_at(other, hinge) {
            return false;
        }
        let (mut strip, mut done) = (vec![solid.across(hinge)], 0);
        while let Some(&last) = strip.get(done) {
            for next in self.hinges(last).map(|coedge| solid.across(coedge)) {
                if next != face && !strip.contains(&next) {
                    strip.push(next);
                }
            }
            done += 1;
        }
        strip.contains(&solid.across(other))
    }

    /// Sizes that differ by less are the same.
    pub fn within(&self) -> f64 {
        self.graph.tolerance().get().max(4.0 * self.graph.solid.precision)
    }

    /// Whether a rim is straight, and the sheet runs on across it.
    pub fn is_hinge(&self, coedge: Coedge) -> bool {
        let [start, middle, finish] = [0.0, 0.5, 1.0].map(|at| self.graph.solid.curve(coedge).point(at));
        let (chord, within) = (finish - start, self.within());
        let is_straight = chord.norm() > within && (middle - start).cross(&chord).norm() <= within * chord.norm();
        is_straight && (self.graph.joints[coedge.rim] == Joint::Smooth || self.is_sharp_bend(coedge))
    }

    /// Whether a rim is the inside of a bend that has no inner radius, so that the outside turns about it.
    pub fn is_sharp_bend(&self, coedge: Coedge) -> bool {
        let (graph, within) = (self.graph, self.within());
        let turns_about_it = |face: FaceId| {
            graph.surface(face).as_cylinder().is_some_and(|outside| {
                let is_on_axis = |point| spun(outside.axis, point).y <= within;
                (outside.radius - self.thickness).abs() <= within && graph.solid.curve(coedge).points(1).all(is_on_axis)
            })
        };
        graph.joints[coedge.rim] == Joint::Concave && graph.faces().any(turns_about_it)
    }

    /// Whether `back` lies a thickness behind `face`.
    pub fn is_behind(&self, back: FaceId, face: FaceId) -> bool {
        depth_between(self.graph, face, back).is_some_and(|depth| (depth - self.thickness).abs() <= self.within())
    }

    /// Whether a face is a flat or a bend of the sheet's thickness.
    fn has_back(&self, face: FaceId) -> bool {
        let is_sharp_inside = self.inner_radius(face).is_some_and(|radius| radius.abs() <= self.within());
        is_sharp_inside || self.graph.faces().any(|back| self.is_behind(back, face))
    }

    /// The radius of the inside of a bend.
    pub fn inner_radius(&self, face: FaceId) -> Option<f64> {
        let radius = self.graph.surface(face).as_cylinder()?.radius;
        Some(if self.graph.face(face).outward { radius - self.thickness } else { radius })
    }
}

/// How far `back` lies behind `face`, if the two are parallel and have material between them.
fn depth_between(graph: &AdjacencyGraph, face: FaceId, back: FaceId) -> Option<f64> {
    let (front, other) = (graph.face(face), graph.face(back));
    let depth =
        match (
            front.surface.as_plane().zip(other.surface.as_plane()),
            front.surface.as_cylinder().zip(other.surface.as_cylinder()),
        ) {
            (Some((a, b)), _) => {
                let (normal, opposite) = (front.facing()?, other.facing()?);
                (are_parallel(normal, opposite) && normal.dot(&opposite) < 0.0)
                    .then(|| (a.origin() - b.origin()).dot(&normal))?
            }
            (_, Some((a, b)))
                if front.outward != other.outward && are_coaxial(a.axis, b.axis, graph.tolerance().get()) =>
            {
                if front.outward { a.radius - b.radius } else { b.radius - a.radius }
            }
            _ => return None,
        };
    (depth > graph.tolerance().get()).then_some(depth)
}

/// The least depth behind a face at which other faces cover a quarter as much as it does.
fn thickness_behind(graph: &AdjacencyGraph, face: FaceId, volume: f64) -> Option<f64> {
    // A sheet is thicker than this, since its cut edges add to the area. Steps and embosses may be shallower.
    let least = 0.9 * 2.0 * volume / graph.mesh.area();
    let behind = graph.faces().filter_map(|back| Some((depth_between(graph, face, back)?, graph.areas[back])));
    let behind = behind.filter(|(depth, _)| *depth >= least).sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
    let mut levels = behind.chunk_by(|a, b| b.0 - a.0 <= graph.tolerance().get());
    levels
        .find(|level| level.iter().map(|(_, area)| area).sum::<f64>() >= graph.areas[face] / 4.0)
        .map(|level| level[0].0)
}
