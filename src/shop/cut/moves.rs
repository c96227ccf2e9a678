//! The moves that cut one contour: lead-in, passes, tab and lead-out.

use std::f64::consts::PI;

use super::start::{Start, nearest};
use crate::drawing::Step;
use crate::geom::{Arc, Edge, Point, Tolerance, left_of, rotated, turn, unit};

/// A lead-in is square to its contour if it leans by less than this slope.
const SQUARE: f64 = 0.02;

/// One contour to cut.
pub(super) struct Cut {
    pub start: Start,
    /// For each pass, roughest first, its number from 0, the path of the wire's centre and its distance from the part.
    pub passes: Vec<(usize, Vec<Edge>, f64)>,
    pub is_opening: bool,
}

/// How contours are cut.
pub(super) struct Moves {
    pub tab: Option<f64>,
    pub reverse: bool,
    pub tolerance: Tolerance,
}

impl Moves {
    /// A closed path begun at its point nearest to `point`, running the way that it is cut.
    fn begun_at(&self, path: &[Edge], point: Point) -> Vec<Edge> {
        let (index, foot) = nearest(path, point);
        let edge = &path[index];
        let at = match () {
            () if self.tolerance.joins(foot, edge.start) => 0.0,
            () if self.tolerance.joins(foot, edge.finish) => 1.0,
            () => edge.position_of(foot),
        };
        let (head, tail) = ((at < 1.0).then(|| edge.part(at, 1.0)), (at > 0.0).then(|| edge.part(0.0, at)));
        let path =
            head.into_iter().chain(path[index + 1..].iter().chain(&path[..index]).copied()).chain(tail).collect();
        if self.reverse { reversed(path) } else { path }
    }

    /// A path parted into its body and its tab, which is never more than half of it.
    fn tabbed(&self, mut path: Vec<Edge>) -> (Vec<Edge>, Vec<Edge>) {
        let mut left = self.tab.unwrap_or(0.0).min(path.iter().map(Edge::length).sum::<f64>() / 2.0);
        let mut tab = Vec::new();
        while let Some(edge) = path.pop_if(|_| left > self.tolerance.get()) {
            let at = if edge.length() > left + self.tolerance.get() { 1.0 - left / edge.length() } else { 0.0 };
            path.extend((at > 0.0).then(|| edge.part(0.0, at)));
            tab.push(edge.part(at, 1.0));
            left -= edge.length();
        }
        tab.reverse();
        (path, tab)
    }

    /// Cuts along the wire's own path.
    pub fn plain(&self, cut: &Cut, steps: &mut Vec<Step>) {
        let mut here = cut.start.hole;
        let mut follow = |path: &[Edge], steps: &mut Vec<Step>| {
            let Some((first, last)) = path.first().zip(path.last()) else { return };
            steps.extend([Edge::line(here, first.start)].iter().chain(path).copied().map(Step::Cut));
            here = last.finish;
        };
        let paths = cut.passes.iter().map(|(_, path, _)| self.begun_at(path, cut.start.foot));
        if cut.is_opening || self.tab.is_none() {
            // The slug of an opening goes after the first pass, and the rest have it clear.
            for (i, path) in paths.enumerate() {
                let (body, tab) = if i == 0 { self.tabbed(path) } else { (path, Vec::new()) };
                follow(&body, steps);
                steps.extend((!tab.is_empty()).then_some(Step::Stop));
                follow(&tab, steps);
            }
        } else {
            // A part must hang by its tab until it is finished, so its passes go to and fro.
            for (i, (body, tab)) in paths.map(|path| self.tabbed(path)).enumerate() {
                let way = |path| if i % 2 == 0 { path } else { reversed(path) };
                follow(&way(body), steps);
                if i + 1 == cut.passes.len() {
                    steps.push(Step::Stop);
                    follow(&way(tab), steps);
                    if i % 2 == 1 {
                        return;
                    }
                }
            }
        }
        steps.push(Step::Cut(Edge::line(here, cut.start.hole)));
    }

    /// Cuts along the part's own edge, and leaves the kerf to the machine. Returns whether there was room to.
    ///
    /// The paths must lie `margin` farther out than their distances say, since a machine refuses an inside
    /// radius that is no larger than the wire's.
    pub fn compensated(&self, cut: &Cut, margin: f64, steps: &mut Vec<Step>) -> bool {
        let mut own = Vec::new();
        for (i, (pass, path, distance)) in cut.passes.iter().enumerate() {
            let path = self.begun_at(&drawn_back(path, distance + margin, self.tolerance), cut.start.foot);
            let Some([line_in, arc_in, arc_out, line_out]) =
                path.first().and_then(|first| leads(cut.start.hole, first, distance + margin))
            else {
                return false;
            };
            let (body, tab) = if i == 0 { self.tabbed(path) } else { (path, Vec::new()) };
            own.push(Step::Compensate { left: self.reverse, width: 2.0 * distance, pass: *pass });
            own.extend([line_in, arc_in].into_iter().chain(body).map(Step::Cut));
            own.extend((!tab.is_empty()).then_some(Step::Stop));
            own.extend(tab.into_iter().chain([arc_out]).map(Step::Cut));
            own.extend([Step::Uncompensate, Step::Cut(line_out)]);
        }
        steps.append(&mut own);
        true
    }
}

fn reversed(path: Vec<Edge>) -> Vec<Edge> {
    path.iter().rev().map(Edge::reversed).collect()
}

/// What a wire of this `radius` leaves on the left of its closed path.
fn drawn_back(path: &[Edge], radius: f64, tolerance: Tolerance) -> Vec<Edge> {
    let mut edges: Vec<Edge> = Vec::new();
    for (edge, next) in path.iter().zip(path.iter().cycle().skip(1)) {
        let (inward, outward) = (edge.tangent(1.0), next.tangent(0.0));
        let (start, finish) =
            (edge.start + left_of(edge.tangent(0.0)) * radius, edge.finish + left_of(inward) * radius);
        let side = Edge {
            start,
            finish,
            arc: edge.arc.map(|arc| Arc { radius: arc.radius - radius * arc.sweep.signum(), ..arc }),
        };
        let sweep = turn(inward, outward);
        let corner = Edge {
            start: finish,
            finish: edge.finish + left_of(outward) * radius,
            arc: Some(Arc { centre: edge.finish, radius, sweep }),
        };
        // An arc round one of the part's sharp corners shrinks back to that corner.
        let is_real = |edge: &Edge| edge.length() > tolerance.get();
        for edge in [Some(side), (sweep < 0.0).then_some(corner)].into_iter().flatten().filter(is_real) {
            edges.push(edges.last().map_or(edge, |last| edge.with_ends(last.finish, edge.finish)));
        }
    }
    if let Some(start) = edges.first().map(|first| first.start) {
        edges.last_mut().into_iter().for_each(|last| *last = last.with_ends(last.start, start));
    }
    edges
}

/// A line and an arc from `hole` onto the start of `first`, and their mirror images back, all tangent.
///
/// A square lead-in would leave a pip when the machine offsets it. `None` if the arcs would be no larger than the wire.
fn leads(hole: Point, first: &Edge, wire: f64) -> Option<[Edge; 4]> {
    let (foot, tangent) = (first.start, first.tangent(0.0));
    let side = tangent.perp(&(hole - foot));
    let (room, sense) = (side.abs(), side.signum());
    // Only a circle that is centred on the way to the hole is known to be clear of the part.
    if tangent.dot(&(hole - foot)).abs() > SQUARE * room {
        return None;
    }
    // The arcs must be larger than the wire, and the lines that lead to them longer than its radius.
    let largest = (room * room - wire * wire) / (2.0 * room);
    let radius = Some((wire + largest) / 2.0).filter(|&radius| radius > 1.05 * wire)?;
    let centre = foot + left_of(tangent) * (sense * radius);
    let (towards, angle) = (unit(hole - centre) * radius, (radius / (hole - centre).norm()).acos());
    let (entry, exit) = (centre + rotated(towards, sense * angle), centre + rotated(towards, -sense * angle));
    let arc = |start, finish| {
        let circle = Arc { centre, radius, sweep: sense * (PI - angle) };
        Edge { start, finish, arc: Some(Arc { sweep: circle.sweep_between(start, finish, circle.sweep), ..circle }) }
    };
    Some([Edge::line(hole, entry), arc(entry, foot), arc(foot, exit), Edge::line(exit, hole)])
}
