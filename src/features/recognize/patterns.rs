//! Finds the features of one solid that are copies of each other, and says how they are laid out.
//!
//! Given finished sheets, this only adds the attributes `pattern` and `pattern_kind`.

use itertools::Itertools;

use crate::features::kind::{Description, SweepKind};
use crate::features::model::feature::plane_of;
use crate::geom::{Point, Tolerance};
use crate::sheet::{Sheet, parse_number};
use crate::solid::geometry::space::{Point3, Vector3, direction, lifted};

/// The attributes that say where a feature is, and so differ between copies.
const PLACING: [&str; 6] = ["feature", "parent", "faces", "origin", "normal", "xdir"];
/// Edges are as long as each other if they round to the same one of so many steps in a millimetre.
const LENGTH_STEPS: f64 = 200.0;
/// A copy may be this many tolerances out of its place.
const ASTRAY: f64 = 10.0;

/// Gives features of one kind and size a `pattern`, numbered on from `count`.
pub(super) fn mark(sheets: &mut [Sheet], count: &mut usize) {
    let swept = (0..sheets.len()).filter(|&i| sweep_of(&sheets[i]) != Some(SweepKind::Facets));
    let alike = swept.into_group_map_by(|&i| Likeness::of(&sheets[i]));
    for members in alike.into_values().filter(|members| members.len() > 1).sorted() {
        let layout = Layout::of(&members.iter().filter_map(|&i| position(&sheets[i])).collect_vec());
        *count += 1;
        for member in members {
            sheets[member].attributes.set("pattern", format_args!("p{count}"));
            sheets[member].attributes.set("pattern_kind", layout.word());
        }
    }
}

fn sweep_of(sheet: &Sheet) -> Option<SweepKind> {
    Description::read(&sheet.attributes).sweep
}

/// What copies of a feature have in common.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    /// All that its sheet says but its place, with numbers to a micrometre. That includes a path, which no
    /// description holds.
    attributes: Vec<String>,
    /// Of the edges of its profile, rising.
    lengths: Vec<i64>,
}

impl Likeness {
    fn of(sheet: &Sheet) -> Self {
        let stated = sheet.attributes.iter().filter(|(key, _)| !PLACING.contains(key));
        let attributes = stated.map(|(key, value)| match parse_number(value.as_bytes()) {
            Some(number) => format!("{key}={number:.3}"),
            None => format!("{key}={value}"),
        });
        let lengths =
            sheet.loops.iter().flat_map(|each| each.edges()).map(|edge| (edge.length() * LENGTH_STEPS).round() as i64);
        Self { attributes: attributes.collect(), lengths: lengths.sorted().collect() }
    }
}

/// Where a feature is: its origin if it is turned, and else the middle of its profile.
fn position(sheet: &Sheet) -> Option<Point3> {
    // A plane that cannot be read is not passed over for long: making the model of these sheets reports it.
    let plane = plane_of(&sheet.attributes).ok()?;
    let is_turned = sweep_of(sheet) == Some(SweepKind::Revolve);
    Some(plane * lifted(if is_turned { Point::origin() } else { sheet.bounds().centre() }, 0.0))
}

#[derive(Clone, Copy)]
enum Layout {
    /// In a line, at even steps.
    Linear,
    /// In rows and columns.
    Grid,
    /// On a circle, at even steps.
    Circular,
    Other,
}

impl Layout {
    fn of(points: &[Point3]) -> Self {
        let within = ASTRAY * Tolerance::DEFAULT.get();
        let middle = Point3::from(points.iter().map(|point| point.coords).sum::<Vector3>() / points.len() as f64);
        let step = step_to_nearest(points, points[0], within);
        let along = direction(step);
        let is_even =
            points.iter().all(|&point| (step_to_nearest(points, point, within).norm() - step.norm()).abs() <= within);
        if is_even && points.iter().all(|point| (point - middle).cross(&along).norm() <= within) {
            return Self::Linear;
        }
        // In a grid, the row of any point meets the column of any other at a point.
        let mut crossings = points.iter().tuple_combinations().map(|(a, b)| a + along * (b - a).dot(&along));
        if points.len() > 3 && crossings.all(|crossing| points.iter().any(|point| (point - crossing).norm() <= within))
        {
            return Self::Grid;
        }
        let radius = (points[0] - middle).norm();
        if is_even && points.iter().all(|point| ((point - middle).norm() - radius).abs() <= within) {
            Self::Circular
        } else {
            Self::Other
        }
    }

    fn word(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Grid => "grid",
            Self::Circular => "circular",
            Self::Other => "other",
        }
    }
}

/// The step `from` a point to the nearest that is elsewhere, or zero if all are `within` reach of it.
fn step_to_nearest(points: &[Point3], from: Point3, within: f64) -> Vector3 {
    let steps = points.iter().map(|point| point - from).filter(|step| step.norm() > within);
    steps.min_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or(Vector3::zeros())
}
