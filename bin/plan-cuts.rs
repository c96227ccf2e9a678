//! Writes G-code that cuts the material out.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs};
use halfloop::formats::gcode::{self, Machine};
use halfloop::sheet::Length;
use halfloop::shop::Cutting;

/// Write G-code that cuts out the material by wire EDM, laser or waterjet.
///
/// The kerf is taken from the scrap, and inner contours are cut first. All sheets lie on one workpiece. Warnings name
/// what the wire cannot reach. The default codes suit LinuxCNC; in your own, \n parts the lines.
#[derive(Parser)]
#[command(
    name = "plan-cuts",
    version,
    after_help = r"Examples:
  plan-cuts --kerf 0.2 -o frame.ngc frame.hl
  plan-cuts --kerf 0.2 --skims 2 --tab 0.5 frame.hl
  plan-cuts --kerf 0.2 --compensate --register 1 --begin '%\nO1000' --cut-on M60 --cut-off M50 --end 'M30\n%' frame.hl"
)]
struct Options {
    /// The width of the cut: the wire and its spark gaps
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    kerf: Length,
    /// Follow the first pass with N finishing passes
    #[arg(long, alias = "skim", value_name = "N", default_value = "0", value_parser = clap::value_parser!(u32).range(..=20))]
    skims: u32,
    /// What each skim takes off [default: 0.01mm]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    skim_stock: Option<Length>,
    /// Leave this much uncut, and stop for the operator before the slug or part falls
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    tab: Option<Length>,
    /// The longest lead-in [default: from the roomiest place in an opening, and 2mm outside a part]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    lead: Option<Length>,
    /// Program the part's own edge, and have the machine offset it by G41 or G42
    #[arg(long)]
    compensate: bool,
    /// Take the compensation from register DN, and each skim's from the next, instead of stating it
    #[arg(long, value_name = "N", requires = "compensate")]
    register: Option<u32>,
    /// Cut with the material on the right (G41) instead of the left (G42)
    #[arg(long)]
    reverse: bool,
    /// The distance cut in a minute [default: 3mm]
    #[arg(long, value_name = "LENGTH", value_parser = cli::positive)]
    feed: Option<Length>,
    /// Codes that begin the program
    #[arg(long, value_name = "CODES")]
    begin: Option<String>,
    /// Codes that end it [default: M2]
    #[arg(long, value_name = "CODES")]
    end: Option<String>,
    /// Codes that thread the wire or turn the beam on [default: M3]
    #[arg(long, value_name = "CODES")]
    cut_on: Option<String>,
    /// Codes that cut the wire or turn the beam off [default: M5]
    #[arg(long, value_name = "CODES")]
    cut_off: Option<String>,
    /// Codes that wait for the operator at a tab [default: M0]
    #[arg(long, value_name = "CODES")]
    stop: Option<String>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    common: OutputArgs,
}

impl Options {
    fn machine(&self) -> Machine {
        let mut machine = Machine::default();
        (machine.feed, machine.register) = (self.feed, self.register);
        let given = [&self.begin, &self.end, &self.cut_on, &self.cut_off, &self.stop];
        let codes =
            [&mut machine.begin, &mut machine.end, &mut machine.cut_on, &mut machine.cut_off, &mut machine.stop];
        for (codes, given) in codes.into_iter().zip(given) {
            given.iter().for_each(|given| *codes = given.replace(r"\n", "\n"));
        }
        machine
    }
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::run(
        |options: &Options| &options.common,
        |options, tool, out| {
            let mut cutting = Cutting::new(options.kerf);
            (cutting.skims, cutting.skim_stock, cutting.tab) = (options.skims, options.skim_stock, options.tab);
            (cutting.lead, cutting.compensate, cutting.reverse) = (options.lead, options.compensate, options.reverse);
            let sheets = tool.all_sheets(&options.inputs)?;
            let program = tool.work(&options.inputs.whole(), |warnings| cutting.plan(sheets, warnings))?;
            gcode::write(&program, &options.machine(), out)?;
            Ok(Outcome::Done)
        },
    )
}
