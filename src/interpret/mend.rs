//! Makes outlines whole: takes back an edge that was set aside by mistake, and closes small gaps.

use super::evidence::Subject;
use super::paper::{Fate, Paper, StrokeId};
use crate::Result;
use crate::geom::{Bounds, Point};
use crate::planar::Finding;
use crate::planar::ops::extract::drafting::Drafting;
use crate::planar::region::contour::Drawn;
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Number, Sheet, Warnings, counted};

/// Gaps of up to this many millimetres are closed unasked. No wire or beam is so fine as to cut one.
const USUAL_GAP: f64 = 0.05;
/// Where the units are not known they may be inches, so the gap is also no more than this share of the drawing.
const GAP_OF_EXTENT: f64 = 1e-3;
/// How many closed gaps the warning lists.
const LISTED: usize = 5;

/// A gap that was closed, and a stroke that was moved for it.
pub(super) struct Closed {
    pub finding: Finding,
    pub stroke: StrokeId,
}

/// Takes back each continuous stroke that joins two open ends, since that is an edge on the wrong layer.
pub(super) fn take_back(paper: &mut Paper) -> Result<()> {
    let linework = paper.linework()?;
    if linework.is_plain || paper.things.is_empty() {
        return Ok(());
    }
    let arrangement = &linework.arrangement;
    let tips = arrangement.vertices().filter(|&vertex| arrangement.star(vertex).len() == 1);
    let tips: Vec<Point> = tips.map(|vertex| arrangement.point(vertex)).collect();
    let index = BoxIndex::new(tips.iter().map(|&tip| Bounds::at(tip)));
    let is_tip = |end: Point| index.meets(Bounds::at(end).grown(paper.tolerance.get()));
    let closes_outline = |id: &StrokeId| {
        let edge = paper.edge(*id);
        paper.subject(*id).is_some_and(|subject| subject != Subject::Table)
            && paper.is_continuous(*id)
            && !paper.tolerance.joins(edge.start, edge.finish)
            && is_tip(edge.start)
            && is_tip(edge.finish)
    };
    for id in paper.ids().filter(closes_outline).collect::<Vec<_>>() {
        paper.set_fate(id, Fate::Cut);
    }
    Ok(())
}

/// The widest gap that is closed if the user names none.
pub(super) fn usual_gap(paper: &Paper) -> f64 {
    match Sheet::units_in(&paper.attributes) {
        Some(_) => (USUAL_GAP * paper.millimetre).min(10.0 * GAP_OF_EXTENT * paper.extent),
        None => USUAL_GAP.min(GAP_OF_EXTENT * paper.extent),
    }
}

/// Joins the open ends that are within `limit` of another end or an edge.
pub(super) fn close_gaps(paper: &mut Paper, limit: f64) -> Result<Vec<Closed>> {
    let linework = paper.linework()?;
    if linework.is_plain {
        return Ok(Vec::new());
    }
    let sources: Vec<Drawn> = linework.strokes.iter().map(|&id| paper.drawn(id)).collect();
    let closures = Drafting { arrangement: &linework.arrangement, sources: &sources }.closures(limit);
    let mut closed = Vec::with_capacity(closures.len());
    for closure in closures {
        for moved in &closure.moves {
            let stroke = linework.strokes[moved.source];
            paper.redraw(stroke, &moved.applied_to(paper.edge(stroke), paper.tolerance));
        }
        closed.push(Closed { stroke: linework.strokes[closure.moves[0].source], finding: closure.finding });
    }
    Ok(closed)
}

/// Warns of gaps that were closed unasked, the widest first.
pub(super) fn warn_of_gaps(paper: &Paper, closed: &[Closed], warnings: &mut Warnings) {
    if closed.is_empty() {
        return;
    }
    let size = |gap: &Closed| gap.finding.size.unwrap_or(0.0);
    let mut widest: Vec<&Closed> = closed.iter().collect();
    widest.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let mut message = format!(
        "closed {}, which check-loops lists; --close-gaps 0 leaves them open, and any other length closes them with no warning:",
        counted(closed.len(), "gap")
    );
    for gap in widest.into_iter().take(LISTED) {
        let (place, entities) = (paper.place(gap.finding.point), gap.finding.entities.join(" and "));
        message += &format!("\n  {} wide at {place} (entity {entities})", Number::rounded(size(gap), 3));
    }
    warnings.push(message);
}
