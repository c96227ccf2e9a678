//! Adds nesting, roles, shapes and groups to loops.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::planar::{Classifier, number_nets};

/// Say of each face loop how it nests, what shape it has, and which others it equals.
#[derive(Parser)]
#[command(
    name = "classify",
    version,
    after_help = "Attributes:
  nesting  how many loops wholly contain this one
  role     part if that is even, hole if it is odd
  inside   the number of the smallest loop that contains it
  shape    circle (diameter), rectangle or obround (length, width, angle), polygon (sides), other
  group    shared by loops that are equal but for position and rotation; mirror images differ

Examples:
  extract-loops frame.dxf | classify | grep '^loop'
  extract-loops frame.dxf | classify | select-loops group=3 | export-loops -o group3.svg"
)]
struct Options {
    /// Also set net on every loop, which those that touch share
    #[arg(long)]
    nets: bool,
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
            let mut classifier = Classifier::default();
            tool.filter(&options.inputs, out, |mut sheet, warnings| {
                classifier.classify(&mut sheet, warnings)?;
                if options.nets {
                    number_nets(&mut sheet)?;
                }
                Ok([sheet])
            })?
            .finish()?;
            Ok(Outcome::Done)
        },
    )
}
