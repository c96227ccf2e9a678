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
    sources: &[Traced<'a>],
    steps: &[Step],
    spare: impl Fn(VertexId) -> bool,
) -> Contour<'a> {
    let count = steps.len();
    let tolerance = arrangement.tolerance.get();
    let start = |&(half, _): &Step| arrangement.point(arrangement.origin(half));
    // A piece that was bent farther than the tolerance stays as the arrangement has it.
    let faithful = |&(half, source): &Step| {
        let (piece, source) = (arrangement.edge(half), &sources[source].edge);
        [piece.start, piece.finish]
            .iter()
            .all(|&end| end == source.start || end == source.finish || source.side_of(end).abs() <= tolerance)
    };
    let continues = |i: usize| {
        let (before, step) = (&steps[if i == 0 { count - 1 } else { i - 1 }], &steps[i]);
        before.1 == step.1
            && arrangement.origin(before.0.twin()) == arrangement.origin(step.0)
            && spare(arrangement.origin(step.0))
            && faithful(before)
            && faithful(step)
    };
    let first = (0..count).find(|&i| !continues(i)).unwrap_or_else(|| {
        let from_seam = |i: usize| distance(start(&steps[i]), sources[steps[i].1].edge.start);
        let nearer = |&a: &usize, &b: &usize| {
            from_seam(a)
                .total_cmp(&from_seam(b))
                .then(arrangement.origin(steps[a].0).cmp(&arrangement.origin(steps[b].0)))
        };
        (0..count).min_by(nearer).unwrap_or(0)
    });

    let mut contour = Vec::with_capacity(count);
    let mut order = (first..count).chain(0..first).peekable();
    while let Some(i) = order.next() {
        let (source, mut run) = (&sources[steps[i].1], arrangement.edge(steps[i].0));
        if faithful(&steps[i]) {
            let mut sweep = sweep_along(&source.edge, &run);
            while let Some(next) = order.next_if(|&next| continues(next)) {
                let piece = arrangement.edge(steps[next].0);
                (run.finish, sweep) = (piece.finish, sweep + sweep_along(&source.edge, &piece));
            }
            run.arc = source.edge.arc.and_then(|arc| drawn_arc(&source.edge, arc, &run, sweep));
            // A speck of arc whose ends are well off its circle does not run the way that the circle does.
            if run.misfit() > SPECK * run.length() {
                run.arc = None;
            }
        }
        contour.push(source.along(run));
    }
    Contour(contour)
}

/// How far `piece` runs round the centre of `source`.
///
/// A piece that merged with a chord is straight, so its own sweep would not say which way round the arc goes.
fn sweep_along(source: &Edge, piece: &Edge) -> f64 {
    source.arc.map_or(0.0, |arc| arc.sweep_between(piece.start, piece.finish, piece.sweep()))
}

/// The part of `source`'s circle between the ends of `run`, which turns through about `sweep`.
fn drawn_arc(source: &Edge, arc: Arc, run: &Edge, sweep: f64) -> Option<Arc> {
    let sweep = match (run.start, run.finish) {
        _ if run.start == run.finish => std::f64::consts::TAU.copysign(sweep),
        ends if ends == (source.start, source.finish) && (sweep - arc.sweep).abs() < 1.0 => arc.sweep,
        ends if ends == (source.finish, source.start) && (sweep + arc.sweep).abs() < 1.0 => -arc.sweep,
        (start, finish) => arc.sweep_between(start, finish, sweep),
    };
    (sweep != 0.0).then_some(Arc { sweep, ..arc })
}
