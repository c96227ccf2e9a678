//! Finds the scale of a view from what its dimensions say and what they measure.

use std::fmt;
use std::str::FromStr;

use super::paper::Paper;
use super::stated::Stated;
use super::views::View;
use crate::drawing::annotation::Dimension;
use crate::sheet::{Number, Sheet, Units, Warnings, counted, parse_local_number};

/// The scales that offices use, as the larger number of `N:1` or `1:N`.
const USUAL: [f64; 17] = [2., 5., 10., 20., 50., 100., 4., 2.5, 3., 8., 1.5, 6., 12., 16., 25., 40., 200.];
/// How many of a view's dimensions may each propose a scale of its own.
const PROPOSERS: usize = 32;

/// How large a view is drawn: `2:1` is twice full size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// The full size over the drawn size.
    factor: f64,
}

impl Scale {
    /// `1:1`.
    pub const FULL: Self = Self { factor: 1.0 };

    /// What drawn lengths are multiplied by, to give the true ones.
    pub fn factor(self) -> f64 {
        self.factor
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.factor < 1.0 {
            write!(f, "{}:1", Number::rounded(1.0 / self.factor, 6))
        } else {
            write!(f, "1:{}", Number::rounded(self.factor, 6))
        }
    }
}

impl FromStr for Scale {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const WIDEST: f64 = 1e6;
        let positive = |word: &str| parse_local_number(word.trim().as_bytes()).filter(|&number| number > 0.0);
        let factor = text.split_once(':').and_then(|(drawn, full)| Some(positive(full)? / positive(drawn)?));
        let factor = factor.filter(|factor| (1.0 / WIDEST..=WIDEST).contains(factor));
        factor
            .map(|factor| Self { factor })
            .ok_or_else(|| format!("{text:?} is no scale; write drawn size to full size, such as 2:1 or 1:5"))
    }
}

/// What one dimension says of the factor from drawn to true lengths.
struct Vote<'a> {
    dimension: &'a Dimension,
    least: f64,
    most: f64,
    /// The CAD program worked it out, so that it cannot be a slip.
    is_computed: bool,
    units: Option<Units>,
}

impl<'a> Vote<'a> {
    /// `None` if the dimension states no length. A length that names its units is converted to those `declared`.
    fn new(dimension: &'a Dimension, declared: Option<Units>) -> Option<Self> {
        let shown = Stated::parse(&dimension.text);
        // What the reader sees counts, where a file's style does not account for it.
        let computed = dimension
            .computed
            .filter(|&exact| shown.is_none_or(|shown| (shown.value - exact).abs() <= 2.0 * shown.rounding));
        let (value, rounding) = match computed {
            Some(exact) => (exact, exact * 1e-9),
            None => shown.map(|shown| (shown.value, 1.02 * shown.rounding + shown.value * 1e-4))?,
        };
        let units = shown.and_then(|shown| shown.units);
        let per_drawn =
            units.zip(declared).map_or(1.0, |(written, declared)| written.in_units(declared)) / dimension.measured;
        let (least, most) = ((value - rounding) * per_drawn, (value + rounding) * per_drawn);
        (least > 0.0 && most.is_finite()).then_some(Self {
            dimension,
            least,
            most,
            is_computed: computed.is_some(),
            units,
        })
    }

    fn allows(&self, factor: f64) -> bool {
        (self.least..=self.most).contains(&factor)
    }

    /// The fraction with the smallest denominator that it allows.
    fn simplest(&self) -> f64 {
        let mut fractions = (1..=100).map(f64::from).map(|below| (self.least * below).ceil() / below);
        fractions.find(|&fraction| self.allows(fraction)).unwrap_or((self.least + self.most) / 2.0)
    }
}

/// The scale of a view, and why.
pub(super) struct Scaling {
    pub scale: Scale,
    pub reason: String,
    /// The units that the dimensions name, if any does.
    pub written_units: Option<Units>,
    /// What a bare number in a dimension is in, if it is known.
    pub implied_units: Option<Units>,
}

impl Scaling {
    pub fn new(scale: Scale, reason: impl Into<String>) -> Self {
        Self { scale, reason: reason.into(), written_units: None, implied_units: None }
    }
}

/// The scale of `views[chosen]`: by its own dimensions, or else by those of a view that shows the same part.
pub(super) fn scaling(paper: &Paper, views: &[View], chosen: usize, warnings: &mut Warnings) -> Scaling {
    let view = &views[chosen];
    if let Some(measured) = by_dimensions(paper, view, warnings) {
        // The side of a lathe part is made from too, so any of its dimensions that disagree must be warned of.
        for side in views.iter().take(PROPOSERS).filter(|other| view.is_end_of(other)) {
            by_dimensions(paper, side, warnings);
        }
        return measured;
    }
    for (index, other) in views.iter().enumerate().take(PROPOSERS).filter(|(index, _)| *index != chosen) {
        let Some(size) = view.size_of_twin(other).or(view.lines_up_with(other).then_some(1.0)) else { continue };
        if let Some(theirs) = by_dimensions(paper, other, warnings) {
            let scale = Scale { factor: Number::rounded(theirs.scale.factor * size, 6).0 };
            return Scaling { scale, reason: format!("the dimensions of view {} show it", index + 1), ..theirs };
        }
        if other.is_outside_border && !view.is_outside_border {
            let reason = format!("view {} shows the part at full size, outside the border", index + 1);
            return Scaling::new(Scale { factor: Number::rounded(size, 6).0 }, reason);
        }
    }
    // Many drawings hold a full-size part in a scaled border, so a note alone changes nothing.
    if let Some(&factor) = paper.stated_factors.iter().find(|&&factor| factor != 1.0) {
        warnings.push(format!(
            "a note gives the scale as {0}, but no dimension confirms it, so the size is as drawn; \
             --scale {0} or --scale 1:1 settles it",
            Scale { factor }
        ));
    } else if view.dimensions.iter().any(|dimension| dimension.text.is_empty() && dimension.computed.is_none()) {
        warnings.push(
            "the dimensions have no texts that can be read, so the size is as drawn and may be to a scale; \
             --scale 1:1, or the scale in the title block, settles it",
        );
    }
    Scaling::new(Scale::FULL, "no dimension says otherwise")
}

/// The scale that most of a view's dimensions agree on, or `None` if none of them states a length.
pub(super) fn by_dimensions(paper: &Paper, view: &View, warnings: &mut Warnings) -> Option<Scaling> {
    let declared = Sheet::units_in(&paper.attributes);
    let votes: Vec<Vote> = view.dimensions.iter().filter_map(|dimension| Vote::new(dimension, declared)).collect();
    let callouts: Vec<Vote> = view.callouts.iter().filter_map(|callout| Vote::new(callout, declared)).collect();
    let support = |factor: f64| votes.iter().chain(&callouts).filter(|vote| vote.allows(factor)).count();

    // Of factors that have equal support, the plainest wins: none, a change of units, a usual scale, then any other.
    let conversions = conversions(declared);
    let usual = conversions.iter().flat_map(|(ratio, _)| USUAL.iter().flat_map(move |n| [ratio / n, ratio * n]));
    let proposed = votes.iter().take(PROPOSERS).map(Vote::simplest);
    let factors = conversions.iter().map(|(ratio, _)| *ratio).chain([25.4, 1.0 / 25.4]).chain(usual).chain(proposed);
    let factor =
        factors.min_by_key(|&factor| std::cmp::Reverse(support(factor))).filter(|&factor| support(factor) > 0)?;

    let (agreeing, others): (Vec<&Vote>, Vec<&Vote>) = votes.iter().partition(|vote| vote.allows(factor));
    let written_units = agreeing.iter().find_map(|vote| vote.units);
    let (scale, implied_units) = explain(factor, declared, written_units, warnings);
    let is_confirmed = support(factor) >= 2
        || agreeing.iter().any(|vote| vote.is_computed)
        || paper.stated_factors.iter().any(|stated| (stated / scale.factor - 1.0).abs() < 1e-6);
    if scale != Scale::FULL && !(is_confirmed && support(factor) > others.len()) {
        let example = agreeing.first().copied().or(callouts.iter().find(|vote| vote.allows(factor)))?;
        warnings.push(format!(
            "{}, which suggests a scale of {scale}, but too few others agree, so the size is as drawn; \
             --scale {scale} or --scale 1:1 settles it",
            disagreement(paper, example.dimension)
        ));
        return Some(Scaling::new(Scale::FULL, "its dimensions do not agree on another"));
    }
    if let Some(first) = others.first() {
        warnings.push(format!(
            "the lines were followed where they disagree with {}: {} at a scale of {scale}",
            counted(others.len(), "dimension"),
            disagreement(paper, first.dimension)
        ));
    }
    let reason = format!("it agrees with {}", counted(support(factor), "dimension"));
    Some(Scaling { scale, reason, written_units, implied_units })
}

fn disagreement(paper: &Paper, dimension: &Dimension) -> String {
    let text = match dimension.computed {
        Some(exact) if dimension.text.is_empty() => Number::rounded(exact, 6).to_string(),
        _ => dimension.text.clone(),
    };
    let (place, measured) = (paper.place(dimension.ends[0]), Number(paper.rounded(dimension.measured)));
    format!("entity {} at {place} reads {text:?} and measures {measured}", dimension.entity)
}

/// The units that a drawing may well be dimensioned in, each with how many of them make one of those `declared`.
fn conversions(declared: Option<Units>) -> Vec<(f64, Option<Units>)> {
    let mut conversions = vec![(1.0, declared)];
    if let Some(declared) = declared {
        let centimetres = "cm".parse().ok().filter(|_| declared.name() == "m");
        let others = [Units::MM, Units::INCH].into_iter().chain(centimetres).filter(|&other| other != declared);
        conversions.extend(others.map(|other| (declared.in_units(other), Some(other))));
    }
    conversions
}

/// Parts the factor between texts and lines into a scale, and the units that the texts are in.
fn explain(
    factor: f64,
    declared: Option<Units>,
    written: Option<Units>,
    warnings: &mut Warnings,
) -> (Scale, Option<Units>) {
    let is = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-6;
    if let Some((written, declared)) = written.zip(declared) {
        // The texts were converted, so if the factor undoes just that, the lines are in the texts' units too.
        if written != declared && is(factor, written.in_units(declared)) {
            warnings.push(format!(
                "the file gives its units as {declared}, but its dimensions measure its lines in {written}; the dimensions were followed"
            ));
        }
        return (Scale { factor }, None);
    }
    let conversions = conversions(declared);
    if let Some((_, units)) = conversions.iter().find(|(ratio, _)| is(factor, *ratio)) {
        return (Scale::FULL, *units);
    }
    if is(factor, 25.4) || is(factor, 1.0 / 25.4) {
        let drawn_in = if factor > 1.0 { Units::INCH } else { Units::MM };
        warnings.push(format!(
            "the dimensions suggest that the lines are drawn in {drawn_in}, but the file {}; {} settles it",
            declared.map_or("does not give its units".to_owned(), |units| format!("gives its units as {units}")),
            if declared.is_some() {
                format!("transform-loops --set units={drawn_in}")
            } else {
                format!("--units {drawn_in}")
            }
        ));
        return (Scale::FULL, None);
    }
    for (ratio, units) in conversions {
        if let Some(usual) = USUAL.iter().flat_map(|n| [1.0 / n, *n]).find(|&usual| is(factor / ratio, usual)) {
            return (Scale { factor: usual }, units);
        }
    }
    (Scale { factor }, declared)
}

/// Warns if a view that is cut is drawn at another `scale` than that which was applied to all.
pub(super) fn warn_of_other_scales(
    paper: &Paper,
    views: &[View],
    is_cut: &[bool],
    scale: Scale,
    warnings: &mut Warnings,
) {
    if is_cut.iter().filter(|&&is_cut| is_cut).count() < 2 {
        return;
    }
    for (index, view) in views.iter().enumerate().skip(1).filter(|(index, _)| is_cut[*index]) {
        if let Some(measured) = by_dimensions(paper, view, warnings).filter(|measured| measured.scale != scale) {
            warnings.push(format!(
                "view {0} is drawn at {1} and view 1 at {scale}, so it comes out at the wrong size; --view {0} gives it alone",
                index + 1,
                measured.scale
            ));
        }
    }
}
