//! Points, directions, frames and boxes in space.

use nalgebra::{IsometryMatrix3, Rotation3};

use crate::geom::{Bounds, Point};

/// A place in space.
pub type Point3 = nalgebra::Point3<f64>;
/// A displacement or direction in space.
pub type Vector3 = nalgebra::Vector3<f64>;
/// Takes local coordinates to those of the part.
pub(crate) type Frame = IsometryMatrix3<f64>;

/// Unit vectors whose cross product is shorter than this are parallel. Some programs write only six decimals.
pub(crate) const PARALLEL: f64 = 1e-5;

/// Whether two unit vectors point the same way or opposite ways.
pub(crate) fn are_parallel(a: Vector3, b: Vector3) -> bool {
    a.cross(&b).norm_squared() <= PARALLEL * PARALLEL
}

/// Whether two unit vectors are at right angles.
pub(crate) fn are_square(a: Vector3, b: Vector3) -> bool {
    a.dot(&b).abs() <= PARALLEL
}

/// `v` at unit length, or zero if it has no direction.
pub(crate) fn direction(v: Vector3) -> Vector3 {
    v.try_normalize(0.0).unwrap_or_default()
}

/// A direction or its opposite, whichever has its largest component positive.
pub(crate) fn positive(along: Vector3) -> Vector3 {
    along * along[along.iamax()].signum()
}

/// The frame whose z is along `normal`, and whose x is as near `towards` as can be.
pub(crate) fn frame(origin: Point3, normal: Vector3, towards: Vector3) -> Frame {
    let z = normal.try_normalize(0.0).unwrap_or(Vector3::z());
    let across = |hint: Vector3| (hint - z * z.dot(&hint)).try_normalize(PARALLEL);
    // Without a hint, x is the part's own x, unless that is too near the normal.
    let usual = if z.x.abs() < 0.9 { Vector3::x() } else { Vector3::y() };
    let x = across(direction(towards)).or(across(usual)).unwrap_or(usual);
    Frame::from_parts(origin.into(), Rotation3::from_basis_unchecked(&[x, z.cross(&x), z]))
}

/// The frame that only moves by a `step`.
pub(crate) fn shift(step: Vector3) -> Frame {
    Frame::from_parts(step.into(), Rotation3::identity())
}

/// The parts of a frame by name.
pub(crate) trait Axes {
    fn origin(&self) -> Point3;
    fn axis(&self, index: usize) -> Vector3;
    /// A point of the part in local coordinates.
    fn local(&self, point: Point3) -> Point3;

    fn normal(&self) -> Vector3 {
        self.axis(2)
    }
}

impl Axes for Frame {
    #[inline]
    fn origin(&self) -> Point3 {
        self.translation.vector.into()
    }

    #[inline]
    fn axis(&self, index: usize) -> Vector3 {
        self.rotation.matrix().column(index).into()
    }

    #[inline]
    fn local(&self, point: Point3) -> Point3 {
        self.rotation.matrix().tr_mul(&(point.coords - self.translation.vector)).into()
    }
}

/// Whether the z axes of two frames are one line.
pub(crate) fn are_coaxial(a: &Frame, b: &Frame, within: f64) -> bool {
    are_parallel(a.normal(), b.normal()) && a.local(b.origin()).coords.xy().norm() <= within
}

/// A point of a frame's xy plane, in local coordinates.
pub(crate) fn lifted(point: Point, z: f64) -> Point3 {
    Point3::new(point.x, point.y, z)
}

/// The least and greatest of some numbers. With none, they are infinite and the wrong way round.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The smallest box along the axes round some points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub min: Point3,
    pub max: Point3,
}

impl Extent {
    pub const EMPTY: Self = Self {
        min: Point3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - Vector3::repeat(margin), max: self.max + Vector3::repeat(margin) }
    }

    /// Whether two boxes overlap or touch.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// Whether a point is in the box or on it.
    #[inline]
    pub fn holds(&self, point: Point3) -> bool {
        self.meets(&Self { min: point, max: point })
    }

    pub fn size(&self) -> Vector3 {
        (self.max - self.min).sup(&Vector3::zeros())
    }

    pub fn volume(&self) -> f64 {
        self.size().product()
    }

    /// The outline of the box, seen along z.
    pub fn plan(&self) -> Bounds {
        Bounds { min: self.min.xy(), max: self.max.xy() }
    }

    /// The least and greatest z.
    pub fn heights(&self) -> [f64; 2] {
        [self.min.z, self.max.z]
    }

    pub fn centre(&self) -> Point3 {
        nalgebra::center(&self.min, &self.max)
    }

    pub fn corners(self) -> impl Iterator<Item = Point3> + Clone {
        // Each bit of a corner's number chooses the side along one axis.
        (0..8).map(move |i: usize| Vector3::from_fn(|axis, _| [self.min, self.max][i >> axis & 1][axis]).into())
    }
}

impl FromIterator<Point3> for Extent {
    fn from_iter<I: IntoIterator<Item = Point3>>(points: I) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }
}

impl FromIterator<Extent> for Extent {
    fn from_iter<I: IntoIterator<Item = Extent>>(boxes: I) -> Self {
        boxes.into_iter().fold(Self::EMPTY, Self::union)
    }
}
