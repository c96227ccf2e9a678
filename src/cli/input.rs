//! The files that a tool reads, and the places in them that messages name.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;

use super::tool::guarded;
use crate::Error;
use crate::formats::{Source, hl};
use crate::sheet::{Length, Sheet};

/// The input of a tool that reads HL.
#[derive(Args, Clone, Default)]
pub struct Inputs {
    /// HL files; standard input if there is none, or for -
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Points this near are one point [default: the sheet's own]
    #[arg(long, value_name = "LENGTH", value_parser = super::positive, display_order = 99)]
    pub tolerance: Option<Length>,
}

impl Inputs {
    /// What messages name when they are about all the inputs together: the first.
    pub fn whole(&self) -> Input {
        Input::one(self.files.first().map(PathBuf::as_path))
    }
}

/// One input, and the place in it that messages name.
#[derive(Clone)]
pub struct Input {
    path: Option<PathBuf>,
    line: Option<u64>,
}

impl Input {
    /// The file named, or standard input.
    pub fn one(file: Option<&Path>) -> Self {
        Self { path: file.filter(|path| *path != Path::new("-")).map(Path::to_owned), line: None }
    }

    /// The files named, or standard input.
    pub fn all(files: &[PathBuf]) -> Vec<Self> {
        if files.is_empty() { vec![Self::one(None)] } else { files.iter().map(|path| Self::one(Some(path))).collect() }
    }

    /// The file's name without its folder.
    pub fn file_name(&self) -> Option<String> {
        Some(self.path.as_ref()?.file_name()?.to_string_lossy().into_owned())
    }

    /// Opens the input and tells its format.
    pub fn open(&self) -> Result<Source<'static>> {
        let source = match &self.path {
            Some(path) => File::open(path).map_err(Error::from).and_then(Source::open),
            None => Source::open(io::stdin().lock()),
        };
        source.map_err(|error| self.blame(error))
    }

    /// `error` with this input's place before it.
    pub fn blame(&self, error: Error) -> anyhow::Error {
        let line = if let Error::Syntax { line, .. } = error { Some(line) } else { self.line };
        anyhow!(error).context(Self { line, ..self.clone() }.to_string())
    }

    /// Gives each sheet of an HL source to `visit`, with its place.
    pub fn sheets(&self, source: Source, visit: impl FnMut(&Self, Sheet) -> Result<()>) -> Result<()> {
        self.sheets_from(hl::Reader::new(source).map_err(|error| self.blame(error))?, visit)
    }

    pub(super) fn sheets_from(
        &self,
        mut reader: hl::Reader,
        mut visit: impl FnMut(&Self, Sheet) -> Result<()>,
    ) -> Result<()> {
        while let Some(sheet) = guarded(|| reader.next().transpose()).map_err(|error| self.blame(error))? {
            visit(&Self { line: Some(reader.line()), ..self.clone() }, sheet)?;
        }
        Ok(())
    }
}

/// What `parse` makes of a small text file that users edit, in whichever encoding their editor saved it.
pub fn read_settings<T>(path: &Path, parse: impl FnOnce(&str) -> crate::Result<T>) -> Result<T> {
    const LARGEST: u64 = 64 * 1024;
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > LARGEST {
            return Err(Error::invalid(format!("a file of settings may have at most {LARGEST} bytes")));
        }
        // A byte order mark overrules this guess.
        let encoding = if std::str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        parse(&encoding.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n"))
    };
    read().map_err(|error| Input::one(Some(path)).blame(error))
}

impl std::fmt::Display for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.path {
            Some(path) => write!(f, "{}", path.to_string_lossy().replace(char::is_control, "?"))?,
            None => f.write_str("<stdin>")?,
        }
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
