//! Writes sheets as HL.

use std::f64::consts::{FRAC_PI_2, PI};
use std::io::Write;
use std::ops::Range;

use rayon::prelude::*;

use crate::formats::text::{LONGEST_LINE, word};
use crate::geom::{Edge, MAX_COORDINATE, Point, Tolerance};
use crate::sheet::{Attributes, HalfEdge, Loop, Number, Sheet};
use crate::{Error, Result};

/// Angles keep this many digits, so that a right angle is 90 and survives a trip through radians unchanged.
const ANGLE_DIGITS: i32 = 14;
/// The most, in radians, by which that rounding moves a start and a sweep together.
pub(super) const ANGLE_ROUNDING: f64 = 2e-13;
/// Text is made on several threads in pieces of about this many half-edges.
const PIECE: usize = 512;
/// How many pieces are made before they are written.
const PIECES_AT_ONCE: usize = 12;

/// Writes one stream. Only [`Writer::finish`] writes `end`, so a stream that was abandoned cannot pass for whole.
pub struct Writer<W> {
    out: W,
    begun: bool,
}

impl<W: Write> Writer<W> {
    /// Nothing is written yet.
    pub fn new(out: W) -> Self {
        Self { out, begun: false }
    }

    fn begin(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.begun, true) {
            self.out.write_all(b"HL 1\n")?;
        }
        Ok(())
    }

    /// Writes a sheet and its loops.
    pub fn sheet(&mut self, sheet: &Sheet) -> Result<()> {
        self.begin()?;
        let mut head = b"sheet".to_vec();
        end_record(&sheet.attributes, &mut head)?;
        self.out.write_all(&head)?;
        self.loops(sheet)?;
        for words in sheet.attributes.brep().into_iter().flat_map(str::lines) {
            writeln!(self.out, "#brep {}", words.trim_start())?;
        }
        Ok(())
    }

    fn loops(&mut self, sheet: &Sheet) -> Result<()> {
        let (tolerance, mut pieces, mut size) = (sheet.tolerance(), vec![Vec::new()], 0);
        for each in &sheet.loops {
            for (i, run) in each.half_edges.chunks(PIECE).enumerate() {
                if size >= PIECE {
                    pieces.push(Vec::new());
                    size = 0;
                }
                size += run.len();
                pieces.last_mut().expect("there is always a piece").push((Some(each).filter(|_| i == 0), run));
            }
        }
        if let [piece] = &pieces[..] {
            return Ok(self.out.write_all(&text_of(piece, tolerance)?)?);
        }
        for batch in pieces.chunks(PIECES_AT_ONCE) {
            let texts: Vec<_> = batch.par_iter().map(|piece| text_of(piece, tolerance)).collect();
            texts.into_iter().try_for_each(|text| Ok::<_, Error>(self.out.write_all(&text?)?))?;
        }
        Ok(())
    }

    /// Writes some sheets and then `end`.
    pub fn stream<'a>(mut self, sheets: impl IntoIterator<Item = &'a Sheet>) -> Result<W> {
        sheets.into_iter().try_for_each(|sheet| self.sheet(sheet))?;
        self.finish()
    }

    /// Writes `end`, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        self.begin()?;
        self.out.write_all(b"end\n")?;
        Ok(self.out)
    }
}

/// The text of runs of half-edges, each after the record of the loop that it begins.
fn text_of(runs: &[(Option<&Loop>, &[HalfEdge])], tolerance: Tolerance) -> Result<Vec<u8>> {
    let mut out = Vec::with_capacity(runs.iter().map(|(_, run)| 64 + 128 * run.len()).sum());
    let mut last = None;
    for (begins, run) in runs {
        if let Some(each) = begins {
            write!(out, "loop {}", each.id)?;
            end_record(&each.attributes, &mut out)?;
        }
        for half in *run {
            if half.edge.misfit() <= tolerance.get() * (1.0 + f64::from(f32::EPSILON)) {
                half_edge(half, &half.edge, &mut last, &mut out)?;
            } else {
                // Scaling, or a finer tolerance, has left the ends too far off the circle for a reader.
                let most = if half.edge.sweep().abs() < PI + FRAC_PI_2 { PI + FRAC_PI_2 } else { PI };
                half.edge
                    .parts(most)
                    .try_for_each(|part| half_edge(half, &part.through_its_ends(), &mut last, &mut out))?;
            }
        }
    }
    Ok(out)
}

/// `last` is the point at which the edge before finished, and where its text stands in `out`.
#[inline]
fn half_edge(half: &HalfEdge, edge: &Edge, last: &mut Option<(Point, Range<usize>)>, out: &mut Vec<u8>) -> Result<()> {
    let ends = [edge.start.x, edge.start.y, edge.finish.x, edge.finish.y];
    if !ends.iter().all(|number| number.abs() <= MAX_COORDINATE) {
        return Err(Error::invalid(format!(
            "the result reaches beyond the limit of {} for a coordinate",
            Number(MAX_COORDINATE)
        )));
    }
    out.extend_from_slice(if edge.arc.is_some() { b"arc " } else { b"line " });
    out.extend_from_slice(word(&half.entity).as_bytes());
    let put = |number: Number, out: &mut Vec<u8>| {
        out.push(b' ');
        number.write(out);
    };
    match last.take() {
        Some((point, text)) if point == edge.start => out.extend_from_within(text),
        _ => ends[..2].iter().for_each(|&number| put(Number(number), out)),
    }
    let from = out.len();
    ends[2..].iter().for_each(|&number| put(Number(number), out));
    *last = Some((edge.finish, from..out.len()));
    arc_numbers(edge).iter().flatten().for_each(|&number| put(number, out));
    end_record(&half.attributes, out)
}

/// An arc's centre, radius, start and sweep.
#[inline]
pub(crate) fn arc_numbers(edge: &Edge) -> Option<[Number; 5]> {
    let (arc, radial) = edge.arc.map(|arc| (arc, edge.start - arc.centre))?;
    // A fixed number of places, since rounding noise in a start near zero would otherwise print in full.
    let start = ((radial.y + 0.0).atan2(radial.x).to_degrees() * 1e11).round() / 1e11;
    let sweep = Number::rounded(arc.sweep.to_degrees(), ANGLE_DIGITS);
    Some([Number(arc.centre.x), Number(arc.centre.y), Number(arc.radius), Number(start), sweep])
}

#[inline]
fn end_record(attributes: &Attributes, out: &mut Vec<u8>) -> Result<()> {
    /// Room on a line for the rest of its record.
    const FIELDS: usize = 1024;
    let before = out.len();
    for (key, value) in attributes.iter() {
        out.push(b' ');
        out.extend_from_slice(
            if key.is_empty() || key.contains(is_special) { word(key) } else { key.into() }.as_bytes(),
        );
        out.push(b'=');
        if value.is_empty() || value.contains(|c| c != '=' && is_special(c)) {
            quote(value, out)?;
        } else {
            out.extend_from_slice(value.as_bytes());
        }
    }
    if out.len() - before > LONGEST_LINE - FIELDS {
        return Err(Error::invalid(format!("a record's attributes pass the limit of {LONGEST_LINE} bytes for a line")));
    }
    out.push(b'\n');
    Ok(())
}

fn is_special(c: char) -> bool {
    c.is_whitespace() || c.is_control() || matches!(c, '"' | '\'' | '\\' | '=')
}

fn quote(value: &str, out: &mut Vec<u8>) -> std::io::Result<()> {
    out.push(b'"');
    for c in value.chars() {
        match c {
            '"' | '\\' | '\n' | '\t' | '\r' => write!(out, "{}", c.escape_default())?,
            _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => write!(out, "\\u{:04X}", u32::from(c))?,
            _ => write!(out, "{c}")?,
        }
    }
    out.push(b'"');
    Ok(())
}
