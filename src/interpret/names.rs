//! What the file itself says of its lines: their entity types, and the names of their layers and blocks.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Clue, Subject};
use super::paper::{Candidate, Fate, Paper, StrokeId};
use super::words::{Naming, naming};
use crate::drawing::annotation::{Pen, Purpose};
use crate::sheet::{Number, Text};

/// What the names of a pen's blocks and layer say, each with the words that name it. Inner blocks come first.
pub(super) fn namings(pen: &Pen) -> impl Iterator<Item = (Naming, Text)> {
    let names = pen.blocks.iter().rev().map(|block| ("block", block)).chain([("layer", &pen.layer)]);
    names.filter_map(|(kind, name)| {
        let naming = match naming(name)? {
            // A block is often a whole part, and parts have names such as `Mark II`.
            Naming::Aside(Subject::Engraving) if kind == "block" && !name.starts_with("SW_") => {
                Naming::OpenLines(Subject::Engraving)
            }
            naming => naming,
        };
        Some((naming, format_compact!("{kind} {:?}", name.as_str())))
    })
}

/// Each dimension or leader entity, with its text.
pub(super) fn dimension_entities(paper: &Paper) -> Vec<Candidate> {
    if paper.pens.iter().all(|pen| pen.purpose != Purpose::Dimension) {
        return Vec::new();
    }
    let texts: FxHashMap<&Text, &str> = paper.dimensions.iter().map(|each| (&each.entity, &each.text[..])).collect();
    let strokes: Vec<_> = paper.having(Fate::Guide).filter(|&id| paper.pen(id).purpose == Purpose::Dimension).collect();
    let mut candidates = Vec::new();
    for entity in paper.entities(&strokes) {
        let text = texts.get(&paper.half(entity[0]).entity).filter(|text| !text.is_empty());
        let candidate = Candidate::new(Subject::Dimension, entity.to_vec(), vec![Clue::DimensionEntity]);
        candidates.push(Candidate { text: text.map(|&text| text.into()), ..candidate });
    }
    candidates
}

/// The lines of each pen whose layer or block is named for something that is not cut.
///
/// A title block is evidence for its border, so it waits until the `border_is_known`.
pub(super) fn named_pens(paper: &Paper, border_is_known: bool) -> Vec<Candidate> {
    let mut by_pen: Vec<Option<Candidate>> =
        paper.pens.iter().map(|pen| by_name(paper, pen, border_is_known)).collect();
    if by_pen.iter().all(Option::is_none) {
        return Vec::new();
    }
    let holes = Holes::new(paper, |id| by_pen[paper.pen_number(id)].is_none());
    let (mut candidates, mut anything_is_left) = (Vec::new(), false);
    for id in paper.ids().filter(|&id| matches!(paper.fate(id), Fate::Cut | Fate::Guide)) {
        match &mut by_pen[paper.pen_number(id)] {
            None => anything_is_left |= paper.fate(id) == Fate::Cut,
            // A hole may be drawn while the wrong layer is current.
            Some(named) if named.subject == Subject::Engraving && holes.are_completed_by(paper, id) => {
                let clues = [&named.clues[..], &[Clue::CompletesHolePattern]].concat();
                candidates.push(Candidate::new(named.subject, vec![id], clues));
            }
            Some(named) => named.strokes.push(id),
        }
    }
    // A file that holds only lettering, say, is a file of letters to cut.
    if !anything_is_left {
        return Vec::new();
    }
    candidates.extend(by_pen.into_iter().flatten());
    candidates
}

/// What a pen's names make of its lines, as yet with no strokes.
fn by_name(paper: &Paper, pen: &Pen, border_is_known: bool) -> Option<Candidate> {
    let mut is_named_for_cutting = false;
    for (naming, name) in namings(pen) {
        let (subject, mut clues) = match naming {
            Naming::Aside(Subject::Table) | Naming::Perhaps(Subject::Border) if !border_is_known => continue,
            Naming::Aside(subject) if subject == Subject::Table || !border_is_known => {
                (subject, vec![Clue::Named(name)])
            }
            Naming::Perhaps(Subject::Pocket) if border_is_known => (Subject::Pocket, vec![Clue::NameSuggests(name)]),
            _ => {
                is_named_for_cutting |= naming == Naming::Cut;
                continue;
            }
        };
        // Hatching and hidden lines keep their own meaning, on whichever layer they are.
        let subject =
            if pen.purpose == Purpose::Hatch && subject != Subject::Table { Subject::Hatching } else { subject };
        clues.extend(pen.unplotted.then_some(Clue::Unplotted));
        return Some(Candidate::new(subject, Vec::new(), clues));
    }
    // What is never printed is not for the shop, on a sheet that is meant to be printed.
    let annotation = paper.annotation().filter(|_| border_is_known && pen.unplotted && !is_named_for_cutting)?;
    Some(Candidate::new(Subject::Construction, Vec::new(), vec![Clue::Unplotted, annotation]))
}

/// The columns and rows in which holes of each size stand.
struct Holes(FxHashSet<(usize, [u64; 2])>);

impl Holes {
    fn new(paper: &Paper, is_cut: impl Fn(StrokeId) -> bool) -> Self {
        Self(
            paper
                .having(Fate::Cut)
                .filter(|&id| is_cut(id))
                .filter_map(|id| Self::lines(paper, id))
                .flatten()
                .collect(),
        )
    }

    /// A circle's column and row: the axis, and its place along that with its radius.
    fn lines(paper: &Paper, id: StrokeId) -> Option<[(usize, [u64; 2]); 2]> {
        let circle = paper.edge(id).arc.filter(|arc| arc.is_circle())?;
        let key = |length: f64| (Number::rounded(length, 5).0 + 0.0).to_bits();
        Some([0, 1].map(|axis| (axis, [key(circle.centre[axis]), key(circle.radius)])))
    }

    /// Whether a stroke is a circle that stands in both a column and a row of holes of its own size.
    fn are_completed_by(&self, paper: &Paper, id: StrokeId) -> bool {
        Self::lines(paper, id).is_some_and(|lines| lines.iter().all(|line| self.0.contains(line)))
    }
}
