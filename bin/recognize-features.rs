//! Recovers the features of a solid.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Input, Outcome, OutputArgs};
use halfloop::features::recognize::Recognizer;
use halfloop::formats::{hl, table};
use halfloop::solid::Plane;

/// Turn a STEP solid into a feature model: its base, bosses, holes, pockets, slots, steps and blends.
///
/// The answer is rebuilt and compared with the solid. Whatever no feature explains is kept as facets, with
/// type=unknown and a warning, so the model is always the whole part.
#[derive(Parser)]
#[command(
    name = "recognize-features",
    version,
    after_help = "Examples:
  recognize-features --table bracket.step
  recognize-features bracket.step | edit-features --set f7.diameter=8 | export-part -o bracket-v2.step
  recognize-features bracket.step | select-loops type=pocket | offset -d -4 | export-loops -o paths.dxf"
)]
struct Options {
    /// A STEP file; standard input if there is none, or for -
    file: Option<PathBuf>,
    /// Split the part at a plane, z=5 or X,Y,Z,NX,NY,NZ, and take what lies beyond as added; may be repeated
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    reference: Vec<Plane>,
    /// The largest radius that is a fillet or a round [default: 15% of the part's diagonal]
    #[arg(long, value_name = "LENGTH", value_parser = cli::millimetres)]
    max_blend: Option<f64>,
    /// Write a table of the features instead of HL
    #[arg(long)]
    table: bool,
    /// Write that table as JSON Lines
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let mut recognizer = Recognizer::default();
            recognizer.references = options.reference.clone();
            recognizer.max_blend = options.max_blend;
            let input = Input::one(options.file.as_deref());
            let solids = tool.solids(&input)?;
            let model = tool.work(&input, |warnings| recognizer.recognize(&solids, warnings))?;
            if options.table || options.json {
                table::Writer::new(out, options.json).write(&model.table())?;
            } else {
                hl::Writer::new(out).stream(model.sheets())?;
            }
            Ok(Outcome::Done)
        },
    )
}
