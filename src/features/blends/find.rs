//! Tells which faces are fillets, rounds and chamfers along an edge: the transition features of Kim and Park's section
//! 2.
//!
//! Given a solid, this looks at each face by itself. It does not promise that the face can be taken off.

use std::ops::Range;

use itertools::Itertools;

use super::rolling::rolling;
use crate::features::kind::FeatureKind;
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, RimId};
use crate::solid::geometry::space::{Axes, Point3, are_parallel, direction, range};
use crate::solid::geometry::surface::{Meridian, Surface, spun};

/// A blend turns through an angle between these, in radians. A slot's round end turns through more.
pub(super) const TURNS: Range<f64> = 0.03..2.45;
/// A chamfer meets each of its supports at an angle between these. A wall at right angles is no chamfer.
pub(super) const BEVELS: Range<f64> = 0.2..1.35;

/// A face that stands in for the edge between two others, its supports.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    pub face: FaceId,
    pub supports: [FaceId; 2],
    /// The rims along which it leaves its supports.
    pub springs: Vec<RimId>,
    pub is_convex: bool,
    pub is_chamfer: bool,
    /// Its radius, or a chamfer's longer leg.
    pub size: f64,
}

impl Blend {
    pub fn kind(&self) -> FeatureKind {
        match (self.is_chamfer, self.is_convex) {
            (true, _) => FeatureKind::Chamfer,
            (false, true) => FeatureKind::Round,
            (false, false) => FeatureKind::Fillet,
        }
    }
}

/// Which chamfers count as blends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Chamfers {
    All,
    /// Those that run round a convex corner or a rounded one, or lie in a removal. Any other flat one is as well a cut,
    /// and a countersink is part of its hole.
    RoundCorners,
}

pub(super) fn blends(graph: &AdjacencyGraph, max_size: f64, chamfers: Chamfers) -> Vec<Blend> {
    let mut blends = Vec::new();
    for face in graph.faces() {
        let mut blend = rolled(graph, face).or_else(|| rolling(graph, face).map(|found| found.blend));
        if blend.is_none() {
            let is_wanted = chamfers == Chamfers::All || goes_round_a_corner(graph, face);
            blend = chamfer(graph, face).filter(|chamfer| is_wanted || lies_in_a_removal(graph, chamfer));
        }
        blends.extend(blend.filter(|blend| blend.size <= max_size + graph.tolerance().get()));
    }
    blends
}

/// Whether a face is turned and convex, or is one of a run of tangent faces of which some are turned.
fn goes_round_a_corner(graph: &AdjacencyGraph, face: FaceId) -> bool {
    let mut onward = graph.tangent_neighbours(face);
    if graph.surface(face).is_turned() {
        graph.face(face).outward || onward.next().is_some()
    } else {
        onward.any(|other| graph.surface(other).is_turned())
    }
}

/// Whether a chamfer is flat, has equal legs, and meets some face in a concave edge. As a wall, it would spoil the
/// shape of the pocket or step that it is in.
fn lies_in_a_removal(graph: &AdjacencyGraph, chamfer: &Blend) -> bool {
    /// In radians.
    const EQUAL: f64 = 1e-3;
    let [least, most] = range(chamfer.springs.iter().map(|&rim| graph.solid.bend(&graph.solid.rims[rim])));
    graph.surface(chamfer.face).is_plane()
        && most - least <= EQUAL
        && graph.neighbours(chamfer.face).any(|other| other.joint == Joint::Concave)
}

/// A neighbour of a face, and that face's coedges along it.
struct Border {
    neighbour: FaceId,
    coedges: Vec<Coedge>,
}

impl Border {
    /// A face's coedges that `count`, by the neighbour beyond them.
    fn all(graph: &AdjacencyGraph, face: FaceId, counts: impl Fn(Coedge) -> bool) -> Vec<Self> {
        let counted = graph.coedges[face].iter().copied().filter(|&coedge| counts(coedge));
        let groups = counted.into_group_map_by(|&coedge| graph.solid.across(coedge)).into_iter();
        groups
            .map(|(neighbour, coedges)| Self { neighbour, coedges })
            .sorted_by_key(|border| border.neighbour)
            .collect()
    }

    fn length(&self, graph: &AdjacencyGraph) -> f64 {
        self.coedges.iter().map(|&coedge| graph.solid.curve(coedge).length()).sum()
    }

    /// A way across the face: the middle of this border's first rim, and the nearest point of the `other`.
    fn crossing_to(&self, other: &Self, graph: &AdjacencyGraph) -> Option<[Point3; 2]> {
        /// Only a free-form rim relies on its samples.
        const STEPS: usize = 96;
        let start = graph.solid.curve(self.coedges[0]).point(0.5);
        let points = other.coedges.iter().flat_map(|&coedge| {
            let curve = graph.solid.curve(coedge);
            let on_line =
                curve.heading().map(|along| curve.point(0.0) + along * along.dot(&(start - curve.point(0.0))));
            let on_circle = curve.circle().map(|circle| {
                let outward = circle.axis.cross(&(start - circle.centre)).cross(&circle.axis);
                circle.centre + direction(outward) * circle.radius
            });
            on_line.or(on_circle).into_iter().chain(curve.points(STEPS))
        });
        Some([start, points.min_by(|a, b| (a - start).norm().total_cmp(&(b - start).norm()))?])
    }

    /// How fast the normal of `face` turns along the first rim, in radians for each millimetre.
    fn twist(&self, graph: &AdjacencyGraph, face: FaceId) -> f64 {
        let curve = graph.solid.curve(self.coedges[0]);
        let normals = curve.points(4).map(|point| graph.face(face).normal(point));
        normals.tuple_windows().map(|(a, b)| a.angle(&b)).sum::<f64>() / curve.length()
    }
}

fn springs(borders: [&Border; 2]) -> Vec<RimId> {
    borders.iter().flat_map(|border| &border.coedges).map(|coedge| coedge.rim).collect()
}

/// Whether a rim runs the length of a turned face: along a cylinder, or round a cone or a torus. On any other face it
/// may.
fn runs_along(graph: &AdjacencyGraph, face: FaceId, coedge: Coedge) -> bool {
    /// Tangent surfaces fix their rim poorly, so it may be off by this many radians, or this many tolerances.
    const ASKEW: f64 = 1e-3;
    const ADRIFT: f64 = 20.0;
    let (curve, surface) = (graph.solid.curve(coedge), graph.surface(face));
    let Some(axis) = surface.axis() else { return true };
    if surface.is_cylinder() {
        return curve.heading().is_some_and(|along| along.cross(&axis.normal()).norm() < ASKEW);
    }
    let first = spun(axis, curve.point(0.0));
    curve.points(4).all(|point| (spun(axis, point) - first).norm() <= ADRIFT * graph.tolerance().get())
}

/// A face that a ball could have left, rolling along two others.
fn rolled(graph: &AdjacencyGraph, face: FaceId) -> Option<Blend> {
    // A sphere, or a free-form face with three sides, is the patch at a corner.
    let surface = graph.surface(face);
    let radius = match surface {
        Surface::Turned(_, Meridian::Line { .. }) => Some(surface.as_cylinder()?.radius),
        Surface::Turned(_, Meridian::Circle { radius, .. }) if surface.as_sphere().is_none() => Some(*radius),
        Surface::Free(_) if graph.coedges[face].len() != 3 => None,
        _ => return None,
    };
    let mut borders =
        Border::all(graph, face, |coedge| graph.joints[coedge.rim] == Joint::Smooth && runs_along(graph, face, coedge));
    if radius.is_none() && borders.len() > 2 {
        // The normal turns faster across a blend than along it.
        borders.sort_by_cached_key(|border| border.twist(graph, face).to_bits());
        borders.truncate(2);
    }
    let [near, far] = &borders[..] else { return None };
    let ([from, to], spring) = (near.crossing_to(far, graph)?, near.coedges[0]);
    let normal = graph.face(face).normal(from);
    let turn = normal.angle(&graph.face(face).normal(to));
    // Past half a turn, the far side lies behind the near one.
    let is_ahead = normal.cross(&graph.solid.curve(spring).tangent(0.5)).dot(&(to - from)) * spring.sign() > 0.0;
    (is_ahead && TURNS.contains(&turn)).then(|| Blend {
        face,
        supports: [near.neighbour, far.neighbour],
        springs: springs([near, far]),
        is_convex: normal.dot(&(to - from)) < 0.0,
        is_chamfer: false,
        // A free-form blend has the radius of the arc with the same chord and turn.
        size: radius.unwrap_or((to - from).norm() / (2.0 * (turn / 2.0).sin())),
    })
}

/// A straight round that is as large as its wall was high, and so has only one support left. It cannot come off.
pub(crate) fn round_of_whole_wall(graph: &AdjacencyGraph, face: FaceId) -> Option<Blend> {
    let radius = graph.surface(face).as_cylinder().filter(|_| graph.face(face).outward)?.radius;
    let borders = Border::all(graph, face, |coedge| runs_along(graph, face, coedge));
    let [near, far] = &borders[..] else { return None };
    let joint = |border: &Border| graph.joints[border.coedges[0].rim];
    let support = match [joint(near), joint(far)] {
        [Joint::Smooth, Joint::Convex] => near.neighbour,
        [Joint::Convex, Joint::Smooth] => far.neighbour,
        _ => return None,
    };
    let [from, to] = near.crossing_to(far, graph)?.map(|point| graph.face(face).normal(point));
    TURNS.contains(&from.angle(&to)).then(|| Blend {
        face,
        supports: [support; 2],
        springs: springs([near, far]),
        is_convex: true,
        is_chamfer: false,
        size: radius,
    })
}

/// A flat or conical strip across the corner of two faces that are broader than it is.
pub(crate) fn chamfer(graph: &AdjacencyGraph, face: FaceId) -> Option<Blend> {
    let surface = graph.surface(face);
    let is_cone = matches!(surface, Surface::Turned(_, Meridian::Line { .. })) && !surface.is_cylinder();
    if !surface.is_plane() && !is_cone {
        return None;
    }
    let borders = Border::all(graph, face, |coedge| {
        let rim = &graph.solid.rims[coedge.rim];
        let is_lengthwise = if is_cone { runs_along(graph, face, coedge) } else { rim.curve.is_line() };
        is_lengthwise && BEVELS.contains(&graph.solid.bend(rim).abs())
    });
    // A face with bevelled ends has two pairs of borders, and the longer pair are its sides.
    let strips =
        borders.iter().tuple_combinations().filter_map(|(a, b)| Some((a.length(graph), strip(graph, face, [a, b])?)));
    strips.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, blend)| blend)
}

/// The chamfer that a face is between two of its borders, if it has the proportions of one.
fn strip(graph: &AdjacencyGraph, face: FaceId, borders @ [near, far]: [&Border; 2]) -> Option<Blend> {
    /// One support must be this many times as broad as the strip is wide, and the other this many.
    const BROADER: f64 = 1.5;
    const NARROWER: f64 = 0.25;
    /// Its area may exceed its width times its length by this factor, for mitred ends.
    const MITRES: f64 = 1.5;
    let [from, to] = near.crossing_to(far, graph)?;
    let rims = borders.map(|border| &graph.solid.rims[border.coedges[0].rim]);
    let bends = rims.map(|rim| graph.solid.bend(rim));
    let (width, length) = ((to - from).norm(), near.length(graph));

    let is_even = rims[0].curve.heading().zip(rims[1].curve.heading()).is_none_or(|(a, b)| are_parallel(a, b));
    let cuts_a_corner = bends[0] * bends[1] > 0.0;
    let [narrower, broader] = range([breadth(graph, face, near, from), breadth(graph, face, far, to)]);
    // On the corner of a plate, a chamfer is often wider than it is long. In a hollow corner, that is a wall.
    let shortest = if bends[0] > 0.0 { width / 2.0 } else { width };
    let is_slender = length > shortest && narrower > NARROWER * width && broader > BROADER * width;
    // Its supports must bound it, or it is a broad face with two bevelled edges.
    let is_bounded = graph.areas[face] <= MITRES * width * length.max(far.length(graph));
    (is_even && cuts_a_corner && is_slender && is_bounded).then(|| Blend {
        face,
        supports: [near.neighbour, far.neighbour],
        springs: springs(borders),
        is_convex: bends[0] > 0.0,
        is_chamfer: true,
        // By the law of sines, in the triangle that the strip cuts off.
        size: width * bends[0].abs().max(bends[1].abs()).sin() / (bends[0] + bends[1]).abs().sin(),
    })
}

/// How broad the neighbour beyond a border of `face` is, measured away from a point of that border.
fn breadth(graph: &AdjacencyGraph, face: FaceId, border: &Border, at: Point3) -> f64 {
    let support = graph.face(border.neighbour);
    let across = match support.surface.as_cylinder() {
        Some(cylinder) if !graph.surface(face).is_plane() => cylinder.axis.normal(),
        _ => support.normal(at).cross(&graph.solid.curve(border.coedges[0]).tangent(0.5)),
    };
    let [low, high] = range(graph.points(border.neighbour).map(|point| point.coords.dot(&across)));
    high - low
}
