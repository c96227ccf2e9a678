//! Rolls a blend along a free-form edge again, when its size or its supports have changed.
//!
//! Given a blend that has stations, this promises stations that lie on the same two surfaces of earlier features,
//! wherever those now are, or else a fault. It does not lengthen or shorten the blend.

use itertools::Itertools;

use crate::features::kind::Dimension;
use crate::features::model::feature::Feature;
use crate::features::model::stations::{loft_sheet, supports};
use crate::sheet::{Sheet, Warnings};
use crate::solid::geometry::meet::{ball_between, corner};
use crate::solid::geometry::space::{Vector3, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::loft::{Loft, Section, Station};

const NO_ROOM: &str = "is left with no room along its edge; make it smaller, or delete it, first";

/// Whether a loft lies on two surfaces of some `earlier` features.
pub(super) fn is_supported(loft: &Loft, earlier: &[Feature], tolerance: f64) -> bool {
    supports(loft, earlier, tolerance).is_some()
}

/// The sheet of a `blend`, whose volume is a `loft`, with its radius or its size changed.
pub(super) fn resized(
    blend: &Feature,
    loft: &Loft,
    earlier: &[Feature],
    key: &str,
    size: f64,
) -> Result<Sheet, String> {
    let tolerance = blend.sheet.tolerance().get();
    let dimension = if loft.section == Section::Arc { Dimension::Radius } else { Dimension::Size };
    let Some(old_size) = blend.stated(dimension).filter(|_| key == dimension.key()) else {
        return Err(format!("has no {key} that can be set"));
    };
    if size <= tolerance {
        return Err(format!("needs a {key} larger than the tolerance"));
    }
    let Some([first, second]) = supports(loft, earlier, tolerance) else {
        return Err(format!("does not lie on two faces of earlier features, so its {key} cannot be set"));
    };
    let new = rolled(loft, [&first.surface, &second.surface], size / old_size, tolerance).ok_or(NO_ROOM)?;
    let mut sheet = loft_sheet(blend.sheet.attributes.clone(), &new, &blend.plane);
    sheet.attributes.set_number(key, size);
    Ok(sheet)
}

/// The earlier features of a model, as an edit has changed them.
pub(super) struct Earlier<'a> {
    pub before: &'a [Feature],
    pub after: &'a [Feature],
    /// By feature, the step by which it has moved as a whole, if it has.
    pub steps: &'a [Option<Vector3>],
}

/// The sheet of a `blend`, whose volume is a `loft`, on its supports as they now are.
pub(super) fn followed(
    blend: &Feature,
    loft: &Loft,
    earlier: &Earlier,
    warnings: &mut Warnings,
) -> Result<Sheet, String> {
    let (tolerance, name) = (blend.sheet.tolerance().get(), blend.name());
    let extent = loft.extent().grown(tolerance);
    let mut pairs = earlier.before.iter().zip(earlier.after);
    if !pairs.any(|(old, new)| old.sheet != new.sheet && old.extent().meets(&extent)) {
        return Ok(blend.sheet.clone());
    }
    let Some(old) = supports(loft, earlier.before, tolerance) else {
        warnings
            .push(format!("feature {name} does not lie on two faces of earlier features, and so stays where it is"));
        return Ok(blend.sheet.clone());
    };
    let [Some(first), Some(second)] =
        old.each_ref().map(|support| earlier.after[support.feature].surfaces().nth(support.rank))
    else {
        return Err(NO_ROOM.into());
    };
    if first.is(&old[0].surface, tolerance / 2.0) && second.is(&old[1].surface, tolerance / 2.0) {
        return Ok(blend.sheet.clone());
    }
    // A hole that has moved takes the round on its mouth along, which then settles on both surfaces.
    let last_moved =
        old.iter().sorted_by_key(|support| support.feature).rev().find_map(|support| earlier.steps[support.feature]);
    let motion = shift(last_moved.unwrap_or_default());
    let new = rolled(&loft.placed(&motion), [&first, &second], 1.0, tolerance).ok_or(NO_ROOM)?;
    if !loft.is_closed() {
        warnings.push(format!("feature {name} has followed its edge, but its ends may no longer meet what they met"));
    }
    Ok(loft_sheet(blend.sheet.attributes.clone(), &new, &(motion * blend.plane)))
}

/// The loft near an `old` one that lies on two surfaces, and is larger by some `ratio`. `None` if there is no room.
fn rolled(old: &Loft, surfaces: [&Surface; 2], ratio: f64, tolerance: f64) -> Option<Loft> {
    let station_at = |share: f64| settled(old.station_at(share * old.last()), old.section, surfaces, ratio, tolerance);
    // A ball that is too large for a bend of its edge would run backwards there.
    for (from, to) in (0..old.stations.len()).map(|place| place as f64 / old.last()).tuple_windows() {
        let [old_from, old_to] = [from, to].map(|share| old.station_at(share * old.last()).points());
        let [new_from, new_to] = [station_at(from)?.points(), station_at(to)?.points()];
        if (0..3).any(|i| (old_to[i] - old_from[i]).dot(&(new_to[i] - new_from[i])) < -tolerance * tolerance) {
            return None;
        }
    }
    Some(Loft::following(old.section, old.is_closed(), tolerance, station_at)?.reaching(surfaces))
}

/// The station near an `old` one that lies on two surfaces, and is larger by some `ratio`.
fn settled(old: Station, section: Section, surfaces: [&Surface; 2], ratio: f64, tolerance: f64) -> Option<Station> {
    let spokes = old.spokes();
    match section {
        Section::Arc => {
            // The ball stays on the side of each surface on which it was.
            let heights = [0, 1].map(|side| {
                let normal = surfaces[side].normal(old.contacts[side]);
                -(ratio * spokes[side].norm()).copysign(spokes[side].dot(&normal))
            });
            let (hub, contacts) = ball_between(surfaces, heights, old.hub, tolerance)?;
            Some(Station { hub, contacts })
        }
        Section::Bevel => {
            let edge = corner(&surfaces, old.hub);
            let contacts = [0, 1].map(|side| corner(&[surfaces[side]], edge.point + spokes[side] * ratio).point);
            (edge.miss <= tolerance).then_some(Station { hub: edge.point, contacts })
        }
    }
}
