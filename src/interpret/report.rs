//! Says what was set aside and why: in a notice, in warnings where there is doubt, and in the guides' attributes.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::SetAside;
use super::evidence::{Subject, explain};
use super::paper::{Candidate, Fate, Paper, StrokeId};
use crate::drawing::{Aside, Sketch};
use crate::geom::Bounds;
use crate::sheet::{Attributes, Kind, Loop, Number, Warnings, counted};

/// For each thing that was set aside, the strokes that are still in it, in order.
fn strokes_by_thing(paper: &Paper) -> impl Iterator<Item = (&Candidate, Vec<StrokeId>)> {
    let things = paper.things.iter().zip(0..).map(|(thing, number)| {
        let strokes = thing.strokes.iter().copied().filter(|&id| paper.fate(id) == Fate::Aside(number));
        (thing, strokes.sorted_unstable().dedup().collect::<Vec<_>>())
    });
    things.filter(|(_, strokes)| !strokes.is_empty())
}

/// What was set aside, by kind.
pub(super) fn set_aside(paper: &Paper) -> Vec<SetAside> {
    let describe = |(thing, strokes): (&Candidate, Vec<StrokeId>)| SetAside {
        aside: thing.subject.aside(),
        reason: thing.subject.name(),
        evidence: explain(&thing.clues),
        bounds: paper.bounds_of(&strokes),
        entities: paper.entities(&strokes).map(|entity| paper.half(entity[0]).entity.clone()).collect(),
    };
    strokes_by_thing(paper).map(describe).sorted_by_key(|thing| thing.aside).collect()
}

/// The one notice that counts what was set aside.
pub(super) fn give_notice(things: &[SetAside], warnings: &mut Warnings) {
    let mut counts: BTreeMap<Aside, usize> = BTreeMap::new();
    for thing in things {
        *counts.entry(thing.aside).or_default() += thing.entities.len();
    }
    if !counts.is_empty() {
        warnings.notice(format!(
            "set aside {} as guides ({}); --info gives the reasons, and {} overrules them",
            counted(counts.values().sum(), "entity"),
            counts.iter().map(|(aside, count)| format!("{count} {}", aside.name())).join(", "),
            if counts.contains_key(&Aside::View) { "--view, --layer or --all" } else { "--layer or --all" }
        ));
    }
}

/// A box as messages show it.
pub(super) fn extent(paper: &Paper, bounds: Bounds) -> String {
    let [width, height] = [bounds.size().x, bounds.size().y].map(|side| Number(paper.rounded(side)));
    format!("{width} by {height} at {}", paper.place(bounds.min))
}

/// One warning for each kind of thing that is cut though it may not be meant to be.
pub(super) fn warn_of_doubts(paper: &Paper, warnings: &mut Warnings) {
    let is_cut = |doubt: &&Candidate| doubt.strokes.iter().any(|&id| paper.fate(id) == Fate::Cut);
    let mut by_subject: BTreeMap<Subject, Vec<&Candidate>> = BTreeMap::new();
    for doubt in paper.doubts.iter().filter(is_cut) {
        by_subject.entry(doubt.subject).or_default().push(doubt);
    }
    for (subject, doubts) in by_subject {
        let (Some(might_be), first) = (subject.doubt(), doubts[0]) else { continue };
        let layer = paper.pen(first.strokes[0]).layer.as_str();
        let leave_out = match (first.view, subject) {
            (Some(_), _) => "--view 1",
            (_, Subject::Border) => "select-loops 'nesting>0'",
            _ => "--skip-layer, --skip-colour or select-loops -v",
        };
        warnings.push(format!(
            "the shape of {}{} is cut, but may be {might_be} ({}); {leave_out} leaves it out, and --layer {layer:?} \
             with the other layers to cut, or --all, confirms it",
            extent(paper, paper.bounds_of(&first.strokes)),
            if doubts.len() > 1 { format!(", and {} more like it,", doubts.len() - 1) } else { String::new() },
            explain(&first.clues)
        ));
    }
}

/// Every stroke that is read and not cut, as bundles of guides.
pub(super) fn guides(paper: &Paper) -> Sketch {
    let mut bundles =
        bundles_of(paper, &paper.having(Fate::Guide).collect::<Vec<_>>(), |attributes| attributes.clone());
    for (thing, strokes) in strokes_by_thing(paper) {
        bundles.extend(bundles_of(paper, &strokes, |drawn| {
            let mut attributes: Attributes = [("kind", Kind::Guide.name())]
                .into_iter()
                .chain(drawn.iter().filter(|(key, _)| *key != "kind"))
                .collect();
            attributes.set("style", drawn.get("style").unwrap_or("solid"));
            attributes.set("aside", thing.subject.aside().name());
            attributes.set("reason", thing.subject.name());
            if let Some(view) = thing.view {
                attributes.set("view", view);
            }
            if let Some(text) = &thing.text {
                attributes.set("text", text);
            }
            attributes
        }));
    }
    Sketch { attributes: paper.attributes.clone(), bundles }
}

/// A bundle for each run of `strokes` that have one pen, with the attributes that `amend` makes of the pen's.
pub(super) fn bundles_of(paper: &Paper, strokes: &[StrokeId], amend: impl Fn(&Attributes) -> Attributes) -> Vec<Loop> {
    let runs = strokes.chunk_by(|&a, &b| paper.pen_number(a) == paper.pen_number(b));
    let bundle = |run: &[StrokeId]| Loop {
        id: 0,
        attributes: amend(&paper.drawn(run[0]).owner.attributes),
        half_edges: run.iter().map(|&id| paper.half(id).clone()).collect(),
    };
    runs.map(bundle).collect()
}
