//! Puts HL's records together into sheets, and checks them.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::grammar::Record;
use super::is_worth_sharing;
use super::piece::{Entry, Piece};
use crate::formats::text::Lines;
use crate::formats::{Format, Source};
use crate::geom::{Tolerance, distance};
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Number, Sheet, Units, parse_local_number};
use crate::{Error, Result};

/// Text is parsed in pieces of about this many bytes, which stay in the cache and can be shared among threads.
const PIECE: usize = 32 * 1024;
/// An arc's end may be off its circle by the tolerance, and off its stated angle by as much again.
const ARC_SLACK: f64 = 2.0;
const OUTSIDE: &str = "this record is outside a stream, which runs from `HL 1` to `end`";

/// Reads the sheets of one or more streams, holding one sheet at a time.
pub struct Reader<'a> {
    lines: Lines<'a>,
    assembler: Assembler,
    /// What stopped the reading, to be given out after the sheets before it.
    outcome: Option<Result<()>>,
    line: u64,
}

/// Which outlines a reader keeps. They repeat the faces' edges, and take half of a sheet's memory. All are checked.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Outlines {
    #[default]
    All,
    /// Those that are not just the face before them, run the other way. No edge is lost by that.
    Distinct,
    /// Those that have a tail, or that no face comes before. No material is lost by that.
    WithTails,
}

#[derive(Default)]
struct Assembler {
    line: u64,
    in_stream: bool,
    streams: usize,
    /// The sheet being read, its line and its tolerance.
    sheet: Option<(Sheet, u64, Tolerance)>,
    /// The loop being read and the line of its last record.
    open: Option<(Loop, u64)>,
    ready: VecDeque<(Sheet, u64)>,
    outlines: Outlines,
    /// Whether the sheet being read has a face yet.
    has_face: bool,
}

impl<'a> Reader<'a> {
    /// It is an error if `source` is in another format.
    pub fn new(source: Source<'a>) -> Result<Self> {
        if source.format() != Format::Hl {
            return Err(Error::invalid(format!(
                "this is {}, not HL; pass it through extract-loops{} first",
                source.format().name(),
                if source.format() == Format::Step { " or recognize-features" } else { "" }
            )));
        }
        Ok(Self { lines: source.lines(), assembler: Assembler::default(), outcome: None, line: 0 })
    }

    /// The same reader, which keeps only these outlines.
    pub(crate) fn keeping(mut self, outlines: Outlines) -> Self {
        self.assembler.outlines = outlines;
        self
    }

    /// The line at which the sheet that was given out last began.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Reads what is at hand. Returns whether there may be more.
    fn advance(&mut self) -> Result<bool> {
        self.lines.number = self.assembler.line;
        let Some((block, ending)) = self.lines.block()? else { return self.assembler.finish().map(|()| false) };
        let mut rest = block;
        let pieces = std::iter::from_fn(|| {
            let from = PIECE.min(rest.len()).checked_sub(1)?;
            rest.split_off(..from + 1 + memchr::memchr(ending, &rest[from..])?)
        });
        if block.len() <= PIECE || !is_worth_sharing(self.assembler.line as usize) {
            for text in pieces {
                self.assembler.take(Piece::parse(text, ending))?;
            }
            return Ok(true);
        }
        let parsed: Vec<Piece> = pieces.collect::<Vec<_>>().par_iter().map(|text| Piece::parse(text, ending)).collect();
        for piece in parsed {
            self.assembler.take(piece)?;
        }
        Ok(true)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Sheet>;

    fn next(&mut self) -> Option<Result<Sheet>> {
        loop {
            if let Some((sheet, line)) = self.assembler.ready.pop_front() {
                self.line = line;
                return Some(Ok(sheet));
            }
            if let Some(outcome) = &mut self.outcome {
                return std::mem::replace(outcome, Ok(())).err().map(Err);
            }
            self.outcome = match self.advance() {
                Ok(true) => None,
                ended => Some(ended.map(|_| ())),
            };
        }
    }
}

impl Assembler {
    fn take(&mut self, Piece { entries, half_edges, misfits }: Piece) -> Result<()> {
        let (mut half_edges, mut misfits) = (half_edges.into_iter(), &misfits[..]);
        for entry in entries {
            match entry {
                Entry::HalfEdges(count) => {
                    self.add_half_edges(half_edges.by_ref().take(count), &misfits[..count])?;
                    misfits = &misfits[count..];
                }
                Entry::Record(record) => self.add_record(record)?,
                Entry::Fault(message) => return Err(Error::at(self.line + 1, message)),
            }
        }
        Ok(())
    }

    fn add_record(&mut self, record: Record) -> Result<()> {
        self.line += 1;
        let line = self.line;
        let fault = |message: &str| Error::at(line, message);
        match record {
            Record::Nothing => {}
            Record::Brep(words) => self.add_brep(&words),
            Record::Header if self.in_stream => {
                return Err(fault(
                    "a new stream begins, but the one before has no `end`: the tool that wrote it failed",
                ));
            }
            Record::Header => (self.in_stream, self.streams) = (true, self.streams + 1),
            _ if !self.in_stream => return Err(fault(OUTSIDE)),
            Record::Loop(id, attributes) => {
                self.close_loop()?;
                if self.sheet.is_none() {
                    return Err(fault("a loop needs a sheet record before it"));
                }
                attributes.get("kind").map(str::parse::<Kind>).transpose().map_err(|message| fault(&message))?;
                self.open = Some((Loop { id, attributes, half_edges: Vec::new() }, line));
            }
            Record::Sheet(attributes) => {
                self.close_sheet()?;
                let sheet =
                    Sheet { attributes: checked(attributes).map_err(|message| fault(&message))?, loops: Vec::new() };
                let tolerance = sheet.tolerance();
                self.sheet = Some((sheet, line, tolerance));
            }
            Record::End => {
                self.close_sheet()?;
                self.in_stream = false;
            }
        }
        Ok(())
    }

    /// Adds half-edges that stand on the next lines, each of which has its place in `misfits`.
    fn add_half_edges(&mut self, run: impl Iterator<Item = HalfEdge>, misfits: &[f64]) -> Result<()> {
        let (Some((Loop { half_edges, .. }, last_line)), Some((_, _, tolerance))) = (&mut self.open, &self.sheet)
        else {
            let fault = if self.in_stream { "a half-edge needs a loop record before it" } else { OUTSIDE };
            return Err(Error::at(self.line + 1, fault));
        };
        let first = half_edges.len();
        half_edges.extend(run);
        for (place, &misfit) in (first..).zip(misfits) {
            self.line += 1;
            if misfit > ARC_SLACK * tolerance.get() {
                let misfit = Number::rounded(misfit, 3);
                let fault = format!("the arc's centre, radius and angles miss its ends by {misfit}");
                return Err(Error::at(self.line, fault));
            }
            let Some([before, HalfEdge { edge, .. }]) = half_edges[..=place].last_chunk_mut() else { continue };
            if before.edge.finish != edge.start {
                if !tolerance.joins(before.edge.finish, edge.start) {
                    let gap = Number::rounded(distance(before.edge.finish, edge.start), 3);
                    let fault = format!("this half-edge starts {gap} from where the one before finishes");
                    return Err(Error::at(self.line, fault));
                }
                *edge = edge.with_ends(before.edge.finish, edge.finish);
            }
        }
        *last_line = self.line;
        Ok(())
    }

    /// Anywhere but in a feature's sheet, from a line that begins `version`, such a line is a comment like any other.
    fn add_brep(&mut self, words: &str) {
        let Some((Sheet { attributes, .. }, ..)) = &mut self.sheet else { return };
        if attributes.brep().is_some() {
            attributes.brep_mut().extend(["\n", words]);
        } else if attributes.get("feature").is_some() && words.starts_with("version ") {
            attributes.brep_mut().push_str(words);
        }
    }

    fn close_loop(&mut self) -> Result<()> {
        let (Some((mut done, line)), Some((sheet, _, tolerance))) = (self.open.take(), &mut self.sheet) else {
            return Ok(());
        };
        let Some(start) = done.half_edges.first().map(|first| first.edge.start) else {
            return Err(Error::at(line, format!("loop {} has no half-edges", done.id)));
        };
        done.half_edges.shrink_to_fit();
        if let Some(HalfEdge { edge, .. }) = done.half_edges.last_mut() {
            if !tolerance.joins(edge.finish, start) {
                let gap = Number::rounded(distance(edge.finish, start), 3);
                let advice = "an open path is written out and back";
                return Err(Error::at(line, format!("loop {} finishes {gap} from its start; {advice}", done.id)));
            }
            *edge = edge.with_ends(edge.start, start);
        }
        let is_kept = match self.outlines {
            Outlines::All => true,
            _ if done.kind() != Kind::Outline => {
                self.has_face |= done.kind() == Kind::Face;
                true
            }
            Outlines::Distinct => !sheet.loops.last().is_some_and(|face| is_twin(face, &done)),
            Outlines::WithTails => !self.has_face || done.tips_of_tails().next().is_some(),
        };
        if is_kept {
            sheet.loops.push(done);
        }
        Ok(())
    }

    fn close_sheet(&mut self) -> Result<()> {
        self.close_loop()?;
        self.has_face = false;
        self.ready.extend(self.sheet.take().map(|(sheet, line, _)| (sheet, line)));
        Ok(())
    }

    fn finish(&self) -> Result<()> {
        if self.in_stream || self.streams == 0 {
            return Err(Error::at(
                self.line,
                "the input stops before `end`: it was cut short, or the tool that wrote it failed",
            ));
        }
        Ok(())
    }
}

/// Whether `outline` runs back along `face` from the same start, and says nothing that the face does not.
fn is_twin(face: &Loop, outline: &Loop) -> bool {
    let are_twins = |(out, back): (&HalfEdge, &HalfEdge)| {
        out.edge == back.edge.reversed()
            && out.entity == back.entity
            && (back.attributes.is_empty() || back.attributes == out.attributes)
    };
    face.kind() == Kind::Face
        && face.half_edges.len() == outline.half_edges.len()
        && face.half_edges.iter().zip(outline.half_edges.iter().rev()).all(are_twins)
}

/// A sheet's attributes, with its units and tolerance checked and in their standard spelling.
fn checked(mut attributes: Attributes) -> Result<Attributes, String> {
    if let Some(units) = attributes.get("units").map(str::parse::<Units>).transpose()? {
        attributes.set("units", units);
    }
    if let Some(text) = attributes.get("tolerance") {
        let tolerance = parse_local_number(text.as_bytes()).and_then(Tolerance::new);
        attributes
            .set_number("tolerance", tolerance.ok_or(format!("the tolerance {text:?} is no number above zero"))?.get());
    }
    Ok(attributes)
}
