//! Matches the faces and rims of a mesh with those of the solid that a file gave.
//!
//! An *anchor* is a place at which a rough rim and an old one run together between the same surfaces. There a solid
//! may change over from one to the other.

use itertools::{Itertools, iproduct};

use super::draft::Draft;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace, RimId};
use crate::solid::geometry::space::{Extent, Point3, Vector3};
use crate::solid::mesh::{Fineness, Mesh, centroid};

/// Facets place a smooth rim this many times less surely than a sharp one.
const SMOOTH_BLUR: f64 = 8.0;
/// Each of two rims is tried against the other in about so many places.
const TRIES: usize = 16;

pub(super) struct Anchor {
    pub old: RimId,
    /// Along the old rim, from 0 to 1.
    pub position: f64,
    /// The rough rim's place in its draft.
    pub rough: usize,
    /// Along the rough rim, where each chord counts for 1.
    pub station: f64,
    /// Whether the two run opposite ways.
    pub is_reversed: bool,
}

/// For each face of a draft, the old faces near it that lie on its surface and look the same way.
///
/// The draft's faces have these `triangles` of a `mesh`. Their surfaces must agree `within` some distance.
pub(super) fn like_faces(
    draft: &Draft,
    (mesh, triangles): (&Mesh, &PerFace<Vec<usize>>),
    old: &AdjacencyGraph,
    slack: f64,
    within: impl Fn(FaceId) -> f64,
) -> PerFace<Vec<FaceId>> {
    let extents: PerFace<Extent> = old.faces().map(|face| old.points(face).collect::<Extent>().grown(slack)).collect();
    let mut like = PerFace::default();
    for (id, face) in draft.faces.entries() {
        let extent: Extent = triangles[id].iter().flat_map(|&triangle| mesh.corners(triangle)).collect();
        let point = centroid(mesh.corners(triangles[id][0]));
        let is_like = |&other: &FaceId| {
            extents[other].meets(&extent)
                && old.surface(other).is(&face.surface, within(id))
                && old.face(other).normal(point).dot(&face.normal(point)) > 0.0
        };
        like.push(old.faces().filter(is_like).collect());
    }
    like
}

/// An anchor for each rough rim and old rim that run together. None is nearer than `margin` to an end of either.
pub(super) fn anchors(draft: &Draft, old: &AdjacencyGraph, like: &PerFace<Vec<FaceId>>, margin: f64) -> Vec<Anchor> {
    let rims_between = old.solid.rims.ids().into_group_map_by(|&rim| old.solid.rims[rim].faces);
    let mut anchors = Vec::new();
    for (rough, rim) in draft.rims.iter().enumerate() {
        let guide = Chords(draft.guide(rim));
        for (&left, &right, is_reversed) in iproduct!(&like[rim.faces[0]], &like[rim.faces[1]], [false, true]) {
            let faces = if is_reversed { [right, left] } else { [left, right] };
            for &id in rims_between.get(&faces).into_iter().flatten() {
                let curve = &old.solid.rims[id].curve;
                let positions = curve.stations(Fineness::fine(old.chord));
                let course = Chords(positions.iter().map(|&at| curve.point(at)).collect());
                let reach = margin * if old.joints[id] == Joint::Smooth { SMOOTH_BLUR } else { 1.0 };
                if let Some([station, on_old]) = guide.shared_with(&course, is_reversed, reach, margin) {
                    let chord = (on_old as usize).min(positions.len() - 2);
                    let position = positions[chord] + (positions[chord + 1] - positions[chord]) * (on_old - chord as f64);
                    anchors.push(Anchor { old: id, position, rough, station, is_reversed });
                }
            }
        }
    }
    anchors
}

/// Points joined by straight lines. A *station* along them counts each line as 1.
pub(super) struct Chords(pub Vec<Point3>);

impl Chords {
    /// The point at a station, and the chord that it is on.
    pub fn at(&self, station: f64) -> (Point3, Vector3) {
        let index = (station as usize).min(self.0.len() - 2);
        let chord = self.0[index + 1] - self.0[index];
        (self.0[index] + chord * (station - index as f64), chord)
    }

    fn nearest_station(&self, point: Point3) -> f64 {
        let (mut best, mut least) = (0.0, f64::INFINITY);
        for (index, (&from, &to)) in self.0.iter().tuple_windows().enumerate() {
            let chord = to - from;
            let share = ((point - from).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let miss = (from + chord * share - point).norm_squared();
            if miss < least {
                (best, least) = (index as f64 + share, miss);
            }
        }
        best
    }

    /// Stations that are evenly spread by length, without the ends.
    fn spread(&self) -> Vec<f64> {
        let lengths = self.0.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect_vec();
        let step = lengths.iter().sum::<f64>() / TRIES as f64;
        let (mut stations, mut ahead) = (Vec::new(), step / 2.0);
        for (index, length) in lengths.into_iter().enumerate() {
            while ahead < length && stations.len() < TRIES {
                stations.push(index as f64 + ahead / length);
                ahead += step;
            }
            ahead -= length;
        }
        stations
    }

    /// The stations, on this and on the `other`, of the middle of the stretch along which they are within `reach`.
    fn shared_with(&self, other: &Self, is_reversed: bool, reach: f64, margin: f64) -> Option<[f64; 2]> {
        // Either may be much the longer, so each is tried against the other.
        let from_own = self.spread().into_iter().map(|own| [own, other.nearest_station(self.at(own).0)]);
        let from_other = other.spread().into_iter().map(|theirs| [self.nearest_station(other.at(theirs).0), theirs]);
        let shared = from_own.chain(from_other).filter(|&[own, theirs]| {
            let ((point, heading), (other_point, other_heading)) = (self.at(own), other.at(theirs));
            (point - other_point).norm() <= reach
                && (heading.dot(&other_heading) < 0.0) == is_reversed
                && self.is_clear_of_ends(point, margin)
                && other.is_clear_of_ends(other_point, margin)
        });
        let shared = shared.sorted_by(|[a, _], [b, _]| a.total_cmp(b)).collect_vec();
        shared.get(shared.len() / 2).copied()
    }

    fn is_clear_of_ends(&self, point: Point3, margin: f64) -> bool {
        [self.0[0], self.0[self.0.len() - 1]].iter().all(|end| (end - point).norm() > margin)
    }
}
