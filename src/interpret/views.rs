//! Parts a drawing into its views, and finds the one that shows the part's true shape.

use super::evidence::{Clue, Subject};
use super::linework::{Body, BodyId, Linework};
use super::paper::{Candidate, Fate, Paper, StrokeId};
use super::words::{Label, label};
use crate::drawing::Style;
use crate::drawing::annotation::{Dimension, Purpose};
use crate::geom::Bounds;
use crate::planar::support::index::BoxIndex;
use crate::planar::support::islands::islands;
use crate::sheet::Text;

/// Each view is compared with this many of the best.
const COMPARED: usize = 32;
/// A bare sheet with more figures than this is a nest of parts.
const MOST_ON_BARE_SHEET: usize = 4;
/// Sizes and shapes agree if they differ by less than this share.
const AGREE: f64 = 0.002;

/// Bodies whose boxes overlap, with all that lies in them.
pub(super) struct View {
    pub bounds: Bounds,
    /// Its edges, and the broken lines and hatching among them.
    pub strokes: Vec<StrokeId>,
    pub dimensions: Vec<Dimension>,
    pub callouts: Vec<Dimension>,
    /// Of its largest body.
    area: f64,
    perimeter: f64,
    is_rectangle: bool,
    is_slanted: bool,
    pub faces: usize,
    holes: usize,
    area_of_holes: f64,
    has_hidden_lines: bool,
    has_bends: bool,
    is_hatched: bool,
    /// A centre line runs right through it, as through a lathe part.
    pub has_axis: bool,
    pub is_outside_border: bool,
    label: Option<(Label, Text)>,
}

impl View {
    fn new(paper: &Paper, linework: &Linework, bodies: &[(BodyId, &Body)]) -> Self {
        let bounds: Bounds = bodies.iter().map(|(_, body)| body.bounds).collect();
        let by_size = |a: &&(BodyId, &Body), b: &&(BodyId, &Body)| a.1.bounds.area().total_cmp(&b.1.bounds.area());
        let &(id, largest) = bodies.iter().max_by(by_size).unwrap_or(&bodies[0]);
        let mut borders = paper.frames.iter().filter(|frame| frame.titled).peekable();
        Self {
            bounds,
            strokes: Vec::new(),
            dimensions: Vec::new(),
            callouts: Vec::new(),
            area: largest.area,
            perimeter: largest.perimeter,
            is_rectangle: largest.is_rectangle(),
            is_slanted: largest.faces > 1 && linework.share_squared(id) < 0.5,
            faces: largest.faces,
            holes: largest.children.len(),
            area_of_holes: largest.children.iter().map(|&hole| linework.body(hole).area).sum(),
            has_hidden_lines: false,
            has_bends: false,
            is_hatched: false,
            has_axis: false,
            is_outside_border: borders.peek().is_some() && !borders.any(|frame| frame.inner.meets(bounds)),
            label: None,
        }
    }

    fn is_dimensioned(&self) -> bool {
        !self.dimensions.is_empty() || !self.callouts.is_empty()
    }

    /// Whether it is as thin all along as sheet that is seen edge on, flat or bent.
    fn is_edge_on(&self) -> bool {
        self.faces > 0 && self.holes == 0 && 2.0 * self.area <= 0.17 * self.perimeter * self.bounds.size().max()
    }

    /// How likely it is to be the view that the part is cut from. That is the largest, unless something tells.
    fn merit(&self) -> f64 {
        let label = self.label.as_ref().map(|(label, _)| *label);
        let factors = [
            (label == Some(Label::FlatPattern), 1000.0),
            (label == Some(Label::OtherView), 0.001),
            (self.is_outside_border, 0.001),
            (self.has_bends && self.faces == 1, 10.0),
            (self.is_dimensioned(), 3.0),
            (self.holes > 0, 2.0),
            (self.faces != 1, 0.4),
            (self.is_slanted, 0.2),
            (self.is_edge_on(), 0.2),
            (self.is_hatched, 0.2),
        ];
        factors.iter().filter(|(holds, _)| *holds).fold(self.bounds.area(), |merit, (_, factor)| merit * factor)
    }

    /// Whether two views have the same top and bottom, or the same left and right, as projections of one part do.
    pub fn lines_up_with(&self, other: &Self) -> bool {
        (0..2).any(|axis| {
            let (own, theirs) = (self.bounds, other.bounds);
            let off = (own.min[axis] - theirs.min[axis]).abs().max((own.max[axis] - theirs.max[axis]).abs());
            off < AGREE * own.size()[axis]
        })
    }

    /// How many times as large `other` is, if it has the same shape, turned or mirrored as may be.
    pub fn size_of_twin(&self, other: &Self) -> Option<f64> {
        let factor = other.perimeter / self.perimeter;
        let agree = |own: f64, theirs: f64| (own * factor * factor - theirs).abs() <= AGREE * other.area;
        let is_twin = self.faces > 0 && self.holes == other.holes && agree(self.area, other.area);
        (is_twin && agree(self.area_of_holes, other.area_of_holes)).then_some(factor)
    }
}

/// The views, with the one that is most likely the part first.
pub(super) fn views(paper: &Paper, linework: &Linework) -> Vec<View> {
    let outermost: Vec<(BodyId, &Body)> = linework.bodies().filter(|(_, body)| body.depth == 0).collect();
    let boxes: Vec<Bounds> = outermost.iter().map(|(_, body)| body.bounds).collect();
    let mut view_of_body = vec![0; linework.bodies().count()];
    let mut views = Vec::new();
    for members in islands(&boxes).iter().filter(|members| !members.is_empty()) {
        let bodies: Vec<(BodyId, &Body)> = members.iter().map(|&member| outermost[member]).collect();
        for (id, _) in &bodies {
            view_of_body[id.index()] = views.len();
        }
        views.push(View::new(paper, linework, &bodies));
    }
    for trace in linework.traces() {
        let root = linework.body(linework.body_at(trace.path[0])).root;
        views[view_of_body[root.index()]].strokes.push(trace.stroke);
    }

    let index = BoxIndex::new(views.iter().map(|view| view.bounds));
    share_out_guides(paper, &index, &mut views);
    share_out_notes(paper, &index, &mut views);
    views.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
    views
}

/// Gives each broken line and each hatching to the view that it lies on.
fn share_out_guides(paper: &Paper, index: &BoxIndex, views: &mut [View]) {
    for id in paper.ids().filter(|&id| !matches!(paper.fate(id), Fate::Cut | Fate::Unread)) {
        let (edge, pen, subject) = (paper.edge(id), paper.pen(id), paper.subject(id));
        let Some(view) = index.overlapping(Bounds::at(edge.middle()).grown(paper.slack())).min() else { continue };
        let view = &mut views[view];
        let is_hidden = pen.style == Style::Hidden || subject == Some(Subject::HiddenLine);
        view.has_hidden_lines |= is_hidden;
        view.has_bends |= subject == Some(Subject::Bend) && !is_hidden;
        view.is_hatched |= subject == Some(Subject::Hatching) || subject.is_none() && pen.purpose == Purpose::Hatch;
        view.has_axis |= subject != Some(Subject::Dimension)
            && edge.arc.is_none()
            && edge.length() >= 0.9 * view.bounds.size().min()
            && edge.side_of(view.bounds.centre()).abs() <= 0.05 * view.bounds.size().min();
        if subject.is_none() || subject == Some(Subject::Bend) && pen.style != Style::Solid {
            view.strokes.push(id);
        }
    }
}

/// Gives each dimension to the view that it measures, and each label to the view that it stands under or over.
fn share_out_notes(paper: &Paper, index: &BoxIndex, views: &mut [View]) {
    /// Only the few nearest views can be meant.
    const TRIED: usize = 8;
    for (list, are_callouts) in [(&paper.dimensions, false), (&paper.callouts, true)] {
        for dimension in list {
            let apart = |view: usize| Some(dimension.ends.iter().map(|&end| views[view].bounds.distance_to(end)).sum());
            if let Some((nearest, _)) = index.nearest(dimension.ends[0], TRIED, apart) {
                let view = &mut views[nearest];
                if are_callouts { &mut view.callouts } else { &mut view.dimensions }.push(dimension.clone());
            }
        }
    }
    for note in &paper.notes {
        let Some(label) = label(&note.text) else { continue };
        let apart = |view: usize| {
            let bounds = views[view].bounds;
            let is_in_line = (note.centre.x - bounds.centre().x).abs() <= (bounds.size().x + note.size.x) / 2.0;
            let apart = bounds.distance_to(note.centre);
            (is_in_line && apart > 0.0 && apart <= 12.0 * note.height).then_some(apart)
        };
        if let Some((nearest, _)) = index.nearest(note.centre, TRIED, apart) {
            views[nearest].label = Some((label, note.text.as_str().into()));
        }
    }
}

/// Each view but the first, as another view of a part that a better one shows.
pub(super) fn other_views(paper: &Paper, views: &[View]) -> Vec<Candidate> {
    let sheet = paper.annotation().unwrap_or(Clue::BareSheet);
    let mut candidates = Vec::new();
    for (index, view) in views.iter().enumerate().skip(1) {
        let mut clues = Vec::new();
        if let Some((Label::OtherView, text)) = &view.label {
            clues.push(Clue::Labelled(text.clone()));
        } else if sheet == Clue::BareSheet && views.len() > MOST_ON_BARE_SHEET {
            continue;
        }
        clues.extend(relations(views, index));
        clues.extend(looks(view, &views[0], clues.iter().any(|clue| matches!(clue, Clue::LinesUpWith(_)))));
        let subject = if clues.is_empty() || view.faces == 0 { Subject::Symbol } else { Subject::View };

        if sheet == Clue::TitledSheet && !view.is_dimensioned() && views[0].is_dimensioned() {
            clues.push(Clue::Undimensioned);
        }
        if sheet != Clue::BareSheet && view.holes == 0 && view.bounds.area() < 0.02 * views[0].bounds.area() {
            clues.push(Clue::Small);
        }
        if view.is_outside_border {
            clues.push(Clue::OutsideBorder);
        }
        if view.is_dimensioned() && view.faces == 1 && !view.is_edge_on() && (view.holes > 0 || !view.is_rectangle) {
            clues.push(Clue::StandsAlone);
        }
        clues.push(sheet.clone());
        candidates.push(Candidate { view: Some(index + 1), ..Candidate::new(subject, view.strokes.clone(), clues) });
    }
    candidates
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
    // A shape that is shown again is dimensioned only once, or is shown at full size off the sheet.
    let is_shown_again = |other: &View| {
        let differs_in_use = twins == 2 && view.is_dimensioned() != other.is_dimensioned();
        view.size_of_twin(other).is_some() && (differs_in_use || view.is_outside_border != other.is_outside_border)
    };
    clues.extend(better.iter().position(is_shown_again).map(|other| Clue::SameShapeAs(other + 1)));
    clues
}

/// What a view's own lines say of it.
fn looks(view: &View, main: &View, lines_up: bool) -> Vec<Clue> {
    let signs = [
        (lines_up && view.is_edge_on(), Clue::EdgeOn),
        (lines_up && view.holes == 0 && main.holes > 0, Clue::Blank),
        (view.has_hidden_lines && (lines_up || view.faces > 1), Clue::HiddenLines),
        (view.is_hatched && !main.is_hatched, Clue::Hatched),
        (view.faces > 1, Clue::Faceted),
        (view.is_slanted, Clue::Slanted),
    ];
    signs.into_iter().filter(|(shows, _)| *shows).map(|(_, clue)| clue).collect()
}
