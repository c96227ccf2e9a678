//! A solid as the exact faces that bound it, and how those adjoin.

pub(crate) mod boundary;
pub(crate) mod graph;
pub(crate) mod ids;
mod merge;
mod orient;
mod pieces;
pub(crate) mod rebuild;
mod seams;
pub(crate) mod walls;
pub(crate) mod words;
