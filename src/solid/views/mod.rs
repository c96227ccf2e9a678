//! Flat drawings and pictures of solids.

pub(crate) mod picture;
pub(crate) mod section;
pub(crate) mod shadow;
