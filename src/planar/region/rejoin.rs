//! Joins neighbours in a contour that lie on one line or one circle.

use std::f64::consts::TAU;

use super::contour::{Contour, Traced};
use crate::geom::{Arc, Edge, Tolerance, left_of, unit};

/// Two lines that turn by more than this many radians are a corner, however short they are. It is wide enough for
/// ends rounded to four decimals, and narrow enough to leave a curve drawn in chords as it is.
const STRAIGHT: f64 = 5e-4;

/// A joined edge passes within this share of the tolerance of each vertex that it drops, so that whatever touched
/// the vertex still touches the edge.
const SLACK: f64 = 0.5;

impl Contour<'_> {
    /// Joins what can be joined in a closed contour. A joined edge is credited to its longest part.
    pub fn rejoin(&mut self, tolerance: Tolerance) {
        let count = self.0.len();
        let slack = tolerance.get() * SLACK;
        let joins = |i: usize| continues(&self.0[if i == 0 { count - 1 } else { i - 1 }].edge, &self.0[i].edge, slack);
        if count > 1 && (0..count).any(joins) {
            // Begin at a corner, so that no run is parted by the start.
            let corner = (0..count).find(|&i| !joins(i)).unwrap_or(0);
            self.0.rotate_left(corner);
            self.rejoin_open(tolerance);
        }
    }

    /// Joins what can be joined, and keeps both ends.
    pub fn rejoin_open(&mut self, tolerance: Tolerance) {
        let (mut joined, mut rest) = (Vec::with_capacity(self.0.len()), &self.0[..]);
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at(run_length(rest, tolerance.get() * SLACK));
            joined.push(as_one(run));
        }
        self.0 = joined;
    }
}

/// A run of edges on one line or circle as one edge, which is credited to the first of its longest parts.
#[inline]
fn as_one<'a>(run: &[Traced<'a>]) -> Traced<'a> {
    if let [only] = run {
        return *only;
    }
    let longest = run.iter().rev().max_by(|a, b| a.edge.length().total_cmp(&b.edge.length())).unwrap_or(&run[0]);
    let (start, finish) = (run[0].edge.start, run[run.len() - 1].edge.finish);
    // The sum of the parts says which way and how far round it goes, and the ends then give the sweep exactly.
    let about = run.iter().map(|traced| traced.edge.sweep()).sum();
    let arc = run[0].edge.arc.map(|arc| {
        let sweep = if start == finish { TAU.copysign(about) } else { arc.sweep_between(start, finish, about) };
        Arc { sweep, ..arc }
    });
    longest.along(Edge { start, finish, arc })
}

/// Whether `next` goes on along the line or circle of `edge`.
#[inline]
fn continues(edge: &Edge, next: &Edge, slack: f64) -> bool {
    match (edge.arc, next.arc) {
        (None, None) => edge.chord().perp(&next.chord()).abs() < STRAIGHT * edge.chord().dot(&next.chord()),
        (Some(a), Some(b)) => {
            a.sweep * b.sweep > 0.0
                && (a.radius - b.radius).abs() <= 2.0 * slack
                && [next.start, next.finish, next.middle()].iter().all(|&point| edge.side_of(point).abs() <= slack)
        }
        _ => false,
    }
}

/// How many edges from the start of `edges` make one.
fn run_length(edges: &[Traced], slack: f64) -> usize {
    let first = &edges[0].edge;
    if first.arc.is_some() {
        return 1 + edges[1..].iter().take_while(|next| continues(first, &next.edge, slack)).count();
    }
    // Ends are seen from the start, with x along the first edge.
    let along = unit(first.chord());
    let finish_of =
        |edge: &Edge| (along.dot(&(edge.finish - first.start)), left_of(along).dot(&(edge.finish - first.start)));
    // The slopes at which a line passes near enough to every vertex so far.
    let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
    for count in 1..edges.len() {
        let (last, next) = (&edges[count - 1].edge, &edges[count].edge);
        let ((x, y), (next_x, next_y)) = (finish_of(last), finish_of(next));
        (least, most) = (least.max((y - slack) / x), most.min((y + slack) / x));
        if !continues(last, next, slack) || !(least..=most).contains(&(next_y / next_x)) {
            return count;
        }
    }
    edges.len()
}
