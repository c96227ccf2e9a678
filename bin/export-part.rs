//! Writes a part as STEP, STL or a picture.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Input, Outcome, OutputArgs, Part, Tool};
use halfloop::features::model::{CellPart, Model};
use halfloop::features::recognize::Recognizer;
use halfloop::formats::{shaded, step, stl};
use halfloop::sheet::Warnings;
use halfloop::solid::{Mesh, Picture, Solid, Vector3};

/// By default the facets of a solid stray by this many millimetres, which is finer than a printer or a mill shows.
const SOLID_CHORD: f64 = 0.01;
/// Those of a picture stray by this many, since each is a polygon in the file.
const PICTURE_CHORD: f64 = 0.1;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    #[value(alias = "stp")]
    Step,
    Stl,
    Svg,
}

/// Write a feature model or a STEP file as a solid in millimetres, or as a shaded picture.
///
/// STEP has exact surfaces and curves. STL is binary and watertight. SVG has a colour for each feature.
#[derive(Parser)]
#[command(
    name = "export-part",
    version,
    after_help = "Examples:
  export-part block.hl -o block.step
  export-part --cell 3 block.hl -o cell.svg
  export-part --to stl --chord 0.002 bracket.step > bracket.stl
  extract-loops shaft.igs | recognize-turned | export-part --from 1,-2,1 -o shaft.svg"
)]
struct Options {
    /// A feature model or a STEP file; standard input if there is none, or for -
    file: Option<PathBuf>,
    /// The format [default: by the extension of -o]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// Write only this one of the cells that list-cells numbers
    #[arg(long, value_name = "N")]
    cell: Option<usize>,
    /// How far facets may stray from a curved face [default: 0.01mm, and 0.1mm in a picture]
    #[arg(long, value_name = "LENGTH", value_parser = cli::millimetres)]
    chord: Option<f64>,
    /// The direction from which a picture looks at the part
    #[arg(long, value_name = "X,Y,Z", default_value = "2,-3,2.5", value_parser = cli::direction, allow_hyphen_values = true)]
    from: Vector3,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(|options: &Options| &options.common, export)
}

fn export(options: &Options, tool: &Tool, out: &mut dyn Write) -> Result<Outcome> {
    let target =
        options.to.or(options.common.format()).context("say which format to write, with --to step, stl or svg")?;
    let input = Input::one(options.file.as_deref());
    let part = tool.part(&input)?;
    // Nothing is written until the warnings have been shown, which --strict may make an error.
    let bytes = tool.work(&input, |warnings| encode(part, target, options, warnings))?;
    out.write_all(&bytes)?;
    Ok(Outcome::Done)
}

/// What is to be written.
enum Subject {
    Solids(Vec<Solid>),
    Model(Model),
    Cell(CellPart),
}

impl Subject {
    fn new(part: Part, cell: Option<usize>, warnings: &mut Warnings) -> halfloop::Result<Self> {
        Ok(match (part, cell) {
            (Part::Solids(solids), None) => Self::Solids(solids),
            (Part::Model(model), None) => Self::Model(model),
            (Part::Model(model), Some(number)) => Self::Cell(model.cell(number, warnings)?),
            (Part::Solids(solids), Some(number)) => {
                Self::Cell(Recognizer::default().recognize(&solids, warnings)?.cell(number, warnings)?)
            }
        })
    }
}

/// A part as a file of some format.
fn encode(part: Part, target: Target, options: &Options, warnings: &mut Warnings) -> halfloop::Result<Vec<u8>> {
    let chord = options.chord.unwrap_or(if target == Target::Svg { PICTURE_CHORD } else { SOLID_CHORD });
    let (subject, mut bytes) = (Subject::new(part, options.cell, warnings)?, Vec::new());
    match target {
        Target::Step => {
            let solids = match subject {
                Subject::Solids(solids) => solids,
                Subject::Model(model) => model.solids(chord, warnings)?,
                Subject::Cell(cell) => cell.solids(chord, warnings)?,
            };
            let stem = options.common.output.as_ref().and_then(|path| path.file_stem());
            step::write(&solids, &stem.map_or("part".into(), |stem| stem.to_string_lossy()), &mut bytes)?;
        }
        Target::Stl => {
            let mesh = match subject {
                Subject::Solids(solids) => Mesh::of_solids(&solids, chord)?,
                Subject::Model(model) => model.shape(chord, warnings)?.mesh(),
                Subject::Cell(cell) => cell.shape(chord)?.mesh(),
            };
            stl::write(&mesh, &mut bytes)?;
        }
        Target::Svg => {
            let picture = match subject {
                Subject::Solids(solids) => Picture::plain(&Mesh::of_solids(&solids, chord)?, options.from),
                Subject::Model(model) => model.shape(chord, warnings)?.picture(options.from),
                Subject::Cell(cell) => cell.shape(chord)?.picture(options.from),
            };
            shaded::write(&[(picture, String::new())], &mut bytes)?;
        }
    }
    Ok(bytes)
}
