//! Flat drawings and pictures of solids.

mod axial;
pub(super) mod cut;
mod flat;
pub(crate) mod picture;
pub(crate) mod plane;
pub(crate) mod section;
mod shadow;
