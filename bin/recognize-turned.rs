//! Recognises the surfaces and machining features of a lathe part.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Inputs, Outcome, OutputArgs, Tool};
use halfloop::features::turned::{Axis, BarStock, Side, Turning};
use halfloop::formats::table;
use halfloop::sheet::Length;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Listing {
    Surfaces,
    Features,
}

/// Turn the drawing of a lathe part into its stock, steps, bores, grooves, chamfers, corner radii and threads.
///
/// It takes a full view, a full or half section, or a half profile. The result is a feature model: a sheet for each
/// feature, in machining order, with x along the axis from the left end and y the radius.
#[derive(Parser)]
#[command(
    name = "recognize-turned",
    version,
    after_help = "Examples:
  extract-loops shaft.igs | recognize-turned --table
  extract-loops shaft.igs | recognize-turned --stock 110 --allowance 1 --only features
  extract-loops shaft.igs | recognize-turned | export-loops -o shaft.svg
  extract-loops shaft.igs | recognize-turned --axis y=70 --only features --json"
)]
struct Options {
    /// The axis: x, y, y=Y, x=X, X,Y,DEGREES, or the view's left and right ends X1,Y1,X2,Y2 [default: a centre line]
    #[arg(long, allow_hyphen_values = true)]
    axis: Option<Axis>,
    /// The half of the view to take, where the two differ
    #[arg(long, value_enum)]
    side: Option<Side>,
    /// The largest chamfer or corner radius [default: 3mm, or a quarter of the diameter if that is less]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    corner_size: Option<Length>,
    /// The bar to turn it from, as 30 or 30x120, or the tube, as 30/12 or 30/12x120 [default: the smallest bar]
    #[arg(long, value_name = "SIZE")]
    stock: Option<BarStock>,
    /// The least to turn off the radius, and to face off each end
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    allowance: Option<Length>,
    /// Write the table of surfaces, a blank line and the table of features, instead of HL
    #[arg(long)]
    table: bool,
    /// Write the tables as JSON Lines
    #[arg(long)]
    json: bool,
    /// Write only one of the tables
    #[arg(long, value_enum, value_name = "TABLE")]
    only: Option<Listing>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(|options: &Options| &options.common, recognize)
}

fn recognize(options: &Options, tool: &Tool, out: &mut dyn Write) -> Result<Outcome> {
    let mut turning = Turning::default();
    turning.axis = options.axis;
    turning.side = options.side;
    turning.corner_size = options.corner_size;
    turning.stock = options.stock;
    turning.allowance = options.allowance;
    if !options.table && !options.json && options.only.is_none() {
        tool.filter(&options.inputs, out, |sheet, warnings| Ok(turning.recognize(&sheet, warnings)?.model))?
            .finish()?;
        return Ok(Outcome::Done);
    }
    let mut is_first_table = true;
    tool.each_sheet(&options.inputs, |place, sheet| {
        let part = tool.work(place, |warnings| turning.recognize(&sheet, warnings))?;
        let tables = match options.only {
            Some(Listing::Surfaces) => vec![part.surfaces],
            Some(Listing::Features) => vec![part.features],
            None => vec![part.surfaces, part.features],
        };
        for rows in &tables {
            // Tables have different columns, so each has its own header, after a blank line.
            if !is_first_table && !options.json {
                writeln!(out)?;
            }
            is_first_table = false;
            table::Writer::new(&mut *out, options.json).write(rows)?;
        }
        Ok(())
    })?;
    Ok(Outcome::Done)
}
