//! Makes the base the plate that is left, where odd cuts run right through a block along one axis.
//!
//! Given a block and its removals, this promises features that make the same part. A designer would have drawn such
//! cuts as the outline of the first extrusion, and no one would call them steps or slots.

use super::candidate::Candidate;
use super::frames::looking;
use super::workpiece::Workpiece;
use crate::features::kind::{FeatureKind, ProfileShape};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Frame, Vector3, are_parallel};
use crate::solid::sweep::{Motion, Sweep, Taper};

/// The first of the `features` is the block.
pub(super) fn fold_into_base(workpiece: &Workpiece, features: &mut Vec<Candidate>) {
    // The plate lies across the axis along which such cuts have the most edges.
    let edges_along = |frame: &Frame| -> usize {
        features.iter().filter(|feature| is_outline(workpiece, feature, frame)).map(Candidate::edge_count).sum()
    };
    let frames = [0, 1, 2].map(|axis| looking(Vector3::ith(axis, 1.0)));
    let Some(frame) = frames.into_iter().max_by_key(edges_along).filter(|frame| edges_along(frame) > 0) else { return };

    let stock = workpiece.stock_in(&frame);
    let mut plate = Profile::rectangle(stock.plan());
    for cut in features.iter().filter(|feature| is_outline(workpiece, feature, &frame)) {
        // If the outline cannot be worked out, the block and its cuts stay, and are as right as before.
        let Ok(rest) = plate.combined(Operation::Difference, &cut.sweeps[0].profile_in(&frame), workpiece.tolerance())
        else {
            return;
        };
        plate = rest;
    }
    let cuts = features.extract_if(.., |feature| is_outline(workpiece, feature, &frame));
    let entities = cuts.flat_map(|cut| cut.entities).collect();
    features[0] =
        Candidate { entities, ..Candidate::addition(FeatureKind::Base, Sweep::prism(&frame, plate, stock.heights())) };
}

/// Whether a feature is a step or a slot of no plain shape, which runs right through the stock along a frame's z.
fn is_outline(workpiece: &Workpiece, feature: &Candidate, frame: &Frame) -> bool {
    let [Sweep { frame: plane, motion: Motion::Straight { depth, taper: Taper::None, .. }, .. }] = &feature.sweeps[..]
    else {
        return false;
    };
    let [low, high] = workpiece.stock_in(frame).heights();
    matches!(feature.label.kind, Some(FeatureKind::Step | FeatureKind::Slot))
        && matches!(feature.label.shape, Some(ProfileShape::Other | ProfileShape::Rounded))
        && are_parallel(plane.normal(), frame.normal())
        && *depth >= high - low - workpiece.tolerance().get()
}
