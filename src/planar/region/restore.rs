//! Turns a cycle of an arrangement back into the lines and circles that were drawn.
//!
//! The arrangement halves long arcs, bends pieces through their vertices and cuts edges at every junction. Here
//! pieces get their sources' centres and radii back, and join again where nothing else needs the vertex.

use super::contour::{Contour, Traced};
use crate::geom::{Arc, Edge, distance};
use crate::planar::arrangement::{Arrangement, HalfEdgeId, VertexId};

/// An arc whose ends are off its circle by more than this share of its length is given as a line.
const SPECK: f64 = 0.1;

/// A half-edge of a cycle, and the index of the source that it is to be credited to.
pub(crate) type Step = (HalfEdgeId, usize);

/// The cycle or path `steps` as a contour. Pieces of one source join across vertices that are `spare`.
///
/// Twin cycles come out as each other's exact reverse, as long as they agree on sources and spare vertices.
pub(crate) fn restore<'a>(
    arrangement: &Arrangement,
    sources: &[impl Into<Traced<'a>> + Copy],
    steps: &[Step],
    spare: impl Fn(VertexId) -> bool,
) -> Contour<'a> {
    // A large drawing's edges lie all over the memory. Fetched together, they wait for it at the same time.
    let pieces = steps.iter().map(|&(half, _)| arrangement.edge(half)).collect();
    let sources = steps.iter().map(|&(_, source)| sources[source].into()).collect();
    let walk = Walk { arrangement, pieces, sources, steps, spare };
    let (first, count) = (walk.first_step(), steps.len());
    let mut contour = Vec::with_capacity(count);
    let mut order = (first..count).chain(0..first).peekable();
    while let Some(step) = order.next() {
        let (source, mut run) = (walk.source(step), walk.piece(step));
        // A piece that was bent farther than the tolerance stays as the arrangement has it.
        if walk.is_faithful(step) {
            let (mut sweep, mut is_joined) = (sweep_along(&source.edge, &run), false);
            while let Some(next) = order.next_if(|&next| walk.continues(next)) {
                let piece = walk.piece(next);
                run.finish = piece.finish;
                sweep += sweep_along(&source.edge, &piece);
                is_joined = true;
            }
            run.arc = source.edge.arc.and_then(|arc| drawn_arc(&source.edge, arc, &run, sweep, is_joined));
            // A speck of arc whose ends are well off its circle does not run the way that the circle does.
            if run.misfit() > SPECK * run.length() {
                run.arc = None;
            }
        }
        contour.push(source.along(run));
    }
    Contour(contour)
}

/// A cycle or path of an arrangement. A step is known by its place in it.
struct Walk<'w, 'a, Spare> {
    arrangement: &'w Arrangement,
    /// The geometry and the source of each step.
    pieces: Vec<Edge>,
    sources: Vec<Traced<'a>>,
    steps: &'w [Step],
    spare: Spare,
}

impl<'a, Spare: Fn(VertexId) -> bool> Walk<'_, 'a, Spare> {
    fn piece(&self, step: usize) -> Edge {
        self.pieces[step]
    }

    fn source(&self, step: usize) -> &Traced<'a> {
        &self.sources[step]
    }

    fn origin(&self, step: usize) -> VertexId {
        let (half, _) = self.steps[step];
        self.arrangement.origin(half)
    }

    /// Whether both ends of a step still lie on its source.
    fn is_faithful(&self, step: usize) -> bool {
        let (piece, source, tolerance) = (self.piece(step), &self.source(step).edge, self.arrangement.tolerance.get());
        [piece.start, piece.finish]
            .iter()
            .all(|&end| end == source.start || end == source.finish || source.side_of(end).abs() <= tolerance)
    }

    /// Whether a step joins the one before it into one edge.
    fn continues(&self, step: usize) -> bool {
        let before = if step == 0 { self.steps.len() - 1 } else { step - 1 };
        let ((half_before, source_before), (_, source)) = (self.steps[before], self.steps[step]);
        source_before == source
            // The first step of an open path does not start where the last ends.
            && self.arrangement.origin(half_before.twin()) == self.origin(step)
            && (self.spare)(self.origin(step))
            && self.is_faithful(before)
            && self.is_faithful(step)
    }

    /// The first step that begins an edge. In a whole circle none does, and it begins as near as can be to where it
    /// did.
    fn first_step(&self) -> usize {
        let all = 0..self.steps.len();
        if let Some(step) = all.clone().find(|&step| !self.continues(step)) {
            return step;
        }
        let from_seam = |step: usize| distance(self.arrangement.point(self.origin(step)), self.source(step).edge.start);
        all.min_by(|&a, &b| from_seam(a).total_cmp(&from_seam(b)).then(self.origin(a).cmp(&self.origin(b))))
            .unwrap_or(0)
    }
}

/// How far `piece` runs round the centre of `source`.
///
/// A piece that merged with a chord is straight, so its own sweep would not say which way round the arc goes.
fn sweep_along(source: &Edge, piece: &Edge) -> f64 {
    source.arc.map_or(0.0, |arc| arc.sweep_between(piece.start, piece.finish, piece.sweep()))
}

/// The part of `source`'s circle between the ends of `run`, which turns through `sweep`. That is rounded if the run
/// `is_joined` from several pieces.
fn drawn_arc(source: &Edge, arc: Arc, run: &Edge, sweep: f64, is_joined: bool) -> Option<Arc> {
    // An arc that is whole again gets its own sweep back, digit for digit.
    let sweep = match (run.start, run.finish) {
        _ if run.start == run.finish => std::f64::consts::TAU.copysign(sweep),
        ends if ends == (source.start, source.finish) && (sweep - arc.sweep).abs() < 1.0 => arc.sweep,
        ends if ends == (source.finish, source.start) && (sweep + arc.sweep).abs() < 1.0 => -arc.sweep,
        (start, finish) if is_joined => arc.sweep_between(start, finish, sweep),
        _ => sweep,
    };
    (sweep != 0.0).then_some(Arc { sweep, ..arc })
}
