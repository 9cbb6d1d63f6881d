//! Streams the files of a recording, and counts its gaps.

use std::sync::Arc;

use joulesmith_ir::harvest::Recording;
use joulesmith_source::csv::{Clock, Column, Micros, Record, Sheet};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Source, Span, Windows};
use rust_decimal::Decimal;

use super::formula::{Formula, too_large};
use super::slots::Slots;
use super::times::{self, Grid, Interval, show};
use crate::check::{Checker, Period};
use crate::files::WHERE;
use crate::limits::RECORDED_ROWS;
use crate::report::quoted;
use crate::units::Quantity;
use crate::yaml::Scalar;
use crate::{FileKind, Files};

/// A year of daily files may repeat a warning so often that the one about gaps would be lost.
const FILE_WARNINGS: usize = 10;

/// The log gets a line after so many rows.
const ROWS_IN_A_LOG_LINE: u64 = 1_000_000;

pub(super) struct File {
    pub name: Arc<str>,
    pub kind: FileKind,
    /// Where the spec names it, if it does.
    pub span: Option<Span>,
}

/// What says how long a row lasts.
pub(super) enum Timing<'n> {
    Step,
    Every(Quantity),
    Column(&'n Scalar<'n>),
}

/// How a spec wants its files read.
pub(super) struct Plan<'n> {
    pub formula: Formula<'n>,
    pub timing: Timing<'n>,
    pub checker: Checker<'n>,
}

/// The rows that have been read.
struct Rows {
    slots: Slots,
    /// How long each lasts, if the spec has a period.
    interval: Option<Micros>,
    /// With a column of times: their grid, and the clock of the last file.
    grid: Option<Grid>,
    clock: Option<Clock>,
    /// The energy of rows that came too soon, which goes to the next.
    early: Decimal,
    count: u64,
    gaps: u64,
    /// It points at the first gap, and says where that is.
    first_gap: Option<Diagnostic>,
}

impl Plan<'_> {
    pub(super) fn read(&self, names: &[File], files: &dyn Files) -> Option<Recording> {
        let (report, mut rows, mut room) = (self.checker.report, None, FILE_WARNINGS);
        for file in names {
            let (head, rest) = report.take(open(file, files))?;
            let result = self.read_file(file, &head, rest, &mut rows);
            let is_read = result.is_ok();
            let mut messages = result.unwrap_or_else(|errors| errors);
            if is_read {
                messages.truncate(room);
                room -= messages.len();
            }
            for message in messages {
                report.add(match (&message.labels[..], &message.file, file.span) {
                    ([], _, Some(span)) => message.at(span, ""),
                    ([_, ..], None, _) => message.in_file(&head),
                    _ => message,
                });
            }
            is_read.then_some(())?;
        }
        let rows = rows?;
        let (count, gaps, span) = (rows.count, rows.gaps, self.formula.span());
        if let Some(mut warning) = rows.first_gap {
            warning.message += &match gaps {
                1 => format!(": 1 of {count} rows is a gap, and counts"),
                _ => format!(" and later ones: {gaps} of {count} rows are gaps, and count"),
            };
            warning.message += " as no harvest";
            report.add(warning);
        }
        if rows.slots.is_ragged() {
            let message = "the recording ends within a step, whose rest counts as no harvest";
            let warning = Diagnostic::warning(message).at(names.last()?.span.unwrap_or(span), "");
            report.add(warning.help("keep whole days, since it is read as a loop"));
        }
        let recording = rows.slots.finish(gaps);
        report.take(recording.ok_or_else(|| too_large().at(span, "")))
    }

    /// Adds a file to the `rows`, and gives its warnings.
    fn read_file(
        &self,
        file: &File,
        head: &Arc<Source>,
        rest: Windows,
        rows: &mut Option<Rows>,
    ) -> Result<Diagnostics, Diagnostics> {
        let columns = self.formula.columns.iter();
        let wanted =
            Vec::from_iter(columns.map(|own| column(quoted(own.name), own.header, "columns")));
        let sheet = Sheet::open(head, &wanted)?;
        let named = match self.timing {
            Timing::Column(name) => Some(column("the times".to_owned(), name, "time")),
            _ => None,
        };
        let Some(first) = sheet.first_row() else {
            let error = Diagnostic::error(format!("{} has no rows below its header", head.name()));
            return Err(error.help("write one for each interval").into());
        };
        let (mut clock, guess) = sheet.clock(named.as_ref())?;
        let steps = clock.as_ref().map(|clock| clock.first_steps(&sheet));
        let shown = steps.and_then(|steps| Interval::of(&steps));
        let rows = match rows {
            Some(rows) => rows,
            None => rows.insert(self.start(shown.as_ref(), clock.as_ref(), &sheet)?),
        };
        let mut warnings = Vec::from_iter(guess);
        if named.is_none() {
            let doubt = self.compare(shown.as_ref(), rows.interval, head, first)?;
            clock.take_if(|_| doubt.is_some() || shown.is_none_or(|shown| shown.is_coarse));
            warnings.extend(doubt);
        } else if let (Some(clock), Some(before)) = (&mut clock, &rows.clock) {
            clock.follow(before);
        }
        rows.clock = clock;
        let (mut figures, mut total) = (Vec::new(), Total::default());
        warnings.extend(sheet.stream(head.clone(), rest, |record| {
            if rows.clock.is_some() && record.is_empty() {
                return Ok(());
            }
            let value = self.formula.value(record, &mut figures)?;
            total.add(value.unwrap_or_default(), record);
            rows.add(value, self.formula.is_power, file, record)
        })?);
        total.found.map_or(Ok(warnings), |error| Err(error.into()))
    }

    /// No rows yet, of the length that the spec gives or that the first file has `shown`.
    fn start(
        &self,
        shown: Option<&Interval>,
        clock: Option<&Clock>,
        sheet: &Sheet,
    ) -> Result<Rows, Diagnostic> {
        let (formula, mut grid) = (&self.formula, None);
        let times = match (self.checker.symbols.period, &self.timing) {
            (Period::Given(period), Timing::Step) => Some((period, period)),
            (Period::Given(period), Timing::Every(row)) => Some((*row, period)),
            (Period::Given(period), Timing::Column(_)) => {
                let Some(shown) = shown else {
                    clock.map_or(Ok(()), |clock| clock.check(sheet))?;
                    let error = Diagnostic::error("the times do not show how long a row lasts");
                    return Err(error.help("give `every` in place of `time`"));
                };
                grid = Some(Grid::new(shown.length));
                times::quantity(shown.length).zip(Some(period))
            }
            _ => None,
        };
        let units = match times {
            Some((row, _)) if formula.is_power => formula.scale.times(row),
            _ => Some(formula.scale),
        };
        let slots = units.and_then(|units| Slots::new(units, times));
        let Some(slots) = slots else {
            let message = "a row's energy is too large or too fine to be computed exactly";
            let help = "give fewer digits, and an `energy.unit` of about its size";
            return Err(Diagnostic::limit(Limit::Number, message).help(help));
        };
        Ok(Rows {
            slots,
            interval: times.and_then(|(row, _)| times::micros(row)),
            grid,
            clock: None,
            early: Decimal::ZERO,
            count: 0,
            gaps: 0,
            first_gap: None,
        })
    }

    /// Says so if a file has `shown` another interval than the spec has `given`: in an error if that
    /// is certain, and else in a warning.
    fn compare(
        &self,
        shown: Option<&Interval>,
        given: Option<Micros>,
        file: &Source,
        first_row: Span,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let differs = |(shown, given): &(&Interval, _)| !shown.allows(*given);
        let Some((shown, given)) = shown.zip(given).filter(differs) else {
            return Ok(None);
        };
        let (name, length, given) = (file.name(), show(shown.length), show(given));
        let spec = match self.timing {
            Timing::Step => format!("without `every` each is read as a step of {given}"),
            _ => format!("`every` is {given}"),
        };
        let explained = |message: Diagnostic| {
            let help = format!("under `harvest`, write `every: {length}`");
            message.at(first_row, "the times start here").help(help)
        };
        let says = |verb| format!("the rows of {name} {verb} {length} apart, but {spec}");
        match shown.is_certain {
            true => Err(explained(Diagnostic::error(says("are")))),
            false => Ok(Some(explained(Diagnostic::warning(says("seem to be"))))),
        }
    }
}

impl Rows {
    /// Adds the `value` of `record`, after the hole that its time leaves.
    fn add(
        &mut self,
        value: Option<Decimal>,
        is_power: bool,
        file: &File,
        record: &Record,
    ) -> Result<(), Diagnostic> {
        let places = self.advance(record)?;
        if places == 0 {
            record.warn(match is_power {
                true => "skipped a row that came sooner than the file's interval",
                false => "added a row that came sooner than the file's interval to the next",
            });
            let energy = value.filter(|_| !is_power).unwrap_or_default();
            self.early = self.early.saturating_add(energy);
            return Ok(());
        }
        self.count = self.count.saturating_add(places);
        if self.count > RECORDED_ROWS {
            let mut error = too_long("the recording", "rows");
            if let hole @ 1.. = places - 1 {
                error = error.note(format!("a hole in the times above it counts as {hole}"));
            }
            return Err(record.blame(error));
        }
        if self.count.is_multiple_of(ROWS_IN_A_LOG_LINE) {
            log::info!("read {} rows of the recording", self.count);
        }
        let gaps = places - u64::from(value.is_some());
        self.gaps += gaps;
        if gaps > 0 && self.first_gap.is_none() {
            self.first_gap = Some(gap(record, places > 1));
        }
        let value = std::mem::take(&mut self.early).saturating_add(value.unwrap_or_default());
        let mut values = (1..places).map(|_| Decimal::ZERO).chain([value]);
        let pushed = values.try_for_each(|value| self.slots.push(value, &file.name, record.line));
        pushed.ok_or_else(|| record.blame(too_large()))
    }

    /// How many rows on `record` stands. Only a column of times that the spec names moves it.
    fn advance(&mut self, record: &Record) -> Result<u64, Diagnostic> {
        let (Some(clock), Some(interval)) = (&mut self.clock, self.interval) else {
            return Ok(1);
        };
        match (clock.step(record), &mut self.grid) {
            (Ok(Some(step)), Some(grid)) if step > 0 => Ok(grid.advance(step)),
            (Ok(Some(step)), Some(_)) => {
                Err(record.blame(out_of_order(step, clock.joins_months(step, interval))))
            }
            (Err(error), Some(_)) => Err(error),
            (Ok(Some(step)), None)
                if step.abs_diff(interval) > interval.unsigned_abs() / 2
                    && !clock.joins_months(step, interval) =>
            {
                record.warn("read on where the file's times jump; with `time` in place of `every`, a hole counts as a gap");
                Ok(1)
            }
            _ => Ok(1),
        }
    }
}

/// Looks for a last row that sums up the others and does not say so.
#[derive(Default)]
struct Total {
    sum: Decimal,
    terms: u64,
    found: Option<Diagnostic>,
}

impl Total {
    /// With fewer terms, a row may be their sum by chance.
    const TERMS: u64 = 50;

    fn add(&mut self, value: Decimal, record: &Record) {
        self.found = None;
        if value.is_zero() {
            return;
        }
        if self.terms >= Self::TERMS
            && value.saturating_add(value) > self.sum
            && (value - self.sum).abs() < self.sum / Decimal::ONE_THOUSAND
        {
            let error = Diagnostic::error("the last row brings as much as all others together");
            self.found = Some(record.blame(error.help("if it is their total, remove it")));
        }
        (self.sum, self.terms) = (self.sum.saturating_add(value), self.terms + 1);
    }
}

fn open<'f>(file: &File, files: &'f dyn Files) -> Result<(Arc<Source>, Windows<'f>), Diagnostic> {
    let open = || files.open(&file.name, file.kind);
    let opened = open().and_then(|input| {
        if input.may_have_more_lines(RECORDED_ROWS) && open()?.has_more_lines(RECORDED_ROWS)? {
            return Err(too_long(&file.name, "lines"));
        }
        input.windows()
    });
    opened.map_err(|error| match file.span {
        Some(span) if error.limit.is_some() => error.at(span, ""),
        Some(span) => error.at(span, WHERE),
        None => error,
    })
}

fn column<'n>(holds: String, name: &'n Scalar, key: &str) -> Column<'n> {
    Column {
        holds,
        name: &name.text,
        variants: &[],
        help: format!("under `{key}`, give the name of one column, or its number"),
    }
}

fn too_long(what: &str, rows: &str) -> Diagnostic {
    let message = format!("{what} has more than {RECORDED_ROWS} {rows}");
    Diagnostic::limit(Limit::Expansion, message)
        .help("sum its rows into longer ones, or keep fewer years")
}

fn gap(record: &Record, is_hole: bool) -> Diagnostic {
    let reason = match is_hole {
        true => "the times leave a hole above this row",
        false => "a figure in this row is missing or negative",
    };
    let warning = Diagnostic::warning(format!("{}, line {}", record.file(), record.line));
    let help = "that is safe, and at night it costs nothing; fill a long gap by day, or it sets the battery's size";
    record.blame(warning.note(reason).help(help))
}

fn out_of_order(step: Micros, joins_months: bool) -> Diagnostic {
    let message = match step {
        0 => "this row has the same time as the one before".to_owned(),
        _ => format!("the times go back by {}", show(step)),
    };
    Diagnostic::error(message).help(match joins_months {
        true => "list the files in time order; a typical year joins months of different years, so give it `every` in place of `time`",
        false => "put the rows and the files in time order, and log in UTC if the clocks change in autumn; or give `every` in place of `time`",
    })
}
