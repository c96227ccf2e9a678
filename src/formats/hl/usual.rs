//! A short way through the half-edge records that the tools themselves write, which are nearly all of any stream.
//!
//! It takes a record only if that has single spaces, no attributes and nothing wrong. It explains no fault, and leaves
//! every other line to the grammar, which gives the same half-edge for those that are taken here.
//!
//! Most numbers have been seen before: a half-edge starts where the last one finished, and an outline runs back along
//! its face. Text that is the same as it was there is not parsed again.

use super::grammar::arc_from_numbers;
use crate::geom::{Edge, MAX_COORDINATE, Point};
use crate::sheet::{Attributes, HalfEdge, Text};

/// Finite numbers, and their text with a space before each.
#[derive(Clone, Copy)]
struct Spelled<'a, const N: usize> {
    text: &'a [u8],
    numbers: [f64; N],
}

impl<'a, const N: usize> Spelled<'a, N> {
    /// Takes the numbers from the start of `fields`.
    #[inline(always)]
    fn parse(fields: &mut &'a [u8]) -> Option<Self> {
        let (mut numbers, mut length) = ([0.0; N], 0);
        for number in &mut numbers {
            let (value, used) = fast_float2::parse_partial::<f64, _>(fields[length..].strip_prefix(b" ")?).ok()?;
            (*number, length) = (value, length + 1 + used);
        }
        let is_sound = numbers.iter().all(|number| number.is_finite()) && *fields.get(length)? <= b' ';
        is_sound.then(|| fields.split_off(..length)).flatten().map(|text| Self { text, numbers })
    }

    /// Takes these same numbers from the start of `fields`, if they stand there.
    #[inline(always)]
    fn repeated(self, fields: &mut &[u8]) -> Option<Self> {
        *fields = fields.strip_prefix(self.text).filter(|after| after.first().is_some_and(|&next| next <= b' '))?;
        Some(self)
    }
}

/// What a half-edge's twin would repeat.
#[derive(Clone, Copy)]
struct Outward<'a> {
    start: Spelled<'a, 2>,
    /// An arc's centre and radius.
    circle: Option<Spelled<'a, 3>>,
}

/// Reads the usual half-edges of some lines, in order.
#[derive(Default)]
pub(super) struct Usual<'a> {
    /// Where the last half-edge finished.
    finish: Option<Spelled<'a, 2>>,
    /// The half-edges that none has run back along yet, the latest last.
    trail: Vec<Outward<'a>>,
}

impl<'a> Usual<'a> {
    /// Gives `add` the half-edge that `text` begins with and its misfit, and returns the lines that follow it.
    #[inline(always)]
    pub fn half_edge(&mut self, text: &'a [u8], ending: u8, add: impl FnOnce(HalfEdge, f64)) -> Option<&'a [u8]> {
        let (is_arc, mut rest) = match text {
            [b'l', b'i', b'n', b'e', b' ', rest @ ..] => (false, rest),
            [b'a', b'r', b'c', b' ', rest @ ..] => (true, rest),
            _ => return None,
        };
        let entity = rest.split_off(..rest.iter().position(|&byte| byte <= b' ').filter(|&length| length > 0)?)?;
        let entity = Text::from_utf8(entity).ok()?;

        let start = self.finish.and_then(|last| last.repeated(&mut rest)).or_else(|| Spelled::parse(&mut rest))?;
        let twin = self.trail.pop_if(|outward| outward.start.repeated(&mut rest).is_some());
        let finish = twin.map(|twin| twin.start).or_else(|| Spelled::parse(&mut rest))?;
        self.finish = Some(finish);
        let ([xs, ys], [xf, yf]) = (start.numbers, finish.numbers);

        let mut circle = None;
        let (edge, misfit) = if is_arc {
            circle = twin.and_then(|twin| twin.circle?.repeated(&mut rest)).or_else(|| Spelled::parse(&mut rest));
            let ([cx, cy, radius], [from, sweep]) = (circle?.numbers, Spelled::parse(&mut rest)?.numbers);
            arc_from_numbers([xs, ys, xf, yf, cx, cy, radius, from, sweep]).ok()?
        } else if [xs, ys, xf, yf].iter().all(|number| number.abs() <= MAX_COORDINATE) {
            (Edge::line(Point::new(xs, ys), Point::new(xf, yf)), 0.0)
        } else {
            return None;
        };
        if twin.is_none() {
            self.trail.push(Outward { start, circle });
        }
        let rest = match rest {
            [end, rest @ ..] | [b'\r', end, rest @ ..] if *end == ending => rest,
            _ => return None,
        };
        add(HalfEdge { edge, entity, attributes: Attributes::default() }, misfit);
        Some(rest)
    }
}

#[cfg(test)]
mod tests {
    use super::super::grammar::{Last, Line, parse_line};
    use super::*;

    #[test]
    fn a_record_that_is_taken_is_what_the_grammar_makes_of_it() {
        // Each line, and whether it is usual. Some begin as a twin or a follower would, and then differ.
        let lines = [
            ("line a 0 0 1 2", true),
            ("line b 1 25 1 2.5", true),
            ("arc c 1 2.5 1 4.5 1 3.5 1 -90 180", true),
            ("arc c 1 4.5 1 2.5 1 3.5 1.25 90 -180", true),
            ("line b 1 2.5 1 25\r", true),
            ("line é 1 25 0 0e1", true),
            ("line d 0 0 1 2 layer=x", false),
            ("line d 0 0 1 2,5", false),
            ("line d 0 0 1-2", false),
            ("line d 0 0 1 inf", false),
            ("line d 0 0 1 1e13", false),
            ("line d 0 0 1", false),
            ("arc d 0 0 2 0 1 0 0 180 180", false),
        ];
        let text: String = lines.iter().map(|(line, _)| format!("{line}\n")).collect();
        let (mut usual, mut rest) = (Usual::default(), text.as_bytes());
        for (line, is_usual) in lines {
            let mut taken = None;
            usual.half_edge(rest, b'\n', |half, misfit| taken = Some((half, misfit)));
            let expected = match parse_line(line.as_bytes(), &mut Last::default()) {
                Ok(Line::HalfEdge(half, misfit)) => Some((half, misfit)),
                _ => None,
            };
            assert_eq!(taken.is_some(), is_usual, "{line}");
            assert!(!is_usual || taken == expected, "{line}");
            rest = &rest[line.len() + 1..];
        }
    }
}
