//! Lists drafting errors and breaches of design rules.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::{hl, table};
use halfloop::planar::{Checker, Corners, Finding, Rules};
use halfloop::sheet::{Length, Sheet};

/// List drafting errors and breaches of design rules. The exit code is 1 if there are any.
#[derive(Parser)]
#[command(
    name = "check-loops",
    version,
    after_help = "Findings:
  gap tail overshoot duplicate crossing tiny  drafting errors, also those that extraction mended
  web slot radius outside                     breaches of the rules that are asked for

Examples:
  extract-loops frame.dxf | check-loops
  check-loops --min-web 0.2 --min-slot 0.2 --min-radius 0.1 frame.hl
  check-loops --min-web 0.3 --markers frame.hl | export-loops frame.hl - -o webs.svg"
)]
struct Options {
    /// The least width of material
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    min_web: Option<Length>,
    /// The least width of an opening
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    min_slot: Option<Length>,
    /// The least radius of an arc or corner
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    min_radius: Option<Length>,
    /// Which sharp corners breach --min-radius
    #[arg(long, value_enum, default_value = "inside")]
    corners: Corners,
    /// All material must lie within that of this HL file
    #[arg(long, value_name = "OTHER")]
    inside: Option<PathBuf>,
    /// Shorter edges are tiny [default: 10 times the tolerance]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    min_edge: Option<Length>,
    /// An open end this near an edge is a gap, and otherwise a tail [default: 1000 times the tolerance]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    max_gap: Option<Length>,
    /// Leave out the errors that extraction mended
    #[arg(long)]
    skip_mended: bool,
    /// Write HL with a ring round each finding, to lay over the drawing
    #[arg(long, conflicts_with = "json")]
    markers: bool,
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
            let mut rules = Rules::default();
            (rules.min_web, rules.min_slot, rules.min_radius) = (options.min_web, options.min_slot, options.min_radius);
            (rules.corners, rules.min_edge, rules.max_gap) = (options.corners, options.min_edge, options.max_gap);
            rules.skip_mended = options.skip_mended;
            let holders = options.inside.clone().map(|file| Inputs { files: vec![file], ..options.inputs.clone() });
            rules.inside = holders.map(|holders| tool.all_sheets(&holders)).transpose()?;
            let mut checker = Checker::new(&rules);

            // Findings are held back until all are known, so that the exit code stands even if the pipe is closed.
            let (mut report, mut markers, mut number) = (Finding::table(0, &Sheet::default(), &[]), Vec::new(), 0);
            tool.for_edges().each_sheet(&options.inputs, |place, sheet| {
                let findings = tool.work(place, |warnings| checker.check(&sheet, warnings))?;
                number += 1;
                report.rows.append(&mut Finding::table(number, &sheet, &findings).rows);
                markers.extend(options.markers.then(|| Finding::markers(&sheet, &findings)));
                Ok(())
            })?;
            let outcome = if report.rows.is_empty() { Outcome::Done } else { Outcome::Findings };
            let written = match options.markers {
                true => hl::to_string(&markers).and_then(|text| Ok(out.write_all(text.as_bytes())?)),
                false => table::Writer::new(out, options.json).write(&report),
            };
            outcome.after(written)
        },
    )
}
