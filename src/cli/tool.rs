//! A running tool: its pieces of work, and the warnings and errors that come of them.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, bail};

use super::progress::Progress;
use super::safeguard::Safeguard;
use super::{Input, Inputs};
use crate::Error;
use crate::drawing::Reading;
use crate::formats::hl::{self, Outlines};
use crate::sheet::{Sheet, Warnings, counted};

/// A running tool: its name, and how it takes warnings.
#[derive(Clone)]
pub struct Tool {
    pub(super) name: String,
    pub(super) strict: bool,
    pub(super) safeguard: Safeguard,
    /// Which of the outlines that it reads it has a use for.
    pub(super) outlines: Outlines,
}

impl Tool {
    /// The same tool, for work that uses only the material of sheets. It does not keep their outlines, which repeat
    /// every edge of their faces, and so reads them into half the memory.
    pub fn for_material(&self) -> Self {
        Self { outlines: Outlines::WithTails, ..self.clone() }
    }

    /// The same tool, for work that takes each edge once. It does not keep an outline that is only a face reversed.
    pub fn for_edges(&self) -> Self {
        Self { outlines: Outlines::Distinct, ..self.clone() }
    }

    /// Does one piece of work on `input`, with progress, and shows its warnings.
    pub fn work<T>(&self, input: &Input, work: impl FnOnce(&mut Warnings) -> crate::Result<T>) -> Result<T> {
        let (mut warnings, progress) = (Warnings::default(), Progress::start(|| format!("{}: {input}", self.name)));
        let result = guarded(|| work(&mut warnings));
        drop(progress);
        let warned = self.warn(input, warnings);
        let value = result.map_err(|error| input.blame(error))?;
        warned.map(|()| value)
    }

    /// The same, but shows nothing, so that many may run at once.
    pub fn quietly<T>(
        &self,
        input: &Input,
        work: impl FnOnce(&mut Warnings) -> crate::Result<T>,
    ) -> Result<(T, Warnings)> {
        let mut warnings = Warnings::default();
        guarded(|| work(&mut warnings)).map(|value| (value, warnings)).map_err(|error| input.blame(error))
    }

    /// Shows warnings and notices about `input`.
    pub fn warn(&self, input: &Input, mut warnings: Warnings) -> Result<()> {
        let lines: String =
            warnings.take().iter().map(|warning| format!("{}: {input}: warning: {warning}\n", self.name)).collect();
        tell(&lines);
        for notice in warnings.take_notices() {
            tell(&format!("{}: {input}: {notice}\n", self.name));
        }
        if self.strict && !lines.is_empty() {
            bail!("{input}: stopped, since --strict makes a warning an error");
        }
        Ok(())
    }

    /// Shows the error of one input among many as a warning.
    pub fn pass_over(&self, error: anyhow::Error) -> Result<()> {
        if self.strict {
            return Err(error);
        }
        tell(&format!("{}: warning: left out {error:#}\n", self.name));
        Ok(())
    }

    /// Gives each sheet of the inputs to `visit`, one at a time.
    pub fn each_sheet(&self, inputs: &Inputs, mut visit: impl FnMut(&Input, Sheet) -> Result<()>) -> Result<()> {
        for input in Input::all(&inputs.files) {
            self.sheets_of(&input, input.open()?, inputs, &mut visit)?;
        }
        Ok(())
    }

    /// The same for one of the inputs, which has been opened.
    pub(super) fn sheets_of(
        &self,
        input: &Input,
        source: crate::formats::Source,
        inputs: &Inputs,
        mut visit: impl FnMut(&Input, Sheet) -> Result<()>,
    ) -> Result<()> {
        let reading = Reading { tolerance: inputs.tolerance, ..Reading::default() };
        let reader = hl::Reader::new(source).map_err(|error| input.blame(error))?;
        input.sheets_from(reader.keeping(self.outlines), |place, mut sheet| {
            if reading.tolerance.is_some() {
                self.work(place, |warnings| reading.settle(&mut sheet.attributes, warnings))?;
            }
            visit(place, sheet)
        })
    }

    /// Every sheet of the inputs.
    pub fn all_sheets(&self, inputs: &Inputs) -> Result<Vec<Sheet>> {
        let mut sheets = Vec::new();
        self.each_sheet(inputs, |_, sheet| {
            sheets.push(sheet);
            Ok(())
        })?;
        Ok(sheets)
    }

    /// Writes the sheets that `change` makes of each sheet of the inputs. The caller finishes the stream.
    pub fn filter<W: Write, S: IntoIterator<Item = Sheet>>(
        &self,
        inputs: &Inputs,
        out: W,
        mut change: impl FnMut(Sheet, &mut Warnings) -> crate::Result<S>,
    ) -> Result<hl::Writer<W>> {
        let mut writer = hl::Writer::new(out);
        let (mut read, mut written) = (0, 0);
        self.each_sheet(inputs, |place, sheet| {
            read += sheet.loops.len();
            for sheet in self.work(place, |warnings| change(sheet, warnings))? {
                written += sheet.loops.len();
                writer.sheet(&sheet)?;
            }
            Ok(())
        })?;
        self.tell_if_emptied(&inputs.whole(), read, written);
        Ok(writer)
    }

    /// Gives notice if loops were `read` and none was `written`. That may be the right answer, so it is no warning.
    pub fn tell_if_emptied(&self, input: &Input, read: usize, written: usize) {
        if read > 0 && written == 0 {
            tell(&format!(
                "{}: {input}: nothing is left of {}, so the output is empty\n",
                self.name,
                counted(read, "loop")
            ));
        }
    }
}

/// A panic, which can only be a fault of ours or of a library, must still name the file and fail the pipe.
pub(super) fn guarded<T>(work: impl FnOnce() -> crate::Result<T>) -> crate::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let what = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        Err(Error::invalid(format!("internal error ({}); please report it with this file", what.unwrap_or("unknown"))))
    })
}

/// Writes to standard error. If that is closed there is no one left to tell.
pub(super) fn tell(text: &str) {
    if !text.is_empty() {
        io::stderr().write_all(text.as_bytes()).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_any_thread_is_an_error_that_names_the_file() {
        let (tool, input) = (
            Tool { name: "offset".into(), strict: false, safeguard: Safeguard::default(), outlines: Outlines::All },
            Input::one(Some("part.step".as_ref())),
        );
        let error = tool.work(&input, |_| Ok(rayon::join(|| 1, || -> u8 { panic!("no index") }))).unwrap_err();
        assert_eq!(format!("{error:#}"), "part.step: internal error (no index); please report it with this file");
    }
}
