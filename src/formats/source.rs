//! An input of unknown format.

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::Lines;
use crate::{Error, Result};

/// How much of the start of an input is looked at to tell its format.
const HEAD: u64 = 16 * 1024;

/// The formats that are told by their content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Half-edge loops.
    Hl,
    /// DXF as text.
    Dxf,
    /// Binary DXF.
    BinaryDxf,
    /// DWG.
    Dwg,
    /// IGES.
    Iges,
    /// Loops as Lisp lists.
    List,
    /// STEP.
    Step,
}

impl Format {
    /// The name that messages use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hl => "HL",
            Self::Dxf => "DXF",
            Self::BinaryDxf => "binary DXF",
            Self::Dwg => "DWG",
            Self::Iges => "IGES",
            Self::List => "list form",
            Self::Step => "STEP",
        }
    }
}

/// An input whose format is known, with UTF-16 turned into UTF-8 and a byte-order mark taken off.
pub struct Source<'a> {
    format: Format,
    /// The file marked itself as Unicode, whatever it says inside.
    pub(crate) unicode: bool,
    pub(crate) bytes: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    /// Looks at the start of `input`. It is an error if that is empty, or in no format that is read.
    pub fn open(input: impl Read + 'a) -> Result<Self> {
        let (head, mut bytes) = peek(Box::new(input))?;
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::at(1, "the text is in UTF-32; save it as UTF-8"));
        }
        let wide =
            |zero: usize| head.len() >= 8 && head[..8].chunks(2).all(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        let unmarked = [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| wide(zero)).map(|(_, found)| found);
        let encoding = Encoding::for_bom(&head).map(|(found, _)| found).or(unmarked);
        let mut head = head;
        if let Some(encoding) = encoding {
            let mut decoder = DecodeReaderBytesBuilder::new();
            decoder.encoding(Some(encoding).filter(|&found| found != UTF_8)).utf8_passthru(true).strip_bom(true);
            (head, bytes) = peek(Box::new(decoder.build(bytes)))?;
        }
        Ok(Self { format: recognise(&head)?, unicode: encoding.is_some(), bytes })
    }

    /// The format of the content.
    pub fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn lines(self) -> Lines<'a> {
        Lines::new(self.bytes)
    }
}

/// The start of `input`, and the whole of it again.
fn peek<'a>(mut input: Box<dyn Read + 'a>) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::with_capacity(HEAD as usize);
    input.by_ref().take(HEAD).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(input))))
}

fn recognise(head: &[u8]) -> Result<Format> {
    const OTHERS: [(&[u8], &str); 9] = [
        (b"%PDF", "a PDF file; export the drawing as DXF"),
        (b"PK\x03\x04", "a zip archive; unpack it first"),
        (b"\x1f\x8b", "compressed with gzip; pipe it through zcat"),
        (b"\x89PNG", "a picture; export the drawing as DXF"),
        (b"\xff\xd8\xff", "a picture; export the drawing as DXF"),
        (b"<", "XML, SVG or a web page; export the drawing as DXF"),
        (b"{\\rtf", "rich text; save it as plain text"),
        (b"\xd0\xcf\x11\xe0", "a CAD program's own file; export the drawing as DXF"),
        (b"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"),
    ];
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r').filter(|line| !line.trim_ascii().is_empty());
    let Some(raw) = lines.clone().find(|line| !line.trim_ascii().starts_with(b"#")) else {
        let why = "the input is empty; if it comes down a pipe, the tool before this one failed";
        return if head.len() as u64 == HEAD { Ok(Format::Hl) } else { Err(Error::invalid(why)) };
    };
    let first = raw.trim_ascii();
    let word = first.split(u8::is_ascii_whitespace).next().unwrap_or(first);
    let in_column_73 = |letters: &[u8]| {
        let numbered =
            |tail: &[u8]| letters.contains(&tail[0]) && tail[1..].trim_ascii().iter().all(u8::is_ascii_digit);
        raw.get(72..80).is_some_and(numbered)
            || first.len() >= 8 && first.ends_with(b"01") && numbered(&first[first.len() - 8..])
            || first.ends_with(b"S      1")
    };
    match word {
        _ if head.starts_with(b"AutoCAD Binary DXF") => Ok(Format::BinaryDxf),
        _ if head.starts_with(b"AC1") || head.starts_with(b"AC2.") => Ok(Format::Dwg),
        _ if in_column_73(b"SGCB") => Ok(Format::Iges),
        b"HL" | b"sheet" | b"loop" | b"line" | b"arc" => Ok(Format::Hl),
        _ if first.starts_with(b"ISO-10303-21") => Ok(Format::Step),
        _ if first.starts_with(b"/*") && memchr::memmem::find(head, b"ISO-10303-21").is_some() => Ok(Format::Step),
        _ if first.starts_with(b"(") || first.starts_with(b";") => Ok(Format::List),
        _ if first.len() <= 4 && first.iter().all(u8::is_ascii_digit) => Ok(Format::Dxf),
        _ => Err(match OTHERS.iter().find(|(magic, _)| head.trim_ascii_start().starts_with(magic)) {
            Some((_, what)) => Error::invalid(format!("this is {what}")),
            None => Error::at(1, format!("no known format begins {}", super::text::quoted(first))),
        }),
    }
}
