//! Decoded input files and places in them.

use crate::Diagnostic;

/// A range of bytes in a [`Source`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

/// A place in an input file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The file's name, as messages give it.
    pub file: String,
    /// The line at which it starts, from 1.
    pub line: usize,
    /// The character of that line at which it starts, from 1.
    pub column: usize,
    /// Its bytes in the decoded text: UTF-8 with `\n` line ends and no byte-order mark.
    pub span: std::ops::Range<usize>,
}

/// An input's name and text, without a byte-order mark and with `\n` line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    /// Where the text starts, if it is only a part of its file.
    pub(crate) lines_before: usize,
    bytes_before: usize,
}

impl Source {
    /// A source from text that is already decoded.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        Self {
            name: name.into(),
            text: unix_lines(text),
            lines_before: 0,
            bytes_before: 0,
        }
    }

    /// Decodes UTF-8 or UTF-16. Bytes that are not UTF-8 are read as Windows-1252,
    /// which holds all of Latin-1's letters.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let name = name.into();
        let text = Encoding::of(&name, &bytes)?.decode(&name, bytes)?;
        Ok(Self::new(name, text))
    }

    /// The text from the line that starts at byte `from`, and then `more` of the file.
    pub(crate) fn continued(&self, from: usize, more: String) -> Self {
        Self {
            name: self.name.clone(),
            text: self.text[from..].to_owned() + &unix_lines(more),
            lines_before: self.lines_before + line_ends(&self.text[..from]),
            bytes_before: self.bytes_before + from,
        }
    }

    /// The name shown in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `span` within the text, and widened to whole characters.
    pub(crate) fn range(&self, span: Span) -> std::ops::Range<usize> {
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.ceil_char_boundary(span.end.min(self.text.len()));
        start..end.max(start)
    }

    /// Where `span` is.
    pub fn locate(&self, span: Span) -> Location {
        let span = self.range(span);
        let before = &self.text[..span.start];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        Location {
            file: self.name.clone(),
            line: self.lines_before + line_ends(before) + 1,
            column: before[line_start..].chars().count() + 1,
            span: self.bytes_before + span.start..self.bytes_before + span.end,
        }
    }
}

pub(crate) fn line_ends(text: impl AsRef<[u8]>) -> usize {
    memchr::memchr_iter(b'\n', text.as_ref()).count()
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Utf8,
    /// With the order of its bytes.
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// That of the file called `name`, which starts with `bytes`.
    pub(crate) fn of(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        if let Some((what, help)) = not_text(bytes) {
            return Err(Diagnostic::error(format!("{name} is {what}")).help(help));
        }
        Ok(match bytes {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        })
    }

    pub(crate) fn decode(self, name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
        let Self::Utf16(unit) = self else {
            let text = String::from_utf8(bytes);
            return Ok(text.unwrap_or_else(|error| mixed_latin1(error.as_bytes())));
        };
        let (pairs, rest) = bytes.as_chunks::<2>();
        match char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect() {
            Ok(text) if rest.is_empty() => Ok(text),
            _ => Err(
                Diagnostic::error(format!("{name} starts as UTF-16 but is not valid UTF-16"))
                    .help("save the file as UTF-8"),
            ),
        }
    }

    /// The last of `bytes` at which a line that is not empty starts, other than the first.
    pub(crate) fn last_line(self, bytes: &[u8]) -> Option<usize> {
        let width = if matches!(self, Self::Utf8) { 1 } else { 2 };
        let ends_line = |at: usize| match self {
            Self::Utf8 => matches!(bytes[at], b'\n' | b'\r'),
            Self::Utf16(unit) => matches!(unit([bytes[at], bytes[at + 1]]), 0x0a | 0x0d),
        };
        let mut starts = (1..bytes.len() / width).map(|index| index * width);
        starts.rfind(|&at| ends_line(at - width) && !ends_line(at))
    }
}

/// `text` with `\n` line ends. Python's `csv` writes `\r\r\n` into a text file on Windows.
pub(crate) fn unix_lines(text: String) -> String {
    match text.contains('\r') {
        true => (text.replace("\r\r\n", "\n").replace("\r\n", "\n")).replace('\r', "\n"),
        false => text,
    }
}

/// What a file is that would otherwise fail with a puzzling message, and the way out.
fn not_text(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Some((
            "a workbook or an archive, not text",
            "save the sheet as CSV, or unpack the archive",
        )),
        [0x1f, 0x8b, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
        | [0xfd, b'7', b'z', b'X', b'Z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(("compressed", "unpack it first")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Some(("UTF-32", "save the file as UTF-8"))
        }
        _ => None,
    }
}

/// Where Latin-1 has control characters, which YAML refuses even in a comment, Windows has these.
const WINDOWS_1252: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";

fn legacy_char(byte: u8) -> char {
    let mut windows = (0x80..=0x9f).zip(WINDOWS_1252.chars());
    windows
        .find(|&(code, _)| code == byte)
        .map_or(char::from(byte), |(_, c)| c)
}

/// Keeps the valid UTF-8, so that one stray byte in a comment leaves names whole.
fn mixed_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| legacy_char(byte)));
    }
    text
}
