//! Extruded removals, from the faces that concave edges join.
//!
//! Given the faces that are still covered, this promises prisms that lie in the air, with each face owned by one at
//! most.
//!
//! Where two removals cross they leave only convex edges, so faces that a concave edge joins belong to one. Its walls
//! are extended to the stock. If other walls then stand in the way and fit, they are the rest of the same feature.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;

use super::candidate::Candidate;
use super::draft::drafted_removal;
use super::frames::{looking, tool_axes};
use super::label::label;
use super::prism::{Floors, Prism, are_prismatic};
use super::workpiece::Workpiece;
use crate::features::blends::chamfer;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame, are_parallel};
use crate::solid::sweep::Sweep;

/// How many directions are tried for one group, and how many groups may be joined to it. Both only bound the work.
const MOST_DIRECTIONS: usize = 6;
const MOST_JOINED: usize = 12;
/// A lone bevel that is smaller than this share of the stock's thickness is left to be found as a chamfer.
const SMALL_CHAMFER: f64 = 0.125;

/// The extruded features among the faces that are `covered`. A face that is a chamfer only joins another's.
pub(super) fn extruded_removals(workpiece: &Workpiece, covered: &PerFace<bool>, floors: &Floors) -> Vec<Candidate> {
    let (graph, groups) = (&workpiece.graph, ConcaveGroups::new(workpiece, covered, floors));
    let seeds = groups.lists.par_iter().filter(|group| !groups.is_small_chamfer(group));
    let mut proposals: Vec<(FaceId, Prism)> =
        seeds.filter_map(|group| Some((group[0], groups.best_prism(group)?))).collect();

    // Prisms that explain more faces choose first, except that awkward ones with hardly any faces come last of all.
    proposals.sort_by_key(|(_, prism)| {
        let is_doubtful = prism.awkwardness() > 0 && prism.faces.len() < 3;
        (
            is_doubtful,
            Reverse(prism.faces.len()),
            prism.awkwardness(),
            Reverse(thousandths(graph.area_of(&prism.faces))),
        )
    });
    let (mut is_taken, mut features) = (covered.each(false), Vec::new());
    for (seed, prism) in proposals {
        // One face is too little evidence for an awkward prism.
        if is_taken[seed] || prism.faces.len() <= 1 && prism.awkwardness() > 0 {
            continue;
        }
        let fresh =
            prism.faces.iter().copied().filter(|&face| !std::mem::replace(&mut is_taken[face], true)).collect_vec();
        features.push(label(workpiece, &prism).owning(graph, &fresh));
    }
    for group in groups.lists.iter().filter(|group| group.len() > 1 && !is_taken[group[0]]) {
        features.extend(drafted_removal(workpiece, group, floors));
    }
    features
}

/// An area as a whole number, so that rounding does not choose between equal ones.
fn thousandths(area: f64) -> u64 {
    (area * 1e3).round() as u64
}

/// How likely a prism is to be the feature that was meant. Greater is better, and earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    ease: Reverse<u8>,
    faces: usize,
    is_along_stock_axis: bool,
    has_open_end: bool,
    /// Straight walls on one floor are how a tool leaves a prism that it can reach. An awkward one is likelier to be
    /// seen from the side.
    has_fitting_floor: bool,
    area: u64,
}

impl Merit {
    fn of(prism: &Prism) -> Self {
        let is_milled = prism.floor_count() == 1 && prism.walls.iter().all(|wall| wall.arc.is_none());
        Self {
            ease: Reverse(prism.awkwardness()),
            faces: prism.faces.len(),
            is_along_stock_axis: prism.frame.normal().amax() == 1.0,
            has_open_end: prism.floor_count() < 2,
            has_fitting_floor: is_milled == (prism.awkwardness() == 0),
            area: thousandths(prism.profile.area()),
        }
    }
}

/// The connected components of the covered faces, joined by edges that are concave or smooth.
struct ConcaveGroups<'a> {
    workpiece: &'a Workpiece,
    floors: &'a Floors,
    lists: Vec<Vec<FaceId>>,
    /// The place in `lists` of each covered face's group.
    group_of: PerFace<Option<usize>>,
}

impl<'a> ConcaveGroups<'a> {
    fn new(workpiece: &'a Workpiece, covered: &PerFace<bool>, floors: &'a Floors) -> Self {
        let graph = &workpiece.graph;
        let mut components = graph
            .solid
            .components(|id, rim| graph.joints[id] != Joint::Convex && rim.faces.iter().all(|&face| covered[face]));
        let lists = components.lists().into_iter().filter(|faces| covered[faces[0]]).collect_vec();
        let mut group_of = covered.each(None);
        for (group, faces) in lists.iter().enumerate() {
            for &face in faces {
                group_of[face] = Some(group);
            }
        }
        Self { workpiece, floors, lists, group_of }
    }

    fn is_small_chamfer(&self, group: &[FaceId]) -> bool {
        let &[face] = group else { return false };
        chamfer(&self.workpiece.graph, face)
            .is_some_and(|blend| blend.size < SMALL_CHAMFER * self.workpiece.stock.size().min())
    }

    /// The likeliest feature that a group is part of.
    fn best_prism(&self, group: &[FaceId]) -> Option<Prism> {
        self.directions(group).into_iter().filter_map(|frame| self.prism_along(group, frame)).max_by_key(Merit::of)
    }

    /// The frames along which some faces are all walls and floors.
    fn directions(&self, faces: &[FaceId]) -> Vec<Frame> {
        let graph = &self.workpiece.graph;
        // After the stock's axes come the edges within the group, and then its faces' own axes and normals.
        let coedges = faces.iter().flat_map(|&face| &graph.coedges[face]);
        let inner = coedges.filter(|coedge| faces.len() == 1 || graph.joints[coedge.rim] != Joint::Convex);
        let of_edges = inner.filter_map(|&coedge| graph.solid.curve(coedge).heading());
        let of_faces = faces.iter().filter_map(|&face| {
            graph.surface(face).as_cylinder().map(|cylinder| cylinder.axis.normal()).or(graph.face(face).facing())
        });
        let mut frames: Vec<Frame> = Vec::new();
        for frame in tool_axes().into_iter().chain(of_edges).chain(of_faces).map(looking) {
            let is_new = !frames.iter().any(|known| are_parallel(known.normal(), frame.normal()));
            if frames.len() < MOST_DIRECTIONS && is_new && are_prismatic(graph, faces, &frame) {
                frames.push(frame);
            }
        }
        frames
    }

    /// The feature that a group is part of, seen along a frame.
    fn prism_along(&self, group: &[FaceId], frame: Frame) -> Option<Prism> {
        let alone = Prism::new(self.workpiece, group.to_vec(), frame, self.floors)?;
        let mut prism = alone.clone();
        for _ in 0..MOST_JOINED {
            let sweep = prism.extended(self.workpiece);
            let intruders = self.workpiece.intruders(&sweep).collect_vec();
            if intruders.is_empty() {
                return Some(self.with_other_stretches(prism));
            }
            let Some(joined) = self.joined_with_one_of(&prism, &sweep, &intruders) else { break };
            prism = joined;
        }
        // Something stays in the way, so the prism must be made smaller: with what it has joined, or else without.
        let prism = self.with_other_stretches(prism);
        let has_grown = prism.faces != alone.faces;
        self.cut_short(prism).or_else(|| if has_grown { self.cut_short(alone) } else { None })
    }

    /// A prism together with the largest group that intrudes on its `sweep`, lies within that, and fits its walls.
    fn joined_with_one_of(&self, prism: &Prism, sweep: &Sweep, intruders: &[FaceId]) -> Option<Prism> {
        let (workpiece, gauge) = (self.workpiece, sweep.gauge());
        let groups = intruders
            .iter()
            .filter(|face| !prism.faces.contains(face))
            .filter_map(|&face| self.group_of[face])
            .unique();
        groups
            .map(|group| &self.lists[group])
            .sorted_by_cached_key(|faces| Reverse(workpiece.graph.area_of(faces).to_bits()))
            .filter(|faces| {
                faces.iter().flat_map(|&face| &workpiece.probes[face]).all(|probe| gauge(probe.outside) > 0.0)
            })
            .take(MOST_JOINED)
            .filter_map(|faces| Prism::new(workpiece, [&prism.faces[..], faces].concat(), prism.frame, self.floors))
            .find(|both| both.profile.pieces().len() == 1)
    }

    /// A prism with the groups that lie on its own surfaces, as where another feature has cut a slot in two.
    fn with_other_stretches(&self, prism: Prism) -> Prism {
        let (workpiece, graph) = (self.workpiece, &self.workpiece.graph);
        let sweep = prism.extended(workpiece);
        let (gauge, extent) = (sweep.gauge(), sweep.extent().grown(workpiece.slack));
        let lies_on_it = |&face: &FaceId| {
            workpiece.probes[face].iter().all(|probe| extent.holds(probe.outside) && gauge(probe.outside) > 0.0)
                && prism
                    .faces
                    .iter()
                    .any(|&known| graph.surface(known).is(graph.surface(face), graph.tolerance().get()))
        };
        let others = self.lists.iter().filter(|faces| !prism.faces.contains(&faces[0]) && faces.iter().all(lies_on_it));
        let faces = prism.faces.iter().chain(others.flatten()).copied().collect_vec();
        if faces.len() == prism.faces.len() {
            return prism;
        }
        Prism::new(workpiece, faces, prism.frame, self.floors).unwrap_or(prism)
    }

    /// The least awkward form of a prism that lies in the air: closed, or stopped at its own heights, or both.
    fn cut_short(&self, prism: Prism) -> Option<Prism> {
        let closed = prism.closed(self.workpiece);
        if closed.as_ref().is_some_and(|closed| self.workpiece.is_clear(&closed.extended(self.workpiece))) {
            return closed;
        }
        let stopped = [prism].into_iter().chain(closed).find(|prism| self.workpiece.is_clear(&prism.sweep()))?;
        Some(Prism { is_blocked: true, ..stopped })
    }
}
