//! The sections of an IGES file: its global values, and each entity's directory entry and parameters.

use nalgebra::Point3;
use nom::bytes::complete::{tag_no_case, take_till};
use nom::character::complete::{space0, usize};
use nom::multi::length_data;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::formats::Source;
use crate::formats::text::quoted;
use crate::sheet::parse_number;
use crate::{Error, Result};

const RECORD: usize = 80;
/// The section's letter and the sequence number.
const TAIL: usize = 8;
const FIELD: usize = 8;

/// An entity's two lines in the directory section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The sequence number by which other entities point to it.
    pub number: i64,
    pub line: u64,
    pub kind: i64,
    pub form: i64,
    pub font: i64,
    pub level: i64,
    /// One of the standard's eight, or minus the pointer to a definition.
    pub colour: i64,
    pub view: i64,
    pub matrix: i64,
    pub blanked: bool,
    /// It exists only as a part of another entity.
    pub dependent: bool,
    /// 0 for geometry, 1 for annotation, and so on.
    pub purpose: i64,
    /// Its font and colour hold for its parts too.
    pub rules_parts: bool,
    parameters: i64,
}

#[derive(Default)]
pub(super) struct File {
    global: Vec<u8>,
    pub entries: Vec<Entry>,
    /// The parameter section's text, and where each of its lines starts in it.
    text: Vec<u8>,
    starts: Vec<usize>,
    first_parameter_line: u64,
    delimiters: [u8; 2],
}

/// The parameters of one entity, from index 1 as the standard numbers them.
pub(super) struct Parameters<'a> {
    words: Vec<&'a [u8]>,
    line: u64,
}

impl File {
    pub fn read(source: Source) -> Result<Self> {
        let (mut lines, mut file, mut directory, mut ended) = (source.lines(), Self::default(), Vec::new(), false);
        loop {
            let number = lines.number + 1;
            let Some(line) = lines.line()?.map(<[u8]>::trim_ascii_end) else { break };
            // Some files have their records end to end, with no line breaks.
            let length = if line.len() >= 2 * RECORD && line.len() % RECORD == 0 { RECORD } else { line.len().max(1) };
            for record in line.chunks(length) {
                // Columns count from the right, since an accent in a name may take more than one byte.
                let (data, tail) = record.split_at(record.len().saturating_sub(TAIL));
                match tail[0] {
                    _ if ended && tail.len() == TAIL && tail[0] == b'S' => {
                        return Err(Error::at(
                            number,
                            "another drawing follows the end of this one; name each file by itself",
                        ));
                    }
                    _ if ended => {}
                    _ if record.starts_with(b"#") && !tail[1..].trim_ascii().iter().all(u8::is_ascii_digit) => {}
                    b'S' => {}
                    b'G' => file.global.extend_from_slice(columns(data, RECORD - TAIL)),
                    b'D' => directory.push((number, data.to_vec())),
                    b'P' => {
                        if file.starts.is_empty() {
                            file.first_parameter_line = number;
                        }
                        file.starts.push(file.text.len());
                        file.text.extend_from_slice(columns(
                            &data[..data.len().saturating_sub(FIELD)],
                            RECORD - TAIL - FIELD,
                        ));
                    }
                    b'T' => ended = true,
                    b'C' | b'B' if file.global.is_empty() => {
                        return Err(Error::at(number, "this is compressed or binary IGES; save it as plain ASCII"));
                    }
                    _ => {
                        let cause = "the file was cut short, or its columns were changed";
                        return Err(Error::at(
                            number,
                            format!("the line does not end in a section letter and number: {cause}"),
                        ));
                    }
                }
            }
        }
        if !ended {
            return Err(Error::at(lines.number, "the file stops before its terminate record, so it was cut short"));
        }
        if let [.., (line, _)] = directory.chunks_exact(2).remainder() {
            return Err(Error::at(*line, "the directory section has an odd number of lines"));
        }
        file.entries = directory
            .chunks_exact(2)
            .zip((1..).step_by(2))
            .map(|(pair, number)| entry(pair, number))
            .collect::<Result<_>>()?;
        file.delimiters = delimiters(&file.global);
        Ok(file)
    }

    /// The global section's values.
    pub fn global(&self) -> Parameters<'_> {
        let mut words = split(&self.global, self.delimiters).unwrap_or_else(|words| words);
        words.insert(0, &[]);
        Parameters { words, line: 1 }
    }

    /// The entry that a pointer names.
    pub fn entry(&self, pointer: i64, from: &Entry) -> Result<&Entry> {
        let index = usize::try_from(pointer.unsigned_abs() / 2).ok().filter(|_| pointer % 2 != 0);
        let missing =
            || Error::at(from.line, format!("entity {} points to entity {pointer}, which is not there", from.number));
        index.and_then(|index| self.entries.get(index)).ok_or_else(missing)
    }

    pub fn parameters(&self, entry: &Entry) -> Result<Parameters<'_>> {
        let lost = || Error::at(entry.line, format!("the parameters of entity {} are not where it says", entry.number));
        let index =
            usize::try_from(entry.parameters - 1).ok().filter(|&index| index < self.starts.len()).ok_or_else(lost)?;
        let line = self.first_parameter_line + index as u64;
        let words = split(&self.text[self.starts[index]..], self.delimiters);
        let parameters =
            Parameters { words: words.map_err(|_| Error::at(line, "the entity's parameters have no end"))?, line };
        if parameters.integer(0).is_ok_and(|kind| kind == entry.kind) { Ok(parameters) } else { Err(lost()) }
    }
}

/// `data` less any indent that was added before its columns.
fn columns(data: &[u8], width: usize) -> &[u8] {
    let indent =
        data.iter().take(data.len().saturating_sub(width)).take_while(|byte| byte.is_ascii_whitespace()).count();
    &data[indent..]
}

fn entry(pair: &[(u64, Vec<u8>)], number: i64) -> Result<Entry> {
    let field = |row: usize, column: usize| {
        let (line, data) = &pair[row];
        let end = data.len().saturating_sub((8 - column) * FIELD);
        let text = &data[end.saturating_sub(FIELD)..end];
        // A blank in the status field stands for a zero.
        let digits: String =
            text.trim_ascii().iter().map(|&byte| if byte == b' ' { '0' } else { byte.into() }).collect();
        let value = if digits.is_empty() { Ok(0) } else { digits.parse::<i64>() };
        value.map_err(|_| Error::at(*line, format!("the directory field {} is no whole number", quoted(text))))
    };
    let status = field(0, 8)?;
    Ok(Entry {
        number,
        line: pair[0].0,
        kind: field(0, 0)?,
        parameters: field(0, 1)?,
        font: field(0, 3)?,
        level: field(0, 4)?,
        colour: field(1, 2).unwrap_or(0),
        view: field(0, 5)?,
        matrix: field(0, 6)?,
        form: field(1, 4)?,
        blanked: status / 1_000_000 == 1,
        dependent: status / 10_000 % 2 == 1,
        purpose: status / 100 % 100,
        rules_parts: status % 100 == 0,
    })
}

/// A string that is given by its length: `5Hshaft`.
fn hollerith(input: &[u8]) -> IResult<&[u8], &[u8], ()> {
    length_data(delimited(space0, usize, tag_no_case("H"))).parse(input)
}

/// The marks between parameters and after the last, which the global section's first two values may change.
fn delimiters(global: &[u8]) -> [u8; 2] {
    let given = |input| hollerith(input).ok().and_then(|(rest, mark)| Some((rest, *mark.first()?)));
    let (rest, between) = given(global).unwrap_or((global, b','));
    [between, rest.trim_ascii_start().get(1..).and_then(given).map_or(b';', |(_, after)| after)]
}

/// The words up to the end of a record. The error holds those before the text ran out.
fn split(mut text: &[u8], [between, after]: [u8; 2]) -> Result<Vec<&[u8]>, Vec<&[u8]>> {
    let mut words = Vec::new();
    loop {
        let string = hollerith(text).ok();
        let plain: IResult<_, _, ()> =
            take_till(|byte| byte == between || byte == after).parse(string.map_or(text, |(rest, _)| rest));
        let Ok(([mark, rest @ ..], word)) = plain else { return Err(words) };
        words.push(string.map_or(word.trim_ascii(), |(_, string)| string));
        if *mark == after {
            return Ok(words);
        }
        text = rest;
    }
}

impl Parameters<'_> {
    pub fn fault(&self, what: &str) -> Error {
        Error::at(self.line, format!("entity type {} {what}", String::from_utf8_lossy(self.bytes(0))))
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn bytes(&self, index: usize) -> &[u8] {
        self.words.get(index).copied().unwrap_or_default()
    }

    /// A number, or `default` if it is left empty or left off.
    pub fn number_or(&self, index: usize, default: f64) -> Result<f64> {
        let word = self.bytes(index);
        // Double precision has D for its exponent. A comma can only be here in a file with another delimiter.
        let spelt = |&byte: &u8| match byte {
            b'D' | b'd' => Some(b'E'),
            b',' => Some(b'.'),
            b' ' => None,
            _ => Some(byte),
        };
        let number = parse_number(word).or_else(|| parse_number(&word.iter().filter_map(spelt).collect::<Vec<_>>()));
        number
            .or(word.is_empty().then_some(default))
            .ok_or_else(|| self.fault(&format!("has {}, which is no finite number", quoted(word))))
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        self.number_or(index, 0.0)
    }

    pub fn integer(&self, index: usize) -> Result<i64> {
        self.number(index).map(|number| number as i64)
    }

    /// A count of things that each take `size` of the parameters, which must all be there.
    pub fn count(&self, index: usize, size: usize) -> Result<usize> {
        let count = usize::try_from(self.integer(index)?).ok();
        let fits = |count: &usize| count.saturating_mul(size) < self.len().saturating_sub(index) || *count == 0;
        count.filter(fits).ok_or_else(|| self.fault("counts more values than it has"))
    }

    pub fn point(&self, index: usize) -> Result<Point3<f64>> {
        Ok(Point3::new(self.number(index)?, self.number(index + 1)?, self.number(index + 2)?))
    }

    /// Checks that the entity's own `count` parameters are there, with nothing after them but its two pointer lists.
    pub fn expect(&self, count: usize) -> Result<()> {
        let list_end = |at: usize| {
            self.count(at, 1).ok().filter(|_| !self.bytes(at).contains(&b'.')).map(|length| at + 1 + length)
        };
        let end = list_end(count + 1).and_then(list_end);
        if self.len() <= count.saturating_sub(1) {
            return Err(self.fault(&format!("has {} values, and needs {count}", self.len() - 1)));
        }
        let blank_after = |end: usize| self.words.iter().skip(end).all(|word| word.is_empty());
        match end.filter(|&end| blank_after(end)) {
            Some(_) => Ok(()),
            None => Err(self
                .fault(&format!("has {} values instead of {count}; IGES cannot hold decimal commas", self.len() - 1))),
        }
    }
}
