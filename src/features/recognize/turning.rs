//! What a lathe takes from a bar: grooves, and then the steps and chamfers that they were cut in.
//!
//! Given the faces that are still covered, this promises rings about the bar's axis that lie in the air.

use itertools::Itertools;

use super::candidate::Candidate;
use super::grooves::{OPENINGS, fill, owning_its_walls};
use super::revolved::ring_of_walls;
use super::stock::Bar;
use super::workpiece::Workpiece;
use crate::geom::{Edge, distance};
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::{FaceId, PerFace};

/// How deep grooves may lie in grooves.
const MOST_NESTED: usize = 3;

/// Turned walls that meet in concave corners, and the faces that they come from.
struct Group {
    faces: Vec<FaceId>,
    walls: Vec<Edge>,
}

pub(super) fn turned_removals(workpiece: &Workpiece, bar: Bar, covered: &PerFace<bool>) -> Vec<Candidate> {
    let (mut groups, mut rings) = (groups(workpiece, bar, covered), Vec::new());
    for _ in 0..MOST_NESTED {
        let mut lids = Vec::new();
        for Group { faces, walls } in &mut groups {
            if let Some(groove) = OPENINGS.into_iter().find_map(|opening| fill(workpiece, &bar.axis, walls, opening)) {
                rings.push(owning_its_walls(groove, workpiece, faces, &bar.axis));
                lids.extend(walls.last().copied());
            }
        }
        if lids.is_empty() {
            break;
        }
        // The faces on the two sides of a filled groove are one wall.
        for lid in &lids {
            let within = workpiece.tolerance().get();
            let touching = groups.extract_if(.., |group| group.walls.iter().any(|wall| runs_on(wall, lid, within)));
            let (faces, walls): (Vec<_>, Vec<_>) = touching.map(|group| (group.faces, group.walls)).unzip();
            groups.push(Group { faces: faces.concat(), walls: walls.concat() });
        }
    }
    let steps = groups.iter().filter_map(|Group { faces, walls }| {
        let ring = ring_of_walls(workpiece, walls, faces, &bar.axis, Some(bar.radius))?;
        Some(owning_its_walls(ring, workpiece, faces, &bar.axis))
    });
    steps.chain(rings).collect()
}

/// Whether a wall is a lid, or goes straight on from one.
fn runs_on(wall: &Edge, lid: &Edge, within: f64) -> bool {
    let touches = [(wall.start, lid.start), (wall.start, lid.finish), (wall.finish, lid.start)];
    wall.arc.is_none()
        && [wall.start, wall.finish].iter().all(|&end| lid.side_of(end).abs() <= within)
        && wall.chord().dot(&lid.chord()) > 0.0
        && touches.iter().any(|&(a, b)| distance(a, b) <= within)
}

/// The concave groups of covered faces about the axis. Those that flats have cut from one band are one group.
fn groups(workpiece: &Workpiece, bar: Bar, covered: &PerFace<bool>) -> Vec<Group> {
    let (graph, within) = (&workpiece.graph, workpiece.tolerance().get());
    // A hollow wall that runs into a flat is no bore, but a part of an opening such as a D.
    let is_milled = |face: FaceId| {
        graph.surface(face).is_turned()
            && !graph.face(face).outward
            && graph
                .neighbours(face)
                .any(|other| other.joint != Joint::Convex && !graph.turns_about(other.face, &bar.axis))
    };
    let mut is_free: PerFace<bool> =
        graph.faces().map(|face| covered[face] && graph.turns_about(face, &bar.axis) && !is_milled(face)).collect();
    let mut groups: Vec<Group> = Vec::new();
    for seed in graph.faces().filter(|&face| graph.surface(face).is_turned()) {
        if !is_free[seed] {
            continue;
        }
        let faces = graph.flood(seed, |other| other.joint != Joint::Convex && is_free[other.face]);
        for &face in &faces {
            is_free[face] = false;
        }
        let walls = graph.walls_about(&faces, &bar.axis);
        let is_known_in = |group: &Group, wall: &Edge| {
            group
                .walls
                .iter()
                .any(|known| distance(known.start, wall.start).max(distance(known.finish, wall.finish)) <= within)
        };
        match groups.iter_mut().find(|group| walls.iter().all(|wall| is_known_in(group, wall))) {
            Some(same) => same.faces.extend(faces),
            None => groups.push(Group { faces, walls: walls.into_iter().collect_vec() }),
        }
    }
    groups
}
