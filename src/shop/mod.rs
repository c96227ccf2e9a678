//! What a shop does with loops: the programs that cut them.
//!
//! ```
//! use halfloop::formats::{gcode, hl};
//! use halfloop::sheet::Warnings;
//! use halfloop::shop::Cutting;
//!
//! let sheets = hl::parse(&std::fs::read_to_string("formats/samples/tab.hl")?)?;
//! let mut cutting = Cutting::new("0.25mm".parse().unwrap());
//! cutting.skims = 2;
//! let program = cutting.plan(sheets, &mut Warnings::default())?;
//!
//! let mut table = Vec::new();
//! gcode::write_setup(&program, &gcode::Machine::default(), &mut table)?;
//! assert!(String::from_utf8_lossy(&table).contains("# pass 3: offset 0.125"));
//! # Ok::<(), halfloop::Error>(())
//! ```

mod cut;

pub use cut::{Cutting, Pass, Slugs, Taper};
