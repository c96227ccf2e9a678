//! Closed loops that are simple and touch nothing, as most are once they have been extracted.
//!
//! Their arrangement would be the loops themselves, so it is enough to prove that, and to see how they nest.

use std::f64::consts::PI;
use std::ops::Range;

use itertools::Itertools;

use super::VertexId;
use super::contact::{Piece, examine};
use super::locate::{Survey, label};
use crate::geom::{Bounds, Edge, Point, ROUNDING, Tolerance, distance, signed_area};
use crate::planar::support::pairs::Search;

/// Edges must be this many tolerances apart, which leaves every doubtful case to the arrangement.
const CLEARANCE: f64 = 2.0;
/// An arc's ends may lie off its circle by this share of the tolerance.
const MISFIT: f64 = 0.125;
/// Coordinates and radii must round this many times finer than the tolerance.
const PRECISION: f64 = 256.0;

/// A loop that is clear of itself and of all others.
pub(crate) struct PlainLoop {
    /// The places of its edges among the sources.
    pub sources: Range<usize>,
    /// Positive if it runs counter-clockwise.
    pub area: f64,
    /// The smallest loop round it.
    pub inside: Option<usize>,
}

impl PlainLoop {
    /// The loops that `sources` form in their order, if every one is plain.
    pub fn all(sources: &[impl AsRef<Edge>], tolerance: Tolerance) -> Option<Vec<Self>> {
        let reach = CLEARANCE * tolerance.get();
        let (mut loops, mut pieces) = (Vec::<Self>::new(), Vec::with_capacity(sources.len()));
        let edges = |range: Range<usize>| sources[range].iter().map(AsRef::as_ref);
        let mut first = 0;
        while let Some(start) = sources.get(first).map(|source| source.as_ref().start) {
            let range = first..first + 1 + edges(first..sources.len()).position(|edge| edge.finish == start)?;
            add_pieces(edges(range.clone()), tolerance, &mut pieces)?;
            first = range.end;
            loops.push(Self { area: signed_area(edges(range.clone())), sources: range, inside: None });
        }

        let visit = |a: usize, b: usize, found: &mut Vec<()>| {
            if !are_clear(&pieces[a], &pieces[b], reach) {
                found.push(());
            }
        };
        if (Search { reach, edge: |i: usize| &pieces[i].edge, visit }).finds_any(pieces.len()) {
            return None;
        }
        drop(pieces);
        if loops.len() > 1 {
            let mut survey = Survey::new(loops.len(), tolerance.get(), |i| edges(loops[i].sources.clone()));
            for host in survey.hosts() {
                let gain = if loops[host].area > 0.0 { label(host).wrapping_neg() } else { label(host) };
                edges(loops[host].sources.clone()).for_each(|edge| survey.add_wall(edge, gain));
                survey.add_face(host, host);
            }
            loops.iter_mut().zip(survey.finish().ok()?).for_each(|(each, inside)| each.inside = inside);
        }
        Some(loops)
    }

    /// The indices of `loops`, each after those round it.
    pub fn inwards(loops: &[Self]) -> impl Iterator<Item = usize> + use<> {
        (0..loops.len()).sorted_unstable_by(|&a, &b| loops[b].area.abs().total_cmp(&loops[a].area.abs()))
    }
}

/// Adds one loop's pieces, unless it is broken or has an edge that the arrangement would change.
fn add_pieces<'a>(edges: impl Iterator<Item = &'a Edge>, tolerance: Tolerance, pieces: &mut Vec<Piece>) -> Option<()> {
    let (first, mut bounds, mut radius) = (pieces.len(), Bounds::EMPTY, 0.0f64);
    for edge in edges {
        if edge.misfit() > MISFIT * tolerance.get()
            || pieces[first..].last().is_some_and(|last| last.edge.finish != edge.start)
        {
            return None;
        }
        (bounds, radius) = (bounds.with(edge.start), edge.arc.map_or(radius, |arc| arc.radius.max(radius)));
        for edge in edge.parts(PI) {
            let vertex = pieces.len() as u32;
            (edge.chord().norm_squared() > (CLEARANCE * tolerance.get()).powi(2)).then_some(())?;
            pieces.push(Piece { ends: [VertexId(vertex), VertexId(vertex + 1)], edge });
        }
    }
    pieces.last_mut()?.ends[1] = VertexId(first as u32);
    (bounds.magnitude().max(radius) * ROUNDING * PRECISION < tolerance.get()).then_some(())
}

/// Whether two pieces come within `reach` only at the ends that they share.
#[inline]
fn are_clear(a: &Piece, b: &Piece, reach: f64) -> bool {
    let ends = |piece: &Piece| [piece.edge.start, piece.edge.finish];
    let apart = |p: Point, q: Point| (p - q).norm_squared() > reach * reach;
    let ([a_start, a_finish], [b_start, b_finish]) = (ends(a), ends(b));
    let ends_are_clear = match (a.ends[1] == b.ends[0], b.ends[1] == a.ends[0]) {
        (true, true) => return distance(a.edge.middle(), b.edge.middle()) > reach,
        (true, false) => apart(a_start, b_finish),
        (false, true) => apart(b_start, a_finish),
        (false, false) => [a_start, a_finish].iter().all(|&end| apart(end, b_start) && apart(end, b_finish)),
    };
    let mut contacts = Vec::new();
    examine(reach, (0, a), (1, b), &mut contacts);
    ends_are_clear && contacts.is_empty()
}
