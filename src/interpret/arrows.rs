//! Finds the arrowheads of dimensions that were exploded into plain lines.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::paper::{Paper, StrokeId};
use crate::drawing::annotation::Purpose;
use crate::geom::{Edge, Point, Vector, distance, midway, turn, unit};

/// The angles between an arrowhead's barbs, in degrees. The standards draw them at 15° to 30°, and some offices at 60°.
const ANGLES: std::ops::RangeInclusive<f64> = 8.0..=65.0;
/// An arrowhead is no longer than this share of the whole drawing.
const LONGEST: f64 = 1.0 / 8.0;
/// Lengths and places agree if they differ by less than this share of an arrowhead's length.
const CLOSE: f64 = 0.03;
/// More strokes than this ending at one point are spokes, and no arrowheads.
const MOST_AT_A_TIP: usize = 12;

/// How an arrowhead is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Filled,
    Open,
    /// The outline of a triangle, which a hole might be too.
    Closed,
}

/// An arrowhead on its shaft.
pub(super) struct Arrow {
    pub tip: Point,
    /// The unit direction in which it points.
    pub heading: Vector,
    pub length: f64,
    pub head: Head,
    pub barbs: Vec<StrokeId>,
    /// The lines or arcs that it lies along. There is at least one.
    pub shafts: Vec<StrokeId>,
}

impl Arrow {
    /// The arrowhead that has this tip and the two other corners, if it has the shape of one and lies on a shaft.
    fn new(paper: &Paper, tip: Point, corners: [Point; 2], head: Head, barbs: Vec<StrokeId>) -> Option<Self> {
        let [left, right] = corners.map(|corner| corner - tip);
        let axis = tip - midway(corners[0], corners[1]);
        let is_slender = ANGLES.contains(&turn(left, right).abs().to_degrees())
            && (left.norm() - right.norm()).abs() <= CLOSE * axis.norm()
            && axis.norm() <= LONGEST * paper.extent;
        if !is_slender {
            return None;
        }
        let mut arrow = Self { tip, heading: unit(axis), length: axis.norm(), head, barbs, shafts: Vec::new() };
        arrow.find_shafts(paper);
        (!arrow.shafts.is_empty()).then_some(arrow)
    }

    /// Fills in the shafts. One may stop at the arrowhead's base, so they are looked for just behind that.
    pub fn find_shafts(&mut self, paper: &Paper) {
        let near = paper.strokes_near(self.tip - self.heading * 1.2 * self.length, 0.15 * self.length);
        self.shafts = near.filter(|&id| paper.is_continuous(id) && self.lies_along(paper.edge(id))).collect();
    }

    /// How near two points must be to be one, for this arrow.
    pub fn slack(&self) -> f64 {
        CLOSE * self.length
    }

    /// Whether the arrow's axis follows a line, or the arc of an angular dimension.
    pub fn lies_along(&self, edge: &Edge) -> bool {
        let base = self.tip - self.heading * self.length;
        let slack = if edge.arc.is_some() { 3.0 * self.slack() } else { self.slack() };
        edge.side_of(self.tip).abs() <= self.slack()
            && edge.side_of(base).abs() <= slack
            && edge.distance_to(base) <= slack
            && !edge.is_circle()
    }
}

/// Every arrowhead on the paper, whichever layer it is on.
pub(super) fn arrows(paper: &Paper) -> Vec<Arrow> {
    let mut arrows = filled_arrows(paper);
    let mut drawn = drawn_arrows(paper);
    // An arrowhead may be both filled and outlined, and is then one.
    let grain = paper.slack();
    let key = |arrow: &Arrow| (cell(arrow.tip, grain), cell(arrow.heading.into(), 0.1));
    let filled: FxHashMap<_, usize> = arrows.iter().enumerate().map(|(index, arrow)| (key(arrow), index)).collect();
    drawn.retain(|arrow| match filled.get(&key(arrow)) {
        Some(&same) => {
            arrows[same].barbs.extend(&arrow.barbs);
            false
        }
        None => true,
    });
    arrows.extend(drawn);
    arrows
}

/// The square of a grid in which a point lies.
fn cell(point: Point, grain: f64) -> [i64; 2] {
    // The grid is set off from round numbers, at which points are most likely to be.
    [point.x, point.y].map(|coordinate| (coordinate / grain + 0.37).floor() as i64)
}

fn filled_arrows(paper: &Paper) -> Vec<Arrow> {
    let is_fill = |id: &StrokeId| matches!(paper.pen(*id).purpose, Purpose::Patch | Purpose::Hatch);
    let rims: Vec<StrokeId> = paper.ids().filter(is_fill).collect();
    let mut arrows = Vec::new();
    for rim in paper.entities(&rims).filter(|rim| rim.len() == 3) {
        let corners = rim.iter().map(|&id| paper.edge(id).start);
        let mut tries = corners.circular_tuple_windows();
        arrows.extend(tries.find_map(|(tip, a, b)| Arrow::new(paper, tip, [a, b], Head::Filled, rim.to_vec())));
    }
    arrows
}

/// One end of a straight stroke.
#[derive(Clone, Copy)]
struct LineEnd {
    cell: [i64; 2],
    stroke: StrokeId,
    here: Point,
    far: Point,
}

/// Arrowheads that are two barbs, with or without a base.
fn drawn_arrows(paper: &Paper) -> Vec<Arrow> {
    let mut ends = Vec::new();
    for stroke in paper.ids().filter(|&id| paper.is_continuous(id)) {
        let edge = paper.edge(stroke);
        if edge.arc.is_none() && edge.length() <= 1.2 * LONGEST * paper.extent {
            for Edge { start, finish, .. } in [*edge, edge.reversed()] {
                ends.push(LineEnd { cell: cell(start, paper.slack()), stroke, here: start, far: finish });
            }
        }
    }
    ends.sort_unstable_by_key(|end| (end.cell, end.stroke));

    let mut arrows = Vec::new();
    for at_tip in ends.chunk_by(|a, b| a.cell == b.cell).filter(|group| group.len() <= MOST_AT_A_TIP) {
        for (a, b) in at_tip.iter().tuple_combinations() {
            let Some(mut arrow) = Arrow::new(paper, a.here, [a.far, b.far], Head::Open, vec![a.stroke, b.stroke])
            else {
                continue;
            };
            // Barbs end in the open, or are joined by a base. Any other pair is a corner of some outline.
            let [after_a, after_b] = [a, b].map(|end| joined_at(paper, end.far, end.stroke, arrow.slack()));
            let is_base = |id: &StrokeId| paper.edge(*id).distance_to(midway(a.far, b.far)) <= arrow.slack();
            let base: Vec<StrokeId> = after_a.iter().chain(&after_b).copied().filter(is_base).collect();
            if !base.is_empty() {
                arrow.head = Head::Closed;
                arrow.barbs.extend(base);
            } else if !after_a.is_empty() && !after_b.is_empty() {
                continue;
            }
            arrows.push(arrow);
        }
    }
    arrows
}

/// The continuous strokes that end at `point`, other than `own` and copies of it.
pub(super) fn joined_at(paper: &Paper, point: Point, own: StrokeId, slack: f64) -> Vec<StrokeId> {
    let joins = |id: &StrokeId| {
        let edge = paper.edge(*id);
        let ends_here = distance(edge.start, point).min(distance(edge.finish, point)) <= slack;
        ends_here && paper.is_continuous(*id) && distance(edge.middle(), paper.edge(own).middle()) > slack
    };
    paper.strokes_near(point, slack).filter(joins).collect()
}
