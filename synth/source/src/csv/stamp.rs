//! Reads the text of a cell as a date, a time of day or both, however a logger spells them.

use time::{Date, Month};

use super::clock::{DAY, HOUR, MINUTE, Micros, SECOND};

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// What the cells of a row say about its time.
#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    pub year: Option<i64>,
    pub month: Option<i64>,
    /// Of the month, or else of the year.
    pub day: Option<i64>,
    /// Whether month and day may be each other, as in `01/02/2018`.
    pub may_swap: bool,
    /// Since that day began, in UTC if the cell gives its offset.
    pub time: Option<Micros>,
}

impl Stamp {
    /// Its time since some fixed one, with month and day as read or `swapped`. Without a year it is
    /// in one that is no leap year.
    pub(super) fn moment(self, swapped: bool) -> Option<Micros> {
        let (month, day) = match self.month {
            Some(month) if swapped && self.may_swap => (self.day?, month),
            Some(month) => (month, self.day.unwrap_or(1)),
            None => (1, 1),
        };
        let year = self.year.unwrap_or(2001).try_into().ok()?;
        let month = Month::try_from(u8::try_from(month).ok()?).ok()?;
        let date = Date::from_calendar_date(year, month, day.try_into().ok()?).ok()?;
        let counted = self.day.filter(|_| self.month.is_none()).unwrap_or(1);
        let days = counted.checked_add(i64::from(date.to_julian_day()) - 1)?;
        days.checked_mul(DAY)?.checked_add(self.time.unwrap_or(0))
    }

    /// Adds what `cell` says, if it is a date or a time.
    pub(super) fn read(&mut self, cell: &str) -> Option<()> {
        // The numbers of the date as they are written, and the month if that is a word.
        let (mut numbers, mut count, mut month) = ([""; 3], 0, None);
        let (mut rest, mut time, mut offset) = (cell, None, 0);
        while let Some(&first) = rest.as_bytes().first() {
            let is_dated = count + usize::from(month.is_some()) == 3;
            match first {
                b'0'..=b'9' => match take(&mut rest, u8::is_ascii_digit) {
                    hour if time.is_none() && hour.len() <= 2 && rest.starts_with(':') => {
                        time = Some(time_of_day(hour, &mut rest)?);
                    }
                    digits if count == 0 && matches!(digits.len(), 8 | 10 | 12 | 14) => {
                        (numbers, count) = ([&digits[..4], &digits[4..6], &digits[6..8]], 3);
                        time = time.or(compact_time(&digits[8..]));
                    }
                    digits if is_dated && time.is_none() => time = Some(compact_time(digits)?),
                    digits => {
                        *numbers.get_mut(count).filter(|_| !is_dated)? = digits;
                        count += 1;
                    }
                },
                b'+' | b'-' if time.is_some() && (is_dated || count == 0) => {
                    rest = &rest[1..];
                    let size = match take(&mut rest, u8::is_ascii_digit) {
                        hour if rest.starts_with(':') => time_of_day(hour, &mut rest)?,
                        digits => compact_time(digits)?,
                    };
                    offset = if first == b'+' { size } else { -size };
                }
                // The end of an interval follows.
                b'/' if time.is_some() && is_dated => break,
                _ if first.is_ascii_alphabetic() => {
                    let word = take(&mut rest, u8::is_ascii_alphabetic);
                    let starts = |start: &str| {
                        word.get(..start.len())
                            .is_some_and(|own| own.eq_ignore_ascii_case(start))
                    };
                    if word.len() == 2 && (starts("am") || starts("pm")) {
                        time = Some(time? % (12 * HOUR) + if starts("pm") { 12 * HOUR } else { 0 });
                    }
                    // Other words are weekdays and zones.
                    month = month.or((1..)
                        .zip(MONTHS)
                        .find_map(|(number, name)| starts(name).then_some(number)));
                }
                _ => rest = &rest[rest.ceil_char_boundary(1)..],
            }
        }
        if count > 0 || time.is_none() {
            let is_dotted = cell.matches('.').count() > 1;
            self.read_date(&numbers[..count], month, is_dotted, time.is_some())?;
        }
        self.time = time.map(|time| time - offset).or(self.time);
        Some(())
    }

    fn read_date(
        &mut self,
        numbers: &[&str],
        month: Option<i64>,
        is_dotted: bool,
        has_time: bool,
    ) -> Option<()> {
        let number = |digits: &str| digits.parse::<i64>().ok();
        let (year, (month, day), may_swap) = match (numbers, month) {
            (&[day], Some(month)) => (None, (month, number(day)?), false),
            (&[year, day], Some(month)) if year.len() == 4 => {
                (Some(year), (month, number(day)?), false)
            }
            (&[day, year], Some(month)) => (Some(year), (month, number(day)?), false),
            (&[year, month, day], None) if year.len() == 4 => {
                (Some(year), (number(month)?, number(day)?), false)
            }
            (&[day, month, year], None) if is_dotted => {
                (Some(year), (number(month)?, number(day)?), false)
            }
            (&[month, day, year], None) => (Some(year), (number(month)?, number(day)?), true),
            (&[month, day], None) if has_time => (None, (number(month)?, number(day)?), true),
            _ => return None,
        };
        self.year = match year {
            Some(year) if year.len() <= 2 => Some(2000 + number(year)?),
            Some(year) => Some(number(year).filter(|year| (1900..2200).contains(year))?),
            None => self.year,
        };
        (self.month, self.day, self.may_swap) = (Some(month), Some(day), may_swap);
        Some(())
    }
}

/// Takes the ASCII characters that pass `test` off the start of `rest`.
fn take<'t>(rest: &mut &'t str, test: impl Fn(&u8) -> bool) -> &'t str {
    let taken;
    (taken, *rest) = rest.split_at(rest.bytes().take_while(test).count());
    taken
}

/// `12:30` or `12:30:05.25`, where `rest` starts at the first colon.
fn time_of_day(hour: &str, rest: &mut &str) -> Option<Micros> {
    let mut after = |marks: &[char]| {
        *rest = rest.strip_prefix(marks)?;
        Some(take(rest, u8::is_ascii_digit))
    };
    let (minute, second) = (after(&[':'])?, after(&[':']));
    let fraction = second.and_then(|_| after(&['.', ','])).unwrap_or_default();
    let digits = fraction.bytes().zip([100_000, 10_000, 1000, 100, 10, 1]);
    let micros: Micros = digits
        .map(|(digit, worth)| Micros::from(digit - b'0') * worth)
        .sum();
    Some(sum([hour, minute, second.unwrap_or("0")])? + micros)
}

/// `12`, `1230` or `123005`.
fn compact_time(digits: &str) -> Option<Micros> {
    match digits.len() {
        1 | 2 => sum([digits, "0", "0"]),
        4 => sum([&digits[..2], &digits[2..], "0"]),
        6 => sum([&digits[..2], &digits[2..4], &digits[4..]]),
        _ => None,
    }
}

/// An hour, a minute and a second. A day may end at 24:00, and a minute have a leap second.
fn sum(parts: [&str; 3]) -> Option<Micros> {
    let [hour, minute, second] = parts.map(|part| part.parse::<Micros>().ok());
    let (hour, minute, second) = (hour?, minute?, second?);
    (hour <= 24 && minute < 60 && second <= 60)
        .then(|| hour * HOUR + minute * MINUTE + second * SECOND)
}
