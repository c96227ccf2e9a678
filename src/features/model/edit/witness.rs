//! A quick proof that a feature does something: a point within it whose state it changes.
//!
//! Dividing features into cells says for certain which of them work, but takes seconds on a part that has hundreds. Most
//! plainly do, and only the rest need be divided.

use crate::features::model::feature::{Feature, Form};
use crate::geom::left_of;
use crate::solid::geometry::space::{Extent, Point3, direction, lifted};
use crate::solid::mesh::{area_vector, centroid};

/// The shares of a sweep, and of each edge of its profile, at which points are tried.
const SHARES: [f64; 5] = [0.5, 0.1, 0.9, 0.01, 0.99];
/// Points are tried beside about this many of a feature's edges or facets at most.
const MOST_PLACES: usize = 64;

/// Whether a point is found, some `inset` within the feature at a `place`, that those before it have not already made
/// as it would. `extents` are the boxes round the `features`.
pub(super) fn plainly_works(features: &[Feature], extents: &[Extent], place: usize, inset: f64) -> bool {
    let feature = &features[place];
    points_within(feature, inset).into_iter().any(|point| {
        let last_there = (0..place).rfind(|&other| extents[other].holds(point) && features[other].holds(point));
        let was_material = last_there.is_some_and(|last| features[last].adds);
        // Where the feature is thinner than the inset, the point has come out at its other side.
        was_material != feature.adds && feature.holds(point)
    })
}

/// Points all over a feature's surface, moved into it by an `inset`.
fn points_within(feature: &Feature, inset: f64) -> Vec<Point3> {
    let mut points = Vec::new();
    if let Form::Facets(facets) = &feature.form {
        for corners in facets.mesh.facets().step_by(1 + facets.mesh.triangles.len() / MOST_PLACES) {
            points.push(centroid(corners) - direction(area_vector(corners)) * inset);
        }
    }
    for sweep in feature.sweeps() {
        let stride = 1 + sweep.profile.edges().count() / MOST_PLACES;
        for stage in SHARES {
            let (plane, profile) = (sweep.frame_at(stage), sweep.profile_at(stage));
            for edge in profile.edges().step_by(stride) {
                let beside = SHARES.map(|share| edge.point(share) + left_of(edge.tangent(share)) * inset);
                points.extend(beside.map(|point| plane * lifted(point, 0.0)));
            }
        }
    }
    points
}
