//! Cuts CSV text into rows and cells.
//!
//! The `csv` crate cannot do this here: it lets an open quote swallow the rest of the file without
//! an error, and takes a quote after a space for text.

use std::borrow::Cow;
use std::ops::Range;

use crate::Diagnostic;

pub(super) struct Row<'a> {
    /// Without their quotes, and trimmed.
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The row's first line.
    pub(super) line: Range<usize>,
}

impl Row<'_> {
    pub(super) fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
    }
}

/// The rows that hold anything, and a last one of only separators if no line end shows it to be
/// whole. They end with the first error.
pub(super) fn rows(
    text: &str,
    separator: char,
) -> impl Iterator<Item = Result<Row<'_>, Diagnostic>> {
    let mut cutter = Cutter {
        text,
        separator,
        at: 0,
    };
    let all = std::iter::from_fn(move || {
        (cutter.at < text.len()).then(|| cutter.row().inspect_err(|_| cutter.at = text.len()))
    });
    let may_be_cut = |row: &Row| row.line.end == text.len() && row.cells.len() > 1;
    all.filter(move |row| {
        !row.as_ref()
            .is_ok_and(|row| row.is_blank() && !may_be_cut(row))
    })
}

struct Cutter<'a> {
    text: &'a str,
    separator: char,
    at: usize,
}

impl<'a> Cutter<'a> {
    fn row(&mut self) -> Result<Row<'a>, Diagnostic> {
        let line = self.at..self.next_of(['\n'; 2], self.at);
        let mut cells = Vec::new();
        loop {
            cells.push(self.cell()?);
            let goes_on = self.text[self.at..].starts_with(self.separator);
            self.at += 1;
            if !goes_on {
                return Ok(Row { cells, line });
            }
        }
    }

    /// Reads up to the separator or the line end.
    fn cell(&mut self) -> Result<Cow<'a, str>, Diagnostic> {
        let (text, start) = (self.text, self.at);
        let ends = [self.separator, '\n'];
        self.at = self.next_of(ends, start);
        let plain = text[start..self.at].trim_start();
        if !plain.starts_with('"') {
            return Ok(plain.trim_end().into());
        }
        let open = self.at - plain.len();
        let unclosed = || {
            Diagnostic::error("this quote is never closed")
                .at(open..open + 1, "")
                .help("end the cell with `\"`, and write a quote inside it as `\"\"`")
        };
        let close = self.closing_quote(open).ok_or_else(unclosed)?;
        self.at = self.next_of(ends, close);
        let inside = text[open + 1..close].trim();
        if text[close + 1..self.at].trim().is_empty() {
            Ok(inside.replace("\"\"", "\"").into())
        } else if text[open..close].contains(ends) {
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

    fn next_of(&self, letters: [char; 2], from: usize) -> usize {
        self.text[from..]
            .find(letters)
            .map_or(self.text.len(), |length| from + length)
    }
}
