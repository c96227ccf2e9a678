//! The lines that a lathe part may turn about.

use std::str::FromStr;

use itertools::Itertools;

use crate::geom::{Bounds, Edge, MAX_COORDINATE, Placement, Point, Tolerance, Vector, heading, left_of, unit};
use crate::sheet::{Place, parse_number};

/// A drawing may have a centre mark on each of many holes, and the part's axis is among this many of the longest lines.
const MOST_AXES: usize = 48;

/// A line in a drawing. It points from the part's left end to its right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    origin: Point,
    along: Vector,
    /// How far it is drawn from its origin, which picks among the views that lie on it.
    pub(super) length: Option<f64>,
}

impl Axis {
    /// The endless line through a point, pointing to the right, or else up.
    pub(super) fn through(origin: Point, along: Vector) -> Self {
        /// A line within this many radians of upright is upright.
        const UPRIGHT: f64 = 1e-6;
        let along = unit(along);
        let backwards = if along.x.abs() < UPRIGHT { along.y < 0.0 } else { along.x < 0.0 };
        Self { origin, along: if backwards { -along } else { along }, length: None }
    }

    /// The line from the part's left end towards its right, for the view that lies between the two points.
    pub fn between(left: Point, right: Point) -> Option<Self> {
        (left != right).then(|| Self { origin: left, along: unit(right - left), length: Some((right - left).norm()) })
    }

    /// Takes the drawing to coordinates with x along the axis.
    pub(super) fn onto_x(&self) -> Placement {
        let (x, y) = (Vector::new(self.along.x, -self.along.y), Vector::new(self.along.y, self.along.x));
        Placement::translation(-self.origin.coords).then(&Placement::from_axes(Point::origin(), x, y))
    }

    /// The point of the drawing that has these coordinates along and across the axis.
    pub(super) fn point(&self, local: Point) -> Point {
        self.origin + self.along * local.x + left_of(self.along) * local.y
    }

    /// Whether both ends of a line lie on the axis.
    pub(super) fn holds(&self, line: &Edge, tolerance: Tolerance) -> bool {
        [line.start, line.finish].iter().all(|end| self.along.perp(&(end - self.origin)).abs() <= 2.0 * tolerance.get())
    }

    /// Whether it is the x axis or the y axis.
    pub(super) fn is_coordinate_axis(&self, tolerance: Tolerance) -> bool {
        [Vector::x(), Vector::y()]
            .into_iter()
            .any(|along| self.holds(&Edge::line(Point::origin(), along.into()), tolerance))
    }

    /// Whether it is parallel to the x axis.
    pub(super) fn is_level(&self) -> bool {
        self.point(Point::new(1.0, 0.0)).y == self.point(Point::origin()).y
    }

    /// Whether it is drawn along at least half of a box, which is in coordinates with x along it.
    pub(super) fn spans_most_of(&self, bounds: Bounds) -> bool {
        self.length.is_none_or(|length| bounds.max.x.min(length) - bounds.min.x.max(0.0) >= bounds.size().x / 2.0)
    }

    /// The option that picks the stretch of this axis between two positions.
    pub(super) fn option(&self, from: f64, to: f64, tolerance: Tolerance) -> String {
        let [left, right] = [from, to].map(|x| Place(self.point(Point::new(x, 0.0)), tolerance));
        format!("--axis {left},{right}")
    }

    /// The axes that some lines give, longest first. Lines that continue one another are one axis.
    pub(super) fn of_lines(lines: &[Edge], tolerance: Tolerance) -> Vec<Self> {
        let mut axes: Vec<Self> = Vec::new();
        for line in lines.iter().sorted_by(|a, b| b.length().total_cmp(&a.length())) {
            if axes.len() < MOST_AXES && !axes.iter().any(|axis| axis.holds(line, tolerance)) {
                axes.push(Self::through(line.start, line.chord()).as_far_as_drawn(lines, tolerance));
            }
        }
        axes
    }

    /// The stretch of this axis from the first to the last end of those lines that lie on it.
    fn as_far_as_drawn(self, lines: &[Edge], tolerance: Tolerance) -> Self {
        let ends = lines.iter().filter(|line| self.holds(line, tolerance)).flat_map(|line| [line.start, line.finish]);
        let positions = ends.map(|end| self.along.dot(&(end - self.origin)));
        let (from, to) = positions.minmax().into_option().unwrap_or_default();
        Self { origin: self.point(Point::new(from, 0.0)), length: Some(to - from), ..self }
    }
}

/// `x`, `y`, `y=Y`, `x=X`, `X,Y,DEGREES` or `X1,Y1,X2,Y2`.
impl FromStr for Axis {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, values) = match text.split_once('=') {
            Some(parts) => parts,
            None if matches!(text, "x" | "y") => (text, ""),
            None => ("", text),
        };
        let numbers: Option<Vec<f64>> = values.split_terminator(',').map(coordinate).collect();
        let axis = match (name, numbers.as_deref()) {
            ("x", Some([])) => Some(Self::through(Point::origin(), Vector::x())),
            ("y", Some([])) => Some(Self::through(Point::origin(), Vector::y())),
            ("y", Some(&[y])) => Some(Self::through(Point::new(0.0, y), Vector::x())),
            ("x", Some(&[x])) => Some(Self::through(Point::new(x, 0.0), Vector::y())),
            ("", Some(&[x, y, degrees])) => {
                Some(Self { origin: Point::new(x, y), along: heading(degrees), length: None })
            }
            ("", Some(&[x1, y1, x2, y2])) => Self::between(Point::new(x1, y1), Point::new(x2, y2)),
            _ => None,
        };
        axis.ok_or("write x, y, y=Y, x=X, X,Y,DEGREES, or two different points X1,Y1,X2,Y2")
    }
}

fn coordinate(word: &str) -> Option<f64> {
    parse_number(word.trim().as_bytes()).filter(|number| number.abs() <= MAX_COORDINATE)
}
