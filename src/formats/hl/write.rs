//! Writes sheets as HL.

use std::f64::consts::{FRAC_PI_2, PI};
use std::io::Write;

use rayon::prelude::*;

use super::is_worth_sharing;
use super::printed::Printed;
use crate::formats::text::{LONGEST_LINE, word};
use crate::geom::{Edge, MAX_COORDINATE, Tolerance};
use crate::sheet::{Attributes, HalfEdge, Loop, Number, Sheet};
use crate::{Error, Result};

/// Angles keep this many digits, so that a right angle is 90 and survives a trip through radians unchanged.
const ANGLE_DIGITS: i32 = 14;
/// The most, in radians, by which that rounding moves a start and a sweep together.
pub(super) const ANGLE_ROUNDING: f64 = 2e-13;
/// Text is made in pieces of about this many half-edges, which can be shared among threads.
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
        if pieces.len() == 1 || !is_worth_sharing(pieces.len() * PIECE) {
            for piece in &pieces {
                self.out.write_all(&text_of(piece, tolerance)?)?;
            }
            return Ok(());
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
    let mut out = Printed::with_capacity(runs.iter().map(|(_, run)| 64 + 128 * run.len()).sum());
    for (begins, run) in runs {
        if let Some(each) = begins {
            write!(out.text, "loop {}", each.id)?;
            end_record(&each.attributes, &mut out.text)?;
        }
        for half in *run {
            if half.edge.misfit() <= tolerance.get() * (1.0 + f64::from(f32::EPSILON)) {
                half_edge(half, &half.edge, &mut out)?;
            } else {
                // Scaling, or a finer tolerance, has left the ends too far off the circle for a reader.
                let most = if half.edge.sweep().abs() < PI + FRAC_PI_2 { PI + FRAC_PI_2 } else { PI };
                half.edge.parts(most).try_for_each(|part| half_edge(half, &part.through_its_ends(), &mut out))?;
            }
        }
    }
    Ok(out.text)
}

#[inline]
fn half_edge(half: &HalfEdge, edge: &Edge, out: &mut Printed) -> Result<()> {
    let ends = [edge.start.x, edge.start.y, edge.finish.x, edge.finish.y];
    if !ends.iter().all(|number| number.abs() <= MAX_COORDINATE) {
        return Err(Error::invalid(format!(
            "the result reaches beyond the limit of {} for a coordinate",
            Number(MAX_COORDINATE)
        )));
    }
    out.text.extend_from_slice(if edge.arc.is_some() { b"arc " } else { b"line " });
    if is_plain(&half.entity) {
        out.text.extend_from_slice(half.entity.as_bytes());
    } else {
        out.text.extend_from_slice(word(&half.entity).as_bytes());
    }
    for number in ends {
        out.number(Number(number));
    }
    if let Some(numbers) = arc_numbers(edge) {
        for number in numbers {
            out.number(number);
        }
    }
    if half.attributes.is_empty() {
        out.text.push(b'\n');
        return Ok(());
    }
    end_record(&half.attributes, &mut out.text)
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
        if is_plain(key) {
            out.extend_from_slice(key.as_bytes());
        } else {
            out.extend_from_slice(word(key).as_bytes());
        }
        out.push(b'=');
        if !is_plain(value) && (value.is_empty() || value.contains(|c| c != '=' && is_special(c))) {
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

/// A quick test, which nearly every word passes, that it can be written as it is.
#[inline]
fn is_plain(text: &str) -> bool {
    // A table, since a branch between letters and digits cannot be predicted in a handle such as 5EC3.
    static IS_PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'_');
            byte += 1;
        }
        table
    };
    !text.is_empty() && text.bytes().all(|byte| IS_PLAIN[usize::from(byte)])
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
