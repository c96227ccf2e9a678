//! Boxes with sides along the axes.

use super::{Point, Vector, midway};

/// The smallest upright box round some points. An empty one holds none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lower left corner.
    pub min: Point,
    /// The upper right corner.
    pub max: Point,
}

impl Bounds {
    /// The box round nothing.
    pub(crate) const EMPTY: Self =
        Self { min: Point::new(f64::INFINITY, f64::INFINITY), max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY) };

    /// The box round one point.
    #[inline]
    pub(crate) fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// Whether the box holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// This box, grown to hold `point`.
    #[inline]
    pub(crate) fn with(self, point: Point) -> Self {
        self.union(Self::at(point))
    }

    /// The box round both boxes.
    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        // Coordinates are never NaN, so plain comparisons serve, and they are cheaper than `f64::min`.
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let most = |a: f64, b: f64| if a > b { a } else { b };
        Self {
            min: Point::new(least(self.min.x, other.min.x), least(self.min.y, other.min.y)),
            max: Point::new(most(self.max.x, other.max.x), most(self.max.y, other.max.y)),
        }
    }

    /// This box with `margin` added on every side.
    #[inline]
    pub(crate) fn grown(self, margin: f64) -> Self {
        let margin = Vector::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Width and height.
    #[inline]
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    /// Width times height.
    #[inline]
    pub(crate) fn area(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.size().product() }
    }

    /// Whether all of `other` lies within this box.
    #[inline]
    pub(crate) fn holds(&self, other: Self) -> bool {
        self.min.x <= other.min.x && self.min.y <= other.min.y && other.max.x <= self.max.x && other.max.y <= self.max.y
    }

    /// Whether the boxes have a point in common.
    #[inline]
    pub(crate) fn meets(&self, other: Self) -> bool {
        self.min.x <= other.max.x && self.min.y <= other.max.y && other.min.x <= self.max.x && other.min.y <= self.max.y
    }

    /// How far `point` lies outside the box.
    pub(crate) fn distance_to(&self, point: Point) -> f64 {
        (self.min - point).sup(&(point - self.max)).sup(&Vector::zeros()).norm()
    }

    /// The middle of the box.
    pub fn centre(&self) -> Point {
        midway(self.min, self.max)
    }

    /// The largest absolute coordinate in the box, which sets the size of rounding errors there.
    pub(crate) fn magnitude(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.min.coords.amax().max(self.max.coords.amax()) }
    }

    /// The distance from `point` to the box's farthest corner.
    pub(crate) fn farthest_from(&self, point: Point) -> f64 {
        (point - self.min).abs().sup(&(self.max - point).abs()).norm()
    }
}

impl FromIterator<Bounds> for Bounds {
    fn from_iter<I: IntoIterator<Item = Bounds>>(boxes: I) -> Self {
        boxes.into_iter().fold(Self::EMPTY, Self::union)
    }
}

impl FromIterator<Point> for Bounds {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }
}
