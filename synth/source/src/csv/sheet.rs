//! Finds the header of a CSV file, and the cells of the columns that are wanted.

use std::cmp::Reverse;

use super::cells::matches;
use super::rows::{Row, rows};
use crate::{Diagnostic, Diagnostics, Source};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// The header is looked for among this many rows, since titles may stand above it.
const HEADER_ROWS: usize = 20;
/// More would push the first off the screen.
const MOST_ERRORS: usize = 10;

struct Header<'a> {
    separator: char,
    /// How many rows stand above it.
    index: usize,
    row: Row<'a>,
}

/// A column that a file must have.
#[derive(Clone, Debug)]
pub struct Column<'a> {
    /// What messages call the thing that it holds, such as "the input `sun`".
    pub holds: String,
    /// Its name in the header.
    pub name: &'a str,
}

/// A CSV file whose header has been found.
pub struct Sheet<'a> {
    text: &'a str,
    header: Header<'a>,
    wanted: &'a [Column<'a>],
    /// The place of each wanted column.
    columns: Vec<usize>,
}

impl<'a> Sheet<'a> {
    /// Finds the `wanted` columns in `source`.
    pub fn open(source: &'a Source, wanted: &'a [Column<'a>]) -> Result<Self, Diagnostics> {
        let text = source.text();
        // A run of these is what a power cut leaves of a logger's rows.
        if let Some(at) = text.find('\0') {
            return Err(Diagnostic::error("a NUL character in the text")
                .at(at..at + 1, "")
                .help("check that the file is whole, and saved as CSV")
                .into());
        }
        let header = Header::find(source, wanted)?;
        let columns = header.columns(wanted)?;
        if header.body(text).next().is_none() && header.holds_a_row() {
            return Err(Diagnostic::error(
                "there is no row below the header, and the header holds values",
            )
            .at(header.row.line, "")
            .help("start each row on a line of its own")
            .into());
        }
        Ok(Self {
            text,
            header,
            wanted,
            columns,
        })
    }

    /// What parts its cells.
    pub fn separator(&self) -> char {
        self.header.separator
    }

    /// Whether it has several columns, so that its separator is no guess.
    pub fn is_wide(&self) -> bool {
        self.header.row.cells.len() > 1
    }

    /// What `convert` makes of each row's wanted cells. What it refuses is an error in that row.
    pub fn read<T>(
        &self,
        mut convert: impl FnMut(&[&str]) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostics> {
        let Self {
            text,
            header,
            wanted,
            columns,
        } = self;
        let may_differ = header.tolerates_empty_ends(text, columns);
        let fits = |row: &Row| {
            let end = row.cells.get(header.named_count()..);
            row.cells.len() == header.row.cells.len()
                || may_differ && end.is_some_and(|cells| cells.iter().all(|cell| cell.is_empty()))
        };
        let mut step = |row: Row| {
            if row.cells[0] == "```" {
                let error = Diagnostic::error("this is a Markdown fence, not a row");
                return Err(error
                    .at(row.line, "")
                    .help("remove the fence around the rows"));
            }
            if !fits(&row) {
                let mut placed = wanted.iter().zip(columns);
                let beyond = placed.find(|&(_, &column)| column >= row.cells.len());
                return Err(header.miscounted(&row, beyond.map(|(it, _)| it)));
            }
            let cells = Vec::from_iter(columns.iter().map(|&column| &*row.cells[column]));
            convert(&cells).map_err(|error| error.at(row.line.clone(), "in this row"))
        };
        let (mut steps, mut errors) = (Vec::new(), Vec::new());
        for row in header.body(text) {
            match row.and_then(&mut step) {
                Ok(values) => steps.push(values),
                Err(error) => errors.push(error),
            }
            if errors.len() == MOST_ERRORS {
                break;
            }
        }
        if errors.is_empty() {
            Ok(steps)
        } else {
            Err(errors)
        }
    }
}

impl<'a> Header<'a> {
    /// The first row, under any separator, that names the most wanted columns.
    fn find(source: &'a Source, wanted: &[Column]) -> Result<Self, Diagnostic> {
        let (mut candidates, mut open_quotes) = (Vec::new(), Vec::new());
        for separator in SEPARATORS {
            for (index, row) in rows(source.text(), separator).take(HEADER_ROWS).enumerate() {
                match row {
                    Ok(row) => candidates.push(Self {
                        separator,
                        index,
                        row,
                    }),
                    Err(error) => open_quotes.push((separator, error)),
                }
            }
        }
        let named = |header: &Self| {
            let is_named = |it: &&Column| !matches(&header.row.cells, it.name).is_empty();
            wanted.iter().filter(is_named).count()
        };
        let best = candidates
            .into_iter()
            .min_by_key(|it| (Reverse(named(it)), it.index, Reverse(it.row.cells.len())));
        // An open quote hides the rows from there on, and the header may be one of them.
        let hides_header = |separator| match &best {
            Some(best) => {
                named(best) < wanted.len() && (named(best) == 0 || best.separator == separator)
            }
            None => true,
        };
        if let Some((_, error)) = open_quotes
            .into_iter()
            .find(|&(separator, _)| hides_header(separator))
        {
            return Err(error);
        }
        best.ok_or_else(|| {
            Diagnostic::error(format!("{} is empty", source.name())).help(format!(
                "write a header row that names the columns ({}), then the rows",
                names(wanted)
            ))
        })
    }

    /// The place of each wanted column.
    fn columns(&self, wanted: &[Column]) -> Result<Vec<usize>, Diagnostics> {
        let (mut columns, mut errors) = (Vec::new(), Vec::new());
        let found: Vec<_> = wanted
            .iter()
            .map(|it| matches(&self.row.cells, it.name))
            .collect();
        for (Column { holds, name }, own) in wanted.iter().zip(&found) {
            // Of the names `a` and `A`, a column `a` is only the first one's.
            let is_own = |column: usize| {
                self.row.cells[column] == **name
                    || found.iter().filter(|&other| other == own).count() == 1
            };
            let error = match own[..] {
                [column] if is_own(column) => {
                    columns.push(column);
                    continue;
                }
                [] | [_] => Diagnostic::error(format!("there is no column for {holds}")).help(
                    format!("the header must name these columns: {}", names(wanted)),
                ),
                _ => Diagnostic::error(format!("several columns are called `{name}`"))
                    .help("rename all but one of them"),
            };
            errors.push(error.at(self.row.line.clone(), "this is the header"));
        }
        if errors.is_empty() {
            Ok(columns)
        } else {
            Err(errors)
        }
    }

    /// The count of its cells, without empty ones at the end.
    fn named_count(&self) -> usize {
        let last = self.row.cells.iter().rposition(|name| !name.is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// The rows below it.
    fn body(&self, text: &'a str) -> impl Iterator<Item = Result<Row<'a>, Diagnostic>> {
        let is_padding = |row: &Row| row.is_blank() && row.cells.len() >= self.named_count();
        let below = rows(text, self.separator).skip(self.index + 1);
        below.filter(move |row| !row.as_ref().is_ok_and(is_padding))
    }

    /// Whether a row may have more or fewer empty cells at its end than the header.
    ///
    /// A lost or added separator shifts the cells after it. If the last column is wanted, that
    /// leaves it empty or pushes it out. If not, only the count of cells in other rows can tell.
    fn tolerates_empty_ends(&self, text: &'a str, columns: &[usize]) -> bool {
        let mut counts = self.body(text).flatten().map(|row| row.cells.len());
        let first = counts.next();
        columns
            .iter()
            .any(|column| column + 1 == self.named_count())
            || counts.next() == first && counts.all(|count| Some(count) == first)
    }

    /// Whether it has a cell that no column would be called, as when a line break is lost.
    fn holds_a_row(&self) -> bool {
        let mut cells = self.row.cells.iter();
        cells.any(|cell| cell.contains('"') || cell.parse::<f64>().is_ok())
    }

    /// `beyond` is a column that the row does not reach.
    fn miscounted(&self, row: &Row, beyond: Option<&Column>) -> Diagnostic {
        let (found, wanted) = (row.cells.len(), self.row.cells.len());
        let (relation, help) = match found < wanted {
            true => (
                "fewer",
                "give every column a cell, even if it is empty; a missing one shifts the rest",
            ),
            false => (
                "more",
                "name every column, and quote a cell that holds the separator",
            ),
        };
        Diagnostic::error(format!(
            "this row has {relation} cells than the header: {found}, not {wanted}"
        ))
        .at(
            row.line.clone(),
            beyond.map_or(String::new(), |it| format!("{} has no value", it.holds)),
        )
        .help(help)
    }
}

fn names(wanted: &[Column]) -> String {
    let names: Vec<_> = wanted.iter().map(|it| it.name).collect();
    names.join(", ")
}
