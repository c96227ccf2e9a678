//! Says what one feature does among the others, by trying points where that will do.
//!
//! Cells say for certain whether a feature works, but take seconds on a part that has hundreds. Most features plainly
//! do: there is a point within them whose state they change. Only the rest need be divided.

use itertools::{Itertools, iproduct};

use super::layout::Layout;
use super::mouth::PROBE_DISTANCE;
use crate::Result;
use crate::features::model::cells::last_changes_a_cell;
use crate::features::model::feature::{Feature, Form};
use crate::features::model::history::Model;
use crate::geom::left_of;
use crate::solid::geometry::space::{Point3, direction, lifted};
use crate::solid::mesh::{area_vector, centroid};
use crate::solid::sweep::Motion;

/// The shares of a sweep, and of each edge of its profile, at which points are tried.
const SHARES: [f64; 5] = [0.5, 0.1, 0.9, 0.01, 0.99];
/// Points are tried beside about this many of a feature's edges or facets at most.
const MOST_PLACES: usize = 64;
/// A wall is tried at these shares of its depth. They keep clear of its mouth, which may lie in a curved face.
const WALL_DEPTHS: [f64; 3] = [0.3, 0.5, 0.7];
/// And at so many places round it.
const WALL_STEPS: u32 = 48;

/// A model, made ready for questions about its features, which are known by their places.
pub(super) struct Probe<'a> {
    model: &'a Model,
    layout: Layout,
    /// How far from a face a point is clear of those that coincide with it.
    inset: f64,
}

impl<'a> Probe<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, layout: Layout::new(&model.features), inset: PROBE_DISTANCE * model.tolerance().get() }
    }

    fn holds(&self, place: usize, point: Point3) -> bool {
        self.layout.extent(place).holds(point) && self.model.features[place].holds(point)
    }

    /// Whether a feature turns any space from air to material, or back.
    pub fn works(&self, place: usize) -> Result<bool> {
        let features = &self.model.features;
        let is_changed = |&point: &Point3| {
            let last_there = self.layout.last_at(point, |other| other < place && features[other].holds(point));
            let was_material = last_there.is_some_and(|last| features[last].adds);
            // Where the feature is thinner than the inset, the point has come out at its other side.
            was_material != features[place].adds && features[place].holds(point)
        };
        if points_within(&features[place], self.inset).iter().any(is_changed) {
            return Ok(true);
        }
        let met = self.layout.meeting(self.layout.extent(place)).take_while(|&other| other <= place);
        last_changes_a_cell(&met.map(|other| &features[other]).collect_vec(), self.model.tolerance())
    }

    /// For each edge of a feature's profile, whether the wall that it sweeps lies wholly within what adds material.
    pub fn buried_walls(&self, place: usize) -> Vec<bool> {
        let [sweep] = self.model.features[place].sweeps() else { return Vec::new() };
        let near = self.layout.meeting(self.layout.extent(place).grown(2.0 * self.inset));
        let hosts = near.filter(|&other| self.model.features[other].adds).collect_vec();
        let round = (0..WALL_STEPS).map(|i| (f64::from(i) + 0.5) / f64::from(WALL_STEPS)).collect_vec();
        // A turn goes round by its sweep, and a prism by its profile.
        let is_turn = matches!(sweep.motion, Motion::Turn(_));
        let (stages, shares) = if is_turn { (&round[..], &WALL_DEPTHS[..]) } else { (&WALL_DEPTHS[..], &round[..]) };
        let planes = stages.iter().map(|&stage| sweep.frame_at(stage)).collect_vec();
        let walls = sweep.profile_at(0.5);
        let buried = walls.edges().map(|edge| {
            iproduct!(&planes, shares).all(|(plane, &share)| {
                let beyond = plane * lifted(edge.point(share) - left_of(edge.tangent(share)) * self.inset, 0.0);
                hosts.iter().any(|&host| self.holds(host, beyond))
            })
        });
        buried.collect()
    }
}

/// Points all over a feature's surface, moved into it by an `inset`.
pub(super) fn points_within(feature: &Feature, inset: f64) -> Vec<Point3> {
    let mut points = Vec::new();
    if let Form::Facets(facets) = &feature.form {
        for corners in facets.mesh.facets().step_by(1 + facets.mesh.triangles.len() / MOST_PLACES) {
            points.push(centroid(corners) - direction(area_vector(corners)) * inset);
        }
    }
    if let Some(loft) = feature.loft() {
        for (crest, station) in loft.crests().zip(&loft.stations) {
            points.push(crest + direction(station.corner(loft.section) - crest) * inset);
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
