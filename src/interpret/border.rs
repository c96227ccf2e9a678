//! Tells the border of a sheet from the outline of a rectangular plate.

use super::evidence::{Clue, Subject, Verdict, weigh};
use super::linework::{Body, BodyId, Linework};
use super::names::namings;
use super::openings::{is_evenly_within, is_start_hole};
use super::paper::{Candidate, Frame, Paper, StrokeId};
use super::rectangles::rectangles;
use super::words::{Naming, captions_in};
use crate::drawing::annotation::Note;
use crate::geom::{Bounds, Point, Vector};

/// How many rectangles are tried. A file may hold several sheets side by side.
const MOST_TRIED: usize = 64;
/// The inner line of a double border is no farther from the outer than this share of the sheet's shorter side.
const MARGIN: f64 = 0.13;
/// What is within this share of the shorter side of a border's line lies on it.
pub(super) const ON_LINE: f64 = 0.002;

/// Each outermost rectangle that holds something, as a border.
pub(super) fn borders(paper: &Paper, linework: &Linework) -> Vec<(Candidate, Frame)> {
    let rectangles = rectangles(paper);
    let mut tried: Vec<Bounds> = Vec::new();
    let mut found = Vec::new();
    for &outer in &rectangles {
        if tried.len() == MOST_TRIED || tried.iter().any(|larger| larger.grown(paper.slack()).holds(outer)) {
            continue;
        }
        tried.push(outer);
        // The paper's edge and the frame within it are one border. A plate that nearly fills a frame is not.
        let mut inner = outer;
        for &next in &rectangles {
            let margins = [next.min - outer.min, outer.max - next.max];
            let is_parallel =
                margins.iter().all(|margin| margin.min() > 0.0 && margin.max() <= MARGIN * outer.size().min());
            if is_parallel && inner.holds(next) && !is_dimensioned(paper, next) {
                inner = next;
            }
        }
        found.extend(Sheet::new(paper, linework, outer, inner).as_border());
    }
    found
}

/// Whether a dimension is taken from a side of the rectangle.
pub(super) fn is_dimensioned(paper: &Paper, rectangle: Bounds) -> bool {
    let reach = ON_LINE * rectangle.size().min();
    let is_on_side = |end: &Point| {
        rectangle.grown(reach).holds(Bounds::at(*end)) && !rectangle.grown(-reach).holds(Bounds::at(*end))
    };
    // An exploded extension line stops short of the part, but its length is that of the side.
    paper.dimensions.iter().any(|dimension| {
        let is_overall = rectangle.size().iter().any(|side| (side - dimension.measured).abs() <= reach);
        let is_beside = dimension.ends.iter().all(|&end| rectangle.grown(25.0 * reach).holds(Bounds::at(end)));
        dimension.measured > 0.0 && (dimension.ends.iter().any(is_on_side) || is_overall && is_beside)
    })
}

/// A rectangle or two, and what lies within.
struct Sheet<'a> {
    paper: &'a Paper,
    linework: &'a Linework,
    outer: Bounds,
    inner: Bounds,
    /// The inside of `inner`, clear of its lines.
    field: Bounds,
    notes: Vec<&'a Note>,
    /// The bodies that lie directly in the field. If this is a plate, they are its holes.
    held: Vec<(BodyId, &'a Body)>,
    /// The strokes along `inner`.
    sides: Vec<StrokeId>,
}

impl<'a> Sheet<'a> {
    fn new(paper: &'a Paper, linework: &'a Linework, outer: Bounds, inner: Bounds) -> Self {
        let reach = ON_LINE * inner.size().min();
        let field = inner.grown(-reach);
        let lies_directly_in = |body: &Body| {
            field.holds(body.bounds) && body.parent.is_none_or(|parent| !field.holds(linework.body(parent).bounds))
        };
        let is_side = |id: &StrokeId| {
            let bounds = paper.edge(*id).bounds();
            !field.meets(bounds) && inner.grown(reach).meets(Bounds::at(bounds.centre()))
        };
        let at_the_line = linework.bodies().filter(|(_, body)| outer.meets(body.reach) && !field.holds(body.reach));
        Self {
            paper,
            linework,
            outer,
            inner,
            field,
            notes: paper.notes.iter().filter(|note| outer.holds(Bounds::at(note.centre))).collect(),
            held: linework.bodies().filter(|(_, body)| body.faces > 0 && lies_directly_in(body)).collect(),
            sides: at_the_line.flat_map(|(id, _)| linework.strokes_of(id)).filter(is_side).collect(),
        }
    }

    fn as_border(&self) -> Option<(Candidate, Frame)> {
        let frame = self.linework.body_at(self.sides.iter().find_map(|&id| self.linework.trace(id))?.path[0]);
        let is_open_view = |(_, body): (BodyId, &Body)| {
            body.faces == 0 && self.field.holds(body.reach) && body.reach.area() > 0.01 * self.field.area()
        };
        if self.held.is_empty() && !self.linework.bodies().any(is_open_view) {
            return None;
        }
        let mut clues = self.office_clues(frame);
        let has_title = !clues.is_empty();
        clues.extend(self.clues_from_names());
        clues.extend(self.clues_from_contents());
        let millimetre = self.paper.millimetre;
        if self.inner == self.outer && is_sheet_less(self.outer.size() / millimetre, &MARGINS[1..], &[1.0]) {
            clues.push(Clue::FrameSize);
        } else if [self.outer, self.inner].iter().any(|line| is_sheet_less(line.size() / millimetre, &MARGINS, &SCALES))
        {
            clues.push(Clue::PaperSize);
        }
        if is_dimensioned(self.paper, self.outer) {
            clues.push(Clue::IsDimensioned);
        } else if self.paper.dimensions.iter().any(|each| self.field.holds(Bounds::at(each.ends[0]))) {
            clues.push(Clue::HoldsDimensions);
        }
        let mut hosts =
            std::iter::successors(self.linework.body(frame).parent, |&host| self.linework.body(host).parent);
        if hosts.any(|host| self.linework.body(host).bounds.area() > 1.3 * self.outer.area()) {
            clues.push(Clue::WithinPart);
        }
        // Most rectangles are plain plates, whose strokes need not be gathered.
        let frame = Frame { inner: self.inner, titled: has_title || clues.contains(&Clue::HoldsDimensions) };
        (weigh(&clues) != Verdict::Cut).then(|| (Candidate::new(Subject::Border, self.strokes(), clues), frame))
    }

    /// The lines of the border itself, with the zones' ticks and the marks at which the paper is trimmed.
    fn strokes(&self) -> Vec<StrokeId> {
        let (paper, margin) = (self.paper, MARGIN * self.outer.size().min());
        let is_in_margin = |id: &StrokeId| {
            let bounds = paper.edge(*id).bounds();
            // A centring mark runs a little way into the field.
            let is_centring_mark = !self.field.holds(bounds)
                && bounds.size().max() <= margin
                && !self.inner.grown(ON_LINE * margin).holds(bounds);
            let is_on_paper =
                self.outer.grown(ON_LINE * margin).meets(bounds) && self.outer.grown(margin).holds(bounds);
            let juts_out =
                |axis: usize| bounds.min[axis] < self.field.min[axis] || bounds.max[axis] > self.field.max[axis];
            let rounds_a_corner =
                paper.edge(*id).arc.is_some() && juts_out(0) && juts_out(1) && bounds.size().max() <= margin;
            is_on_paper && (!self.field.meets(bounds) || is_centring_mark || rounds_a_corner)
        };
        paper.strokes_meeting(self.outer.grown(margin)).filter(is_in_margin).collect()
    }

    /// The signs of a drawing office: a title block, its captions, and zones.
    fn office_clues(&self, frame: BodyId) -> Vec<Clue> {
        let mut clues = Vec::new();
        // The cells that are ruled against the frame, beside the one large area that is drawn in.
        let in_field = |cell: &Bounds| self.inner.grown(ON_LINE * self.inner.size().min()).holds(*cell);
        let faces = self.linework.faces_of(frame).iter();
        let faces = faces.map(|&face| (self.linework.bounds_of_face(face), self.linework.arrangement.area(face)));
        let (large, cells): (Vec<_>, Vec<_>) =
            faces.filter(|(bounds, _)| in_field(bounds)).partition(|(_, area)| *area > 0.5 * self.inner.area());
        let holds_text = |cell: Bounds| self.paper.notes_meeting(cell).any(|note| cell.holds(Bounds::at(note.centre)));
        let written = cells.iter().filter(|(cell, _)| holds_text(*cell)).count();
        let ruled = cells.iter().filter(|(cell, area)| *area >= 0.98 * cell.area()).count();
        let captions = captions_in(self.notes.iter().map(|note| note.text.as_str()));
        if !large.is_empty() && (written >= 2 || written == 1 && captions >= 1) {
            clues.push(Clue::TitleBlock);
        } else if !large.is_empty() && ruled >= 4 {
            clues.push(Clue::RuledCells);
        }
        if captions >= 3 {
            clues.push(Clue::Captions);
        }
        let is_zone = |note: &&&Note| note.text.chars().count() <= 2 && !self.inner.holds(Bounds::at(note.centre));
        if self.notes.iter().filter(is_zone).count() >= 4 {
            clues.push(Clue::Zones);
        }
        clues
    }

    fn clues_from_names(&self) -> Option<Clue> {
        let longest =
            self.sides.iter().max_by(|a, b| self.paper.edge(**a).length().total_cmp(&self.paper.edge(**b).length()));
        // Where a plate and its holes are on one layer, that is named for the plate, even if as `frame`.
        let pen = self.paper.pen(*longest?);
        let has_own_name = self
            .held_strokes()
            .any(|id| self.paper.pen(id).layer != pen.layer || self.paper.pen(id).blocks != pen.blocks);
        namings(pen).find_map(|(naming, name)| match naming {
            Naming::Perhaps(Subject::Border) | Naming::Aside(Subject::Table) if has_own_name => {
                Some(Clue::NameSuggests(name))
            }
            Naming::Cut if has_own_name => Some(Clue::NamedForCutting(name)),
            _ => None,
        })
    }

    /// One stroke of the largest body that the sheet holds.
    fn held_strokes(&self) -> impl Iterator<Item = StrokeId> {
        let largest = self.largest_held().map(|(id, _)| id).into_iter();
        largest.flat_map(|id| self.linework.pieces_of(id).flat_map(|half| self.linework.strokes_along(half))).take(1)
    }

    fn largest_held(&self) -> Option<(BodyId, &Body)> {
        self.held.iter().copied().max_by(|a, b| a.1.area.total_cmp(&b.1.area))
    }

    /// Whether what lies within looks like parts, or like holes.
    fn clues_from_contents(&self) -> Vec<Clue> {
        let (paper, mut clues) = (self.paper, Vec::new());
        // A rim that runs evenly round one hole may be a countersink, and so show nothing. Nor does a start hole.
        let is_part = |body: &Body| {
            let mut holes = body.children.iter().filter(|&&hole| !is_start_hole(paper, self.linework, hole));
            match [holes.next(), holes.next()] {
                [Some(&only), None] => !is_evenly_within(self.linework.body(only), body),
                [first, _] => first.is_some(),
            }
        };
        let area_of = |parts: bool| -> f64 {
            self.held.iter().filter(|(_, body)| is_part(body) == parts).map(|(_, body)| body.area).sum()
        };
        if area_of(true) > area_of(false) {
            clues.push(Clue::HoldsParts);
            let contents: Bounds = self.held.iter().map(|(_, body)| body.bounds).collect();
            if contents.area() < 0.25 * self.inner.area() && !contents.holds(Bounds::at(self.inner.centre())) {
                clues.push(Clue::MostlyEmpty);
            }
            let same_pen =
                |held: StrokeId| self.sides.iter().any(|&side| paper.pen_number(side) == paper.pen_number(held));
            if !self.held_strokes().any(same_pen) {
                clues.push(Clue::OwnPen);
            }
        }

        if self.held.len() == 1 && !self.notes.is_empty() {
            clues.push(Clue::HoldsNote);
        }

        // A plate's holes may be anywhere within its outline, as the bolt holes of a gasket are in its band.
        let in_band =
            self.linework.bodies().filter(|(_, body)| self.outer.holds(body.bounds) && !self.inner.meets(body.bounds));
        let is_plain_hole = |(_, body): &(BodyId, &Body)| {
            body.is_round()
                && body.children.is_empty()
                && body.bounds.size().max() < 0.2 * self.outer.size().min()
                && !paper.notes_meeting(body.bounds).any(|note| body.bounds.holds(Bounds::at(note.centre)))
        };
        if self.held.iter().copied().chain(in_band).filter(is_plain_hole).nth(1).is_some() {
            clues.push(Clue::HasOwnHoles);
        }
        clues
    }
}

/// What the margins usually take from a sheet's long side and from its short one, in millimetres.
const MARGINS: [[f64; 2]; 9] =
    [[0., 0.], [10., 10.], [20., 20.], [30., 20.], [20., 30.], [25., 10.], [10., 25.], [12.7, 12.7], [25.4, 25.4]];
/// The factors by which a border is usually enlarged, to hold a part at full size.
const SCALES: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 0.5, 0.2, 0.1];

/// Whether a `size` in millimetres is that of a standard sheet less one of the `margins`, at one of the `scales`.
fn is_sheet_less(size: Vector, margins: &[[f64; 2]], scales: &[f64]) -> bool {
    /// The long and short sides in millimetres of ISO A4 to A0, and of ANSI A to E.
    const SHEETS: [[f64; 2]; 10] = [
        [297.0, 210.0],
        [420.0, 297.0],
        [594.0, 420.0],
        [841.0, 594.0],
        [1189.0, 841.0],
        [279.4, 215.9],
        [431.8, 279.4],
        [558.8, 431.8],
        [863.6, 558.8],
        [1117.6, 863.6],
    ];
    itertools::iproduct!(SHEETS, margins, scales).any(|([long, short], margins, scale)| {
        (size.max() / scale - long + margins[0]).abs() <= 0.6 && (size.min() / scale - short + margins[1]).abs() <= 0.6
    })
}
