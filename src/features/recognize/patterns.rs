//! Finds the features of one solid that are copies of each other, and says how they are laid out.
//!
//! Given finished sheets, this only adds the attributes `pattern` and `pattern_kind`.

use itertools::{Itertools, iproduct};
use rstar::RTree;

use crate::features::kind::{Description, SweepKind};
use crate::features::model::feature::plane_of;
use crate::features::model::stations::has_stations;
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
    let swept = (0..sheets.len()).filter(|&i| has_profile(&sheets[i]));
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

fn has_profile(sheet: &Sheet) -> bool {
    sweep_of(sheet) != Some(SweepKind::Facets) && !has_stations(&sheet.attributes)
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
        let index = RTree::bulk_load(points.iter().map(|&point| point.into()).collect());
        let step = step_to_nearest(&index, points[0], within);
        let along = direction(step);
        let is_even =
            points.iter().all(|&point| (step_to_nearest(&index, point, within).norm() - step.norm()).abs() <= within);
        if is_even && points.iter().all(|point| (point - middle).cross(&along).norm() <= within) {
            return Self::Linear;
        }
        if points.len() > 3 && is_grid(points, &index, along, within) {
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

/// Whether the row of any point meets the column of any other at a point. Rows run `along` a unit vector.
fn is_grid(points: &[Point3], index: &RTree<[f64; 3]>, along: Vector3, within: f64) -> bool {
    let crossing = |row: Point3, column: Point3| row + along * (column - row).dot(&along);
    let is_taken = |place: Point3| index.locate_within_distance(place.into(), within * within).next().is_some();
    // If every row and column meets those of the first point, then the points in those two stand for them all.
    let first = points[0];
    let rows = points.iter().filter(|&&point| (crossing(point, first) - point).norm() <= within).collect_vec();
    let columns = points.iter().filter(|&&point| (crossing(first, point) - point).norm() <= within).collect_vec();
    points.iter().all(|&point| is_taken(crossing(point, first)) && is_taken(crossing(first, point)))
        && iproduct!(rows, columns).all(|(&row, &column)| is_taken(crossing(row, column)))
}

/// The step `from` a point to the nearest that is elsewhere, or zero if all are `within` reach of it.
fn step_to_nearest(index: &RTree<[f64; 3]>, from: Point3, within: f64) -> Vector3 {
    let mut steps = index.nearest_neighbor_iter(from.into()).map(|&point| Point3::from(point) - from);
    steps.find(|step| step.norm() > within).unwrap_or(Vector3::zeros())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_has_a_point_wherever_a_row_meets_a_column() {
        let places = iproduct!([0.0, 10.0, 25.0], [0.0, 14.0, 28.0, 50.0]);
        let points = places.map(|(x, y)| Point3::new(0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, 3.0)).collect_vec();
        assert_eq!(Layout::of(&points).word(), "grid");
        for missing in 0..points.len() {
            assert_eq!(Layout::of(&[&points[..missing], &points[missing + 1..]].concat()).word(), "other");
        }
    }
}
