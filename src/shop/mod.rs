//! What a shop does with loops: the strips and dies that stamp them, and the programs that cut them.
//!
//! ```
//! use halfloop::formats::{gcode, hl};
//! use halfloop::sheet::Warnings;
//! use halfloop::shop::{Cutting, Laying, Stations};
//!
//! let (mut warnings, mm) = (Warnings::default(), halfloop::sheet::Length::bare);
//! let part = hl::parse(&std::fs::read_to_string("formats/samples/tab.hl")?)?.remove(0);
//! let layouts = Laying::new(mm(1.5), mm(2.0)).lay(&part, &mut warnings)?;
//! let die = Stations::new(mm(1.0)).plan(&layouts.best().sheet, &mut warnings)?;
//!
//! let mut cutting = Cutting::new(mm(0.25));
//! cutting.skims = 2;
//! let program = cutting.plan(die.sheets(), &mut warnings)?;
//! let mut table = Vec::new();
//! gcode::write_setup(&program, &gcode::Machine::default(), &mut table)?;
//! assert!(String::from_utf8_lossy(&table).contains("# pass 3: offset 0.125"));
//! # Ok::<(), halfloop::Error>(())
//! ```

mod cut;
mod part;
mod picture;
mod stations;
mod strip;
mod track;

pub use cut::{Cutting, Pass, Slugs, Taper};
pub use stations::{Die, Load, Punch, PunchKind, Stations};
pub use strip::{Laying, Layout, Layouts, Weighing};
