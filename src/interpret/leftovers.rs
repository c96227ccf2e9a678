//! Broken lines and filled areas, which are never edges, once all else has had its chance to claim them.

use super::evidence::{Clue, Subject};
use super::paper::{Candidate, Fate, Paper, StrokeId};
use crate::drawing::Style;
use crate::drawing::annotation::Purpose;
use crate::drawing::omission::{HATCH_IS_SKIPPED, PATCH_IS_SKIPPED, width_is_lost};
use crate::sheet::Warnings;

/// Each remaining entity that is no edge. A filled area may be all that shows some shape, and is then warned of.
pub(super) fn leftovers(paper: &Paper, warnings: &mut Warnings) -> Vec<Candidate> {
    let strokes: Vec<StrokeId> = paper.having(Fate::Guide).collect();
    let (mut candidates, mut patches, mut hatches) = (Vec::new(), 0, 0);
    for entity in paper.entities(&strokes) {
        let pen = paper.pen(entity[0]);
        let (subject, clue) = match (pen.purpose, pen.style) {
            (Purpose::Patch | Purpose::Hatch, _) => {
                let count = if pen.purpose == Purpose::Patch { &mut patches } else { &mut hatches };
                *count += usize::from(is_only_shown_by_fill(paper, entity));
                (Subject::Hatching, Clue::Filled)
            }
            (Purpose::Ruling, _) => (Subject::Hatching, Clue::Filled),
            (_, Style::Centre) => (Subject::CentreLine, Clue::Dashed),
            (_, Style::Hidden) => (Subject::HiddenLine, Clue::Dashed),
            _ => (Subject::Construction, Clue::Dashed),
        };
        candidates.push(Candidate::new(subject, entity.to_vec(), vec![clue]));
    }
    if patches > 0 {
        warnings.push(format!("skipped {patches} SOLID or TRACE: {PATCH_IS_SKIPPED}"));
    }
    if hatches > 0 {
        warnings.push(format!("skipped {hatches} HATCH: {HATCH_IS_SKIPPED}"));
    }
    candidates
}

/// Whether most of a filled area's rim has no line drawn along it, and it is more than the dot at a leader's end.
fn is_only_shown_by_fill(paper: &Paper, rim: &[StrokeId]) -> bool {
    let is_dot = paper.annotation().is_some() && paper.bounds_of(rim).size().max() < 0.015 * paper.extent;
    let is_drawn = |id: &&StrokeId| {
        let mut near = paper.strokes_near(paper.edge(**id).middle(), paper.slack());
        near.any(|other| paper.pen(other).purpose == Purpose::Line)
    };
    !is_dot && 2 * rim.iter().filter(is_drawn).count() < rim.len()
}

/// Warns of the polylines with a width that are to be cut. In a border or an arrowhead, a width is only ink.
pub(super) fn warn_of_widths(paper: &Paper, warnings: &mut Warnings) {
    if paper.pens.iter().any(|pen| pen.wide) {
        let wide: Vec<StrokeId> = paper.having(Fate::Cut).filter(|&id| paper.pen(id).wide).collect();
        if !wide.is_empty() {
            warnings.push(width_is_lost(paper.entities(&wide).count()));
        }
    }
}
