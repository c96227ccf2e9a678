//! Loops of a solid seen flat, as the profiles of what stands on them.

use crate::geom::{Arc, Edge, signed_area};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::{Coedge, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Frame, are_parallel};

/// The area within a loop, seen along a frame's z, if the loop is made of lines and of circles square to that.
pub(super) fn footprint(graph: &AdjacencyGraph, walk: &[Coedge], frame: &Frame) -> Option<Profile> {
    let edges: Vec<Edge> = walk.iter().map(|&coedge| flattened(&graph.solid, coedge, frame)).collect::<Option<_>>()?;
    let is_clockwise = signed_area(&edges) < 0.0;
    // A loop that is tangled in this view has no footprint. The callers then take a box, or leave the faces to
    // removals.
    let profile = Profile::wound(edges.iter().map(|edge| edge.directed(is_clockwise)), graph.tolerance()).ok()?;
    (!profile.is_empty()).then_some(profile)
}

/// A coedge seen along a frame's z, if it is then a line or an arc.
pub(super) fn flattened(solid: &Solid, coedge: Coedge, frame: &Frame) -> Option<Edge> {
    let rim = &solid.rims[coedge.rim];
    let [start, finish] = rim.ends.map(|end| frame.local(solid.vertices[end]).xy());
    let arc = if rim.curve.is_line() {
        None
    } else {
        let circle = rim.curve.circle().filter(|circle| are_parallel(circle.axis, frame.normal()))?;
        let sweep = circle.sweep.copysign(circle.axis.dot(&frame.normal()));
        Some(Arc { centre: frame.local(circle.centre).xy(), radius: circle.radius, sweep })
    };
    Some(Edge { start, finish, arc }.directed(coedge.is_reversed))
}
