//! Where each cut starts.
//!
//! A start is the centre of a circle in the scrap that touches the contour and holds no other boundary, so the
//! straight lead-in to the touching point cannot meet a part.

use crate::geom::{Edge, Point, Tolerance, distance, left_of};
use crate::planar::region::room::{Boundary, roomiest};

/// From how many of a contour's longest edges a start is looked for.
const TRIED: usize = 24;
/// Halving the range this often finds the room to a thousandth.
const HALVINGS: usize = 10;

/// How long a lead-in is, and where it may join its contour.
#[derive(Clone, Copy)]
pub(super) struct Leads {
    /// The length that the user asked for.
    pub most: Option<f64>,
    /// The length for a part's outside, if the user asked for none.
    pub outside: f64,
    /// Under compensation, how far the programmed path lies from the wire's.
    pub shrunk_by: Option<f64>,
}

impl Leads {
    /// Lead arcs need a tangent to join, which a corner lacks, and the wire's arc round a corner shrinks to one.
    pub fn may_join(&self, edge: &Edge, foot: Point, tolerance: Tolerance) -> bool {
        self.shrunk_by.is_none_or(|radius| {
            let rounds_a_corner =
                edge.arc.is_some_and(|arc| arc.sweep > 0.0 && arc.radius < radius + 2.0 * tolerance.get());
            let from_an_end = distance(foot, edge.start).min(distance(foot, edge.finish));
            !rounds_a_corner && (edge.is_circle() || from_an_end >= radius.min(edge.length() / 4.0))
        })
    }
}

/// A start hole, and the point of the contour that the lead-in goes to.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub hole: Point,
    pub foot: Point,
}

impl Start {
    pub fn room(&self) -> f64 {
        distance(self.hole, self.foot)
    }

    /// The same lead-in, no longer than `most`.
    pub fn within(self, most: f64) -> Self {
        if self.room() <= most {
            self
        } else {
            Self { hole: self.foot + (self.hole - self.foot) * (most / self.room()), ..self }
        }
    }
}

/// The start with most room in an opening that holds no part. `contour` has the scrap on its right.
pub(super) fn in_opening(contour: &[Edge]) -> Option<Start> {
    let scrap: Vec<Edge> = contour.iter().map(Edge::reversed).collect();
    let (hole, _) = roomiest(&scrap)?;
    Some(Start { hole, foot: nearest(contour, hole).1 })
}

/// The start with most room, up to `most`, square off the middle of an edge that `suits`, if any does.
///
/// `others` holds every contour.
pub(super) fn beside(
    contour: &[Edge],
    suits: impl Fn(&Edge) -> bool,
    others: &Boundary,
    most: f64,
    tolerance: f64,
) -> Start {
    let any = contour.iter().any(&suits);
    let mut longest: Vec<&Edge> = contour.iter().filter(|edge| !any || suits(edge)).collect();
    longest.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let mut best = Start { hole: longest[0].middle(), foot: longest[0].middle() };
    for edge in longest.into_iter().take(TRIED).flat_map(|edge| edge.parts(std::f64::consts::FRAC_PI_2)) {
        let (foot, outward) = (edge.middle(), -left_of(edge.tangent(0.5)));
        let is_clear =
            |room: f64| others.nearest(foot + outward * room).is_none_or(|(_, apart)| apart >= room - tolerance);
        if is_clear(most) {
            return Start { hole: foot + outward * most, foot };
        }
        let (mut clear, mut blocked) = (0.0, most);
        for _ in 0..HALVINGS {
            let room = (clear + blocked) / 2.0;
            *if is_clear(room) { &mut clear } else { &mut blocked } = room;
        }
        if clear > best.room() {
            best = Start { hole: foot + outward * clear, foot };
        }
    }
    best
}

/// The index of the edge nearest to `point`, and the nearest point on it.
pub(super) fn nearest(contour: &[Edge], point: Point) -> (usize, Point) {
    let feet = contour.iter().map(|edge| edge.nearest(point)).enumerate();
    feet.min_by(|a, b| distance(a.1, point).total_cmp(&distance(b.1, point))).unwrap_or((0, point))
}
