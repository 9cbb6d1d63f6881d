//! Cuts CSV text into rows and cells.
//!
//! The `csv` crate cannot do this here: it lets an open quote swallow the rest of the file without
//! an error, takes a quote after a space for text, drops empty lines, and parts no cells by runs of
//! spaces.

use std::borrow::Cow;
use std::ops::Range;

use super::cells::is_missing;
use crate::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(u8),
    /// A tab, or at least this many spaces.
    Spaces(usize),
}

/// A row of a file.
#[derive(Clone)]
pub struct Row<'a> {
    /// Its cells, without their quotes, and trimmed.
    pub cells: Vec<Cow<'a, str>>,
    /// Its bytes in the file, without the line end.
    pub span: Range<usize>,
}

impl Row<'_> {
    /// The count of its cells, without empty ones at the end.
    pub(super) fn filled(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// Its first cell that holds anything.
    pub(super) fn label(&self) -> &str {
        let label = self.cells.iter().find(|cell| !cell.is_empty());
        label.map_or("", |label| label)
    }

    pub(super) fn is_comment(&self) -> bool {
        let first = &self.cells[0];
        ["#", "//", "```"]
            .iter()
            .any(|mark| first.starts_with(mark))
            && !is_missing(first)
    }
}

/// The rows that start in `range` of `text`, empty ones too. They end with the first error.
pub(super) fn rows(
    text: &str,
    range: Range<usize>,
    separator: Separator,
) -> impl Iterator<Item = Result<Row<'_>, Diagnostic>> {
    let mut cutter = Cutter {
        text,
        separator,
        at: range.start,
        width: 0,
    };
    std::iter::from_fn(move || {
        (cutter.at < range.end).then(|| cutter.row().inspect_err(|_| cutter.at = range.end))
    })
}

struct Cutter<'a> {
    text: &'a str,
    separator: Separator,
    at: usize,
    /// The cells of the row before, which the next is likely to have too.
    width: usize,
}

impl<'a> Cutter<'a> {
    fn row(&mut self) -> Result<Row<'a>, Diagnostic> {
        let (start, mut cells) = (self.at, Vec::with_capacity(self.width));
        self.skip_spaces();
        loop {
            cells.push(self.cell()?);
            self.skip_spaces();
            if matches!(self.text.as_bytes().get(self.at), None | Some(b'\n')) {
                let span = start..self.at;
                (self.at, self.width) = (self.at + 1, cells.len());
                return Ok(Row { cells, span });
            }
            self.at += usize::from(matches!(self.separator, Separator::Mark(_)));
        }
    }

    fn skip_spaces(&mut self) {
        if let Separator::Spaces(_) = self.separator {
            self.at = self.text.len() - self.text[self.at..].trim_start_matches([' ', '\t']).len();
        }
    }

    /// Reads up to the separator or the line end.
    fn cell(&mut self) -> Result<Cow<'a, str>, Diagnostic> {
        let (text, start) = (self.text, self.at);
        self.at = self.cell_end(start);
        let plain = text[start..self.at].trim_start();
        if !plain.starts_with('"') {
            return Ok(plain.trim_end().into());
        }
        let (open, first_end) = (self.at - plain.len(), self.at);
        let unclosed = || {
            Diagnostic::error("this quote is never closed")
                .at(open..open + 1, "")
                .help("end the cell with `\"`, and write a quote inside it as `\"\"`")
        };
        let close = self.closing_quote(open).ok_or_else(unclosed)?;
        self.at = self.cell_end(close);
        let inside = text[open + 1..close].trim();
        if text[close + 1..self.at].trim().is_empty() {
            Ok(inside.replace("\"\"", "\"").into())
        } else if first_end < close {
            Err(unclosed().at(close..close + 1, "the next quote does not end a cell"))
        } else {
            // In `"6" panel`, the quotes hide no separator, and are only text.
            Ok(text[open..self.at].trim_end().into())
        }
    }

    fn closing_quote(&self, open: usize) -> Option<usize> {
        let mut at = open + 1;
        loop {
            at += self.text[at..].find('"')?;
            if !self.text[at + 1..].starts_with('"') {
                return Some(at);
            }
            at += 2;
        }
    }

    fn cell_end(&self, from: usize) -> usize {
        let bytes = self.text.as_bytes();
        let ends = |&at: &usize| match (bytes[at], self.separator) {
            (b'\n', _) | (b'\t', Separator::Spaces(_)) => true,
            (byte, Separator::Mark(mark)) => byte == mark,
            (_, Separator::Spaces(count)) => {
                bytes[at..].iter().take(count).all(|&byte| byte == b' ')
            }
        };
        (from..bytes.len()).find(ends).unwrap_or(bytes.len())
    }
}
