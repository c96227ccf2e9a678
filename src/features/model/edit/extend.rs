//! Takes a through feature that has been inserted on through the protrusions that adjoin its parent.
//!
//! This is the paper's section 2.3 and figure 5. The cells that it makes in them are its *extended* cells.

use super::follow::Passage;
use super::mouth::Mouths;
use super::stretch::stretch;
use crate::Result;
use crate::features::model::history::Model;
use crate::sheet::Warnings;
use crate::solid::geometry::space::Vector3;

/// An end looks along the passage if the cosine between them is above this.
const ALONG: f64 = 0.999;

pub(super) fn through_protrusions(model: &mut Model, feature: usize, warnings: &mut Warnings) -> Result<()> {
    if !model.features[feature].is_through() || model.features[feature].adds {
        return Ok(());
    }
    for (end, outwards) in [(0, -1.0), (1, 1.0)] {
        // One protrusion may stand on another, and each is passed once at most.
        for _ in 0..feature {
            let Some(Passage { along, ends }) = Passage::of(&model.features[feature]) else { return Ok(()) };
            let (way, level) = (along * outwards, ends[end] * outwards);
            let Some(top) = top_beyond(model, feature, way, level) else { break };
            let mut sheet = model.features[feature].sheet.clone();
            stretch(&mut sheet, (way * level).into(), way * (top - level));
            model.replace(feature, sheet, warnings)?;
        }
    }
    Ok(())
}

/// How far the protrusions reach that close the end of a feature which looks some `way`, at some `level`.
fn top_beyond(model: &Model, feature: usize, way: Vector3, level: f64) -> Option<f64> {
    let mouths = Mouths::new(model);
    // With no parent, it sits on the first feature.
    let parent = model.parent_of(feature).unwrap_or(0);
    let ends = mouths.sides_of(feature).into_iter().filter(|side| {
        side.normal.dot(&way) > ALONG && (side.middle.coords.dot(&way) - level).abs() <= mouths.probe_distance
    });
    let beyond = ends.flat_map(|side| side.samples).map(|sample| sample.point + way * mouths.probe_distance);
    let hosts = beyond.filter_map(|point| mouths.maker_of_material(feature, point)).filter(|&host| host != parent);
    hosts.map(|host| model.features[host].reach(way)[1]).filter(|&top| top > level).reduce(f64::max)
}
