//! The area of air beside some walls, each of which has the air on its left.

use crate::geom::{Edge, Point, Tolerance, left_of};
use crate::planar::region::profile::Profile;

/// A line of the half plane in which turned walls lie, whose x runs along the axis and whose y is the radius.
#[derive(Clone, Copy)]
pub(super) enum Limit {
    Radius(f64),
    Height(f64),
}

impl Limit {
    fn foot_of(self, point: Point) -> Point {
        match self {
            Self::Radius(radius) => Point::new(point.x, radius),
            Self::Height(height) => Point::new(height, point.y),
        }
    }
}

/// The area between some turned walls and a limit, if it lies beside them all and does not cross the axis.
pub(super) fn closed_by(walls: &[Edge], limit: Limit, tolerance: Tolerance) -> Option<Profile> {
    // Each wall makes a strip with the limit. Where two strips adjoin, their sides cancel.
    let strips = walls.iter().flat_map(|wall| {
        let [start, finish] = [wall.start, wall.finish].map(|end| limit.foot_of(end));
        [*wall, Edge::line(wall.finish, finish), Edge::line(finish, start), Edge::line(start, wall.start)]
    });
    // Strips that are too tangled to arrange make no candidate, like any others that fail the tests below.
    let profile = Profile::wound(strips.filter(|edge| edge.length() > 0.0), tolerance).ok()?;
    (is_beside(&profile, walls, tolerance) && profile.bounds().min.y >= -tolerance.get()).then_some(profile)
}

/// Whether a profile lies on the left of all of each wall, and not on its right.
pub(super) fn is_beside(profile: &Profile, walls: &[Edge], tolerance: Tolerance) -> bool {
    /// Points are tried this many tolerances from a wall, which is more than arranging may have moved it.
    const HAIR: f64 = 3.0;
    /// On a wall of fewer hairs than this, the points could be beside the next wall instead.
    const SHORTEST: f64 = 20.0;
    let hair = HAIR * tolerance.get();
    let is_along = |wall: &Edge, at: f64| {
        let (point, step) = (wall.point(at), left_of(wall.tangent(at)) * hair);
        profile.holds(point + step) && !profile.holds(point - step)
    };
    !profile.is_empty()
        && walls
            .iter()
            .all(|wall| wall.length() < SHORTEST * hair || [0.2, 0.5, 0.8].into_iter().all(|at| is_along(wall, at)))
}
