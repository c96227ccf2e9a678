//! The outline of a plate and of its through holes, as it would be cut from sheet.

use itertools::Itertools;

use super::cut::{cut, named};
use super::plane::Drawn;
use crate::sheet::{HalfEdge, Warnings, counted};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::{PARALLEL, Vector3, are_parallel, direction, frame, positive, range};
use crate::{Error, Result};

/// The section through the middle of a plain plate. One with pockets or bevels gives its shadow, and a warning.
pub(super) fn plate_outline(graph: &AdjacencyGraph, accuracy: f64, warnings: &mut Warnings) -> Result<Drawn> {
    let normal = plate_normal(graph).ok_or_else(|| Error::invalid("the solid has no flat face, so it is no plate"))?;
    let [low, high] = range(graph.faces().flat_map(|face| graph.reach(face, normal)));
    let towards = plate_length(graph, normal);
    let [plane, halfway] = [low, low.midpoint(high)].map(|height| frame((normal * height).into(), normal, towards));

    let middle = cut(graph, &halfway, accuracy, warnings)?;
    let others = graph.faces().filter(|&face| !is_side_or_cut(graph, face, normal, [low, high])).collect_vec();
    let Some(&first) = others.first() else { return Ok(Drawn { plane, bundles: vec![middle] }) };
    warnings.push(format!(
        "left out {}, neither cut straight through the plate nor one of its sides (the first is {}); this is its shadow",
        counted(others.len(), "face"),
        graph.face(first).name()
    ));
    let shadow = graph.shadow(&plane, [f64::NEG_INFINITY, f64::INFINITY])?;
    // The shadow's edges take their names from the walls that cast them, or else from the section.
    let walls = graph
        .faces()
        .filter_map(|face| Some(HalfEdge::new(graph.wall(face, &View::Along(plane))?, graph.face(face).entity())));
    Ok(Drawn { plane, bundles: vec![named(&shadow, &walls.chain(middle.half_edges).collect_vec())] })
}

/// The direction in which the most flat area faces, one way or the other.
fn plate_normal(graph: &AdjacencyGraph) -> Option<Vector3> {
    /// The normals of so many of the largest flat faces are tried.
    const TRIED: usize = 8;
    let flats = graph.faces().filter_map(|face| Some((graph.face(face).facing()?, graph.areas[face]))).collect_vec();
    let area_facing = |wanted: Vector3| {
        flats.iter().filter(|(normal, _)| are_parallel(*normal, wanted)).map(|(_, area)| area).sum::<f64>()
    };
    let largest =
        flats.iter().k_largest_by(TRIED, |(_, a), (_, b)| a.total_cmp(b)).map(|(normal, _)| positive(*normal));
    largest.max_by(|&a, &b| area_facing(a).total_cmp(&area_facing(b)))
}

/// The drawing's x on a plate that lies askew: along its longest straight rim. Zero keeps the file's own axes.
fn plate_length(graph: &AdjacencyGraph, normal: Vector3) -> Vector3 {
    if normal.amax() >= 1.0 - PARALLEL * PARALLEL {
        return Vector3::zeros();
    }
    let curves = graph.solid.rims.iter().map(|rim| &rim.curve);
    let level = curves.filter(|curve| curve.heading().is_some_and(|along| along.dot(&normal).abs() <= PARALLEL));
    let longest = level.map(|line| line.point(1.0) - line.point(0.0)).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    longest.map_or(Vector3::zeros(), |line| positive(direction(line)))
}

/// Whether a face is one of the two sides of a plate that lies between two heights, or is cut straight through it.
fn is_side_or_cut(graph: &AdjacencyGraph, face: FaceId, normal: Vector3, [low, high]: [f64; 2]) -> bool {
    /// So many points of a face tell whether it is upright.
    const SAMPLES: usize = 12;
    let ([from, to], within) = (graph.reach(face, normal), graph.tolerance().get());
    let is_side = to <= low + within || from >= high - within;
    let is_upright = graph
        .points(face)
        .take(SAMPLES)
        .all(|point| graph.face(face).normal(point).dot(&normal).abs() <= PARALLEL.sqrt());
    is_side || is_upright && from <= low + within && to >= high - within
}
