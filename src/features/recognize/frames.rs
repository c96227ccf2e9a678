//! The frame in which a part is square, and the frames from which its features are seen.

use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Extent, Frame, PARALLEL, Point3, Vector3, are_parallel, are_square, frame};

/// How many of the commonest directions are tried as axes.
const TRIED: usize = 8;
/// A frame must cost less than an earlier one by this share, so that rounding does not choose between equals.
const CLEARLY: f64 = 1e-6;

/// The axes of the stock, in the order in which they are preferred as a tool's direction.
pub(super) fn tool_axes() -> [Vector3; 3] {
    [Vector3::z(), Vector3::y(), Vector3::x()]
}

/// A frame that looks along a direction, with its x along an axis of the stock if one is square to that.
///
/// A direction that is parallel to an axis becomes that axis exactly, even if it pointed the other way.
pub(super) fn looking(along: Vector3) -> Frame {
    let axes = [Vector3::x(), Vector3::y(), Vector3::z()];
    let along = axes.into_iter().find(|axis| are_parallel(*axis, along)).unwrap_or(along);
    frame(Point3::origin(), along, axes.into_iter().find(|axis| are_square(*axis, along)).unwrap_or(Vector3::zeros()))
}

/// A normal of flat faces or an axis of turned ones, and the area of those faces.
struct Direction {
    along: Vector3,
    area: f64,
}

/// The frame along whose axes most of the surface lies. It is the file's own wherever that will do.
pub(super) fn square_frame(graph: &AdjacencyGraph) -> Frame {
    let directions = directions(graph);
    let likely = directions.iter().take(TRIED).map(|direction| direction.along);
    let (mut best, mut least_cost) = (Frame::identity(), None);
    for z in likely.clone() {
        // The zero vector leaves x free, for a part that has only one direction.
        for x in likely.clone().filter(|x| are_square(*x, z)).chain([Vector3::zeros()]) {
            let tried = frame(Point3::origin(), z, x);
            let cost = cost(graph, &directions, &tried);
            if least_cost.is_none_or(|least: f64| cost < least * (1.0 - CLEARLY)) {
                (best, least_cost) = (tried, Some(cost));
            }
        }
    }
    let is_upright = (0..3).all(|axis| best.axis(axis).amax() >= 1.0 - PARALLEL * PARALLEL);
    if is_upright { Frame::identity() } else { best }
}

/// The directions of a solid's faces, the commonest first.
fn directions(graph: &AdjacencyGraph) -> Vec<Direction> {
    let mut directions: Vec<Direction> = Vec::new();
    for face in graph.faces() {
        let Some(along) = graph.surface(face).as_plane().or(graph.surface(face).axis()).map(Axes::normal) else {
            continue;
        };
        match directions.iter_mut().find(|known| are_parallel(known.along, along)) {
            Some(known) => known.area += graph.areas[face],
            None => directions.push(Direction { along, area: graph.areas[face] }),
        }
    }
    directions.sort_by(|a, b| b.area.total_cmp(&a.area));
    directions
}

/// A frame is the better for needing a smaller block, and for having more of the surface along its axes.
fn cost(graph: &AdjacencyGraph, directions: &[Direction], frame: &Frame) -> f64 {
    let aligned =
        directions.iter().filter(|direction| (0..3).any(|axis| are_parallel(direction.along, frame.axis(axis))));
    let block: Extent = graph.mesh.points.iter().map(|&point| frame.local(point)).collect();
    block.volume() / aligned.map(|direction| direction.area).sum::<f64>().sqrt()
}
