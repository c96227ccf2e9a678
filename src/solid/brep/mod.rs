//! A solid as the exact faces that bound it, and how those adjoin.

pub(crate) mod boundary;
pub(crate) mod graph;
pub(crate) mod ids;
mod merge;
mod necks;
mod orient;
pub(crate) mod rebuild;
mod regions;
pub(crate) mod walls;
