//! The space that a profile passes through as it moves straight or turns.

pub(crate) mod facet;

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geom::{Edge, Point, Vector, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, frame, lifted};
use crate::solid::geometry::surface::Surface;

/// A profile's point that is nearer the axis than this share of the profile's size is on it.
const ON_AXIS: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// The profile starts in this frame's xy plane.
    pub frame: Frame,
    pub profile: Profile,
    pub motion: Motion,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Motion {
    /// Along z. Each end may slope, as at a mitre: it rises by its vector's dot product with x and y.
    Straight { depth: f64, slopes: [Vector; 2] },
    /// About x, from y towards z, by so many radians. The profile has no negative y.
    Turn(f64),
}

impl Sweep {
    /// A profile in a frame, swept between two heights.
    pub fn prism(frame: &Frame, profile: Profile, [from, to]: [f64; 2]) -> Self {
        let frame = frame * nalgebra::Translation3::new(0.0, 0.0, from);
        let mut prism =
            Self { frame, profile, motion: Motion::Straight { depth: to - from, slopes: [Vector::zeros(); 2] } };
        if to < from {
            prism = Self::prism(&frame, prism.profile, [to - from, 0.0]);
        }
        prism
    }

    /// A profile whose x runs along a frame's z, turned about that from one angle and through another.
    pub fn ring(axis: &Frame, profile: Profile, (from, angle): (f64, f64)) -> Self {
        let outward = axis * Vector3::new(from.cos(), from.sin(), 0.0);
        Self {
            frame: frame(axis.origin(), axis.normal().cross(&outward), axis.normal()),
            profile,
            motion: Motion::Turn(angle),
        }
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
            Motion::Straight { depth, .. } => self.frame * nalgebra::Translation3::new(0.0, 0.0, depth * share),
            Motion::Turn(angle) => self.frame * nalgebra::Rotation3::from_axis_angle(&Vector3::x_axis(), angle * share),
        }
    }

    pub fn placed(&self, by: &Frame) -> Self {
        Self { frame: by * self.frame, ..self.clone() }
    }

    /// The profile of a straight sweep, as a frame that looks along or against it sees it.
    pub fn profile_in(&self, other: &Frame) -> Profile {
        let own = other.inverse() * self.frame;
        self.profile.placed(&crate::geom::Placement::from_axes(own.origin().xy(), own.axis(0).xy(), own.axis(1).xy()))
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
                    ends.map(|(own, slope)| Surface::Plane(frame(own.origin(), own * (-slope).push(1.0), own.axis(0)))),
                )
            }
        }
    }

    /// What one edge of the profile sweeps.
    pub fn side(&self, edge: &Edge) -> Surface {
        match (self.motion, edge.arc) {
            (Motion::Turn(_), _) => Surface::turned(self.axis(), edge),
            (_, Some(arc)) => {
                Surface::cylinder(self.frame * nalgebra::Translation3::from(lifted(arc.centre, 0.0)), arc.radius)
            }
            (_, None) => {
                Surface::plane(self.frame * lifted(edge.middle(), 0.0), self.frame * (-left_of(edge.chord())).push(0.0))
            }
        }
    }

    /// What each edge of the profile sweeps, and then the ends.
    pub fn surfaces(&self) -> Vec<Surface> {
        self.profile.edges().map(|edge| self.side(edge)).chain(self.ends().into_iter().flatten()).collect()
    }

    /// A box that holds it.
    pub fn extent(&self) -> Extent {
        let corners = Profile::rectangle(self.profile.bounds()).0.remove(0).into_iter().map(|side| side.start);
        match self.motion {
            Motion::Straight { depth, slopes } => corners
                .flat_map(|at| {
                    [slopes[0].dot(&at.coords), depth + slopes[1].dot(&at.coords)].map(|z| self.frame * lifted(at, z))
                })
                .collect(),
            Motion::Turn(sweep) => {
                let circle = |at: Point| {
                    let [x, y] = [1, 2].map(|axis| self.frame.axis(axis) * at.y);
                    let curve = crate::solid::geometry::curve::Curve::Conic {
                        centre: self.frame * Point3::new(at.x, 0.0, 0.0),
                        x,
                        y,
                        from: 0.0,
                        sweep,
                    };
                    let reaches = [Vector3::x(), Vector3::y(), Vector3::z()].map(|axis| curve.reach(axis));
                    [0, 1].map(|end| Point3::from(reaches.map(|reach| reach[end])))
                };
                corners.flat_map(circle).collect()
            }
        }
    }

    /// How deep inside a point is. Outside it is negative, and it never changes faster than the point moves.
    pub fn gauge(&self) -> impl Fn(Point3) -> f64 + Sync {
        let core = self.core();
        move |point| {
            let own = self.frame.local(point);
            match self.motion {
                Motion::Straight { depth, slopes } => {
                    let [below, above] =
                        slopes.map(|slope| (own.z - slope.dot(&own.coords.xy()), slope.norm().hypot(1.0)));
                    (below.0 / below.1).min((depth - above.0) / above.1).min(self.profile.depth(own.xy(), |_| true))
                }
                Motion::Turn(sweep) => {
                    let radius = own.coords.yz().norm();
                    let within = self.profile.depth(Point::new(own.x, radius), |edge| {
                        edge.arc.is_some() || edge.start.y.max(edge.finish.y) > core
                    });
                    let spare = || {
                        sweep / 2.0 - ((own.z.atan2(own.y) - sweep / 2.0 + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0).abs()
                    };
                    if sweep >= TAU { within } else { within.min(radius * spare().clamp(-FRAC_PI_2, FRAC_PI_2).sin()) }
                }
            }
        }
    }
}
