//! Inserts, deletes, resizes and moves features.

use std::process::ExitCode;

use clap::Parser;
use halfloop::cli::{self, Inputs, Outcome, OutputArgs, Request, Requests};
use halfloop::features::model::Edit;
use halfloop::formats::hl;

/// Change a feature model, or the features of a STEP file. The edits are made in the order in which they are given.
///
/// Children move with the face that they sit on, and through features stay through. A warning names each feature that
/// no longer cuts anything, or has lost its parent.
#[derive(Parser)]
#[command(
    name = "edit-features",
    version,
    mut_arg("files", |files| files.help("A feature model or a STEP file; standard input if there is none, or for -")),
    after_help = "Examples:
  edit-features --set f4.diameter=8 --set f1.depth=12 block.hl
  edit-features --delete f2 block.hl | export-part -o block.step
  edit-features --rotate x,180 --move 0,30,20 block.hl"
)]
struct Options {
    #[command(flatten)]
    requests: Requests,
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
            let mut model = tool.model(&options.inputs)?;
            for request in &options.requests.0 {
                let edit = match request {
                    Request::Edit(edit) => edit.clone(),
                    Request::Insert(path) => {
                        Edit::Insert(tool.all_sheets(&Inputs { files: vec![path.clone()], ..Inputs::default() })?)
                    }
                };
                tool.work(&options.inputs.whole(), |warnings| model.edit(&edit, warnings))?;
            }
            hl::Writer::new(out).stream(model.sheets())?;
            Ok(Outcome::Done)
        },
    )
}
