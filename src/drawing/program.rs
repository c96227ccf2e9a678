//! The moves of a cutting machine, ready to be written in its own language.

use std::sync::Arc;

use crate::geom::{Edge, Point};
use crate::planar::support::lists::Lists;
use crate::sheet::Units;

/// What a machine is to do, in order. [`Cutting::plan`](crate::shop::Cutting::plan) makes it.
#[derive(Clone, Debug)]
pub struct Program {
    /// Millimetres or inches.
    pub(crate) units: Units,
    pub(crate) steps: Vec<Step>,
    pub(crate) kerf: f64,
    pub(crate) passes: Vec<PassSettings>,
    pub(crate) relief: Option<Relief>,
    /// The start holes, in the order in which they are first threaded.
    pub(crate) cuts: Vec<Cut>,
    /// For a picture: the boundaries of the material, and the paths of the wire's centre.
    pub(crate) material: Lists<Edge>,
    pub(crate) trails: Vec<Trail>,
}

impl Program {
    pub(crate) fn is_compensated(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Compensate { .. }))
    }
}

/// What the machine is set to for one pass.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PassSettings {
    /// From the wire's centre to the finished wall.
    pub offset: f64,
    pub feed: Option<f64>,
    pub power: Option<String>,
    pub register: Option<u32>,
}

/// The widening of a die's openings below their straight land.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Relief {
    /// From the vertical.
    pub degrees: f64,
    pub land: f64,
    pub height: f64,
}

/// One start hole, and all that is cut from it.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub hole: Point,
    /// The largest hole that may be drilled there.
    pub diameter: f64,
    /// The length that is cut with each pass's settings.
    pub lengths: Vec<f64>,
    /// How many passes go round a wall from here.
    pub passes: usize,
    pub stops: usize,
}

/// What the wire does along a trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    /// It goes to or from a wall.
    Lead,
    /// It erodes an opening whole.
    Erode,
    /// It follows a wall, in the pass that has this index.
    Wall(usize),
    /// It cuts a tab, after a stop.
    Tab,
    /// It follows an open path.
    Slit,
}

/// An unbroken stretch of the path of the wire's centre.
#[derive(Clone, Debug)]
pub(crate) struct Trail {
    pub task: Task,
    /// Without compensation, the step that cuts them has these very edges, and no copy.
    pub edges: Arc<[Edge]>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Comment(String),
    /// Go there with the cut off.
    Rapid(Point),
    /// Thread the wire, or turn the beam on.
    On,
    Off,
    /// Take the feed and power of the pass that has this index.
    Settings(usize),
    /// Follow these edges, of which there is at least one.
    Cut(Arc<[Edge]>),
    /// Wait for the operator.
    Stop,
    /// From the next move, keep the wire's centre to the left or right of the path, by the offset of that pass.
    Compensate {
        left: bool,
        pass: usize,
    },
    Uncompensate,
    /// Make ready to lean the top of the wire to the left or right.
    BeginTaper {
        left: bool,
    },
    /// From the next move, lean it by so many degrees.
    Lean(f64),
    EndTaper,
}
