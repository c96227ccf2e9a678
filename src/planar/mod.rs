//! Everything that is done to loops in the plane, on one arrangement of lines and true arcs.

pub(crate) mod arrangement;
pub(crate) mod check;
pub(crate) mod ops;
pub(crate) mod query;
pub(crate) mod region;
#[cfg(test)]
mod stress;
pub(crate) mod support;

pub use check::finding::{Fault, Finding};
pub use check::{Corners, Rules};
pub use ops::boolean::{Fill, Operation, boolean};
pub use ops::explode::{Exploder, Inserts};
pub use ops::extract::extract;
pub use ops::extract::refit::refit;
pub use ops::offset::{Join, Offset, Side};
pub use ops::plot::Plotter;
pub use ops::transform::Transform;
pub use query::classify::Classifier;
pub use query::condition::Condition;
pub use query::measure::Measures;
pub use query::select::Selector;
pub use query::survey::Survey;

// This path is released. Nothing in this folder uses it.
pub use crate::shop::Cutting;
