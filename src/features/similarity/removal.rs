//! The removals of a decomposed part, with just what a comparison needs of each: section 3.1 of the paper.

use compact_str::format_compact;
use rustc_hash::FxHashMap;

use crate::features::decompose::volume::{is_stock, not_decomposed};
use crate::features::decompose::{Cone, Volume};
use crate::features::kind::{Description, Dimension, FeatureKind, Operation, SweepKind};
use crate::sheet::{Sheet, Text};
use crate::{Error, Result};

/// The level of the removals that sit on the stock.
const TOP_LEVEL: u32 = 2;

#[derive(Clone, Debug)]
pub(super) struct Removal {
    pub name: Text,
    /// Its type for machining, such as `large blind pocket`. Only removals of one type match. It is text so that
    /// custom kinds have types too, and so that types have an order.
    pub machining_type: Text,
    pub level: u32,
    pub cone: Cone,
    /// An earlier removal, or none for one that sits on the stock.
    pub parent: Option<usize>,
    /// Its volume over the stock's.
    pub share: f64,
    pub is_large: bool,
}

impl Removal {
    /// The same removal, which is large and a type of its own if it has more than some `share` of the stock.
    pub fn judged_by(&self, share: f64) -> Self {
        if self.share <= share {
            return self.clone();
        }
        Self { is_large: true, machining_type: format_compact!("large {}", self.machining_type), ..self.clone() }
    }

    /// What it scores with another of its type. Those that are machined first say most about a part, and count most.
    pub fn points_with(&self, other: &Self) -> f64 {
        if self.level != other.level {
            1.0
        } else if self.level == TOP_LEVEL {
            4.0
        } else {
            2.0
        }
    }
}

/// The removals among the sheets of a decomposition. None is large yet.
pub(super) fn read_removals<'a>(mut sheets: impl Iterator<Item = &'a Sheet>) -> Result<Vec<Removal>> {
    let stock = sheets.next().filter(|first| is_stock(&first.attributes)).ok_or_else(not_decomposed)?;
    let is_hull = Description::read(&stock.attributes).sweep == Some(SweepKind::Facets);
    let mut removals = Vec::new();
    let mut places: FxHashMap<Text, usize> = FxHashMap::default();
    for sheet in sheets {
        let feature = Description::read(&sheet.attributes);
        if is_hull && (feature.operation != Some(Operation::Remove) || feature.kind == Some(FeatureKind::Unknown)) {
            let advice = "compare the STEP file, or what decompose-part writes with --level negative";
            return Err(Error::invalid(format!("these are convex volumes, which have no types; {advice}")));
        }
        if feature.operation != Some(Operation::Remove) {
            return Err(not_decomposed());
        }
        let Volume { feature, level, share, access, is_undercut } = Volume::read(feature, &sheet.attributes)?;
        let machining_type = machining_type(&feature, is_undercut);
        let parent = places.get(feature.parent.as_deref().unwrap_or_default()).copied();
        let name = feature.name.unwrap_or_default();
        places.insert(name.clone(), removals.len());
        removals.push(Removal { name, machining_type, level, cone: access, parent, share, is_large: false });
    }
    Ok(removals)
}

/// Features share a type only if the same tools make them.
fn machining_type(feature: &Description, is_undercut: bool) -> Text {
    let has = |sizes: [Dimension; 2]| sizes.iter().any(|&size| feature.dimensions.get(size).is_some());
    let form = if has([Dimension::CounterboreDiameter, Dimension::BackCounterboreDiameter]) {
        "counterbored "
    } else if has([Dimension::CountersinkDiameter, Dimension::BackCountersinkDiameter]) {
        "countersunk "
    } else if is_undercut {
        "undercut "
    } else {
        ""
    };
    let ends = match feature.through {
        Some(true) => "through ",
        Some(false) => "blind ",
        None => "",
    };
    format_compact!("{ends}{form}{}", feature.kind.as_ref().map_or("", FeatureKind::as_str))
}
