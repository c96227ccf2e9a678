//! Puts exploded dimensions and leaders together again, from their arrowheads, lines and texts.

use super::arrows::{Arrow, Head, arrows, joined_at};
use super::evidence::{Clue, Subject};
use super::paper::{Candidate, Leader, Paper, StrokeId};
use super::stated::Stated;
use super::terminators::{tapered_ends, ticks_and_dots};
use crate::drawing::annotation::{Dimension, Note, Purpose};
use crate::geom::{Bounds, Edge, Point, distance, unit};

/// An extension line runs past the arrowhead by no more than this many of that's lengths.
const OVERRUN: f64 = 2.5;
/// A dimension's text is within this many of its own heights of the dimension line.
const TEXT_OFFSET: f64 = 2.0;
/// How many further lines may carry a leader on to its note.
const KNEES: usize = 3;

/// What the plain lines of a drawing say.
#[derive(Default)]
pub(super) struct Exploded {
    pub candidates: Vec<Candidate>,
    pub dimensions: Vec<Dimension>,
    pub leaders: Vec<Leader>,
}

pub(super) fn exploded(paper: &Paper) -> Exploded {
    let mut arrows = arrows(paper);
    arrows.extend(ticks_and_dots(paper).into_iter().chain(tapered_ends(paper)));
    let mut found = Exploded { leaders: leader_entities(paper), ..Exploded::default() };
    let mut is_paired = vec![false; arrows.len()];
    for row in rows(&arrows) {
        // Arrowheads usually stand within the extension lines and point outwards. Where there is no room, they stand
        // outside and point inwards, and then the space between two such dimensions must not be taken for a third.
        let mut pairs: Vec<Pair> = row.windows(2).filter_map(|two| Pair::new(paper, &arrows, two[0], two[1])).collect();
        pairs.sort_by_key(|pair| (pair.note.is_none(), !pair.points_outwards));
        for pair in pairs {
            if pair.arrows.iter().all(|&arrow| !is_paired[arrow]) {
                for &arrow in &pair.arrows {
                    is_paired[arrow] = true;
                }
                pair.add_to(paper, &arrows, &mut found);
            }
        }
    }
    for (arrow, _) in arrows.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired) {
        add_leader(paper, arrow, &mut found);
    }
    found
}

/// The arrows that lie along one line, in order along it, for each line that has several.
fn rows(arrows: &[Arrow]) -> Vec<Vec<usize>> {
    /// Headings count as one if they round to the same multiple of this many degrees.
    const STEP: f64 = 0.5;
    let steps = |arrow: &Arrow| (arrow.heading.y.atan2(arrow.heading.x).to_degrees() / STEP).round() as i64;
    let slope = |index: usize| steps(&arrows[index]).rem_euclid((180.0 / STEP) as i64);
    let mut order: Vec<usize> = (0..arrows.len()).collect();
    order.sort_by_key(|&index| slope(index));

    let mut rows = Vec::new();
    for parallel in order.chunk_by_mut(|&a, &b| slope(a) == slope(b)) {
        let Arrow { tip: origin, heading: along, .. } = arrows[parallel[0]];
        let across = |index: usize| along.perp(&(arrows[index].tip - origin));
        parallel.sort_by(|&a, &b| across(a).total_cmp(&across(b)));
        for row in parallel.chunk_by_mut(|&a, &b| across(b) - across(a) <= 5.0 * arrows[a].slack()) {
            // Where two arrowheads meet tip to tip, each comes on the side where its own body is.
            let place =
                |index: usize| along.dot(&(arrows[index].tip - arrows[index].heading * arrows[index].slack() - origin));
            row.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
            rows.push(row.to_vec());
        }
    }
    rows
}

/// Two arrowheads that may be the ends of one dimension.
struct Pair<'a> {
    arrows: [usize; 2],
    points_outwards: bool,
    note: Option<&'a Note>,
}

impl<'a> Pair<'a> {
    fn new(paper: &'a Paper, arrows: &[Arrow], first: usize, second: usize) -> Option<Self> {
        let (a, b) = (&arrows[first], &arrows[second]);
        let span = Edge::line(a.tip, b.tip);
        if a.heading.dot(&b.heading) > 0.0 || span.length() <= a.slack() {
            return None;
        }
        let points_outwards = b.heading.dot(&span.chord()) > 0.0;
        // The text may be carried out past an arrowhead, on the same line.
        let line: Bounds = a.shafts.iter().chain(&b.shafts).map(|&id| paper.edge(id).bounds()).collect();
        let is_length = |note: &Note| Stated::parse(&note.text).is_some();
        let mut best: Option<((bool, f64), &Note)> = None;
        for note in paper.notes_meeting(line.union(span.bounds()).grown(4.0 * a.length)) {
            let foot = span.point(span.position_of(note.centre));
            let on_line = span.distance_to(foot) <= a.slack()
                || a.shafts
                    .iter()
                    .chain(&b.shafts)
                    .any(|&id| note.distance_to(paper.edge(id).nearest(foot)) <= TEXT_OFFSET * note.height);
            if on_line && note.distance_to(foot) <= TEXT_OFFSET * note.height && note.text.contains(char::is_numeric) {
                // Stacked dimensions are close together, so to be off the line counts for more than to be along it.
                // A text that states no length, such as a thread's, is taken only if no other is there.
                let cost = (!is_length(note), 10.0 * distance(note.centre, foot) + distance(foot, span.middle()));
                best = best.filter(|(least, _)| *least <= cost).or(Some((cost, note)));
            }
        }
        let note = best.map(|(_, note)| note);
        let share_a_shaft = a.shafts.iter().any(|shaft| b.shafts.contains(shaft));
        (note.is_some_and(is_length) || share_a_shaft).then_some(Self {
            arrows: [first, second],
            points_outwards,
            note,
        })
    }

    fn add_to(&self, paper: &Paper, arrows: &[Arrow], found: &mut Exploded) {
        let [a, b] = self.arrows.map(|index| &arrows[index]);
        let (mut strokes, mut ends) = (Vec::new(), [a.tip, b.tip]);
        for (arrow, end) in [a, b].into_iter().zip(&mut ends) {
            strokes.extend(arrow.barbs.iter().chain(&arrow.shafts));
            for (line, measured_from) in extension_lines(paper, arrow) {
                strokes.push(line);
                *end = measured_from;
            }
        }
        // Between arrowheads that point inwards, the dimension line may be a stroke of its own.
        let runs_between = |id: &StrokeId| {
            let Edge { start, finish, arc } = *paper.edge(*id);
            let apart = (distance(start, a.tip) + distance(finish, b.tip))
                .min(distance(start, b.tip) + distance(finish, a.tip));
            arc.is_none() && apart <= 2.0 * a.slack() && paper.is_continuous(*id)
        };
        strokes.extend(paper.strokes_near(a.tip, a.slack()).filter(runs_between));

        // A text that was exploded too cannot be read, but the dimension still shows what is measured.
        let text = self.note.map(|note| note.text.clone());
        let candidate = Candidate::new(Subject::Dimension, strokes, vec![Clue::Arrowhead]);
        found.candidates.push(Candidate { text: text.as_deref().map(Into::into), ..candidate });
        let (entity, measured) = (paper.half(a.shafts[0]).entity.clone(), distance(a.tip, b.tip));
        found.dimensions.push(Dimension { entity, ends, measured, text: text.unwrap_or_default(), computed: None });
    }
}

/// The extension lines that an arrow points at, each with its end at the part.
///
/// An arrow may point at the part's own edge instead. That has other edges at both its ends, or runs far past.
fn extension_lines(paper: &Paper, arrow: &Arrow) -> Vec<(StrokeId, Point)> {
    let mut lines = Vec::new();
    for id in paper.strokes_near(arrow.tip, arrow.slack()).filter(|&id| paper.is_continuous(id)) {
        let edge = paper.edge(id);
        let from_arrow = edge.directed(distance(edge.start, arrow.tip) > distance(edge.finish, arrow.tip));
        let along = unit(edge.chord());
        if edge.arc.is_some()
            || along.dot(&arrow.heading).abs() > 0.15
            || distance(from_arrow.start, arrow.tip) > OVERRUN * arrow.length
        {
            continue;
        }
        // Lines that lie along it are the extension lines of other dimensions, and do not hold it.
        let holds = |other: StrokeId| {
            let (theirs, is_own) = (paper.edge(other), arrow.barbs.contains(&other) || arrow.shafts.contains(&other));
            let is_parallel = theirs.arc.is_none() && unit(theirs.chord()).perp(&along).abs() < 0.01;
            paper.is_continuous(other) && !is_own && !is_parallel
        };
        let is_free = |end: Point| !paper.strokes_near(end, paper.slack().min(arrow.slack())).any(holds);
        if is_free(from_arrow.start) || is_free(from_arrow.finish) {
            lines.push((id, from_arrow.finish));
        }
    }
    lines
}

/// Adds an arrow that has no partner: a leader, a radius or an angle.
fn add_leader(paper: &Paper, arrow: &Arrow, found: &mut Exploded) {
    let mut strokes = [&arrow.barbs[..], &arrow.shafts[..]].concat();
    let mut last = arrow.shafts[0];
    let shaft = paper.edge(last);
    let shaft =
        shaft.directed((shaft.start - arrow.tip).dot(&arrow.heading) < (shaft.finish - arrow.tip).dot(&arrow.heading));
    // The leader goes on from its tail, for as long as there is just one way.
    let mut tail = shaft.finish;
    for _ in 0..KNEES {
        let [next] = joined_at(paper, tail, last, arrow.slack())[..] else { break };
        let edge = paper.edge(next);
        if edge.arc.is_some() || paper.pen_number(next) != paper.pen_number(last) || strokes.contains(&next) {
            break;
        }
        tail = if distance(edge.start, tail) < distance(edge.finish, tail) { edge.finish } else { edge.start };
        strokes.push(next);
        last = next;
    }
    if shaft.arc.is_some() {
        strokes.extend(extension_lines(paper, arrow).into_iter().map(|(line, _)| line));
    }

    let note = paper.note_beside(tail, TEXT_OFFSET);
    // A triangular hole may have a centre line through it, but that runs on past its tip and leads to no note.
    let runs_past = (shaft.start - arrow.tip).dot(&arrow.heading) > arrow.slack();
    let may_be_hole = arrow.head == Head::Closed && note.is_none() && runs_past;
    let mut clues = vec![if may_be_hole { Clue::TriangleOnLine } else { Clue::Arrowhead }];
    clues.extend(paper.annotation().filter(|_| may_be_hole));
    let text = note.map(|note| note.text.as_str().into());
    found.candidates.push(Candidate { text, ..Candidate::new(Subject::Dimension, strokes, clues) });
    found.leaders.extend(note.map(|note| leader_to(paper, arrow.tip, arrow.slack(), note)));
}

/// The leader entities that lead to a note.
fn leader_entities(paper: &Paper) -> Vec<Leader> {
    let strokes: Vec<StrokeId> = paper.ids().filter(|&id| paper.pen(id).purpose == Purpose::Dimension).collect();
    let mut leaders = Vec::new();
    for leader in paper.entities(&strokes) {
        let (tip, tail) = (paper.edge(leader[0]).start, paper.edge(leader[leader.len() - 1]).finish);
        let is_one_run = leader.windows(2).all(|pair| paper.edge(pair[0]).finish == paper.edge(pair[1]).start);
        let note = paper.note_beside(tail, TEXT_OFFSET).filter(|_| is_one_run);
        leaders.extend(note.map(|note| leader_to(paper, tip, paper.slack(), note)));
    }
    leaders
}

/// The leader from `note` to `tip`, with the size that a note such as `Ø8` or `R5` gives the arc there.
fn leader_to(paper: &Paper, tip: Point, slack: f64, note: &Note) -> Leader {
    let radii = Stated::parse(&note.text).and_then(|stated| stated.radii);
    let arc = paper.strokes_near(tip, slack).find_map(|id| Some((id, paper.edge(id).arc?)));
    let size = radii.zip(arc).map(|(radii, (id, arc))| Dimension {
        entity: paper.half(id).entity.clone(),
        ends: [tip; 2],
        measured: radii * arc.radius,
        text: note.text.clone(),
        computed: None,
    });
    Leader { tip, text: note.text.clone(), size }
}
