//! Lists the cells into which features divide space.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::table;

/// List the cells of a feature model or a STEP file: each space that lies in just one set of its features.
///
/// A cell is shown if the last of its features adds material, and hidden if it removes. It is extended if a through
/// feature makes it by reaching beyond its parent.
#[derive(Parser)]
#[command(
    name = "list-cells",
    version,
    mut_arg("files", |files| files.help("A feature model or a STEP file; standard input if there is none, or for -")),
    after_help = "Examples:
  list-cells block.hl
  edit-features --delete f2 block.hl | list-cells --json"
)]
struct Options {
    /// Write JSON Lines
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let model = tool.model(&options.inputs)?;
            table::Writer::new(out, options.json).write(&tool.work(&options.inputs.whole(), |_| model.cells())?)?;
            Ok(Outcome::Done)
        },
    )
}
