//! The exact surface that a face lies on.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::patch::Patch;
use super::space::{Axes, Frame, PARALLEL, Point3, Vector3, are_coaxial, are_parallel, frame, lifted};
use crate::geom::{Edge, Point, Vector, left_of, unit};

/// A surface without bounds. Its normal is the first parameter's direction crossed with the second's.
#[derive(Clone, Debug)]
pub(crate) enum Surface {
    /// A frame's xy plane.
    Plane(Frame),
    /// A cylinder, cone, sphere or torus about a frame's z axis. Its parameters are the angle and the meridian's.
    Turned(Frame, Meridian),
    Free(Arc<Patch>),
}

/// What is turned, in the half plane whose x runs along the axis and whose y is the radius.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meridian {
    /// `along` is a unit vector with a positive x.
    Line { through: Point, along: Vector },
    /// Its parameter is the angle from the outermost point, towards positive x.
    Circle { centre: Point, radius: f64 },
}

impl Meridian {
    pub fn point(&self, at: f64) -> Point {
        match *self {
            Self::Line { through, along } => through + along * at,
            Self::Circle { centre, radius } => centre + Vector::new(at.sin(), at.cos()) * radius,
        }
    }

    pub fn locate(&self, point: Point) -> f64 {
        match *self {
            Self::Line { through, along } => (point - through).dot(&along),
            Self::Circle { centre, .. } => (point.x - centre.x).atan2(point.y - centre.y),
        }
    }

    /// How far `point` lies along the normal, and that normal.
    #[inline]
    pub fn height(&self, point: Point) -> (f64, Vector) {
        match *self {
            Self::Line { through, along } => (along.perp(&(point - through)), left_of(along)),
            Self::Circle { centre, radius } => ((point - centre).norm() - radius, unit(point - centre)),
        }
    }

    /// The parameters between which the radius is positive, if they end.
    fn limits(&self) -> [f64; 2] {
        match *self {
            Self::Line { along, .. } if along.y == 0.0 => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Line { through, along } if along.y > 0.0 => [-through.y / along.y, f64::INFINITY],
            Self::Line { through, along } => [f64::NEG_INFINITY, -through.y / along.y],
            Self::Circle { centre, radius } => {
                [-1.0, 1.0].map(|sign| sign * (-centre.y / radius).clamp(-1.0, 1.0).acos())
            }
        }
    }
}

/// A point's distance along a frame's z axis, and from it.
#[inline]
pub(crate) fn spun(frame: &Frame, point: Point3) -> Point {
    let local = frame.local(point);
    Point::new(local.z, local.coords.xy().norm())
}

impl Surface {
    pub fn plane(through: Point3, normal: Vector3) -> Self {
        Self::Plane(frame(through, normal, Vector3::zeros()))
    }

    pub fn cylinder(frame: Frame, radius: f64) -> Self {
        Self::Turned(frame, Meridian::Line { through: Point::new(0.0, radius), along: Vector::x() })
    }

    /// What an edge's line or circle makes when it is turned about a frame's z axis.
    pub fn turned(frame: Frame, edge: &Edge) -> Self {
        let along = unit(edge.chord()) * edge.chord().x.signum();
        match edge.arc {
            Some(arc) => Self::Turned(frame, Meridian::Circle { centre: arc.centre, radius: arc.radius }),
            None if along.x <= PARALLEL => Self::plane(frame * Point3::new(0.0, 0.0, edge.start.x), frame.normal()),
            None if along.y.abs() <= PARALLEL * PARALLEL => Self::cylinder(frame, edge.start.y),
            None => Self::Turned(frame, Meridian::Line { through: edge.middle(), along }),
        }
    }

    pub fn point(&self, at: Point) -> Point3 {
        match self {
            Self::Plane(frame) => frame * lifted(at, 0.0),
            Self::Turned(frame, meridian) => {
                let (own, (sin, cos)) = (meridian.point(at.y), at.x.sin_cos());
                frame * Point3::new(own.y * cos, own.y * sin, own.x)
            }
            Self::Free(patch) => patch.evaluate(at).0,
        }
    }

    /// The parameters of the nearest point. A `hint` near them, and the distance that will do, save a search.
    pub fn locate(&self, point: Point3, hint: Option<(Point, f64)>) -> Point {
        match self {
            Self::Plane(frame) => frame.local(point).xy(),
            Self::Turned(frame, meridian) => {
                let local = frame.local(point);
                Point::new(local.y.atan2(local.x), meridian.locate(spun(frame, point)))
            }
            Self::Free(patch) => patch.locate(point, hint),
        }
    }

    /// How far `point` lies from the surface along its normal, and that normal.
    pub fn height(&self, point: Point3) -> (f64, Vector3) {
        match self {
            Self::Plane(frame) => ((point - frame.origin()).dot(&frame.normal()), frame.normal()),
            Self::Turned(frame, meridian) => {
                let local = frame.local(point);
                let (height, normal) = meridian.height(Point::new(local.z, local.coords.xy().norm()));
                let radial = local.coords.xy().try_normalize(0.0).unwrap_or(Vector::x()) * normal.y;
                (height, frame * radial.push(normal.x))
            }
            Self::Free(patch) => {
                let at = patch.locate(point, None);
                ((point - patch.evaluate(at).0).dot(&patch.normal(at)), patch.normal(at))
            }
        }
    }

    /// The ends of a parameter's range, which may be infinite.
    pub fn limits(&self, axis: usize) -> [f64; 2] {
        match self {
            Self::Plane(_) => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Turned(..) if axis == 0 => [-PI, PI],
            Self::Turned(_, meridian) => meridian.limits(),
            Self::Free(patch) => patch.range(axis),
        }
    }

    /// The change in a parameter that goes right round, if one does.
    pub fn period(&self, axis: usize) -> Option<f64> {
        match self {
            Self::Turned(..) if axis == 0 => Some(TAU),
            Self::Turned(_, Meridian::Circle { centre, radius }) => {
                (centre.y > radius * (1.0 + PARALLEL)).then_some(TAU)
            }
            Self::Free(patch) => patch.closed[axis].then(|| patch.range(axis)[1] - patch.range(axis)[0]),
            _ => None,
        }
    }

    /// Where one parameter makes no difference: the other parameter, and its value.
    pub fn poles(&self) -> Vec<(usize, f64)> {
        match self {
            Self::Turned(..) if self.period(1).is_none() => {
                self.limits(1).into_iter().filter(|limit| limit.is_finite()).map(|limit| (1, limit)).collect()
            }
            Self::Free(patch) => patch.poles.clone(),
            _ => Vec::new(),
        }
    }

    /// The frame and radius, if this is a cylinder.
    pub fn as_cylinder(&self) -> Option<(&Frame, f64)> {
        match self {
            Self::Turned(frame, Meridian::Line { through, along }) if along.y == 0.0 => Some((frame, through.y)),
            _ => None,
        }
    }

    /// The centre and radius, if this is a sphere.
    pub fn as_sphere(&self) -> Option<(Point3, f64)> {
        match self {
            Self::Turned(frame, Meridian::Circle { centre, radius }) if centre.y.abs() <= PARALLEL * radius => {
                Some((frame * Point3::new(0.0, 0.0, centre.x), *radius))
            }
            _ => None,
        }
    }

    pub fn as_plane(&self) -> Option<&Frame> {
        if let Self::Plane(frame) = self { Some(frame) } else { None }
    }

    /// The frame whose z is the axis, if this is a cylinder, cone, sphere or torus.
    pub fn axis(&self) -> Option<&Frame> {
        if let Self::Turned(frame, _) = self { Some(frame) } else { None }
    }

    /// Whether turning about a frame's z axis leaves the surface as it is.
    pub fn turns_about(&self, axis: &Frame, within: f64) -> bool {
        match (self, self.as_sphere()) {
            (_, Some((centre, _))) => spun(axis, centre).y <= within,
            (Self::Plane(own), _) => are_parallel(own.normal(), axis.normal()),
            (Self::Turned(own, _), _) => are_coaxial(own, axis, within),
            (Self::Free(_), _) => false,
        }
    }

    /// Whether two surfaces hold the same points, whichever way their normals point.
    pub fn is(&self, other: &Self, within: f64) -> bool {
        let holds = |v: f64| self.height(other.point(Point::new(0.0, v))).0.abs() <= within;
        match (self, other) {
            (Self::Plane(a), Self::Plane(b)) => are_parallel(a.normal(), b.normal()) && holds(0.0),
            (Self::Free(a), Self::Free(b)) => Arc::ptr_eq(a, b),
            (Self::Turned(a, own), Self::Turned(b, theirs)) => {
                match (own, theirs, self.as_sphere().zip(other.as_sphere())) {
                    (_, _, Some((a, b))) => (a.0 - b.0).norm() <= within && (a.1 - b.1).abs() <= within,
                    _ if !are_coaxial(a, b, within) => false,
                    (Meridian::Line { through, along }, Meridian::Line { through: start, along: slope }, _) => {
                        let sense = a.normal().dot(&b.normal()).signum();
                        let start = Point::new(a.local(b.origin()).z + sense * start.x, start.y);
                        along.perp(&Vector::new(sense * slope.x, slope.y)).abs() <= PARALLEL
                            && along.perp(&(start - through)).abs() <= within
                    }
                    (Meridian::Circle { centre, radius }, Meridian::Circle { centre: middle, radius: size }, _) => {
                        let height = a.local(b * Point3::new(0.0, 0.0, middle.x)).z;
                        (Point::new(height, middle.y) - centre).norm() <= within && (radius - size).abs() <= within
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    pub fn placed(&self, by: &Frame) -> Self {
        match self {
            Self::Plane(frame) => Self::Plane(by * frame),
            Self::Turned(frame, meridian) => Self::Turned(by * frame, *meridian),
            Self::Free(patch) => Self::Free(Arc::new(patch.placed(by))),
        }
    }
}
