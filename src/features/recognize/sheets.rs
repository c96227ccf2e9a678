//! Writes candidate features as sheets, with their names, parents, dimensions and faces.
//!
//! This is the parameterisation of Kim and Park's section 3.3. Given features in the frame in which their solid is
//! square, it promises sheets that a model accepts, placed where the file has the solid.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::candidate::{Candidate, Unexplained};
use super::ownership::{owners, parents};
use super::workpiece::Workpiece;
use crate::Result;
use crate::features::kind::{Description, Dimension, FeatureKind, Operation, ProfileShape, SweepKind};
use crate::features::model::Model;
use crate::features::model::facets::facet_sheet;
use crate::features::model::stations::loft_sheet;
use crate::geom::{Arc, Edge, Tolerance, heading};
use crate::planar::query::shape::Shape;
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, Number, Sheet, Text, Warnings};
use crate::solid::Mesh;
use crate::solid::brep::boundary::Face;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame, lifted, shift};
use crate::solid::sweep::{Motion, Sweep, Taper};
use crate::solid::views::plane::set_plane;

/// The name of the feature at a place in the model.
pub(super) fn name(place: usize) -> String {
    format!("f{}", place + 1)
}

/// The sheets of one solid's features, which have so many `before` them in the model.
pub(super) fn sheets(workpiece: &Workpiece, features: &[Candidate], placement: &Frame, before: usize) -> Vec<Sheet> {
    let (graph, within) = (&workpiece.graph, workpiece.tolerance().get());
    let owners = owners(workpiece, features);
    let mut sheets = Vec::with_capacity(features.len());
    for (place, (feature, parent)) in features.iter().zip(parents(workpiece, features, &owners)).enumerate() {
        let mut attributes = Attributes::default().with("units", "mm").with("tolerance", Number(within));
        attributes.set("feature", name(before + place));
        if let Some(parent) = parent {
            attributes.set("parent", name(before + parent));
        }
        let faces = graph.faces().filter(|&face| owners[face] == place).map(|face| graph.face(face)).collect_vec();
        let mut sheet =
            sheet(feature, attributes, placement, |point| wall_at(&faces, &feature.sweeps[0], point, within));
        let entities = faces.iter().flat_map(|face| &face.numbers).sorted().join(",");
        if !entities.is_empty() {
            sheet.attributes.set("faces", entities);
        }
        sheets.push(sheet);
    }
    sheets
}

/// The features as a model that has only their geometry, for rebuilding.
pub(super) fn bare_model(features: &[Candidate]) -> Result<Model> {
    let sheets = features.iter().zip(1usize..).map(|(feature, number)| {
        sheet(feature, Attributes::default().with("feature", number), &Frame::identity(), |_| "-".into())
    });
    // Whatever a warning would say of these sheets shows as a flaw in the part that they build.
    Model::new(sheets, &mut Warnings::default())
}

/// The entity of the face that a sweep makes from a `point` of its profile. Its floor passes there too, and is not
/// meant.
fn wall_at(faces: &[&Face], sweep: &Sweep, point: Point3, within: f64) -> Text {
    let wall = faces.iter().find(|face| {
        face.surface.distance(point) <= within
            && face.facing().is_none_or(|normal| sweep.frame.normal().dot(&normal).abs() < 0.5)
    });
    wall.map_or("-".into(), |face| face.entity())
}

/// The sheet of a feature, which starts with some `attributes`. `entity` names the face that lies at a point.
fn sheet(feature: &Candidate, mut attributes: Attributes, placement: &Frame, entity: impl Fn(Point3) -> Text) -> Sheet {
    let (operation, sweep) = (Some(Operation::adding(feature.adds)), Some(sweep_kind(feature)));
    Description { operation, sweep, ..feature.label.clone() }.write(&mut attributes);
    if let Some(Unexplained { mesh, faces, .. }) = &feature.facets {
        let placed = Mesh { points: mesh.points.iter().map(|point| placement * point).collect(), ..mesh.clone() };
        return facet_sheet(attributes, &placed, &faces.placed(placement));
    }
    if let Some(loft) = &feature.loft {
        let plane = placement * shift(feature.extent.centre().coords);
        return loft_sheet(attributes, &loft.placed(placement), &plane);
    }
    let first = &feature.sweeps[0];
    let (plane, profile) = match (&feature.run, first.motion) {
        (Some(run), _) => {
            run.path.write(&mut attributes);
            (run.plane, run.profile.clone())
        }
        (None, Motion::Turn(angle)) => {
            if angle < TAU {
                attributes.set("turn", Number::rounded(angle.to_degrees(), 12));
            }
            (first.frame, first.profile.clone())
        }
        (None, Motion::Straight { depth, taper, .. }) => {
            let plane = centred_plane(first, feature.lengthwise);
            let profile = first.profile_in(&plane);
            attributes.set(Dimension::Depth.key(), Number::rounded(depth, 11));
            measured(&profile, feature.label.shape.clone()).write(&mut attributes);
            if let Taper::Draft(slope) = taper {
                attributes.set(Dimension::DraftAngle.key(), Number::rounded(slope.atan().to_degrees(), 9));
            }
            (plane, profile)
        }
    };
    set_plane(&mut attributes, &(placement * plane));
    Sheet { attributes, loops: tidied(&profile).to_loops(|edge| entity(plane * lifted(edge.middle(), 0.0))) }
}

/// The type, shape and dimensions that a feature's sheet would state.
pub(super) fn measured_label(feature: &Candidate) -> Description {
    let stated =
        Description::read(&sheet(feature, Attributes::default(), &Frame::identity(), |_| "-".into()).attributes);
    Description { operation: None, sweep: None, ..stated }
}

fn sweep_kind(feature: &Candidate) -> SweepKind {
    if feature.facets.is_some() {
        return SweepKind::Facets;
    }
    if feature.loft.is_some() {
        return SweepKind::Blend;
    }
    match (&feature.run, feature.sweeps[0].motion) {
        (Some(_), _) if feature.label.kind.as_ref().is_some_and(FeatureKind::is_edge_finish) => SweepKind::Blend,
        (Some(_), _) => SweepKind::Path,
        (None, Motion::Turn(_)) => SweepKind::Revolve,
        (None, Motion::Straight { .. }) => SweepKind::Extrude,
    }
}

/// The size of an extrusion's profile, and its shape: the one that its walls have given it, or else its loop's.
fn measured(profile: &Profile, shape_of_walls: Option<ProfileShape>) -> Description {
    let (shape, size) = (profile.shape(Tolerance::DEFAULT), profile.bounds().size());
    let sizes = match shape {
        Shape::Circle { diameter } => vec![(Dimension::Diameter, diameter)],
        _ => vec![(Dimension::Length, size.x), (Dimension::Width, size.y)],
    };
    let shape_of_loop = match shape {
        Shape::Circle { .. } => ProfileShape::Circle,
        Shape::Rectangle { .. } => ProfileShape::Rectangle,
        Shape::Obround { .. } => ProfileShape::Obround,
        Shape::Polygon { sides: 3 } => ProfileShape::Triangle,
        Shape::Polygon { sides: 6 } => ProfileShape::Hexagon,
        Shape::Polygon { .. } | Shape::Other => ProfileShape::Other,
    };
    Description {
        shape: shape_of_walls.or(Some(shape_of_loop)),
        dimensions: sizes.into_iter().map(|(dimension, size)| (dimension, Tolerance::DEFAULT.tidy(size))).collect(),
        ..Description::default()
    }
}

/// An extrusion's plane, with the origin in the middle of a plain shape and x along its length.
fn centred_plane(sweep: &Sweep, lengthwise: Option<Vector3>) -> Frame {
    let middle = sweep.frame * lifted(sweep.profile.bounds().centre(), 0.0);
    if let Some(along) = lengthwise {
        return frame(middle, sweep.frame.normal(), along);
    }
    match sweep.profile.shape(Tolerance::DEFAULT) {
        Shape::Circle { .. } => frame(middle, sweep.frame.normal(), sweep.frame.axis(0)),
        Shape::Rectangle { angle, .. } | Shape::Obround { angle, .. } => {
            // The angle has been rounded, so the exact direction comes from the side that runs that way.
            let (roughly, sides) =
                (heading(angle), sweep.profile.edges().filter(|edge| edge.arc.is_none()).map(Edge::chord));
            let along = sides.max_by(|a, b| a.dot(&roughly).total_cmp(&b.dot(&roughly))).unwrap_or(roughly);
            frame(middle, sweep.frame.normal(), sweep.frame * along.push(0.0))
        }
        _ => sweep.frame,
    }
}

/// Leaves out the digits that are only rounding.
fn tidied(profile: &Profile) -> Profile {
    /// Nine places are far finer than any tolerance, and far coarser than the rounding in a placement.
    const PLACES: f64 = 1e9;
    let tidy = |value: f64| (value * PLACES).round() / PLACES;
    let mut profile = profile.clone();
    for edge in profile.0.iter_mut().flatten() {
        edge.start = edge.start.map(tidy);
        edge.finish = edge.finish.map(tidy);
        edge.arc = edge.arc.map(|arc| Arc { centre: arc.centre.map(tidy), radius: tidy(arc.radius), ..arc });
    }
    profile
}
