//! Marks that are known by their shape, though they are drawn like edges: centre marks, pitch and detail circles,
//! thread symbols and hatching.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::evidence::{Clue, Subject};
use super::linework::{Ending, Linework, Trace};
use super::paper::{Candidate, Fate, MOST_NEIGHBOURS, Paper, StrokeId};
use crate::geom::{Arc, Bounds, Edge, Point, distance, unit};
use crate::planar::support::index::BoxIndex;
use crate::planar::support::sets::Sets;

/// The arcs of the drawing, by their centres.
struct Centres {
    arcs: Vec<Arc>,
    index: BoxIndex,
    slack: f64,
}

impl Centres {
    fn new(paper: &Paper) -> Self {
        /// A circle may be drawn in quarters, but a shorter arc has no centre that anyone marks.
        const LEAST_SWEEP: f64 = 0.45 * PI;
        let arcs = paper.having(Fate::Cut).filter_map(|id| paper.edge(id).arc);
        let arcs: Vec<Arc> = arcs.filter(|arc| arc.sweep.abs() >= LEAST_SWEEP).collect();
        Self { index: BoxIndex::new(arcs.iter().map(|arc| Bounds::at(arc.centre))), arcs, slack: paper.slack() }
    }

    /// The arcs whose centres lie on `edge`.
    fn on<'a>(&'a self, edge: &'a Edge) -> impl Iterator<Item = &'a Arc> {
        let boxed = self.index.overlapping(edge.bounds().grown(self.slack)).take(MOST_NEIGHBOURS);
        boxed.map(|index| &self.arcs[index]).filter(|arc| edge.distance_to(arc.centre) <= self.slack)
    }

    fn at(&self, point: Point) -> impl Iterator<Item = &Arc> {
        let boxed = self.index.overlapping(Bounds::at(point).grown(self.slack)).take(MOST_NEIGHBOURS);
        boxed.map(|index| &self.arcs[index])
    }
}

pub(super) fn marks(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    if linework.is_plain {
        return Vec::new();
    }
    let centres = Centres::new(paper);
    let mut candidates = hatching(paper, linework);
    for trace in linework.traces() {
        candidates.extend(match paper.edge(trace.stroke).arc {
            None => centre_line(paper, linework, &centres, &trace),
            Some(arc) if arc.is_circle() => guide_circle(paper, linework, &centres, &trace, &arc),
            Some(arc) => thread(linework, &centres, &trace, &arc),
        });
    }
    candidates
}

/// A straight stroke as a centre line, with the dashes that carry it on.
fn centre_line(paper: &Paper, linework: &Linework, centres: &Centres, trace: &Trace) -> Option<Candidate> {
    let (edge, endings) = (paper.edge(trace.stroke), linework.endings(trace));
    let at_centre = [edge.start, edge.finish].map(|end| centres.at(end).next().is_some());
    let is_free = endings.map(|ending| ending == Ending::Free);
    // An edge that is joined to the next one is part of an outline, whatever it points at.
    let may_be_mark = (0..2).all(|end| endings[end] != Ending::Joined || at_centre[end]);
    if !may_be_mark || !is_free.contains(&true) && at_centre.contains(&false) {
        return None;
    }

    let mut strokes = vec![trace.stroke];
    // An edge that overshoots both its corners may happen to run through the centre of some fillet.
    let is_marked = |arc: &&Arc| arc.sweep.abs() > 0.95 * PI || !linework.is_on_outline(trace);
    let clues = if let Some(arc) = centres.on(edge).filter(is_marked).max_by(|a, b| a.radius.total_cmp(&b.radius)) {
        strokes.extend(dashes(paper, linework, edge, arc.centre, 1.5 * arc.radius));
        vec![Clue::ThroughCentre]
    } else if is_free.contains(&false) || linework.is_on_outline(trace) {
        return None;
    } else if is_arm_of_cross(paper, linework, trace) {
        strokes.extend(dashes(paper, linework, edge, edge.middle(), 1.5 * edge.length()));
        vec![Clue::Cross]
    } else if trace.path.len() >= 3 {
        let [first, last] = trace.ends().map(|end| linework.arrangement.edge(end).length());
        // A slip of the hand overshoots by less than a centre line does.
        if first.min(last) < paper.millimetre.min(0.02 * edge.length()) {
            return None;
        }
        let mut clues = vec![Clue::RunsAcross];
        clues.extend(((first - last).abs() <= 0.1 * first).then_some(Clue::EvenOvershoot));
        clues.extend(paper.annotation());
        clues
    } else {
        return None;
    };
    Some(Candidate::new(Subject::CentreLine, strokes, clues))
}

fn is_free_line(paper: &Paper, linework: &Linework, id: StrokeId) -> bool {
    paper.edge(id).arc.is_none()
        && linework.trace(id).is_some_and(|trace| linework.endings(&trace) == [Ending::Free; 2])
}

/// Whether another free line halves this one at right angles, and is halved by it.
fn is_arm_of_cross(paper: &Paper, linework: &Linework, trace: &Trace) -> bool {
    let edge = paper.edge(trace.stroke);
    paper.strokes_near(edge.middle(), paper.slack()).any(|id| {
        let other = paper.edge(id);
        is_free_line(paper, linework, id)
            && distance(other.middle(), edge.middle()) <= paper.slack()
            && unit(other.chord()).dot(&unit(edge.chord())).abs() < 0.01
    })
}

/// The free lines that lie along `line`, and come within `reach` of `centre`.
fn dashes(paper: &Paper, linework: &Linework, line: &Edge, centre: Point, reach: f64) -> Vec<StrokeId> {
    let along = unit(line.chord()) * reach;
    let searched = Edge::line(centre - along, centre + along).bounds().grown(paper.slack());
    let is_dash = |id: &StrokeId| {
        let dash = paper.edge(*id);
        is_free_line(paper, linework, *id)
            && line.side_of(dash.start).abs().max(line.side_of(dash.finish).abs()) <= paper.slack()
    };
    paper.strokes_meeting(searched).take(MOST_NEIGHBOURS).filter(is_dash).collect()
}

/// A circle that is drawn over other lines, as a pitch circle or as the ring round a detail.
fn guide_circle(paper: &Paper, linework: &Linework, centres: &Centres, trace: &Trace, arc: &Arc) -> Option<Candidate> {
    /// The arrangement halves a circle that nothing crosses, and two crossings make four pieces.
    const CROSSED: usize = 4;
    if trace.path.len() < CROSSED {
        return None;
    }
    let circle = paper.edge(trace.stroke);
    let holes = centres.on(circle).filter(|hole| hole.is_circle() && hole.radius < arc.radius).count();
    if holes >= 2 && linework.body(linework.body_at(trace.path[0])).depth > 0 {
        return Some(Candidate::new(Subject::CentreLine, vec![trace.stroke], vec![Clue::ThroughHoleCentres]));
    }
    // A counterbore may break through the edge, but a boss may be drawn as a whole circle too.
    let is_its_hole = |hole: &Arc| hole.is_circle() && (0.25..0.95).contains(&(hole.radius / arc.radius));
    let body = linework.body(linework.body_at(trace.path[0]));
    if centres.at(arc.centre).any(is_its_hole) && body.depth == 0 && body.bounds.area() > 10.0 * circle.bounds().area()
    {
        return Some(Candidate::new(Subject::Countersink, vec![trace.stroke], vec![Clue::Concentric]));
    }
    let is_lettered = paper.notes_meeting(circle.bounds().grown(arc.radius)).any(|note| {
        let is_letter = note.text.chars().count() == 1 && note.text.chars().all(char::is_alphabetic);
        is_letter && circle.distance_to(note.centre) <= 2.5 * note.height
    });
    // The part's own circle is met by other lines, but not crossed by them.
    let arrangement = &linework.arrangement;
    let crossings = trace.path.iter().filter(|&&half| arrangement.star(arrangement.origin(half)).len() >= 4).count();
    let annotation = paper.annotation().filter(|_| is_lettered && crossings >= 2)?;
    let is_outermost = body.bounds.area() <= 1.1 * circle.bounds().area();
    (!is_outermost).then(|| Candidate::new(Subject::Symbol, vec![trace.stroke], vec![Clue::LetteredCircle, annotation]))
}

/// The open arc that stands for a thread seen end on, just outside a hole or just inside a stud.
fn thread(linework: &Linework, centres: &Centres, trace: &Trace, arc: &Arc) -> Option<Candidate> {
    let is_three_quarters = (1.25 * PI..1.75 * PI).contains(&arc.sweep.abs());
    let is_beside = |whole: &Arc| whole.is_circle() && (0.7..1.4).contains(&(whole.radius / arc.radius));
    (is_three_quarters && !linework.endings(trace).contains(&Ending::Joined) && centres.at(arc.centre).any(is_beside))
        .then(|| Candidate::new(Subject::Thread, vec![trace.stroke], vec![Clue::ThreeQuarterArc]))
}

/// Broken lines whose dashes are strokes of their own. On a bare sheet those are a perforation to cut.
pub(super) fn exploded_dashes(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    const LEAST: usize = 4;
    let Some(annotation) = paper.annotation().filter(|_| !linework.is_plain) else { return Vec::new() };
    let is_dash = |trace: &Trace| {
        let endings = linework.endings(trace);
        endings.contains(&Ending::Free) && !endings.contains(&Ending::Joined) && !linework.is_on_outline(trace)
    };
    let dashes: Vec<StrokeId> = linework.traces().filter(is_dash).map(|trace| trace.stroke).collect();
    let mut lines = Sets::new(dashes.len());
    for (index, &id) in dashes.iter().enumerate() {
        let dash = paper.edge(id);
        // A gap is shorter than the longer of the dashes beside it, and than a few millimetres on paper.
        let gap = dash.length().min(0.02 * paper.extent);
        for next in [dash.start, dash.finish].into_iter().flat_map(|end| paper.strokes_near(end, gap)) {
            let goes_on = [paper.edge(next).start, paper.edge(next).finish]
                .iter()
                .all(|&end| dash.side_of(end).abs() <= paper.slack());
            if let Some(other) = dashes.binary_search(&next).ok().filter(|_| goes_on) {
                lines.join(index, other);
            }
        }
    }
    let as_line = |line: Vec<usize>| {
        let strokes = line.into_iter().map(|index| dashes[index]).collect();
        Candidate::new(Subject::Construction, strokes, vec![Clue::RowOfDashes, annotation.clone()])
    };
    lines.lists().into_iter().filter(|line| line.len() >= LEAST).map(as_line).collect()
}

/// Hatching that was exploded: slanting lines from wall to wall, parallel and evenly spaced.
fn hatching(paper: &Paper, linework: &Linework) -> Vec<Candidate> {
    /// So many lines are no accident of a nest.
    const LEAST: usize = 5;
    let mut parallel: BTreeMap<_, Vec<StrokeId>> = BTreeMap::new();
    for trace in linework.traces() {
        let edge = paper.edge(trace.stroke);
        let degrees = (edge.chord().y.atan2(edge.chord().x).to_degrees().round() as i64).rem_euclid(180);
        if edge.arc.is_none()
            && (10..=80).contains(&(degrees % 90))
            && linework.endings(&trace).contains(&Ending::Abutting)
            && !linework.endings(&trace).contains(&Ending::Free)
            && !linework.is_on_outline(&trace)
        {
            let key = (linework.body_at(trace.path[0]), paper.pen_number(trace.stroke), degrees);
            parallel.entry(key).or_default().push(trace.stroke);
        }
    }
    let mut candidates = Vec::new();
    for strokes in parallel.into_values().filter(|strokes| strokes.len() >= LEAST) {
        let longest = strokes.iter().map(|&id| paper.edge(id)).max_by(|a, b| a.length().total_cmp(&b.length()));
        let Some(longest) = longest else { continue };
        let mut offsets: Vec<f64> = strokes.iter().map(|&id| longest.side_of(paper.edge(id).middle())).collect();
        offsets.sort_by(f64::total_cmp);
        let mut steps: Vec<f64> =
            offsets.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > paper.slack()).collect();
        steps.sort_by(f64::total_cmp);
        let Some(&usual) = steps.get(steps.len() / 2) else { continue };
        let even = steps.iter().filter(|&&step| (step - usual).abs() <= 0.05 * usual).count();
        // Parts that share their slanting walls are wider than the lines of any hatching are apart.
        let is_fine = usual <= 10.0 * paper.millimetre || paper.annotation().is_some();
        if even + 1 >= LEAST && 2 * even >= steps.len() && is_fine {
            candidates.push(Candidate::new(Subject::Hatching, strokes, vec![Clue::EvenlyRuled]));
        }
    }
    candidates
}
