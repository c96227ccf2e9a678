//! Lines of a text file, however they end.

use std::io::{ErrorKind, Read};

use crate::{Error, Result};

/// The longest line that is read.
pub(crate) const LONGEST_LINE: usize = 1 << 20;
/// The first read is small, so that a small file touches little memory.
const FIRST_READ: usize = 32 * 1024;

/// Only a long line makes reads larger than this, which stays in the cache.
const USUAL_READ: usize = 512 * 1024;

/// Reads lines that end in LF or CRLF, or all in CR, and counts them.
pub(crate) struct Lines<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// `buffer[next..whole]` holds whole lines that are still to be given out.
    next: usize,
    whole: usize,
    /// How much of the buffer has been read into.
    filled: usize,
    ending: Option<u8>,
    /// The number of the line that was given out last.
    pub number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self { input, buffer: Vec::new(), next: 0, whole: 0, filled: 0, ending: None, number: 0 }
    }

    /// The byte that ends a line.
    pub fn ending(&self) -> u8 {
        self.ending.unwrap_or(b'\n')
    }

    /// The next line, without its ending.
    #[inline(always)]
    pub fn line(&mut self) -> Result<Option<&[u8]>> {
        if self.next == self.whole && !self.refill()? {
            return Ok(None);
        }
        let rest = &self.buffer[self.next..self.whole];
        let length = line_length(rest, self.ending());
        self.next += length + 1;
        self.number += 1;
        Ok(Some(&rest[..length]))
    }

    /// As many whole lines as are at hand, with their endings. The caller keeps [`Lines::number`] up to date.
    pub fn block(&mut self) -> Result<Option<(&[u8], u8)>> {
        if self.next == self.whole && !self.refill()? {
            return Ok(None);
        }
        let from = std::mem::replace(&mut self.next, self.whole);
        Ok(Some((&self.buffer[from..self.whole], self.ending())))
    }

    /// The whole lines that are at hand, which may be none. They stay to be read.
    #[inline]
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.next..self.whole]
    }

    /// Passes over the first `count` lines [`Lines::ahead`], which take so many `bytes`.
    #[inline]
    pub fn skip(&mut self, count: u64, bytes: usize) {
        (self.number, self.next) = (self.number + count, self.next + bytes);
    }

    /// Reads until there is a whole line, and waits for no more: the end of a stream may be long before that of a pipe.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.copy_within(self.whole..self.filled, 0);
        let mut was_full = self.filled == self.buffer.len();
        (self.next, self.whole, self.filled) = (0, 0, self.filled - self.whole);
        loop {
            if self.filled == LONGEST_LINE {
                return Err(Error::at(
                    self.number + 1,
                    format!("the line is longer than the limit of {LONGEST_LINE} bytes"),
                ));
            }
            if was_full && (self.buffer.len() < USUAL_READ || self.filled == self.buffer.len()) {
                self.buffer.resize((4 * self.buffer.len()).clamp(FIRST_READ, LONGEST_LINE), 0);
            }
            let read = match self.input.read(&mut self.buffer[self.filled..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                read => read?,
            };
            self.filled += read;
            was_full = self.filled == self.buffer.len();
            let text = &self.buffer[..self.filled];
            if self.ending.is_none() {
                // A stray LF at the very end does not make a file of CRs one line.
                let first = memchr::memchr2(b'\r', b'\n', text);
                let after = first.and_then(|at| text[at..].iter().find(|&&byte| byte != b'\r'));
                self.ending = after.map(|&byte| if byte == b'\n' { b'\n' } else { b'\r' });
            }
            if read == 0 {
                // Old programs mark the end of a file with Ctrl-Z, or pad it with zeros.
                self.filled = text.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1);
                if self.filled > 0 {
                    self.buffer[self.filled] = self.ending();
                    self.filled += 1;
                }
            }
            self.whole = memchr::memrchr(self.ending(), &self.buffer[..self.filled]).map_or(0, |last| last + 1);
            if self.whole > 0 || read == 0 {
                return Ok(self.whole > 0);
            }
        }
    }
}

/// The place of the first `ending` in `text`, which has one.
#[inline]
pub(crate) fn line_length(text: &[u8], ending: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    // Most lines are too short to repay setting up a vector search, so their first bytes are tried eight at a time.
    for (i, word) in text.as_chunks::<8>().0.iter().take(3).enumerate() {
        let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(ending));
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return 8 * i + zeros.trailing_zeros() as usize / 8;
        }
    }
    memchr::memchr(ending, text).unwrap_or(text.len() - 1)
}

/// The start of some bytes of input, fit to stand in a message.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    format!("{text:?}{}", if bytes.len() > SHOWN { "..." } else { "" })
}

/// `text` as one word of HL.
pub(crate) fn word(text: &str) -> crate::sheet::Text {
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.into();
    }
    let plain = |c: char| if c.is_whitespace() || c.is_control() || "\"'\\=".contains(c) { '_' } else { c };
    if text.is_empty() { "-".into() } else { text.chars().map(plain).collect() }
}
