//! Reading a drawing in whatever format it is.

use anyhow::Result;
use clap::{Args, value_parser};

use super::{Input, Tool};
use crate::Error;
use crate::drawing::{Annotated, Drawing, Reading, Sketch, Summary};
use crate::formats::{Format, dxf, hl, iges, list, step};
use crate::sheet::{Attributes, Glob, Length, Sheet, Units, Warnings};
use crate::solid::{Section, Unfolding};

/// The options that say which lines of a drawing are taken.
#[derive(Args)]
pub struct ReadingArgs {
    /// Read only the layers that match, and set none of their lines aside; may be repeated
    #[arg(long, value_name = "GLOB")]
    layer: Vec<String>,
    /// Leave out the layers that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    skip_layer: Vec<String>,
    /// Read only these AutoCAD colour numbers, such as 1,3; may be repeated
    #[arg(long, alias = "color", value_name = "NUMBER", value_delimiter = ',', value_parser = value_parser!(u8).range(1..))]
    colour: Vec<u8>,
    /// Leave out these colours; may be repeated
    #[arg(long, alias = "skip-color", value_name = "NUMBER", value_delimiter = ',', value_parser = value_parser!(u8).range(1..))]
    skip_colour: Vec<u8>,
    /// Make every line in model space an edge, as drawn: the border, hidden layers and guides too
    #[arg(long)]
    all: bool,
    /// Read the boundaries of hatches
    #[arg(long)]
    hatch: bool,
    /// Points this near are one point [default: 0.001mm]
    #[arg(long, value_name = "LENGTH", value_parser = super::positive)]
    tolerance: Option<Length>,
    /// How far arcs may stray from the curve that they replace [default: half the tolerance]
    #[arg(long, value_name = "LENGTH", value_parser = super::positive)]
    fit_tolerance: Option<Length>,
    /// The units of a drawing that does not say: mm, in, um ...
    #[arg(long)]
    units: Option<Units>,
    /// The code page of a DXF file's names, if it does not say: cp949, cp850, shift_jis ...
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Cut a STEP solid by a plane, z=5 or X,Y,Z,NX,NY,NZ; or take its half profile with axial
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    section: Option<Section>,
    /// Take the outline of a plate in a STEP file
    #[arg(long, conflicts_with = "section")]
    flat: bool,
    /// Take the flat blank of bent sheet in a STEP file
    #[arg(long, conflicts_with_all = ["section", "flat"])]
    unfold: bool,
    /// Where a bend's neutral fibre lies, from 0 at its inner skin to 1 at its outer [default: 0.5]
    #[arg(long, value_name = "K", requires = "unfold")]
    k_factor: Option<f64>,
}

/// What an input holds.
pub enum Content {
    /// A CAD file's entities.
    Drawing(Box<Drawing>),
    /// One sheet of HL, or the list form.
    Sheet(Format, Sheet),
    /// The drawing of one solid.
    Section(Sketch),
}

impl ReadingArgs {
    /// The same choices, for the library.
    pub fn reading(&self) -> Reading {
        let globs = |patterns: &[String]| patterns.iter().map(|pattern| Glob::layer(pattern)).collect();
        Reading {
            layers: globs(&self.layer),
            skip_layers: globs(&self.skip_layer),
            colours: self.colour.clone(),
            skip_colours: self.skip_colour.clone(),
            all: self.all,
            hatch: self.hatch,
            units: self.units,
            tolerance: self.tolerance,
            fit_tolerance: self.fit_tolerance,
        }
    }

    /// Gives the drawing in `input`, or each of its sheets, to `visit`.
    pub fn each(&self, tool: &Tool, input: &Input, mut visit: impl FnMut(&Input, Content) -> Result<()>) -> Result<()> {
        let source = input.open()?;
        let (format, section) = (source.format(), self.section.or(self.flat.then_some(Section::Flat)));
        match (format == Format::Step, section.is_some() || self.unfold) {
            (true, true) => {
                let sketches = tool.work(input, |warnings| {
                    let (solids, mut unfolding) = (step::read(source, warnings)?, Unfolding::default());
                    unfolding.k_factor = self.k_factor.unwrap_or(unfolding.k_factor);
                    match section {
                        Some(section) => section.sketches(&solids, &self.reading(), warnings),
                        None => unfolding.sketches(&solids, &self.reading(), warnings),
                    }
                })?;
                return sketches.into_iter().try_for_each(|sketch| visit(input, Content::Section(sketch)));
            }
            (true, false) => {
                let ask =
                    "this is STEP; say which drawing to make, with --section or --flat, or --unfold for bent sheet";
                return Err(input.blame(Error::invalid(ask)));
            }
            (false, true) => {
                let options = if self.unfold { "--unfold is" } else { "--section and --flat are" };
                return Err(input.blame(Error::invalid(format!("{options} for STEP, and this is {}", format.name()))));
            }
            (false, false) => {}
        }
        if format == Format::Hl {
            let reader = hl::Reader::new(source).map_err(|error| input.blame(error))?.keeping(tool.outlines);
            return input.sheets_from(reader, |place, sheet| visit(place, Content::Sheet(format, sheet)));
        }
        let content = tool.work(input, |warnings| {
            let drawing = match format {
                Format::Dxf | Format::BinaryDxf => dxf::read(source, self.encoding.as_deref(), warnings),
                Format::Iges => iges::read(source, warnings),
                #[cfg(feature = "dwg")]
                Format::Dwg => crate::formats::dwg::read(source, warnings),
                Format::List => {
                    let mut attributes = Attributes::default();
                    self.reading().settle(&mut attributes, warnings)?;
                    return Ok(Content::Sheet(format, list::read(source, Sheet::tolerance_in(&attributes))?));
                }
                _ => Err(Error::invalid(format!(
                    "this build does not read {}; export the drawing as DXF",
                    format.name()
                ))),
            };
            Ok(Content::Drawing(Box::new(drawing?)))
        })?;
        visit(input, content)
    }
}

impl Content {
    /// The lines and arcs that `reading` takes, and what is written among them. They get the name of their file.
    pub fn annotated(self, input: &Input, reading: &Reading, warnings: &mut Warnings) -> crate::Result<Annotated> {
        let mut lines: Annotated = match self {
            Self::Drawing(drawing) => drawing.annotated(reading, warnings)?,
            Self::Sheet(Format::Hl, sheet) => {
                return Sketch::read_sheet(&sheet, reading, warnings).map(Annotated::from);
            }
            Self::Sheet(_, sheet) => Sketch::read_sheet(&sheet, reading, warnings)?.into(),
            Self::Section(sketch) => sketch.into(),
        };
        let name = input.file_name();
        lines.attributes = name.iter().map(|name| ("name", name.as_str())).chain(lines.attributes.iter()).collect();
        Ok(lines)
    }

    /// What it holds, by layer and type.
    pub fn summary(&self, warnings: &mut Warnings) -> crate::Result<Summary> {
        match self {
            Self::Drawing(drawing) => drawing.summary(warnings),
            Self::Section(sketch) => {
                Ok(Summary::of_sheet(&crate::planar::extract(sketch, warnings)?, Format::Step.name()))
            }
            Self::Sheet(format, sheet) => Ok(Summary::of_sheet(sheet, format.name())),
        }
    }
}
