//! Finds the columns that say when a row was recorded, and measures the time from row to row.

use std::ops::Range;

use super::cells::{is_figure, is_in, loose, matches};
use super::header::{Column, UNIT_ROWS, places};
use super::rows::Row;
use super::sheet::Sheet;
use super::stamp::Stamp;
use super::stream::Record;
use crate::{Diagnostic, Diagnostics, Span};

/// A time in microseconds.
pub type Micros = i64;

pub(super) const SECOND: Micros = 1_000_000;
pub(super) const MINUTE: Micros = 60 * SECOND;
pub(super) const HOUR: Micros = 60 * MINUTE;
pub(super) const DAY: Micros = 24 * HOUR;

/// The rows from which a file's interval is told.
const SAMPLED_ROWS: usize = 1000;

/// What a column says about the time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Year,
    Month,
    Day,
    DayOfYear,
    Hour,
    Minute,
    Second,
    /// 1230 for half past twelve.
    HourAndMinute,
    /// A date, a time of day or both.
    Text,
    /// A count of so many microseconds each.
    Count(f64),
}

/// The names of columns that hold one part. `min` is a minute only after an hour.
const NAMES: [(Part, &str); 7] = [
    (Part::Year, "year yr yyyy"),
    (Part::Month, "month mo"),
    (Part::Day, "day dy"),
    (Part::DayOfYear, "doy jday day_of_year"),
    (Part::Hour, "hour hr"),
    (Part::Minute, "minute min"),
    (Part::Second, "second sec"),
];

/// The words in a header that say that its numbers are times.
const TIME_WORDS: &str =
    "time timestamp datetime date epoch unix unixtime utc ts uptime elapsed millis";

/// The words in a header that give a count its unit.
const UNITS: [(Micros, &str); 6] = [
    (1, "us micros microseconds"),
    (1000, "ms millis milliseconds"),
    (SECOND, "s sec secs second seconds"),
    (MINUTE, "min mins minute minutes"),
    (HOUR, "h hr hrs hour hours"),
    (DAY, "d day days"),
];

/// Reads the times of a file's rows, in their order.
#[derive(Clone)]
pub struct Clock {
    parts: Vec<(usize, Part)>,
    /// Whether the month may come before the day, and whether after, for all that has been read.
    orders: [bool; 2],
    /// The last row's time in each of those orders.
    last: [Option<Micros>; 2],
    is_first_of_month: bool,
}

impl Clock {
    /// The time from the last row to `record`, which the first does not have.
    pub fn step(&mut self, record: &Record) -> Result<Option<Micros>, Diagnostic> {
        (self.advance(&record.row)).ok_or_else(|| record.blame(self.unreadable(&record.row)))
    }

    /// Refuses the first row of `sheet` whose time cannot be read.
    pub fn check(&self, sheet: &Sheet) -> Result<(), Diagnostic> {
        let mut clock = self.clone();
        let unread = sheet.first_rows().find(|row| clock.advance(row).is_none());
        unread.map_or(Ok(()), |row| {
            Err(self.unreadable(&row).at(row.span, "in this row"))
        })
    }

    fn unreadable(&self, row: &Row) -> Diagnostic {
        let cells = self
            .parts
            .iter()
            .filter_map(|&(place, _)| Some(&**row.cells.get(place)?));
        let message = match Vec::from_iter(cells).join(" ").trim() {
            "" => "this row has no time".to_owned(),
            text => format!("`{text:.60}` is not a time"),
        };
        Diagnostic::error(message)
            .help("write all times alike, as in `2024-03-09 14:30` or in Unix seconds; or give `every` in place of `time`")
    }

    /// Whether a `step` to the last row is `interval` but for whole days, and into a new month. A
    /// typical year joins months from different years so, and many exports leave out a leap day.
    pub fn joins_months(&self, step: Micros, interval: Micros) -> bool {
        self.is_first_of_month && step.abs_diff(interval).is_multiple_of(DAY.unsigned_abs())
    }

    /// Goes on from where the clock of the file `before` stopped.
    pub fn follow(&mut self, before: &Self) {
        self.last = before.last;
    }

    /// The steps between the first rows of `sheet`, as far as they can be read.
    pub fn first_steps(&self, sheet: &Sheet) -> Vec<Micros> {
        let mut clock = self.clone();
        let rows = sheet.first_rows().take(SAMPLED_ROWS);
        rows.filter_map(|row| clock.advance(&row)?).collect()
    }

    fn advance(&mut self, row: &Row) -> Option<Option<Micros>> {
        let stamp = self.stamp(row)?;
        let as_read = stamp.moment(false);
        let swapped = if stamp.may_swap {
            stamp.moment(true)
        } else {
            as_read
        };
        let now = [
            as_read.filter(|_| self.orders[0]),
            swapped.filter(|_| self.orders[1]),
        ];
        now[0].or(now[1])?;
        let steps = [0, 1].map(|order| now[order]?.checked_sub(self.last[order]?));
        // From `01/02` to `02/02` is a day rather than a month.
        let step = steps
            .into_iter()
            .flatten()
            .min_by_key(|step| (*step <= 0, step.unsigned_abs()));
        self.orders = [0, 1].map(|order| now[order].is_some() && steps[order] == step);
        self.last = now;
        let day = if self.orders[0] || !stamp.may_swap {
            stamp.day
        } else {
            stamp.month
        };
        self.is_first_of_month = day == Some(1);
        // A clock with no date starts anew at midnight.
        let wraps = |step: &Micros| stamp.day.is_none() && (1 - DAY..-DAY / 2).contains(step);
        Some(step.map(|step| if wraps(&step) { step + DAY } else { step }))
    }

    fn stamp(&self, row: &Row) -> Option<Stamp> {
        let mut stamp = Stamp::default();
        for &(place, part) in &self.parts {
            let cell = &**row.cells.get(place)?;
            let counted = |unit: f64| {
                let count = cell
                    .parse::<f64>()
                    .or_else(|_| cell.replace(',', ".").parse());
                let micros = (count.ok()? * unit).round();
                (micros.abs() < 1e18).then_some(micros as Micros)
            };
            let whole = || Some(counted(1.0)?).filter(|count| count.abs() < 1_000_000);
            let mut add = |micros| stamp.time = Some(stamp.time.unwrap_or(0) + micros);
            match part {
                Part::Year => stamp.year = Some(whole()?),
                Part::Month => stamp.month = Some(whole()?),
                Part::Day | Part::DayOfYear => stamp.day = Some(whole()?),
                Part::Hour => add(counted(HOUR as f64)?),
                Part::Minute => add(counted(MINUTE as f64)?),
                Part::Second => add(counted(SECOND as f64)?),
                Part::HourAndMinute => add(whole()? / 100 * HOUR + whole()? % 100 * MINUTE),
                Part::Text => stamp.read(cell)?,
                Part::Count(unit) => (stamp.day, stamp.time) = (Some(0), Some(counted(unit)?)),
            }
        }
        Some(stamp)
    }
}

/// The first rows of a file, and those above them that may name their columns and units.
struct Head<'a> {
    titles: Vec<Row<'a>>,
    rows: Vec<Row<'a>>,
}

impl<'a> Sheet<'a> {
    /// The clock in the `named` column, and in those that complete it, as a date does a time of day.
    /// With none named, it is the one that the file shows, if any. The warning is for a guessed unit.
    pub fn clock(
        &self,
        named: Option<&Column>,
    ) -> Result<(Option<Clock>, Option<Diagnostic>), Diagnostics> {
        let head = Head {
            titles: self.titles(),
            rows: self.first_rows().take(8).collect(),
        };
        let Some(first) = head.rows.first() else {
            return Ok((None, None));
        };
        let mut parts = self
            .maker
            .map_or_else(|| head.shown(), |maker| maker.clock().to_vec());
        let mut warning = None;
        if let Some(column) = named {
            let names = |row: &&Row| !matches(&row.cells, column.name).is_empty();
            let header = head.titles.iter().find(names).or(head.titles.first());
            let place = match (header, column.place()) {
                (None, Some(place)) if place < first.cells.len() => place,
                _ => places(
                    header.unwrap_or(first),
                    std::slice::from_ref(column),
                    header.is_some(),
                )?[0],
            };
            if parts.iter().all(|&(own, _)| own != place) {
                let part = head.part(place).unwrap_or_else(|| {
                    let guess = Diagnostic::warning(format!(
                        "{}: took the times for seconds",
                        self.source.name()
                    ));
                    let help = "put their unit in the header, as in `time (ms)`";
                    warning = Some(guess.at(first.span.clone(), "").help(help));
                    Part::Count(SECOND as f64)
                });
                parts = vec![(place, part)];
            }
        }
        let says = |order: &str| {
            let mut labels = parts.iter().flat_map(|&(place, _)| head.labels(place));
            labels.any(|label| label.replace(['/', '.', '_'], "").contains(order))
        };
        let clock = Clock {
            orders: [!says("ddmm"), !says("mmdd") || says("ddmm")],
            parts,
            last: [None; 2],
            is_first_of_month: false,
        };
        Ok(((!clock.parts.is_empty()).then_some(clock), warning))
    }

    /// Where its first row of values is, if it has one.
    pub fn first_row(&self) -> Option<Span> {
        let first = self.cut(self.body.range.clone()).next()?;
        Some(first.map_or(self.body.range.clone(), |row| row.span).into())
    }

    fn first_rows(&self) -> impl Iterator<Item = Row<'a>> {
        let rows = self.cut(self.body.range.clone()).flatten();
        rows.filter(|row| row.filled() > 0 && self.skip(row).is_none())
    }

    /// The header and the units, or else the rows above the values that are about as wide as they.
    pub(super) fn titles(&self) -> Vec<Row<'a>> {
        let first = &self.layout.first;
        let within = |range: Range<usize>| {
            let rows = self.cut(range).flatten();
            Vec::from_iter(rows.filter(|row| 2 * row.cells.len() > first.cells.len()))
        };
        if self.layout.has_header {
            return [
                vec![first.clone()],
                within(first.span.end + 1..self.body.range.start),
            ]
            .concat();
        }
        let above = within(0..first.span.start);
        above.into_iter().rev().take(UNIT_ROWS + 1).collect()
    }
}

impl Head<'_> {
    fn labels(&self, place: usize) -> impl Iterator<Item = String> {
        (self.titles.iter()).filter_map(move |row| Some(loose(row.cells.get(place)?)))
    }

    fn is_called(&self, place: usize, words: &str) -> bool {
        let mut labels = self.labels(place);
        labels.any(|label| {
            label
                .split(|letter: char| !letter.is_alphabetic())
                .any(|word| is_in(words, word))
        })
    }

    /// The columns of a timestamp, of a date and a time of day, or of the parts of those.
    fn shown(&self) -> Vec<(usize, Part)> {
        let cells = &self.rows[0].cells;
        let is_time =
            |place| self.is_called(place, TIME_WORDS) || place == 0 && self.is_called(place, "t");
        let timed = (0..cells.len())
            .filter(|&place| is_time(place) || cells[place].parse::<f64>().is_err());
        let timed = Vec::from_iter(timed.filter_map(|place| Some((place, self.part(place)?))));
        let with = |test: fn(Stamp) -> bool| {
            let passes = |&(place, part): &(usize, Part)| {
                part == Part::Text && self.text(place).is_some_and(test)
            };
            timed.iter().copied().find(passes)
        };
        let whole = with(|stamp| stamp.day.is_some() && stamp.time.is_some());
        let rises =
            |place| (self.rows.iter().map(|row| number(row, place))).is_sorted_by(|a, b| a < b);
        let is_count =
            |&(place, part): &(usize, Part)| part != Part::Text && is_time(place) && rises(place);
        let count = timed.iter().copied().find(is_count);
        let date = with(|stamp| stamp.day.is_some());
        let time = with(|stamp| stamp.time.is_some());
        if let Some(column) = whole.or(count.filter(|_| date.is_none() || time.is_none())) {
            return vec![column];
        }
        let mut parts = Vec::from_iter(date.into_iter().chain(time));
        for (part, names) in NAMES {
            let is_named = |&place: &usize| {
                is_figure(&cells[place]) && self.labels(place).any(|label| is_in(names, &label))
            };
            let has = |other| parts.iter().any(|&(_, known)| known == other);
            let is_needed = match part {
                Part::Hour => time.is_none(),
                Part::Minute => has(Part::Hour),
                Part::Second => has(Part::Minute),
                Part::DayOfYear => date.is_none() && !has(Part::Month) && !has(Part::Day),
                _ => date.is_none(),
            };
            let place = (0..cells.len()).filter(|_| is_needed).find(is_named);
            parts.extend(place.map(|place| (place, part)));
        }
        // The column may be named after its time zone.
        if let Some(&(place, Part::DayOfYear | Part::Text)) =
            parts.last().filter(|_| time.is_none())
            && self.is_called(place + 1, "est cst mst pst akst hst ast lst utc hhmm time")
        {
            parts.push((place + 1, Part::HourAndMinute));
        }
        parts
    }

    fn text(&self, place: usize) -> Option<Stamp> {
        let mut stamp = Stamp::default();
        stamp.read(self.rows[0].cells.get(place)?)?;
        stamp.moment(false).or(stamp.moment(true)).and(Some(stamp))
    }

    /// What a column of times holds, unless it is a count of no known unit. For a column that holds
    /// no times, it is text that cannot be read.
    fn part(&self, place: usize) -> Option<Part> {
        let Some(first) = number(&self.rows[0], place).filter(|_| self.text(place).is_none())
        else {
            return Some(Part::Text);
        };
        let named = UNITS.iter().find(|(_, words)| self.is_called(place, words));
        let next = self.rows.get(1).and_then(|row| number(row, place));
        Some(Part::Count(match (named, first) {
            (Some(&(unit, _)), _) => unit as f64,
            // A spreadsheet counts days from 1900.
            (_, 2e4..8e4) if next.is_some_and(|next| next - first < 1.0) => DAY as f64,
            // Unix time, in the unit that puts it after 1973.
            (_, 1e8..1e11) => 1e6,
            (_, 1e11..1e14) => 1e3,
            (_, 1e14..1e17) => 1.0,
            (_, 1e17..) => 1e-3,
            _ => return None,
        }))
    }
}

fn number(row: &Row, place: usize) -> Option<f64> {
    row.cells.get(place)?.replace(',', ".").parse().ok()
}
