//! The options of `edit-features`, which count in the order in which they are given.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::ordered::{self, Spec};
use crate::features::model::Edit;
use crate::sheet::{Length, Triple, parse_number};
use crate::solid::Vector3;

/// An edit, or the file whose features are to be inserted.
#[derive(Clone)]
pub enum Request {
    /// Ready to be made.
    Edit(Edit),
    /// Still to be read.
    Insert(PathBuf),
}

/// The edits on a command line, in order.
pub struct Requests(pub Vec<Request>);

const OPTIONS: [Spec<Request>; 5] = [
    ("insert", "FILE", "Add the features of a file at the end", |path| Ok(Request::Insert(path.into()))),
    ("delete", "NAME", "Take a feature out", |name| Ok(Request::Edit(Edit::Delete(name.into())))),
    ("set", "NAME.KEY=VALUE", "Set a dimension or an attribute, or move a feature with NAME.move=X,Y,Z", parse_set),
    ("move", "X,Y,Z", "Move the whole part", parse_move),
    ("rotate", "x|y|z|X,Y,Z,DEGREES", "Turn the whole part about an axis through the origin, as in z,90", parse_rotate),
];

fn parse_set(text: &str) -> Result<Request, String> {
    const ADVICE: &str = "write NAME.KEY=VALUE, as in f7.diameter=8";
    let (target, value) = text.split_once('=').ok_or(ADVICE)?;
    // A name may have dots in it, and a key has none.
    let (name, key) = target.rsplit_once('.').ok_or(ADVICE)?;
    Ok(Request::Edit(Edit::Set(name.into(), key.into(), value.into())))
}

fn parse_move(text: &str) -> Result<Request, String> {
    let step: Vec<Length> = text.split(',').map(|word| word.trim().parse()).collect::<Result<_, _>>()?;
    Ok(Request::Edit(Edit::Move(step.try_into().map_err(|_| "a step is X,Y,Z")?)))
}

fn parse_rotate(text: &str) -> Result<Request, String> {
    const ADVICE: &str = "write an axis and then degrees, as in z,90 or 1,1,0,45";
    let (axis, degrees) = text.rsplit_once(',').ok_or(ADVICE)?;
    let axis = direction(axis).map_err(|_| ADVICE)?;
    Ok(Request::Edit(Edit::Rotate(axis, parse_number(degrees.as_bytes()).ok_or(ADVICE)?)))
}

/// Parses `x`, `y`, `z` or three numbers.
pub fn direction(text: &str) -> Result<Vector3, String> {
    let along = match text {
        "x" | "X" => Some(Vector3::x()),
        "y" | "Y" => Some(Vector3::y()),
        "z" | "Z" => Some(Vector3::z()),
        _ => Triple::parse(text),
    };
    along.filter(|along| along.norm().is_normal()).ok_or("a direction is x, y, z or X,Y,Z".into())
}

impl Args for Requests {
    fn augment_args(command: Command) -> Command {
        ordered::declare(command, &OPTIONS)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Requests {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(ordered::given(matches, &OPTIONS)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|requests| *self = requests)
    }
}
