//! The half profile of a solid of revolution, as a drawing of a turned part shows it.

use itertools::Itertools;

use super::plane::Drawn;
use crate::geom::{Edge, Point, left_to_right};
use crate::sheet::{HalfEdge, Kind, Loop, counted};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame, positive, range};
use crate::{Error, Result};

const ADVICE: &str = "cut it with a plane instead, as in --section y=0";
/// The centre line runs between these shares of the part's length, so that it stands out at both ends.
const CENTRE_LINE: [f64; 2] = [-0.05, 1.05];

/// The profile above the x axis, starting at x = 0, and its centre line. Every face must go right round the axis.
pub(super) fn half_profile(graph: &AdjacencyGraph) -> Result<Drawn> {
    let main = graph.main_axis().ok_or_else(|| Error::invalid(format!("the solid has no turned face; {ADVICE}")))?;
    let (along, on_axis) = (positive(main.axis.normal()), main.axis.origin());
    let [low, high] = range(graph.faces().flat_map(|face| graph.reach(face, along)));
    let axis = frame(on_axis + along * (low - on_axis.coords.dot(&along)), along, Vector3::zeros());

    // Where the part is solid, the profile is closed along the axis, between each two walls that reach that.
    let mut half_edges = walls(graph, &axis)?;
    let ends = half_edges.iter().flat_map(|wall| [wall.edge.start, wall.edge.finish]);
    let tips = ends.filter(|end| end.y <= graph.tolerance().get()).sorted_by(|a, b| left_to_right(*a, *b));
    half_edges.extend(tips.tuples().map(|(a, b)| HalfEdge::new(Edge::line(a, b), "axis")));

    let [start, finish] = CENTRE_LINE.map(|share| Point::new(share * (high - low), 0.0));
    let mut centre_line = Loop::new(Kind::Guide, "axis", [Edge::line(start, finish)]);
    centre_line.attributes.set("style", "centre");
    Ok(Drawn {
        plane: frame(axis.origin(), along.cross(&axis.axis(0)), along),
        bundles: vec![Loop { half_edges, ..Loop::default() }, centre_line],
    })
}

/// The edge that each face is about an axis. A face that is none, or goes only part of the way round, is an error.
fn walls(graph: &AdjacencyGraph, axis: &Frame) -> Result<Vec<HalfEdge>> {
    let (mut walls, mut others) = (Vec::new(), Vec::new());
    for face in graph.faces() {
        match graph.wall(face, &View::About(*axis)) {
            Some(wall) if graph.span_about(face, axis).is_full() => {
                walls.push(HalfEdge::new(wall, graph.face(face).entity()))
            }
            _ => others.push(face),
        }
    }
    if let Some(&first) = others.first() {
        let (count, first) = (counted(others.len(), "face"), graph.face(first).name());
        return Err(Error::invalid(format!(
            "this is no solid of revolution, for {count} (the first is {first}); {ADVICE}"
        )));
    }
    Ok(walls)
}
