//! Puts a protrusion that stands on a round back on that round: Kim and Park's figure 4.
//!
//! With the round taken off, the protrusion stood on the sharp solid. If the round then went back last, it would cut
//! away the protrusion's root. So the protrusion comes after it, and reaches down as far as its own faces do.

use itertools::Itertools;

use super::candidate::Candidate;
use super::workpiece::Workpiece;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::Axes;
use crate::solid::sweep::Motion;

pub(super) fn root_on_rounds(workpiece: &Workpiece, features: &mut [Candidate]) {
    let graph = &workpiece.graph;
    for place in (1..features.len()).rev() {
        let ([sweep], None, true) = (&features[place].sweeps[..], &features[place].run, features[place].adds) else {
            continue;
        };
        let Motion::Straight { depth, .. } = sweep.motion else { continue };
        let sides = sweep.profile.edges().map(|edge| sweep.side(edge)).collect_vec();
        let is_wall = |face: &FaceId| sides.iter().any(|side| side.is(graph.surface(*face), graph.tolerance().get()));
        let walls = graph.faces().filter(is_wall).collect_vec();
        let feet =
            walls.iter().flat_map(|&wall| &graph.coedges[wall]).filter(|foot| graph.joints[foot.rim] == Joint::Concave);

        // The rounds on whose faces its walls stand, and how far down that is.
        let (mut rounds, mut root) = (Vec::new(), 0.0f64);
        for &foot in feet {
            let host = &graph.face(graph.solid.across(foot)).numbers;
            let is_its_round = |later: &usize| {
                let later = &features[*later];
                !later.adds && later.run.is_some() && host.iter().any(|entity| later.entities.contains(entity))
            };
            if let Some(round) = (place + 1..features.len()).find(is_its_round) {
                let [lowest, _] = graph.solid.curve(foot).reach(sweep.frame.normal());
                root = root.min(lowest - sweep.frame.origin().coords.dot(&sweep.frame.normal()));
                rounds.push(round);
            }
        }
        if root < -graph.tolerance().get() {
            let longer = sweep.between([root, depth]);
            features[place] = features[place].clone().with_sweep(longer);
            for (moved, round) in rounds.into_iter().sorted_unstable().dedup().enumerate() {
                features[place + moved..=round].rotate_right(1);
            }
        }
    }
}
