//! The removals of a decomposed part, with just what a comparison needs of each: section 3.1 of the paper.

use compact_str::format_compact;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::features::decompose::volume::{is_stock, not_decomposed};
use crate::features::decompose::{Cone, Volume};
use crate::features::kind::{Description, FeatureKind, Operation};
use crate::sheet::{Sheet, Text};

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
    pub is_large: bool,
}

impl Removal {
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

/// The removals among the sheets of a decomposition. One with more than `large_share` of the stock is large.
pub(super) fn read_removals<'a>(mut sheets: impl Iterator<Item = &'a Sheet>, large_share: f64) -> Result<Vec<Removal>> {
    if !sheets.next().is_some_and(|first| is_stock(&first.attributes)) {
        return Err(not_decomposed());
    }
    let mut removals = Vec::new();
    let mut places: FxHashMap<Text, usize> = FxHashMap::default();
    for sheet in sheets {
        let feature = Description::read(&sheet.attributes);
        if feature.operation != Some(Operation::Remove) {
            return Err(not_decomposed());
        }
        let Volume { feature, level, share, access } = Volume::read(feature, &sheet.attributes)?;
        let is_large = share > large_share;
        let machining_type = machining_type(&feature, is_large);
        let parent = places.get(feature.parent.as_deref().unwrap_or_default()).copied();
        let name = feature.name.unwrap_or_default();
        places.insert(name.clone(), removals.len());
        removals.push(Removal { name, machining_type, level, cone: access, parent, is_large });
    }
    Ok(removals)
}

fn machining_type(feature: &Description, is_large: bool) -> Text {
    let size = if is_large { "large " } else { "" };
    let ends = match feature.through {
        Some(true) => "through ",
        Some(false) => "blind ",
        None => "",
    };
    format_compact!("{size}{ends}{}", feature.kind.as_ref().map_or("", FeatureKind::as_str))
}
