//! The space that a profile passes through as it moves straight or turns.

pub(crate) mod facet;
pub(crate) mod loft;
mod stations;
mod taper;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Translation3;

pub(crate) use self::taper::Taper;
use crate::geom::{Edge, Placement, Point, Vector, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, frame, lifted};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::Surface;

/// A profile's point that is nearer the axis than this share of the profile's size is on it.
const ON_AXIS: f64 = 1e-7;

/// A profile in space, and how it moves.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// The profile starts in this frame's xy plane.
    pub frame: Frame,
    pub profile: Profile,
    pub motion: Motion,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Motion {
    /// Along z. Each end may slope, as at a mitre: it rises by its vector's dot product with x and y. One
    /// that tapers has square ends.
    Straight { depth: f64, slopes: [Vector; 2], taper: Taper },
    /// About x, from y towards z, by so many radians. The profile has no negative y.
    Turn(f64),
}

impl Sweep {
    /// A profile in a frame, swept between two heights. It starts at the lower.
    pub fn prism(frame: &Frame, profile: Profile, [from, to]: [f64; 2]) -> Self {
        let frame = frame * Translation3::new(0.0, 0.0, from);
        if to < from {
            return Self::prism(&frame, profile, [to - from, 0.0]);
        }
        let motion = Motion::Straight { depth: to - from, slopes: [Vector::zeros(); 2], taper: Taper::None };
        Self { frame, profile, motion }
    }

    /// The same prism, with sides that lean in by some `slope`. `None` if an edge would not stay longer than `least`.
    pub fn drafted(self, slope: f64, least: f64) -> Option<Self> {
        let (Motion::Straight { depth, slopes, .. }, taper) = (self.motion, Taper::Draft(slope)) else { return None };
        taper
            .keeps_edges(&self.profile, depth, least)
            .then_some(Self { motion: Motion::Straight { depth, slopes, taper }, ..self })
    }

    pub fn taper(&self) -> Taper {
        if let Motion::Straight { taper, .. } = self.motion { taper } else { Taper::None }
    }

    /// The profile after some share of the way.
    pub fn profile_at(&self, share: f64) -> Profile {
        match self.motion {
            Motion::Straight { depth, taper, .. } => taper.applied(&self.profile, depth * share),
            Motion::Turn(_) => self.profile.clone(),
        }
    }

    /// The same prism, with its draft, between two other heights.
    pub fn between(&self, [from, to]: [f64; 2]) -> Self {
        let prism = Self::prism(&self.frame, self.taper().applied(&self.profile, from), [from, to]);
        Self {
            motion: Motion::Straight { depth: to - from, slopes: [Vector::zeros(); 2], taper: self.taper() },
            ..prism
        }
    }

    /// The same prism, run from its other end.
    pub fn reversed(&self) -> Self {
        let other_end = frame(self.last_frame().origin(), -self.frame.normal(), self.frame.axis(0));
        let mut last = Self { profile: self.profile_at(1.0), ..self.clone() };
        if let Motion::Straight { taper: Taper::Draft(slope), .. } = &mut last.motion {
            *slope = -*slope;
        }
        Self { frame: other_end, profile: last.profile_in(&other_end), motion: last.motion }
    }

    /// A profile whose x runs along a frame's z, turned about that through a span of angles.
    pub fn ring(axis: &Frame, profile: Profile, span: Span) -> Self {
        let outward = axis * Vector3::new(span.from.cos(), span.from.sin(), 0.0);
        let frame = frame(axis.origin(), axis.normal().cross(&outward), axis.normal());
        Self { frame, profile, motion: Motion::Turn(span.sweep) }
    }

    /// The frame whose z is the axis of a turn, and whose x is where it starts.
    pub fn axis(&self) -> Frame {
        frame(self.frame.origin(), self.frame.axis(0), self.frame.axis(1))
    }

    /// Where the profile's frame is at the finish, if that does not slope.
    pub fn last_frame(&self) -> Frame {
        self.frame_at(1.0)
    }

    /// Where it is after some share of the way.
    pub fn frame_at(&self, share: f64) -> Frame {
        match self.motion {
            Motion::Straight { depth, .. } => self.frame * Translation3::new(0.0, 0.0, depth * share),
            Motion::Turn(angle) => self.frame * nalgebra::Rotation3::from_axis_angle(&Vector3::x_axis(), angle * share),
        }
    }

    pub fn placed(&self, by: &Frame) -> Self {
        Self { frame: by * self.frame, ..self.clone() }
    }

    /// The profile of a straight sweep, as a frame that looks along or against it sees it.
    pub fn profile_in(&self, other: &Frame) -> Profile {
        let seen = other.inverse() * self.frame;
        self.profile.placed(&Placement::from_axes(seen.origin().xy(), seen.axis(0).xy(), seen.axis(1).xy()))
    }

    /// How near the axis a point of a turned profile must be to stay still.
    pub fn core(&self) -> f64 {
        if let Motion::Turn(_) = self.motion { ON_AXIS * self.profile.bounds().size().max() } else { f64::NEG_INFINITY }
    }

    /// The planes at the start and the finish, unless it goes right round.
    pub fn ends(&self) -> Option<[Surface; 2]> {
        match self.motion {
            Motion::Turn(angle) if angle >= TAU => None,
            Motion::Turn(_) => Some([self.frame, self.last_frame()].map(Surface::Plane)),
            Motion::Straight { slopes, .. } => {
                let ends = [(self.frame, slopes[0]), (self.last_frame(), slopes[1])];
                Some(
                    ends.map(|(end, slope)| Surface::Plane(frame(end.origin(), end * (-slope).push(1.0), end.axis(0)))),
                )
            }
        }
    }

    /// What one edge of the profile sweeps.
    pub fn side(&self, edge: &Edge) -> Surface {
        match (self.motion, edge.arc) {
            (Motion::Turn(_), _) => Surface::turned(self.axis(), edge),
            (Motion::Straight { depth, taper, .. }, _) if taper != Taper::None => taper.side(&self.frame, edge, depth),
            (_, Some(arc)) => Surface::cylinder(self.frame * Translation3::from(lifted(arc.centre, 0.0)), arc.radius),
            (_, None) => {
                Surface::plane(self.frame * lifted(edge.middle(), 0.0), self.frame * (-left_of(edge.chord())).push(0.0))
            }
        }
    }

    /// What each edge of the profile sweeps, and then the ends.
    pub fn surfaces(&self) -> Vec<Surface> {
        self.profile.edges().map(|edge| self.side(edge)).chain(self.ends().into_iter().flatten()).collect()
    }

    /// A box that holds it: that of the paths of the corners of the profile's own box.
    pub fn extent(&self) -> Extent {
        let mut bounds = self.profile.bounds();
        if self.taper() != Taper::None {
            bounds = [bounds, self.profile_at(1.0).bounds()].into_iter().collect();
        }
        let outline = Profile::rectangle(bounds);
        outline.edges().flat_map(|side| self.extremes_of_path(side.start)).collect()
    }

    /// Two points whose box holds the path of a point of the profile's plane.
    fn extremes_of_path(&self, at: Point) -> [Point3; 2] {
        match self.motion {
            Motion::Straight { depth, slopes, .. } => {
                [slopes[0].dot(&at.coords), depth + slopes[1].dot(&at.coords)].map(|z| self.frame * lifted(at, z))
            }
            Motion::Turn(sweep) => {
                let [x, y] = [1, 2].map(|axis| self.frame.axis(axis) * at.y);
                let path = Curve::Conic { centre: self.frame * Point3::new(at.x, 0.0, 0.0), x, y, from: 0.0, sweep };
                let reaches = [Vector3::x(), Vector3::y(), Vector3::z()].map(|axis| path.reach(axis));
                [0, 1].map(|end| Point3::from(reaches.map(|reach| reach[end])))
            }
        }
    }

    /// How deep inside a point is. Outside it is negative, and it never changes faster than the point moves.
    pub fn gauge(&self) -> impl Fn(Point3) -> f64 + Sync {
        let core = self.core();
        move |point| match self.motion {
            Motion::Straight { depth, slopes, .. } => self.depth_in_prism(self.frame.local(point), depth, slopes),
            Motion::Turn(sweep) => self.depth_in_ring(self.frame.local(point), sweep, core),
        }
    }

    /// Whether a point is inside.
    pub fn holds(&self, point: Point3) -> bool {
        // The ends of a prism rule out many points, and take less time than its sides.
        if let Motion::Straight { depth, slopes, .. } = self.motion
            && depth_between_ends(self.frame.local(point), depth, slopes) <= 0.0
        {
            return false;
        }
        self.gauge()(point) > 0.0
    }

    /// The least of a local point's distances from the two ends and from the sides.
    fn depth_in_prism(&self, point: Point3, depth: f64, slopes: [Vector; 2]) -> f64 {
        let from_sides = match self.taper() {
            Taper::None => self.profile.depth(point.xy(), |_| true),
            taper => {
                taper.applied(&self.profile, point.z.clamp(0.0, depth)).depth(point.xy(), |_| true)
                    * taper.upright_share()
            }
        };
        depth_between_ends(point, depth, slopes).min(from_sides)
    }

    /// Likewise for a turn through some `sweep`.
    fn depth_in_ring(&self, point: Point3, sweep: f64, core: f64) -> f64 {
        let radius = point.coords.yz().norm();
        // An edge along the axis sweeps no surface.
        let from_sides = self
            .profile
            .depth(Point::new(point.x, radius), |edge| edge.arc.is_some() || edge.start.y.max(edge.finish.y) > core);
        if sweep >= TAU {
            return from_sides;
        }
        let from_middle = (point.z.atan2(point.y) - sweep / 2.0 + PI).rem_euclid(TAU) - PI;
        let to_nearer_end = sweep / 2.0 - from_middle.abs();
        from_sides.min(radius * to_nearer_end.clamp(-FRAC_PI_2, FRAC_PI_2).sin())
    }
}

/// The lesser of a local point's distances from the two ends of a prism.
fn depth_between_ends(point: Point3, depth: f64, [first, last]: [Vector; 2]) -> f64 {
    let above_start = (point.z - first.dot(&point.coords.xy())) / first.norm().hypot(1.0);
    let below_finish = (depth - (point.z - last.dot(&point.coords.xy()))) / last.norm().hypot(1.0);
    above_start.min(below_finish)
}
