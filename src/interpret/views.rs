//! Parts a drawing into its views, and finds the one that shows the part's true shape.

use std::f64::consts::FRAC_PI_4;

use super::evidence::Subject;
use super::lettering::TALLEST_IN_NOTE;
use super::linework::{Body, BodyId, Linework};
use super::paper::{Fate, Paper, StrokeId};
use super::words::{Label, label};
use crate::drawing::Style;
use crate::drawing::annotation::{Dimension, Purpose};
use crate::geom::Bounds;
use crate::planar::arrangement::FaceId;
use crate::planar::support::index::BoxIndex;
use crate::planar::support::islands::islands;
use crate::sheet::Text;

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
    pub is_rectangle: bool,
    is_round: bool,
    pub is_slanted: bool,
    pub faces: usize,
    pub holes: usize,
    area_of_holes: f64,
    pub has_hidden_lines: bool,
    pub has_bends: bool,
    pub is_hatched: bool,
    /// A centre line runs right through it, as through a lathe part.
    pub has_axis: bool,
    /// One of its faces is a mere strip, as a chamfer is when seen from above.
    pub has_narrow_face: bool,
    /// Which border it lies in.
    pub sheet: Option<usize>,
    pub is_outside_border: bool,
    pub is_glyph_sized: bool,
    pub label: Option<(Label, Text)>,
}

impl View {
    fn new(paper: &Paper, linework: &Linework, bodies: &[(BodyId, &Body)]) -> Self {
        let bounds: Bounds = bodies.iter().map(|(_, body)| body.bounds).collect();
        let by_size = |a: &&(BodyId, &Body), b: &&(BodyId, &Body)| a.1.bounds.area().total_cmp(&b.1.bounds.area());
        let &(id, largest) = bodies.iter().max_by(by_size).unwrap_or(&bodies[0]);
        let sheet = paper.frames.iter().position(|frame| frame.titled && frame.inner.meets(bounds));
        let is_narrow = |&face: &FaceId| {
            let length = linework.bounds_of_face(face).size().max();
            linework.arrangement.area(face) < 0.03 * length * bounds.size().min()
        };
        let size = bounds.size().max();
        let is_beside_dimension =
            || paper.strokes_near(bounds.centre(), 2.0 * size).any(|id| paper.subject(id) == Some(Subject::Dimension));
        Self {
            bounds,
            strokes: Vec::new(),
            dimensions: Vec::new(),
            callouts: Vec::new(),
            area: largest.area,
            perimeter: largest.perimeter,
            is_rectangle: largest.is_rectangle(),
            is_round: largest.is_round(),
            is_slanted: largest.faces > 1 && linework.share_squared(id) < 0.5,
            faces: largest.faces,
            holes: largest.children.len(),
            area_of_holes: largest.children.iter().map(|&hole| linework.body(hole).area).sum(),
            has_hidden_lines: false,
            has_bends: false,
            is_hatched: false,
            has_axis: false,
            has_narrow_face: largest.faces > 1 && linework.faces_of(id).iter().any(is_narrow),
            sheet,
            is_outside_border: sheet.is_none() && paper.frames.iter().any(|frame| frame.titled),
            is_glyph_sized: !paper.dimensions.is_empty()
                && (size <= TALLEST_IN_NOTE * paper.extent || size <= 0.05 * paper.extent && is_beside_dimension()),
            label: None,
        }
    }

    pub fn is_dimensioned(&self) -> bool {
        !self.dimensions.is_empty() || !self.callouts.is_empty()
    }

    /// Whether it is as thin all along as sheet that is seen edge on, flat or bent.
    pub fn is_edge_on(&self) -> bool {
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
        self.sheet == other.sheet
            && (0..2).any(|axis| {
                let (ours, theirs) = (self.bounds, other.bounds);
                let off = (ours.min[axis] - theirs.min[axis]).abs().max((ours.max[axis] - theirs.max[axis]).abs());
                off < AGREE * ours.size()[axis]
            })
    }

    /// Whether it is the end of the lathe part whose side `other` shows.
    pub fn is_end_of(&self, other: &Self) -> bool {
        self.is_round && other.has_axis && other.faces > 1 && self.lines_up_with(other)
    }

    /// Whether it may be `other` seen at a slant, which keeps the number of holes and their share of the area.
    pub fn is_picture_of(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.area_of_holes / self.area, other.area_of_holes / other.area);
        self.holes > 1
            && self.holes == other.holes
            && (ours - theirs).abs() <= AGREE * theirs
            && self.size_of_twin(other).is_none()
    }

    /// Whether it and `other` are the cone and its end, which say by what projection a sheet is drawn.
    pub fn is_projection_symbol_with(&self, other: &Self) -> bool {
        let is_end = |view: &Self| view.holes == 1 && (view.area / view.bounds.area() - FRAC_PI_4).abs() < 0.02;
        let is_cone = |view: &Self| view.holes == 0 && view.faces == 1 && !view.is_rectangle;
        (is_end(self) && is_cone(other) || is_cone(self) && is_end(other))
            && self.lines_up_with(other)
            && self.bounds.distance_to(other.bounds.centre()) < 2.0 * self.bounds.size().max()
            && !self.is_dimensioned()
            && !other.is_dimensioned()
    }

    /// How many times as large `other` is, if it has the same shape, turned or mirrored as may be.
    pub fn size_of_twin(&self, other: &Self) -> Option<f64> {
        let factor = other.perimeter / self.perimeter;
        let agree = |ours: f64, theirs: f64| (ours * factor * factor - theirs).abs() <= AGREE * other.area;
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
    // In a large drawing each look-up misses the cache. Made all together, they wait for the memory at the same time.
    let view_of_source = |source: usize| {
        let &first = linework.arrangement.path(source).first()?;
        Some(view_of_body[linework.body(linework.body_at(first)).root.index()])
    };
    let places: Vec<Option<usize>> = (0..linework.strokes.len()).map(view_of_source).collect();
    for (&stroke, place) in linework.strokes.iter().zip(places) {
        if let Some(view) = place {
            views[view].strokes.push(stroke);
        }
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
    let measured = paper.dimensions.iter().map(|dimension| (dimension, false));
    let called_out = paper.leaders.iter().filter_map(|leader| Some((leader.size.as_ref()?, true)));
    for (dimension, is_callout) in measured.chain(called_out) {
        let apart = |view: usize| Some(dimension.ends.iter().map(|&end| views[view].bounds.distance_to(end)).sum());
        if let Some((nearest, _)) = index.nearest(dimension.ends[0], TRIED, apart) {
            let view = &mut views[nearest];
            if is_callout { &mut view.callouts } else { &mut view.dimensions }.push(dimension.clone());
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
