//! The exact surface that a face lies on.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::patch::{Hint, Patch, Pole};
use super::space::{Axes, Frame, PARALLEL, Point3, Vector3, are_coaxial, are_parallel, frame, lifted, shift};
use crate::geom::{Edge, Point, Vector, left_of, unit};

/// A surface without bounds. Its normal is the first parameter's direction crossed with the second's.
#[derive(Clone, Debug)]
pub(crate) enum Surface {
    /// A frame's xy plane.
    Plane(Frame),
    /// A cylinder, cone, sphere or torus about a frame's z axis. Its parameters are the angle and the meridian's.
    Turned(Frame, Meridian),
    /// Any other surface.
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

/// A surface seen as a cylinder.
#[derive(Clone, Copy)]
pub(crate) struct Cylinder<'a> {
    /// The frame whose z is the axis.
    pub axis: &'a Frame,
    pub radius: f64,
}

/// A surface seen as a sphere.
#[derive(Clone, Copy)]
pub(crate) struct Sphere {
    pub centre: Point3,
    pub radius: f64,
}

impl Meridian {
    pub fn point(&self, at: f64) -> Point {
        match *self {
            Self::Line { through, along } => through + along * at,
            Self::Circle { centre, radius } => centre + Vector::new(at.sin(), at.cos()) * radius,
        }
    }

    /// The parameter of the nearest point.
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
                let (unturned, (sin, cos)) = (meridian.point(at.y), at.x.sin_cos());
                frame * Point3::new(unturned.y * cos, unturned.y * sin, unturned.x)
            }
            Self::Free(patch) => patch.point(at),
        }
    }

    /// The parameters of the nearest point. A `hint` saves a search on a free-form surface.
    pub fn locate(&self, point: Point3, hint: Option<Hint>) -> Point {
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
                let normal = patch.normal(at);
                ((point - patch.point(at)).dot(&normal), normal)
            }
        }
    }

    /// How far `point` lies from the surface, on either side.
    #[inline]
    pub fn distance(&self, point: Point3) -> f64 {
        let (height, _) = self.height(point);
        height.abs()
    }

    /// The unit normal at the point nearest to `point`.
    #[inline]
    pub fn normal(&self, point: Point3) -> Vector3 {
        let (_, normal) = self.height(point);
        normal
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
                // Only a tube that is clear of the axis closes on itself.
                (centre.y > radius * (1.0 + PARALLEL)).then_some(TAU)
            }
            Self::Free(patch) => patch.closed[axis].then(|| patch.range(axis)[1] - patch.range(axis)[0]),
            _ => None,
        }
    }

    /// The places where one parameter makes no difference.
    pub fn poles(&self) -> Vec<Pole> {
        match self {
            Self::Turned(..) if self.period(1).is_none() => self
                .limits(1)
                .into_iter()
                .filter(|limit| limit.is_finite())
                .map(|value| Pole { axis: 1, value })
                .collect(),
            Self::Free(patch) => patch.poles.clone(),
            _ => Vec::new(),
        }
    }

    pub fn as_cylinder(&self) -> Option<Cylinder<'_>> {
        match self {
            Self::Turned(axis, Meridian::Line { through, along }) if along.y == 0.0 => {
                Some(Cylinder { axis, radius: through.y })
            }
            _ => None,
        }
    }

    pub fn as_sphere(&self) -> Option<Sphere> {
        match self {
            Self::Turned(frame, Meridian::Circle { centre, radius }) if centre.y.abs() <= PARALLEL * radius => {
                Some(Sphere { centre: frame * Point3::new(0.0, 0.0, centre.x), radius: *radius })
            }
            _ => None,
        }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self, Self::Plane(_))
    }

    pub fn is_cylinder(&self) -> bool {
        self.as_cylinder().is_some()
    }

    /// Whether it runs on for ever, as a plane, cylinder or cone does. A face on it must then have rims.
    pub fn is_endless(&self) -> bool {
        matches!(self, Self::Plane(_) | Self::Turned(_, Meridian::Line { .. }))
    }

    /// Whether it is a cylinder, cone, sphere or torus.
    pub fn is_turned(&self) -> bool {
        matches!(self, Self::Turned(..))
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
        if let Some(sphere) = self.as_sphere() {
            return spun(axis, sphere.centre).y <= within;
        }
        match self {
            Self::Plane(plane) => are_parallel(plane.normal(), axis.normal()),
            Self::Turned(frame, _) => are_coaxial(frame, axis, within),
            Self::Free(_) => false,
        }
    }

    /// Whether two surfaces hold the same points, whichever way their normals point.
    pub fn is(&self, other: &Self, within: f64) -> bool {
        // Spheres may be the same though their axes differ.
        if let Some((a, b)) = self.as_sphere().zip(other.as_sphere()) {
            return (a.centre - b.centre).norm() <= within && (a.radius - b.radius).abs() <= within;
        }
        match (self, other) {
            (Self::Plane(a), Self::Plane(b)) => {
                are_parallel(a.normal(), b.normal()) && self.distance(other.point(Point::origin())) <= within
            }
            (Self::Free(a), Self::Free(b)) => Arc::ptr_eq(a, b) || a.is(b, within),
            (Self::Turned(a, first), Self::Turned(b, second)) => {
                are_coaxial(a, b, within) && are_one_meridian([a, b], [*first, *second], within)
            }
            _ => false,
        }
    }

    /// The surface that lies a `distance` along the normal, if that is of the same kind.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        match *self {
            _ if distance == 0.0 => Some(self.clone()),
            Self::Plane(frame) => Some(Self::Plane(shift(frame.normal() * distance) * frame)),
            Self::Turned(frame, Meridian::Line { through, along }) => {
                let through = through + left_of(along) * distance;
                (along.y != 0.0 || through.y > 0.0).then_some(Self::Turned(frame, Meridian::Line { through, along }))
            }
            Self::Turned(frame, Meridian::Circle { centre, radius }) => (radius + distance > 0.0)
                .then_some(Self::Turned(frame, Meridian::Circle { centre, radius: radius + distance })),
            Self::Free(_) => None,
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

/// Whether the meridians in two coaxial frames are one curve. The second is measured in the first's frame.
fn are_one_meridian([a, b]: [&Frame; 2], meridians: [Meridian; 2], within: f64) -> bool {
    match meridians {
        [Meridian::Line { through, along }, Meridian::Line { through: other_through, along: other_along }] => {
            let sense = a.normal().dot(&b.normal()).signum();
            let other_through = Point::new(a.local(b.origin()).z + sense * other_through.x, other_through.y);
            along.perp(&Vector::new(sense * other_along.x, other_along.y)).abs() <= PARALLEL
                && along.perp(&(other_through - through)).abs() <= within
        }
        [Meridian::Circle { centre, radius }, Meridian::Circle { centre: other_centre, radius: other_radius }] => {
            let height = a.local(b * Point3::new(0.0, 0.0, other_centre.x)).z;
            (Point::new(height, other_centre.y) - centre).norm() <= within && (radius - other_radius).abs() <= within
        }
        _ => false,
    }
}
