//! The entries of `tables`: constant lists that are a column of a file, or a grid.

use std::sync::Arc;

use joulesmith_source::{Diagnostic, Input, Limit, Source};

use super::written::Written;
use super::{column, grid};
use crate::check::Symbols;
use crate::files::{WHERE, file_name};
use crate::report::{Report, quoted};
use crate::yaml::{Entry, Node};
use crate::{FileKind, Files, limits};

pub(super) const EXAMPLE: &str = "SUN: {file: sun.csv, column: harvest}";

pub(super) fn read<'t>(
    Entry { key, value }: &'t Entry,
    files: &dyn Files,
    symbols: &Symbols,
    report: &Report,
) -> Option<Written<'t>> {
    let keys = ["file", "column", "legend", "grid"];
    let fields = value.fields("a table", EXAMPLE, keys, report)?;
    let in_file = |file: &Arc<Source>, errors: Vec<Diagnostic>| {
        let note = format!("the table {} is read from this file", quoted(&key.text));
        for error in errors {
            report.add(match error.labels[..] {
                [] => error.at(value.span(), ""),
                _ => error.in_file(file).note(&note),
            });
        }
    };
    match fields {
        _ if fields.into_iter().flatten().any(Node::is_refused) => None,
        [Some(file), Some(name), None, None] => {
            let name = name.scalar("a column's name", report)?;
            let file = open(file, files, report)?;
            let cells = column::read(&file, &name.text, &key.text, symbols);
            let ((values, sort, scale), warnings) =
                cells.map_err(|errors| in_file(&file, errors)).ok()?;
            for warning in warnings {
                report.add(warning.in_file(&file));
            }
            Some(Written::Column(key.span, values, sort, scale))
        }
        [Some(file), None, Some(legend), None] => {
            let ((letters, values), file) =
                (grid::legend(legend, report)?, open(file, files, report)?);
            let rows = grid::rows(file.text(), &letters, |bytes| bytes.into());
            let rows = rows.map_err(|error| in_file(&file, vec![error])).ok()?;
            Some(Written::Grid(key.span, values, rows))
        }
        [None, None, Some(legend), Some(drawn)] => {
            let (letters, values) = grid::legend(legend, report)?;
            let drawn = drawn.scalar("the rows, after `grid: |`", report)?;
            if drawn.is_folded() {
                let message = "YAML joins the rows of this grid into one line";
                let help = "write `grid: |`, and the rows below it";
                return report.refuse(drawn.span, message, help);
            }
            let rows = grid::rows(&drawn.text, &letters, |bytes| drawn.places().of(bytes));
            Some(Written::Grid(key.span, values, report.take(rows)?))
        }
        _ => report.refuse(
            key.span,
            format!("the keys of {} do not make a table", quoted(&key.text)),
            "give `file` and `column`, `legend` and `grid`, or `legend` and `file`",
        ),
    }
}

fn open(node: &Node, files: &dyn Files, report: &Report) -> Option<Arc<Source>> {
    let file = files.open(&file_name(node, report)?, FileKind::Table);
    let file = file.and_then(Input::source);
    let file = report.take(file.map_err(|error| error.at(node.span(), WHERE)))?;
    if file.text().lines().count() as u64 > limits::LIST_ITEMS {
        let message = format!("{} has more than {} lines", file.name(), limits::LIST_ITEMS);
        let error = Diagnostic::limit(Limit::Expansion, message).at(node.span(), "");
        return report.fail(error.help("keep one row for each step that the spec tells apart"));
    }
    Some(Arc::new(file))
}
