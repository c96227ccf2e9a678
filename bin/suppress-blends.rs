//! Takes fillets, rounds and chamfers off a solid.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Input, Outcome, OutputArgs};
use halfloop::features::blends::suppress;
use halfloop::formats::step;

/// Write a STEP solid without its fillets, rounds and chamfers, as exact STEP.
///
/// The faces beside each blend are extended until they meet. A blend that cannot come off stays, and is named.
#[derive(Parser)]
#[command(
    name = "suppress-blends",
    version,
    after_help = "Examples:
  suppress-blends bracket.step -o sharp.step
  suppress-blends --max-size 1.5 bracket.step | export-part -o sharp.stl"
)]
struct Options {
    /// A STEP file; standard input if there is none, or for -
    file: Option<PathBuf>,
    /// The largest radius or chamfer to take off [default: 15% of the part's diagonal]
    #[arg(long, visible_alias = "max-blend", value_name = "LENGTH", value_parser = cli::millimetres)]
    max_size: Option<f64>,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let input = Input::one(options.file.as_deref());
            let solids = tool.solids(&input)?;
            let sharp: Vec<_> = tool.work(&input, |warnings| {
                solids.iter().map(|solid| suppress(solid, options.max_size, warnings)).collect()
            })?;
            step::write(&sharp, "part", out)?;
            Ok(Outcome::Done)
        },
    )
}
