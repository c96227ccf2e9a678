//! Which feature each face belongs to, and which feature each other one sits on.
//!
//! Given features in order, this promises an owner for every face, and an earlier parent for every feature but the
//! base: the parent and child relation of Kim and Park's section 3.1. Features are named by their places in the list.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidate::{Candidate, is_material, last_at};
use super::probes::Probe;
use super::workpiece::Workpiece;
use crate::features::kind::FeatureKind;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Frame, Point3, Vector3, are_parallel, frame};
use crate::solid::sweep::{Motion, Sweep};

const BASE: usize = 0;
/// A border with the base counts for this much. A hole in a pocket's floor sits on the pocket, though it also comes
/// out of the base.
const BASE_WEIGHT: f64 = 0.75;
/// A border with a removal that a feature only crosses counts for this much, and so only if there is no other.
const CROSSING_WEIGHT: f64 = 1e-3;

/// For each face, the feature that was made from it, or else the one that last changed the space beside it.
pub(super) fn owners(workpiece: &Workpiece, features: &[Candidate]) -> PerFace<usize> {
    let mut claims = FxHashMap::default();
    for (place, feature) in features.iter().enumerate() {
        claims.extend(feature.entities.iter().map(|&entity| (entity, place)));
    }
    let graph = &workpiece.graph;
    let owners = graph.faces().map(|face| {
        let claim = graph.face(face).numbers.iter().find_map(|entity| claims.get(entity).copied());
        claim
            .or_else(|| commonest_maker(&workpiece.probes[face], features))
            .or_else(|| last_on_surface(workpiece, face, features))
            .unwrap_or(BASE)
    });
    owners.collect()
}

/// The feature that made the surface at most of some probes, and the later one on a tie.
fn commonest_maker(probes: &[Probe], features: &[Candidate]) -> Option<usize> {
    // An unknown volume fills a whole box, but it makes no surface that the features before it have made already.
    let swept = &features[..features.iter().position(|feature| feature.facets.is_some()).unwrap_or(features.len())];
    let is_made = |probe: &Probe| is_material(swept, probe.inside) && !is_material(swept, probe.outside);
    let makers = probes.iter().filter_map(|probe| {
        let features = if swept.len() < features.len() && is_made(probe) { swept } else { features };
        // It is the later of the removal that ends between the probe's points, and the addition that holds the inner
        // one.
        let cutter = features
            .iter()
            .rposition(|feature| !feature.adds && feature.holds(probe.outside) && !feature.holds(probe.inside));
        cutter.max(last_at(features, probe.inside).filter(|&last| features[last].adds))
    });
    makers.counts().into_iter().max_by_key(|&(maker, votes)| (votes, maker)).map(|(maker, _)| maker)
}

/// The last feature that has the surface of a face, which is all there is to go by if the face has no probes.
fn last_on_surface(workpiece: &Workpiece, face: FaceId, features: &[Candidate]) -> Option<usize> {
    let (surface, within) = (workpiece.graph.surface(face), workpiece.tolerance().get());
    features
        .iter()
        .rposition(|feature| feature.sweeps.iter().flat_map(Sweep::surfaces).any(|side| side.is(surface, within)))
}

/// For each feature but the base, the earlier one with whose faces it shares the longest border.
pub(super) fn parents(workpiece: &Workpiece, features: &[Candidate], owners: &PerFace<usize>) -> Vec<Option<usize>> {
    // For each feature, the length of its border with each earlier one. Nothing sits on a blend.
    let mut borders: Vec<FxHashMap<usize, f64>> = vec![FxHashMap::default(); features.len()];
    for rim in workpiece.graph.solid.rims.iter() {
        let [a, b] = rim.faces.map(|face| owners[face]);
        let (earlier, later) = (a.min(b), a.max(b));
        if earlier != later && !features[earlier].is_led() {
            let host_face = rim.faces[usize::from(b == earlier)];
            let weight = match earlier {
                BASE => BASE_WEIGHT,
                _ if only_crosses(workpiece, &features[later], &features[earlier], host_face) => CROSSING_WEIGHT,
                _ => 1.0,
            };
            *borders[later].entry(earlier).or_default() += rim.curve.length() * weight;
        }
    }
    let parents = borders.iter().enumerate().map(|(place, lengths)| {
        // Lengths that agree to a micrometre are equal, and the later feature is then taken.
        let longest = lengths.iter().max_by_key(|&(&earlier, length)| ((length * 1e3).round() as u64, earlier));
        (place != BASE).then(|| longest.map_or(BASE, |(&earlier, _)| earlier))
    });
    parents.collect()
}

/// Whether a removal only runs into an earlier one at a `face` of that, so that it is not to move with it.
fn only_crosses(workpiece: &Workpiece, guest: &Candidate, host: &Candidate, face: FaceId) -> bool {
    let (false, false, Some(way), Some(host_way)) = (guest.adds, host.adds, guest.direction(), host.direction()) else {
        return false;
    };
    // The outside of a turned step is a surface like the base's.
    if workpiece.graph.surface(face).is_turned() && workpiece.graph.face(face).outward {
        return false;
    }
    if let Some(normal) = workpiece.graph.face(face).facing().filter(|normal| are_parallel(*normal, way)) {
        // It is sunk in this face only if it goes no farther out.
        let level = workpiece.graph.reach(face, normal)[1];
        let top = guest.sweeps[0].placed(&looking_along(normal)).extent().max.z;
        if top <= level + 2.0 * workpiece.slack {
            return false;
        }
    }
    // A keyway belongs to its bore, a relief to its pocket, and a groove to what it is turned in.
    let is_hole = |feature: &Candidate| matches!(feature.label.kind, Some(FeatureKind::Hole | FeatureKind::Bore));
    let belongs = is_hole(host) && !is_hole(guest)
        || host.label.kind == Some(FeatureKind::Pocket)
        || !is_hole(guest) && matches!(guest.sweeps[0].motion, Motion::Turn(_));
    !(belongs && are_parallel(way, host_way))
}

/// The motion that turns a direction onto z.
fn looking_along(direction: Vector3) -> Frame {
    frame(Point3::origin(), direction, Vector3::zeros()).inverse()
}
