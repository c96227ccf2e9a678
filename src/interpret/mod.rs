//! Reads a drawing as a draughtsman does, and gives the parts that it asks to have made.
//!
//! A drawing is written for a person. Besides the part it has a border, a title block, dimensions, bend lines, marks
//! and other views, and it may be drawn to a scale. Here those are told from the part's edges and become guides, and
//! the part comes out at full size.
//!
//! ```
//! use halfloop::drawing::{Aside, Reading};
//! use halfloop::formats::{Source, dxf};
//! use halfloop::interpret::Interpreter;
//! use halfloop::sheet::Warnings;
//!
//! let (reading, mut warnings) = (Reading::default(), Warnings::default());
//! let drawing = dxf::read(Source::open(std::fs::File::open("samples/clip.dxf")?)?, None, &mut warnings)?;
//! let read = Interpreter::default().interpret(drawing.annotated(&reading, &mut warnings)?, &reading, &mut warnings)?;
//! assert_eq!(read.scale.to_string(), "2:1");
//! assert_eq!(read.set_aside[0].aside, Aside::Border);
//! # Ok::<(), halfloop::Error>(())
//! ```
//!
//! `paper` holds the strokes and their fates. Each finder lists clues, `evidence` weighs them, and `stages` gives the
//! order. `docs/drawings.md` has the conventions that the finders rest on.

mod arrows;
mod batches;
mod bends;
mod border;
mod copies;
mod dimensions;
mod evidence;
mod leftovers;
mod lettering;
mod linework;
mod loose;
mod marks;
mod mend;
mod names;
mod openings;
mod other_views;
mod paper;
mod rectangles;
mod report;
mod scale;
mod stages;
mod stated;
mod symbols;
mod tables;
mod terminators;
mod units;
mod views;
mod words;

pub use scale::Scale;

use self::mend::Closed;
use self::paper::{Fate, Paper};
use self::scale::Scaling;
use crate::Result;
use crate::drawing::{Annotated, Aside, Reading, Sketch};
use crate::geom::Bounds;
use crate::planar::arrangement::Arrangement;
use crate::planar::ops::extract::{Extracted, drawn_in};
use crate::planar::ops::transform::to_full_size;
use crate::planar::region::contour::Drawn;
use crate::planar::{Finding, refit};
use crate::sheet::{Attributes, Length, Number, Sheet, Text, Warnings, counted};

/// The user's choices in interpreting a drawing. The default is right for most.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Interpreter {
    /// The one view to take, counted from 1.
    pub view: Option<usize>,
    /// The scale at which it is drawn, in place of that which its dimensions give.
    pub scale: Option<Scale>,
    /// The widest gap to close, as drawn. By default it is 0.05 mm, and each is warned of.
    pub close_gaps: Option<Length>,
    /// Turn runs of short chords back into arcs.
    pub refit: bool,
}

/// What a drawing means. Places and sizes are as drawn, but for those of the sheet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interpretation {
    /// The parts at full size, and all else as guides.
    pub sheet: Sheet,
    /// The views, in the order of their numbers.
    pub views: Vec<View>,
    /// The scale at which the parts are drawn.
    pub scale: Scale,
    /// Why that is the scale, in words.
    pub scale_evidence: String,
    /// Each thing that is not cut.
    pub set_aside: Vec<SetAside>,
}

/// One figure on a drawing: a view of a part, or one of several parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// The box round it.
    pub bounds: Bounds,
    /// Whether it is among the sheet's parts.
    pub is_cut: bool,
}

/// Something that is drawn and not cut.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SetAside {
    /// Its kind.
    pub aside: Aside,
    /// What it is more exactly, as one word: the `reason` of its guides.
    pub reason: &'static str,
    /// Why, in words.
    pub evidence: String,
    /// The box round it.
    pub bounds: Bounds,
    /// The entities that draw it.
    pub entities: Vec<Text>,
}

impl Interpreter {
    /// Sets aside what is not to be cut, mends the rest, and makes loops of it at full size.
    ///
    /// `reading` is that with which the drawing was [annotated](crate::drawing::Drawing::annotated).
    pub fn interpret(&self, drawing: Annotated, reading: &Reading, warnings: &mut Warnings) -> Result<Interpretation> {
        let mut batches = if self.refit { vec![drawing] } else { batches::batches(drawing) }.into_iter();
        let mut whole = self.interpret_batch(batches.next().unwrap_or_default(), reading, warnings)?;
        for batch in batches {
            whole.sheet.loops.append(&mut self.interpret_batch(batch, reading, warnings)?.sheet.loops);
        }
        whole.sheet.renumber();
        Ok(whole)
    }

    /// The same for a drawing that is arranged all at once.
    fn interpret_batch(
        &self,
        drawing: Annotated,
        reading: &Reading,
        warnings: &mut Warnings,
    ) -> Result<Interpretation> {
        let literal = drawing.literal;
        let mut paper = Paper::new(drawing, !reading.layers.is_empty());
        if !literal {
            stages::clear_annotation(&mut paper)?;
        }
        let mut closed = match self.close_gaps {
            Some(given) => {
                let limit = given.resolve(Sheet::units_in(&paper.attributes))?;
                mend::close_gaps(&mut paper, limit)?
            }
            None if reading.all => Vec::new(),
            None => {
                let limit = mend::usual_gap(&paper);
                mend::close_gaps(&mut paper, limit)?
            }
        };

        let (mut views, mut scaling) = (Vec::new(), Scaling::new(Scale::FULL, "every line is taken as it is drawn"));
        if !literal {
            (views, scaling) = self.find_parts(&mut paper, warnings)?;
        }
        if let Some(scale) = self.scale {
            scaling = Scaling::new(scale, "--scale says so");
        }
        // A gap in what is not cut is of no account.
        closed.retain(|gap| paper.fate(gap.stroke) == Fate::Cut);
        if self.close_gaps.is_none() {
            mend::warn_of_gaps(&paper, &closed, warnings);
        }
        let set_aside = report::set_aside(&paper);
        report::give_notice(&set_aside, warnings);

        let cut: Bounds = paper.linework()?.bodies().map(|(_, body)| body.reach).collect();
        let mut sheet = self.extract(paper, closed, reading, warnings)?;
        if scaling.scale != Scale::FULL {
            to_full_size(&mut sheet, scaling.scale.factor())?;
            sheet.attributes.set("scale", scaling.scale);
            if self.scale.is_none() {
                warnings.notice(format!(
                    "the part is drawn at {}, since {}, and was brought to full size; --scale 1:1 keeps it as drawn",
                    scaling.scale, scaling.reason
                ));
            }
        }
        if !literal && reading.units.is_none_or(|given| Some(given) != sheet.units()) {
            let full = Bounds { min: cut.min * scaling.scale.factor(), max: cut.max * scaling.scale.factor() };
            units::warn_of_absurd_size(sheet.units(), full, warnings);
        }
        Ok(Interpretation { sheet, views, scale: scaling.scale, scale_evidence: scaling.reason, set_aside })
    }

    /// Sets aside the other views and the last marks, warns of what is left in doubt, and finds the scale.
    fn find_parts(&self, paper: &mut Paper, warnings: &mut Warnings) -> Result<(Vec<View>, Scaling)> {
        let (views, main) = stages::find_parts(paper, self.view, warnings)?;
        paper.judge_all(leftovers::leftovers(paper, warnings));
        let is_cut: Vec<bool> =
            views.iter().map(|view| view.strokes.iter().any(|&id| paper.fate(id) == Fate::Cut)).collect();

        report::warn_of_doubts(paper, warnings);
        leftovers::warn_of_widths(paper, warnings);
        let linework = paper.linework()?;
        openings::warn_of_openings(paper, &linework, warnings);

        let mut scaling = Scaling::new(Scale::FULL, "nothing is drawn to cut");
        if let Some(view) = views.get(main) {
            // With a side view, a shape is one solid part, and lines within it are steps, chamfers or bends.
            let has_side_view = views.iter().zip(&is_cut).any(|(other, is_cut)| !is_cut && other.lines_up_with(view));
            let has_chamfer = paper.annotation().is_some() && view.has_narrow_face;
            if (has_side_view || has_chamfer) && view.faces > 1 && !view.has_axis && self.view.is_none() {
                warnings.push(format!(
                    "lines divide view 1 into {}, which come out as parts, but it may show one part that is not flat; \
                     boolean union joins them, and --view settles which view is cut",
                    counted(view.faces, "face")
                ));
            }
            if self.scale.is_none() {
                scaling = scale::scaling(paper, &views, main, warnings);
                scale::warn_of_other_scales(paper, &views, &is_cut, scaling.scale, warnings);
                units::settle_units(paper, &scaling, warnings);
            }
        }
        let views = views.iter().zip(is_cut).map(|(view, is_cut)| View { bounds: view.bounds, is_cut });
        Ok((views.collect(), scaling))
    }

    /// The loops of what is left to cut, and then the guides.
    fn extract(
        &self,
        mut paper: Paper,
        closed: Vec<Closed>,
        reading: &Reading,
        warnings: &mut Warnings,
    ) -> Result<Sheet> {
        let (linework, guides) = (paper.linework()?, report::guides(&paper));
        let gaps: Vec<Finding> = closed.into_iter().map(|gap| gap.finding).collect();
        let extracted = if self.refit {
            let bundles = report::bundles_of(&paper, &linework.strokes, Attributes::clone);
            let arcs =
                refit(&Sketch { attributes: paper.attributes.clone(), bundles }, reading.accuracy(&paper.attributes)?)?;
            let sources = drawn_in(&arcs);
            Extracted::new(&Arrangement::new(&sources, paper.tolerance)?, &sources, gaps, warnings)
        } else {
            let sources: Vec<Drawn> = linework.strokes.iter().map(|&id| paper.drawn(id)).collect();
            Extracted::new(&linework.arrangement, &sources, gaps, warnings)
        };
        // Their memory serves for the outlines.
        drop((linework, paper));
        Ok(extracted.into_sheet(&guides))
    }
}

impl Interpretation {
    /// The views, the scale and each thing that was set aside, as names and values for a person to read.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let extent = |bounds: Bounds| {
            let [x, y, width, height] = [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y]
                .map(|length| Number(self.sheet.tolerance().scaled(1000.0).tidy(length)));
            format!("{width} by {height} at {x},{y}")
        };
        let mut facts = Vec::new();
        for (view, number) in self.views.iter().zip(1..) {
            let fate = if view.is_cut { "cut" } else { "set aside" };
            facts.push(("view", format!("{number}, {}: {fate}", extent(view.bounds))));
        }
        facts.push(("scale", format!("{}, since {}", self.scale, self.scale_evidence)));
        for thing in &self.set_aside {
            let (aside, reason) = (thing.aside.name(), thing.reason.replace('-', " "));
            let kind = if aside == reason { reason } else { format!("{aside} ({reason})") };
            let entities = counted(thing.entities.len(), "entity");
            facts.push(("aside", format!("{kind}, {entities}, {}: {}", extent(thing.bounds), thing.evidence)));
        }
        facts
    }
}
