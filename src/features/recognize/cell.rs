//! The feature that a cell is, once it has been split off at its foot: Kim and Park's section 3.3.
//!
//! Given the faces that stand on a loop, this promises a protrusion that holds them all and starts at the foot. It is
//! extruded, with draft or without, or else revolved or swept. What it has too much is removed later.

use itertools::Itertools;

use super::beside::{Limit, closed_by};
use super::candidate::Candidate;
use super::draft::common_draft;
use super::footprint::footprint;
use super::frames::looking;
use super::stock::disc;
use super::swept::swept;
use crate::features::kind::{Dimension, FeatureKind, ProfileShape};
use crate::geom::Edge;
use crate::planar::query::shape::Shape;
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Coedge;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame};
use crate::solid::geometry::span::Span;
use crate::solid::sweep::Sweep;

/// A pad that is this many times as long as it is wide, and taller than wide, is a rib.
const SLENDER: f64 = 4.0;

/// The protrusion whose `faces` stand on a `foot`, which is an inner loop of the `host`.
pub(super) fn protrusion(graph: &AdjacencyGraph, host: FaceId, foot: &[Coedge], faces: &[FaceId]) -> Option<Candidate> {
    let on_flat = graph.face(host).facing().and_then(|rise| {
        drafted(graph, foot, faces, rise).or_else(|| revolved(graph, foot, faces, rise)).or_else(|| {
            let kind = if foot.len() == 1 { FeatureKind::Boss } else { FeatureKind::Pad };
            swept(graph, kind, &[foot.to_vec()], rise, faces)
        })
    });
    on_flat.or_else(|| enclosing_prism(graph, host, foot, faces))
}

/// A protrusion whose walls all lean in by one angle.
fn drafted(graph: &AdjacencyGraph, foot: &[Coedge], faces: &[FaceId], rise: Vector3) -> Option<Candidate> {
    let walls = foot.iter().map(|&coedge| graph.solid.across(coedge)).collect_vec();
    let (slope, frame) = (common_draft(graph, &walls, rise)?, looking(rise));
    let profile = footprint(graph, foot, &frame)?;
    let heights = graph.extent_in(faces.iter().copied(), &frame).heights();
    let kind = kind_of(graph, &profile, heights[1] - heights[0]);
    let sweep = from_foot(Sweep::prism(&frame, profile, heights), rise).drafted(slope, graph.tolerance().get())?;
    let holds_all = faces.iter().flat_map(|&face| graph.points(face)).all(|point| sweep.gauge()(point) >= -graph.chord);
    holds_all.then(|| Candidate::addition(kind, sweep))
}

/// A protrusion that is turned about the middle of its foot, unless it is a cylinder with something cut from it.
fn revolved(graph: &AdjacencyGraph, foot: &[Coedge], faces: &[FaceId], rise: Vector3) -> Option<Candidate> {
    let (circle, within) = (graph.solid.curve(foot[0]).circle()?, graph.tolerance().get());
    let axis = frame(circle.centre, rise, Vector3::zeros());
    let is_cylinder = graph.surface(graph.solid.across(foot[0])).is_cylinder()
        && graph.radius_about(faces, &axis) <= circle.radius + within
        && faces.iter().all(|&face| graph.surface(face).as_sphere().is_none());
    if is_cylinder || !faces.iter().all(|&face| graph.turns_about(face, &axis)) {
        return None;
    }
    // Within a ring lies more of the face that it stands on. A wall has the material on its right.
    let walls = graph.walls_about(faces, &axis).into_iter().filter(|wall| wall.bounds().max.x > within);
    let profile = closed_by(&walls.map(|wall| wall.reversed()).collect_vec(), Limit::Height(0.0), graph.tolerance())?;
    let bounds = profile.bounds();
    let mut boss = Candidate::addition(FeatureKind::Boss, Sweep::ring(&axis, profile, Span::FULL));
    boss.label.shape = Some(ProfileShape::Circle);
    Some(boss.sized(Dimension::Diameter, 2.0 * bounds.max.y).sized(Dimension::Depth, bounds.size().x))
}

fn enclosing_prism(graph: &AdjacencyGraph, host: FaceId, foot: &[Coedge], faces: &[FaceId]) -> Option<Candidate> {
    // An inner loop runs clockwise about the way in which its protrusion rises.
    let rise = -graph.solid.area_within(foot).try_normalize(0.0)?;
    let mut axes = faces.iter().filter_map(|&face| graph.surface(face).axis());
    let shared_axis = axes.find(|axis| faces.iter().all(|&face| graph.turns_about(face, axis)));
    // It is extruded along its own axis, or else square to the reference face, or else square to its own top.
    let top =
        faces.iter().filter_map(|&face| graph.face(face).facing()).max_by(|a, b| a.dot(&rise).total_cmp(&b.dot(&rise)));
    let frame = looking(shared_axis.map(Axes::normal).or(graph.face(host).facing()).or(top)?);
    let extent = graph.extent_in(faces.iter().copied(), &frame);
    let height = extent.size().z;
    if height <= 2.0 * graph.tolerance().get() {
        return None;
    }
    let profile = match shared_axis {
        Some(axis) => disc(frame.local(axis.origin()).xy(), graph.radius_about(faces, axis)),
        // The foot is the profile, unless something overhangs it.
        None => footprint(graph, foot, &frame)
            .filter(|profile| lie_over(graph, faces, profile, &frame))
            .unwrap_or_else(|| Profile::rectangle(extent.plan())),
    };
    let kind = kind_of(graph, &profile, height);
    Some(Candidate::addition(kind, from_foot(Sweep::prism(&frame, profile, extent.heights()), rise)))
}

/// A prism, run the way in which it rises.
pub(super) fn from_foot(prism: Sweep, rise: Vector3) -> Sweep {
    if prism.frame.normal().dot(&rise) > 0.0 { prism } else { prism.reversed() }
}

/// Whether some faces all lie within a profile, seen along a frame's z.
pub(super) fn lie_over(graph: &AdjacencyGraph, faces: &[FaceId], profile: &Profile, frame: &Frame) -> bool {
    let mut points = faces.iter().flat_map(|&face| graph.points(face));
    points.all(|point| profile.depth(frame.local(point).xy(), |_| true) >= -graph.chord)
}

/// Whether an extrusion is a boss, a rib or a pad.
pub(super) fn kind_of(graph: &AdjacencyGraph, profile: &Profile, height: f64) -> FeatureKind {
    // A thin strip, even a bent one, has an area of half its perimeter times its width.
    let width = 2.0 * profile.area() / profile.edges().map(Edge::length).sum::<f64>();
    let is_slender = profile.bounds().size().max() > SLENDER * width && profile.area() > SLENDER * width * width;
    match profile.shape(graph.tolerance()) {
        Shape::Circle { .. } => FeatureKind::Boss,
        _ if is_slender && height > width => FeatureKind::Rib,
        _ => FeatureKind::Pad,
    }
}
