//! Tabulates lengths, areas, moments and cutting forces.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::table;
use halfloop::planar::Survey;
use halfloop::sheet::Length;

/// Measure each loop, or the material of each sheet, in the sheet's units.
#[derive(Parser)]
#[command(
    name = "measure-loops",
    version,
    after_help = "Columns:
  edges perimeter area  an open loop counts its length once
  cx cy                 the centroid
  ixx iyy ixy           second moments about the centroid
  i1 i2 axis            principal moments, and the angle in degrees of i1's axis
  xmin ymin xmax ymax   bounds
  min_radius            of the tightest arc
  force px py           the cutting force in newtons, and the centre of pressure

Examples:
  select-loops kind=face frame.hl | measure-loops
  measure-loops --total --thickness 0.2 --shear-strength 320 punches.hl"
)]
struct Options {
    /// One row for each sheet's material, instead of one for each loop
    #[arg(long)]
    total: bool,
    /// The strip's thickness, for the cutting force
    #[arg(long, value_name = "LENGTH", requires = "shear_strength", value_parser = cli::positive)]
    thickness: Option<Length>,
    /// The strip's shear strength, in MPa unless it ends in psi or ksi
    #[arg(long, value_name = "STRESS", requires = "thickness", value_parser = cli::megapascals)]
    shear_strength: Option<f64>,
    /// Add a column for each of these attributes
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    with: Vec<String>,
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
            let mut survey = Survey::default();
            (survey.total, survey.attributes) = (options.total, options.with.clone());
            survey.shear = options.thickness.zip(options.shear_strength);
            let (mut writer, mut number) = (table::Writer::new(out, options.json), 0);
            tool.each_sheet(&options.inputs, |place, sheet| {
                number += 1;
                Ok(writer.write(&tool.work(place, |warnings| survey.measure(number, &sheet, warnings))?)?)
            })?;
            writer.write(&survey.table())?;
            Ok(Outcome::Done)
        },
    )
}
