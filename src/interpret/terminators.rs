//! Dimensions that end in ticks or dots, or in the tapered end of a wide polyline, in place of drawn arrowheads.

use std::collections::BTreeMap;

use super::arrows::{Arrow, Head, joined_at};
use super::paper::{Paper, StrokeId};
use super::stated::Stated;
use crate::drawing::annotation::Purpose;
use crate::geom::{Edge, Point, distance, unit};

/// A tick or a dot is no larger than this share of the drawing.
const LARGEST: f64 = 1.0 / 15.0;

/// A mark at the place where a dimension line crosses an extension line.
#[derive(Clone)]
struct Terminator {
    centre: Point,
    size: f64,
    is_dot: bool,
    strokes: Vec<StrokeId>,
}

/// The ticks and dots of dimensions that have a text, each as an arrow that points out of its dimension.
pub(super) fn ticks_and_dots(paper: &Paper) -> Vec<Arrow> {
    let mut on_line: BTreeMap<StrokeId, Vec<Terminator>> = BTreeMap::new();
    for terminator in terminators(paper) {
        let is_line = |id: &StrokeId| {
            paper.is_continuous(*id) && paper.edge(*id).arc.is_none() && !terminator.strokes.contains(id)
        };
        let lines: Vec<StrokeId> =
            paper.strokes_near(terminator.centre, 0.05 * terminator.size).filter(is_line).collect();
        for &line in lines.iter().filter(|_| lines.len() >= 2) {
            on_line.entry(line).or_default().push(terminator.clone());
        }
    }
    let mut arrows = Vec::new();
    for (shaft, mut marks) in on_line {
        let line = paper.edge(shaft);
        marks.sort_by(|a, b| line.position_of(a.centre).total_cmp(&line.position_of(b.centre)));
        for pair in marks.windows(2) {
            // Holes on a centre line look like dots too, but they have no number beside them and are larger than one.
            let span = Edge::line(pair[0].centre, pair[1].centre);
            let Some(note) = paper.note_beside(span.middle(), 2.0).filter(|note| Stated::parse(&note.text).is_some())
            else {
                continue;
            };
            let largest = note.height * if pair[0].is_dot { 0.7 } else { 2.0 };
            if pair.iter().all(|mark| mark.size <= largest) && span.length() > pair[0].size {
                for (mark, sense) in pair.iter().zip([-1.0, 1.0]) {
                    let (tip, heading, barbs) = (mark.centre, unit(span.chord()) * sense, mark.strokes.clone());
                    arrows.push(Arrow {
                        tip,
                        heading,
                        length: note.height,
                        head: Head::Filled,
                        barbs,
                        shafts: vec![shaft],
                    });
                }
            }
        }
    }
    arrows
}

/// Every small round entity, and every short line at 45°.
fn terminators(paper: &Paper) -> Vec<Terminator> {
    if paper.notes.is_empty() {
        return Vec::new();
    }
    let drawn: Vec<StrokeId> = paper.ids().filter(|&id| paper.pen(id).purpose != Purpose::Dimension).collect();
    let mut found = Vec::new();
    for entity in paper.entities(&drawn).filter(|entity| entity.len() <= 2) {
        let bounds = paper.bounds_of(entity);
        let turned: f64 = entity.iter().map(|&id| paper.edge(id).sweep().abs()).sum();
        let is_dot = turned > 6.0;
        let is_tick = entity.len() == 1 && turned == 0.0;
        if (is_dot || is_tick)
            && bounds.size().min() > 0.9 * bounds.size().max()
            && bounds.size().max() <= LARGEST * paper.extent
        {
            found.push(Terminator {
                centre: bounds.centre(),
                size: bounds.size().max(),
                is_dot,
                strokes: entity.to_vec(),
            });
        }
    }
    found
}

/// The ends of wide polylines that lead on into a line, as a segment that tapers to an arrowhead does.
pub(super) fn tapered_ends(paper: &Paper) -> Vec<Arrow> {
    let mut arrows = Vec::new();
    for id in paper.ids().filter(|&id| paper.pen(id).wide && paper.edge(id).arc.is_none()) {
        for head in
            [*paper.edge(id), paper.edge(id).reversed()].iter().filter(|head| head.length() <= LARGEST * paper.extent)
        {
            let (tip, heading, length) = (head.finish, unit(head.chord()), head.length());
            let mut arrow = Arrow { tip, heading, length, head: Head::Filled, barbs: vec![id], shafts: Vec::new() };
            let goes_on = joined_at(paper, tip, id, arrow.slack())
                .iter()
                .any(|&other| paper.pen(other).wide && distance(paper.edge(other).middle(), tip) > length);
            if !goes_on {
                arrow.find_shafts(paper);
                arrows.extend((!arrow.shafts.is_empty()).then_some(arrow));
            }
        }
    }
    arrows
}
