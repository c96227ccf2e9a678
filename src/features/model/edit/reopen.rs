//! Opens again the mouths that a change of size has closed.
//!
//! Given the mouths that the features had before an edit, this promises that each is a mouth again, or that a warning
//! names its feature, and that `through` says what is so. A flat in a bar, say, must reach farther when the bar grows.

use itertools::Itertools;

use super::layout::Layout;
use super::mouth::{Mouths, goes_through};
use super::side::{Side, Wall};
use super::stretch::{remeasure, restate, stretch};
use crate::Result;
use crate::features::kind::{Description, Dimension};
use crate::features::model::feature::Feature;
use crate::features::model::history::Model;
use crate::geom::{Edge, Point, Vector, left_of};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::sheet::{Sheet, Text, Warnings};
use crate::solid::sweep::Sweep;

/// A mouth is pushed out by no more than this many times the change of size that closed it. If it must go farther, it
/// is not that change that it has to make up for.
const FARTHEST_PUSH: f64 = 3.0;
/// A side may be an old mouth if the cosine between their normals is above this: within about 8°.
const SAME_WAY: f64 = 0.99;
/// A wall runs on as it is only if the cosine between it and the push is above this. A flatter one would run too far.
const STEEP_ENOUGH: f64 = 0.3;

/// Pushes out the mouths that a `size_change` of the `edited` feature has closed, or else warns of them.
pub(super) fn keep_mouths_open(
    model: &mut Model,
    before: &Mouths,
    edited: usize,
    size_change: f64,
    warnings: &mut Warnings,
) -> Result<()> {
    let (mut layout, tolerance) = (Layout::new(&model.features), model.tolerance());
    for feature in features_near_changes(before, model) {
        let old_mouths = before.of(feature);
        let was_resized = feature == edited && size_change > 0.0;
        let mut has_lost_mouth = false;
        let mut now = Mouths::with_layout(model, &layout, tolerance);
        let mut sides = now.sides_of(feature);
        for old_mouth in &old_mouths {
            let Some(side) = same_side(&sides, old_mouth) else { continue };
            // A side that the user has moved, by setting this feature's size, stays where it was put.
            let has_moved = (side.middle - old_mouth.middle).dot(&side.normal).abs() > now.probe_distance;
            if (was_resized && has_moved) || now.leads_out(feature, side) {
                continue;
            }
            // A chamfer or a fillet that was pushed out would no longer have its size.
            match now.way_out(feature, side, FARTHEST_PUSH * size_change) {
                Some(distance) if !model.features[feature].is_edge_finish() => {
                    let sheet = pushed_out(&model.features[feature], side, tolerance.tidy(distance))?;
                    model.replace(feature, sheet, warnings)?;
                    // Pushing out a mouth has changed the model, so it is looked at anew.
                    layout.resize(feature, model.features[feature].extent());
                    now = Mouths::with_layout(model, &layout, tolerance);
                    sides = now.sides_of(feature);
                }
                _ => has_lost_mouth = true,
            }
        }

        let is_through = goes_through(&now.of(feature));
        let current = &mut model.features[feature];
        if has_lost_mouth {
            let what =
                if current.adds { "stands wholly on material" } else { "opens to the air everywhere that it did" };
            warnings.push(format!("feature {} no longer {what}", current.name()));
        }
        // What the sheet says is corrected only where this edit has made the difference.
        if !current.adds && is_through != goes_through(&old_mouths) && is_through != current.is_through() {
            current.set_through(is_through);
            if is_through && feature != edited {
                warnings.push(format!("feature {} now breaks through", current.name()));
            }
        }
    }
    Ok(())
}

/// The features that lay near one that has changed, or are one.
fn features_near_changes(before: &Mouths, model: &Model) -> Vec<usize> {
    let changes = before
        .features
        .iter()
        .zip(&model.features)
        .filter(|(old, new)| old.sheet != new.sheet)
        .map(|(old, new)| old.extent().union(new.extent()).grown(before.probe_distance));
    changes.flat_map(|change| before.layout.meeting(change)).sorted_unstable().dedup().collect()
}

/// Of a feature's present sides, the nearest to an old mouth that faces the same way.
fn same_side<'a>(sides: &'a [Side], old_mouth: &Side) -> Option<&'a Side> {
    let distance = |side: &Side| (side.middle - old_mouth.middle).norm();
    let facing_alike = sides.iter().filter(|side| side.normal.dot(&old_mouth.normal) > SAME_WAY);
    facing_alike.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// A feature's sheet with one side pushed out by some distance.
fn pushed_out(feature: &Feature, side: &Side, distance: f64) -> Result<Sheet> {
    let mut sheet = feature.sheet.clone();
    let Some(wall) = side.wall else {
        stretch(&mut sheet, side.middle, side.normal * distance);
        return Ok(sheet);
    };
    // A wall is not moved, which would change its neighbours. The profile gains a strip beyond it instead.
    let sweep = &feature.sweeps()[0];
    let profile = sweep.profile.combined(Operation::Union, &strip_beyond(&wall, distance), sheet.tolerance())?;
    let longer = Sweep { profile, ..sweep.clone() };
    sheet.loops = longer.profile_in(&feature.plane).to_loops(|edge| nearest_entity(&feature.sheet, edge));
    remeasure(&feature.sheet, &mut sheet);
    if sweep.profile.bounds().min.y <= sweep.core() {
        count_depths_from_new_mouth(feature, &mut sheet);
    }
    Ok(sheet)
}

/// The strip between a wall and where it is pushed to. Walls beside it that spread, as a countersink's does, run on.
fn strip_beyond(Wall { before, edge, after }: &Wall, distance: f64) -> Profile {
    let outward = -left_of(edge.tangent(0.5));
    let new_corner = |corner: Point, onward: Vector| {
        let spreads = onward.dot(&outward) > STEEP_ENOUGH && onward.dot(&(corner - edge.middle())) > 0.0;
        corner + if spreads { onward / onward.dot(&outward) } else { outward } * distance
    };
    let (first, second) = (new_corner(edge.start, before.tangent(1.0)), new_corner(edge.finish, -after.tangent(0.0)));
    Profile::polygon(&[edge.start, first, second, edge.finish])
}

/// The entity of the edge of a sheet that is nearest to a new edge, which takes it over.
fn nearest_entity(sheet: &Sheet, edge: &Edge) -> Text {
    let (halves, middle) = (sheet.loops.iter().flat_map(|each| &each.half_edges), edge.middle());
    let nearest = halves.min_by(|a, b| a.edge.distance_to(middle).total_cmp(&b.edge.distance_to(middle)));
    nearest.map_or("-".into(), |half| half.entity.clone())
}

/// A hole's depths count from its mouth, so those that `remeasure` has not changed grow by as much as that has moved.
fn count_depths_from_new_mouth(old: &Feature, sheet: &mut Sheet) {
    let mouth_step = old.sheet.bounds().min.x - sheet.bounds().min.x;
    let stated = Description::read(&sheet.attributes).dimensions;
    for dimension in [Dimension::Depth, Dimension::CounterboreDepth] {
        if let Some(depth) = stated.get(dimension)
            && old.stated(dimension) == Some(depth)
        {
            restate(sheet, dimension, depth + mouth_step);
        }
    }
}
