//! Pockets and protrusions whose walls all lean by one angle, so that a mould or a die lets go of them.
//!
//! Given the faces of one, this promises a sweep with that draft, which starts at its mouth or its root.

use itertools::Itertools;

use super::candidate::Candidate;
use super::footprint::flattened;
use super::frames::{looking, tool_axes};
use super::label::label;
use super::prism::{Floors, Prism};
use super::workpiece::Workpiece;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Vector3, are_parallel};
use crate::solid::geometry::surface::{Meridian, Surface};

/// The sines of the least and the greatest draft, 0.1° and 30°. A wall that leans more is a bevel.
const SINES: std::ops::RangeInclusive<f64> = 0.0017..=0.5001;
/// Walls lean alike if their sines differ by less than this.
const ALIKE: f64 = 1e-4;

/// The tangent of the angle by which some walls all look `upwards`, if they do.
pub(super) fn common_draft(graph: &AdjacencyGraph, walls: &[FaceId], upwards: Vector3) -> Option<f64> {
    let sine_of = |&wall: &FaceId| {
        let leans_evenly = match graph.surface(wall) {
            Surface::Plane(_) => true,
            Surface::Turned(axis, Meridian::Line { .. }) => are_parallel(axis.normal(), upwards),
            _ => false,
        };
        leans_evenly.then_some(graph.face(wall).normal(graph.points(wall).next()?).dot(&upwards))
    };
    let sines: Vec<f64> = walls.iter().map(sine_of).collect::<Option<_>>()?;
    let first = *sines.first()?;
    (SINES.contains(&first) && sines.iter().all(|sine| (sine - first).abs() <= ALIKE)).then(|| first.asin().tan())
}

/// The removal that a concave group of faces is, if they are drafted walls with a floor or with none.
pub(super) fn drafted_removal(workpiece: &Workpiece, faces: &[FaceId], floors: &Floors) -> Option<Candidate> {
    let graph = &workpiece.graph;
    let of_floors = faces.iter().filter_map(|&face| graph.face(face).facing());
    let mut ways_out = of_floors.chain(tool_axes().into_iter().flat_map(|axis| [axis, -axis]));
    ways_out.find_map(|upwards| drafted_along(workpiece, faces, upwards, floors))
}

fn drafted_along(workpiece: &Workpiece, faces: &[FaceId], upwards: Vector3, floors: &Floors) -> Option<Candidate> {
    let (graph, frame) = (&workpiece.graph, looking(upwards));
    let is_floor = |face: FaceId| graph.face(face).facing().is_some_and(|normal| are_parallel(normal, upwards));
    let walls = faces.iter().copied().filter(|&face| !is_floor(face)).collect_vec();
    let slope = common_draft(graph, &walls, upwards)?;

    // The profile is found where it is narrowest, from the rims that the walls have there.
    let bottom = walls.iter().map(|&wall| graph.reach(wall, upwards)[0]).fold(f64::INFINITY, f64::min);
    let is_upright = frame.normal().dot(&upwards) > 0.0;
    let coedges = walls.iter().flat_map(|&wall| &graph.coedges[wall]);
    let feet =
        coedges.filter(|&&coedge| graph.solid.curve(coedge).reach(upwards)[1] <= bottom + graph.tolerance().get());
    // A wall's foot has the wall on its left, and so the air on its right.
    let edges = feet.map(|&coedge| Some(flattened(&graph.solid, coedge, &frame)?.directed(is_upright)));
    let prism = Prism::with_walls(workpiece, faces.to_vec(), frame, edges.collect::<Option<_>>()?, floors)?;

    let from_floor = if is_upright { prism.sweep() } else { prism.sweep().reversed() };
    let sweep = from_floor.drafted(-slope, graph.tolerance().get())?.reversed();
    let labelled = label(workpiece, &prism);
    workpiece.is_clear(&sweep).then(|| Candidate { spare: None, ..labelled }.with_sweep(sweep).owning(graph, faces))
}
