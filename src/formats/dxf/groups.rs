//! DXF's groups, each a code and a value, gathered into records. Text and binary files differ only here.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use nalgebra::Point3;

use crate::formats::text::{LONGEST_LINE, Lines, line_length, quoted};
use crate::formats::{Format, Source};
use crate::sheet::parse_local_number;
use crate::{Error, Result};

/// The codes of coordinates, lengths and angles.
const REALS: std::ops::RangeInclusive<i32> = 10..=59;
const COMMENT: i32 = 999;
/// What follows this code in a record belongs to another object.
const EMBEDDED_OBJECT: i32 = 101;
/// From here on, codes are applications' own data.
const EXTENDED_DATA: i32 = 1000;

#[derive(Clone, Copy)]
pub(super) struct Group {
    pub code: i32,
    /// Of the value, or 0 in a binary file.
    line: u64,
    value: Value,
}

#[derive(Clone, Copy)]
enum Value {
    /// A range of the record's bytes.
    Bytes(usize, usize),
    Number(f64),
}

/// The groups from one code 0 up to the next.
#[derive(Default)]
pub(super) struct Record {
    pub kind: Vec<u8>,
    pub line: u64,
    pub groups: Vec<Group>,
    /// The `bit_of` each of their codes. Most codes that are asked for are not there, and this spares the search.
    codes: u64,
    /// The applications' own data, which is kept only for a dimension.
    extended: Vec<Group>,
    bytes: Vec<u8>,
    /// The groups that come from here on are those of an embedded object.
    is_past_own: bool,
}

impl Record {
    /// Takes the next group, unless it is of no use.
    #[inline]
    fn add(&mut self, group: Group) {
        self.is_past_own |= group.code == EMBEDDED_OBJECT;
        if !self.is_past_own && group.code < EXTENDED_DATA && group.code != COMMENT {
            self.groups.push(group);
            self.codes |= bit_of(group.code);
        } else if group.code >= EXTENDED_DATA && self.kind == b"DIMENSION" {
            self.extended.push(group);
        }
    }

    /// Takes the groups that are at hand, up to a code 0 or anything out of the ordinary.
    ///
    /// Nearly all of a file passes through here. So the text is copied once, and not value by value.
    fn add_usual_groups(&mut self, lines: &mut Lines) {
        let (text, ending, base) = (lines.ahead(), lines.ending(), self.bytes.len());
        let (mut taken, mut line) = (0, lines.number);
        while let Some((code @ 1.., length)) = usual_code(&text[taken..], ending) {
            let rest = &text[taken + length..];
            if rest.is_empty() {
                break;
            }
            (taken, line) = (taken + length, line + 2);
            // Parsing a number finds the end of its line too.
            if REALS.contains(&code)
                && let Ok((number, used)) = fast_float2::parse_partial::<f64, _>(rest)
                && number.is_finite()
                && let Some(length) = ending_length(&rest[used..], ending)
            {
                self.add(Group { code, line, value: Value::Number(number) });
                taken += used + length;
                continue;
            }
            let whole = &rest[..line_length(rest, ending)];
            let value = whole.trim_ascii_start();
            let from = base + taken + whole.len() - value.len();
            self.add(Group { code, line, value: Value::Bytes(from, from + value.trim_ascii_end().len()) });
            taken += whole.len() + 1;
        }
        self.bytes.extend_from_slice(&text[..taken]);
        lines.skip(line - lines.number, taken);
    }

    /// An error at a line, or in a binary file at the record.
    fn fault_at(&self, line: u64, what: &str) -> Error {
        let kind = String::from_utf8_lossy(&self.kind);
        match self.text(5).map(String::from_utf8_lossy) {
            _ if line > 0 => Error::at(line, format!("{kind} {what}")),
            handle => Error::invalid(format!("{kind} {} {what}", handle.unwrap_or_default())),
        }
    }

    pub fn fault(&self, what: &str) -> Error {
        self.fault_at(self.line, what)
    }

    #[inline]
    pub fn find(&self, code: i32) -> Option<&Group> {
        if self.codes & bit_of(code) == 0 {
            return None;
        }
        self.groups.iter().find(|group| group.code == code)
    }

    #[inline]
    pub fn bytes_of(&self, group: &Group) -> &[u8] {
        match group.value {
            Value::Bytes(from, to) => &self.bytes[from..to],
            Value::Number(_) => &[],
        }
    }

    #[inline]
    pub fn number_of(&self, group: &Group) -> Result<f64> {
        let number = match group.value {
            Value::Number(number) => Some(number).filter(|number| number.is_finite()),
            Value::Bytes(..) => parse_local_number(self.bytes_of(group)),
        };
        number.ok_or_else(|| {
            let found = quoted(self.bytes_of(group));
            self.fault_at(group.line, &format!("has {found} in group {}, where a finite number belongs", group.code))
        })
    }

    #[inline]
    pub fn text(&self, code: i32) -> Option<&[u8]> {
        self.find(code).map(|group| self.bytes_of(group))
    }

    #[inline]
    pub fn number_or(&self, code: i32, default: f64) -> Result<f64> {
        self.find(code).map_or(Ok(default), |group| self.number_of(group))
    }

    /// A number without which the record means nothing.
    #[inline]
    pub fn number(&self, code: i32) -> Result<f64> {
        self.number_of(self.find(code).ok_or_else(|| self.fault(&format!("lacks group {code}")))?)
    }

    /// A whole number, which is 0 if it is not given.
    #[inline]
    pub fn integer(&self, code: i32) -> Result<i64> {
        self.number_or(code, 0.0).map(|number| number as i64)
    }

    /// The point whose x has this code. Its z may be left out.
    #[inline]
    pub fn point(&self, code: i32) -> Result<Point3<f64>> {
        Ok(Point3::new(self.number(code)?, self.number(code + 10)?, self.number_or(code + 20, 0.0)?))
    }

    /// The point whose x has this code, with `default` for each coordinate that is left out.
    pub fn point_or(&self, code: i32, default: Point3<f64>) -> Result<Point3<f64>> {
        let axis = |axis: usize| self.number_or(code + 10 * axis as i32, default[axis]);
        Ok(Point3::new(axis(0)?, axis(1)?, axis(2)?))
    }

    /// The real number by which a dimension overrides that group of its style. Each follows the group's code.
    pub fn overridden(&self, code: i32) -> Option<f64> {
        let names_it = |group: &Group| group.code == 1070 && self.number_of(group).is_ok_and(|n| n == f64::from(code));
        let pair = self.extended.windows(2).find(|pair| names_it(&pair[0]) && pair[1].code == 1040)?;
        self.number_of(&pair[1]).ok()
    }

    /// Every number with this code.
    pub fn numbers(&self, code: i32) -> Result<Vec<f64>> {
        self.groups.iter().filter(|group| group.code == code).map(|group| self.number_of(group)).collect()
    }

    /// Every point whose x has this code.
    pub fn points(&self, code: i32) -> Result<Vec<Point3<f64>>> {
        let (mut points, mut ys) = (Vec::<Point3<f64>>::new(), 0);
        for group in &self.groups {
            match (group.code - code, points.last_mut()) {
                (0, _) => points.push(Point3::new(self.number_of(group)?, 0.0, 0.0)),
                (10, Some(point)) => (point.y, ys) = (self.number_of(group)?, ys + 1),
                (20, Some(point)) => point.z = self.number_of(group)?,
                _ => {}
            }
        }
        if ys == points.len() { Ok(points) } else { Err(self.fault("has a point without both x and y")) }
    }
}

enum Scanner<'a> {
    Text(Lines<'a>),
    /// Before R13 a code takes one byte, and later two.
    Binary {
        bytes: BufReader<Box<dyn Read + 'a>>,
        wide: bool,
    },
}

/// Reads a file record by record.
pub(super) struct Records<'a> {
    scanner: Scanner<'a>,
    /// A blank line follows every line of the file.
    double_spaced: Option<bool>,
    /// The next record's kind and line, which ended the last record.
    ahead: Option<(Vec<u8>, u64)>,
}

impl<'a> Records<'a> {
    pub fn new(source: Source<'a>) -> Result<Self> {
        let scanner = if source.format() == Format::BinaryDxf {
            // The sentinel is followed by the code 0, and by either its second byte or the word SECTION.
            let (mut head, mut rest) = ([0; 24], source.bytes);
            rest.read_exact(&mut head).map_err(cut_short)?;
            let bytes: Box<dyn Read> = Box::new(std::io::Cursor::new([head[22], head[23]]).chain(rest));
            Scanner::Binary { bytes: BufReader::new(bytes), wide: head[23] == 0 || head[22] == 0xe7 }
        } else {
            Scanner::Text(source.lines())
        };
        let mut records = Self { scanner, double_spaced: None, ahead: Some((Vec::new(), 0)) };
        records.read(&mut Record::default())?;
        Ok(records)
    }

    /// The line that was read last, or 0 in a binary file.
    pub fn line(&self) -> u64 {
        if let Scanner::Text(lines) = &self.scanner { lines.number } else { 0 }
    }

    /// Fills `record` with the next one. Returns whether there was one.
    pub fn read(&mut self, record: &mut Record) -> Result<bool> {
        let Some((mut kind, line)) = self.ahead.take() else { return Ok(false) };
        std::mem::swap(&mut record.kind, &mut kind);
        record.line = line;
        record.groups.clear();
        record.codes = 0;
        record.extended.clear();
        record.bytes.clear();
        record.is_past_own = false;
        while record.kind != b"EOF" {
            if let (Scanner::Text(lines), Some(false)) = (&mut self.scanner, self.double_spaced) {
                record.add_usual_groups(lines);
            }
            let Some(group) = self.group(&mut record.bytes)? else { break };
            if group.code == 0 {
                kind.clear();
                kind.extend(record.bytes_of(&group).iter().map(u8::to_ascii_uppercase));
                self.ahead = Some((kind, group.line));
                break;
            }
            record.add(group);
        }
        Ok(true)
    }

    /// Whether another drawing follows the end of this one.
    pub fn more_follows(&mut self) -> bool {
        let Scanner::Text(lines) = &mut self.scanner else { return false };
        (0..16).any(|_| lines.line().is_ok_and(|line| line.is_some_and(|line| line.trim_ascii() == b"SECTION")))
    }

    #[inline]
    fn group(&mut self, bytes: &mut Vec<u8>) -> Result<Option<Group>> {
        let lines = match &mut self.scanner {
            Scanner::Text(lines) => lines,
            Scanner::Binary { bytes: input, wide } => return binary_group(input, *wide, bytes).map_err(cut_short),
        };
        let code = loop {
            let Some(line) = lines.line()?.map(<[u8]>::trim_ascii) else { return Ok(None) };
            match parse_code(line) {
                Some(code) => break code,
                None if line.is_empty() || line.starts_with(b"#") => {}
                None => {
                    let message = format!(
                        "{} stands where a group code belongs: a line before it is missing or extra",
                        quoted(line)
                    );
                    return Err(Error::at(lines.number, message));
                }
            }
        };
        let from = bytes.len();
        // A blank line is an empty value, except after a code 0 or in a file that has one after every line.
        for blanks in 0.. {
            let Some(line) = lines.line()?.map(<[u8]>::trim_ascii) else { return Ok(None) };
            bytes.extend_from_slice(line);
            let spaced = *self.double_spaced.get_or_insert(line.is_empty());
            if !line.is_empty() || code != 0 && blanks >= usize::from(spaced) {
                break;
            }
        }
        Ok(Some(Group { code, line: lines.number, value: Value::Bytes(from, bytes.len()) }))
    }
}

/// Records that follow one another. Their memory is used again for the next batch.
#[derive(Default)]
pub(super) struct Batch {
    records: Vec<Record>,
    count: usize,
    /// If the file has no more, the kind of its last record, or what stopped the reading.
    ending: Option<Result<Vec<u8>>>,
}

impl Batch {
    /// So many records repay waking another thread, and stay in the cache.
    const SIZE: usize = 1024;

    /// Reads the next records, short of `EOF`.
    pub fn fill(&mut self, records: &mut Records) {
        (self.count, self.ending) = (0, None);
        while self.count < Self::SIZE && self.ending.is_none() {
            if self.count == self.records.len() {
                self.records.push(Record::default());
            }
            let record = &mut self.records[self.count];
            match records.read(record) {
                Err(error) => self.ending = Some(Err(error)),
                Ok(is_read) => {
                    self.count += usize::from(is_read && record.kind != b"EOF");
                    self.ending = records.ahead.is_none().then(|| Ok(record.kind.clone()));
                }
            }
        }
    }

    pub fn records(&self) -> &[Record] {
        &self.records[..self.count]
    }

    pub fn is_last(&self) -> bool {
        self.ending.is_some()
    }

    /// Takes the kind of the file's last record, or what stopped the reading.
    pub fn ending(&mut self) -> Result<Vec<u8>> {
        self.ending.take().unwrap_or(Ok(Vec::new()))
    }
}

/// The code that `text` begins with and the length of its line, if that holds only spaces and then up to four digits.
#[inline]
fn usual_code(text: &[u8], ending: u8) -> Option<(i32, usize)> {
    // Most programs pad a code to three places, which can be read without a loop. The low bits of a space are 0.
    if let [hundreds, tens, ones, ref rest @ ..] = *text
        && let Some(length) = ending_length(rest, ending)
    {
        let are_padded = (hundreds == b' ') & (tens == b' ');
        let are_digits = ((hundreds == b' ') | hundreds.is_ascii_digit()) & tens.is_ascii_digit();
        if (are_padded | are_digits) & ones.is_ascii_digit() {
            let [hundreds, tens, ones] = [hundreds, tens, ones].map(|byte| i32::from(byte & 0xf));
            return Some((100 * hundreds + 10 * tens + ones, 3 + length));
        }
    }
    let spaces = text.iter().position(|&byte| byte != b' ')?;
    let (mut code, mut at) = (0, spaces);
    while at < spaces + 4 && text.get(at)?.is_ascii_digit() {
        code = code * 10 + i32::from(text[at] - b'0');
        at += 1;
    }
    Some((code, at + ending_length(&text[at..], ending)?))
}

/// How many bytes end a line, if `text` begins with those.
#[inline]
fn ending_length(text: &[u8], ending: u8) -> Option<usize> {
    match *text {
        [last, ..] if last == ending => Some(1),
        [b'\r', last, ..] if last == ending => Some(2),
        _ => None,
    }
}

/// One bit of 64 for a code. Codes that are 64 apart share it.
#[inline]
fn bit_of(code: i32) -> u64 {
    1 << code.rem_euclid(64)
}

#[inline]
fn parse_code(line: &[u8]) -> Option<i32> {
    let (sign, digits) = line.strip_prefix(b"-").map_or((1, line), |digits| (-1, digits));
    let digit = |code: i32, byte: &u8| byte.is_ascii_digit().then(|| code * 10 + i32::from(byte - b'0'));
    (1..=5).contains(&digits.len()).then(|| digits.iter().try_fold(0, digit)).flatten().map(|code| sign * code)
}

fn cut_short(error: std::io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => Error::invalid("the file is cut short; copy or save it again"),
        _ => error.into(),
    }
}

fn binary_group(
    input: &mut BufReader<Box<dyn Read + '_>>,
    wide: bool,
    bytes: &mut Vec<u8>,
) -> std::io::Result<Option<Group>> {
    fn take<const N: usize>(input: &mut impl Read) -> std::io::Result<[u8; N]> {
        let mut bytes = [0; N];
        input.read_exact(&mut bytes).map(|()| bytes)
    }
    if input.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let code = match if wide { [u8::MAX] } else { take(input)? } {
        [u8::MAX] => i16::from_le_bytes(take(input)?).into(),
        [code] => code.into(),
    };
    let from = bytes.len();
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Value::Number(f64::from_le_bytes(take(input)?)),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Value::Number(i16::from_le_bytes(take(input)?).into())
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(take(input)?).into()),
        160..=169 => Value::Number(i64::from_le_bytes(take(input)?) as f64),
        290..=299 => Value::Number(take::<1>(input)?[0].into()),
        310..=319 | 1004 => {
            let [length] = take(input)?;
            input.read_exact(&mut [0; 256][..length.into()])?;
            Value::Bytes(from, from)
        }
        _ => {
            input.take(LONGEST_LINE as u64).read_until(0, bytes)?;
            if bytes.len() == from || bytes.pop() != Some(0) {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            Value::Bytes(from, bytes.len())
        }
    };
    Ok(Some(Group { code, line: 0, value }))
}
