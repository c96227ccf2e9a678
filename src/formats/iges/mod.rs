//! IGES curves, subfigures and drawings. `formats/iges.md` says what is read and written.
//!
//! ```
//! use halfloop::drawing::{Plot, Reading};
//! use halfloop::formats::{Source, hl, iges};
//! use halfloop::planar::Plotter;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let sheets = hl::parse(&std::fs::read_to_string("samples/block.hl")?)?;
//! let mut plot = Plot::default();
//! Plotter::default().add(&mut plot, &sheets[0], &mut warnings)?;
//!
//! let mut file = Vec::new();
//! iges::write(&plot, &mut file, &mut warnings)?;
//! let drawing = iges::read(Source::open(&file[..])?, &mut warnings)?;
//! assert_eq!(drawing.sketch(&Reading::default(), &mut warnings)?.edge_count(), 4);
//! # Ok::<(), halfloop::Error>(())
//! ```

mod annotation;
mod curves;
mod file;
mod read;
mod views;
mod write;

pub use read::read;
pub use write::write;

use crate::drawing::Style;

/// The values of the global units flag, with each unit's name in HL and in IGES.
const UNITS: [(i64, &str, &str); 10] = [
    (1, "in", "INCH"),
    (2, "mm", "MM"),
    (4, "ft", "FT"),
    (5, "mi", "MI"),
    (6, "m", "M"),
    (7, "km", "KM"),
    (8, "mil", "MIL"),
    (9, "um", "UM"),
    (10, "cm", "CM"),
    (11, "uin", "UIN"),
];

/// The standard line fonts. Dotted lines, font 5, are read as hidden too.
const FONTS: [(i64, Style); 5] =
    [(1, Style::Solid), (2, Style::Hidden), (3, Style::Phantom), (4, Style::Centre), (5, Style::Hidden)];
