//! Writes loops as a drawing or a picture.

use std::process::ExitCode;

use anyhow::Context;
use clap::Parser;
use halfloop::cli::{self, Export, ExportArgs, ExportFormat, Inputs, Outcome, OutputArgs};

/// Write loops as a drawing for CAD and CAM, or as a picture.
///
/// All sheets go into one drawing, in the units of the first. Each edge of a sheet is drawn once.
#[derive(Parser)]
#[command(
    name = "export-loops",
    version,
    after_help = "Examples:
  export-loops --to dxf frame.hl > frame-clean.dxf
  export-loops --dxf-version r12 -o old-cam.dxf frame.hl
  export-loops -o frame.svg frame.hl"
)]
struct Options {
    /// The format [default: by the extension of -o]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<ExportFormat>,
    #[command(flatten)]
    export: ExportArgs,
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
            let target = options.to.or_else(|| options.common.format());
            let mut export = Export::in_format(
                target.context("give --to, or an -o FILE whose extension names the format")?,
                options.export,
            );
            tool.for_edges()
                .each_sheet(&options.inputs, |place, sheet| tool.work(place, |warnings| export.add(sheet, warnings)))?;
            export.write(tool, &options.inputs.whole(), out)?;
            Ok(Outcome::Done)
        },
    )
}
