//! Writing sheets in another format, for the tools that offer it.

use std::io::Write;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use super::{Input, Tool};
use crate::Result;
use crate::drawing::Plot;
use crate::formats::{dxf, iges, list, svg};
use crate::planar::{Plotter, Transform};
use crate::sheet::{Sheet, Units, Warnings};

/// The formats of drawings.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    /// Closed polylines with bulges, and circles
    Dxf,
    /// A picture at true size
    Svg,
    /// Lines and arcs, with layers as levels
    #[value(alias = "igs")]
    Iges,
    /// Lisp lists, a loop on each line
    #[value(alias = "lsp")]
    List,
}

/// All that loops can be written as.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A file that holds them.
    Drawing(Target),
    /// AutoLISP that draws them.
    Lisp,
}

impl ValueEnum for ExportFormat {
    fn value_variants<'a>() -> &'a [Self] {
        use Target::{Dxf, Iges, List, Svg};
        &[Self::Drawing(Dxf), Self::Drawing(Svg), Self::Drawing(Iges), Self::Drawing(List), Self::Lisp]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Drawing(target) => target.to_possible_value(),
            Self::Lisp => Some(PossibleValue::new("lisp").help("AutoLISP that draws each edge")),
        }
    }
}

/// How drawings are written.
#[derive(Args, Clone, Copy)]
pub struct ExportArgs {
    /// The release of DXF
    #[arg(long, value_enum, value_name = "RELEASE", default_value = "r2000", ignore_case = true)]
    dxf_version: dxf::Version,
    /// Keep every face closed, though a wall that two share is then drawn twice
    #[arg(long)]
    whole_loops: bool,
}

/// Gathers sheets into one drawing. It is written only once it is whole, so that no failure leaves half of one.
pub struct Export {
    format: ExportFormat,
    args: ExportArgs,
    plot: Plot,
    /// For the list form, the first sheet's units once there is one, and the text so far.
    lists: (Option<Option<Units>>, Vec<u8>),
}

impl Export {
    /// An empty drawing.
    pub fn new(target: Target, args: ExportArgs) -> Self {
        Self::in_format(ExportFormat::Drawing(target), args)
    }

    /// The same, for any format.
    pub fn in_format(format: ExportFormat, args: ExportArgs) -> Self {
        Self { format, args, plot: Plot::default(), lists: (None, Vec::new()) }
    }

    /// Adds a sheet, in the units of the first.
    pub fn add(&mut self, mut sheet: Sheet, warnings: &mut Warnings) -> Result<()> {
        if self.format != ExportFormat::Drawing(Target::List) {
            let picture = self.format == ExportFormat::Drawing(Target::Svg);
            let plotter = Plotter { picture, whole_loops: self.args.whole_loops };
            return plotter.add(&mut self.plot, &sheet, warnings);
        }
        if let Some(units) = *self.lists.0.get_or_insert(sheet.units()) {
            Transform::Convert(units).apply(&mut sheet)?;
        }
        list::write(&sheet, &mut self.lists.1, warnings)
    }

    /// Writes the drawing that was made of `input`, once its warnings have been shown.
    pub fn write(self, tool: &Tool, input: &Input, out: &mut dyn Write) -> anyhow::Result<()> {
        match self.format {
            // Nothing more can be wrong with a picture, so its text need not be held in memory first.
            ExportFormat::Drawing(Target::Svg) => Ok(svg::write(&self.plot, out)?),
            _ => Ok(out.write_all(&tool.work(input, |warnings| self.finish(warnings))?)?),
        }
    }

    /// The bytes of the drawing.
    pub fn finish(self, warnings: &mut Warnings) -> Result<Vec<u8>> {
        let mut bytes = self.lists.1;
        match self.format {
            ExportFormat::Drawing(Target::Dxf) => dxf::write(&self.plot, self.args.dxf_version, &mut bytes, warnings)?,
            ExportFormat::Drawing(Target::Svg) => svg::write(&self.plot, &mut bytes)?,
            ExportFormat::Drawing(Target::Iges) => iges::write(&self.plot, &mut bytes, warnings)?,
            ExportFormat::Drawing(Target::List) => {}
            ExportFormat::Lisp => dxf::write_lisp(&self.plot, &mut bytes, warnings)?,
        }
        Ok(bytes)
    }
}
