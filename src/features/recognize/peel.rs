//! Splits protrusions off at their reference faces: wherever a closed loop of concave edges lies within one face.
//!
//! Each split makes one cell. What is left is a simpler solid, on which the cell is later put back.

use std::f64::consts::PI;

use itertools::Itertools;

use super::candidate::Candidate;
use super::workpiece::{extent_in, looking};
use crate::geom::{Arc, Bounds, Edge, Point, turn};
use crate::planar::region::profile::Profile;
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::{Joint, Side, Solid};
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Frame, Vector3, are_parallel, frame, range};
use crate::solid::sweep::Sweep;

/// A pad that is this many times as long as it is wide, and taller than wide, is a rib.
const SLENDER: f64 = 4.0;

/// The loops that are holes in a face.
fn inner_loops(study: &AdjacencyGraph, face: usize) -> Vec<Vec<Side>> {
    let (solid, mut loops) = (&study.solid, study.solid.loops(&study.sides[face]));
    match (study.surface(face).as_plane(), study.surface(face).axis()) {
        _ if loops.len() < 2 => loops.clear(),
        (Some(_), _) => loops.retain(|walk| !solid.is_outer(face, walk)),
        (_, Some(axis)) => {
            let turned = |&(rim, side): &Side| {
                solid.rims[rim]
                    .curve
                    .points(12)
                    .map(|point| axis.local(point).coords.xy())
                    .tuple_windows()
                    .map(|(a, b)| turn(a, b) * [1.0, -1.0][side])
                    .sum::<f64>()
            };
            let normal = |walk: &Vec<Side>| solid.faces[face].normal(solid.rims[walk[0].0].curve.point(0.5));
            loops.retain(|walk| {
                walk.iter().map(turned).sum::<f64>().abs() < PI && solid.area_within(walk).dot(&normal(walk)) < 0.0
            });
        }
        _ => loops.clear(),
    }
    loops
}

/// A solid without its outermost protrusions, and those as features. Steps on the axis of a `bar` stay.
pub(super) fn peel(study: &AdjacencyGraph, bar: Option<&Frame>) -> Option<(Solid, Vec<Candidate>)> {
    let doors =
        study.faces().flat_map(|face| inner_loops(study, face).into_iter().map(move |walk| (face, walk))).collect_vec();
    let mut is_door = vec![false; study.solid.rims.len()];
    doors.iter().flat_map(|door| &door.1).for_each(|side| is_door[side.0] = true);
    let mut sets = Sets::new(study.solid.faces.len());
    study
        .solid
        .rims
        .iter()
        .zip(&is_door)
        .filter(|own| !own.1)
        .for_each(|(rim, _)| sets.join(rim.faces[0], rim.faces[1]));
    let lump = study.faces().map(|face| sets.leader(face)).collect_vec();
    let beyond = doors
        .iter()
        .flat_map(|(host, walk)| walk.iter().map(|&side| (lump[*host], lump[study.solid.across(side)])))
        .unique()
        .into_group_map();

    let candidate = |(host, walk): &(usize, Vec<Side>)| {
        let first = Some(lump[study.solid.across(walk[0])])
            .filter(|_| walk.iter().all(|side| study.joints[side.0] == Joint::Concave))?;
        // Whatever opens in the protrusion goes with it.
        let (mut lumps, mut done) = (vec![first], 0);
        while let Some(next) = lumps.get(done) {
            let fresh =
                beyond.get(next).into_iter().flatten().filter(|other| !lumps.contains(other)).copied().collect_vec();
            lumps.extend(fresh);
            done += 1;
        }
        let faces = study.faces().filter(|&face| lump[face] == first).collect_vec();
        let is_step = bar.is_some_and(|axis| faces.iter().all(|&face| study.is_wall(face, &View::About(*axis))));
        let found = (!lumps.contains(&lump[*host]) && !is_step).then(|| protrusion(study, *host, walk, &faces))??;
        let rest: crate::solid::geometry::space::Extent =
            study.faces().filter(|&face| lump[face] == lump[*host]).flat_map(|face| study.points(face)).collect();
        // The core of a ring-shaped groove is better explained by the groove.
        let rings_it = |(other, joint): (usize, Joint)| {
            let is_hollow = joint == Joint::Concave && lump[other] != first && !study.solid.faces[other].outward;
            let mut cores = faces.iter().filter_map(|&face| study.surface(face).axis());
            is_hollow
                && study.surface(other).axis().is_some()
                && cores.any(|axis| study.is_wall(other, &View::About(*axis)))
        };
        let is_sunk =
            faces.iter().flat_map(|&face| study.points(face)).all(|point| rest.grown(study.chord).holds(point));
        (found.bulk() < rest.size().product() && !(is_sunk && study.neighbours(*host).any(rings_it))).then_some((
            lump[*host],
            lumps,
            found,
        ))
    };
    let candidates = doors.iter().filter_map(candidate).unique_by(|own| own.1[0]).collect_vec();
    let hosts = candidates.iter().map(|own| own.0).collect_vec();
    let (gone, features): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .filter(|own| !own.1.iter().any(|lump| hosts.contains(lump)))
        .map(|own| (own.1, own.2))
        .unzip();
    let gone = gone.concat();
    (!features.is_empty()).then(|| (study.solid.part(|face| !gone.contains(&lump[face])), features))
}

/// The prism that holds the `faces` which stand on a loop in a host.
fn protrusion(study: &AdjacencyGraph, host: usize, walk: &[Side], faces: &[usize]) -> Option<Candidate> {
    let (solid, within) = (&study.solid, study.tolerance().get());
    let axis = faces
        .iter()
        .filter_map(|&face| study.surface(face).axis())
        .find(|axis| faces.iter().all(|&face| study.is_wall(face, &View::About(**axis))));
    let rise = -solid.area_within(walk).try_normalize(0.0)?;
    let flat = faces
        .iter()
        .filter_map(|&face| solid.faces[face].facing())
        .max_by(|a, b| a.dot(&rise).total_cmp(&b.dot(&rise)));
    let along = axis.map(Axes::normal).or(solid.faces[host].facing()).or(flat)?;
    let own = looking(along);
    let extent = extent_in(study, faces.iter().copied(), &own);
    let (kind, profile) = match axis {
        Some(axis) => {
            let radius = range(
                faces.iter().filter_map(|&face| study.wall(face, &View::About(*axis))).map(|wall| wall.bounds().max.y),
            )[1];
            ("boss", Profile(vec![vec![Edge::circle(own.local(axis.origin()).xy(), radius)]]))
        }
        None => {
            let holds_all = |profile: &Profile| {
                faces
                    .iter()
                    .flat_map(|&face| study.points(face))
                    .all(|point| profile.depth(own.local(point).xy(), |_| true) >= -study.chord)
            };
            let footprint = footprint(study, walk, &own).filter(holds_all);
            let profile =
                footprint.unwrap_or_else(|| Profile::rectangle(Bounds { min: extent.min.xy(), max: extent.max.xy() }));
            let width = 2.0 * profile.area() / profile.edges().map(Edge::length).sum::<f64>();
            (
                if profile.bounds().size().max() > SLENDER * width
                    && extent.size().z > width
                    && profile.area() > SLENDER * width * width
                {
                    "rib"
                } else {
                    "pad"
                },
                profile,
            )
        }
    };
    let prism = Sweep::prism(&own, profile, [extent.min.z, extent.max.z]);
    (extent.size().z > 2.0 * within).then(|| Candidate {
        adds: true,
        ..Candidate::new(kind, if own.normal().dot(&rise) > 0.0 { prism } else { reversed(&prism) })
    })
}

/// The same prism, run from its other end.
pub(super) fn reversed(prism: &Sweep) -> Sweep {
    let own = frame(prism.last_frame().origin(), -prism.frame.normal(), prism.frame.axis(0));
    Sweep { frame: own, profile: prism.profile_in(&own), motion: prism.motion }
}

/// The area within a loop of lines and circles that lie square to a frame's z.
pub(super) fn footprint(study: &AdjacencyGraph, walk: &[Side], own: &Frame) -> Option<Profile> {
    let edge = |&(rim, side): &Side| {
        let rim = &study.solid.rims[rim];
        let [start, finish]: [Point; 2] = rim.ends.map(|end| own.local(study.solid.vertices[end]).xy());
        let arc = match (&rim.curve, rim.curve.circle()) {
            (Curve::Line(..), _) => None,
            (&Curve::Conic { sweep, .. }, Some((centre, axis, radius))) if are_parallel(axis, own.normal()) => {
                Some(Arc {
                    centre: own.local(centre).xy(),
                    radius,
                    sweep: sweep.copysign(Vector3::dot(&axis, &own.normal())),
                })
            }
            _ => return None,
        };
        Some(Edge { start, finish, arc }.directed(side == 1))
    };
    let edges: Vec<Edge> = walk.iter().map(edge).collect::<Option<_>>()?;
    let is_clockwise = crate::geom::signed_area(&edges) < 0.0;
    Profile::wound(edges.iter().map(|edge| edge.directed(is_clockwise)), study.tolerance())
        .ok()
        .filter(|profile| !profile.is_empty())
}
