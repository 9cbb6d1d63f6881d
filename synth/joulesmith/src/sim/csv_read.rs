//! Reads inputs from CSV, as spreadsheets and loggers write it.

use std::cmp::Reverse;

use joulesmith_ir::{Field, Signature};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

use super::csv_cells::{matches, value};
use super::csv_rows::{Row, rows};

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

/// The inputs of each step. What `check` refuses is an error in that row.
pub(super) fn read(
    source: &Source,
    signature: &Signature,
    check: impl Fn(&[i64]) -> Result<(), Diagnostic>,
) -> Result<Vec<Vec<i64>>, Diagnostics> {
    let (text, inputs) = (source.text(), &signature.inputs);
    // A run of these is what a power cut leaves of a logger's rows.
    if let Some(at) = text.find('\0') {
        return Err(Diagnostic::error("a NUL character in the text")
            .at(at..at + 1, "")
            .help("check that the file is whole, and saved as CSV")
            .into());
    }
    let header = Header::find(source, inputs)?;
    let columns = header.columns(inputs)?;
    if header.body(text).next().is_none() && header.holds_a_row() {
        return Err(Diagnostic::error(
            "there is no row below the header, and the header holds values",
        )
        .at(header.row.line, "")
        .help("start each step on a line of its own")
        .into());
    }
    let may_differ = header.tolerates_empty_ends(text, &columns);
    let fits = |row: &Row| {
        let end = row.cells.get(header.named_count()..);
        row.cells.len() == header.row.cells.len()
            || may_differ && end.is_some_and(|cells| cells.iter().all(|cell| cell.is_empty()))
    };
    let step = |row: Row| {
        if row.cells[0] == "```" {
            let error = Diagnostic::error("this is a Markdown fence, not a row");
            return Err(error
                .at(row.line, "")
                .help("remove the fence around the trace"));
        }
        if !fits(&row) {
            let mut placed = inputs.iter().zip(&columns);
            let beyond = placed.find(|&(_, &column)| column >= row.cells.len());
            return Err(header.miscounted(&row, beyond.map(|(input, _)| input)));
        }
        let values = inputs
            .iter()
            .zip(&columns)
            .map(|(input, &column)| value(signature, input, &row.cells[column], header.separator));
        values
            .collect::<Result<Vec<_>, _>>()
            .and_then(|values| check(&values).map(|()| values))
            .map_err(|error| error.at(row.line, "in this row"))
    };
    let (mut steps, mut errors) = (Vec::new(), Vec::new());
    for row in header.body(text) {
        match row.and_then(step) {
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

impl<'a> Header<'a> {
    /// The first row, under any separator, that names the most inputs.
    fn find(source: &'a Source, inputs: &[Field]) -> Result<Self, Diagnostic> {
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
            let is_named = |input: &&Field| !matches(&header.row.cells, &input.name).is_empty();
            inputs.iter().filter(is_named).count()
        };
        let best = candidates
            .into_iter()
            .min_by_key(|it| (Reverse(named(it)), it.index, Reverse(it.row.cells.len())));
        // An open quote hides the rows from there on, and the header may be one of them.
        let hides_header = |separator| match &best {
            Some(best) => {
                named(best) < inputs.len() && (named(best) == 0 || best.separator == separator)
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
                "write a header row that names the inputs ({}), then one row a step",
                names(inputs)
            ))
        })
    }

    /// The column of each input.
    fn columns(&self, inputs: &[Field]) -> Result<Vec<usize>, Diagnostics> {
        let (mut columns, mut errors) = (Vec::new(), Vec::new());
        let found: Vec<_> = inputs
            .iter()
            .map(|input| matches(&self.row.cells, &input.name))
            .collect();
        for (Field { name, .. }, own) in inputs.iter().zip(&found) {
            // Of the inputs `a` and `A`, a column `a` is only the first one's.
            let is_own = |column: usize| {
                self.row.cells[column] == **name
                    || found.iter().filter(|&other| other == own).count() == 1
            };
            let error = match own[..] {
                [column] if is_own(column) => {
                    columns.push(column);
                    continue;
                }
                [] | [_] => {
                    Diagnostic::error(format!("there is no column for the input `{name}`")).help(
                        format!("the header must name every input: {}", names(inputs)),
                    )
                }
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
    /// A lost or added separator shifts the cells after it. If the last column is an input, that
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

    /// `beyond` is an input whose column the row does not reach.
    fn miscounted(&self, row: &Row, beyond: Option<&Field>) -> Diagnostic {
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
            beyond.map_or(String::new(), |input| {
                format!("the input `{}` has no value", input.name)
            }),
        )
        .help(help)
    }
}

fn names(inputs: &[Field]) -> String {
    let names: Vec<_> = inputs.iter().map(|input| &*input.name).collect();
    names.join(", ")
}
