//! AutoCAD's texts: their format codes, and how they are placed. DXF and DWG share both.

use super::Figure;
use super::annotation::Note;
use crate::geom::{Point, Vector, midway};

/// No note that bears on the geometry is longer than this many characters, and a block may be inserted very often.
const LONGEST: usize = 400;

/// A text of one line: TEXT, or the value of an attribute.
pub(crate) struct SingleLine<'a> {
    pub text: &'a str,
    /// The left end of its baseline.
    pub start: Point,
    /// The point that it is aligned to, unless it is aligned to its start.
    pub second: Option<Point>,
    pub height: f64,
    pub degrees: f64,
    /// Left, centre, right, aligned, middle or fit, from 0.
    pub horizontal: i64,
    /// Baseline, bottom, middle or top, from 0.
    pub vertical: i64,
}

impl SingleLine<'_> {
    pub fn figure(&self) -> Figure {
        let up = (self.vertical.clamp(1, 3) - 1) as f64 / 2.0;
        let (point, across, up) = match (self.second, self.horizontal, self.vertical) {
            (None, ..) | (_, 0, 0) => (self.start, 0.0, 0.0),
            // It is stretched from one point to the other.
            (Some(second), 3 | 5, _) => (midway(self.start, second), 0.5, 0.0),
            (Some(second), 4, _) => (second, 0.5, 0.5),
            (Some(second), horizontal, _) => (second, horizontal.clamp(0, 2) as f64 / 2.0, up),
        };
        note(with_symbols(self.text), point, self.degrees, self.height, Vector::new(across, up))
    }
}

/// MTEXT, whose `attachment` counts the places in its box from 1 at the top left to 9 at the bottom right.
pub(crate) fn paragraph(text: &str, point: Point, degrees: f64, height: f64, attachment: i64) -> Figure {
    let place = attachment.clamp(1, 9) - 1;
    note(plain(text), point, degrees, height, Vector::new((place % 3) as f64 / 2.0, 1.0 - (place / 3) as f64 / 2.0))
}

/// The figure of a text that has no format codes.
pub(crate) fn note(text: String, point: Point, degrees: f64, height: f64, anchor: Vector) -> Figure {
    let text: String = text.trim().chars().take(LONGEST).collect();
    if text.is_empty() {
        return Figure::Annotation;
    }
    Figure::Note(Box::new(Note::new(text, point, degrees, height, anchor)))
}

/// What a reader sees of MTEXT. Stacked numbers are written `upper^lower`, and fractions `1/2`.
pub(crate) fn plain(formatted: &str) -> String {
    let (mut text, mut rest) = (String::new(), formatted.chars());
    while let Some(next) = rest.next() {
        match next {
            '{' | '}' => {}
            '\\' => match rest.next() {
                Some('P' | 'N' | 'X') => text.push('\n'),
                Some('~') => text.push(' '),
                Some('S') => {
                    text.push(' ');
                    text.extend(rest.by_ref().take_while(|&c| c != ';').map(|c| if c == '#' { '/' } else { c }));
                }
                // These set the font, size, colour and so on, and their values run to a semicolon.
                Some('f' | 'F' | 'H' | 'W' | 'Q' | 'T' | 'A' | 'C' | 'c' | 'p') => _ = rest.find(|&c| c == ';'),
                // These turn underlining and the like on and off.
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some(escaped) => text.push(escaped),
            },
            _ => text.push(next),
        }
    }
    with_symbols(&text)
}

/// Replaces the codes that begin with two percent signs.
fn with_symbols(text: &str) -> String {
    let mut pieces = text.split("%%");
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut rest = piece.chars();
        match rest.next().map(|code| code.to_ascii_lowercase()) {
            Some('c') => result.push('Ø'),
            Some('d') => result.push('°'),
            Some('p') => result.push('±'),
            Some('u' | 'o' | 'k') | None => {}
            Some(other) => result.push(other),
        }
        result.extend(rest);
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn format_codes_leave_what_a_reader_sees() {
        assert_eq!(plain(r"\A1;{\fArial|b0;%%c12.5}{\H0.7x;\S+0.1^0;}\P\LTHRU\l"), "Ø12.5 +0.1^0\nTHRU");
        assert_eq!(plain(r"1\S1#2; \{a\}"), "1 1/2 {a}");
    }
}
