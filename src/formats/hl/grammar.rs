//! One line of HL as a record.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take, take_till, take_till1};
use nom::combinator::{cut, map_opt, value};
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::formats::text::quoted;
use crate::geom::{Arc, Edge, MAX_COORDINATE, Point, distance, heading};
use crate::sheet::{Attributes, HalfEdge, Number, Text, parse_local_number};

/// The most attributes that one record may have.
const MOST_ATTRIBUTES: usize = 1000;

/// What one line holds.
pub(super) enum Line {
    /// With the distance by which an arc's numbers disagree.
    HalfEdge(HalfEdge, f64),
    Record(Record),
}

/// Any record but a half-edge.
pub(super) enum Record {
    /// A blank line or a comment.
    Nothing,
    Header,
    Sheet(Attributes),
    Loop(u64, Attributes),
    End,
    /// Some of the words of a feature's exact faces.
    Brep(Box<str>),
}

/// What the last records held that the next may well repeat, each with its text, so that it need not be parsed again.
#[derive(Default)]
pub(super) struct Last<'a> {
    /// The attributes of the last two loops, since faces and outlines take turns. Those that are alike share memory.
    loops: [(&'a [u8], Attributes); 2],
}

impl<'a> Last<'a> {
    fn loop_attributes(&mut self, text: &'a [u8]) -> Result<Attributes, String> {
        if self.loops[0].0 != text {
            self.loops.swap(0, 1);
        }
        if self.loops[0].0 != text {
            self.loops[0] = (text, attributes(text)?);
        }
        Ok(self.loops[0].1.clone())
    }
}

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

#[inline]
fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

#[inline]
fn blanks(input: &[u8]) -> &[u8] {
    &input[input.iter().position(|&byte| !is_blank(byte)).unwrap_or(input.len())..]
}

#[inline]
fn word(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_till1(is_blank).parse(blanks(input))
}

#[inline]
fn number(input: &[u8]) -> Parsed<'_, f64> {
    let input = blanks(input);
    match fast_float2::parse_partial::<f64, _>(input) {
        Ok((number, used)) if number.is_finite() && input.get(used).is_none_or(|&next| is_blank(next)) => {
            Ok((&input[used..], number))
        }
        _ => map_opt(word, parse_local_number).parse(input),
    }
}

fn escape(input: &[u8]) -> Parsed<'_, char> {
    let code = |digits: &[u8]| char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
    let named = alt((value('\n', tag("n")), value('\t', tag("t")), value('\r', tag("r"))));
    let itself = alt((value('"', tag("\"")), value('\\', tag("\\"))));
    preceded(tag("\\"), alt((named, itself, preceded(tag("u"), map_opt(take(4usize), code))))).parse(input)
}

fn text(bytes: &[u8]) -> Option<Text> {
    Text::from_utf8(bytes).ok()
}

fn attribute(input: &[u8]) -> Parsed<'_, (Text, Text)> {
    let key = map_opt(take_till1(|byte| is_blank(byte) || byte == b'=' || byte == b'"'), text);
    let piece = alt((map_opt(is_not("\"\\"), text), escape.map(|c| [c].into_iter().collect())));
    let pieces = fold_many0(piece, Text::default, |all, piece: Text| all + &piece);
    let value = alt((delimited(tag("\""), pieces, cut(tag("\""))), map_opt(take_till(is_blank), text)));
    (key, tag("="), value).map(|(key, _, value)| (key, value)).parse(input)
}

/// The attributes that end a record. Of two with one key, the later counts.
fn attributes(mut rest: &[u8]) -> Result<Attributes, String> {
    let mut pairs: Vec<(Text, Text)> = Vec::new();
    loop {
        rest = blanks(rest);
        if rest.is_empty() {
            return Ok(Attributes::from_pairs(pairs));
        }
        let parsed = attribute(rest).ok().filter(|(after, _)| after.first().is_none_or(|&next| is_blank(next)));
        let Some((after, pair)) = parsed else {
            return Err(match str::from_utf8(rest) {
                Err(_) => "the text is not UTF-8; save the file as UTF-8".to_owned(),
                Ok(_) => format!(
                    "{} is not key=value; a value with blanks needs double quotes, and in them \\\\ stands for a backslash",
                    quoted(rest)
                ),
            });
        };
        match pairs.iter().position(|(key, _)| *key == pair.0) {
            Some(earlier) => pairs[earlier] = pair,
            None if pairs.len() == MOST_ATTRIBUTES => {
                return Err(format!("more attributes than the limit of {MOST_ATTRIBUTES}"));
            }
            None => pairs.push(pair),
        }
        rest = after;
    }
}

/// An entity, the numbers called `names`, and attributes.
fn fields<const N: usize>(input: &[u8], names: &[&str; N]) -> Result<(Text, [f64; N], Attributes), String> {
    let form = || format!("the form is {} ENTITY {}", if N == 4 { "line" } else { "arc" }, names.join(" "));
    let (mut rest, entity) =
        map_opt(word, text).parse(input).map_err(|_| format!("the entity is missing or not UTF-8; {}", form()))?;
    let mut numbers = [0.0; N];
    for (i, name) in names.iter().enumerate() {
        (rest, numbers[i]) = number(rest).map_err(|_| match word(rest) {
            Ok((_, found)) => format!("{name} is {}, which is no finite number; {}", quoted(found), form()),
            Err(_) => format!("{name} is missing; {}", form()),
        })?;
    }
    if numbers[..4].iter().any(|number| number.abs() > MAX_COORDINATE) {
        return Err(format!("a coordinate is beyond the limit of {}", Number(MAX_COORDINATE)));
    }
    Ok((entity, numbers, if rest.is_empty() { Attributes::default() } else { attributes(rest)? }))
}

/// The arc that nine numbers give, and the distance by which they disagree.
#[inline(always)]
pub(crate) fn arc_from_numbers([xs, ys, xf, yf, cx, cy, radius, from, sweep]: [f64; 9]) -> Result<(Edge, f64), String> {
    if radius <= 0.0 || !sweep.to_radians().is_normal() || sweep.abs() > 360.0 {
        return Err("an arc needs a radius above 0, and a sweep between -360 and 360 that is not 0".into());
    }
    if [xs, ys, xf, yf, radius * sweep / 360.0, radius / MAX_COORDINATE].iter().any(|size| size.abs() > MAX_COORDINATE)
    {
        return Err(format!("the arc reaches beyond the limit of {} for a coordinate", Number(MAX_COORDINATE)));
    }
    let (start, finish, centre) = (Point::new(xs, ys), Point::new(xf, yf), Point::new(cx, cy));
    let miss = |end: Point, degrees: f64| distance(end, centre + heading(degrees) * radius);
    // A huge radius magnifies the rounding of the angles.
    let misfit = miss(start, from).max(miss(finish, from + sweep)) - radius * super::write::ANGLE_ROUNDING;
    Ok((Edge { start, finish, arc: Some(Arc { centre, radius, sweep: sweep.to_radians() }) }, misfit))
}

fn line(input: &[u8]) -> Result<Line, String> {
    let (entity, [xs, ys, xf, yf], attributes) = fields(input, &["xs", "ys", "xf", "yf"])?;
    let edge = Edge::line(Point::new(xs, ys), Point::new(xf, yf));
    Ok(Line::HalfEdge(HalfEdge { edge, entity, attributes }, 0.0))
}

fn arc(input: &[u8]) -> Result<Line, String> {
    let (entity, numbers, attributes) =
        fields(input, &["xs", "ys", "xf", "yf", "cx", "cy", "radius", "start", "sweep"])?;
    arc_from_numbers(numbers).map(|(edge, misfit)| Line::HalfEdge(HalfEdge { edge, entity, attributes }, misfit))
}

/// Reads one line. The error says what is wrong with it.
pub(super) fn parse_line<'a>(text: &'a [u8], last: &mut Last<'a>) -> Result<Line, String> {
    // Files that were joined by cat may each bring a byte-order mark.
    match word(text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text)) {
        Err(_) => Ok(Line::Record(Record::Nothing)),
        Ok((rest, b"line")) => line(rest),
        Ok((rest, b"arc")) => arc(rest),
        Ok((rest, name)) => record(name, rest, last).map(Line::Record),
    }
}

/// The record that has this `name`, which the `rest` of its line follows.
fn record<'a>(name: &[u8], rest: &'a [u8], last: &mut Last<'a>) -> Result<Record, String> {
    match name {
        b"loop" => {
            let whole = |digits| str::from_utf8(digits).ok()?.parse().ok();
            let (rest, id) =
                map_opt(word, whole).parse(rest).map_err(|_| "a loop needs a whole number, as in: loop 1")?;
            Ok(Record::Loop(id, last.loop_attributes(rest)?))
        }
        b"sheet" => attributes(rest).map(Record::Sheet),
        b"end" => attributes(rest).map(|_| Record::End),
        b"HL" => match word(rest) {
            Ok((rest, b"1")) => attributes(rest).map(|_| Record::Header),
            Ok((_, version)) => {
                Err(format!("this is HL version {}, and only 1 is known; update halfloop", quoted(version)))
            }
            Err(_) => Err("the version is missing; a stream begins with HL 1".into()),
        },
        b"#brep" => Ok(str::from_utf8(rest).map_or(Record::Nothing, |words| Record::Brep(words.trim().into()))),
        _ if name.starts_with(b"#") => Ok(Record::Nothing),
        _ => Err(format!("{} is no record of HL, which has sheet, loop, line, arc and end", quoted(name))),
    }
}
