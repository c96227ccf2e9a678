//! DXF, as text or binary, of any version. `formats/dxf.md` says what is read and written.
//!
//! ```
//! use halfloop::drawing::{Plot, Reading};
//! use halfloop::formats::{Source, dxf, hl};
//! use halfloop::planar::Plotter;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let sheets = hl::parse(&std::fs::read_to_string("samples/block.hl")?)?;
//! let mut plot = Plot::default();
//! Plotter::default().add(&mut plot, &sheets[0], &mut warnings)?;
//!
//! let mut file = Vec::new();
//! dxf::write(&plot, dxf::Version::R12, &mut file, &mut warnings)?;
//! let drawing = dxf::read(Source::open(&file[..])?, None, &mut warnings)?;
//! assert_eq!(drawing.sketch(&Reading::default(), &mut warnings)?.edge_count(), 4);
//! # Ok::<(), halfloop::Error>(())
//! ```

mod annotation;
mod entities;
mod groups;
mod hatch;
mod lisp;
mod read;
mod strings;
mod tables;
mod write;

pub use lisp::write_lisp;
pub use read::read;
#[cfg(feature = "dwg")]
pub(super) use strings::unescape;
pub use write::{Version, write};

use crate::sheet::Units;

/// The values of `$INSUNITS`.
const UNITS: [(i32, &str); 15] = [
    (1, "in"),
    (2, "ft"),
    (3, "mi"),
    (4, "mm"),
    (5, "cm"),
    (6, "m"),
    (7, "km"),
    (8, "uin"),
    (9, "mil"),
    (10, "yd"),
    (11, "angstrom"),
    (12, "nm"),
    (13, "um"),
    (14, "dm"),
    (21, "usft"),
];

/// The units that a value of `$INSUNITS` stands for.
pub(super) fn units_of(code: i32) -> Option<Units> {
    UNITS.iter().find(|(known, _)| *known == code).and_then(|(_, name)| name.parse().ok())
}

/// A version code with the release that brought it, such as `AC1015 (R2000)`.
pub(super) fn version_name(code: &str) -> String {
    const RELEASES: [(&str, &str); 11] = [
        ("AC1004", "R9"),
        ("AC1006", "R10"),
        ("AC1009", "R12"),
        ("AC1012", "R13"),
        ("AC1014", "R14"),
        ("AC1015", "R2000"),
        ("AC1018", "R2004"),
        ("AC1021", "R2007"),
        ("AC1024", "R2010"),
        ("AC1027", "R2013"),
        ("AC1032", "R2018"),
    ];
    RELEASES.iter().find(|(known, _)| *known == code).map_or(code.to_owned(), |(_, name)| format!("{code} ({name})"))
}
