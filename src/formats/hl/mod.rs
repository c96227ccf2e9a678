//! HL, the text that the tools pass along. `formats/hl.md` specifies it.
//!
//! ```
//! use halfloop::formats::hl;
//!
//! let sheets = hl::parse(&std::fs::read_to_string("samples/block.hl")?)?;
//! assert_eq!(sheets[1].attributes.get("type"), Some("slot"));
//! assert_eq!(hl::parse(&hl::to_string(&sheets)?)?, sheets);
//! # Ok::<(), halfloop::Error>(())
//! ```

mod grammar;
mod piece;
mod printed;
mod read;
mod usual;
mod write;

pub(crate) use grammar::arc_from_numbers;
pub(crate) use read::Outlines;
pub use read::Reader;
pub use write::Writer;
pub(crate) use write::arc_numbers;

use super::Source;
use crate::Result;
use crate::sheet::Sheet;

/// Whether to read or write so many lines on several threads.
///
/// The tool at the other end of a pipe works at the same time. On two cores it needs the other one, and threads that
/// wait for each other then only lose time, unless the text is long.
fn is_worth_sharing(lines: usize) -> bool {
    const MANY_LINES: usize = 100_000;
    lines > MANY_LINES || rayon::current_num_threads() > 2
}

/// The sheets of an HL text.
pub fn parse(text: &str) -> Result<Vec<Sheet>> {
    Reader::new(Source::open(text.as_bytes())?)?.collect()
}

/// One stream that holds `sheets`.
pub fn to_string<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> Result<String> {
    let mut writer = Writer::new(Vec::new());
    sheets.into_iter().try_for_each(|sheet| writer.sheet(sheet))?;
    Ok(String::from_utf8_lossy(&writer.finish()?).into_owned())
}
