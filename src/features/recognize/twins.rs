//! Makes one feature of what was found in pieces, so that an edit of one piece is not undone by another.
//!
//! A hole is found once in a plate, and again in the boss or the fillet that is put back over it. A round that a hole
//! crosses comes off in two stretches. Given such features, this promises fewer that clear the same faces.

use itertools::Itertools;

use super::candidate::Candidate;
use super::delta::DeltaVolume;
use super::overrun::overrun;
use super::run::Run;
use super::workpiece::Workpiece;
use crate::features::kind::FeatureKind;
use crate::features::model::path::{Leg, Path};
use crate::solid::geometry::space::{Axes, Frame, are_coaxial, are_parallel, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Sweep;

/// Replaces each set of holes that overlap or continue each other on one axis by the hole that the whole workpiece shows there.
pub(super) fn join_holes(workpiece: &Workpiece, features: &mut Vec<Candidate>) {
    let within = workpiece.tolerance().get();
    let holes = features.iter().enumerate().filter_map(|(place, feature)| Some((place, hole_axis(feature)?)));
    let pairs = holes.collect_vec().into_iter().tuple_combinations().filter(|((a, a_axis), (b, b_axis))| {
        let (a, b) = (&features[*a], &features[*b]);
        // Where a wider hole crosses, the stretches on its two sides do not overlap.
        let are_stretches = || a.label.is_through() && b.label.is_through() && share_a_wall(a, b, within);
        are_coaxial(a_axis, b_axis, within) && (a.extent.grown(within).meets(&b.extent) || are_stretches())
    });
    let twins = pairs.flat_map(|((a, _), (b, _))| [a, b]).collect_vec();
    if twins.is_empty() {
        return;
    }
    let others = (0..features.len()).filter(|place| !twins.contains(place));
    let mut fewer = others.map(|place| features[place].clone()).collect_vec();
    let count = fewer.len();
    let mut delta = DeltaVolume::new(workpiece, &mut fewer);
    delta.drill();
    delta.clear_faces();
    for feature in &mut fewer[count..] {
        overrun(workpiece, feature);
    }
    if fewer.len() < features.len() {
        *features = fewer;
    }
}

fn share_a_wall(a: &Candidate, b: &Candidate, within: f64) -> bool {
    let [own, others] = [a, b].map(|hole| hole.sweeps[0].surfaces());
    own.iter().any(|wall| wall.is_cylinder() && others.iter().any(|other| wall.is(other, within)))
}

fn hole_axis(feature: &Candidate) -> Option<Frame> {
    let ([sweep], Some(FeatureKind::Hole)) = (&feature.sweeps[..], &feature.label.kind) else { return None };
    sweep.surfaces().iter().find_map(Surface::axis).copied()
}

/// Makes one of any two straight rounds or chamfers that lie in line, if there is only air between them.
pub(super) fn join_stretches(workpiece: &Workpiece, features: &mut Vec<Candidate>) {
    for later in (0..features.len()).rev() {
        let joined =
            (0..later).find_map(|place| Some((place, bridged(workpiece, &features[place], &features[later])?)));
        if let Some((place, whole)) = joined {
            features[place] = whole;
            features.remove(later);
        }
    }
}

fn bridged(workpiece: &Workpiece, first: &Candidate, second: &Candidate) -> Option<Candidate> {
    let (run, other) = (first.run.as_ref()?, second.run.as_ref()?);
    let (&[Leg::Straight(own_length)], &[Leg::Straight(other_length)]) = (&run.path.legs[..], &other.path.legs[..])
    else {
        return None;
    };
    let (offset, within) = (run.plane.local(other.plane.origin()), workpiece.tolerance().get());
    let is_in_line = !first.adds
        && first.label == second.label
        && offset.coords.xy().norm() <= within
        && are_parallel(run.plane.normal(), other.plane.normal())
        && run.plane.normal().dot(&other.plane.normal()) > 0.0
        && run.path.end_scale.is_none();
    if !is_in_line {
        return None;
    }
    let surfaces = second.sweeps[0].profile.edges().map(|edge| second.sweeps[0].side(edge));
    if !surfaces.into_iter().all(|side| first.sweeps[0].surfaces().iter().any(|known| known.is(&side, within))) {
        return None;
    }
    let (start, finish) = (offset.z.min(0.0), own_length.max(offset.z + other_length));
    let slopes = [
        if offset.z < 0.0 { other } else { run }.path.slopes[0],
        if finish > own_length { other } else { run }.path.slopes[1],
    ];
    let path = Path { legs: vec![Leg::Straight(finish - start)], slopes, end_scale: None };
    let run = Run { plane: shift(run.plane.normal() * start) * run.plane, profile: run.profile.clone(), path };
    let whole = Candidate::of_run(first.label.clone(), run, false)?;
    let is_clear = whole.sweeps.iter().all(|sweep: &Sweep| workpiece.is_clear(sweep));
    is_clear.then(|| Candidate { entities: [&first.entities[..], &second.entities].concat(), ..whole })
}
