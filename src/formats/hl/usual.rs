//! A short way through the half-edge records that the tools themselves write, which are nearly all of any stream.
//!
//! It takes a record only if that has single spaces, no attributes and nothing wrong. It explains no fault, and leaves
//! every other line to the grammar, which gives the same half-edge for those that are taken here.

use super::grammar::{Finish, Last, arc_from_numbers};
use crate::geom::{Edge, MAX_COORDINATE, Point};
use crate::sheet::{Attributes, HalfEdge, Text};

/// Gives `add` the half-edge that `text` begins with and its misfit, and returns the lines that follow it.
#[inline(always)]
pub(super) fn usual_half_edge<'a>(
    text: &'a [u8],
    ending: u8,
    last: &mut Last<'a>,
    add: impl FnOnce(HalfEdge, f64),
) -> Option<&'a [u8]> {
    let (is_arc, mut rest) = match text {
        [b'l', b'i', b'n', b'e', b' ', rest @ ..] => (false, rest),
        [b'a', b'r', b'c', b' ', rest @ ..] => (true, rest),
        _ => return None,
    };
    let entity = rest.split_off(..rest.iter().position(|&byte| byte <= b' ').filter(|&length| length > 0)?)?;
    let entity = Text::from_utf8(entity).ok()?;

    let start = match last.finish.and_then(|finish| finish.repeated_in(rest)) {
        Some((point, after)) => {
            rest = after;
            point
        }
        None => point(&mut rest)?,
    };
    let before = rest;
    let finish = point(&mut rest)?;
    last.finish = Some(Finish { text: &before[..before.len() - rest.len()], point: finish });

    let (edge, misfit) = if is_arc {
        let [cx, cy] = [number(&mut rest)?, number(&mut rest)?];
        let [radius, from, sweep] = [number(&mut rest)?, number(&mut rest)?, number(&mut rest)?];
        arc_from_numbers([start.x, start.y, finish.x, finish.y, cx, cy, radius, from, sweep]).ok()?
    } else {
        (Edge::line(start, finish), 0.0)
    };
    let rest = match rest {
        [end, rest @ ..] | [b'\r', end, rest @ ..] if *end == ending => rest,
        _ => return None,
    };
    add(HalfEdge { edge, entity, attributes: Attributes::default() }, misfit);
    Some(rest)
}

/// Takes two numbers from the start of `text`, if they are within the limit for coordinates.
#[inline(always)]
fn point(text: &mut &[u8]) -> Option<Point> {
    let (x, y) = (number(text)?, number(text)?);
    (x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE).then(|| Point::new(x, y))
}

/// Takes a space and a finite number from the start of `text`, if a blank follows them.
#[inline(always)]
fn number(text: &mut &[u8]) -> Option<f64> {
    let digits = text.strip_prefix(b" ")?;
    let (number, used) = fast_float2::parse_partial::<f64, _>(digits).ok()?;
    *text = &digits[used..];
    (number.is_finite() && *text.first()? <= b' ').then_some(number)
}
