//! The exchange structure of ISO 10303-21: numbered instances, each with a name and values.

use std::io::Read;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while, take_while1};
use nom::character::complete::{char, u64 as whole};
use nom::combinator::{map_opt, recognize};
use nom::multi::{many1, many1_count, separated_list0};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;

use crate::formats::Source;
use crate::formats::text::quoted;
use crate::geom::MAX_COORDINATE;
use crate::{Error, Result};

/// The largest file that is read, in bytes.
const LARGEST: u64 = 1 << 30;
/// How deep lists may be nested. The schemas need four levels.
const DEEPEST: usize = 32;

/// A file's text in capitals, without its line ends, which may fall anywhere.
pub(super) struct Text {
    bytes: Vec<u8>,
    /// The same in its own case, if it may name other files.
    spelt: Option<Vec<u8>>,
    /// Where each line after the first begins.
    lines: Vec<usize>,
}

#[derive(Debug)]
pub(super) enum Value<'a> {
    Number(f64),
    Reference(u64),
    /// A string or an enumeration, without its marks.
    Word(&'a [u8]),
    /// A list, or the values of a type such as `LENGTH_MEASURE(1.)`.
    List(Vec<Value<'a>>),
    Unset,
}

/// A name and its values.
struct Part<'a> {
    name: &'a [u8],
    values: Vec<Value<'a>>,
}

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

struct Instance<'a> {
    /// In the text, for messages.
    offset: usize,
    /// One name and its values, or several for a complex instance.
    parts: Vec<Part<'a>>,
}

/// The instances of a file, by their numbers.
pub(super) struct File<'a> {
    text: &'a Text,
    instances: FxHashMap<u64, Instance<'a>>,
    /// The instances' numbers, in the order of the file.
    order: Vec<u64>,
}

impl Text {
    pub fn read(source: Source) -> Result<Self> {
        let mut raw = Vec::new();
        if source.bytes.take(LARGEST + 1).read_to_end(&mut raw)? as u64 > LARGEST {
            return Err(Error::invalid(format!("the file is larger than the limit of {LARGEST} bytes")));
        }
        let (mut bytes, mut lines, mut from) = (Vec::with_capacity(raw.len()), Vec::new(), 0);
        for end in memchr::memchr2_iter(b'\r', b'\n', &raw) {
            bytes.extend_from_slice(&raw[from..end]);
            // A carriage return ends a line by itself only if no line feed follows.
            if raw[end] == b'\n' || raw.get(end + 1) != Some(&b'\n') {
                lines.push(bytes.len());
            }
            from = end + 1;
        }
        bytes.extend_from_slice(&raw[from..]);
        let spelt = memchr::memmem::find(&bytes, b"DOCUMENT_FILE").map(|_| bytes.clone());
        bytes.make_ascii_uppercase();
        Ok(Self { bytes, spelt, lines })
    }

    fn fault(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::at(self.lines.partition_point(|&start| start <= offset) as u64 + 1, message)
    }
}

/// `input` after any blanks and comments.
fn skip(mut input: &[u8]) -> &[u8] {
    loop {
        input = input.trim_ascii_start();
        let comment: Parsed<_> = (tag("/*"), take_until("*/"), tag("*/")).parse(input);
        let Ok((rest, _)) = comment else { return input };
        input = rest;
    }
}

/// One mark of punctuation, after any blanks.
fn mark<'a>(wanted: char) -> impl Fn(&'a [u8]) -> Parsed<'a, char> {
    move |input| char(wanted).parse(skip(input))
}

fn name(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_while1(|byte: u8| byte.is_ascii_alphanumeric() || b"_-!".contains(&byte)).parse(skip(input))
}

/// Values in brackets, which are already `depth` lists deep.
fn list(input: &[u8], depth: usize) -> Parsed<'_, Vec<Value<'_>>> {
    if depth == DEEPEST {
        return Err(nom::Err::Failure(()));
    }
    delimited(mark('('), separated_list0(mark(','), |input| value(input, depth + 1)), mark(')')).parse(input)
}

fn value(input: &[u8], depth: usize) -> Parsed<'_, Value<'_>> {
    let input = skip(input);
    let between = |end: u8| delimited(char(end.into()), take_while(move |byte| byte != end), char(end.into()));
    match input.first() {
        Some(b'#') => preceded(char('#'), whole).map(Value::Reference).parse(input),
        Some(b'(') => list(input, depth).map(|(rest, values)| (rest, Value::List(values))),
        Some(b'\'') => {
            // A doubled quote within a string reads as two strings end to end.
            recognize(many1_count(between(b'\''))).map(|text: &[u8]| Value::Word(&text[1..text.len() - 1])).parse(input)
        }
        Some(b'"') => between(b'"').map(Value::Word).parse(input),
        Some(b'.') if !input.get(1).is_some_and(u8::is_ascii_digit) => between(b'.').map(Value::Word).parse(input),
        Some(b'$' | b'*') => Ok((&input[1..], Value::Unset)),
        Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {
            let digits = take_while1(|byte: u8| byte.is_ascii_digit() || b"+-.E".contains(&byte));
            map_opt(digits, |text| fast_float2::parse(text).ok().map(Value::Number)).parse(input)
        }
        _ => preceded(name, |input| list(input, depth)).map(Value::List).parse(input),
    }
}

fn part(input: &[u8]) -> Parsed<'_, Part<'_>> {
    (name, |input| list(input, 0)).map(|(name, values)| Part { name, values }).parse(input)
}

/// `#1=NAME(…);`, or the complex `#1=(NAME(…) NAME(…));`.
fn instance(input: &[u8]) -> Parsed<'_, (u64, Vec<Part<'_>>)> {
    let parts = alt((part.map(|only| vec![only]), delimited(mark('('), many1(part), mark(')'))));
    (preceded(char('#'), whole), delimited(mark('='), parts, mark(';'))).parse(input)
}

impl<'a> File<'a> {
    pub fn parse(text: &'a Text) -> Result<Self> {
        let mut file = Self { text, instances: FxHashMap::default(), order: Vec::new() };
        let mut rest = &text.bytes[..];
        loop {
            rest = skip(rest);
            let offset = text.bytes.len() - rest.len();
            let broken = move || match memchr::memmem::find(rest, b"END-ISO-10303-21") {
                None => text.fault(
                    offset,
                    "the file stops before END-ISO-10303-21, so it was cut short; copy or save it again",
                ),
                Some(_) => text
                    .fault(offset, format!("{} is no record of STEP, or nests more than {DEEPEST} deep", quoted(rest))),
            };
            if rest.starts_with(b"#") {
                let (after, (number, parts)) = instance(rest).map_err(|_| broken())?;
                if file.instances.insert(number, Instance { offset, parts }).is_some() {
                    return Err(text.fault(offset, format!("#{number} is defined twice")));
                }
                file.order.push(number);
                rest = after;
                continue;
            }
            // Anything else is a record of the header or a section's keyword, and only the last of all matters.
            let (after, (word, _)) =
                (alt((part.map(|header| header.name), name)), mark(';')).parse(rest).map_err(|_| broken())?;
            match word {
                b"END-ISO-10303-21" if memchr::memmem::find(after, b"ISO-10303-21;").is_some() => {
                    return Err(text.fault(offset, "another file follows the end of this one; name each by itself"));
                }
                b"END-ISO-10303-21" => return file.refuse_decimal_commas().map(|()| file),
                _ => rest = after,
            }
        }
    }

    /// A decimal comma makes two values of one, and the file would be read with every fraction lost.
    fn refuse_decimal_commas(&self) -> Result<()> {
        for number in &self.order {
            let Instance { offset, parts } = &self.instances[number];
            let [Part { name, values }] = &parts[..] else { continue };
            let has_too_many = match (*name, &values[..]) {
                (b"CARTESIAN_POINT" | b"DIRECTION", [_, Value::List(numbers)]) => numbers.len() > 3,
                (b"LENGTH_MEASURE_WITH_UNIT" | b"PLANE_ANGLE_MEASURE_WITH_UNIT", [Value::List(numbers), ..]) => {
                    numbers.len() > 1
                }
                (b"CIRCLE" | b"CYLINDRICAL_SURFACE" | b"SPHERICAL_SURFACE" | b"VECTOR", _) => values.len() > 3,
                (b"ELLIPSE" | b"CONICAL_SURFACE" | b"TOROIDAL_SURFACE" | b"OFFSET_SURFACE", _) => values.len() > 4,
                _ => false,
            };
            if has_too_many {
                let why = "has too many numbers, as if written with decimal commas; export it again with points";
                return Err(self.text.fault(*offset, format!("#{number} ({}) {why}", String::from_utf8_lossy(name))));
            }
        }
        Ok(())
    }

    fn entity(&'a self, number: u64) -> Option<Entity<'a>> {
        self.instances.get(&number).map(|instance| Entity {
            file: self,
            number,
            instance,
            values: &instance.parts[0].values,
        })
    }

    /// Every instance, in order.
    pub fn entities(&'a self) -> impl Iterator<Item = Entity<'a>> {
        self.order.iter().filter_map(|&number| self.entity(number))
    }
}

/// An instance, seen through one list of its values. Asking for a value of the wrong kind is an error that names it.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    file: &'a File<'a>,
    pub number: u64,
    instance: &'a Instance<'a>,
    values: &'a [Value<'a>],
}

impl<'a> Entity<'a> {
    /// The name of a simple instance, or nothing for a complex one.
    pub fn kind(&self) -> &'a str {
        // The parser takes only ASCII for a name, so it is always UTF-8.
        if let [only] = &self.instance.parts[..] { str::from_utf8(only.name).unwrap_or_default() } else { "" }
    }

    /// Whether it has several parts, each with only the values that its own type adds.
    pub fn is_complex(&self) -> bool {
        self.instance.parts.len() > 1
    }

    /// The values under one name.
    pub fn part(&self, name: &str) -> Option<Self> {
        self.instance
            .parts
            .iter()
            .find(|part| part.name == name.as_bytes())
            .map(|part| Self { values: &part.values, ..*self })
    }

    /// The values after the first `count`.
    pub fn after(&self, count: usize) -> Self {
        Self { values: self.values.get(count..).unwrap_or_default(), ..*self }
    }

    /// An error at its line, which says that it `what`.
    pub fn fault(&self, what: &str) -> Error {
        let kind = String::from_utf8_lossy(self.instance.parts[0].name);
        self.file.text.fault(self.instance.offset, format!("#{} ({kind}) {what}", self.number))
    }

    fn lacks(&self, what: &str) -> Error {
        self.fault(&format!("lacks {what} where one belongs"))
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_set(&self, index: usize) -> bool {
        !matches!(self.values.get(index), None | Some(Value::Unset))
    }

    /// A number, which may be wrapped in its type.
    pub fn number(&self, index: usize) -> Result<f64> {
        match self.values.get(index) {
            Some(&Value::Number(number)) if number.abs() <= MAX_COORDINATE => Ok(number),
            Some(Value::Number(_)) => Err(self.fault(&format!("has a number beyond the limit of {MAX_COORDINATE:e}"))),
            Some(Value::List(_)) => self.list(index)?.number(0),
            _ => Err(self.lacks("a number")),
        }
    }

    /// A string or an enumeration, or nothing for any other value.
    pub fn word(&self, index: usize) -> &'a [u8] {
        if let Some(Value::Word(word)) = self.values.get(index) { word } else { b"" }
    }

    /// A string in the case that the file has it.
    pub fn spelt(&self, index: usize) -> String {
        let (word, text) = (self.word(index), self.file.text);
        let start = word.as_ptr().addr().wrapping_sub(text.bytes.as_ptr().addr());
        let own = text.spelt.as_ref().and_then(|spelt| spelt.get(start..)?.get(..word.len()));
        String::from_utf8_lossy(own.unwrap_or(word)).into_owned()
    }

    /// A logical value. All but `.F.` count as true.
    pub fn flag(&self, index: usize) -> bool {
        self.word(index) != b"F"
    }

    /// The entity to which a value refers.
    pub fn get(&self, index: usize) -> Result<Self> {
        let Some(&Value::Reference(number)) = self.values.get(index) else { return Err(self.lacks("a reference")) };
        self.file.entity(number).ok_or_else(|| self.fault(&format!("refers to #{number}, which is not in the file")))
    }

    /// The same instance, seen through one of its lists.
    pub fn list(&self, index: usize) -> Result<Self> {
        let Some(Value::List(values)) = self.values.get(index) else { return Err(self.lacks("a list")) };
        Ok(Self { values, ..*self })
    }

    /// What `read` makes of each of the values.
    pub fn each<T>(&self, read: impl Fn(&Self, usize) -> Result<T>) -> Result<Vec<T>> {
        (0..self.len()).map(|index| read(self, index)).collect()
    }

    /// The entities in a list.
    pub fn all(&self, index: usize) -> Result<Vec<Self>> {
        self.list(index)?.each(Self::get)
    }
}
