//! The drawing while it is being read: every stroke on it, and what has been made of each so far.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;

use super::evidence::{Clue, Subject, Verdict, weigh};
use super::linework::Linework;
use super::words::stated_factor;
use crate::Result;
use crate::drawing::annotation::{Dimension, Note, Pen, Purpose};
use crate::drawing::{Annotated, Style};
use crate::geom::{Bounds, Edge, Point, Tolerance};
use crate::planar::region::contour::Drawn;
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Place, Sheet, Text, Units};

/// How many neighbours a search looks at. Real drawings have far fewer, and the limit keeps any search short.
pub(super) const MOST_NEIGHBOURS: usize = 256;

/// The number of a stroke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StrokeId(u32);

/// What has been made of a stroke.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// It is an edge of a part, unless something shows otherwise.
    Cut,
    /// It is dashed or filled, so it is no edge, but what it is has not been said.
    Guide,
    /// It belongs to the thing that has this number.
    Aside(u32),
    /// The user's choice of layers and colours leaves it out.
    Unread,
}

/// What is known of a stroke, which is one line or arc, besides its half-edge.
#[derive(Clone, Copy)]
struct Stroke {
    pen: u32,
    fate: Fate,
}

/// Strokes that may be something other than an edge, and the evidence.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub subject: Subject,
    pub strokes: Vec<StrokeId>,
    pub clues: Vec<Clue>,
    /// What is written at it.
    pub text: Option<Text>,
    /// The number of the view that it is, from 1.
    pub view: Option<usize>,
}

impl Candidate {
    pub fn new(subject: Subject, strokes: Vec<StrokeId>, clues: Vec<Clue>) -> Self {
        Self { subject, strokes, clues, text: None, view: None }
    }
}

/// A note, and the place that its arrow points at.
pub(super) struct Leader {
    pub tip: Point,
    pub text: String,
    /// The size that it gives a circle there. That may confirm a scale, but never contradict one.
    pub size: Option<Dimension>,
}

/// A border that was found.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The area that is drawn in.
    pub inner: Bounds,
    /// It is a drawing office's, and not merely the edge of some stock.
    pub titled: bool,
}

pub(super) struct Paper {
    pub attributes: Attributes,
    pub tolerance: Tolerance,
    /// How many of the drawing's units make a millimetre, which is 1 if it does not say.
    pub millimetre: f64,
    /// The longer side of the box round every stroke.
    pub extent: f64,
    pub pens: Vec<Pen>,
    /// For each pen, an empty loop that has its attributes.
    owners: Vec<Loop>,
    /// The user named the layers to read, so none of their lines may be set aside.
    pub layers_are_named: bool,
    strokes: Vec<Stroke>,
    /// One for each stroke. They are kept apart, so that a search by fate or pen passes over little memory.
    halves: Vec<HalfEdge>,
    pub notes: Vec<Note>,
    /// The scales that the notes give, each once, as the full size over the drawn size.
    pub stated_factors: Vec<f64>,
    pub dimensions: Vec<Dimension>,
    pub leaders: Vec<Leader>,
    pub frames: Vec<Frame>,
    /// What was set aside, in the order of [`Fate::Aside`], and what might have been.
    pub things: Vec<Candidate>,
    pub doubts: Vec<Candidate>,
    stroke_index: OnceCell<BoxIndex>,
    note_index: BoxIndex,
    linework: Option<Rc<Linework>>,
}

impl Paper {
    pub fn new(drawing: Annotated, layers_are_named: bool) -> Self {
        let Annotated { attributes, bundles: mut owners, pens, notes, dimensions, .. } = drawing;
        let count = owners.iter().map(|bundle| bundle.half_edges.len()).sum();
        let (mut strokes, mut halves) = (Vec::with_capacity(count), Vec::new());
        for ((bundle, pen), number) in owners.iter_mut().zip(&pens).zip(0..) {
            let fate = match bundle.kind() {
                _ if pen.unread => Fate::Unread,
                Kind::Guide => Fate::Guide,
                _ => Fate::Cut,
            };
            strokes.resize(strokes.len() + bundle.half_edges.len(), Stroke { pen: number, fate });
            // The largest drawings are mostly of one pen, and then nothing is copied.
            let own = std::mem::take(&mut bundle.half_edges);
            if halves.is_empty() {
                halves = own;
                halves.reserve_exact(count - halves.len());
            } else {
                halves.extend(own);
            }
        }
        let bounds: Bounds = halves.iter().map(|half| half.edge.bounds()).collect();
        let factors = notes.iter().filter_map(|note| stated_factor(&note.text));
        Self {
            tolerance: Sheet::tolerance_in(&attributes),
            millimetre: Sheet::units_in(&attributes).map_or(1.0, |units| Units::MM.in_units(units)),
            extent: bounds.size().max().max(0.0),
            stated_factors: factors.unique_by(|factor| factor.to_bits()).collect(),
            note_index: BoxIndex::new(notes.iter().map(Note::bounds)),
            attributes,
            pens,
            owners,
            layers_are_named,
            strokes,
            halves,
            notes,
            dimensions,
            leaders: Vec::new(),
            frames: Vec::new(),
            things: Vec::new(),
            doubts: Vec::new(),
            stroke_index: OnceCell::new(),
            linework: None,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = StrokeId> + use<> {
        (0..self.strokes.len() as u32).map(StrokeId)
    }

    /// The strokes that have this fate.
    pub fn having(&self, fate: Fate) -> impl Iterator<Item = StrokeId> {
        self.ids().filter(move |&id| self.fate(id) == fate)
    }

    #[inline]
    fn stroke(&self, id: StrokeId) -> Stroke {
        self.strokes[id.0 as usize]
    }

    #[inline]
    pub fn half(&self, id: StrokeId) -> &HalfEdge {
        &self.halves[id.0 as usize]
    }

    #[inline]
    pub fn edge(&self, id: StrokeId) -> &Edge {
        &self.half(id).edge
    }

    #[inline]
    pub fn fate(&self, id: StrokeId) -> Fate {
        self.stroke(id).fate
    }

    #[inline]
    pub fn pen_number(&self, id: StrokeId) -> usize {
        self.stroke(id).pen as usize
    }

    #[inline]
    pub fn pen(&self, id: StrokeId) -> &Pen {
        &self.pens[self.pen_number(id)]
    }

    /// The thing that a stroke was set aside with.
    pub fn thing(&self, id: StrokeId) -> Option<&Candidate> {
        if let Fate::Aside(thing) = self.fate(id) { Some(&self.things[thing as usize]) } else { None }
    }

    /// What a stroke was set aside as.
    pub fn subject(&self, id: StrokeId) -> Option<Subject> {
        self.thing(id).map(|thing| thing.subject)
    }

    /// Whether a stroke is an ordinary unbroken line or arc, whatever its fate.
    pub fn is_continuous(&self, id: StrokeId) -> bool {
        self.pen(id).style == Style::Solid && self.pen(id).purpose == Purpose::Line
    }

    /// The stroke as the kernel takes it.
    #[inline]
    pub fn drawn(&self, id: StrokeId) -> Drawn<'_> {
        Drawn { owner: &self.owners[self.pen_number(id)], half: self.half(id) }
    }

    /// `strokes` in runs that are each one entity. They must be in order.
    pub fn entities<'s>(&self, strokes: &'s [StrokeId]) -> impl Iterator<Item = &'s [StrokeId]> {
        strokes
            .chunk_by(|&a, &b| self.stroke(a).pen == self.stroke(b).pen && self.half(a).entity == self.half(b).entity)
    }

    pub fn bounds_of(&self, strokes: &[StrokeId]) -> Bounds {
        strokes.iter().map(|&id| self.edge(id).bounds()).collect()
    }

    /// A point as messages show it.
    pub fn place(&self, point: Point) -> Place {
        Place(point.map(|number| self.rounded(number)), self.tolerance)
    }

    /// A length without the digits that lie below the tolerance.
    pub fn rounded(&self, length: f64) -> f64 {
        self.tolerance.scaled(1000.0).tidy(length)
    }

    /// How far apart two points may be that a draughtsman meant to be one.
    pub fn slack(&self) -> f64 {
        10.0 * self.tolerance.get()
    }

    /// Every stroke whose box meets `bounds`.
    pub fn strokes_meeting(&self, bounds: Bounds) -> impl Iterator<Item = StrokeId> {
        let boxes = || BoxIndex::new(self.halves.iter().map(|half| half.edge.bounds()));
        self.stroke_index.get_or_init(boxes).overlapping(bounds).map(|index| StrokeId(index as u32))
    }

    /// The strokes that pass within `reach` of `point`.
    pub fn strokes_near(&self, point: Point, reach: f64) -> impl Iterator<Item = StrokeId> {
        let boxed = self.strokes_meeting(Bounds::at(point).grown(reach)).take(MOST_NEIGHBOURS);
        boxed.filter(move |&id| self.edge(id).distance_to(point) <= reach)
    }

    /// The notes whose boxes meet `bounds`.
    pub fn notes_meeting(&self, bounds: Bounds) -> impl Iterator<Item = &Note> {
        self.note_index.overlapping(bounds).take(MOST_NEIGHBOURS).map(|index| &self.notes[index])
    }

    /// The note nearest to `point`, if it is within so many of its own `heights`.
    pub fn note_beside(&self, point: Point, heights: f64) -> Option<&Note> {
        /// Only the nearest few can be beside it.
        const TRIED: usize = 8;
        let apart = |index: usize| {
            let note = &self.notes[index];
            Some(note.distance_to(point)).filter(|&apart| apart <= heights * note.height)
        };
        self.note_index.nearest(point, TRIED, apart).map(|(index, _)| &self.notes[index])
    }

    /// What the sheet as a whole suggests of anything on it. `None` for a bare cut file.
    pub fn annotation(&self) -> Option<Clue> {
        if self.frames.iter().any(|frame| frame.titled) {
            Some(Clue::TitledSheet)
        } else {
            (!self.dimensions.is_empty() || self.leaders.iter().any(|leader| leader.size.is_some()))
                .then_some(Clue::DimensionedSheet)
        }
    }

    /// The arrangement of the strokes that are still to be cut. It is made again only after they have changed.
    pub fn linework(&mut self) -> Result<Rc<Linework>> {
        let linework = match self.linework.take() {
            Some(current) => current,
            None => Rc::new(Linework::new(self)?),
        };
        Ok(self.linework.insert(linework).clone())
    }

    /// Weighs a candidate, and sets it aside or notes the doubt. Strokes that are aside already stay as they are.
    pub fn judge(&mut self, mut candidate: Candidate) -> Verdict {
        let verdict = weigh(&candidate.clues);
        let overrules_names = candidate.clues.contains(&Clue::ViewNotChosen);
        candidate.strokes.retain(|&id| {
            let is_protected = self.layers_are_named && !overrules_names && self.pen(id).purpose == Purpose::Line;
            matches!(self.fate(id), Fate::Cut | Fate::Guide) && !is_protected
        });
        match verdict {
            _ if candidate.strokes.is_empty() => {}
            Verdict::Cut => {}
            Verdict::Doubtful => self.doubts.push(candidate),
            Verdict::SetAside => {
                for &id in &candidate.strokes {
                    self.set_fate(id, Fate::Aside(self.things.len() as u32));
                }
                self.things.push(candidate);
            }
        }
        verdict
    }

    pub fn judge_all(&mut self, candidates: Vec<Candidate>) {
        for candidate in candidates {
            self.judge(candidate);
        }
    }

    pub fn set_fate(&mut self, id: StrokeId, fate: Fate) {
        let before = std::mem::replace(&mut self.strokes[id.0 as usize].fate, fate);
        if before == Fate::Cut || fate == Fate::Cut {
            self.linework = None;
        }
    }

    /// Replaces a stroke's geometry by the first of `edges`, and adds the rest as strokes like it.
    pub fn redraw(&mut self, id: StrokeId, edges: &[Edge]) {
        self.halves[id.0 as usize].edge = edges[0];
        for &edge in &edges[1..] {
            self.halves.push(self.half(id).along(edge));
            self.strokes.push(self.stroke(id));
        }
        (self.linework, self.stroke_index) = (None, OnceCell::new());
    }
}
