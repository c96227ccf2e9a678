//! Files to values and back, and nothing else.
//!
//! ```
//! use halfloop::formats::{Format, Source};
//!
//! // A file is known by what it holds, and not by its name.
//! let source = Source::open(std::fs::File::open("samples/shaft.igs")?)?;
//! assert_eq!(source.format(), Format::Iges);
//! # Ok::<(), halfloop::Error>(())
//! ```

#[cfg(feature = "dwg")]
pub mod dwg;
pub mod dxf;
pub mod gcode;
pub mod hl;
pub mod iges;
pub mod list;
mod machine;
mod setup;
pub mod shaded;
mod source;
pub mod step;
pub mod stl;
pub mod svg;
pub mod table;
mod text;
mod three_b;

pub use source::{Format, Source};
