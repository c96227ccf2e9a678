//! Relieves inside corners, so that a sharp mate still fits once a round wire has cut them.
//!
//! A wire leaves its own radius in an inside corner. The least cure is to let it run on along the corner's bisector,
//! until its edge reaches the corner itself:
//!
//! ```text
//!      |                 |
//!      |                (
//!       \___             `-.___
//!    as cut           relieved
//! ```

use crate::Result;
use crate::geom::{Edge, Point, Tolerance, distance, left_of, unit};
use crate::planar::Operation;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::sheet::{Number, Place, Warnings, counted};

/// The relief is this many tolerances wider than the wire, so that the wire can enter it, under compensation too.
const EASE: f64 = 4.0;
/// Two corners that are nearer than the wire is wide take a round each.
const ROUNDS: usize = 4;
/// A relief that is longer than this many radii widens a slot, and the user is told.
const DEEP: f64 = 8.0;

/// `material`, less the smallest overcuts that let a wire of this `radius` clear its inside corners.
pub(super) fn relieved<'a>(
    material: Region<'a>,
    radius: f64,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<Region<'a>> {
    let (mut result, mut deep) = (material.clone(), Vec::new());
    let mut closed = Vec::new();
    for _ in 0..ROUNDS {
        // What the wire leaves standing, where the mate needs room.
        let as_cut = result.grown(radius, tolerance)?.grown(-radius, tolerance)?;
        let left = Region::combined(Operation::Difference, vec![as_cut, material.clone()], tolerance)?;
        let mut overcuts = Vec::new();
        closed.clear();
        for piece in left.0.iter().filter(|piece| piece.signed_area() > 0.0) {
            let Some(centre) = wire_centre(piece, radius, tolerance) else {
                closed.push(piece.0[0].edge.start);
                continue;
            };
            let corner = deepest(piece, centre);
            if distance(centre, corner) > radius + tolerance.get() {
                deep.extend((distance(centre, corner) > DEEP * radius).then_some(corner));
                overcuts.push(overcut(piece.0[0], centre, corner, radius + EASE * tolerance.get(), tolerance));
            }
        }
        if overcuts.is_empty() {
            break;
        }
        let sources: Vec<Traced> = overcuts.into_iter().flatten().collect();
        result =
            Region::combined(Operation::Difference, vec![result, Region::positive(&sources, tolerance)?], tolerance)?;
    }

    let wire = Number(tolerance.tidy(radius));
    if let Some(&first) = closed.first() {
        let (count, place) = (counted(closed.len(), "place"), Place(first, tolerance));
        warnings.push(format!(
            "a wire of radius {wire} cannot pass {count} (the first at {place}), which no relief of a corner cures"
        ));
    }
    if let Some(&first) = deep.first() {
        let (count, place) = (counted(deep.len(), "narrow"), Place(first, tolerance));
        warnings.push(format!("the relief widens {count} to let in a wire of radius {wire} (the first at {place})"));
    }
    Ok(result)
}

/// Where the wire stands when it is as far into a corner as it can go. A neck has two such places, and a closed
/// opening none.
fn wire_centre(left: &Contour, radius: f64, tolerance: Tolerance) -> Option<Point> {
    let by_wire = left
        .edges()
        .filter_map(|edge| edge.arc)
        .filter(|arc| arc.sweep < 0.0 && (arc.radius - radius).abs() <= tolerance.get());
    let centres: Vec<Point> = by_wire.map(|arc| arc.centre).collect();
    centres
        .first()
        .copied()
        .filter(|&first| centres.iter().all(|&other| distance(first, other) <= 4.0 * tolerance.get()))
}

/// The point of a piece that is farthest from `centre`.
fn deepest(piece: &Contour, centre: Point) -> Point {
    let far_points = piece.edges().flat_map(|edge| {
        let away = edge.arc.map_or(edge.start - centre, |arc| arc.centre - centre);
        [edge.start, edge.extreme(unit(away))]
    });
    far_points.max_by(|a, b| distance(*a, centre).total_cmp(&distance(*b, centre))).unwrap_or(centre)
}

/// What a disc of this `radius` sweeps as it goes from `centre` until it just covers `corner`.
fn overcut<'a>(source: Traced<'a>, centre: Point, corner: Point, radius: f64, tolerance: Tolerance) -> Vec<Traced<'a>> {
    let along = unit(corner - centre);
    let (end, side) = (corner - along * (radius - EASE * tolerance.get()), left_of(along) * radius);
    // It begins a little way in, so that it does not nick the walls that the wire already touches.
    let begin = centre + along * distance(centre, end).min(2.0 * EASE * tolerance.get()) / 2.0;
    let edges = [
        Edge::line(begin - side, end - side),
        Edge::bulged(end - side, end + side, 1.0),
        Edge::line(end + side, begin + side),
        Edge::bulged(begin + side, begin - side, 1.0),
    ];
    edges.map(|edge| source.along(edge)).into()
}
