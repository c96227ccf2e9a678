//! Lines that close no outline, and that nothing else has explained.
//!
//! Such a line may be a leader, a construction line or the like. It may also be a slit, a wall between two parts, or
//! an outline with a gap in it, and those must stay.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Clue, Subject};
use super::linework::{Ending, Linework, Trace};
use super::names::namings;
use super::paper::{Candidate, Fate, Paper};
use super::words::Naming;
use crate::drawing::annotation::{Pen, Purpose};
use crate::geom::{Bounds, Point, distance};
use crate::planar::support::sets::Sets;

/// A thin line has at most this share of the outline's weight. The standards draw it at a half.
const THIN: f64 = 0.8;

/// What the closed outlines of a drawing are like.
struct Outlines<'a> {
    /// The pen that draws most of their length.
    pen: &'a Pen,
    colours: FxHashSet<u8>,
    /// The box round the largest.
    largest: Bounds,
    /// The layers that hold notes, and hardly any outline.
    note_layers: FxHashSet<&'a str>,
}

pub(super) fn loose_lines(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    if linework.is_plain {
        return Vec::new();
    }
    let (open, closed): (Vec<Trace>, Vec<Trace>) = linework.traces().partition(|trace| linework.is_open(trace));
    let Some(outlines) = Outlines::new(paper, linework, &open, &closed) else { return Vec::new() };
    let by_name: Vec<_> = paper.pens.iter().map(named_for_open_lines).collect();
    let mut candidates = Vec::new();
    for chain in chains(paper, linework, &open) {
        let pen = paper.pen_number(chain[0].stroke);
        candidates.push(outlines.weigh_up(paper, linework, &chain, by_name[pen].clone()));
    }
    candidates
}

fn named_for_open_lines(pen: &Pen) -> Option<(Subject, Clue)> {
    namings(pen).find_map(|(naming, name)| match naming {
        Naming::OpenLines(subject) => Some((subject, Clue::LayerOfLines(name))),
        _ => None,
    })
}

/// The traces in sets that join end to end, and are drawn with one pen.
fn chains<'a>(paper: &Paper, linework: &Linework, traces: &[Trace<'a>]) -> Vec<Vec<Trace<'a>>> {
    let (mut chains, mut first_at) = (Sets::new(traces.len()), FxHashMap::default());
    for (index, trace) in traces.iter().enumerate() {
        for joint in linework.joints(trace) {
            chains.join(index, *first_at.entry((joint, paper.pen_number(trace.stroke))).or_insert(index));
        }
    }
    chains.lists().into_iter().map(|chain| chain.into_iter().map(|index| traces[index]).collect()).collect()
}

fn bounds_of(paper: &Paper, chain: &[Trace]) -> Bounds {
    chain.iter().map(|trace| paper.edge(trace.stroke).bounds()).collect()
}

impl<'a> Outlines<'a> {
    /// `None` if the drawing has no closed outline.
    fn new(paper: &'a Paper, linework: &Linework, open: &[Trace], closed: &[Trace]) -> Option<Self> {
        let length_by_pen = |traces: &[Trace]| {
            let mut lengths = vec![0.0; paper.pens.len()];
            for trace in traces {
                lengths[paper.pen_number(trace.stroke)] += paper.edge(trace.stroke).length();
            }
            lengths
        };
        let (open_length, closed_length) = (length_by_pen(open), length_by_pen(closed));
        let boxes = chains(paper, linework, closed).into_iter().map(|chain| bounds_of(paper, &chain));
        let largest = boxes.max_by(|a, b| a.area().total_cmp(&b.area()))?;
        let main = (0..paper.pens.len()).max_by(|&a, &b| closed_length[a].total_cmp(&closed_length[b]))?;

        let leaders = paper.pens.iter().filter(|pen| pen.purpose == Purpose::Dimension).map(|pen| pen.layer.as_str());
        let mut note_layers: FxHashSet<&str> =
            paper.notes.iter().map(|note| note.layer.as_str()).chain(leaders).collect();
        let mut colours = FxHashSet::default();
        for (number, pen) in paper.pens.iter().enumerate().filter(|(number, _)| closed_length[*number] > 0.0) {
            colours.insert(pen.colour.0);
            if number == main || closed_length[number] > open_length[number] {
                note_layers.remove(pen.layer.as_str());
            }
        }
        Some(Self { pen: &paper.pens[main], colours, largest, note_layers })
    }

    /// What a chain of open strokes may be, with the evidence. `named` is what the names of its pen say.
    fn weigh_up(
        &self,
        paper: &Paper,
        linework: &Linework,
        chain: &[Trace],
        named: Option<(Subject, Clue)>,
    ) -> Candidate {
        let (pen, tips) = (paper.pen(chain[0].stroke), tips_of(paper, linework, chain));
        let body = linework.body(linework.body_at(chain[0].path[0]));
        let bounds_material = chain.iter().any(|trace| linework.is_on_outline(trace));
        let is_thin =
            pen.weight.zip(self.pen.weight).is_some_and(|(own, main)| f64::from(own) < THIN * f64::from(main));
        let leads_to_note = chain.len() <= 4 && tips.iter().any(|&tip| paper.note_beside(tip, 1.5).is_some());

        let (subject, mut clues) = match (named, paper.annotation()) {
            (Some((subject, clue)), _) => (subject, vec![clue]),
            _ if self.note_layers.contains(pen.layer.as_str()) && !tips.is_empty() => {
                (Subject::Dimension, vec![Clue::OnNotesLayer])
            }
            _ if self.note_layers.contains(pen.layer.as_str()) && !bounds_material => {
                (Subject::Dimension, vec![Clue::OnNotesLayer])
            }
            _ if is_thin => (Subject::LooseLine, vec![Clue::Thin]),
            (_, Some(sheet)) if leads_to_note => (Subject::LooseLine, vec![Clue::BesideNote, sheet]),
            (_, Some(sheet)) if body.depth == 0 && body.faces == 0 => {
                (Subject::LooseLine, vec![Clue::OutsideParts, sheet])
            }
            // Inserts that share their walls may be on layers of their own, but a mere change of colour is a mark.
            _ if tips.is_empty()
                && !bounds_material
                && pen.layer == self.pen.layer
                && !self.colours.contains(&pen.colour.0) =>
            {
                (Subject::Crease, vec![Clue::OwnColour])
            }
            _ => return Candidate::new(Subject::LooseLine, Vec::new(), Vec::new()),
        };
        if bounds_material {
            clues.push(Clue::BoundsMaterial);
        }
        let ends = chain.iter().flat_map(|trace| linework.endings(trace)).filter(|&end| end != Ending::Joined);
        if ends.count() == 2 && nearly_closes(paper, chain, &tips) {
            clues.push(Clue::NearlyCloses);
        }
        let is_large =
            if bounds_material { body.bounds } else { bounds_of(paper, chain) }.area() > 2.5 * self.largest.area();
        if is_large && (bounds_material || chain.len() > 2) {
            clues.push(Clue::OnlyOutline);
        }
        Candidate::new(subject, chain.iter().map(|trace| trace.stroke).collect(), clues)
    }
}

fn tips_of(paper: &Paper, linework: &Linework, chain: &[Trace]) -> Vec<Point> {
    let mut tips = Vec::new();
    for trace in chain {
        let edge = paper.edge(trace.stroke);
        let ends = [edge.start, edge.finish].into_iter().zip(linework.endings(trace));
        tips.extend(ends.filter(|(_, ending)| *ending == Ending::Free).map(|(end, _)| end));
    }
    tips
}

/// Whether a chain is an outline with a gap, or a piece of one that has several.
fn nearly_closes(paper: &Paper, chain: &[Trace], tips: &[Point]) -> bool {
    let length: f64 = chain.iter().map(|trace| paper.edge(trace.stroke).length()).sum();
    let &[first, second] = tips else { return false };
    let meets_another = |tip: Point| {
        let reach = (0.02 * length).min(paper.millimetre);
        paper.strokes_near(tip, reach).any(|id| {
            let edge = paper.edge(id);
            paper.fate(id) == Fate::Cut
                && paper.pen_number(id) == paper.pen_number(chain[0].stroke)
                && chain.iter().all(|trace| trace.stroke != id)
                && distance(edge.start, tip).min(distance(edge.finish, tip)) <= reach
        })
    };
    // Two straight lines enclose nothing, however near their ends are.
    let could_enclose = chain.len() > 2 || chain.iter().any(|trace| paper.edge(trace.stroke).arc.is_some());
    could_enclose && distance(first, second) <= 0.3 * length || meets_another(first) && meets_another(second)
}
