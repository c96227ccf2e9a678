//! The faces of a feature that an edit has moved, found by comparing its surfaces before and after.

use crate::features::model::feature::Feature;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel};

/// A flat face that has moved square to itself.
#[derive(Clone, Copy)]
pub(super) struct MovedPlane {
    /// A point of its old plane.
    pub point: Point3,
    pub step: Vector3,
}

impl MovedPlane {
    /// Whether `plane` is where this face was.
    pub fn was_in(&self, plane: &Frame, tolerance: f64) -> bool {
        is_plane_through(plane, self.point, self.step, tolerance)
    }

    /// Whether both were in one plane, and have moved alike.
    pub fn is_same(&self, other: &Self, tolerance: f64) -> bool {
        (self.step - other.step).norm() <= tolerance
            && (self.point - other.point).dot(&other.step).abs() <= tolerance * other.step.norm()
    }
}

/// A round face.
#[derive(Clone, Copy)]
pub(super) struct Cylinder {
    pub axis: Frame,
    pub radius: f64,
}

/// A round face before an edit and after it. It may be unchanged.
#[derive(Clone, Copy)]
pub(super) struct MovedCylinder {
    pub old: Cylinder,
    pub new: Cylinder,
}

impl MovedCylinder {
    /// By how much its radius has grown.
    pub fn growth(&self) -> f64 {
        self.new.radius - self.old.radius
    }

    /// The step that takes a point of the old cylinder to the new one.
    pub fn step_at(&self, point: Point3) -> Vector3 {
        let foot_on = |axis: &Frame| axis * Point3::new(0.0, 0.0, axis.local(point).z);
        let spoke = point - foot_on(&self.old.axis);
        foot_on(&self.new.axis) + spoke * (self.new.radius / self.old.radius) - point
    }
}

/// Whether a plane is square to `across`, and passes through `point`.
pub(super) fn is_plane_through(plane: &Frame, point: Point3, across: Vector3, tolerance: f64) -> bool {
    are_parallel(plane.normal(), across.normalize()) && plane.local(point).z.abs() <= tolerance
}

/// The planes of a feature's flat faces.
pub(super) fn planes_of(feature: &Feature) -> impl Iterator<Item = Frame> {
    feature.surfaces().filter_map(|surface| surface.as_plane().copied())
}

/// The flat faces of a feature that are no longer where they were. One that has tilted is not counted.
pub(super) fn moved_planes(old: &Feature, new: &Feature, tolerance: f64) -> Vec<MovedPlane> {
    planes_of(old)
        .zip(planes_of(new))
        .filter(|(old, new)| are_parallel(old.normal(), new.normal()))
        .map(|(old, new)| MovedPlane { point: old.origin(), step: old.normal() * old.local(new.origin()).z })
        .filter(|moved| moved.step.norm() > tolerance / 2.0)
        .collect()
}

/// The round faces of a feature, as they were and as they are.
pub(super) fn moved_cylinders(old: &Feature, new: &Feature) -> Vec<MovedCylinder> {
    cylinders_of(old).zip(cylinders_of(new)).map(|(old, new)| MovedCylinder { old, new }).collect()
}

fn cylinders_of(feature: &Feature) -> impl Iterator<Item = Cylinder> {
    feature
        .surfaces()
        .filter_map(|surface| surface.as_cylinder().map(|wall| Cylinder { axis: *wall.axis, radius: wall.radius }))
}
