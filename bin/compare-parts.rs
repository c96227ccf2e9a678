//! Scores how alike parts are to machine.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Library, Outcome, OutputArgs, Tool};
use halfloop::features::similarity::Measure;
use halfloop::formats::{shaded, table};
use halfloop::solid::Vector3;

/// How many matches a picture shows, unless `--top` says.
const MATCHES_DRAWN: usize = 5;
/// The direction from which a picture looks at the parts, as in `export-part`.
const EYE: Vector3 = Vector3::new(2.0, -3.0, 2.5);
/// Weights are below this, so that similarities can still be ranked to nine decimal places.
const HEAVIEST: f64 = 1e6;

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Svg,
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.0..=1.0).contains(number)).ok_or("write a number from 0 to 1")
}

/// Score, from 0 to 1, how alike the first part is to each of the others to machine.
///
/// A part is a STEP file or the output of decompose-part. One that cannot be read is named and left out.
#[derive(Parser)]
#[command(
    name = "compare-parts",
    version,
    after_help = "Examples:
  compare-parts bracket.step samples/*.step --top 3
  compare-parts --explain bracket.step samples/clamp.step
  compare-parts --families 0.6 samples/*.step
  compare-parts bracket.step samples/*.step --top 2 -o matches.svg"
)]
struct Options {
    /// The query, and then the parts that it is compared with
    #[arg(value_name = "PART", required = true)]
    files: Vec<PathBuf>,
    /// Keep only the K best, in order of rank
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Take every part as the query in turn
    #[arg(long)]
    matrix: bool,
    /// List families instead: the parts that scores of T or more join
    #[arg(long, value_name = "T", value_parser = fraction, conflicts_with_all = ["top", "matrix", "explain", "to"])]
    families: Option<f64>,
    /// List the groups and features that matched instead
    #[arg(long)]
    explain: bool,
    /// Add the column stock: 1 for stocks of the same proportions, less for others, 0 for a bar against a block
    #[arg(long, conflicts_with_all = ["families", "explain", "to"])]
    stock: bool,
    /// Draw the query beside its best matches, five unless --top says
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true, conflicts_with_all = ["matrix", "explain", "json"])]
    to: Option<Target>,
    /// Of a group's types, the union of its cones, their intersection, and its number of features
    #[arg(long, value_name = "FT,UAC,IAC,NF", value_delimiter = ',', default_value = "1,1,1,1")]
    weights: Vec<f64>,
    /// Branch groups merge while they have no more features than this
    #[arg(long, value_name = "N", default_value = "5")]
    group_size: usize,
    /// A removal with well over this share of the stock is a type and a group of its own; the change is gradual
    #[arg(long, value_name = "SHARE", value_parser = fraction, default_value = "0.25")]
    large: f64,
    /// Write JSON Lines
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(|options: &Options| &options.common, compare)
}

fn compare(options: &Options, tool: &Tool, out: &mut dyn Write) -> Result<Outcome> {
    ensure!(options.files.len() > 1, "name at least two parts");
    let measure = options.measure()?;
    let library = Library::read(tool, &options.files, &measure)?;
    if options.to.or(options.common.format()).is_some() {
        shaded::write(&library.pictures(tool, options.top.unwrap_or(MATCHES_DRAWN), EYE)?, out)?;
        return Ok(Outcome::Done);
    }
    let tables = match options.families {
        Some(least) => vec![library.families(least)],
        None if options.explain => library.explanations(options.matrix, options.top),
        None if options.stock => vec![library.table_with_stocks(options.matrix, options.top)],
        None => vec![library.table(options.matrix, options.top)],
    };
    let mut writer = table::Writer::new(out, options.json);
    for rows in &tables {
        writer.write(rows)?;
    }
    Ok(Outcome::Done)
}

impl Options {
    fn measure(&self) -> Result<Measure> {
        let mut measure = Measure::default();
        let are_in_range = self.weights.iter().all(|weight| (0.0..HEAVIEST).contains(weight));
        measure.weights = match self.weights[..].try_into() {
            Ok(weights) if are_in_range && self.weights.iter().sum::<f64>() > 0.0 => weights,
            _ => bail!("--weights takes four numbers, none below zero and not all zero"),
        };
        measure.group_size = self.group_size;
        measure.large = self.large;
        Ok(measure)
    }
}
