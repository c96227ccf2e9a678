//! Tells what is milled or drilled later from the lines that the lathe makes.
//!
//! Each function knows one convention of drawing: for a bolt hole, a keyway, a hexagon, a cross hole or a symbol.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use itertools::Itertools;

use super::halves::{Body, Half};
use super::signs::Signs;
use crate::geom::{Bounds, Edge, Point, Tolerance, crossings};
use crate::planar::arrangement::{FaceId, HalfEdgeId};
use crate::planar::region::contour::{Contour, Traced};

/// A draughtsman places two lines alike to within this many tolerances.
const ALIKE: f64 = 10.0;
/// The cosines between a line and an arc that leans away from its end: neither square to it nor running on in it.
const LEANING_AWAY: Range<f64> = -0.9..-0.01;
/// Words for a keyway, in capitals.
const KEYWAYS: [&str; 8] = ["KEYWAY", "KEYSEAT", "KEY SEAT", "PASSFEDER", "CLAVETTE", "CHAVETERO", "키홈", "キー溝"];

/// Whether an edge is a side of a hole off the axis: the nearest line to a centre line, mirrored by one of the `others`.
pub(super) fn is_side_of_bolt_hole(edge: &Edge, others: &[Edge], signs: &Signs, tolerance: Tolerance) -> bool {
    let (middle, within) = (edge.middle(), ALIKE * tolerance.get());
    let mut centre_lines =
        signs.level_centre_lines(tolerance).filter(|line| (line.min.x..=line.max.x).contains(&middle.x));
    centre_lines.any(|line| {
        let mirrored = Point::new(middle.x, 2.0 * line.min.y - middle.y);
        let across = Edge::line(middle, mirrored).part(0.02, 0.98);
        across.length() > within
            && others.iter().any(|other| other.distance_to(mirrored) <= within)
            && others.iter().all(|other| crossings(&across, other).is_empty())
    })
}

/// Whether some edges are half of a keyway that is seen face on. A drill leaves a cone, and an end mill a half circle.
pub(super) fn is_keyway(edges: &[Edge], signs: &Signs, tolerance: Tolerance) -> bool {
    let within = ALIKE * tolerance.get();
    let is_level = |edge: &Edge| edge.arc.is_none() && edge.chord().y.abs() <= within;
    let is_round_end = |edge: &Edge| edge.arc.is_some_and(|arc| arc.centre.y.abs() <= within);
    let turn: f64 = edges.iter().map(|edge| edge.sweep().abs()).sum();
    let has_its_shape = edges.iter().any(is_level)
        && edges.iter().all(|edge| is_level(edge) || is_round_end(edge))
        && (turn - FRAC_PI_2).abs() < 0.01;
    let mut texts = edges.iter().flat_map(|&edge| signs.texts_on(edge, tolerance)).map(str::to_uppercase);
    has_its_shape || texts.any(|text| KEYWAYS.iter().any(|word| text.contains(word)))
}

/// The edge between two flats: a level line that ends in the cusp between the arcs which a chamfer leaves on them.
#[derive(Clone, Copy)]
pub(super) struct Flats {
    pub cusp: Point,
    /// The whole line, as it is drawn.
    edge: Bounds,
}

impl Flats {
    pub fn all(half: &Half, body: &Body) -> Vec<Self> {
        let flats = half.half_edges(body).filter(|&line| starts_at_cusp(half, line)).map(|line| Self {
            cusp: half.arrangement.edge(line).start,
            edge: half.drawn(line).map(|traced| traced.edge.bounds()).collect(),
        });
        flats.collect()
    }

    /// Whether they are a hexagon's that is seen across its corners. The outline is then the circle over those.
    pub fn are_hexagon_across_corners(&self, body: &Body) -> bool {
        /// Draughtsmen round its proportions by up to this share.
        const ROUNDED: f64 = 0.05;
        (2.0 * self.cusp.y / body.radius_at(self.edge.centre().x) - 1.0).abs() <= ROUNDED
    }

    /// Whether an edge within the outline is this line, or one of the arcs at its ends.
    pub fn is_drawn_by(&self, edge: &Edge, tolerance: Tolerance) -> bool {
        let is_near = (edge.middle().x - self.edge.centre().x).abs() <= (self.edge.size().x + self.cusp.y) / 2.0;
        is_near && edge.arc.is_some() || self.edge.grown(tolerance.get()).holds(edge.bounds())
    }
}

fn starts_at_cusp(half: &Half, line: HalfEdgeId) -> bool {
    let arrangement = &half.arrangement;
    let edge = arrangement.edge(line);
    if edge.arc.is_some() || edge.chord().y.abs() > arrangement.tolerance.get() || half.is_axis(line) {
        return false;
    }
    let others = arrangement.star(arrangement.origin(line)).iter().map(|&other| arrangement.edge(other));
    let arcs = others
        .filter(|other| other.arc.is_some() && LEANING_AWAY.contains(&other.tangent(0.0).dot(&edge.tangent(0.0))));
    // One must go up, and one down.
    arcs.map(|arc| arc.chord().y > 0.0).unique().count() == 2
}

/// The faces of a body that stand on its outline and are no part of it, as a datum's triangle does. Such a face is small
/// and not hatched, and is drawn in thin lines or lies wholly beyond the `other` half.
pub(super) fn symbols(half: &Half, body: &Body, other: Option<&Body>, signs: &Signs) -> Vec<FaceId> {
    /// A symbol is less than this share of the part's length across.
    const LARGEST: f64 = 0.25;
    let (arrangement, within) = (&half.arrangement, ALIKE * half.arrangement.tolerance.get());
    let is_symbol = |&face: &FaceId| {
        let ring = arrangement.ring(face);
        let bounds: Bounds = ring.iter().map(|&side| arrangement.edge(side).bounds()).collect();
        let outer = ring.iter().filter(|side| arrangement.is_outside(arrangement.face(side.twin()))).collect_vec();
        let is_thin = outer.iter().all(|&&side| half.drawn(side).all(|line| signs.is_thin(line)));
        let beyond = other.map_or(0.0, |other| other.radius_at(bounds.centre().x));
        outer.len() >= 2
            && bounds.min.y > within
            && bounds.size().x < LARGEST * body.bounds.size().x
            && (is_thin || beyond > 0.0 && bounds.min.y >= beyond - within)
            && !signs.has_hatching_in(bounds)
    };
    body.faces.iter().copied().filter(is_symbol).collect()
}

/// Straightens each dip that the mouth of a cross hole makes in a cylinder. Gives each hole's place and its diameter.
pub(super) fn bridge_cross_holes(contour: &mut Contour, signs: &Signs, tolerance: Tolerance) -> Vec<(Point, f64)> {
    let is_level = |traced: &Traced| traced.edge.arc.is_none() && traced.edge.chord().y.abs() <= tolerance.get();
    let Some(first) = contour.0.iter().position(is_level) else { return Vec::new() };
    let mut edges = contour.0.clone();
    edges.rotate_left(first + 1);

    // Each run of other edges now comes with the level line that follows it.
    let (mut bridged, mut holes) = (Vec::new(), Vec::new());
    for run in edges.split_inclusive(is_level) {
        let (dip, after) = (&run[..run.len() - 1], run[run.len() - 1]);
        match dip.first().map(|first| Edge::line(first.edge.start, after.edge.start)) {
            Some(lid) if is_mouth(dip, &lid, signs, tolerance) => {
                holes.push((lid.middle(), lid.length()));
                bridged.extend([after.along(lid), after]);
            }
            _ => bridged.extend(run),
        }
    }
    if !holes.is_empty() {
        *contour = Contour(bridged);
        contour.rejoin(tolerance);
    }
    holes
}

/// Whether a `dip` under a `lid` is as deep as the mouth of a hole that is as wide as that.
fn is_mouth(dip: &[Traced], lid: &Edge, signs: &Signs, tolerance: Tolerance) -> bool {
    /// Over the true depth: with a centre line it may be drawn roughly, and without one it must be drawn true.
    const ROUGH: Range<f64> = 0.3..2.0;
    const TRUE: Range<f64> = 0.98..1.02;
    let (radius, half_width) = (lid.start.y, lid.length() / 2.0);
    let bounds: Bounds = dip.iter().map(|traced| traced.edge.bounds()).collect();
    if lid.chord().y.abs() > tolerance.get() || half_width > radius || bounds.max.y > radius + tolerance.get() {
        return false;
    }
    let share = bounds.size().y / (radius - (radius.powi(2) - half_width.powi(2)).sqrt());
    let is_curved = dip.iter().all(|traced| traced.edge.arc.is_some());
    is_curved && TRUE.contains(&share)
        || ROUGH.contains(&share) && signs.has_upright_centre_line(lid.middle(), half_width, tolerance)
}
