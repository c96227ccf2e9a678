//! The sides of a feature that could be its mouths, each with sample points all over it.

use itertools::{Itertools, iproduct};

use crate::features::model::feature::Feature;
use crate::geom::{Edge, left_of, midway};
use crate::planar::region::profile::Profile;
use crate::planar::region::room::Boundary;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, lifted};
use crate::solid::sweep::{Motion, Sweep};

/// In how many steps a line is sampled.
const LINE_STEPS: u32 = 8;
/// In how many steps an arc or a turn is sampled: more, since a flat face can cut off a short part of one.
const ARC_STEPS: u32 = 32;
/// The first and last samples keep this share of an edge from its corners, where inside and outside are in doubt.
const CORNER_INSET: f64 = 0.002;
/// An end's inner part is sampled half way in from one in so many of the samples round its rim.
const INNER_SAMPLE_SPACING: usize = 3;

/// An end of an extrusion, or what a straight edge of a profile sweeps.
pub(super) struct Side {
    /// Its middle, where the sweep starts.
    pub middle: Point3,
    /// Its outward normal there.
    pub normal: Vector3,
    pub samples: Vec<Sample>,
    /// The edge that sweeps it. An end has none.
    pub wall: Option<Wall>,
}

/// A point of a side, and the outward normal there.
pub(super) struct Sample {
    pub point: Point3,
    pub normal: Vector3,
}

/// A straight edge of a profile, with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub before: Edge,
    pub edge: Edge,
    pub after: Edge,
}

/// The straight walls of a feature, and then its near and far ends if it is extruded. A path has no sides.
///
/// The samples of an end keep an `inset` from its rim.
pub(super) fn sides(feature: &Feature, inset: f64) -> Vec<Side> {
    let [sweep] = feature.sweeps() else { return Vec::new() };
    if feature.sheet.attributes.get("path").is_some() {
        return Vec::new();
    }
    let is_revolved = matches!(sweep.motion, Motion::Turn(_));
    let stages = shares(if is_revolved { ARC_STEPS } else { LINE_STEPS });
    let sections = stages.map(|share| (sweep.frame_at(share), sweep.profile_at(share))).collect_vec();
    let mut sides = Vec::new();
    for (place, boundary) in sweep.profile.0.iter().enumerate() {
        for (first, (&before, &edge, &after)) in boundary.iter().circular_tuple_windows().enumerate() {
            // An edge that lies on the axis of a revolution sweeps no face.
            if edge.arc.is_none() && edge.middle().y > sweep.core() {
                let places =
                    sections.iter().map(|(plane, profile)| (plane, profile.0[place][(first + 1) % boundary.len()]));
                sides.push(wall_side(sweep, Wall { before, edge, after }, places));
            }
        }
    }
    if !is_revolved {
        sides.push(end_side(&sweep.profile, &sweep.frame, -1.0, inset));
        sides.push(end_side(&sweep.profile_at(1.0), &sweep.last_frame(), 1.0, inset));
    }
    sides
}

/// A wall, sampled along its edge in each of some `places`: planes that the profile passes through, with the edge there.
fn wall_side<'a>(sweep: &Sweep, wall: Wall, places: impl Iterator<Item = (&'a Frame, Edge)>) -> Side {
    let outward = -left_of(wall.edge.tangent(0.5)).push(0.0);
    let samples = iproduct!(places, shares(LINE_STEPS)).map(|((plane, edge), share)| Sample {
        point: plane * lifted(edge.point(share), 0.0),
        normal: plane * outward,
    });
    Side {
        middle: sweep.frame * lifted(wall.edge.middle(), 0.0),
        normal: sweep.frame * outward,
        samples: samples.collect(),
        wall: Some(wall),
    }
}

/// An end of an extrusion, sampled just within its rim and half way from there to its middle.
fn end_side(profile: &Profile, plane: &Frame, outwards: f64, inset: f64) -> Side {
    let (middle, normal) = (profile.bounds().centre(), plane.normal() * outwards);
    let mut rim = Vec::new();
    for edge in profile.edges() {
        for share in shares(if edge.arc.is_some() { ARC_STEPS } else { LINE_STEPS }) {
            rim.push(edge.point(share) + left_of(edge.tangent(share)) * inset);
        }
    }
    let inner = rim.iter().step_by(INNER_SAMPLE_SPACING).map(|&point| midway(point, middle));
    let edges = profile.edges().copied().collect_vec();
    let boundary = Boundary::new(&edges);
    let points = rim.iter().copied().chain(inner).filter(|&point| boundary.depth(point) > 0.0);
    let samples = points.map(|point| Sample { point: plane * lifted(point, 0.0), normal }).collect();
    Side { middle: plane * lifted(middle, 0.0), normal, samples, wall: None }
}

/// Evenly spaced shares from just above 0 to just below 1.
fn shares(steps: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |i| CORNER_INSET + (1.0 - 2.0 * CORNER_INSET) * f64::from(i) / f64::from(steps))
}
