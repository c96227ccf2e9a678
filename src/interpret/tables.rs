//! Title blocks, parts lists and other tables.

use super::border::{ON_LINE, is_dimensioned};
use super::evidence::{Clue, Subject};
use super::linework::{Body, BodyId, Linework};
use super::paper::{Candidate, Paper};
use super::words::captions_in;
use crate::drawing::annotation::Note;
use crate::geom::Bounds;

/// Each table, with all that lies in it. The border's own lines have been set aside.
pub(super) fn tables(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    if paper.notes.is_empty() && paper.frames.is_empty() {
        return Vec::new();
    }
    let mut candidates = Vec::new();
    for (id, body) in linework.bodies().filter(|(_, body)| body.depth == 0) {
        let clues = if is_against_border(paper, linework, id, body) {
            vec![Clue::AgainstBorder]
        } else if body.faces > 1 && cells_hold_text(paper, linework, id, body) {
            let captions = captions_in(notes_in(paper, body.bounds).map(|note| note.text.as_str()));
            let mut clues = vec![Clue::CellsHoldText];
            clues.extend((captions >= 2).then_some(Clue::Captions).into_iter().chain(paper.annotation()));
            clues.extend(is_dimensioned(paper, body.bounds).then_some(Clue::IsDimensioned));
            clues
        } else {
            continue;
        };
        // A logo, a projection symbol and letters drawn as lines go with the table that they are in.
        let region = body.reach.grown(ON_LINE * paper.extent);
        let mut strokes: Vec<_> =
            paper.strokes_meeting(region).filter(|&id| region.holds(paper.edge(id).bounds())).collect();
        strokes.sort_unstable();
        candidates.push(Candidate::new(Subject::Table, strokes, clues));
    }
    candidates
}

fn notes_in(paper: &Paper, bounds: Bounds) -> impl Iterator<Item = &Note> {
    paper.notes_meeting(bounds).filter(move |note| bounds.holds(Bounds::at(note.centre)))
}

/// Whether a body is level and upright lines that run out to the border of a drawing office's sheet.
fn is_against_border(paper: &Paper, linework: &Linework, id: BodyId, body: &Body) -> bool {
    paper.frames.iter().filter(|frame| frame.titled).any(|frame| {
        let reach = 2.0 * ON_LINE * frame.inner.size().min();
        let touches = frame.inner.grown(reach).holds(body.reach) && !frame.inner.grown(-reach).holds(body.reach);
        let is_measured =
            || paper.dimensions.iter().any(|each| body.reach.grown(-reach).holds(each.ends.into_iter().collect()));
        touches
            && body.reach.area() <= 0.45 * frame.inner.area()
            && linework.share_squared(id) >= 0.6
            && (body.tips > 0 || body.faces > 1 || notes_in(paper, body.reach).next().is_some())
            && !is_measured()
    })
}

/// Whether a body is ruled into rectangles, of which many are the height of a few lines of the text in them.
fn cells_hold_text(paper: &Paper, linework: &Linework, id: BodyId, body: &Body) -> bool {
    if linework.share_squared(id) < 0.9 {
        return false;
    }
    let cells = linework.faces_of(id).iter().map(|&face| linework.bounds_of_face(face));
    let filled = cells.filter(|&cell| notes_in(paper, cell).any(|note| note.size.y >= 0.2 * cell.size().min())).count();
    // A logo may lie in a title block, but a sheet's whole field or a plate's holes do not lie in a table.
    let largest = linework.faces_of(id).iter().map(|&face| linework.arrangement.area(face)).fold(0.0, f64::max);
    let has_captions = || captions_in(notes_in(paper, body.bounds).map(|note| note.text.as_str())) >= 3;
    filled >= 2 && (2 * filled >= body.faces && body.children.is_empty() || largest < 0.6 * body.area && has_captions())
}
