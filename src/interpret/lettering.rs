//! Lettering that was exploded into lines, on no layer of its own.

use itertools::Itertools;

use super::evidence::{Clue, Subject};
use super::linework::{Body, BodyId, Linework};
use super::paper::{Candidate, MOST_NEIGHBOURS, Paper};
use crate::planar::support::index::BoxIndex;
use crate::planar::support::sets::Sets;

/// Letters that are marked on a part are no taller than this many millimetres.
const TALLEST: f64 = 30.0;
/// Those of a note are no taller than this share of the sheet.
pub(super) const TALLEST_IN_NOTE: f64 = 1.0 / 50.0;
/// So many different shapes in a row make a word.
const LEAST_GLYPHS: usize = 3;

/// Rows of small shapes that are spaced as letters are, whether written level or upright.
pub(super) fn lettering(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let annotation = paper.annotation();
    // In a plain file with nothing in its holes, letters can be cut, and so they are.
    if linework.is_plain && annotation.is_none() && linework.bodies().all(|(_, body)| body.depth < 2) {
        return Vec::new();
    }
    let mut candidates = Vec::new();
    for along in [0, 1] {
        let may_be_glyph = |(_, body): &(BodyId, &Body)| {
            let (width, height) = (body.reach.size()[along], body.reach.size()[1 - along]);
            let tallest = match body.depth {
                0 if annotation.is_some() => TALLEST_IN_NOTE * paper.extent,
                depth if depth % 2 == 1 => TALLEST * paper.millimetre,
                _ => 0.0,
            };
            height > 0.0 && height <= tallest && width <= 1.6 * height && !body.is_round()
        };
        let glyphs: Vec<(BodyId, &Body)> = linework.bodies().filter(may_be_glyph).collect();
        for row in rows(&glyphs, along).into_iter().filter(|row| row.len() >= LEAST_GLYPHS) {
            let row: Vec<(BodyId, &Body)> = row.into_iter().map(|index| glyphs[index]).collect();
            candidates.extend(word(linework, &row, along));
        }
    }
    candidates
}

/// The glyphs, in sets whose members stand on one line, each close after the one before.
fn rows(glyphs: &[(BodyId, &Body)], along: usize) -> Vec<Vec<usize>> {
    let index = BoxIndex::new(glyphs.iter().map(|(_, body)| body.reach));
    let (mut rows, up) = (Sets::new(glyphs.len()), 1 - along);
    for (first, (_, glyph)) in glyphs.iter().enumerate() {
        let height = glyph.reach.size()[up];
        for second in index.overlapping(glyph.reach.grown(0.6 * height)).take(MOST_NEIGHBOURS) {
            let other = glyphs[second].1;
            let feet = (other.reach.min[up] - glyph.reach.min[up])
                .abs()
                .min((other.reach.max[up] - glyph.reach.max[up]).abs());
            if other.parent == glyph.parent
                && feet <= 0.1 * height
                && (0.6..=1.0).contains(&(other.reach.size()[up] / height))
            {
                rows.join(first, second);
            }
        }
    }
    rows.lists()
}

/// A row as a word, if its shapes differ as letters do.
fn word(linework: &Linework, row: &[(BodyId, &Body)], along: usize) -> Option<Candidate> {
    // Slits and rectangular openings come in rows too.
    let has_form = |(_, body): &&(BodyId, &Body)| {
        !body.is_rectangle() && body.reach.size()[along] > 0.2 * body.reach.size()[1 - along]
    };
    let length = |id: BodyId| linework.pieces_of(id).map(|half| linework.arrangement.edge(half).length()).sum::<f64>();
    let shapes = row.iter().filter(has_form).map(|(id, _)| (length(*id).ln() * 100.0).round() as i64);
    if shapes.unique().count() < LEAST_GLYPHS {
        return None;
    }

    let mut clues = vec![Clue::RowOfGlyphs];
    let is_counter = |child: &BodyId| !linework.body(*child).is_round() && linework.body(*child).children.is_empty();
    if 2 * row.iter().filter(|(_, body)| body.tips > 0).count() >= row.len() {
        clues.push(Clue::OpenStrokes);
    } else if row[0].1.depth == 0 {
        clues.push(Clue::OutsideParts);
    } else if row.iter().any(|(_, body)| body.children.iter().any(is_counter)) {
        clues.push(Clue::Counters);
    }
    let bodies = row.iter().flat_map(|(id, body)| [id].into_iter().chain(&body.children));
    Some(Candidate::new(Subject::Engraving, bodies.flat_map(|&id| linework.strokes_of(id)).collect(), clues))
}
