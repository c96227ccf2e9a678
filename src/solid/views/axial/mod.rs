//! The half profile of a solid as it leaves the lathe, before anything is milled.
//!
//! | Stage | Does |
//! |---|---|
//! | `meridian` | Gives the lines and arcs of each face that is turned about the axis. |
//! | `slice`, `swept` | Where other faces are left, finds what the part sweeps when it spins. |
//! | `milled` | Says what those other faces are. |

mod meridian;
mod milled;
mod slice;
mod swept;

use std::f64::consts::TAU;

use itertools::Itertools;

use super::plane::Drawn;
use crate::geom::{Bounds, Edge, Point, heading, left_to_right};
use crate::planar::Measures;
use crate::sheet::{HalfEdge, Kind, Loop, Warnings};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame, positive, range};
use crate::{Error, Result};

const ADVICE: &str = "cut it with a plane instead, as in --section y=0";
/// The centre line runs between these shares of the part's length, so that it stands out at both ends.
const CENTRE_LINE: [f64; 2] = [-0.05, 1.05];
/// Seen along its axis, bar stock reaches at least this share of its radius in every direction. A hexagon does, and a
/// square does not.
const ROUND_ENOUGH: f64 = 0.8;
/// A part that is less round must fill this share of what it sweeps,
const LEAST_FILL: f64 = 0.5;
/// and unless its rim is turned, this share of its area must be turned outside, as the shank of a square bolt is.
const LEAST_TURNED: f64 = 1.0 / 3.0;

/// The profile above the x axis, starting at x = 0, and its centre line. A warning lists what is left to mill.
pub(super) fn half_profile(graph: &AdjacencyGraph, accuracy: f64, warnings: &mut Warnings) -> Result<Drawn> {
    let main = turning_axis(graph).ok_or_else(|| Error::invalid(format!("the solid has no turned face; {ADVICE}")))?;
    let (along, on_axis) = (positive(main.normal()), main.origin());
    let [low, high] = range(graph.faces().flat_map(|face| graph.reach(face, along)));
    let axis = frame(on_axis + along * (low - on_axis.coords.dot(&along)), along, Vector3::zeros());

    let (mut walls, mut milled) = (Vec::new(), Vec::new());
    for face in graph.faces() {
        match meridian::edges_of(graph, face, &axis, accuracy) {
            Some(edges) => walls.extend(edges.into_iter().map(|edge| HalfEdge::new(edge, graph.face(face).entity()))),
            None => milled.push(face),
        }
    }
    let half_edges = if milled.is_empty() {
        closed_along_axis(walls, graph.tolerance().get())
    } else {
        let outline = swept::outline(graph, &axis, &walls, &milled)?;
        refuse_unless_turned(graph, &axis, &walls, &outline)?;
        warnings.push(format!("left to mill: {}", milled::listed(graph, &axis, &milled)));
        outline
    };

    let [start, finish] = CENTRE_LINE.map(|share| Point::new(share * (high - low), 0.0));
    let mut centre_line = Loop::new(Kind::Guide, "axis", [Edge::line(start, finish)]);
    centre_line.attributes.set("style", "centre");
    Ok(Drawn {
        plane: frame(axis.origin(), along.cross(&axis.axis(0)), along),
        bundles: vec![Loop { half_edges, ..Loop::default() }, centre_line],
    })
}

/// The axis about which most of the surface is turned. Where the turned faces are all free-form, it is that of the
/// largest circle.
fn turning_axis(graph: &AdjacencyGraph) -> Option<Frame> {
    graph.main_axis().map(|main| main.axis).or_else(|| {
        let circles = graph.solid.rims.iter().filter_map(|rim| rim.curve.circle());
        let largest = circles.max_by(|a, b| a.radius.total_cmp(&b.radius))?;
        Some(frame(largest.centre, largest.axis, Vector3::zeros()))
    })
}

/// Where the part is solid, the profile is closed along the axis, between each two walls that reach that.
fn closed_along_axis(mut walls: Vec<HalfEdge>, within: f64) -> Vec<HalfEdge> {
    let ends = walls.iter().flat_map(|wall| [wall.edge.start, wall.edge.finish]);
    let tips = ends.filter(|end| end.y <= within).sorted_by(|a, b| left_to_right(*a, *b));
    walls.extend(tips.tuples().map(|(a, b)| HalfEdge::new(Edge::line(a, b), "axis")));
    walls
}

/// Fails for a block or a lever, which only happens to have a round hole or a boss.
fn refuse_unless_turned(graph: &AdjacencyGraph, axis: &Frame, walls: &[HalfEdge], outline: &[HalfEdge]) -> Result<()> {
    let edges = || outline.iter().map(|half| &half.edge);
    let radius = edges().map(Edge::bounds).collect::<Bounds>().max.y;
    let seen = graph.mesh.points.iter().map(|&point| axis.local(point).coords.xy()).collect_vec();
    let reaches = (0..360).step_by(5).map(|degrees| {
        let [_, farthest] = range(seen.iter().map(|point| point.dot(&heading(f64::from(degrees)))));
        farthest
    });
    let [least_reach, _] = range(reaches);

    let swept_volume = Measures::of(edges()).map_or(0.0, |section| TAU * section.centroid.y * section.area.abs());
    let fill = graph.mesh.volume() / swept_volume;
    let has_turned_rim =
        walls.iter().any(|wall| wall.edge.chord().x > 0.0 && wall.edge.bounds().max.y >= radius - graph.chord);
    let is_turned_outside =
        |&face: &FaceId| graph.surface(face).is_turned() && graph.face(face).outward && graph.turns_about(face, axis);
    let turned_share = graph.area_of(&graph.faces().filter(is_turned_outside).collect_vec()) / graph.mesh.area();
    if least_reach >= ROUND_ENOUGH * radius || fill >= LEAST_FILL && (has_turned_rim || turned_share >= LEAST_TURNED) {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "this is no solid of revolution, and no lathe part: it is not round about its main axis, and fills {:.0}% of \
         what it sweeps; {ADVICE}",
        100.0 * fill
    )))
}
