//! One volume of a decomposition, as a value and as the attributes that hold it.

use super::cone::Cone;
use crate::features::kind::Description;
use crate::sheet::{Attributes, Number};
use crate::{Error, Result};

/// The significant digits that are written of a share. Its mesh is coarse, and makes no more good.
const SHARE_DIGITS: i32 = 4;

/// One volume of a decomposition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// Its name, its parent, its type and its dimensions.
    pub feature: Description,
    /// Its depth in the tree, from 1. Odd levels add and even ones remove.
    pub level: u32,
    /// Its volume over that of the first, which is the stock or the hull.
    pub share: f64,
    /// The directions from which a tool can reach it.
    pub access: Cone,
    /// Whether some of its walls are hidden from all those directions, as a dovetail's are.
    pub is_undercut: bool,
}

impl Volume {
    /// The volume that a sheet describes. `feature` is what was read from the same attributes.
    pub(crate) fn read(feature: Description, attributes: &Attributes) -> Result<Self> {
        let (Some(level), Some(share)) = (attributes.number("level"), attributes.number("share")) else {
            return Err(not_decomposed());
        };
        let access = attributes.get("access").unwrap_or_default().parse().map_err(Error::invalid)?;
        Ok(Self { feature, level: level as u32, share, access, is_undercut: attributes.get("undercut") == Some("yes") })
    }
}

/// Whether a sheet is the first of a decomposition.
pub(crate) fn is_stock(attributes: &Attributes) -> bool {
    attributes.get("level") == Some("1")
}

/// The error for a model that should have been a decomposition.
pub(crate) fn not_decomposed() -> Error {
    Error::invalid("this is no stock with removals; pass the part through decompose-part")
}

/// Sets `level` and `share`, and `access` if there is any.
pub(super) fn write_standing(attributes: &mut Attributes, level: u32, share: f64, access: Cone) {
    attributes.set("level", level);
    attributes.set("share", Number::rounded(share, SHARE_DIGITS));
    if access.count() > 0 {
        attributes.set("access", access);
    }
}
