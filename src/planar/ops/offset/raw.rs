//! The raw offset of one contour: a closed curve that may cross itself and its neighbours.
//!
//! A region grown by a distance is the region, plus a strip along each edge, plus a fan at each convex corner. The
//! raw curve is the sum of all their boundaries, so it winds positively round exactly the grown region. Shrinking
//! takes the strips away instead, and the same curve serves. An arc's strip stops at
//! its centre, since any point beyond is nearer to some other edge: so no circle comes back inside out.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Join;
use crate::geom::{Arc, Edge, Point, Tolerance, Vector, carrier_crossings, left_of, turn};
use crate::planar::region::contour::Traced;

/// A corner is smooth if running its two edges together misplaces them by less than this share of the tolerance.
const SMOOTH: f64 = 0.01;
/// Offset ends nearer than this share of the tolerance are one point, whatever their edges do.
const TOGETHER: f64 = 0.125;
/// Tangents that differ by this many radians differ by rounding.
const TANGENT: f64 = 1e-11;
/// Within this many radians of turning right round, rounding may have flipped a corner's direction.
const NEAR_CUSP: f64 = 0.05;
/// Up to a right angle, the overlap that trimming removes lies in both strips. The margin admits rounded ones.
const TRIMMABLE: f64 = FRAC_PI_2 + 1e-3;
/// With more folds than this, a contour's strips are ended on their bisectors.
const MOST_FOLDS: usize = 16;

/// An edge, moved sideways.
struct Side {
    /// `None` for an arc that has shrunk to its centre.
    edge: Option<Edge>,
    /// The directions of travel at the start and the finish.
    tangents: [Vector; 2],
    ends: [Point; 2],
}

/// How one side leads to the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Corner {
    /// Both are stretched or shortened to this point.
    Meet(Point),
    /// They cross at this point, and all that they overlap beyond it lies in both their strips.
    Trimmed(Point),
    /// They part, and a join turns through this angle.
    Open(f64),
    /// They overlap, and the curve goes back through the vertex.
    Fold,
}

impl Corner {
    /// Where both sides end, if that is one point.
    fn meeting(self) -> Option<Point> {
        match self {
            Self::Meet(point) | Self::Trimmed(point) => Some(point),
            Self::Open(_) | Self::Fold => None,
        }
    }
}

/// Offsets contours to their right.
#[derive(Clone, Copy)]
pub(super) struct Offsetter {
    pub distance: f64,
    pub join: Join,
    pub tolerance: Tolerance,
}

impl Offsetter {
    /// How far beyond the material an offset can come to depend on other material.
    pub fn reach(&self) -> f64 {
        /// Room for all that welding and splitting may move an edge.
        const MARGIN: f64 = 4.0;
        let spike = if let Join::Miter { limit } = self.join { limit.hypot(1.0) } else { 1.0 };
        self.distance.max(0.0) * spike + MARGIN * self.tolerance.get()
    }

    /// Appends the raw offset of a closed contour to `out`.
    pub fn raw<'a>(&self, contour: &[Traced<'a>], out: &mut Vec<Traced<'a>>) {
        self.raw_with(contour, |_, traced| out.push(traced));
    }

    /// Gives each edge of the raw offset, with the index of its source if it is no cap at the tip of a path.
    pub fn raw_with<'a>(&self, contour: &[Traced<'a>], mut emit: impl FnMut(Option<usize>, Traced<'a>)) {
        let count = contour.len();
        let after = |i: usize| if i + 1 == count { 0 } else { i + 1 };
        let before = |i: usize| if i == 0 { count - 1 } else { i - 1 };
        let sides: Vec<Side> = contour.iter().map(|traced| self.side(&traced.edge)).collect();
        let corner = |i: usize| self.corner([&contour[i].edge, &contour[after(i)].edge], [&sides[i], &sides[after(i)]]);
        let mut corners: Vec<Corner> = (0..count).map(corner).collect();
        // A bevel leaves out some of what is near the contour, so there a strip cannot count on its neighbours.
        let is_dense =
            self.join != Join::Bevel && corners.iter().filter(|&&corner| corner == Corner::Fold).count() > MOST_FOLDS;
        let apexes = if is_dense { self.bisect(contour, &mut corners) } else { Vec::new() };
        // A fillet that has shrunk past its centre leaves a corner, which is trimmed like any other.
        for i in (0..count).filter(|&i| sides[i].edge.is_none() && count > 2 && !is_dense) {
            let is_smooth = |i: usize| corners[i].meeting().is_some();
            if let Some(arc) = contour[i].edge.arc.filter(|_| is_smooth(before(i)) && is_smooth(i)) {
                let (neighbours, beyond) = ([&sides[before(i)], &sides[after(i)]], self.distance.abs() - arc.radius);
                if let Some(point) = trimmed(neighbours, arc.centre, beyond.copysign(self.distance), arc.sweep) {
                    (corners[before(i)], corners[i]) = (Corner::Meet(point), Corner::Meet(point));
                }
            }
        }
        let ends = |corners: &[Corner], i: usize| {
            let end = |corner: Corner, own| corner.meeting().unwrap_or(own);
            (end(corners[before(i)], sides[i].ends[0]), end(corners[i], sides[i].ends[1]))
        };
        // Trimming every corner of a loop that is shrunk away would turn it inside out. One fold prevents that.
        let flipped = |i: usize| {
            let (start, finish) = ends(&corners, i);
            sides[i].edge.map_or(start != finish || count <= 2, |edge| match edge.arc {
                None => (finish - start).dot(&edge.chord()) <= 0.0,
                Some(_) if start == edge.start && finish == edge.finish => false,
                Some(arc) => edge.with_ends(start, finish).sweep() * arc.sweep <= 0.0,
            })
        };
        if !is_dense && corners.iter().all(|corner| corner.meeting().is_some()) && (0..count).any(flipped) {
            corners = (0..count).map(corner).collect();
            // A fold where the sides part, however slightly, would leave a crack.
            let closing = |i: &usize| -self.distance * turn(sides[*i].tangents[1], sides[after(*i)].tangents[0]);
            let sharpest = (0..count).max_by(|a, b| closing(a).total_cmp(&closing(b)));
            if let Some(i) = sharpest.filter(|i| closing(i) >= -TANGENT) {
                corners[i] = Corner::Fold;
            }
        }

        for (i, source) in contour.iter().enumerate() {
            let ((start, finish), next) = (ends(&corners, i), &sides[after(i)]);
            let is_tip = contour[after(i)].edge == source.edge.reversed();
            let mut add = |index: Option<usize>, edge: Edge| {
                if edge.start != edge.finish || edge.sweep().abs() > PI {
                    emit(index, source.along(edge));
                }
            };
            let mut via = |index, points: &[Point]| points.windows(2).for_each(|p| add(index, Edge::line(p[0], p[1])));
            // A strip that ends short of the offset does so in an arc's centre, or in a chord's apex.
            let centre = source.edge.arc.filter(|_| sides[i].edge.is_none()).map(|arc| arc.centre);
            match (sides[i].edge, centre.or(apexes.get(i).copied().flatten())) {
                (None, _) if start == finish => {}
                (_, Some(tip)) => via(Some(i), &[start, tip, finish]),
                (edge, _) => add(Some(i), edge.unwrap_or(source.edge).with_ends(start, finish)),
            }
            let (vertex, index) = (source.edge.finish, Some(i).filter(|_| !is_tip));
            let mut via = |points: &[Point]| points.windows(2).for_each(|p| add(index, Edge::line(p[0], p[1])));
            match (corners[i], if is_tip { Join::Round } else { self.join }) {
                (Corner::Meet(_) | Corner::Trimmed(_), _) => {}
                (Corner::Fold, _) => via(&[finish, vertex, next.ends[0]]),
                (Corner::Open(angle), Join::Bevel) if angle.abs() < PI => via(&[finish, next.ends[0]]),
                (Corner::Open(_), Join::Bevel) => via(&[finish, vertex, next.ends[0]]),
                (Corner::Open(angle), Join::Miter { limit }) => {
                    let (sin, cos) = (angle.abs() / 2.0).sin_cos();
                    let reach = self.distance.abs() * if limit * cos >= 1.0 { sin / cos } else { (limit - cos) / sin };
                    let (out, back) = (finish + sides[i].tangents[1] * reach, next.ends[0] - next.tangents[0] * reach);
                    via(&[finish, out, if limit * cos >= 1.0 { out } else { back }, next.ends[0]]);
                }
                (Corner::Open(sweep), Join::Round) => {
                    let arc = Some(Arc { centre: vertex, radius: self.distance.abs(), sweep });
                    add(index, Edge { start: finish, finish: next.ends[0], arc });
                }
            }
        }
    }

    fn side(&self, edge: &Edge) -> Side {
        let first = edge.tangent(0.0);
        let tangents = [first, if edge.arc.is_some() { edge.tangent(1.0) } else { first }];
        let ends =
            [edge.start - left_of(tangents[0]) * self.distance, edge.finish - left_of(tangents[1]) * self.distance];
        let arc = edge.arc.map(|arc| Arc { radius: arc.radius + self.distance * arc.sweep.signum(), ..arc });
        let edge = arc.is_none_or(|arc| arc.radius > 0.0).then_some(Edge { start: ends[0], finish: ends[1], arc });
        Side { edge, tangents, ends }
    }

    fn corner(&self, edges: [&Edge; 2], sides: [&Side; 2]) -> Corner {
        let (inward, outward) = (sides[0].tangents[1], sides[1].tangents[0]);
        let (sin, cos) = (inward.perp(&outward), inward.dot(&outward));
        let mitre = || edges[0].finish - left_of(inward + outward) * (self.distance / (1.0 + cos));
        let (tolerance, stretch) = (self.tolerance.get(), (self.distance * sin / 2.0).abs());
        if cos > 0.0 && 2.0 * stretch <= TOGETHER * tolerance && sin.abs() < NEAR_CUSP {
            // An arc keeps its own end, and so its sweep, if a line can follow it without straying.
            let own =
                if edges[0].arc.is_some() || edges[1].arc.is_none() { sides[0].ends[1] } else { sides[1].ends[0] };
            return Corner::Meet(if sin.abs() <= TANGENT { own } else { mitre() });
        }

        let angle = sin.atan2(cos);
        if angle.abs() > PI - NEAR_CUSP {
            return self.cusp(edges, angle);
        }
        let opens = angle * self.distance > 0.0;
        let (Some(a), Some(b)) = (sides[0].edge, sides[1].edge) else {
            return if opens { Corner::Open(angle) } else { Corner::Fold };
        };
        let strays = stretch * (angle.abs() + stretch * a.curvature().abs().max(b.curvature().abs()));
        if angle.abs() < NEAR_CUSP
            && strays <= SMOOTH * tolerance
            && (opens || 2.0 * stretch <= a.length().min(b.length()))
        {
            return Corner::Meet(mitre());
        }
        if opens {
            return Corner::Open(angle);
        }
        trimmed(sides, edges[0].finish, self.distance, angle).map_or(Corner::Fold, Corner::Trimmed)
    }

    /// Where the contour turns right round, the edges' own course tells a spike from a crack. In a sliver even that
    /// may mislead, so a round join, which can add nothing wrong, is always made.
    fn cusp(&self, [a, b]: [&Edge; 2], angle: f64) -> Corner {
        let radii = [a, b].map(|edge| edge.arc.map_or(f64::INFINITY, |arc| arc.radius));
        let probe = (a.length().min(b.length()) / 2.0).min(radii[0]).min(radii[1]);
        let (inward, outward) = (a.finish - a.point(1.0 - probe / a.length()), b.point(probe / b.length()) - b.start);
        if self.join != Join::Round && *b != a.reversed() && turn(inward, outward) * self.distance < 0.0 {
            Corner::Fold
        } else {
            Corner::Open(if angle * self.distance > 0.0 { angle } else { angle + TAU.copysign(self.distance) })
        }
    }
}

/// Where two sides cross that end at `distance` from a `vertex`, at which the contour turns through `angle`.
///
/// `None` unless the overlap beyond that point lies in both strips, so that leaving it out changes no sign.
fn trimmed(sides: [&Side; 2], vertex: Point, distance: f64, angle: f64) -> Option<Point> {
    let (a, b) = sides[0].edge.zip(sides[1].edge).filter(|_| angle.abs() <= TRIMMABLE)?;
    let (inward, outward) = (sides[0].tangents[1], sides[1].tangents[0]);
    let mitre = vertex - left_of(inward + outward) * (distance / (1.0 + inward.dot(&outward)));
    let from_mitre = |point: &Point| (point - mitre).norm();
    let point = match (a.arc, b.arc) {
        (None, None) => mitre,
        _ => carrier_crossings(&a, &b).into_iter().min_by(|p, q| from_mitre(p).total_cmp(&from_mitre(q)))?,
    };
    let within = |edge: &Edge| (0.0..=1.0).contains(&edge.position_of(point));
    let in_both_strips = within(&a) && within(&b) && a.position_of(b.start) >= 0.0 && b.position_of(a.finish) <= 1.0;
    (in_both_strips && from_mitre(&point) <= (distance * inward.perp(&outward)).abs()).then_some(point)
}
