//! What the tools share: streams, messages, exit codes and progress. This is the only part that prints.

mod drawings;
mod edits;
mod export;
mod input;
mod library;
mod manual;
mod ordered;
mod output;
mod parts;
mod progress;
mod run;
mod steps;
mod tool;

pub use drawings::{Content, ReadingArgs};
pub use edits::{Request, Requests, direction};
pub use export::{Export, ExportArgs, Target};
pub use input::{Input, Inputs, read_settings};
pub use library::Library;
/// For each tool to install: the system's allocator spends a third of a run on page faults.
pub use mimalloc::MiMalloc as Allocator;
pub use output::{write_file, write_files};
pub use parts::Part;
pub use run::{Outcome, OutputArgs, run};
pub use steps::Steps;
pub use tool::Tool;

use crate::sheet::{Length, Units};

/// Parses a length that must be greater than zero.
pub fn positive(text: &str) -> Result<Length, String> {
    text.parse().and_then(
        |length: Length| if length.typed() > 0.0 { Ok(length) } else { Err("it must be greater than zero".into()) },
    )
}

/// Parses a length on a solid, where a bare number is in millimetres.
pub fn millimetres(text: &str) -> Result<f64, String> {
    positive(text)?.resolve(Some(Units::MM)).map_err(|error| error.to_string())
}

/// Parses a length that may be zero.
pub fn not_negative(text: &str) -> Result<Length, String> {
    let length: Length = text.parse()?;
    if length.typed() >= 0.0 { Ok(length) } else { Err("it must not be less than zero".into()) }
}
