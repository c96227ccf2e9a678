//! Reads the length that a dimension's text states.

use crate::sheet::Units;

/// A length as it is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stated {
    pub value: f64,
    /// Half of its last digit: how far the true length may be from it.
    pub rounding: f64,
    /// If it names its own.
    pub units: Option<Units>,
    /// 1 if it is marked as a radius, and 2 as a diameter.
    pub radii: Option<f64>,
}

impl Stated {
    /// The length in a text such as `12.5`, `4X Ø3,2 THRU`, `(40)`, `.750"`, `1 1/2` or `20 ±0.1`.
    ///
    /// Angles, chamfers, threads and pairs of limits state no one length.
    pub fn parse(text: &str) -> Option<Self> {
        const DIAMETER: [char; 7] = ['Ø', 'ø', '⌀', '∅', 'φ', 'Φ', 'ϕ'];
        let text = without_count(text.trim().trim_start_matches(['(', '[', ' ']));
        let (radii, text) = match (text.strip_prefix(DIAMETER), text.strip_prefix('R')) {
            (Some(rest), _) => (Some(2.0), rest),
            (_, Some(rest)) => (Some(1.0), rest),
            _ => (None, text.trim_start_matches('□')),
        };
        let (mut value, mut rounding, mut rest) = decimal(text.trim_start())?;
        if let Some((share, step, after)) = fraction(text.trim_start()) {
            (value, rounding, rest) = (share, step / 2.0, after);
        } else if let Some((share, step, after)) =
            rest.strip_prefix([' ', '-']).and_then(|rest| fraction(rest.trim_start()))
        {
            (value, rounding, rest) = (value + share, step / 2.0, after);
        }

        let rest = rest.trim_start();
        let word: String = rest.chars().take_while(|c| c.is_alphabetic() || matches!(c, '"' | '″')).collect();
        let units = if word == "″" || rest.starts_with("''") { Some(Units::INCH) } else { word.parse().ok() };
        // `40 m6` is a fit, and no length in metres.
        let units = units.filter(|_| !rest[word.len()..].starts_with(|c: char| c.is_ascii_digit()));
        let is_something_else = rest.starts_with(['°', 'º', '^', '/', ':', '~'])
            || rest.starts_with('\'') && units.is_none()
            || word.eq_ignore_ascii_case("deg")
            || rest.strip_prefix(['x', 'X', '×']).is_some_and(|after| decimal(after.trim_start()).is_some());
        (value > 0.0 && !is_something_else).then_some(Self { value, rounding, units, radii })
    }
}

/// The text after a count such as `4X ` or `4-`, where a length follows that.
fn without_count(text: &str) -> &str {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let Some(rest) = after_digits.trim_start().strip_prefix(['x', 'X', '×', '-']) else { return text };
    // `2 x 45°` is a chamfer, and `1-1/2` a fraction. `4X 10` has its blank after the sign only.
    let is_marked = rest.trim_start().starts_with(|c: char| c.is_alphabetic() || matches!(c, '⌀' | '∅'));
    let is_count = is_marked || after_digits.starts_with(['x', 'X']) && rest.starts_with(' ');
    if after_digits.len() < text.len() && is_count { rest.trim_start() } else { text }
}

/// The number at the start of `text`, half of its last digit, and what follows it.
fn decimal(text: &str) -> Option<(f64, f64, &str)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | ',')).unwrap_or(text.len());
    let digits = text[..end].trim_end_matches(['.', ',']).replace(',', ".");
    let places = digits.find('.').map_or(0, |point| digits.len() - point - 1);
    let value = digits.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some((value, 0.5 * 0.1f64.powi(places as i32), &text[end..]))
}

/// A fraction of an inch at the start of `text`, the step in which such are written, and what follows it.
fn fraction(text: &str) -> Option<(f64, f64, &str)> {
    const FINEST: f64 = 1.0 / 64.0;
    let (above, _, rest) = decimal(text)?;
    let (below, _, rest) = decimal(rest.strip_prefix('/')?)?;
    let is_binary = [2.0, 4.0, 8.0, 16.0, 32.0, 64.0].contains(&below) && above.fract() == 0.0 && above < below;
    is_binary.then_some((above / below, FINEST, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_read_as_offices_write_them() {
        let written = [
            ("12.5", 12.5),
            ("Ø 9,14", 9.14),
            ("4X Ø3.2 THRU", 3.2),
            ("2-R5", 5.0),
            ("3X 10", 10.0),
            ("(150.0)", 150.0),
            (".750\"", 0.75),
            ("1 1/2", 1.5),
            ("1-3/8", 1.375),
            ("20 ±0.1", 20.0),
            ("20-0.1", 20.0),
            ("35 H7", 35.0),
        ];
        for (text, value) in written {
            assert_eq!(Stated::parse(text).map(|stated| stated.value), Some(value), "{text}");
        }
        for text in ["45°", "2 x 45°", "1x45°", "M6", "6.5^9.5", "10.05/9.95", "2:1", "A", "", "1'-2\""] {
            assert_eq!(Stated::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_fit_is_no_unit() {
        let units = |text| Stated::parse(text).unwrap().units;
        assert_eq!([units("100 mm"), units("3.937\""), units("40 m6")], [Some(Units::MM), Some(Units::INCH), None]);
    }
}
