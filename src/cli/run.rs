//! The frame in which every tool runs: its options, its output and its exit code.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgMatches, Args, Parser};

use super::manual::{self, Page};
use super::output::{Output, unwritable};
use super::safeguard::Safeguard;
use super::tool::{Tool, guarded, tell};
use crate::Error;
use crate::formats::hl::Outlines;

/// The options that every tool has.
#[derive(Args, Clone)]
pub struct OutputArgs {
    /// Write FILE, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE", display_order = 100)]
    pub output: Option<PathBuf>,
    /// Treat warnings as errors
    #[arg(long, display_order = 101)]
    pub strict: bool,
}

impl OutputArgs {
    /// The format that the output file's extension names.
    pub fn format<F: clap::ValueEnum>(&self) -> Option<F> {
        F::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok()
    }
}

/// How a tool that did not fail ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// Exit code 0.
    Done,
    /// Exit code 1.
    Findings,
}

impl Outcome {
    /// This outcome, once the report is `written`. A closed pipe does not hide findings.
    pub fn after(self, written: crate::Result<()>) -> Result<Self> {
        match written.map_err(anyhow::Error::from) {
            Err(error) if !is_closed_pipe(&error) => Err(error),
            _ => Ok(self),
        }
    }
}

/// Parses the options, runs `body`, and turns its result into a message and an exit code.
///
/// Call it first in `main`: under a `ulimit` on memory it runs the program again as a child, to report if that runs out.
pub fn run<O: Parser>(
    common: impl FnOnce(&O) -> &OutputArgs,
    body: impl FnOnce(&O, &Tool, &mut dyn Write) -> Result<Outcome>,
) -> ExitCode {
    let mut command = O::command().arg(manual::option());
    let (matches, name) = (command.get_matches_mut(), command.get_name().to_owned());
    #[cfg(target_os = "linux")]
    if let Some(code) = super::memory::guard(&name) {
        return code;
    }
    // This thread takes a share of the parallel work itself, which spares each small job a sleep and a waking. If a
    // program of one's own has made the pool already, that one serves.
    rayon::ThreadPoolBuilder::new().use_current_thread().build_global().ok();
    let safeguard = Safeguard::new(words_of_input(&matches));
    // A panic becomes an error, which says all that a user needs.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let result = match Page::asked(&matches) {
        Some(page) => into_target(None, &safeguard, |out| Ok(page.write(command, out).map(|()| Outcome::Done)?)),
        None => {
            let options = O::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit());
            let OutputArgs { output, strict } = common(&options);
            let tool =
                Tool { name: name.clone(), strict: *strict, safeguard: safeguard.clone(), outlines: Outlines::All };
            into_target(output.as_deref(), &safeguard, |out| guarded(|| Ok(body(&options, &tool, out)))?)
        }
    };
    match result {
        Ok(outcome) => ExitCode::from(u8::from(outcome == Outcome::Findings)),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("{name}: {error:#}\n"));
            ExitCode::from(2)
        }
    }
}

/// Every word of the command line that may name an input.
fn words_of_input(matches: &ArgMatches) -> impl Iterator<Item = PathBuf> {
    let options = matches.ids().filter(|id| *id != "output");
    options.filter_map(|id| matches.try_get_many::<PathBuf>(id.as_str()).ok().flatten()).flatten().cloned()
}

/// Keeps what `write` writes only if it succeeds.
fn into_target(
    target: Option<&Path>,
    safeguard: &Safeguard,
    write: impl FnOnce(&mut dyn Write) -> Result<Outcome>,
) -> Result<Outcome> {
    let name = || target.unwrap_or(Path::new("standard output")).display().to_string();
    let mut out = Output::open(target).map_err(unwritable).with_context(name)?;
    match write(&mut out) {
        Ok(outcome) => outcome.after(out.commit(safeguard).map_err(Error::from)).with_context(name),
        Err(error) => {
            out.abandon();
            Err(error)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref::<Error>() {
        Some(Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
