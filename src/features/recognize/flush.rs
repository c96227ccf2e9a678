//! Brings the corners of a profile that a shadow gave onto the flat faces that they all but lie in.
//!
//! A shadow is taken a tolerance within its slab, so a slanted face moves its corners by that much. A removal with
//! such a corner would leave a fin, thinner than the tolerance, along the side of the stock or of another removal.

use itertools::Itertools;

use super::workpiece::Workpiece;
use crate::geom::Point;
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Frame, are_parallel};

/// A corner between lines may move by so many tolerances, and the end of an arc, which must stay on it, by so many.
const BETWEEN_LINES: f64 = 1.5;
const ON_AN_ARC: f64 = 0.25;

/// A `profile` in a frame, with its corners on the sides of the stock and on the flats that are parallel to those.
pub(super) fn made_flush(workpiece: &Workpiece, frame: &Frame, mut profile: Profile) -> Profile {
    let (graph, stock) = (&workpiece.graph, workpiece.stock_in(frame));
    let levels = [0, 1].map(|axis| {
        let planes = graph.faces().filter_map(|face| graph.surface(face).as_plane());
        let parallel = planes.filter(|plane| are_parallel(plane.normal(), frame.axis(axis)));
        parallel.map(|plane| frame.local(plane.origin())[axis]).chain([stock.min[axis], stock.max[axis]]).collect_vec()
    });
    for edges in profile.0.iter_mut().filter(|edges| edges.len() > 1) {
        for (before, after) in (0..edges.len()).circular_tuple_windows() {
            let has_arc = edges[before].arc.is_some() || edges[after].arc.is_some();
            let reach = workpiece.tolerance().get() * if has_arc { ON_AN_ARC } else { BETWEEN_LINES };
            if edges[before].length().min(edges[after].length()) > 2.0 * reach {
                let old = edges[after].start;
                let corner = Point::from([0, 1].map(|axis| nearest_within(&levels[axis], old[axis], reach)));
                edges[before] = edges[before].with_ends(edges[before].start, corner);
                edges[after] = edges[after].with_ends(corner, edges[after].finish);
            }
        }
    }
    profile
}

/// The nearest of some `levels` to a value, if that is within `reach`, or else the value.
fn nearest_within(levels: &[f64], value: f64, reach: f64) -> f64 {
    let nearest = levels.iter().copied().min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
    nearest.filter(|level| (level - value).abs() <= reach).unwrap_or(value)
}
