//! Keeps a result from going where it would mislead, or would destroy the drawing that it was made from.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::formats::{Format, Source};

/// So much of the start of a file tells its format.
pub(super) const HEAD: usize = 1024;

/// The formats that CAD programs open by their extensions.
#[derive(Clone, Copy, PartialEq)]
enum Cad {
    Dxf,
    Dwg,
    Iges,
    Step,
    Stl,
    Svg,
    /// Loops as Lisp lists. No extension is theirs alone.
    List,
    /// No CAD program opens it, but it may be all that there is of a part.
    Hl,
    /// One that no tool reads or writes.
    Foreign,
}

impl Cad {
    /// The format that a file's extension promises.
    fn promised_by(path: &Path) -> Option<Self> {
        const FOREIGN: [&str; 16] = [
            "3dm", "3mf", "catpart", "dgn", "dxb", "f3d", "fcstd", "ipt", "jt", "prt", "sab", "sat", "slddrw",
            "sldprt", "x_b", "x_t",
        ];
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "dxf" => Some(Self::Dxf),
            "dwg" => Some(Self::Dwg),
            "igs" | "iges" => Some(Self::Iges),
            "stp" | "step" => Some(Self::Step),
            "stl" => Some(Self::Stl),
            "svg" => Some(Self::Svg),
            other => FOREIGN.contains(&other).then_some(Self::Foreign),
        }
    }

    /// The format of what is read from `bytes`, if it is one of those that the tools read.
    fn read_from(bytes: impl Read) -> Option<Self> {
        Some(match Source::open(bytes).ok()?.format() {
            Format::Dxf | Format::BinaryDxf => Self::Dxf,
            Format::Dwg => Self::Dwg,
            Format::Iges => Self::Iges,
            Format::Step => Self::Step,
            Format::List => Self::List,
            Format::Hl => Self::Hl,
        })
    }

    /// The format of a tool's result that begins with `head`.
    fn written_as(head: &[u8]) -> Option<Self> {
        match head {
            _ if head.starts_with(b"<?xml") => Some(Self::Svg),
            _ if head.starts_with(crate::formats::stl::HEADER.as_bytes()) => Some(Self::Stl),
            // Until it is read, any text that begins with a small number passes for DXF, and most tables for HL.
            _ => Self::read_from(head).filter(|format| match format {
                Self::Dxf => contains(head, b"SECTION"),
                Self::Hl => head.starts_with(b"HL "),
                _ => true,
            }),
        }
    }

    /// How a file of this format is made.
    fn advice(self) -> &'static str {
        match self {
            Self::Dxf | Self::Iges | Self::List => "export-loops writes that format, unless --to names another",
            Self::Step | Self::Stl => "export-part writes that format, unless --to names another",
            Self::Hl => "extract-loops writes that format",
            Self::Svg => "export-loops and export-part draw pictures",
            Self::Dwg | Self::Foreign => "no tool writes that format, but export-loops writes DXF and export-part STEP",
        }
    }
}

fn contains(bytes: &[u8], word: &[u8]) -> bool {
    memchr::memmem::find(bytes, word).is_some()
}

/// The files that a tool was given to read.
#[derive(Clone, Default)]
pub(super) struct Safeguard {
    inputs: Vec<PathBuf>,
}

impl Safeguard {
    /// Guards the files that these words name, and the one on standard input.
    pub fn new(words: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { inputs: words.into_iter().chain(["/dev/stdin".into()]).collect() }
    }

    /// Whether `path` is one of the inputs, under any of its names.
    pub fn is_input(&self, path: &Path) -> bool {
        path.exists() && self.inputs.iter().any(|input| is_same_file(input, path))
    }

    /// It is an error if a result that begins with `head` must not become the file `target`.
    pub fn check(&self, target: &Path, head: &[u8]) -> io::Result<()> {
        let written = Cad::written_as(head);
        // An input of no CAD format, such as a machine's profile, is of another format than any result.
        if self.is_input(target) && (written.is_none() || written != Cad::read_from(std::fs::File::open(target)?)) {
            return Err(io::Error::other("this is the input, which a file of another format would replace"));
        }
        match Cad::promised_by(target) {
            Some(promised) if written != Some(promised) => Err(io::Error::other(format!(
                "the result is not in the format that this extension stands for; {}",
                promised.advice()
            ))),
            _ => Ok(()),
        }
    }
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|first| identity(b) == Some(first))
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|first| b.canonicalize().is_ok_and(|second| first == second))
}
