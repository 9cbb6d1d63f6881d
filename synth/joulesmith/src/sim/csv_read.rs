//! Reads inputs from CSV, as spreadsheets and loggers write it.

use std::ops::Range;

use csv::{ReaderBuilder, StringRecord, Trim};
use joulesmith_ir::{Field, Signature, Type};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

use super::csv_write::inert;

/// The header is looked for among this many rows, since titles may stand above it.
const HEADER_ROWS: usize = 20;
const MOST_ERRORS: usize = 10;

struct Row {
    cells: StringRecord,
    line: Range<usize>,
}

pub(super) fn read(source: &Source, signature: &Signature) -> Result<Vec<Vec<i64>>, Diagnostics> {
    let (text, inputs) = (source.text(), &signature.inputs);
    let names = || {
        inputs
            .iter()
            .map(|input| &*input.name)
            .collect::<Vec<_>>()
            .join(", ")
    };

    // The header is the first row, under any separator, that names the most inputs.
    let named = |row: &Row| {
        inputs
            .iter()
            .filter(|input| !columns_of(input, row).is_empty())
            .count()
    };
    let candidates = [b',', b';', b'\t'].into_iter().flat_map(|separator| {
        rows(text, separator)
            .take(HEADER_ROWS)
            .enumerate()
            .map(move |(index, row)| (separator, index, row))
    });
    let Some((separator, index, header)) = candidates.min_by_key(|(_, index, row)| {
        (
            std::cmp::Reverse(named(row)),
            *index,
            std::cmp::Reverse(row.cells.len()),
        )
    }) else {
        return Err(Diagnostic::error(format!("{} is empty", source.name()))
            .help(format!(
                "write a header row that names the inputs ({}), then one row a step",
                names()
            ))
            .into());
    };

    let (mut columns, mut errors) = (Vec::new(), Vec::new());
    for input in inputs {
        match columns_of(input, &header)[..] {
            [column] => columns.push(column),
            [] => errors.push(
                Diagnostic::error(format!("there is no column for the input `{}`", input.name))
                    .at(header.line.clone(), "this is the header")
                    .help(format!("the header must name every input: {}", names())),
            ),
            _ => errors.push(
                Diagnostic::error(format!("several columns are called `{}`", input.name))
                    .at(header.line.clone(), "this is the header")
                    .help("rename all but one of them"),
            ),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut steps = Vec::new();
    for row in rows(text, separator).skip(index + 1) {
        let values = inputs.iter().zip(&columns).map(|(input, &column)| {
            value(signature, input, row.cells.get(column).unwrap_or_default())
        });
        let surplus = row
            .cells
            .iter()
            .skip(header.cells.len())
            .any(|cell| !cell.is_empty());
        match values.collect() {
            _ if surplus => errors.push(
                Diagnostic::error("this row has more cells than the header")
                    .at(row.line, "")
                    .help("name every column, and quote a cell that holds the separator"),
            ),
            Ok(values) => steps.push(values),
            Err(error) => errors.push(Diagnostic::at(error, row.line, "in this row")),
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

/// The rows that hold anything.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    // Text in memory with flexible rows leaves the reader nothing to fail on.
    reader
        .into_records()
        .flatten()
        .filter(|cells| cells.iter().any(|cell| !cell.is_empty()))
        .map(move |cells| {
            let from = &text[cells
                .position()
                .map_or(0, |position| position.byte() as usize)..];
            let line = from.trim_start_matches('\n');
            let start = text.len() - line.len();
            Row {
                cells,
                line: start..start + line.find('\n').unwrap_or(line.len()),
            }
        })
}

/// The indices of the `words` that are `wanted`; case and spaces matter only where they have to.
fn matches<'w>(words: impl Iterator<Item = &'w str> + Clone, wanted: &str) -> Vec<usize> {
    let find = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        words
            .clone()
            .enumerate()
            .filter(|(_, word)| same(word))
            .map(|(index, _)| index)
            .collect()
    };
    let exact = find(&|word| inert(word.to_owned()) == inert(wanted.to_owned()));
    if exact.is_empty() {
        let loose = |word: &str| word.to_lowercase().replace([' ', '-'], "_");
        find(&|word| loose(word) == loose(wanted))
    } else {
        exact
    }
}

fn columns_of(input: &Field, header: &Row) -> Vec<usize> {
    matches(header.cells.iter(), &input.name)
}

fn value(signature: &Signature, input: &Field, cell: &str) -> Result<i64, Diagnostic> {
    let (parsed, expected) = match input.ty {
        Type::Bool => {
            let parsed = match &*cell.to_lowercase() {
                "true" | "1" | "yes" | "y" | "on" => Some(1),
                "false" | "0" | "no" | "n" | "off" => Some(0),
                _ => None,
            };
            (
                parsed,
                "write true or false, 1 or 0, or yes or no".to_owned(),
            )
        }
        // A number outside the range is a breach that the run reports, with the steps before it.
        Type::Int { low, high } => (
            cell.replace('_', "").parse().ok(),
            format!("write a whole number from {low} to {high}"),
        ),
        Type::Enum(id) => {
            let variants = &signature.enums[id.index()].variants;
            match matches(variants.iter().map(String::as_str), cell)[..] {
                [index] => return Ok(index as i64),
                _ => (None, format!("write one of: {}", variants.join(", "))),
            }
        }
    };
    parsed.ok_or_else(|| {
        let message = match cell {
            "" => format!("the input `{}` has no value", input.name),
            _ => format!("`{cell}` is not a value of the input `{}`", input.name),
        };
        Diagnostic::error(message).help(expected)
    })
}
