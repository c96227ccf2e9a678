//! Tells another view of a part from another part.

use super::evidence::{Clue, Subject};
use super::paper::{Candidate, Paper};
use super::views::View;
use super::words::Label;

/// Each view is compared with this many of the best.
const COMPARED: usize = 64;
/// A bare sheet with more figures than this is a nest of parts.
const MOST_ON_BARE_SHEET: usize = 4;

/// Each view but the first, as another view of a part that a better one shows.
pub(super) fn other_views(paper: &Paper, views: &[View]) -> Vec<Candidate> {
    let sheet = paper.annotation().unwrap_or(Clue::BareSheet);
    let is_bare = sheet == Clue::BareSheet;
    let mut candidates = Vec::new();
    for (index, view) in views.iter().enumerate().skip(1) {
        let mut clues = Vec::new();
        if let Some((Label::OtherView, text)) = &view.label {
            clues.push(Clue::Labelled(text.clone()));
        } else if is_bare && views.len() > MOST_ON_BARE_SHEET {
            continue;
        }
        clues.extend(relations(views, index));
        let lines_up = clues.iter().any(|clue| matches!(clue, Clue::LinesUpWith(_)));
        let is_shown_again = clues.iter().any(|clue| matches!(clue, Clue::Labelled(_) | Clue::SameShapeAs(_)));
        clues.extend(looks(view, &views[0], lines_up, is_bare));
        let subject = if clues.is_empty() || view.faces == 0 { Subject::Symbol } else { Subject::View };

        if !is_bare {
            clues.extend(place_on_sheet(views, index, sheet == Clue::TitledSheet));
        }
        clues.extend(signs_of_a_part(view, lines_up, is_shown_again));
        clues.push(sheet.clone());
        candidates.push(Candidate { view: Some(index + 1), ..Candidate::new(subject, view.strokes.clone(), clues) });
    }
    candidates
}

/// The clues of those signs that show.
fn those_that_show<const N: usize>(signs: [(bool, Clue); N]) -> impl Iterator<Item = Clue> {
    signs.into_iter().filter(|(shows, _)| *shows).map(|(_, clue)| clue)
}

/// How a view stands to those that are better than it.
fn relations(views: &[View], index: usize) -> Vec<Clue> {
    let (view, better) = (&views[index], &views[..index.min(COMPARED)]);
    let mut clues = Vec::new();
    let twins = views.iter().take(COMPARED).filter(|other| view.size_of_twin(other).is_some()).count();
    // Three or more of one shape are copies to cut, and a row of them lines up as a matter of course.
    let is_copy = |other: &View| twins > 2 && view.size_of_twin(other).is_some();
    if let Some(other) = better.iter().position(|other| view.lines_up_with(other) && !is_copy(other)) {
        clues.push(Clue::LinesUpWith(other + 1));
    }
    clues.extend(better.iter().any(|other| view.is_end_of(other) || other.is_end_of(view)).then_some(Clue::EndAndSide));
    // A shape that is shown again is dimensioned only once, or is shown at full size off the sheet.
    let is_shown_again = |other: &View| {
        // Where both are dimensioned and in line, they are the front and the back.
        let is_back = view.is_dimensioned() && view.lines_up_with(other);
        let differs_in_use = twins <= 2 && (view.is_dimensioned() != other.is_dimensioned() || is_back);
        (view.size_of_twin(other).is_some() || view.is_picture_of(other))
            && (differs_in_use || view.is_outside_border != other.is_outside_border)
    };
    clues.extend(better.iter().position(is_shown_again).map(|other| Clue::SameShapeAs(other + 1)));
    clues
}

/// What a view's own lines say of it.
fn looks(view: &View, main: &View, lines_up: bool, is_bare: bool) -> impl Iterator<Item = Clue> {
    let is_flat_pattern = |view: &View| matches!(view.label, Some((Label::FlatPattern, _)));
    those_that_show([
        // With nothing written on the sheet, a thin shape of any other form may be a letter or a lever.
        (lines_up && view.is_edge_on() && (view.is_rectangle || !is_bare), Clue::EdgeOn),
        (lines_up && view.holes == 0 && main.holes > 0, Clue::Blank),
        (view.has_hidden_lines && (lines_up || view.faces > 1), Clue::HiddenLines),
        (view.is_hatched && !main.is_hatched, Clue::Hatched),
        (view.faces > 1, Clue::Faceted),
        (view.is_slanted && (view.faces > 2 || !is_bare), Clue::Slanted),
        (is_flat_pattern(main) && !is_flat_pattern(view) && !view.has_bends, Clue::FlatPatternIsShown),
        (main.has_bends && !view.has_bends && view.faces > 1 && !is_bare, Clue::Formed),
    ])
}

/// What the size and place of a view say, on a sheet that has dimensions or a title block.
fn place_on_sheet(views: &[View], index: usize, is_titled: bool) -> impl Iterator<Item = Clue> {
    let (view, main) = (&views[index], &views[0]);
    let is_small = view.bounds.area() < 0.02 * main.bounds.area();
    let is_symbol = || views.iter().take(COMPARED).any(|other| view.is_projection_symbol_with(other));
    those_that_show([
        (is_titled && !view.is_dimensioned() && main.is_dimensioned(), Clue::Undimensioned),
        (is_small && view.holes == 0, Clue::Small),
        (is_small && view.is_glyph_sized && !view.is_dimensioned(), Clue::GlyphSized),
        (is_titled && is_symbol(), Clue::ProjectionSymbol),
        (view.is_outside_border, Clue::OutsideBorder),
        (
            view.sheet.is_some() && views[..index.min(COMPARED)].iter().all(|better| better.sheet != view.sheet),
            Clue::OwnSheet,
        ),
    ])
}

/// What speaks for a view being a part of its own.
fn signs_of_a_part(view: &View, lines_up: bool, is_shown_again: bool) -> Vec<Clue> {
    let is_flat = view.faces == 1 && !view.is_edge_on() && !is_shown_again;
    let has_own_form = view.holes > 0 || !view.is_rectangle;
    let stands_alone = is_flat && (view.is_dimensioned() && has_own_form || lines_up && view.holes > 0);
    let is_wide = view.bounds.size().min() > 0.5 * view.bounds.size().max();
    let mut clues: Vec<Clue> = those_that_show([
        (stands_alone, Clue::StandsAlone),
        (stands_alone && !view.is_rectangle, Clue::Shaped),
        (is_flat && lines_up && is_wide && !has_own_form && !view.has_hidden_lines, Clue::Thick),
    ])
    .collect();
    if let Some((Label::Item, caption)) = &view.label {
        clues.push(Clue::Itemised(caption.clone()));
    }
    clues
}
