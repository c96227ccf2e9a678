//! Finds threads by the thin lines of their roots, and their sizes by what the drawing calls them.
//!
//! A thread takes nothing from the profile. Outside, the part is turned to the major diameter, and inside it is drilled
//! to the minor one.

use itertools::Itertools;

use super::half_profile::HalfProfile;
use super::part::Location;
use super::signs::{Hatched, Signs, is_hidden};
use crate::geom::{Edge, Point, Tolerance};
use crate::planar::region::contour::Traced;
use crate::sheet::{Text, Units, parse_number};

/// A thread is at most this share of its major radius deep. The coarsest small ones come near that.
const DEEPEST: f64 = 0.3;
/// A thread's name agrees with its lines to within this share.
const AGREEMENT: f64 = 0.02;
/// Words that show a text to name an inch or pipe thread.
const SERIES: [&str; 7] = ["UNC", "UNF", "UNEF", "NPT", "BSP", "BSW", "ACME"];

pub(super) struct Thread<'a> {
    /// The line of its root, from left to right.
    pub root: Traced<'a>,
    /// The cylinder that it is cut in.
    pub crest: Edge,
    pub location: Location,
    pub name: Option<ThreadName>,
}

impl Thread<'_> {
    pub fn major_radius(&self) -> f64 {
        self.root.edge.start.y.max(self.crest.start.y)
    }
}

/// What a drawing calls a thread.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ThreadName {
    /// Such as `M12x1.5`.
    pub text: Text,
    /// In the drawing's units, where the name gives them.
    pub diameter: Option<f64>,
    pub pitch: Option<f64>,
}

impl ThreadName {
    /// The thread that a callout names, on a drawing in some `units`.
    pub fn parse(callout: &str, units: Units) -> Option<Self> {
        let millimetre = Units::MM.in_units(units);
        let mut words = callout.char_indices().filter(|&(at, _)| !callout[..at].ends_with(char::is_alphabetic));
        let metric = words.find_map(|(at, _)| {
            let series = ["M", "Tr"].into_iter().find(|series| callout[at..].starts_with(series))?;
            let (diameter, rest) = leading_number(callout[at + series.len()..].trim_start())?;
            // In `M6 x 10 DEEP` the second number is no pitch.
            let times = rest.trim_start().strip_prefix(['x', 'X', '×']);
            let pitch = times
                .and_then(|after| leading_number(after.trim_start()))
                .filter(|(pitch, _)| *pitch <= diameter / 3.0);
            let mut text = Text::from(format!("{series}{diameter}"));
            text.extend(pitch.map(|(pitch, _)| format!("x{pitch}")));
            // A class of fit or a hand may follow, as in `-6g-LH`.
            let rest = pitch.map_or(rest, |(_, rest)| rest);
            text.extend(rest.split_whitespace().next().filter(|_| rest.starts_with('-')));
            text.extend((rest.contains("LH") && !text.contains("LH")).then_some("-LH"));
            Some(Self {
                text,
                diameter: Some(diameter * millimetre),
                pitch: pitch.map(|(pitch, _)| pitch * millimetre),
            })
        });
        let is_pipe = callout.strip_prefix('G').is_some_and(|size| leading_number(size.trim_start()).is_some());
        let is_inch = is_pipe || SERIES.iter().any(|series| callout.contains(series));
        metric.or_else(|| is_inch.then(|| Self { text: callout.trim().into(), diameter: None, pitch: None }))
    }

    /// Whether it gives a diameter, and that is twice some `radius`.
    pub fn has_radius(&self, radius: f64) -> bool {
        self.diameter.is_some_and(|diameter| (2.0 * radius / diameter - 1.0).abs() <= AGREEMENT)
    }
}

/// The number with which a text begins, which may have a decimal comma, and the rest of the text.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let length = text.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(text.len());
    let digits = text[..length].trim_end_matches(['.', ',']);
    Some((parse_number(digits.replace(',', ".").as_bytes())?, &text[digits.len()..]))
}

/// The threads that the callouts of a drawing name.
fn names_called_out<'s>(signs: &'s Signs<'s>, units: Units) -> impl Iterator<Item = ThreadName> {
    signs.callouts.iter().filter_map(move |callout| ThreadName::parse(callout.text, units))
}

/// Whether an edge lies where the root of an outside thread would, under an outline of some `radius` that a callout names.
pub(super) fn is_root_by_name(edge: &Edge, radius: f64, signs: &Signs, units: Units) -> bool {
    edge.bounds().min.y >= (1.0 - DEEPEST) * radius
        && names_called_out(signs, units).any(|name| name.has_radius(radius))
}

/// The threads of a profile, from left to right. Their roots are among the marks, or the lines that it has `left_out`.
pub(super) fn threads<'a>(
    profile: &HalfProfile,
    left_out: &[Traced<'a>],
    signs: &Signs<'a>,
    units: Units,
) -> Vec<Thread<'a>> {
    let (tolerance, mut threads) = (profile.tolerance, Vec::new());
    for root in level_lines(left_out.iter().chain(&signs.marks), tolerance) {
        let Some((crest, location)) = crest_of(&root.edge, profile) else { continue };
        let mut thread = Thread { root, crest, location, name: None };
        thread.name = name_of(&thread, signs, units, tolerance);
        // Without one of these signs, it may as well be the edge of a flat or the root of a gear.
        let is_marked = signs.is_thin(&root) || root.owner.attributes.get("aside") == Some("mark");
        // Every hidden line is marked so, and one just under the outside is most often a hole's or a keyway's.
        let is_buried = is_hidden(&root) && location == Location::External;
        if is_marked && !is_buried
            || thread.name.is_some()
            || signs.hatched_beside(&[root.edge], tolerance) == Hatched::BothSides
        {
            threads.push(thread);
        }
    }
    threads.sort_by(|a, b| a.root.edge.start.x.total_cmp(&b.root.edge.start.x));
    threads
}

/// The names that callouts give to cylinders of a profile, and that none of its `threads` has.
pub(super) fn names_without_roots(profile: &HalfProfile, threads: &[Thread], signs: &Signs, units: Units) -> Vec<Text> {
    let (all, mut names) = (names_called_out(signs, units).collect_vec(), Vec::new());
    for link in &profile.links {
        let crest = link.traced.edge;
        if crest.bounds().size().y > profile.tolerance.get() || threads.iter().any(|thread| thread.crest == crest) {
            continue;
        }
        // A bore is drilled smaller than its thread's name, so only a callout that points at it will do.
        let pointing = signs.texts_on(crest, profile.tolerance).filter_map(|text| ThreadName::parse(text, units));
        let of_its_size =
            all.iter().filter(|name| link.location == Some(Location::External) && name.has_radius(crest.start.y));
        names.extend(pointing.chain(of_its_size.cloned()).map(|name| name.text));
    }
    let is_found =
        |text: &Text| threads.iter().filter_map(|thread| thread.name.as_ref()).any(|name| name.text == *text);
    names.into_iter().filter(|text| !is_found(text)).unique().collect()
}

/// The level lines above the axis, each from left to right, with those that continue one another joined.
fn level_lines<'a, 'b>(lines: impl Iterator<Item = &'b Traced<'a>>, tolerance: Tolerance) -> Vec<Traced<'a>>
where
    'a: 'b,
{
    let within = 2.0 * tolerance.get();
    let level = lines
        .filter(|line| line.edge.arc.is_none() && line.edge.chord().y.abs() <= within && line.edge.start.y > within);
    let rightwards = level.map(|line| line.along(line.edge.directed(line.edge.chord().x < 0.0)));
    let mut joined: Vec<Traced> = Vec::new();
    for line in rightwards.sorted_by(|a, b| a.edge.start.x.total_cmp(&b.edge.start.x)) {
        match joined.iter_mut().find(|known| known.edge.distance_to(line.edge.start) <= within) {
            Some(known) => known.edge.finish.x = known.edge.finish.x.max(line.edge.finish.x),
            None => joined.push(line),
        }
    }
    joined
}

/// The nearest cylinder of a profile that runs along most of a `root`, with the root a little way into its material.
fn crest_of(root: &Edge, profile: &HalfProfile) -> Option<(Edge, Location)> {
    let tolerance = profile.tolerance.get();
    let crests = profile.links.iter().filter_map(|link| {
        let (crest, bounds) = (link.traced.edge, link.traced.edge.bounds());
        let overlap = bounds.max.x.min(root.finish.x) - bounds.min.x.max(root.start.x);
        // The material is on the profile's right.
        let depth = -crest.side_of(root.middle());
        let is_cylinder = crest.arc.is_none() && bounds.size().y <= tolerance;
        let is_as_deep_as_a_thread = depth > 2.0 * tolerance && depth <= DEEPEST * root.start.y.max(bounds.max.y);
        (is_cylinder && is_as_deep_as_a_thread && overlap >= root.length() / 2.0).then_some((
            depth,
            crest,
            link.location?,
        ))
    });
    crests.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, crest, location)| (crest, location))
}

/// The name in a callout that points at a thread, or else in the only one that has its diameter.
fn name_of(thread: &Thread, signs: &Signs, units: Units, tolerance: Tolerance) -> Option<ThreadName> {
    let (root, major) = (thread.root.edge, thread.major_radius());
    // A dimension's lines may start a little beyond the thread's end, at its chamfer or after a gap.
    let reach =
        |y: f64| Edge::line(Point::new(root.start.x - major / 2.0, y), Point::new(root.finish.x + major / 2.0, y));
    let pointing = [root.start.y, thread.crest.start.y].into_iter().flat_map(|y| signs.texts_on(reach(y), tolerance));
    let pointing =
        pointing.filter_map(|text| ThreadName::parse(text, units)).min_by_key(|name| !name.has_radius(major));
    pointing.or_else(|| names_called_out(signs, units).filter(|name| name.has_radius(major)).all_equal_value().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threads_name_is_picked_out_of_its_callout() {
        let name = |text: &str| ThreadName::parse(text, Units::MM).map(|name| (name.text.to_string(), name.pitch));
        assert_eq!(name("2x M6 x 10 DEEP"), Some(("M6".into(), None)));
        assert_eq!(name("M12×1,5-6g LH"), Some(("M12x1.5-6g-LH".into(), Some(1.5))));
        assert_eq!(name("1/4-20 UNC"), Some(("1/4-20 UNC".into(), None)));
        assert_eq!([name("ITEM 4"), name("Ø20 h6"), name("GROOVE 4")], [None, None, None]);
    }
}
