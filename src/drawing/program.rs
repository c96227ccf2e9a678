//! The moves of a cutting machine, ready to be written in its own language.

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
    pub(crate) trails: Trails,
}

impl Program {
    pub(crate) fn is_compensated(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Compensate { .. }))
    }

    /// The edges of one of its steps, of which there is at least one.
    pub(crate) fn edges<'a>(&'a self, moves: &'a Moves) -> &'a [Edge] {
        match moves {
            Moves::OfTrail(trail) => self.trails.get(*trail).edges,
            Moves::Compensated(edges) => edges,
        }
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
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trail<'a> {
    pub task: Task,
    pub edges: &'a [Edge],
}

/// All the path of the wire's centre, in order.
#[derive(Clone, Debug)]
pub(crate) struct Trails {
    tasks: Vec<Task>,
    edges: Lists<Edge>,
}

impl Trails {
    /// None yet, with room for so many `trails` that have so many `edges` in all.
    pub fn with_capacity(trails: usize, edges: usize) -> Self {
        Self { tasks: Vec::with_capacity(trails), edges: Lists::with_capacity(trails, edges) }
    }

    pub fn push(&mut self, task: Task, edges: &[Edge]) {
        self.tasks.push(task);
        for &edge in edges {
            self.edges.push(edge);
        }
        self.edges.close();
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    pub fn get(&self, trail: usize) -> Trail<'_> {
        Trail { task: self.tasks[trail], edges: &self.edges[trail] }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Trail<'_>> + Clone {
        (0..self.len()).map(|trail| self.get(trail))
    }

    /// The edges of all of them.
    pub fn edges(&self) -> &[Edge] {
        self.edges.items()
    }
}

/// The lines and arcs that a machine is told to follow.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Moves {
    /// Those of the trail that has this index, which are not kept twice.
    OfTrail(usize),
    /// These, which the machine offsets to find the path of the wire's centre.
    Compensated(Box<[Edge]>),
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
    Cut(Moves),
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
