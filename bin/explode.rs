//! Takes an assembly drawing apart.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::ensure;
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Export, ExportArgs, Inputs, Outcome, OutputArgs, Target};
use halfloop::formats::{hl, table};
use halfloop::planar::{Condition, Exploder, Inserts};
use halfloop::sheet::Length;

/// Make a sheet of each part of an assembly, with its holes.
///
/// A wall that two parts share goes to both. Parts are numbered in reading order (part=), and those that are equal
/// but for position and rotation share an item number (item=).
#[derive(Parser)]
#[command(
    name = "explode",
    version,
    after_help = "Examples:
  extract-loops die.dxf | explode --spread | export-loops -o parts.svg
  extract-loops die.dxf | explode --table
  extract-loops die.dxf | explode --inserts --out-dir parts --to dxf"
)]
struct Options {
    /// Move the parts apart, in rows
    #[arg(long)]
    spread: bool,
    /// The gap between spread parts [default: a fifth of their mean size]
    #[arg(long, value_name = "LENGTH", requires = "spread", value_parser = cli::positive)]
    gap: Option<Length>,
    /// Take each hole of a plate, but for the plain round ones, to be filled by a part of its own
    #[arg(long)]
    inserts: bool,
    /// Take the holes that meet a condition, as in select-loops, for the inserts; may be repeated
    #[arg(long, value_name = "CONDITION")]
    insert_if: Vec<Condition>,
    /// Write each part to DIR/part-N.hl, and no HL to the output; an earlier run's further parts get .old
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// The format of the files in --out-dir, if not HL
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true, requires = "out_dir")]
    to: Option<Target>,
    /// Write the parts list instead of HL
    #[arg(long)]
    table: bool,
    /// Write the parts list as JSON Lines
    #[arg(long)]
    json: bool,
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
            let mut exploder = Exploder::default();
            exploder.spread = options.spread.then_some(options.gap);
            exploder.inserts = match options.insert_if.clone() {
                conditions if !conditions.is_empty() => Inserts::Where(conditions),
                _ if options.inserts => Inserts::Shaped,
                _ => Inserts::None,
            };
            let tool = tool.for_material();
            let listed = options.table || options.json;
            if options.out_dir.is_none() && !listed {
                tool.filter(&options.inputs, out, |sheet, warnings| exploder.explode(&sheet, warnings))?.finish()?;
                return Ok(Outcome::Done);
            }

            if let Some(file) = options.common.output.as_ref().filter(|_| !listed) {
                let is_lost = file.metadata().is_ok_and(|held| held.is_file() && held.len() > 0);
                ensure!(
                    !is_lost,
                    "{}: -o would empty it, since the parts go to --out-dir; add --table",
                    file.display()
                );
            }
            let extension =
                options.to.and_then(|to| to.to_possible_value()).map_or("hl".into(), |name| name.get_name().to_owned());
            let mut files = Vec::new();
            tool.each_sheet(&options.inputs, |place, sheet| {
                tool.work(place, |warnings| {
                    for part in exploder.explode(&sheet, warnings)?.into_iter().filter(|_| options.out_dir.is_some()) {
                        let bytes = match options.to.map(|to| Export::new(to, options.export)) {
                            None => hl::to_string([&part])?.into_bytes(),
                            Some(mut export) => export.add(part, warnings).and_then(|()| export.finish(warnings))?,
                        };
                        files.push(bytes);
                    }
                    Ok(())
                })
            })?;
            if let Some(folder) = &options.out_dir {
                tool.write_parts(folder, &extension, files)?;
            }
            if listed {
                table::Writer::new(out, options.json).write(&exploder.table())?;
            }
            Ok(Outcome::Done)
        },
    )
}
