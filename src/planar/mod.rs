//! Everything that is done to loops in the plane, on one arrangement of lines and true arcs.
//!
//! ```
//! use halfloop::drawing::Sketch;
//! use halfloop::geom::{Edge, Point, Tolerance};
//! use halfloop::planar::{Fault, Measures, Rules, extract};
//! use halfloop::sheet::{Length, Warnings};
//!
//! // A washer whose hole is off centre, so that only 1 is left on one side.
//! let mut warnings = Warnings::default();
//! let circles = [Edge::circle(Point::origin(), 10.0), Edge::circle(Point::new(4.0, 0.0), 5.0)];
//! let washer = extract(&Sketch::new(circles, Tolerance::DEFAULT), &mut warnings)?;
//!
//! let measures = Measures::of_sheet(&washer, &mut warnings)?.expect("it has material");
//! assert!((measures.area - 75.0 * std::f64::consts::PI).abs() < 1e-9);
//!
//! let mut rules = Rules::default();
//! rules.min_web = Some(Length::bare(2.0));
//! let findings = rules.check(&washer, &mut warnings)?;
//! assert_eq!(findings[0].fault, Fault::Web);
//! assert!(findings[0].size.is_some_and(|width| (width - 1.0).abs() < 1e-6));
//! # Ok::<(), halfloop::Error>(())
//! ```

pub(crate) mod arrangement;
pub(crate) mod check;
pub(crate) mod ops;
pub(crate) mod query;
pub(crate) mod region;
#[cfg(test)]
mod stress;
pub(crate) mod support;

pub use check::finding::{Fault, Finding};
pub use check::{Checker, Corners, Rules};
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
pub use query::nets::number_nets;
