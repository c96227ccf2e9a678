//! A start hole, and what the wire does from it.

use super::erode::Ring;
use super::site::Site;

/// What a start is for.
pub(super) enum Purpose {
    /// The wire goes round, and whatever that frees is a crumb or may fall.
    Plain,
    /// The scrap there is eroded whole, along these rings, before the wire goes round.
    Erode(Ring),
    /// A tab of this length of track holds a slug.
    Slug(f64),
    /// Likewise a part.
    Part(f64),
}

/// A start hole, and what is done from it.
pub(super) struct Start {
    pub site: Site,
    /// The pass on whose track the site is. That is the first, unless the place is too narrow for it.
    pub pass: usize,
    pub purpose: Purpose,
}
