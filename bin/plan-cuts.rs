//! Writes the program that cuts the material out.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::gcode::{self, Machine};
use halfloop::formats::svg;
use halfloop::sheet::{Glob, Length};
use halfloop::shop::{Cutting, Pass, Slugs, Taper};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// The machine's own program
    Program,
    /// A picture of the plan: start holes, order, rapid moves, tabs and stops
    Svg,
}

/// Write a program that cuts out the material by wire EDM, laser or waterjet.
///
/// The kerf is taken from the scrap, and all sheets lie on one workpiece. For a wire, every piece hangs by a tab until
/// the machine has stopped for it: all roughing comes first, then the slugs' tabs, the skims and the parts' tabs. Each
/// program is checked on a model of the stock before it is written. In your own codes, \n parts the lines.
#[derive(Parser)]
#[command(
    name = "plan-cuts",
    version,
    after_help = r"Examples:
  plan-cuts --kerf 0.2 -o frame.ngc frame.hl
  plan-cuts --kerf 0.13 --skims 2 --tab 0.5 --no-core 1 --setup setup.tsv frame.hl
  plan-cuts --machine sodick --kerf 0.13 --compensate --pass offset=0.08,power=C001 --pass offset=0.065,power=C002 frame.hl
  plan-cuts --kerf 0.13 --tab 0.5 -o plan.svg frame.hl
  plan-cuts --print-machine mitsubishi > ours.toml"
)]
struct Options {
    /// The width of the cut: the wire and its spark gaps
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive, required_unless_present = "print_machine")]
    kerf: Option<Length>,
    /// The machine's profile: linuxcnc, mitsubishi, sodick, charmilles, 3b or a file [default: linuxcnc]
    #[arg(long, value_name = "NAME|FILE")]
    machine: Option<PathBuf>,
    /// Write that profile instead, to be copied and edited
    #[arg(long, value_name = "NAME")]
    print_machine: Option<String>,
    /// One pass, by offset, feed, power and register; give it once for each, in order
    #[arg(long = "pass", value_name = "KEY=VALUE,...", conflicts_with = "skims")]
    passes: Vec<Pass>,
    /// Follow the first pass with N finishing passes
    #[arg(long, alias = "skim", value_name = "N", default_value = "0", value_parser = clap::value_parser!(u32).range(..=20))]
    skims: u32,
    /// What each skim takes off [default: 0.01mm]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    skim_stock: Option<Length>,
    /// What becomes of pieces [default: drop for one pass with no --tab, --no-core or --machine, or else hold]
    #[arg(long, value_enum)]
    slugs: Option<Slugs>,
    /// Leave this much uncut, and stop for the operator before the slug or part falls [default: 0.5mm]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    tab: Option<Length>,
    /// Erode whole each opening, or lobe of one, that no wider circle fits
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    no_core: Option<Length>,
    /// Relieve each opening by so many degrees, below its land
    #[arg(long, value_name = "ANGLE", requires_all = ["land", "height"])]
    taper: Option<f64>,
    /// The depth of an opening's straight wall, from the top face
    #[arg(long, value_name = "LENGTH", value_parser = cli::not_negative, requires = "taper")]
    land: Option<Length>,
    /// The thickness of the die
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive, requires = "taper")]
    height: Option<Length>,
    /// Take the circles on this layer as start holes, and do not cut them
    #[arg(long, value_name = "NAME")]
    start_layer: Option<String>,
    /// Cut along open paths and tails too, with the wire's centre on the line
    #[arg(long)]
    slits: bool,
    /// The longest lead-in [default: from the roomiest place in an opening, and 2mm outside a part]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    lead: Option<Length>,
    /// Program the part's own edge, and have the machine offset it by G41 or G42
    #[arg(long)]
    compensate: bool,
    /// Take the first pass's compensation from register N, and each skim's from the next
    #[arg(long, value_name = "N", requires = "compensate")]
    register: Option<u32>,
    /// Cut with the material on the right (G41) instead of the left (G42)
    #[arg(long)]
    reverse: bool,
    /// The distance cut in a minute [default: by the profile]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    feed: Option<Length>,
    /// Codes that begin the program [default: by the profile]
    #[arg(long, value_name = "CODES")]
    begin: Option<String>,
    /// Codes that end it
    #[arg(long, value_name = "CODES")]
    end: Option<String>,
    /// Codes that thread the wire or turn the beam on
    #[arg(long, value_name = "CODES")]
    cut_on: Option<String>,
    /// Codes that cut the wire or turn the beam off
    #[arg(long, value_name = "CODES")]
    cut_off: Option<String>,
    /// Codes that wait for the operator at a tab
    #[arg(long, value_name = "CODES")]
    stop: Option<String>,
    /// Write the operator's table there too: start holes, registers' values and cutting time
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// What is written [default: by the extension of -o, or else program]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    common: OutputArgs,
}

/// The machine that ships under this name, or else that of this file.
fn profile(name: &Path) -> Result<Machine> {
    match Machine::shipped(&name.to_string_lossy()) {
        Ok(text) => Ok(Machine::from_profile(text)?),
        Err(unknown) if !name.exists() => Err(unknown.into()),
        Err(_) => cli::read_settings(name, Machine::from_profile),
    }
}

impl Options {
    /// The profile, with what the options overrule.
    fn machine(&self) -> Result<Machine> {
        let mut machine = self.machine.as_deref().map_or_else(|| Ok(Machine::default()), profile)?;
        (machine.feed, machine.register) = (self.feed, self.register.or(machine.register));
        let given = [&self.begin, &self.end, &self.cut_on, &self.cut_off, &self.stop];
        let codes =
            [&mut machine.begin, &mut machine.end, &mut machine.cut_on, &mut machine.cut_off, &mut machine.stop];
        for (codes, given) in codes.into_iter().zip(given) {
            if let Some(given) = given {
                *codes = given.replace(r"\n", "\n");
            }
        }
        Ok(machine)
    }

    fn refuse_to_lose_a_file(&self) -> Result<()> {
        let Some(setup) = &self.setup else { return Ok(()) };
        let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut others = self.inputs.files.iter().chain(&self.common.output).chain(&self.machine);
        ensure!(
            !others.any(|other| whole(other) == whole(setup)),
            "--setup needs a file of its own, and {} is in use",
            setup.display()
        );
        Ok(())
    }

    fn cutting(&self) -> Result<Cutting> {
        let mut cutting = Cutting::new(self.kerf.context("give --kerf")?);
        (cutting.skims, cutting.skim_stock, cutting.passes) = (self.skims, self.skim_stock, self.passes.clone());
        (cutting.tab, cutting.no_core, cutting.slits) = (self.tab, self.no_core, self.slits);
        (cutting.lead, cutting.compensate, cutting.reverse) = (self.lead, self.compensate, self.reverse);
        cutting.slugs = self.slugs.or(self.machine.as_ref().map(|_| Slugs::Hold));
        cutting.start_layer = self.start_layer.as_deref().map(Glob::layer);
        if let (Some(degrees), Some(land), Some(height)) = (self.taper, self.land, self.height) {
            cutting.taper = Some(Taper::new(degrees, land, height));
        }
        Ok(cutting)
    }
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            if let Some(name) = &options.print_machine {
                out.write_all(Machine::shipped(name)?.as_bytes())?;
                return Ok(Outcome::Done);
            }
            options.refuse_to_lose_a_file()?;
            let (machine, cutting) = (options.machine()?, options.cutting()?);
            let sheets = tool.for_material().all_sheets(&options.inputs)?;
            let program = tool.work(&options.inputs.whole(), |warnings| cutting.plan(sheets, warnings))?;

            // The machine must be able to run the plan, whether or not it is the program that is wanted.
            let mut text = Vec::new();
            gcode::write(&program, &machine, &mut text)?;
            if let Some(path) = &options.setup {
                let mut table = Vec::new();
                gcode::write_setup(&program, &machine, &mut table)?;
                cli::write_file(path, &table)?;
            }
            match options.to.or_else(|| options.common.format()) {
                Some(Target::Svg) => svg::write_plan(&program, out)?,
                _ => out.write_all(&text)?,
            }
            Ok(Outcome::Done)
        },
    )
}
