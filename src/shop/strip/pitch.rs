//! The shortest pitch at which a row of blanks misses every blocked shift.

use super::no_fit::Span;

/// The least pitch from `least` up, for a row in which the shifts `in_row` are blocked.
pub(super) fn of_row(in_row: &[Span], least: f64) -> f64 {
    raised(in_row, &[], 0.0, least)
}

/// The least pitch from `least` up for two rows, and the second's shift along the strip.
///
/// The second row can slide back until it touches the first, so only the ends of the spans `between` them are tried.
pub(super) fn of_rows(in_row: &[Span], between: &[Span], least: f64) -> (f64, f64) {
    let choices = between.iter().map(|span| (raised(in_row, between, span.to, least), span.to));
    choices.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_else(|| (of_row(in_row, least), 0.0))
}

/// Raises a pitch until no multiple of it is blocked, from 0 in `in_row` and from `shift` in `between`.
pub(super) fn raised(in_row: &[Span], between: &[Span], shift: f64, mut pitch: f64) -> f64 {
    /// A blank that has been moved to the end of a span may still be this share short of it.
    const ROUNDING: f64 = 1e-12;
    let spans = in_row
        .iter()
        .map(|span| [span.from, span.to])
        .chain(between.iter().map(|span| [span.from - shift, span.to - shift]));
    loop {
        let before = pitch;
        for [from, to] in spans.clone() {
            let [near, far] = if to > 0.0 { [from, to] } else { [-to, -from] };
            let first_within = ((near / pitch).floor() + 1.0).max(1.0);
            if first_within * pitch < far * (1.0 - ROUNDING) {
                pitch = far / first_within;
            }
        }
        if pitch == before {
            return pitch;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pocket_serves_only_if_the_next_blank_but_one_is_clear_too() {
        let with_pocket_until = |end: f64| [Span { from: -3.0, to: 3.0 }, Span { from: end, to: 8.0 }];
        assert_eq!([4.5, 3.5].map(|end| of_row(&with_pocket_until(end), 0.1)), [4.0, 8.0]);
    }
}
