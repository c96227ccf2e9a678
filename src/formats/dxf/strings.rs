//! Names in DXF: code pages, and the escapes for characters outside them.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_8, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

/// A way to write characters as bytes.
#[derive(Clone, Copy)]
pub(super) enum CodePage {
    /// One of those that Windows and the web use.
    Windows(&'static Encoding),
    /// One of the single-byte pages of DOS, such as 437 and 850.
    Dos(&'static TableType),
}

impl CodePage {
    /// A code page as DXF or a user names it: `ANSI_949`, `dos850`, `CP949`, `shift_jis`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let number = ["ansi_", "dos", "cp", "ibm", "windows-"].iter().find_map(|prefix| name.strip_prefix(prefix));
        let page = number.unwrap_or(&name);
        let encoding = match page {
            "932" => Some(SHIFT_JIS),
            "936" => Some(GBK),
            "949" | "ksc5601" => Some(EUC_KR),
            "950" => Some(BIG5),
            "mac-roman" => Some(MACINTOSH),
            _ => [&format!("windows-{page}"), page].iter().find_map(|label| Encoding::for_label(label.as_bytes())),
        };
        encoding.map(Self::Windows).or_else(|| DECODING_TABLE_CP_MAP.get(&page.parse().ok()?).map(Self::Dos))
    }

    /// The text, unless some of the bytes stand for no character.
    fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        match self {
            Self::Windows(encoding) => encoding.decode_without_bom_handling_and_without_replacement(bytes),
            Self::Dos(table) => table.decode_string_checked(bytes).map(Cow::Owned),
        }
    }

    fn has_pairs(self) -> bool {
        matches!(self, Self::Windows(encoding) if !encoding.is_single_byte() && encoding != UTF_8)
    }
}

/// Turns the bytes of a name into text.
#[derive(Default)]
pub(super) struct Decoder {
    /// What the user said, which settles it.
    pub given: Option<CodePage>,
    /// What `$DWGCODEPAGE` says.
    pub declared: Option<CodePage>,
    /// The file is of a version that is in UTF-8, or is marked as Unicode.
    pub unicode: bool,
    /// The first name whose encoding had to be guessed.
    pub guessed: Option<String>,
}

impl Decoder {
    #[inline]
    pub fn decode<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        match str::from_utf8(bytes) {
            Ok(plain) if bytes.iter().all(|&byte| byte.is_ascii() && byte != b'\\') => plain.into(),
            _ => {
                let text = self.recode(bytes).unwrap_or_else(|guess| {
                    self.guessed.get_or_insert_with(|| guess.to_string());
                    guess
                });
                unescape(&text).into()
            }
        }
    }

    /// The same for the text of a note. That names nothing, so a guess at its encoding needs no warning.
    pub fn decode_note(&self, bytes: &[u8]) -> String {
        unescape(&self.recode(bytes).unwrap_or_else(|guess| guess))
    }

    /// The text, or else a guess at it.
    fn recode<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, str>, Cow<'a, str>> {
        let paged = self.declared.and_then(|page| Some((page, page.decode(bytes)?)));
        match (self.given.and_then(|page| page.decode(bytes)), str::from_utf8(bytes), paged) {
            (Some(text), ..) => Ok(text),
            // Many programs write UTF-8 whatever they declare. Only a pair of bytes is often valid in both.
            (_, Ok(text), Some((page, paged)))
                if !self.unicode && page.has_pairs() && text.chars().all(|c| c < '\u{800}') =>
            {
                Ok(paged)
            }
            (_, Ok(text), _) => Ok(text.into()),
            (_, Err(_), Some((_, paged))) => Ok(paged),
            (_, Err(_), None) => Err(WINDOWS_1252.decode_without_bom_handling(bytes).0),
        }
    }
}

/// Replaces `\U+XXXX`, and `\M+nXXXX`, which holds two bytes of the Asian code page `n`.
pub(crate) fn unescape(text: &str) -> String {
    let hex = |digits: Option<&str>| u16::from_str_radix(digits?, 16).ok();
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let asian = || {
            let page = match rest.strip_prefix("\\M+")?.get(..1)? {
                "1" => SHIFT_JIS,
                "2" => BIG5,
                "3" => EUC_KR,
                "5" => GBK,
                _ => return None,
            };
            page.decode_without_bom_handling(&hex(rest.get(4..8))?.to_be_bytes()).0.encode_utf16().next()
        };
        let unicode =
            rest.get(..3).filter(|start| start.eq_ignore_ascii_case("\\U+")).and_then(|_| hex(rest.get(3..7)));
        match unicode.map(|unit| (unit, 7)).or_else(|| Some((asian()?, 8))) {
            Some((unit, length)) => {
                units.push(unit);
                rest = &rest[length..];
            }
            None => {
                units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    String::from_utf16_lossy(&units)
}

/// `text` in plain ASCII on one line, with nothing that a CAD program would take for a format code.
pub(super) fn escape(text: &str) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(..b' ' | 0x7f) => " ".to_owned(),
        Ok(b'^') => "^ ".to_owned(),
        Ok(byte) if byte.is_ascii() && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\U+{unit:04X}"),
    };
    text.encode_utf16().map(unit).collect()
}
