//! STEP solids: AP203, AP214 and AP242.
//!
//! ```
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//!
//! let mut bytes = Vec::new();
//! step::write(&solids, "bracket", &mut bytes)?;
//! let again = step::read(Source::open(&bytes[..])?, &mut warnings)?;
//! assert_eq!(again[0].face_count(), solids[0].face_count());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Reading, from the text up to the solids.
mod assembly;
mod context;
mod curves;
mod part21;
mod read;
mod shells;
mod surfaces;

// Writing.
mod instances;
mod write;

pub use read::read;
pub use write::write;
