//! A solid as the exact faces that bound it, and how those adjoin.

pub(crate) mod boundary;
pub(crate) mod graph;
pub(crate) mod necks;
pub(crate) mod rebuild;
