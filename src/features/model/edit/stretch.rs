//! Moves one end or side of a feature, and keeps the dimensions that its sheet states true.

use super::reshape::{current_plane, move_vertices, place};
use super::turning::waist;
use crate::features::kind::{Description, Dimension, FeatureKind, SweepKind};
use crate::features::model::path::{Leg, Path};
use crate::geom::unit;
use crate::sheet::Sheet;
use crate::solid::geometry::space::{Axes, Point3, Vector3, are_parallel, are_square, shift};

/// The axes of a sheet, as indices of a point's coordinates.
const X: usize = 0;
const Y: usize = 1;

/// Moves whatever end or side of a feature lies in the plane through `point`, by a `step` square to that plane.
///
/// A feature that cannot be stretched that way, such as a bent path or a ring across its axis, stays as it is.
pub(super) fn stretch(sheet: &mut Sheet, point: Point3, step: Vector3) {
    let Some(plane) = current_plane(sheet) else { return };
    let (old, description) = (sheet.clone(), Description::read(&sheet.attributes));
    let (tolerance, direction) = (sheet.tolerance().get(), step.normalize());
    let (local_point, local_step) = (plane.local(point), plane.rotation.inverse_transform_vector(&step));

    // Reading fails only for a sheet that follows no path, since one that does was read when it became a feature.
    let path = Path::read(&sheet.attributes).ok();
    let straight_length = match (&description.sweep, path.as_ref().map(|path| &path.legs[..])) {
        (Some(SweepKind::Revolve), _) if are_parallel(direction, plane.axis(X)) => None,
        (Some(SweepKind::Path), Some(&[Leg::Straight(length)])) => Some(length),
        (None | Some(SweepKind::Extrude), _) => description.dimensions.get(Dimension::Depth),
        _ => return,
    };

    if straight_length.is_none()
        && let Some(waist) = waist(sheet)
    {
        // An end of a hole moves, and takes its counterbore along. The origin stays at the mouth, so when the mouth
        // moves, the whole hole goes with it and the far end comes back.
        let sign = (local_point.x - waist).signum();
        move_vertices(sheet, |vertex| if vertex.x > waist { vertex + local_step.xy() * sign } else { vertex });
        if sign < 0.0 {
            place(sheet, &shift(step));
        }
    } else if are_square(direction, plane.normal()) {
        // A side of the profile moves.
        let across = unit(local_step.xy());
        move_vertices(sheet, |vertex| {
            let is_on_side = (vertex - local_point.xy()).dot(&across).abs() <= tolerance;
            if is_on_side { vertex + local_step.xy() } else { vertex }
        });
    } else if let Some(length) = straight_length
        && are_parallel(direction, plane.normal())
    {
        // An end of a straight sweep moves. If that is its start, the sheet's plane goes too.
        let [start_step, end_step] =
            [0.0, length].map(|end| if (local_point.z - end).abs() <= tolerance { local_step.z } else { 0.0 });
        place(sheet, &shift(plane.normal() * start_step));
        let length = length + end_step - start_step;
        match path {
            Some(path) => Path { legs: vec![Leg::Straight(length)], ..path }.write(&mut sheet.attributes),
            None => restate(sheet, Dimension::Depth, length),
        }
    }
    remeasure(&old, sheet);
}

/// The axis of a sheet along which a stated dimension measures the whole of its profile, if it does.
pub(super) fn measured_axis(sheet: &Sheet, description: &Description, dimension: Dimension) -> Option<usize> {
    // A square profile fits both axes, so the one that the dimension usually has is tried first.
    let is_revolved = description.sweep == Some(SweepKind::Revolve);
    let is_hole = description.kind == Some(FeatureKind::Hole);
    let axes: &[usize] = match dimension {
        Dimension::Length => &[X, Y],
        Dimension::Width if is_revolved => &[X, Y],
        Dimension::Width => &[Y, X],
        // A hole's depth is along its axis. A groove's may be radial, or into a face.
        Dimension::Depth if is_revolved && (is_hole || waist(sheet).is_some()) => &[X],
        Dimension::Depth if is_revolved => &[Y, X],
        _ => &[],
    };
    let (stated, size) = (description.dimensions.get(dimension)?, sheet.bounds().size());
    axes.iter().copied().find(|&axis| (size[axis] - stated).abs() <= sheet.tolerance().get())
}

/// Brings up to date the dimensions that measured the whole of the `old` profile, or its least or greatest diameter.
pub(super) fn remeasure(old: &Sheet, new: &mut Sheet) {
    let description = Description::read(&old.attributes);
    let (old_bounds, new_bounds) = (old.bounds(), new.bounds());
    for dimension in [Dimension::Length, Dimension::Width, Dimension::Depth] {
        if let Some(axis) = measured_axis(old, &description, dimension) {
            restate(new, dimension, new_bounds.size()[axis]);
        }
    }
    if description.sweep == Some(SweepKind::Revolve)
        && let Some(diameter) = description.dimensions.get(Dimension::Diameter)
    {
        let tolerance = new.tolerance().get();
        if (2.0 * old_bounds.min.y - diameter).abs() <= tolerance {
            restate(new, Dimension::Diameter, 2.0 * new_bounds.min.y);
        } else if (2.0 * old_bounds.max.y - diameter).abs() <= tolerance {
            restate(new, Dimension::Diameter, 2.0 * new_bounds.max.y);
        }
    }
}

/// States a size that was worked out, without the digits that are only rounding.
pub(super) fn restate(sheet: &mut Sheet, dimension: Dimension, size: f64) {
    sheet.attributes.set_number(dimension.key(), sheet.tolerance().tidy(size));
}
