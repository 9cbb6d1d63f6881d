//! Streams the files of a recording.

use std::sync::Arc;

use joulesmith_ir::harvest::Recording;
use joulesmith_source::csv::{Column, Sheet};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Span};

use super::formula::{Formula, too_large};
use super::slots::Slots;
use crate::check::{Checker, Period};
use crate::files::WHERE;
use crate::report::quoted;
use crate::units::Quantity;
use crate::yaml::Scalar;
use crate::{FileKind, Files, limits};

pub(super) struct File {
    pub name: Arc<str>,
    pub kind: FileKind,
    /// Where the spec names it, if it does.
    pub span: Option<Span>,
}

/// What says how long a row lasts.
pub(super) enum Timing<'n> {
    Step,
    Every(Quantity, Span),
    Column(&'n Scalar<'n>),
}

/// How a spec wants its files read.
pub(super) struct Plan<'n> {
    pub formula: Formula<'n>,
    pub timing: Timing<'n>,
    pub checker: Checker<'n>,
}

impl Plan<'_> {
    pub(super) fn read(&self, names: &[File], files: &dyn Files) -> Option<Recording> {
        let (report, formula) = (self.checker.report, &self.formula);
        let times = match (self.checker.symbols.period, &self.timing) {
            (_, Timing::Column(column)) => {
                return report.fail(
                    Diagnostic::error("`time` is not read yet")
                        .at(column.span, "")
                        .help("give `every`"),
                );
            }
            (Period::Given(period), Timing::Every(row, span)) => {
                Some((*row, period)).filter(|_| span.end > 0)
            }
            (Period::Given(period), _) => Some((period, period)),
            _ => None,
        };
        let units = match times {
            Some((row, _)) if formula.is_power => formula.scale.times(row),
            _ => Some(formula.scale),
        };
        let mut slots = self.checker.fitting(
            units.and_then(|units| Slots::new(units, times)),
            formula.span(),
        )?;
        let wanted = Vec::from_iter(formula.columns.iter().map(|column| Column {
            holds: quoted(column.name),
            name: &column.header.text,
            variants: &[],
            help: "under `columns`, give the name of one column, or its number".to_owned(),
        }));
        let (mut rows, mut gaps, mut first_gap, mut figures) = (0, 0, None, Vec::new());
        for file in names {
            let mut read = || -> Result<Diagnostics, Diagnostics> {
                let input = files.open(&file.name, file.kind);
                let (head, rest) = input.and_then(|input| input.windows()).map_err(|error| {
                    file.span
                        .into_iter()
                        .fold(error, |error, span| error.at(span, WHERE))
                })?;
                let sheet = Sheet::open(&head, &wanted).map_err(|errors| {
                    Vec::from_iter(errors.into_iter().map(|error| error.in_file(&head)))
                })?;
                let before = rows;
                let warnings = sheet.stream(head.clone(), rest, |record| {
                    let value = formula.value(record, &mut figures)?;
                    rows += 1;
                    if rows > limits::RECORDED_ROWS {
                        return Err(record.blame(
                            Diagnostic::limit(Limit::Expansion, "the recording has too many rows")
                                .help("use longer rows"),
                        ));
                    }
                    if value.is_none() {
                        gaps += 1;
                        first_gap.get_or_insert_with(|| record.blame(Diagnostic::warning("")));
                    }
                    slots
                        .push(value.unwrap_or_default(), &file.name, record.line)
                        .ok_or_else(|| record.blame(too_large()))
                })?;
                if rows == before {
                    return Err(Diagnostic::error(format!(
                        "{} has no rows below its header",
                        head.name()
                    ))
                    .help("write a row for each interval")
                    .into());
                }
                Ok(warnings)
            };
            let result = read();
            let is_read = result.is_ok();
            result
                .unwrap_or_else(|errors| errors)
                .into_iter()
                .for_each(|message| report.add(message));
            is_read.then_some(())?;
        }
        if let Some(mut warning) = first_gap {
            warning.message = format!("{gaps} rows count as no harvest");
            report.add(warning);
        }
        report.take(slots.finish(gaps).ok_or_else(too_large))
    }
}
