//! The lines along which a flat blank is bent.

use super::evidence::{Clue, Subject};
use super::linework::{Ending, Linework, Trace};
use super::paper::{Candidate, Fate, MOST_NEIGHBOURS, Paper, StrokeId};
use super::words::gives_a_bend;
use crate::drawing::Style;
use crate::drawing::annotation::{Note, Purpose};
use crate::geom::{Bounds, Edge, unit};

/// A bend's note is within this many of its own heights of the line.
const NOTE_OFFSET: f64 = 3.0;
/// A bend takes no more than this many millimetres of sheet on each side of its line.
const WIDEST: f64 = 20.0;

/// Continuous lines that have a bend's note, and broken lines from one edge of a part to another.
pub(super) fn bend_lines(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for note in paper.notes.iter().filter(|note| gives_a_bend(&note.text)) {
        if let Some(line) = line_noted(paper, linework, note) {
            let candidate = Candidate::new(Subject::Bend, vec![line], vec![Clue::BendNote]);
            candidates.push(Candidate { text: Some(note.text.as_str().into()), ..candidate });
        }
    }
    for leader in paper.leaders.iter().filter(|leader| gives_a_bend(&leader.text)) {
        let is_inner = |id: &StrokeId| linework.trace(*id).is_some_and(|trace| is_inner_line(paper, linework, &trace));
        let lines = paper.strokes_near(leader.tip, paper.slack()).filter(is_inner).collect();
        let candidate = Candidate::new(Subject::Bend, lines, vec![Clue::BendNote]);
        candidates.push(Candidate { text: Some(leader.text.as_str().into()), ..candidate });
    }
    for id in paper.having(Fate::Guide).filter(|&id| paper.pen(id).purpose == Purpose::Line) {
        let edge = paper.edge(id);
        let is_on_wall = |end| paper.strokes_near(end, paper.slack()).any(|wall| paper.fate(wall) == Fate::Cut);
        if edge.arc.is_none() && is_on_wall(edge.start) && is_on_wall(edge.finish) {
            candidates.push(Candidate::new(Subject::Bend, vec![id], vec![Clue::Dashed]));
        }
    }
    candidates
}

/// Whether a stroke is a straight line within a part, which is no side of any outline.
fn is_inner_line(paper: &Paper, linework: &Linework, trace: &Trace) -> bool {
    let hangs_free = linework.endings(trace) == [Ending::Free; 2];
    // A line from one opening to another bounds nothing, and one across the part has the part on both sides.
    let is_within = linework.body(linework.body_at(trace.path[0])).depth > 0
        || trace.path.iter().any(|&half| linework.sides_outside(half) == 0);
    paper.edge(trace.stroke).arc.is_none() && is_within && (hangs_free || !linework.is_on_outline(trace))
}

/// The line that a bend's note belongs to: the nearest that may be one, and best one that the note lies along.
fn line_noted(paper: &Paper, linework: &Linework, note: &Note) -> Option<StrokeId> {
    let may_be_bend = |id: &StrokeId| match paper.fate(*id) {
        Fate::Cut => linework.trace(*id).is_some_and(|trace| is_inner_line(paper, linework, &trace)),
        Fate::Guide => paper.pen(*id).style != Style::Solid,
        _ => paper.subject(*id) == Some(Subject::Bend),
    };
    let cost = |id: &StrokeId| {
        let edge = paper.edge(*id);
        let is_along = unit(edge.chord()).perp(&note.along).abs() < 0.05;
        // Where there is a broken line, the continuous ones beside it are the bend's extent.
        let is_continuous = paper.fate(*id) == Fate::Cut;
        edge.distance_to(note.centre) + note.height * (f64::from(!is_along) * NOTE_OFFSET + f64::from(is_continuous))
    };
    let near = paper.strokes_meeting(note.bounds().grown(NOTE_OFFSET * note.height)).take(MOST_NEIGHBOURS);
    let near = near.filter(|&id| note.distance_to(paper.edge(id).nearest(note.centre)) <= NOTE_OFFSET * note.height);
    near.filter(may_be_bend).min_by(|a, b| cost(a).total_cmp(&cost(b)).then(a.cmp(b)))
}

/// The pairs of continuous lines that show where each bend begins and ends.
pub(super) fn bend_extents(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    if linework.is_plain {
        return candidates;
    }
    for id in paper.ids().filter(|&id| paper.subject(id) == Some(Subject::Bend) && paper.edge(id).arc.is_none()) {
        let bend = paper.edge(id);
        let is_surely_bend = paper.thing(id).is_some_and(|thing| thing.clues != [Clue::Dashed]);
        let reach = (WIDEST * paper.millimetre).min(bend.length());
        let mut flanks: Vec<(f64, StrokeId)> = Vec::new();
        for other in paper.strokes_near(bend.middle(), reach) {
            let edge = paper.edge(other);
            let offset = bend.side_of(edge.start);
            let is_parallel = (bend.side_of(edge.finish) - offset).abs() <= paper.slack();
            let Some(trace) = linework.trace(other).filter(|trace| is_inner_line(paper, linework, trace)) else {
                continue;
            };
            let body = linework.body(linework.body_at(trace.path[0]));
            if is_parallel && (is_surely_bend || !is_axis_of(bend, body.bounds, paper.slack())) {
                flanks.push((offset, other));
            }
        }
        flanks.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        if let [(first, a), (second, b), ..] = flanks[..]
            && (first + second).abs() <= paper.slack()
        {
            candidates.push(Candidate::new(Subject::BendExtent, vec![a, b], vec![Clue::FlanksBend]));
        }
    }
    candidates
}

/// Whether a line runs through the middle of a body. The lines that flank the axis of a lathe part are its bore.
fn is_axis_of(line: &Edge, body: Bounds, slack: f64) -> bool {
    line.side_of(body.centre()).abs() <= slack
}
