//! Loops as Lisp lists, which AutoLISP reads and prints as they are. `formats/list.md` describes them.
//!
//! ```
//! use halfloop::formats::{Source, hl, list};
//! use halfloop::sheet::Warnings;
//!
//! let plate = &hl::parse(&std::fs::read_to_string("samples/block.hl")?)?[0];
//! let mut text = Vec::new();
//! list::write(plate, &mut text, &mut Warnings::default())?;
//! assert_eq!(list::read(Source::open(&text[..])?, plate.tolerance())?.bounds(), plate.bounds());
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::io::{Read, Write};

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_till1, take_while1};
use nom::combinator::{map_opt, opt, recognize};
use nom::multi::{many_m_n, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::Source;
use super::hl::{arc_from_numbers, arc_numbers};
use super::text::{quoted, word};
use crate::geom::{Edge, MAX_COORDINATE, Point, Tolerance};
use crate::sheet::{HalfEdge, Kind, Loop, Number, Sheet, Warnings, counted, parse_local_number};
use crate::{Error, Result};

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// Blanks, comments, and the quote that may stand before a list.
fn filler(input: &[u8]) -> &[u8] {
    let comment = recognize((alt((tag(";"), tag("#"))), take_till(|byte| byte == b'\n' || byte == b'\r')));
    let skipped: Parsed<usize> =
        many0_count(alt((take_while1(|byte| byte <= b' ' || byte == b'\''), comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

fn mark<'a>(text: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, &'a [u8]> {
    move |input| tag(text).parse(filler(input))
}

fn atom(input: &[u8]) -> Parsed<'_, &[u8]> {
    let string = delimited(tag("\""), recognize(opt(is_not("\"\n"))), tag("\""));
    alt((string, take_till1(|byte| byte <= b' ' || b"()\";".contains(&byte)))).parse(filler(input))
}

fn half_edge(input: &[u8]) -> Parsed<'_, (&[u8], Vec<f64>)> {
    delimited(mark("("), (atom, many_m_n(4, 9, map_opt(atom, parse_local_number))), mark(")")).parse(input)
}

/// Reads the lists as one sheet of loose edges, to be extracted. An arc's numbers must agree within `tolerance`.
pub fn read(mut source: Source, tolerance: Tolerance) -> Result<Sheet> {
    let mut text = Vec::new();
    source.bytes.read_to_end(&mut text)?;
    let fault = |rest: &[u8], what: &str| {
        let (rest, ending) = (filler(rest), if text.contains(&b'\n') { b'\n' } else { b'\r' });
        let before = if rest.is_empty() { text.trim_ascii_end() } else { &text[..text.len() - rest.len()] };
        let line = 1 + memchr::memchr_iter(ending, before).count() as u64;
        let cut = !rest.contains(&b')');
        Error::at(
            line,
            if cut {
                "a list is not closed, so the file was cut short".to_owned()
            } else {
                format!("{what}, at {}", quoted(rest))
            },
        )
    };

    // All the loops may stand in one outer list.
    let wrapped = (mark("("), mark("(")).parse(&text).is_ok();
    let mut rest = if wrapped { &filler(&text)[1..] } else { &text[..] };
    let mut sheet = Sheet::default();
    while let Ok((after, _)) = preceded(mark("("), atom).parse(rest) {
        let mut half_edges = Vec::new();
        rest = after;
        while let Ok((after, (entity, numbers))) = half_edge(rest) {
            let edge = match numbers[..] {
                [xs, ys, xf, yf] if numbers.iter().all(|n| n.abs() <= MAX_COORDINATE) => {
                    Edge::line(Point::new(xs, ys), Point::new(xf, yf))
                }
                _ => {
                    let numbers = numbers
                        .try_into()
                        .map_err(|_| fault(rest, "a line has 4 coordinates up to 1e12, and an arc 9 numbers"))?;
                    let (edge, misfit) = arc_from_numbers(numbers).map_err(|why| fault(rest, &why))?;
                    let advice =
                        "the arc's numbers disagree; print more digits, with (rtos x 2 9), or give --tolerance";
                    Some(edge).filter(|_| misfit <= 2.0 * tolerance.get()).ok_or_else(|| fault(rest, advice))?
                }
            };
            half_edges.push(HalfEdge::new(edge, word(&String::from_utf8_lossy(entity))));
            rest = after;
        }
        (rest, _) = mark(")")(rest).map_err(|_| {
            fault(rest, "a half-edge is (entity xs ys xf yf), and an arc adds cx cy radius start sweep")
        })?;
        sheet.loops.push(Loop { id: sheet.loops.len() as u64 + 1, half_edges, ..Loop::default() });
    }
    if wrapped {
        (rest, _) = mark(")")(rest).map_err(|_| fault(rest, "a loop is (number half-edge ...)"))?;
    }
    if filler(rest).is_empty() { Ok(sheet) } else { Err(fault(rest, "a loop is (number half-edge ...)")) }
}

/// Writes each loop as a list on one line. Guides are left out, since they would come back as edges.
pub fn write(sheet: &Sheet, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let (guides, loops): (Vec<&Loop>, Vec<&Loop>) = sheet.loops.iter().partition(|each| each.kind() == Kind::Guide);
    if !guides.is_empty() {
        warnings.push(format!("left out {}, which the list form cannot mark", counted(guides.len(), "guide")));
    }
    for each in loops {
        write!(out, "({}", each.id)?;
        for HalfEdge { edge, entity, .. } in &each.half_edges {
            write!(out, " (\"{}\"", word(entity))?;
            let ends = [edge.start.x, edge.start.y, edge.finish.x, edge.finish.y].map(Number);
            for number in ends.into_iter().chain(arc_numbers(edge).into_iter().flatten()) {
                // Lisp divides whole numbers without a remainder, so every number is written as a real.
                write!(out, " {}", number.with_point())?;
            }
            write!(out, ")")?;
        }
        writeln!(out, ")")?;
    }
    Ok(())
}
