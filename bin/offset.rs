//! Grows or shrinks material.

use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::planar::{Join, Offset, Side};
use halfloop::sheet::Length;

#[derive(Clone, Copy, ValueEnum)]
enum Corner {
    Round,
    #[value(alias = "mitre")]
    Miter,
    Bevel,
}

/// Grow the material of each sheet by a distance, or shrink it by a negative one.
///
/// Arcs stay arcs. Loops merge, split and vanish as they must, and a warning names each that splits or vanishes.
#[derive(Parser)]
#[command(
    name = "offset",
    version,
    after_help = "Examples:
  select-loops role=hole frame.hl | offset -d -0.1mm
  offset -d 5um --join miter frame.hl
  offset -d -0.01mm --relieve 0.065mm frame.hl
  offset -d -0.5 --count 3 frame.hl | export-loops -o passes.svg"
)]
struct Options {
    /// How far; negative shrinks
    #[arg(short, long, value_name = "LENGTH", allow_hyphen_values = true, required_unless_present = "relieve")]
    distance: Option<Length>,
    /// What goes round the outside of a corner
    #[arg(long, value_enum, default_value = "round")]
    join: Corner,
    /// Cut a mitre off at this many times the distance from its corner
    #[arg(long, alias = "mitre-limit", value_name = "RATIO", default_value = "4")]
    miter_limit: f64,
    /// Offset the inside of every loop by itself, so that none nest or merge
    #[arg(long)]
    each: bool,
    /// Offset open paths too, to this side of the way that they run
    #[arg(long, value_enum)]
    side: Option<Side>,
    /// Then overcut inside corners, so that a sharp mate fits once a wire of this radius has cut them
    #[arg(long, value_name = "RADIUS", value_parser = cli::positive)]
    relieve: Option<Length>,
    /// Make N passes, at 1 to N times the distance, each a sheet with pass=
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    count: Option<u32>,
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
            let mut offset = Offset::default();
            (offset.each, offset.side) = (options.each, options.side);
            offset.join = match options.join {
                Corner::Round => Join::Round,
                Corner::Miter => Join::Miter { limit: options.miter_limit },
                Corner::Bevel => Join::Bevel,
            };
            let writer = tool.for_material().filter(&options.inputs, out, |sheet, warnings| {
                let resolved = |length: Option<Length>| length.map(|length| length.resolve(sheet.units())).transpose();
                let distance = resolved(options.distance)?.unwrap_or(0.0);
                offset.relieve = resolved(options.relieve)?;
                let mut passes = Vec::new();
                for pass in 1..=options.count.unwrap_or(1) {
                    let mut result = offset.apply(&sheet, f64::from(pass) * distance, warnings)?;
                    if options.count.is_some() {
                        result.attributes.set("pass", pass);
                    }
                    passes.push(result);
                }
                Ok(passes)
            })?;
            writer.finish()?;
            Ok(Outcome::Done)
        },
    )
}
