//! The upper half profile of a lathe part, divided into its three chains: the paper's section 2, and step 5 of 3-2.
//!
//! ```text
//!                ┌──────────────┐  external
//!                │              └───────┐
//!          start └─────┐        ┌───────┘
//!        internal-left │        │ internal-right
//!   axis ─ ─ ─ ─ ─ ─ ─ └────────┘ ─ ─ ─ ─ ─ ─ ─ ─
//! ```

use super::halves::monotone;
use super::part::{Joint, Location};
use crate::geom::{Arc, Edge, Placement, Point, Tolerance, Vector, turn};
use crate::planar::region::contour::{Contour, Traced};

/// A joint that turns by less than this many radians is straight. It allows for the rounding of short edges' ends.
const STRAIGHT: f64 = 0.005;

/// The joint from one edge to the next, with the material on their right.
pub(super) fn joint_between(before: &Edge, after: &Edge) -> Joint {
    match turn(before.tangent(1.0), after.tangent(0.0)) {
        angle if angle > STRAIGHT => Joint::Concave,
        angle if angle < -STRAIGHT => Joint::Convex,
        _ => Joint::Straight,
    }
}

/// One edge of a profile, in its chain. An edge along the axis is in none.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub traced: Traced<'a>,
    pub location: Option<Location>,
}

/// A closed half profile, clockwise from the innermost point of its left end, which is at x = 0.
#[derive(Clone)]
pub(super) struct HalfProfile<'a> {
    pub links: Vec<Link<'a>>,
    /// Along the axis.
    pub length: f64,
    pub tolerance: Tolerance,
}

impl<'a> HalfProfile<'a> {
    /// Divides a counter-clockwise section that lies above the x axis, and moves its left end to x = 0.
    pub fn new(mut section: Contour<'a>, tolerance: Tolerance) -> Self {
        let (bounds, near) = (section.bounds(), tolerance.get());
        let (length, to_origin) = (bounds.size().x, Placement::translation(Vector::new(-bounds.min.x, 0.0)));
        section.reverse();
        let mut edges = Vec::new();
        for traced in &section.0 {
            let pieces = cut_at_ends(&to_origin.edge(&traced.edge), length, tolerance);
            edges.extend(pieces.into_iter().map(|piece| traced.along(piece)));
        }

        // The outside runs from the innermost point of the left end to that of the right end.
        let first = innermost_at(&edges, 0.0, tolerance);
        edges.rotate_left(first);
        let outside_end = innermost_at(&edges, length, tolerance);
        // The right bore runs from there to the axis. A through bore never gets there, and is all the left chain.
        let to_axis = edges[outside_end..].iter().position(|traced| traced.edge.start.y <= near);
        let right_bore_end = outside_end + to_axis.unwrap_or(0);

        let links = edges.into_iter().enumerate().map(|(i, traced)| {
            let location = match i {
                _ if traced.edge.bounds().max.y <= near => None,
                _ if i < outside_end => Some(Location::External),
                _ if i < right_bore_end => Some(Location::InternalRight),
                _ => Some(Location::InternalLeft),
            };
            Link { traced, location }
        });
        Self { links: links.collect(), length, tolerance }
    }

    /// Whether some of it is solid to the axis, so that no bore goes through.
    pub fn touches_axis(&self) -> bool {
        self.links.iter().any(|link| link.location.is_none())
    }

    /// Replaces the internal chains by flat ends, and gives the point on the axis of each mouth that it closed.
    pub fn close_bores(&mut self) -> Vec<Point> {
        let mut edges = self.chain(Location::External);
        let (first, last) = (edges[0], edges[edges.len() - 1]);
        let (left_lip, right_lip) = (first.edge.start, last.edge.finish);
        let foot = |lip: Point| Point::new(lip.x, 0.0);
        let closing = [
            last.along(Edge::line(right_lip, foot(right_lip))),
            last.along(Edge::line(foot(right_lip), foot(left_lip))),
            first.along(Edge::line(foot(left_lip), left_lip)),
        ];
        edges.extend(closing.into_iter().filter(|traced| traced.edge.length() > 0.0));
        let mut section = Contour(edges);
        section.reverse();
        section.rejoin(self.tolerance);
        *self = Self::new(section, self.tolerance);
        [right_lip, left_lip].into_iter().filter(|lip| lip.y > self.tolerance.get()).map(foot).collect()
    }

    /// The edges of one chain, in order.
    pub fn chain(&self, location: Location) -> Vec<Traced<'a>> {
        self.links.iter().filter(|link| link.location == Some(location)).map(|link| link.traced).collect()
    }

    /// The greatest radius.
    pub fn radius(&self) -> f64 {
        self.links.iter().map(|link| link.traced.edge.bounds().max.y).fold(0.0, f64::max)
    }
}

/// An edge cut where it touches an end of the bar, as a domed rim does at its tip. Two chains meet there.
fn cut_at_ends(edge: &Edge, length: f64, tolerance: Tolerance) -> Vec<Edge> {
    let finishes_at_end =
        |piece: &Edge| piece.finish.x <= tolerance.get() || piece.finish.x >= length - tolerance.get();
    let joined = |run: &[Edge]| {
        let arc = run[0].arc.map(|arc| Arc { sweep: run.iter().map(Edge::sweep).sum(), ..arc });
        Edge { start: run[0].start, finish: run[run.len() - 1].finish, arc }
    };
    monotone(edge, tolerance).split_inclusive(finishes_at_end).map(joined).collect()
}

/// The place of the edge that starts nearest to the axis, of those that start at some `x`.
fn innermost_at(edges: &[Traced], x: f64, tolerance: Tolerance) -> usize {
    let at_x = (0..edges.len()).filter(|&i| (edges[i].edge.start.x - x).abs() <= 2.0 * tolerance.get());
    at_x.min_by(|&a, &b| edges[a].edge.start.y.total_cmp(&edges[b].edge.start.y)).unwrap_or(0)
}
