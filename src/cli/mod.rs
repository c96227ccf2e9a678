//! What the tools share: streams, messages, exit codes and progress. This is the only part that prints.

mod drawings;
mod edits;
mod export;
mod folder;
mod input;
mod library;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod ordered;
mod output;
mod parts;
mod progress;
mod run;
mod safeguard;
mod steps;
mod tool;

pub use drawings::{Content, ReadingArgs};
pub use edits::{Request, Requests, direction};
pub use export::{Export, ExportArgs, ExportFormat, Target};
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

/// Parses a number, and multiplies it by the factor of the unit that follows it. Units are given in lower case.
pub fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.to_lowercase();
    units.iter().find_map(|(name, factor)| Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * factor))
}

/// Parses a stress, where a bare number is in megapascals.
pub fn megapascals(text: &str) -> Result<f64, &'static str> {
    const UNITS: [(&str, f64); 5] =
        [("mpa", 1.0), ("n/mm2", 1.0), ("ksi", 6.894_757_293), ("psi", 6.894_757_293e-3), ("", 1.0)];
    let stress = quantity(text, &UNITS).filter(|stress| (1e-9..1e9).contains(stress));
    stress.ok_or("write a stress above zero, such as 320, 320MPa or 46ksi")
}
