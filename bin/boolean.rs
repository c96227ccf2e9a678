//! Combines sheets.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::hl;
use halfloop::planar::{Fill, Operation, boolean};

/// Combine the material of any number of sheets into one sheet.
///
/// Every sheet of every input is an operand. The result is in the first one's units.
#[derive(Parser)]
#[command(
    name = "boolean",
    version,
    after_help = "Examples:
  boolean union frame.hl
  boolean difference frame.hl punches.hl
  offset -d 0.2 frame.hl | boolean xor - frame.hl"
)]
struct Options {
    /// Which points to keep
    #[arg(value_enum)]
    operation: Operation,
    /// Read loops as they run, by winding number, instead of by their nesting
    #[arg(long, value_enum, value_name = "RULE")]
    fill: Option<Fill>,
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
            let operands = tool.for_material().all_sheets(&options.inputs)?;
            let read = operands.iter().map(|operand| operand.loops.len()).sum();
            let result = tool.work(&options.inputs.whole(), |warnings| {
                boolean(options.operation, operands, options.fill, warnings)
            })?;
            tool.tell_if_emptied(&options.inputs.whole(), read, result.loops.len());
            let mut writer = hl::Writer::new(out);
            writer.sheet(&result)?;
            writer.finish()?;
            Ok(Outcome::Done)
        },
    )
}
