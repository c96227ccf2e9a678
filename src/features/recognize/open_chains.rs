//! Protrusions whose concave edges lie in one plane but make no closed loop in one face: those that are flush with a
//! side, stand in a corner, overhang, or are parted by a slot.
//!
//! This is case 1 of Kim and Park's section 3.2, where the plane of two or more concave edges is the reference. The
//! floor of a step has such edges too. So a plane is a reference only if all that stands beyond it is small, and the
//! edges run round that, and not round the air.
//!
//! Given a solid, this promises a smaller block and prisms on it, which together hold the solid.

use std::f64::consts::{PI, TAU};

use itertools::{Itertools, iproduct};

use super::candidate::Candidate;
use super::cell::{from_foot, kind_of, lie_over};
use super::frames::{looking, tool_axes};
use super::stock::disc;
use super::workpiece::Workpiece;
use crate::geom::signed_area;
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::{Joint, Rim};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Extent, Frame, PARALLEL, Vector3, are_parallel};
use crate::solid::sweep::Sweep;

/// The concave edges of a protrusion turn through at least this many radians round it: a little less than a corner.
const LEAST_TURN: f64 = 0.45 * PI;
/// Protrusions cover at most this share of the block, or this if their edges all go nearly right round them.
const MOST_COVER: f64 = 0.25;
const MOST_COVER_IF_ROUND: f64 = 0.5;

/// What is left of the stock, and what stands on that.
pub(super) struct Standing {
    pub block: Extent,
    pub protrusions: Vec<Candidate>,
}

/// A plane that is square to an axis of the stock.
#[derive(Clone, Copy)]
struct Reference {
    rise: Vector3,
    level: f64,
}

/// The protrusions on all sides of a workpiece, if it has any.
pub(super) fn standing(workpiece: &Workpiece) -> Option<Standing> {
    let (graph, within) = (&workpiece.graph, workpiece.tolerance().get());
    let mut standing = Standing { block: workpiece.stock, protrusions: Vec::new() };
    let mut is_split_off = graph.solid.faces.each(false);
    for (axis, sign) in iproduct!(tool_axes(), [1.0, -1.0]) {
        let rise = axis * sign;
        let floors = graph.faces().filter(|&face| {
            !is_split_off[face]
                && graph.face(face).facing().is_some_and(|normal| normal.dot(&rise) > 1.0 - PARALLEL)
                && graph.neighbours(face).any(|other| other.joint == Joint::Concave)
        });
        let levels = floors.map(|floor| graph.reach(floor, rise)[0]).sorted_by(f64::total_cmp);
        // Each try visits every face, so levels at which no foot turns, as beside the fins of a heat sink, are left out.
        let turning = heights_of_turning_feet(graph, rise);
        let turns_at = |level: &f64| {
            let nearest = turning.get(turning.partition_point(|&height| height < level - within));
            nearest.is_some_and(|&height| height <= level + within)
        };
        for level in levels.dedup_by(|a, b| (a - b).abs() <= within).filter(turns_at) {
            let reference = Reference { rise, level };
            let below =
                graph.faces().filter(|&face| !is_split_off[face] && graph.reach(face, rise)[0] < level - within);
            let block = reference.clipped(graph.extent_in(below, &Frame::identity()));
            let block = Extent { min: block.min.sup(&standing.block.min), max: block.max.inf(&standing.block.max) };
            let cells = reference.cells(graph);
            let Some(protrusions) = reference.protrusions(graph, &cells, &block) else { continue };
            for &face in cells.iter().flatten() {
                is_split_off[face] |= graph.reach(face, rise)[0] >= level - within;
            }
            standing.block = block;
            standing.protrusions.extend(protrusions);
            break;
        }
    }
    (!standing.protrusions.is_empty()).then_some(standing)
}

/// The heights along `rise` of the level concave edges that are curved, or that meet another. They come in order.
fn heights_of_turning_feet(graph: &AdjacencyGraph, rise: Vector3) -> Vec<f64> {
    let concave = graph.solid.rims.iter().zip(graph.joints.iter()).filter(|(_, joint)| **joint == Joint::Concave);
    let reaches = concave.map(|(rim, _)| (rim, rim.curve.reach(rise)));
    let feet = reaches.filter(|(_, [low, high])| high - low <= 2.0 * graph.tolerance().get()).collect_vec();
    let feet_at_vertex = feet.iter().flat_map(|(rim, _)| rim.ends).counts();
    let turns = |rim: &Rim| !rim.curve.is_line() || rim.ends.iter().any(|end| feet_at_vertex[end] > 1);
    feet.iter().filter(|(rim, _)| turns(rim)).map(|(_, [low, _])| *low).sorted_by(f64::total_cmp).collect()
}

impl Reference {
    /// The part of a box that is behind it.
    fn clipped(&self, mut extent: Extent) -> Extent {
        let axis = self.rise.iamax();
        if self.rise[axis] > 0.0 {
            extent.max[axis] = self.level;
        } else {
            extent.min[axis] = -self.level;
        }
        extent
    }

    /// The faces of each connected piece of what lies beyond it.
    fn cells(&self, graph: &AdjacencyGraph) -> Vec<Vec<FaceId>> {
        let beyond = self.level + graph.tolerance().get();
        let mut cells = graph.solid.components(|_, rim| rim.curve.reach(self.rise)[1] > beyond).lists();
        cells.retain(|faces| faces.iter().any(|&face| graph.reach(face, self.rise)[1] > beyond));
        cells
    }

    /// The angle through which the concave edges at the foot of a cell turn round it.
    fn turn_round(&self, graph: &AdjacencyGraph, cell: &[FaceId]) -> f64 {
        let solid = &graph.solid;
        let is_foot = |rim: &Rim| {
            rim.curve.reach(self.rise).iter().all(|height| (height - self.level).abs() <= graph.tolerance().get())
        };
        let coedges = cell.iter().flat_map(|&face| &graph.coedges[face]).copied();
        let feet =
            coedges.filter(|coedge| graph.joints[coedge.rim] == Joint::Concave && is_foot(&solid.rims[coedge.rim]));
        let feet = feet.collect_vec();
        // Seen from beyond, the foot of a wall runs counter-clockwise round the material.
        let mut turn = 0.0;
        for &foot in &feet {
            let heading = |coedge, at: f64| solid.heading_of(coedge, at);
            let headings = (0..=8).map(|i| heading(foot, f64::from(i) / 8.0));
            let onward = feet.iter().find(|&&next| solid.start_of(next) == solid.finish_of(foot));
            for (a, b) in headings.chain(onward.map(|&next| heading(next, 0.0))).tuple_windows() {
                turn += a.cross(&b).dot(&self.rise).atan2(a.dot(&b));
            }
        }
        turn
    }

    /// A prism for each of the cells, if they are all protrusions on a block.
    fn protrusions(&self, graph: &AdjacencyGraph, cells: &[Vec<FaceId>], block: &Extent) -> Option<Vec<Candidate>> {
        let least_turn = cells.iter().map(|cell| self.turn_round(graph, cell)).reduce(f64::min)?;
        if least_turn < LEAST_TURN || block.volume() == 0.0 {
            return None;
        }
        let frame = looking(self.rise);
        let sign = frame.normal().dot(&self.rise);
        let (mut prisms, mut cover): (Vec<Candidate>, f64) = (Vec::new(), 0.0);
        for cell in cells {
            let top = cell.iter().map(|&face| graph.reach(face, self.rise)[1]).fold(self.level, f64::max);
            let heights = if sign > 0.0 { [self.level, top] } else { [-top, -self.level] };
            let profile = self.profile_of(graph, cell, &frame, heights)?;
            let (area, kind) = (profile.area(), kind_of(graph, &profile, top - self.level));
            let prism = Candidate::addition(kind, from_foot(Sweep::prism(&frame, profile, heights), self.rise));
            // The halves of a parted boss are one boss.
            let grown = prism.extent.grown(-graph.tolerance().get());
            if !prisms.iter().any(|known| grown.corners().all(|corner| known.extent.holds(corner))) {
                cover += area;
                prisms.push(prism);
            }
        }
        let most = if least_turn > 0.8 * TAU { MOST_COVER_IF_ROUND } else { MOST_COVER };
        (cover <= most * block.volume() / block.size().dot(&self.rise).abs()).then_some(prisms)
    }

    /// The circle that most of a cell's outline lies on, or else that outline.
    fn profile_of(&self, graph: &AdjacencyGraph, cell: &[FaceId], frame: &Frame, heights: [f64; 2]) -> Option<Profile> {
        // A face that runs on behind the plane, as a flush side does, says nothing of the cell.
        let is_own = |face: &FaceId| graph.reach(*face, self.rise)[0] >= self.level - graph.tolerance().get();
        let own = cell.iter().copied().filter(is_own).collect_vec();
        let discs = cell.iter().filter(|&&face| graph.face(face).outward).filter_map(|&face| {
            let wall = graph.surface(face).as_cylinder().filter(|wall| are_parallel(wall.axis.normal(), self.rise))?;
            let is_broad = graph.span_about(face, wall.axis).sweep > LEAST_TURN;
            is_broad.then(|| disc(frame.local(wall.axis.origin()).xy(), wall.radius))
        });
        if let Some(disc) = discs.into_iter().find(|disc| lie_over(graph, &own, disc, frame)) {
            return Some(disc);
        }
        // A shadow that is too tangled to arrange leaves the shape to removals.
        let outlines = graph.shadow(frame, heights).ok()?.0.into_iter().filter(|edges| signed_area(edges) > 0.0);
        outlines.map(|edges| Profile(vec![edges])).find(|outline| lie_over(graph, &own, outline, frame))
    }
}
