//! Tells which faces are fillets, rounds and chamfers along an edge.

use itertools::Itertools;

use crate::solid::brep::boundary::{Joint, Side};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Point3, are_parallel, range};
use crate::solid::geometry::surface::{Meridian, Surface, spun};

/// A blend turns through an angle between these, in radians. A slot's round end turns through more.
const TURNS: std::ops::Range<f64> = 0.03..2.45;
/// A chamfer meets each of its supports at an angle between these.
const BEVELS: std::ops::Range<f64> = 0.2..1.35;

/// A face that stands in for the edge between two others, its supports.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    pub face: usize,
    pub supports: [usize; 2],
    /// The rims along which it leaves its supports.
    pub springs: Vec<usize>,
    pub is_convex: bool,
    pub is_chamfer: bool,
    /// Its radius, or a chamfer's longer leg.
    pub size: f64,
}

/// Without `all_chamfers`, only those count that run round a convex corner or a rounded one. A flat one by itself is
/// as well a cut, and a countersink is part of its hole.
pub(super) fn blends(study: &AdjacencyGraph, largest: f64, all_chamfers: bool) -> Vec<Blend> {
    let runs_on = |face: usize| study.neighbours(face).filter(|own| own.1 == Joint::Smooth).map(|own| own.0);
    let is_cone = |face: usize| study.surface(face).axis().is_some();
    let counts = |face: usize| match is_cone(face) {
        true => study.solid.faces[face].outward || runs_on(face).next().is_some(),
        false => runs_on(face).any(is_cone),
    };
    let blend =
        |face: usize| rolled(study, face).or_else(|| (all_chamfers || counts(face)).then(|| chamfer(study, face))?);
    study.faces().filter_map(blend).filter(|blend| blend.size <= largest + study.tolerance().get()).collect()
}

/// A neighbour of a face, and the rims between them.
type Border = (usize, Vec<Side>);

/// A face's rims that `count`, by the face beyond them.
fn borders(study: &AdjacencyGraph, face: usize, counts: impl Fn(Side) -> bool) -> Vec<Border> {
    study.sides[face]
        .iter()
        .copied()
        .filter(|&side| counts(side))
        .into_group_map_by(|&side| study.solid.across(side))
        .into_iter()
        .sorted()
        .collect()
}

/// Whether a rim runs the length of a turned face: along a cylinder, or round a cone or a torus.
fn runs_along(study: &AdjacencyGraph, face: usize, (rim, _): Side) -> bool {
    let (curve, surface) = (&study.solid.rims[rim].curve, study.surface(face));
    let Some(axis) = surface.axis() else { return true };
    match surface.as_cylinder() {
        Some(_) => curve.heading().is_some_and(|along| along.cross(&axis.normal()).norm() < 1e-3),
        None => {
            let (first, within) = (spun(axis, curve.point(0.0)), 20.0 * study.tolerance().get());
            curve.points(4).all(|point| (spun(axis, point) - first).norm() <= within)
        }
    }
}

/// The middle of a border's first rim, and the nearest point of another border.
fn crossing(study: &AdjacencyGraph, from: &[Side], to: &[Side]) -> Option<[Point3; 2]> {
    const STEPS: usize = 96;
    let start = study.solid.rims[from[0].0].curve.point(0.5);
    let points = to.iter().flat_map(|side| {
        let curve = &study.solid.rims[side.0].curve;
        let foot = curve.heading().map(|along| curve.point(0.0) + along * along.dot(&(start - curve.point(0.0))));
        let round = curve.circle().map(|(centre, axis, radius)| {
            centre + crate::solid::geometry::space::direction(axis.cross(&(start - centre)).cross(&axis)) * radius
        });
        foot.or(round).into_iter().chain(curve.points(STEPS))
    });
    Some([start, points.min_by(|a, b| (a - start).norm().total_cmp(&(b - start).norm()))?])
}

fn blend(face: usize, borders: [&Border; 2], is_convex: bool, is_chamfer: bool, size: f64) -> Blend {
    let springs = borders.iter().flat_map(|border| &border.1).map(|side| side.0).collect();
    Blend { face, supports: borders.map(|border| border.0), springs, is_convex, is_chamfer, size }
}

/// A face that a ball could have left, rolling along two others.
fn rolled(study: &AdjacencyGraph, face: usize) -> Option<Blend> {
    let (own, rims) = (&study.solid.faces[face], &study.solid.rims);
    let radius = match (&own.surface, own.surface.as_cylinder()) {
        (_, Some((_, radius))) => Some(radius),
        (Surface::Turned(_, Meridian::Circle { radius, .. }), _) if own.surface.as_sphere().is_none() => Some(*radius),
        (Surface::Free(_), _) if study.sides[face].len() != 3 => None,
        _ => return None,
    };
    let mut borders =
        borders(study, face, |side| study.joints[side.0] == Joint::Smooth && runs_along(study, face, side));
    if radius.is_none() && borders.len() > 2 {
        // The normal turns faster across a blend than along it.
        let twist = |border: &Border| {
            let curve = &rims[border.1[0].0].curve;
            (curve.points(4).map(|point| own.normal(point)).tuple_windows().map(|(a, b)| a.angle(&b)).sum::<f64>()
                / curve.length())
            .to_bits()
        };
        borders.sort_by_cached_key(twist);
        borders.truncate(2);
    }
    let [a, b] = borders.iter().collect_array()?;
    let ([from, to], (rim, side)) = (crossing(study, &a.1, &b.1)?, a.1[0]);
    let (normal, turn) = (own.normal(from), own.normal(from).angle(&own.normal(to)));
    // Past half a turn, the far side lies behind the near one.
    let is_ahead = normal.cross(&rims[rim].curve.tangent(0.5)).dot(&(to - from)) * [1.0, -1.0][side] > 0.0;
    let size = radius.unwrap_or((to - from).norm() / (2.0 * (turn / 2.0).sin()));
    (is_ahead && TURNS.contains(&turn)).then(|| blend(face, [a, b], normal.dot(&(to - from)) < 0.0, false, size))
}

/// A flat or conical strip across the corner of two faces that are broader than it is.
pub(crate) fn chamfer(study: &AdjacencyGraph, face: usize) -> Option<Blend> {
    let (surface, rims) = (study.surface(face), &study.solid.rims);
    let is_flat = surface.as_plane().is_some();
    (is_flat || matches!(surface, Surface::Turned(_, Meridian::Line { .. })) && surface.as_cylinder().is_none())
        .then_some(())?;
    let is_bevel = |side: Side| if is_flat { rims[side.0].curve.heading().is_some() } else { runs_along(study, face, side) } && BEVELS.contains(&study.solid.bend(&rims[side.0]).abs());
    let borders = borders(study, face, is_bevel);
    let strip = |(a, b): (&Border, &Border)| {
        let ([first, second], [from, to]) = ([a, b].map(|border| &rims[border.1[0].0]), crossing(study, &a.1, &b.1)?);
        let bends = [first, second].map(|rim| study.solid.bend(rim));
        let is_even = first.curve.heading().zip(second.curve.heading()).is_none_or(|(a, b)| are_parallel(a, b));
        let (width, length) = ((to - from).norm(), a.1.iter().map(|side| rims[side.0].curve.length()).sum::<f64>());
        let breadth = |support: usize, at: Point3, rim: &crate::solid::brep::boundary::Rim| {
            let across = match study.surface(support).as_cylinder() {
                Some((axis, _)) if !is_flat => axis.normal(),
                _ => study.solid.faces[support].normal(at).cross(&rim.curve.tangent(0.5)),
            };
            let [low, high] = range(study.points(support).map(|point| point.coords.dot(&across)));
            high - low
        };
        let [narrower, broader] = range([breadth(a.0, from, first), breadth(b.0, to, second)]);
        let is_strip =
            is_even && bends[0] * bends[1] > 0.0 && length > width && narrower > width / 4.0 && broader > 1.5 * width;
        let leg = width * bends[0].abs().max(bends[1].abs()).sin() / (bends[0] + bends[1]).abs().sin();
        // Its supports must bound it, or it is a broad face with two bevelled edges.
        let is_bounded =
            study.areas[face] <= 1.5 * width * length.max(b.1.iter().map(|side| rims[side.0].curve.length()).sum());
        (is_strip && is_bounded).then(|| (length, blend(face, [a, b], bends[0] > 0.0, true, leg)))
    };
    borders.iter().tuple_combinations().filter_map(strip).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
