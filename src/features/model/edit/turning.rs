//! Changes one detail of a revolved profile: a hole's, a groove's, a step's or a chamfer's.
//!
//! In such a profile x runs along the axis and y is the radius. A hole has its mouth at its least x:
//!
//! ```text
//!   y   ┌────┐ counterbore
//!   ↑   │    └─────────────╮
//!   │   │mouth    waist     ╲ point
//!   └ ─ ┴────────────────────┴ ─ → x
//! ```

use itertools::Itertools;

use super::reshape::{move_corners, move_vertices, scale};
use crate::features::kind::Dimension;
use crate::geom::{Edge, Point, Vector, distance};
use crate::sheet::Sheet;

/// The x of the middle of a hole's narrowest cylinder. What lies on each side of it belongs to that end of the hole.
///
/// A profile that does not stand on its axis is no hole, and has none.
pub(super) fn waist(sheet: &Sheet) -> Option<f64> {
    let tolerance = sheet.tolerance().get();
    let cylinders = edges_of(sheet)
        .filter(|edge| edge.arc.is_none() && edge.chord().y.abs() <= tolerance && edge.start.y > tolerance);
    let narrowest = cylinders.min_by(|a, b| a.start.y.total_cmp(&b.start.y))?;
    (sheet.bounds().min.y.abs() <= tolerance).then(|| narrowest.middle().x)
}

/// Changes a dimension that is no size of the whole profile, from `old` to `new`. Nothing, if the profile lacks it.
pub(super) fn resize_detail(mut sheet: Sheet, dimension: Dimension, old: f64, new: f64) -> Option<Sheet> {
    let (tolerance, mouth, waist) = (sheet.tolerance().get(), sheet.bounds().min.x, waist(&sheet));
    let old_loops = sheet.loops.clone();
    let is_at_mouth_end = |vertex: Point| waist.is_none_or(|waist| vertex.x < waist);
    let has_old_diameter = |vertex: Point| (vertex.y - old / 2.0).abs() <= tolerance;
    match dimension {
        Dimension::Diameter => change_diameter(&mut sheet, new - old, has_old_diameter),
        Dimension::CounterboreDiameter | Dimension::CountersinkDiameter | Dimension::StepDiameter => {
            change_diameter(&mut sheet, new - old, |vertex| has_old_diameter(vertex) && is_at_mouth_end(vertex));
        }
        Dimension::BackCounterboreDiameter | Dimension::BackCountersinkDiameter => {
            // The far end is changed as a mouth is, in a mirror.
            move_vertices(&mut sheet, mirrored);
            change_diameter(&mut sheet, new - old, |vertex| {
                has_old_diameter(vertex) && !is_at_mouth_end(mirrored(vertex))
            });
            move_vertices(&mut sheet, mirrored);
        }
        Dimension::BackCounterboreDepth => {
            let floor = sheet.bounds().max.x - old;
            move_along_axis(&mut sheet, old - new, |vertex| (vertex.x - floor).abs() <= tolerance);
        }
        Dimension::CounterboreDepth | Dimension::StepDepth => {
            move_along_axis(&mut sheet, new - old, |vertex| (vertex.x - mouth - old).abs() <= tolerance);
        }
        Dimension::Depth => move_along_axis(&mut sheet, new - old, |vertex| !is_at_mouth_end(vertex)),
        Dimension::PointAngle => change_cone_angle(&mut sheet, old, new, |edge| edge.bounds().min.y <= tolerance)?,
        Dimension::CountersinkAngle => change_cone_angle(&mut sheet, old, new, |edge| is_at_mouth_end(edge.middle()))?,
        Dimension::Size | Dimension::Radius => {
            let corner = square_corner(&sheet)?;
            scale(&mut sheet, new / old, corner);
        }
        _ => return None,
    }
    // If nothing moved, the stated size was not that of anything in the profile.
    (sheet.loops != old_loops || old == new).then_some(sheet)
}

fn mirrored(vertex: Point) -> Point {
    Point::new(-vertex.x, vertex.y)
}

fn edges_of(sheet: &Sheet) -> impl Iterator<Item = &Edge> {
    sheet.loops.iter().flat_map(|each| each.edges())
}

fn move_along_axis(sheet: &mut Sheet, step: f64, is_moved: impl Fn(Point) -> bool) {
    move_vertices(sheet, |vertex| vertex + Vector::x() * if is_moved(vertex) { step } else { 0.0 });
}

/// Changes the included angle of the cone that `is_in_place`, by moving its narrow end along the axis.
fn change_cone_angle(sheet: &mut Sheet, old: f64, new: f64, is_in_place: impl Fn(&Edge) -> bool) -> Option<()> {
    let tolerance = sheet.tolerance().get();
    let length_at = |cone: &Edge, degrees: f64| cone.chord().y.abs() / (degrees / 2.0).to_radians().tan();
    let cone = *edges_of(sheet).find(|edge| {
        let has_old_angle = (length_at(edge, old) - edge.chord().x.abs()).abs() <= tolerance;
        is_in_place(edge) && edge.chord().y.abs() > tolerance && has_old_angle
    })?;
    let narrow_end = if cone.start.y < cone.finish.y { cone.start } else { cone.finish };
    let step = Vector::x() * (length_at(&cone, new) - length_at(&cone, old));
    move_vertices(sheet, |vertex| if vertex == narrow_end { vertex + step } else { vertex });
    Some(())
}

/// The sharp corner that a chamfer or round takes off: where two of its three edges, along the axes, meet.
pub(super) fn square_corner(sheet: &Sheet) -> Option<Point> {
    let is_along_an_axis = |edge: &Edge| edge.arc.is_none() && edge.chord().abs().min() <= sheet.tolerance().get();
    let edges: [&Edge; 3] = edges_of(sheet).collect_array()?;
    let mut corners = edges.into_iter().circular_tuple_windows();
    corners.find(|(before, after)| is_along_an_axis(before) && is_along_an_axis(after)).map(|(_, after)| after.start)
}

/// Adds `growth` to the diameter of the vertices that are moved. Cones keep their angles, and depths stay.
fn change_diameter(sheet: &mut Sheet, growth: f64, is_moved: impl Fn(Point) -> bool) {
    let (tolerance, mouth) = (sheet.tolerance().get(), sheet.bounds().min.x);
    let is_slanted = |edge: &Edge| edge.chord().y.abs() > tolerance && edge.chord().x.abs() > tolerance;
    let is_at_mouth = |vertex: Point| vertex.x <= mouth + tolerance;
    move_corners(sheet, |vertex, edges| {
        if is_moved(vertex) {
            // A vertex slides along the cone beside it. But the rim of the mouth must stay in its face, and the rim of
            // a drill's point at its depth, so those move straight out.
            let is_beside_axis = edges.iter().any(|edge| edge.start.y.min(edge.finish.y) <= tolerance);
            let way = match edges.into_iter().find(|edge| edge.arc.is_none() && is_slanted(edge)) {
                Some(cone) if !is_at_mouth(vertex) && !is_beside_axis => cone.chord() / cone.chord().y,
                _ => Vector::y(),
            };
            return vertex + way * growth / 2.0;
        }
        // Where one end of a cone has moved straight out, its other end moves along the axis to keep the angle.
        match edges.into_iter().find(|edge| is_moved(other_end(edge, vertex)) && is_slanted(edge)) {
            Some(cone) if vertex.y <= tolerance || is_at_mouth(other_end(cone, vertex)) => {
                vertex - Vector::x() * (cone.chord().x / cone.chord().y * growth / 2.0)
            }
            _ => vertex,
        }
    });
}

fn other_end(edge: &Edge, end: Point) -> Point {
    if distance(edge.start, end) < distance(edge.finish, end) { edge.finish } else { edge.start }
}
