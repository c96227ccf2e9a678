//! The options of `transform-loops`, which count in the order in which they are given.

use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::ordered::{self, Spec};
use crate::planar::Transform;
use crate::sheet::{Length, parse_number};

/// The transforms on a command line, in order.
pub struct Steps(pub Vec<Transform>);

const OPTIONS: [Spec<Transform>; 8] = [
    ("move", "X,Y", "Move by a step", |text| pair(&words(text)).map(Transform::Move)),
    ("rotate", "DEGREES[,X,Y]", "Turn counter-clockwise about the origin, or a point", parse_rotate),
    (
        "mirror",
        "x|y|DEGREES[,X,Y]",
        "Mirror in the x axis, the y axis, or the line at an angle through a point",
        parse_mirror,
    ),
    ("scale", "FACTOR[,X,Y]", "Scale about the origin, or a point", parse_scale),
    ("units", "UNITS", "Convert to other units, keeping the size", |text| text.parse().map(Transform::Convert)),
    ("array", "N,X[,Y]", "Make N copies in all, each a step from the last; give it twice for a grid", parse_array),
    (
        "polar",
        "N[,X,Y[,DEGREES]]",
        "Make N copies in all about a point, evenly round or each DEGREES from the last",
        parse_polar,
    ),
    (
        "set",
        "KEY=VALUE",
        "Set an attribute of the sheet, or of its loops if it is theirs; an empty value removes it",
        parse_set,
    ),
];

fn parse_rotate(text: &str) -> Result<Transform, String> {
    let words = words(text);
    Ok(Transform::Rotate(number(words[0])?, centre(&words[1..])?))
}

fn parse_mirror(text: &str) -> Result<Transform, String> {
    let words = words(text);
    let degrees = match words[0] {
        "x" | "X" => 0.0,
        "y" | "Y" => 90.0,
        angle => number(angle)?,
    };
    Ok(Transform::Mirror(degrees, centre(&words[1..])?))
}

fn parse_scale(text: &str) -> Result<Transform, String> {
    let words = words(text);
    Ok(Transform::Scale(number(words[0])?, centre(&words[1..])?))
}

fn parse_array(text: &str) -> Result<Transform, String> {
    let words = words(text);
    let copies = count(words[0])?;
    let step = if let [_, x] = words[..] { pair(&[x, "0"])? } else { pair(&words[1..])? };
    Ok(Transform::Array(copies, step))
}

fn parse_polar(text: &str) -> Result<Transform, String> {
    let words = words(text);
    let copies = count(words[0])?;
    if let [_, x, y, degrees] = words[..] {
        return Ok(Transform::Polar(copies, number(degrees)?, pair(&[x, y])?));
    }
    Ok(Transform::Polar(copies, 360.0 / f64::from(copies), centre(&words[1..])?))
}

fn parse_set(text: &str) -> Result<Transform, String> {
    match text.split_once('=') {
        Some((key, value)) if !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) => {
            Ok(Transform::Set(key.into(), value.into()))
        }
        _ => Err("write KEY=VALUE, with one word as the key".into()),
    }
}

/// The words between commas. There is always a first.
fn words(text: &str) -> Vec<&str> {
    text.split(',').map(str::trim).collect()
}

fn number(word: &str) -> Result<f64, String> {
    parse_number(word.as_bytes()).ok_or_else(|| format!("{word:?} is no number"))
}

fn count(word: &str) -> Result<u32, String> {
    match word.parse() {
        Ok(count) if count > 0 => Ok(count),
        _ => Err(format!("{word:?} is no count of copies")),
    }
}

fn pair(words: &[&str]) -> Result<[Length; 2], String> {
    let [x, y] = words else { return Err("a point or step is X,Y, and decimals take a point".into()) };
    Ok([x.parse()?, y.parse()?])
}

/// A point, or the origin if there are no words.
fn centre(words: &[&str]) -> Result<[Length; 2], String> {
    if words.is_empty() { Ok([Length::bare(0.0); 2]) } else { pair(words) }
}

impl Args for Steps {
    fn augment_args(command: Command) -> Command {
        ordered::declare(command, &OPTIONS)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(ordered::given(matches, &OPTIONS)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}
