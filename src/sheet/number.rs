//! Numbers as text, the same in every format and message.

use std::fmt;

use crate::geom::{Point, Tolerance};

/// Shows a finite number as the shortest text that reads back the same.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub f64);

impl Number {
    #[inline]
    fn text(self, buffer: &mut zmij::Buffer) -> &str {
        let text = buffer.format(self.0 + 0.0);
        text.strip_suffix(".0").unwrap_or(text)
    }

    /// Appends the text to `out`.
    #[inline]
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.text(&mut zmij::Buffer::new()).as_bytes());
    }

    /// The text with a decimal point in it, for languages that tell reals from integers.
    pub(crate) fn with_point(self) -> String {
        let text = self.to_string();
        let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
        format!("{digits}{}{exponent}", if digits.contains('.') { "" } else { ".0" })
    }

    /// `value` rounded to `digits` significant digits.
    pub(crate) fn rounded(value: f64, digits: i32) -> Self {
        /// Larger powers of ten are not exact.
        const EXACT_POWERS: i32 = 22;
        const POWERS: [f64; EXACT_POWERS as usize + 1] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
            1e19, 1e20, 1e21, 1e22,
        ];
        if !value.is_normal() {
            return Self(value);
        }
        // Most numbers are angles or lengths, whose order is quicker to count than to work out.
        let order = match value.abs() {
            size @ 1.0..1e3 => i32::from(size >= 10.0) + i32::from(size >= 100.0),
            size => size.log10().floor() as i32,
        };
        let places = (digits - 1 - order).clamp(-EXACT_POWERS, EXACT_POWERS);
        let scale = POWERS[places.unsigned_abs() as usize];
        Self(if places >= 0 { (value * scale).round() / scale } else { (value / scale).round() * scale })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text(&mut zmij::Buffer::new()))
    }
}

/// Shows a point as `x,y`, to a little finer than the tolerance.
#[derive(Clone, Copy)]
pub(crate) struct Place(pub Point, pub Tolerance);

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", Number(self.1.tidy(self.0.x)), Number(self.1.tidy(self.0.y)))
    }
}

/// Shows a point or direction in space as `x,y,z`.
#[derive(Clone, Copy)]
pub(crate) struct Triple(pub nalgebra::Vector3<f64>);

impl Triple {
    pub(crate) fn parse(text: &str) -> Option<nalgebra::Vector3<f64>> {
        let numbers: Vec<f64> = text.split(',').map(|word| parse_number(word.as_bytes())).collect::<Option<_>>()?;
        <[f64; 3]>::try_from(numbers).ok().map(Into::into)
    }
}

impl fmt::Display for Triple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", Number(self.0.x), Number(self.0.y), Number(self.0.z))
    }
}

/// The finite number that is the whole of `text`.
#[inline]
pub(crate) fn parse_number(text: &[u8]) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|number: &f64| number.is_finite())
}

/// The same, but with a decimal comma allowed, as programs write one under many locales.
#[inline]
pub(crate) fn parse_local_number(text: &[u8]) -> Option<f64> {
    parse_number(text).or_else(|| {
        let pointed: Vec<u8> = text.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect();
        parse_number(&pointed)
    })
}

/// `1 loop`, `2 loops`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) if noun.ends_with("ss") => format!("{count} {noun}es"),
        (_, None) => format!("{count} {noun}s"),
    }
}
