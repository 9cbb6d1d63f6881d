//! A table that is drawn with one character for each cell.

use std::ops::Range;

use joulesmith_source::{Diagnostic, Limit, Span};

use super::written::Written;
use crate::limits::LIST_ITEMS;
use crate::report::{Report, every, listed, quoted};
use crate::yaml::{Entry, Node};

const EXAMPLE: &str = r##"legend: {".": 1, "#": 0}"##;

/// The characters of a legend, and the value of each.
pub(super) fn legend<'t>(node: &'t Node, report: &Report) -> Option<(Vec<char>, Vec<Written<'t>>)> {
    let entries = node.entries("`legend`", EXAMPLE, report)?;
    if entries.is_empty() {
        let help = format!("write it as in `{EXAMPLE}`");
        return node.mismatch("some characters", &help, report);
    }
    let entry = |Entry { key, value }: &'t Entry| match key.text.parse::<char>() {
        Ok(letter) => Some((letter, Written::parse(value, report)?)),
        Err(_) => report.refuse(
            key.span,
            format!("{} is not one character", quoted(&key.text)),
            format!("give each cell one, in quotes, as in `{EXAMPLE}`"),
        ),
    };
    Some(every(entries.iter().map(entry))?.into_iter().unzip())
}

/// For each cell of `text`, the place of its character among the `letters`. `place` finds bytes of
/// the text in its file.
pub(super) fn rows(
    text: &str,
    letters: &[char],
    place: impl Fn(Range<usize>) -> Span,
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let is_padding = |letter: char| letter.is_whitespace() && !letters.contains(&letter);
    let start = text.find(|letter| !is_padding(letter));
    let end = text.trim_end_matches(is_padding).len();
    let Some(start) = start else {
        return Err(Diagnostic::error("the grid has no rows").help("draw one line for each row"));
    };
    if text[start..end].chars().count() as u64 > LIST_ITEMS {
        let message = format!("the grid passes the limit of {LIST_ITEMS} items");
        return Err(Diagnostic::limit(Limit::Expansion, message).help("draw it with larger cells"));
    }
    let mut rows = Vec::<Vec<usize>>::new();
    let mut at = text[..start].rfind('\n').map_or(0, |end| end + 1);
    for line in text[at..end].split('\n') {
        let cell = |(offset, letter): (usize, char)| {
            letters
                .iter()
                .position(|&own| own == letter)
                .ok_or_else(|| {
                    let known = listed(letters.iter().map(char::to_string));
                    Diagnostic::error(format!("the legend has no {letter:?}"))
                        .at(place(at + offset..at + offset + letter.len_utf8()), "")
                        .help(format!("add it to the legend, or draw one of {known}"))
                })
        };
        let cells = line.trim_end_matches(is_padding).char_indices();
        let row: Vec<_> = cells.map(cell).collect::<Result<_, _>>()?;
        if let Some(first) = rows.first().filter(|first| first.len() != row.len()) {
            let (found, expected) = (row.len(), first.len());
            let message = format!("this row has {found} cells, and the first has {expected}");
            return Err(Diagnostic::error(message)
                .at(place(at..at + line.len().max(1)), "")
                .help("make all rows equally long"));
        }
        rows.push(row);
        at += line.len() + 1;
    }
    Ok(rows)
}
