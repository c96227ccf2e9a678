//! Turns a drawing's loose lines and arcs into half-edge loops.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Parser, value_parser};
use halfloop::cli::{self, Content, Input, Outcome, OutputArgs, ReadingArgs, Tool};
use halfloop::formats::{hl, table};
use halfloop::interpret::{Interpretation, Interpreter, Scale};
use halfloop::sheet::{Length, Warnings};

/// Recover the parts that a drawing asks for, and write their loops as HL.
///
/// Reads DXF, DWG, IGES, the list form, HL, and STEP solids in section or unfolded. The border, title block, dimensions, bend
/// lines, marks and other views are set aside as guides, and the part comes out at full size. Ends within the tolerance
/// are welded, edges are split where they meet, and duplicates are merged. Layers that are off or frozen, and Defpoints,
/// are left out. Splines and ellipses become tangent arcs.
#[derive(Parser)]
#[command(
    name = "extract-loops",
    version,
    after_help = "Examples:
  extract-loops frame.dxf > frame.hl
  extract-loops --info clip.dxf
  extract-loops --view 2 --scale 2:1 clip.dxf | export-loops -o side.svg
  extract-loops --layer 'CUT*' --close-gaps 0.2mm frame.dxf | export-loops -o frame.svg"
)]
struct Options {
    /// Drawings; standard input if there is none, or for -
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingArgs,
    /// Take only this view, by the number that --info gives it
    #[arg(long, value_name = "N", conflicts_with = "all", value_parser = value_parser!(u32).range(1..))]
    view: Option<u32>,
    /// The scale at which the part is drawn, such as 2:1 [default: by its dimensions]
    #[arg(long, value_name = "RATIO")]
    scale: Option<Scale>,
    /// Join open ends that are this near, as drawn [default: 0.05mm, with a warning]
    #[arg(long, value_name = "LENGTH", value_parser = cli::not_negative)]
    close_gaps: Option<Length>,
    /// Turn runs of short chords back into arcs, within the fit tolerance
    #[arg(long)]
    refit: bool,
    /// Describe the file instead: units, views, scale, what is set aside and why, and entities by layer and type
    #[arg(long)]
    info: bool,
    #[command(flatten)]
    common: OutputArgs,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

impl Options {
    fn interpret(&self, input: &Input, content: Content, warnings: &mut Warnings) -> halfloop::Result<Interpretation> {
        let (reading, mut interpreter) = (self.reading.reading(), Interpreter::default());
        interpreter.view = self.view.map(|number| number as usize);
        (interpreter.scale, interpreter.close_gaps, interpreter.refit) = (self.scale, self.close_gaps, self.refit);
        interpreter.interpret(content.annotated(input, &reading, warnings)?, &reading, warnings)
    }

    fn describe(&self, tool: &Tool, input: &Input, content: Content, out: &mut dyn Write) -> Result<()> {
        let mut summary = tool.work(input, |warnings| content.summary(warnings))?;
        // A file is described even if nothing can be made of it, since that is when a user asks.
        if matches!(content, Content::Drawing(_)) {
            match tool.quietly(input, |warnings| self.interpret(input, content, warnings)) {
                Ok((read, mut warnings)) => {
                    summary.facts.extend(read.facts());
                    summary.facts.extend(warnings.take().into_iter().map(|warning| ("warning", warning)));
                }
                Err(error) => summary.facts.push(("error", error.root_cause().to_string())),
            }
        }
        writeln!(out, "# file: {input}")?;
        for (name, value) in &summary.facts {
            writeln!(out, "# {name}: {}", value.replace("\n ", "").replace(char::is_control, " "))?;
        }
        Ok(table::Writer::new(out, false).write(&summary.entities)?)
    }
}

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let inputs = Input::all(&options.files);
            if options.info {
                for input in &inputs {
                    options.reading.each(tool, input, |place, content| options.describe(tool, place, content, out))?;
                }
                return Ok(Outcome::Done);
            }

            let mut writer = hl::Writer::new(out);
            for input in &inputs {
                options.reading.each(&tool.for_edges(), input, |place, content| {
                    let has_views = matches!(content, Content::Drawing(_));
                    ensure!(has_views || options.view.is_none(), "{place}: --view is for DXF, DWG and IGES drawings");
                    let read = tool.work(place, |warnings| options.interpret(place, content, warnings))?;
                    Ok(writer.sheet(&read.sheet)?)
                })?;
            }
            writer.finish()?;
            Ok(Outcome::Done)
        },
    )
}
