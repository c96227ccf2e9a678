//! Matches the faces and rims of a mesh with those of the solid that a file gave.
//!
//! An *anchor* is a place at which a rough rim and an old one run together between the same surfaces. There a solid
//! may change over from one to the other.

use itertools::{Itertools, iproduct};

use super::draft::Draft;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace, RimId};
use crate::solid::geometry::chords::Chords;
use crate::solid::geometry::space::Extent;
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
                if let Some([station, on_old]) = shared(&guide, &course, is_reversed, reach, margin) {
                    let chord = (on_old as usize).min(positions.len() - 2);
                    let position =
                        positions[chord] + (positions[chord + 1] - positions[chord]) * (on_old - chord as f64);
                    anchors.push(Anchor { old: id, position, rough, station, is_reversed });
                }
            }
        }
    }
    anchors
}

/// The stations, on a rough rim and on an old one, of the middle of the stretch along which they are within `reach`.
fn shared(rough: &Chords, old: &Chords, is_reversed: bool, reach: f64, margin: f64) -> Option<[f64; 2]> {
    // Either may be much the longer, so each is tried against the other.
    let from_rough =
        rough.spread(TRIES).into_iter().map(|station| [station, old.nearest_station(rough.point(station))]);
    let from_old = old.spread(TRIES).into_iter().map(|station| [rough.nearest_station(old.point(station)), station]);
    let shared = from_rough.chain(from_old).filter(|&[on_rough, on_old]| {
        let ((point, heading), (old_point, old_heading)) = (rough.at(on_rough), old.at(on_old));
        (point - old_point).norm() <= reach
            && (heading.dot(&old_heading) < 0.0) == is_reversed
            && rough.is_clear_of_ends(point, margin)
            && old.is_clear_of_ends(old_point, margin)
    });
    let shared = shared.sorted_by(|[a, _], [b, _]| a.total_cmp(b)).collect_vec();
    shared.get(shared.len() / 2).copied()
}
