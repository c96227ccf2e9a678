//! What a drawing shows of a lathe part besides its edges: hatching, line weights, centre lines and callouts.
//!
//! `extract-loops` carries these through HL as guides and attributes. They say what a count of lines cannot.

use itertools::Itertools;

use crate::drawing::Sketch;
use crate::geom::{Bounds, Edge, Placement, Point, Tolerance, Vector, crossings, left_of};
use crate::planar::region::contour::Traced;
use crate::sheet::{Kind, Loop};

/// The outline's weight is the heaviest that at least this share of the edges' length has.
const LEAST_SHARE_OF_OUTLINE: f64 = 0.25;
/// Pens go up by √2, so a line with at most this share of the outline's weight is drawn with a thinner one.
const THIN: f64 = 0.75;
/// Hatching is looked for this share of an edge's distance from the axis away from it. Its border is only roughly drawn.
const BESIDE: f64 = 0.005;
/// A centre line or a leader may miss its place by this many tolerances.
const MISS: f64 = 10.0;

#[derive(Clone, Default)]
pub(super) struct Signs<'a> {
    /// Round the areas of hatch entities.
    hatch_borders: Vec<Edge>,
    /// Of hatching that was exploded.
    hatch_lines: Vec<Edge>,
    /// The straight chain lines, other than a border's centring marks.
    pub centre_lines: Vec<Edge>,
    /// The continuous lines that were set aside as marks, as the roots of threads are.
    pub marks: Vec<Traced<'a>>,
    pub callouts: Vec<Callout<'a>>,
    outline_weight: f64,
}

/// A line of a dimension or a leader, and what that reads.
#[derive(Clone, Copy)]
pub(super) struct Callout<'a> {
    pub line: Edge,
    pub text: &'a str,
}

/// Where hatching lies beside some edges.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hatched {
    Nowhere,
    /// So they bound the material.
    OneSide,
    /// So they lie within it.
    BothSides,
}

/// Whether a guide is the border of a hatched area, or a line of its hatching.
pub(super) fn is_hatching(guide: &Loop) -> bool {
    guide.attributes.get("hatch").is_some() || guide.attributes.get("reason") == Some("hatching")
}

/// Whether a line is dashed, as one is that lies behind material.
pub(super) fn is_hidden(line: &Traced) -> bool {
    line.owner.attributes.get("style") == Some("hidden")
}

impl<'a> Signs<'a> {
    /// The signs among a sketch's guides, beside its `solid` lines.
    pub fn new(sketch: &'a Sketch, solid: &[Traced]) -> Self {
        let mut signs = Self { outline_weight: outline_weight(solid), ..Self::default() };
        for guide in sketch.bundles.iter().filter(|bundle| bundle.kind() == Kind::Guide) {
            let (edges, attribute) = (guide.half_edges.iter().map(|half| half.edge), |key| guide.attributes.get(key));
            match (attribute("aside"), attribute("style").unwrap_or("centre")) {
                (Some("border" | "title"), _) => {}
                _ if attribute("hatch").is_some() => signs.hatch_borders.extend(edges),
                _ if is_hatching(guide) => signs.hatch_lines.extend(edges),
                (Some("dimension"), _) => {
                    signs.callouts.extend(edges.filter_map(|line| Some(Callout { line, text: attribute("text")? })));
                }
                // Some drawings have their axis in the other chain line.
                (_, "centre" | "phantom") => signs.centre_lines.extend(edges),
                (_, "solid") if attribute("reason") == Some("centre-line") => signs.centre_lines.extend(edges),
                (Some("mark"), "solid") => signs.marks.extend(Traced::all(guide)),
                _ => {}
            }
        }
        signs.centre_lines.retain(|edge| edge.arc.is_none() && edge.length() > 0.0);
        signs
    }

    pub fn placed(&self, placement: &Placement) -> Self {
        let placed = |edges: &[Edge]| edges.iter().map(|edge| placement.edge(edge)).collect();
        let callouts = self.callouts.iter().map(|&callout| Callout { line: placement.edge(&callout.line), ..callout });
        Self {
            hatch_borders: placed(&self.hatch_borders),
            hatch_lines: placed(&self.hatch_lines),
            centre_lines: placed(&self.centre_lines),
            marks: self.marks.iter().map(|mark| mark.along(placement.edge(&mark.edge))).collect(),
            callouts: callouts.collect(),
            outline_weight: self.outline_weight,
        }
    }

    /// Whether a line is drawn with a thinner pen than the outline.
    pub fn is_thin(&self, line: &Traced) -> bool {
        weight_of(line).is_some_and(|weight| weight <= THIN * self.outline_weight)
    }

    /// Whether any hatching lies within a box.
    pub fn has_hatching_in(&self, bounds: Bounds) -> bool {
        let inner = bounds.grown(-BESIDE * bounds.size().min());
        self.hatch_borders.iter().chain(&self.hatch_lines).any(|edge| inner.meets(edge.bounds()))
            || self.is_in_hatched_area(bounds.centre())
    }

    /// Where the hatching lies, as seen from some edges above the axis that run the same way.
    pub fn hatched_beside(&self, edges: &[Edge], tolerance: Tolerance) -> Hatched {
        let mut is_hatched = [false; 2];
        for edge in edges {
            let step = (BESIDE * edge.bounds().max.y).max(MISS * tolerance.get());
            // A line that ends in a corner may be hatching beside the next edge, so the ends do not count.
            let trim = (2.0 * step / edge.length()).min(0.25);
            let inner = edge.part(trim, 1.0 - trim);
            let meets = |line: &&Edge| {
                inner.distance_to(line.start).min(inner.distance_to(line.finish)) <= step
                    || !crossings(&inner, line).is_empty()
            };
            for (side, sign) in [(0, 1.0), (1, -1.0)] {
                let beside = edge.middle() + left_of(edge.tangent(0.5)) * sign * step;
                let mut ends = self.hatch_lines.iter().filter(meets).flat_map(|line| [line.start, line.finish]);
                is_hatched[side] |=
                    self.is_in_hatched_area(beside) || ends.any(|end| sign * edge.side_of(end) > 2.0 * step);
            }
        }
        match is_hatched {
            [true, true] => Hatched::BothSides,
            [false, false] => Hatched::Nowhere,
            _ => Hatched::OneSide,
        }
    }

    /// Whether a ray from a point, away from the axis, crosses an odd count of the borders.
    fn is_in_hatched_area(&self, point: Point) -> bool {
        // It leans by an odd slope, so as to miss the corners.
        let lean = Vector::new(0.0137, 1.0);
        let count = self.hatch_borders.iter().map(|border| {
            let height = border.bounds().max.y - point.y;
            if height > 0.0 { crossings(&Edge::line(point, point + lean * 2.0 * height), border).len() } else { 0 }
        });
        count.sum::<usize>() % 2 == 1
    }

    /// The centre lines that run along the axis, above it.
    pub fn level_centre_lines(&self, tolerance: Tolerance) -> impl Iterator<Item = Bounds> {
        let within = MISS * tolerance.get();
        self.centre_lines.iter().map(Edge::bounds).filter(move |line| line.size().y <= within && line.min.y > within)
    }

    /// Whether an upright centre line passes through a point, or points at it from within `reach`.
    pub fn has_upright_centre_line(&self, point: Point, reach: f64, tolerance: Tolerance) -> bool {
        let mut lines = self.centre_lines.iter().map(Edge::bounds);
        lines.any(|line| {
            (line.min.x - point.x).abs().max((line.max.x - point.x).abs()) <= MISS * tolerance.get()
                && line.distance_to(point) <= reach
        })
    }

    /// What the leaders and dimensions read that end on an edge, or on its mirror image below the axis.
    pub fn texts_on(&self, edge: Edge, tolerance: Tolerance) -> impl Iterator<Item = &'a str> {
        let is_on = move |end: Point| edge.distance_to(Point::new(end.x, end.y.abs())) <= MISS * tolerance.get();
        let touching =
            self.callouts.iter().filter(move |callout| is_on(callout.line.start) || is_on(callout.line.finish));
        touching.map(|callout| callout.text)
    }
}

fn weight_of(line: &Traced) -> Option<f64> {
    line.half.attributes.number("lineweight").or_else(|| line.owner.attributes.number("lineweight"))
}

/// The weight in which the part's edges are drawn, or 0 if the drawing gives none.
fn outline_weight(solid: &[Traced]) -> f64 {
    let total: f64 = solid.iter().map(|line| line.edge.length()).sum();
    let weighted = solid.iter().filter_map(|line| Some((weight_of(line)?, line.edge.length())));
    let mut so_far = 0.0;
    for (weight, length) in weighted.sorted_by(|(a, _), (b, _)| b.total_cmp(a)) {
        so_far += length;
        if so_far >= LEAST_SHARE_OF_OUTLINE * total {
            return weight;
        }
    }
    0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hatching_that_ends_in_the_corner_of_a_counterbore_is_not_in_it() {
        let line = |x: f64, y: f64, length: f64| Edge::line(Point::new(x, y), Point::new(x + length, y + length));
        let wall = [Edge::line(Point::new(68.0, 6.5), Point::new(76.0, 6.5))];
        let beside = |hatch_lines| Signs { hatch_lines, ..Signs::default() }.hatched_beside(&wall, Tolerance::DEFAULT);
        assert!(beside(vec![line(66.51, 5.0, 1.49), line(70.0, 6.5, 5.0)]) == Hatched::OneSide);
        assert!(beside(vec![line(68.5, 5.0, 6.5)]) == Hatched::BothSides);
    }
}
