//! Changes one dimension of a feature's sheet, and moves or stretches a sheet.

use super::feature::{Feature, plane_of};
use super::path::{Leg, Path};
use super::turning::{turn_down, waist};
use crate::geom::{Arc, Edge, Placement, Point, Vector, heading, left_of, unit};
use crate::planar::query::shape::Shape;
use crate::sheet::{Number, Sheet, keys};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, are_square};
use crate::solid::sweep::Motion;
use crate::solid::views::section::set_plane;

/// Moves the vertices of a sheet's loops. An arc keeps its sweep.
pub(super) fn reshape(sheet: &mut Sheet, moved: impl Fn(Point, [&Edge; 2]) -> Point) {
    for each in &mut sheet.loops {
        let old: Vec<Edge> = each.edges().copied().collect();
        let vertex =
            |i: usize| moved(old[i % old.len()].start, [&old[(i + old.len() - 1) % old.len()], &old[i % old.len()]]);
        for (i, half) in each.half_edges.iter_mut().enumerate() {
            let (start, finish) = (vertex(i), vertex(i + 1));
            let is_rigid = start - old[i].start == finish - old[i].finish;
            *half = half.along(if is_rigid {
                Placement::translation(start - old[i].start).edge(&old[i])
            } else {
                Edge::bulged(start, finish, old[i].bulge())
            });
        }
        each.attributes = each.attributes.without(keys::describes_geometry);
    }
}

pub(super) fn scale(sheet: &mut Sheet, factor: f64, centre: Point) {
    for each in &mut sheet.loops {
        let scaled = |edge: &Edge| {
            let own = Placement::scaling(factor, centre).edge(edge);
            Edge { arc: own.arc.map(|arc| Arc { radius: Number::rounded(arc.radius, 14).0, ..arc }), ..own }
        };
        each.half_edges.iter_mut().for_each(|half| *half = half.along(scaled(&half.edge)));
        each.attributes = each.attributes.without(keys::describes_geometry);
    }
}

/// Puts a sheet somewhere else in space.
pub(super) fn place(sheet: &mut Sheet, by: &Frame) {
    if let Ok(plane) = plane_of(&sheet.attributes) {
        set_plane(&mut sheet.attributes, &(by * plane));
    }
}

/// Moves whatever end or side of a feature lies in a plane, by a `step` square to it.
pub(super) fn stretch(sheet: &mut Sheet, through: Point3, step: Vector3) {
    let (Ok(plane), within, along) = (plane_of(&sheet.attributes), sheet.tolerance().get(), step.normalize()) else {
        return;
    };
    let (level, shift) = (plane.local(through), plane.rotation.inverse_transform_vector(&step));
    let (old, path) = (sheet.clone(), Path::read(&sheet.attributes).ok());
    let length = match (sheet.attributes.get("sweep"), path.as_ref().map(|path| &path.legs[..])) {
        (Some("revolve"), _) if are_parallel(along, plane.axis(0)) => None,
        (Some("path"), Some(&[Leg::Straight(length)])) => Some(length),
        (None | Some("extrude"), _) => sheet.attributes.number("depth"),
        _ => return,
    };
    if let (None, Some(waist)) = (length, waist(sheet)) {
        // Each end of a hole takes its counterbore along, and the origin stays at the mouth.
        let sign = (level.x - waist).signum();
        reshape(sheet, |at, _| if at.x > waist { at + shift.xy() * sign } else { at });
        (sign < 0.0).then(|| place(sheet, &crate::solid::geometry::space::shift(step)));
    } else if are_square(along, plane.normal()) {
        let across = unit(shift.xy());
        reshape(sheet, |at, _| if (at - level.xy()).dot(&across).abs() <= within { at + shift.xy() } else { at });
    } else if let Some(length) = length.filter(|_| are_parallel(along, plane.normal())) {
        let [first, last] = [0.0, length].map(|end| if (level.z - end).abs() <= within { shift.z } else { 0.0 });
        place(sheet, &crate::solid::geometry::space::shift(plane.normal() * first));
        match path {
            Some(path) => {
                Path { legs: vec![Leg::Straight(length + last - first)], ..path }.write(&mut sheet.attributes)
            }
            None => sheet.attributes.set_number("depth", sheet.tolerance().tidy(length + last - first)),
        }
    }
    remeasure(&old, sheet);
}

/// The axis across which the dimension `key` measures the whole of a profile, if it does.
fn measured_axis(sheet: &Sheet, key: &str) -> Option<usize> {
    let axes: &[usize] = match (sheet.attributes.get("sweep") == Some("revolve"), key) {
        (true, "depth") if waist(sheet).is_some() => &[0],
        (true, "depth") | (false, "width") => &[1, 0],
        (true, "width") | (_, "length") => &[0, 1],
        _ => &[],
    };
    let (stated, size) = (sheet.attributes.number(key)?, sheet.bounds().size());
    axes.iter().copied().find(|&axis| (size[axis] - stated).abs() <= sheet.tolerance().get())
}

/// Brings up to date the dimensions that measured the whole of a profile, or its floor.
pub(super) fn remeasure(old: &Sheet, new: &mut Sheet) {
    let (was, is, tolerance) = (old.bounds(), new.bounds(), new.tolerance());
    let sizes = ["length", "width", "depth"].map(|key| (key, measured_axis(old, key).map(|axis| is.size()[axis])));
    let stated = old.attributes.number("diameter").filter(|_| old.attributes.get("sweep") == Some("revolve"));
    let is_stated = |own: &(f64, f64)| stated.is_some_and(|stated| (2.0 * own.0 - stated).abs() <= tolerance.get());
    let floor = [(was.min.y, is.min.y), (was.max.y, is.max.y)].into_iter().find(is_stated).map(|own| 2.0 * own.1);
    for (key, size) in sizes.into_iter().chain([("diameter", floor)]) {
        size.inspect(|&size| new.attributes.set_number(key, tolerance.tidy(size)));
    }
}

/// Whether moving its vertices has turned an edge of a profile round, or left nothing of it.
pub(super) fn is_inverted(old: &Sheet, new: &Sheet) -> bool {
    let mut pairs = old.loops.iter().zip(&new.loops).flat_map(|(old, new)| old.edges().zip(new.edges()));
    pairs.any(|(was, is)| {
        was.start != was.finish
            && is.chord().dot(&unit(was.chord())) < was.chord().norm().min(new.tolerance().get()) / 2.0
    })
}

/// Whether changing `key` changes a feature's shape.
pub(super) fn is_dimension(key: &str) -> bool {
    keys::quantity(key) == keys::Quantity::Length && key != "tolerance" || key.ends_with("_angle")
}

impl Feature {
    /// The sheet with one dimension changed. A side whose normal is `held` stays, unless the opposite one is held too.
    ///
    /// An extrusion's depth changes at its far end, unless that is fixed.
    pub(super) fn resized(
        &self,
        key: &str,
        size: f64,
        held: &[Vector3],
        far_end_is_fixed: bool,
    ) -> Result<Sheet, String> {
        let (mut sheet, tolerance) = (self.sheet.clone(), self.sheet.tolerance());
        let known = || format!("has no {key} that can be set");
        let ([sweep, ..], stated) = (self.sweeps(), self.sheet.attributes.number(key)) else { return Err(known()) };
        if size <= tolerance.get() {
            return Err(format!("needs a {key} larger than the tolerance"));
        }
        let (kind, bounds) = (self.sheet.attributes.get("sweep").unwrap_or("extrude"), self.sheet.bounds());
        let plane = plane_of(&sheet.attributes)?;
        let share = |along: Vector, usual: f64| match [-1.0, 1.0]
            .map(|sign| held.iter().any(|normal| sign * normal.dot(&(plane * along.push(0.0))) > 0.999))
        {
            [true, false] => 0.0,
            [false, true] => 1.0,
            _ => usual,
        };
        let across = measured_axis(&sheet, key).filter(|_| key != "depth" || waist(&sheet).is_none());
        match (kind, key, sweep.profile.shape(tolerance)) {
            ("extrude", "depth", _) => {
                let Motion::Straight { depth, .. } = sweep.motion else { return Err(known()) };
                let (end, sign) = if far_end_is_fixed { (sweep.frame, -1.0) } else { (sweep.last_frame(), 1.0) };
                if size != depth {
                    stretch(&mut sheet, end.origin(), end.normal() * (sign * (size - depth)));
                }
                return Ok(sheet);
            }
            ("extrude" | "path", "diameter", Shape::Circle { diameter }) => {
                scale(&mut sheet, size / diameter, bounds.centre())
            }
            ("extrude", "width", Shape::Obround { length, width, angle }) if size < length => {
                scale(&mut sheet, size / width, bounds.centre());
                widen(&mut sheet, bounds.centre(), heading(angle), length - length * size / width, 0.5);
            }
            ("extrude", "length" | "width", shape) => {
                let (along, old) = match (shape, stated) {
                    (Shape::Rectangle { length, width, angle } | Shape::Obround { length, width, angle }, _) => {
                        let sides = [(heading(angle), length), (left_of(heading(angle)), width)];
                        let usual = sides[usize::from(key == "width")];
                        [usual, sides[0], sides[1]]
                            .into_iter()
                            .find(|side| stated.is_none_or(|own| (own - side.1).abs() <= tolerance.get()))
                            .unwrap_or(usual)
                    }
                    (_, Some(old)) => ([Vector::x(), Vector::y()][usize::from(key == "width")], old),
                    _ => return Err(known()),
                };
                // The base keeps its first corner, and anything else its middle.
                let usual = if self.sheet.attributes.get("parent").is_none() && self.adds { 0.0 } else { 0.5 };
                widen(&mut sheet, bounds.centre(), along, size - old, share(along, usual));
            }
            ("blend", "radius" | "size", _) => scale(&mut sheet, size / stated.ok_or_else(known)?, Point::origin()),
            ("revolve", _, _) if let Some(axis) = across => {
                let (along, usual) = (Vector::ith(axis, 1.0), if key == "width" { 0.5 } else { 0.0 });
                widen(&mut sheet, bounds.centre(), along, size - bounds.size()[axis], share(along, usual));
                ((sheet.bounds().size()[axis] - size).abs() <= tolerance.get()).then_some(()).ok_or_else(known)?;
            }
            ("revolve", _, _) => turn_down(&mut sheet, key, stated.ok_or_else(known)?, size).ok_or_else(known)?,
            _ => return Err(known()),
        }
        if is_inverted(&self.sheet, &sheet) {
            return Err(format!("has no room for that {key} beside its other dimensions; set those first"));
        }
        remeasure(&self.sheet, &mut sheet);
        sheet.attributes.set_number(key, size);
        Ok(sheet)
    }
}

/// Parts the vertices on the two sides of `middle` by some `more`, of which a `share` goes to the low side.
fn widen(sheet: &mut Sheet, middle: Point, along: Vector, more: f64, share: f64) {
    reshape(sheet, |at, _| at + along * more * if (at - middle).dot(&along) > 0.0 { 1.0 - share } else { -share });
}
