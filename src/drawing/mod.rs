//! Drawings as CAD files hold them, on their way in, and plots on their way out.
//!
//! Every reader fills the same [`Drawing`]. [`Drawing::sketch`] then expands blocks, picks layers and fits curves,
//! once for all formats. [`Drawing::annotated`] keeps the notes and dimensions too, so that the drawing can be
//! [interpreted](crate::interpret).
//!
//! ```
//! use halfloop::drawing::Reading;
//! use halfloop::formats::{Source, dxf};
//! use halfloop::planar::extract;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let drawing = dxf::read(Source::open(std::fs::File::open("samples/lead-frame.dxf")?)?, None, &mut warnings)?;
//! let sketch = drawing.sketch(&Reading::default(), &mut warnings)?;
//! let sheet = extract(&sketch, &mut warnings)?;
//! assert!(sheet.loops.len() < sketch.edge_count());
//! # Ok::<(), halfloop::Error>(())
//! ```

pub(crate) mod annotation;
pub(crate) mod autocad;
mod canvas;
mod census;
mod entity;
mod flatten;
pub(crate) mod ink;
mod lay;
pub(crate) mod lettering;
pub(crate) mod omission;
mod plane;
mod plot;
mod program;
mod reading;
mod sketch;
mod space;
mod summary;

pub use annotation::Annotated;
pub(crate) use entity::{Block, Entity, Figure, Frame, Grid, Layer, LineType, frame, object_frame};
pub use plot::{Aside, Plot, Style};
pub(crate) use plot::{Label, Page, Path};
pub use program::Program;
pub(crate) use program::{Cut, Moves, PassSettings, Relief, Step, Task, Trails};
pub use reading::Reading;
pub use sketch::Sketch;
use space::Space;
pub use summary::Summary;

use rustc_hash::FxHashMap;

use crate::sheet::{Text, Units};

/// The entities of a CAD file, with its layers and blocks.
#[derive(Debug, Default)]
pub struct Drawing {
    /// Such as `DXF`.
    pub(crate) format: &'static str,
    pub(crate) version: Option<String>,
    pub(crate) units: Option<Units>,
    pub(crate) layers: Table<Layer>,
    /// The style of each line type.
    pub(crate) line_types: Table<Style>,
    pub(crate) blocks: Table<Block>,
    /// The names of the entity types.
    pub(crate) kinds: Table<()>,
    pub(crate) model: Space,
    pub(crate) paper: Space,
}

/// Things that are known by name, in any case, and may be used before they are defined.
#[derive(Debug, Default)]
pub(crate) struct Table<T> {
    pub entries: Vec<(Text, T)>,
    numbers: FxHashMap<Text, u32>,
}

impl<T: Default> Table<T> {
    /// The number of the entry for `name`, which is made if need be.
    pub fn number(&mut self, name: &str) -> u32 {
        if let Some(&known) = self.numbers.get(name) {
            return known;
        }
        let next = self.entries.len() as u32;
        let number = *self.numbers.entry(name.to_lowercase().into()).or_insert(next);
        if number == next {
            self.entries.push((name.into(), T::default()));
        }
        self.numbers.insert(name.into(), number);
        number
    }

    /// The entry for `name`, which is made if need be.
    pub fn entry(&mut self, name: &str) -> &mut T {
        let number = self.number(name);
        &mut self.entries[number as usize].1
    }

    pub fn name(&self, number: u32) -> &Text {
        &self.entries[number as usize].0
    }

    pub fn get(&self, number: u32) -> &T {
        &self.entries[number as usize].1
    }
}

impl Drawing {
    /// The line type that an entity or layer names. One that the file does not define is known by its name.
    pub(crate) fn line_type(&mut self, name: &str) -> LineType {
        if name.is_empty() || name.eq_ignore_ascii_case("bylayer") {
            return LineType::ByLayer;
        }
        if name.eq_ignore_ascii_case("byblock") {
            return LineType::ByBlock;
        }
        let known = self.line_types.entries.len();
        let number = self.line_types.number(name);
        if number as usize == known {
            self.line_types.entries[known].1 = Style::of_line_type(name, &[]);
        }
        LineType::Own(number)
    }
}
