//! Recovers loops and parts from CAD drawings, and works on them with true arcs.
//!
//! This is the library behind the halfloop tools. It neither prints nor exits: an operation returns its answer or
//! an [`Error`], and adds whatever it left out to [`sheet::Warnings`].
//!
//! ```
//! use halfloop::drawing::Sketch;
//! use halfloop::geom::{Edge, Point, Tolerance};
//! use halfloop::planar::{Offset, extract};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let sketch = Sketch::new([Edge::circle(Point::origin(), 5.0)], Tolerance::DEFAULT);
//! let punch = Offset::default().apply(&extract(&sketch, &mut warnings)?, -0.5, &mut warnings)?;
//! assert_eq!(punch.loops[0].half_edges[0].edge, Edge::circle(Point::origin(), 4.5));
//! # Ok::<(), halfloop::Error>(())
//! ```

// Each module imports only from those before it, and `formats` takes only data types from them.
mod error;

pub mod geom;

pub mod sheet;

pub mod drawing;

pub mod planar;

pub mod interpret;

pub mod shop;

pub mod solid;

pub mod features;

pub mod formats;

#[doc(hidden)]
pub mod cli;

pub use error::{Error, Result};

/// Runs the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
