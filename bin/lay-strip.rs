//! Lays a part on a strip.

use std::process::ExitCode;

use anyhow::bail;
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::{hl, svg, table};
use halfloop::sheet::Length;
use halfloop::shop::{Laying, Weighing};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// One pitch of the strip
    Hl,
    /// A picture of several pitches, with the figures
    Svg,
}

/// Turn each sheet's part, alone or in pairs, so that it takes the least strip.
///
/// It writes one pitch, with the strip along +x from y=0. The sheet has pitch, width, angle, rows and utilisation.
#[derive(Parser)]
#[command(
    name = "lay-strip",
    version,
    after_help = "Examples:
  extract-loops terminal.dxf | lay-strip --bridge 1.3mm --edge 1.3mm -o strip.svg
  extract-loops terminal.dxf | lay-strip --bridge 1.3 --edge 1.3 --rows 2 --table --thickness 0.4 --density 8.9
  extract-loops terminal.dxf | lay-strip --bridge 1.3 --edge 3 --angle 45..135 | plan-stations --die-web 2"
)]
#[command(group = clap::ArgGroup::new("listing").multiple(true))]
struct Options {
    /// The least distance between two parts
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    bridge: Length,
    /// The least distance from a part to the strip's edge
    #[arg(long, value_name = "LENGTH", value_parser = cli::not_negative)]
    edge: Length,
    /// The turn that the grain allows, counter-clockwise [default: any]
    #[arg(long, value_name = "DEGREES[..DEGREES]", allow_hyphen_values = true, value_parser = angles)]
    angle: Option<[f64; 2]>,
    /// With 2, pair the part with a copy, turned half round or not
    #[arg(long, value_name = "1|2", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=2))]
    rows: u8,
    /// Rank the best few layouts instead
    #[arg(long, group = "listing", conflicts_with = "to")]
    table: bool,
    /// The strip's thickness, for the grams of it that each part takes
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive, requires_all = ["density", "listing"])]
    thickness: Option<Length>,
    /// Its density, in g/cm3 unless it ends in kg/m3 or lb/in3
    #[arg(long, value_name = "DENSITY", value_parser = density, requires = "thickness")]
    density: Option<f64>,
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

fn angles(text: &str) -> Result<[f64; 2], &'static str> {
    let (least, greatest) = text.split_once("..").unwrap_or((text, text));
    let number = |word: &str| word.trim().parse().map_err(|_| "write degrees, such as 90 or -15..15");
    let [least, greatest]: [f64; 2] = [number(least)?, number(greatest)?];
    if least <= greatest { Ok([least, greatest]) } else { Err("write the lesser first, as in -10..10") }
}

fn density(text: &str) -> Result<f64, &'static str> {
    const UNITS: [(&str, f64); 4] = [("g/cm3", 1.0), ("kg/m3", 1e-3), ("lb/in3", 27.679_904_7), ("", 1.0)];
    // Nothing is denser than 23, so a larger number is in another unit.
    let density = cli::quantity(text, &UNITS).filter(|density| (1e-3..25.0).contains(density));
    density.ok_or("write a density such as 7.85, 7850kg/m3 or 0.284lb/in3")
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let mut laying = Laying::new(options.bridge, options.edge);
            (laying.angles, laying.in_pairs) = (options.angle.unwrap_or(laying.angles), options.rows == 2);
            let weighing =
                options.thickness.zip(options.density).map(|(thickness, density)| Weighing { thickness, density });
            let mut laid = Vec::new();
            tool.each_sheet(&options.inputs, |place, sheet| {
                laid.push((place.clone(), tool.work(place, |warnings| laying.lay(&sheet, warnings))?));
                Ok(())
            })?;
            if laid.is_empty() {
                bail!("{}: there is no sheet, and so no part", options.inputs.whole());
            }

            if options.table || options.json {
                let mut writer = table::Writer::new(out, options.json);
                for ((place, layouts), number) in laid.iter().zip(1..) {
                    writer.write(&tool.work(place, |_| layouts.table(number, weighing))?)?;
                }
            } else if options.to.or_else(|| options.common.format()) == Some(Target::Svg) {
                let [(place, layouts)] = &laid[..] else {
                    bail!("a picture shows one strip; select-loops picks a sheet")
                };
                svg::write(&tool.work(place, |warnings| layouts.best().picture(warnings))?, out)?;
            } else {
                let mut writer = hl::Writer::new(out);
                laid.iter().try_for_each(|(_, layouts)| writer.sheet(&layouts.best().sheet))?;
                writer.finish()?;
            }
            Ok(Outcome::Done)
        },
    )
}
