//! Machining features: recognised from drawings and solids, modelled, edited and compared.
//!
//! ```
//! use halfloop::features::recognize::Recognizer;
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//! let model = Recognizer::default().recognize(&solids, &mut warnings)?;
//!
//! let holes: Vec<_> = model.features().filter_map(|feature| feature.hole()).collect();
//! assert!(!holes.is_empty());
//! for hole in holes {
//!     println!("drill {} to a depth of {}", hole.diameter, hole.depth);
//! }
//! # Ok::<(), halfloop::Error>(())
//! ```

pub mod blends;
pub mod decompose;
pub mod kind;
pub mod model;
pub mod recognize;
pub mod similarity;
pub mod turned;
