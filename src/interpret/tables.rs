//! Title blocks, parts lists and boxed texts.

use super::border::ON_LINE;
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
        let (subject, clues) = if is_against_border(paper, linework, id, body) {
            (Subject::Table, vec![Clue::AgainstBorder])
        } else if body.faces > 1 && cells_hold_text(paper, linework, id, body) {
            (Subject::Table, vec![Clue::CellsHoldText])
        } else if let Some(annotation) = paper.annotation().filter(|_| boxes_text(paper, body)) {
            (Subject::Symbol, vec![Clue::BoxesText, annotation])
        } else {
            continue;
        };
        // A logo, a projection symbol and letters drawn as lines go with the table that they are in.
        let region = body.reach.grown(ON_LINE * paper.extent);
        let mut strokes: Vec<_> =
            paper.strokes_meeting(region).filter(|&id| region.holds(paper.edge(id).bounds())).collect();
        strokes.sort_unstable();
        candidates.push(Candidate::new(subject, strokes, clues));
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
    let captions = captions_in(notes_in(paper, body.bounds).map(|note| note.text.as_str()));
    // Strips that share their walls may each have a number on them, but on a sheet with nothing else they are parts.
    let is_alone = || linework.bodies().filter(|(_, other)| other.depth == 0 && other.faces > 0).nth(1).is_none();
    (filled >= 2 && 2 * filled >= body.faces && body.children.is_empty() || filled >= 2 && captions >= 3) && !is_alone()
}

/// Whether a body is a box or a balloon that only just holds a text.
fn boxes_text(paper: &Paper, body: &Body) -> bool {
    let size = body.bounds.size();
    let fills_it = |note: &Note| note.size.y >= 0.3 * size.min() && note.size.x + 4.0 * note.height >= 0.5 * size.max();
    body.faces > 0
        && body.children.is_empty()
        && size.max() < 0.3 * paper.extent
        && notes_in(paper, body.bounds).any(fills_it)
}
