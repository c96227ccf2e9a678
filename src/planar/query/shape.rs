//! The plain shapes that a loop may have, with their dimensions.

use crate::geom::{Edge, Tolerance, Vector, distance};
use crate::sheet::Attributes;

/// What a simple loop is shaped like. An `angle` is that of the length, in degrees from 0 up to 180.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Circle { diameter: f64 },
    Rectangle { length: f64, width: f64, angle: f64 },
    Obround { length: f64, width: f64, angle: f64 },
    Polygon { sides: usize },
    Other,
}

impl Shape {
    /// The shape of a simple counter-clockwise loop in which pieces of one line or circle are already joined.
    pub fn of(edges: &[Edge], tolerance: Tolerance) -> Self {
        match edges {
            [Edge { arc: Some(arc), .. }] => Self::Circle { diameter: 2.0 * arc.radius },
            [a, b, c, d] if edges.iter().all(|edge| edge.arc.is_none()) => {
                Self::rectangle([a, b, c, d], tolerance).unwrap_or(Self::Polygon { sides: 4 })
            }
            // The loop may begin with a side or with an end.
            [a, b, c, d] => {
                Self::obround([a, b, c, d], tolerance).or(Self::obround([b, c, d, a], tolerance)).unwrap_or(Self::Other)
            }
            _ if edges.iter().all(|edge| edge.arc.is_none()) => Self::Polygon { sides: edges.len() },
            _ => Self::Other,
        }
    }

    /// Four lines are a rectangle if they are a parallelogram with equal diagonals.
    fn rectangle([a, b, c, d]: [&Edge; 4], tolerance: Tolerance) -> Option<Self> {
        let is_parallelogram = are_equal((a.chord() + c.chord()).norm(), 0.0, tolerance);
        if !is_parallelogram || !are_equal(distance(a.start, c.start), distance(b.start, d.start), tolerance) {
            return None;
        }
        // Each side is the mean of the two that are opposite.
        let (first, second) = ((a.chord() - c.chord()) / 2.0, (b.chord() - d.chord()) / 2.0);
        let (long, short) = if first.norm() >= second.norm() { (first, second) } else { (second, first) };
        let period = if are_equal(long.norm(), short.norm(), tolerance) { 90.0 } else { 180.0 };
        Some(Self::Rectangle { length: long.norm(), width: short.norm(), angle: slope(long, period) })
    }

    /// Two equal convex arcs and two lines are an obround if each line is tangent to both arcs.
    fn obround([side, end, other_side, other_end]: [&Edge; 4], tolerance: Tolerance) -> Option<Self> {
        let (a, b) = (end.arc?, other_end.arc?);
        let is_tangent = |line: &Edge| {
            line.arc.is_none() && [a, b].iter().all(|arc| are_equal(line.side_of(arc.centre), arc.radius, tolerance))
        };
        let has_like_ends = a.sweep > 0.0 && b.sweep > 0.0 && are_equal(a.radius, b.radius, tolerance);
        if !has_like_ends || !is_tangent(side) || !is_tangent(other_side) {
            return None;
        }
        let (axis, width) = (b.centre - a.centre, a.radius + b.radius);
        Some(Self::Obround { length: axis.norm() + width, width, angle: slope(axis, 180.0) })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Circle { .. } => "circle",
            Self::Rectangle { .. } => "rectangle",
            Self::Obround { .. } => "obround",
            Self::Polygon { .. } => "polygon",
            Self::Other => "other",
        }
    }

    /// Sets `shape` and its dimensions.
    pub fn describe(&self, attributes: &mut Attributes, tolerance: Tolerance) {
        attributes.set("shape", self.name());
        match *self {
            Self::Circle { diameter } => attributes.set_number("diameter", tolerance.tidy(diameter)),
            Self::Rectangle { length, width, angle } | Self::Obround { length, width, angle } => {
                attributes.set_number("length", tolerance.tidy(length));
                attributes.set_number("width", tolerance.tidy(width));
                attributes.set_number("angle", angle);
            }
            Self::Polygon { sides } => attributes.set("sides", sides),
            Self::Other => {}
        }
    }
}

/// Whether two lengths are equal, given that each of their ends may be off by the tolerance.
fn are_equal(a: f64, b: f64, tolerance: Tolerance) -> bool {
    (a - b).abs() <= 2.0 * tolerance.get()
}

/// The direction of `v` in degrees, from 0 up to `period`.
fn slope(v: Vector, period: f64) -> f64 {
    /// Rounding to a thousandth of a degree keeps a level side from coming out as 179.9999.
    const STEPS: f64 = 1000.0;
    (v.y.atan2(v.x).to_degrees() * STEPS).round().rem_euclid(period * STEPS) / STEPS
}
