//! Splits off ribs that stand in the corner of two faces, where no one face holds their loop of concave edges.
//!
//! A gusset has two flat cheeks, each with a foot on both faces, and a back between them. Without it, those faces run
//! on to meet each other.

use itertools::Itertools;

use super::candidate::Candidate;
use super::peel::footprint;
use super::workpiece::looking;
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::{Joint, Rim, Side, Solid};
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::Axes;
use crate::solid::sweep::Sweep;

/// A flat face whose one loop has two concave edges in a row, and is convex elsewhere.
struct Cheek {
    face: usize,
    /// From its first foot.
    walk: Vec<Side>,
}

impl Cheek {
    fn new(study: &AdjacencyGraph, face: usize) -> Option<Self> {
        let is_foot = |side: &Side| study.joints[side.0] != Joint::Convex;
        (study.surface(face).as_plane().is_some()
            && study.sides[face].iter().filter(|side| is_foot(side)).count() == 2)
            .then_some(())?;
        let mut walk =
            study.solid.loops(&study.sides[face]).into_iter().exactly_one().ok().filter(|walk| walk.len() > 2)?;
        let first = walk.iter().circular_tuple_windows().position(|(a, b)| is_foot(a) && is_foot(b))?;
        walk.rotate_left(first);
        let is_flat = |&side: &Side| {
            study.joints[side.0] == Joint::Concave && study.surface(study.solid.across(side)).as_plane().is_some()
        };
        walk[..2].iter().all(is_flat).then_some(Self { face, walk })
    }

    /// The face beyond each side.
    fn beyond(&self, solid: &Solid) -> Vec<usize> {
        self.walk.iter().map(|&side| solid.across(side)).collect()
    }

    /// The vertex at which one of its sides starts.
    fn vertex(&self, solid: &Solid, side: usize) -> usize {
        solid.rims[self.walk[side].0].ends[self.walk[side].1]
    }
}

/// The rib between two cheeks, if they have one back and stand on the same surfaces.
fn rib(study: &AdjacencyGraph, [own, other]: [&Cheek; 2]) -> Option<Candidate> {
    let (solid, within) = (&study.solid, study.tolerance().get());
    let ([near, far], normal) = ([own, other].map(|cheek| cheek.beyond(solid)), solid.faces[own.face].facing()?);
    let frame = looking(normal);
    let is_back = |&face: &usize| study.sides[face].len() == 4 && study.is_wall(face, &View::Along(frame));
    let is_pair = near[2..].iter().eq(far[2..].iter().rev())
        && near[2..].iter().all(is_back)
        && solid.faces[other.face].facing()?.dot(&normal) < -0.999_999
        && (0..2).all(|foot| study.surface(near[foot]).is(study.surface(far[1 - foot]), within));
    let profile = is_pair.then(|| footprint(study, &own.walk, &frame))??;
    let heights = [own, other].map(|cheek| study.reach(cheek.face, frame.normal())[0]);
    // What is thicker than it is long is as well explained by the steps beside it.
    ((heights[1] - heights[0]).abs() < profile.bounds().size().max() / 2.0)
        .then(|| Candidate { adds: true, ..Candidate::new("rib", Sweep::prism(&frame, profile, heights)) })
}

/// A solid without its gussets, and those as features.
pub(super) fn split(study: &AdjacencyGraph) -> Option<(Solid, Vec<Candidate>)> {
    let (solid, mut features) = (&study.solid, Vec::new());
    let cheeks = study.faces().filter_map(|face| Cheek::new(study, face)).collect_vec();
    let (mut sharp, mut is_gone, mut hosts) =
        (solid.clone(), vec![false; solid.faces.len()], Sets::new(solid.faces.len()));
    for (own, other) in cheeks.iter().tuple_combinations().filter(|(a, b)| a.walk.len() == b.walk.len()) {
        let Some(found) = rib(study, [own, other]) else { continue };
        let (near, far, corner) = (own.beyond(solid), other.beyond(solid), own.vertex(solid, 1));
        // The edge of the corner runs on under the rib, and the ends of its back go to the faces that it stood on.
        let Some(edge) = solid.rims.iter().find(|rim| rim.ends.contains(&corner) && !rim.faces.contains(&own.face))
        else {
            continue;
        };
        let mut ends = [corner, other.vertex(solid, 1)];
        ends.rotate_left(usize::from(edge.ends[0] == corner));
        sharp.rims.push(Rim {
            curve: Curve::Line(solid.vertices[ends[0]], solid.vertices[ends[1]]),
            ends,
            faces: edge.faces,
        });
        for (back, vertex, host) in
            [(near[near.len() - 1], own.vertex(solid, 0), near[0]), (near[2], own.vertex(solid, 2), near[1])]
        {
            let is_end = |side: &&Side| solid.rims[side.0].ends.contains(&vertex) && solid.across(**side) != own.face;
            study.sides[back].iter().filter(is_end).for_each(|&(rim, side)| sharp.rims[rim].faces[side] = host);
        }
        (0..2).for_each(|foot| hosts.join(near[foot], far[1 - foot]));
        near[2..].iter().chain([&own.face, &other.face]).for_each(|&face| is_gone[face] = true);
        features.push(found);
    }
    sharp.rims.iter_mut().for_each(|rim| rim.faces = rim.faces.map(|face| hosts.leader(face)));
    (!features.is_empty()).then(|| {
        let rest = sharp.part(|face| !is_gone[face] && hosts.leader(face) == face);
        (Solid::new(rest.vertices, rest.rims, rest.faces, rest.precision), features)
    })
}
