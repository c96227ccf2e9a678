//! Shares the punches of a progressive die among its stations.

use std::process::ExitCode;

use anyhow::bail;
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::{hl, svg, table};
use halfloop::sheet::Length;
use halfloop::shop::Stations;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// A sheet of punches for each station
    Hl,
    /// A picture of the strip in the die
    Svg,
}

/// Give each punch of a progressive die a station, so that steel is left between all of its openings.
///
/// It reads what lay-strip wrote, or a lead frame with its pitch given. It writes a sheet for each station, in the
/// die's coordinates. Each loop has a group, and operation=pilot, pierce or blank.
#[derive(Parser)]
#[command(
    name = "plan-stations",
    version,
    after_help = "Examples:
  plan-stations --pitch 68 --die-web 1mm frame.hl -o stations.svg
  plan-stations --pitch 68 --die-web 1mm --max-punch 6 --table --thickness 0.2 --shear-strength 320 frame.hl
  extract-loops terminal.dxf | lay-strip --bridge 1.3 --edge 5 | plan-stations --die-web 2 --pilot 2.5"
)]
#[command(group = clap::ArgGroup::new("listing").multiple(true))]
struct Options {
    /// The least steel between two openings of the die
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    die_web: Length,
    /// How far the strip is fed at each stroke [default: the sheet's own]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    pitch: Option<Length>,
    /// Pierce pilot holes first: the round holes of this size, or else a new one in the scrap
    #[arg(long, value_name = "DIAMETER", value_parser = cli::positive)]
    pilot: Option<Length>,
    /// Cut a longer hole with several punches that overlap
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    max_punch: Option<Length>,
    /// How far those overlap [default: a twentieth of --max-punch]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive, requires = "max_punch")]
    overlap: Option<Length>,
    /// List each station's punches, force and centre of pressure instead
    #[arg(long, group = "listing", conflicts_with = "to")]
    table: bool,
    /// The strip's thickness, for the cutting force
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive, requires_all = ["shear_strength", "listing"])]
    thickness: Option<Length>,
    /// The strip's shear strength, in MPa unless it ends in psi or ksi
    #[arg(long, value_name = "STRESS", value_parser = cli::megapascals, requires = "thickness")]
    shear_strength: Option<f64>,
    /// Write that table as JSON Lines
    #[arg(long, group = "listing", conflicts_with = "to")]
    json: bool,
    /// What is written [default: by the extension of -o, or else hl]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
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
            let mut stations = Stations::new(options.die_web);
            (stations.pitch, stations.pilot) = (options.pitch, options.pilot);
            (stations.max_punch, stations.overlap) = (options.max_punch, options.overlap);
            let (sheets, input) = (tool.all_sheets(&options.inputs)?, options.inputs.whole());
            let [sheet] = &sheets[..] else {
                bail!(
                    "{input}: a die makes the part of one sheet, and there are {}; select-loops picks one",
                    sheets.len()
                )
            };
            let die = tool.work(&input, |warnings| stations.plan(sheet, warnings))?;

            if options.table || options.json {
                let rows = tool.work(&input, |_| die.table(options.thickness.zip(options.shear_strength)))?;
                table::Writer::new(out, options.json).write(&rows)?;
            } else if options.to.or_else(|| options.common.format()) == Some(Target::Svg) {
                svg::write(&tool.work(&input, |_| die.picture())?, out)?;
            } else {
                let mut writer = hl::Writer::new(out);
                die.sheets().iter().try_for_each(|sheet| writer.sheet(sheet))?;
                writer.finish()?;
            }
            Ok(Outcome::Done)
        },
    )
}
