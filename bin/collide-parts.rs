//! Finds which features of two parts collide.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::table;
use halfloop::sheet::Length;

/// List where two parts overlap, with the volume and the dimension that is at fault.
///
/// Touching is no collision, nor is an exact fit. The exit code is 1 if there is any row.
#[derive(Parser)]
#[command(
    name = "collide-parts",
    version,
    after_help = "Examples:
  collide-parts block.hl lid.hl
  edit-features --set f2.diameter=5.9 lid.hl | collide-parts --clearance 0.1 block.hl -"
)]
struct Options {
    /// A feature model or a STEP file, or - for standard input
    a: PathBuf,
    /// The other, in the same coordinates
    b: PathBuf,
    /// Also list faces that look at each other across a gap narrower than this
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    clearance: Option<Length>,
    /// Write JSON Lines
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
            let [first, second] =
                [&options.a, &options.b].map(|path| Inputs { files: vec![path.clone()], ..Inputs::default() });
            let (a, b) = (tool.model(&first)?, tool.model(&second)?);
            let rows = tool.work(&first.whole(), |_| a.collisions(&b, options.clearance))?;
            let outcome = if rows.rows.is_empty() { Outcome::Done } else { Outcome::Findings };
            outcome.after(table::Writer::new(out, options.json).write(&rows))
        },
    )
}
