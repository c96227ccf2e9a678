//! A profile that follows a path, and how two such runs join end to end.

use itertools::Itertools;

use crate::features::model::path::{Leg, Path};
use crate::geom::{Placement, Point, Vector, rotated};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Frame, Point3, frame, lifted};

/// Runs follow on if their ends agree to this many millimetres and radians.
const WITHIN: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Run {
    /// Where the profile is at the start.
    pub plane: Frame,
    pub profile: Profile,
    pub path: Path,
}

impl Run {
    /// Where the profile is at the finish.
    pub fn last_plane(&self) -> Frame {
        self.path.planes(self.plane).pop().unwrap_or(self.plane)
    }

    /// The same volume, run from its other end. The plane keeps its x, so the profile is mirrored in that. The
    /// profile must keep its size.
    pub fn reversed(&self) -> Self {
        let last = self.last_plane();
        let legs = self.path.legs.iter().rev().map(|&leg| with_bearing(leg, |bearing| -bearing)).collect();
        let slopes = [1, 0].map(|end| Vector::new(-self.path.slopes[end].x, self.path.slopes[end].y));
        Self {
            plane: frame(last.origin(), -last.normal(), last.axis(0)),
            profile: self.profile.placed(&Placement::mirror(0.0, Point::origin())),
            path: Path { legs, slopes, end_scale: None },
        }
    }

    /// This run and then the `next`, if that starts with the same section where this one finishes, on its `last` plane.
    pub fn then(&self, last: &Frame, next: &Self) -> Option<Self> {
        let ends_meet = self.path.slopes[1].norm() + next.path.slopes[0].norm() < WITHIN
            && (last.origin() - next.plane.origin()).norm() < WITHIN
            && (last.normal() - next.plane.normal()).norm() < WITHIN;
        if !ends_meet {
            return None;
        }
        let theirs = middles(&next.plane, &next.profile);
        if !middles(last, &self.profile).iter().all(|ours| theirs.iter().any(|other| (ours - other).norm() < WITHIN)) {
            return None;
        }
        // The next run's plane may be rolled about the path, and its bearings are then measured from another x.
        let next_x = (last.inverse() * next.plane).axis(0);
        let roll = next_x.y.atan2(next_x.x);
        let onward = next.path.legs.iter().map(|&leg| with_bearing(leg, |bearing| bearing + roll.to_degrees()));
        let mut legs = self.path.legs.iter().copied().chain(onward).collect_vec();
        // A straight leg takes up any gap, or the path would drift off its faces.
        let joint = &mut legs[self.path.legs.len() - 1..=self.path.legs.len()];
        if let [Leg::Straight(length), _] | [_, Leg::Straight(length)] = joint {
            *length += last.local(next.plane.origin()).z;
        }
        Some(Self {
            path: Path { legs, slopes: [self.path.slopes[0], rotated(next.path.slopes[1], roll)], end_scale: None },
            ..self.clone()
        })
    }
}

/// A leg with its bearing changed, if it is a bend.
fn with_bearing(leg: Leg, change: impl Fn(f64) -> f64) -> Leg {
    match leg {
        Leg::Bend { degrees, radius, bearing } => {
            Leg::Bend { degrees, radius, bearing: change(bearing).rem_euclid(360.0) }
        }
        Leg::Straight(_) => leg,
    }
}

/// The middle of each edge of a profile, in space.
fn middles(plane: &Frame, profile: &Profile) -> Vec<Point3> {
    profile.edges().map(|edge| plane * lifted(edge.part(0.0, 0.5).finish, 0.0)).collect()
}
