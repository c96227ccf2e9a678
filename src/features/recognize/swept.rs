//! Rods and tubes that bend: the protrusions of variable direction in Kim and Park's section 3.3.
//!
//! Given the section at one end, this follows one strip of faces through its straights and bends. It promises a run
//! that holds all of some faces, and on which most of them lie.

use itertools::Itertools;

use super::candidate::Candidate;
use super::footprint::footprint;
use super::run::Run;
use crate::features::kind::{Description, Dimension, FeatureKind, ProfileShape};
use crate::features::model::path::{Leg, Path};
use crate::geom::Placement;
use crate::planar::Operation;
use crate::planar::query::shape::Shape;
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_square, frame, lifted, shift};
use crate::solid::geometry::surface::{Meridian, Surface};
use crate::solid::sweep::Sweep;

/// This share of the area must lie on the sweep. The rest may be holes and flats that are cut in it.
const MOSTLY: f64 = 0.8;
/// A base is looked for from so many flat faces.
const MOST_ENDS: usize = 8;

/// The whole of a solid as one bent rod or tube, if it is one. A bent strip is left to be an extrusion.
pub(super) fn swept_base(graph: &AdjacencyGraph) -> Option<Candidate> {
    let is_torus = |face: FaceId| matches!(graph.surface(face), Surface::Turned(_, Meridian::Circle { .. }));
    if !graph.faces().any(is_torus) {
        return None;
    }
    let faces = graph.faces().collect_vec();
    let is_end = |&face: &FaceId| {
        graph.surface(face).is_plane()
            && graph.neighbours(face).all(|side| side.joint == Joint::Convex && graph.surface(side.face).is_turned())
    };
    graph.faces().filter(is_end).take(MOST_ENDS).find_map(|end| {
        let mut loops = graph.loops(end);
        loops.sort_by_key(|walk| !graph.solid.is_outer(end, walk));
        swept(graph, FeatureKind::Base, &loops, -graph.face(end).facing()?, &faces)
    })
}

/// The feature that starts `along` a direction from some flat `loops`, the outer one first, and has some `faces`.
pub(super) fn swept(
    graph: &AdjacencyGraph,
    kind: FeatureKind,
    loops: &[Vec<Coedge>],
    along: Vector3,
    faces: &[FaceId],
) -> Option<Candidate> {
    let view = frame(graph.solid.vertices[graph.solid.start_of(loops[0][0])], along, Vector3::zeros());
    let outline = footprint(graph, &loops[0], &view)?;
    let centre = outline.bounds().centre();
    let mut profile = outline.clone();
    for walk in &loops[1..] {
        profile = profile.combined(Operation::Difference, &footprint(graph, walk, &view)?, graph.tolerance()).ok()?;
    }
    let profile = profile.placed(&Placement::translation(-centre.coords));
    let plane = shift(view * lifted(centre, 0.0) - view.origin()) * view;

    // A flat side may span several legs, and so tell nothing. Each side is tried as the guide.
    let mut features = loops[0].iter().filter_map(|&coedge| {
        let path = Path { legs: legs_from(graph, graph.solid.across(coedge), plane), ..Path::default() };
        path.legs.iter().any(|leg| matches!(leg, Leg::Bend { .. })).then_some(())?;
        Candidate::of_run(Description::new(kind.clone()), Run { plane, profile: profile.clone(), path }, true)
    });
    let feature = features.find(|feature| fits(graph, feature, faces))?;
    Some(with_size(feature, &outline, graph))
}

/// The legs of the strip of tangent faces that begins with one `face`, at a `plane`.
fn legs_from(graph: &AdjacencyGraph, mut face: FaceId, mut plane: Frame) -> Vec<Leg> {
    let (mut legs, mut seen) = (Vec::new(), vec![face]);
    while let Some(leg) = leg_of(graph, face, &plane) {
        legs.push(leg);
        plane *= leg.motion(1.0);
        let level = plane.origin().coords.dot(&plane.normal());
        let onward = graph.coedges[face].iter().find(|&&coedge| {
            let heights = graph.solid.curve(coedge).reach(plane.normal());
            graph.joints[coedge.rim] == Joint::Smooth
                && heights.iter().all(|height| (height - level).abs() <= graph.chord)
                && !seen.contains(&graph.solid.across(coedge))
        });
        let Some(&onward) = onward else { break };
        face = graph.solid.across(onward);
        seen.push(face);
    }
    legs
}

/// The leg along which a section in a `plane` makes a face.
fn leg_of(graph: &AdjacencyGraph, face: FaceId, plane: &Frame) -> Option<Leg> {
    if graph.is_wall(face, &View::Along(*plane)) {
        let length = graph.reach(face, plane.normal())[1] - plane.origin().coords.dot(&plane.normal());
        return (length > graph.tolerance().get()).then_some(Leg::Straight(length));
    }
    let axis = graph.surface(face).axis().filter(|axis| are_square(axis.normal(), plane.normal()))?;
    let centre = plane.local(axis * Point3::new(0.0, 0.0, axis.local(plane.origin()).z));
    // The face ends as far round the axis as any point of its mesh lies from the plane.
    let inwards = plane * centre.coords.normalize();
    let degrees_to = |point: Point3| {
        let spoke = point - plane * centre;
        (spoke.dot(&plane.normal()) + graph.tolerance().get())
            .atan2(-spoke.dot(&inwards))
            .to_degrees()
            .rem_euclid(360.0)
    };
    let farthest = graph.points(face).max_by(|&a, &b| degrees_to(a).total_cmp(&degrees_to(b)))? - plane * centre;
    let degrees = farthest.dot(&plane.normal()).atan2(-farthest.dot(&inwards)).to_degrees().rem_euclid(360.0);
    (centre.z.abs() <= graph.tolerance().get() && degrees > 0.0).then(|| Leg::Bend {
        degrees,
        radius: centre.coords.norm(),
        bearing: centre.y.atan2(centre.x).to_degrees().rem_euclid(360.0),
    })
}

/// Whether a feature holds all of some faces, and has the surfaces of most of them.
fn fits(graph: &AdjacencyGraph, feature: &Candidate, faces: &[FaceId]) -> bool {
    let surfaces = feature.sweeps.iter().flat_map(Sweep::surfaces).collect_vec();
    let lies_on_it =
        |face: &FaceId| surfaces.iter().any(|surface| surface.is(graph.surface(*face), graph.tolerance().get()));
    let mut points = faces.iter().flat_map(|&face| graph.points(face));
    graph.area_of(&faces.iter().copied().filter(lies_on_it).collect_vec()) >= MOSTLY * graph.area_of(faces)
        && points.all(|point| feature.sweeps.iter().any(|sweep| sweep.gauge()(point) >= -graph.chord))
}

/// A feature with the size of its section.
fn with_size(mut feature: Candidate, outline: &Profile, graph: &AdjacencyGraph) -> Candidate {
    if let Shape::Circle { diameter } = outline.shape(graph.tolerance()) {
        feature.label.shape = Some(ProfileShape::Circle);
        return feature.sized(Dimension::Diameter, diameter);
    }
    let size = outline.bounds().size();
    feature.sized(Dimension::Length, size.max()).sized(Dimension::Width, size.min())
}
