//! What a file's times say about how long its rows last, and about its holes.

use std::time::Duration;

use joulesmith_source::csv::Micros;

use crate::units::{Quantity, Ratio, show_duration, unit};

/// The time between a file's first rows.
pub(super) struct Interval {
    pub length: Micros,
    /// Whether nearly all of them keep it.
    pub is_certain: bool,
    /// Whether rows share their times, as hours do their date. The length is then a mean.
    pub is_coarse: bool,
}

impl Interval {
    /// That of rows that are these `steps` apart, which may have holes, jitter and stray rows.
    pub(super) fn of(steps: &[Micros]) -> Option<Self> {
        let mut sizes = Vec::from_iter(steps.iter().map(|step| step.saturating_abs()));
        sizes.sort_unstable();
        let short = *sizes.get(sizes.len().checked_sub(1)? / 4)?;
        if short == 0 {
            // Only from one change of the time to another is it known how many rows share it.
            let mut changes = (0..steps.len()).filter(|&at| steps[at] != 0);
            let (first, last) = (changes.next()?, changes.next_back()?);
            let tick = *sizes.iter().find(|&&size| size > 0)?;
            let ticks = changes.count() as Micros + 1;
            return Some(Self {
                length: (tick.checked_mul(ticks)? / (last - first) as Micros).max(1),
                is_certain: false,
                is_coarse: true,
            });
        }
        sizes.retain(|size| (short / 2..=short.saturating_add(short / 2)).contains(size));
        let mut length = sizes[sizes.len() / 2];
        // A logger that is woken a little late means a round interval.
        if sizes[sizes.len() / 8] != sizes[sizes.len() * 7 / 8] {
            let rounded = |unit: Micros| length.saturating_add(unit / 2) / unit * unit;
            let mut round = [3_600_000_000, 60_000_000, 1_000_000, 1000]
                .map(rounded)
                .into_iter();
            length = round
                .find(|&round| is_near(round, length))
                .unwrap_or(length);
        }
        let kept = sizes.iter().filter(|&&size| is_near(size, length)).count();
        Some(Self {
            length,
            is_certain: steps.len() > 1 && 4 * kept >= 3 * steps.len(),
            is_coarse: false,
        })
    }

    /// Whether rows of this `length` may be meant.
    pub(super) fn allows(&self, length: Micros) -> bool {
        is_near(length, self.length)
            || !self.is_certain && length.abs_diff(self.length) <= self.length.unsigned_abs() / 10
    }
}

/// Whether `time` is within 2% of `other`.
fn is_near(time: Micros, other: Micros) -> bool {
    time.abs_diff(other) <= other.unsigned_abs() / 50
}

/// Puts rows at whole multiples of an interval, so that jitter makes no holes and drift does not
/// add up.
pub(super) struct Grid {
    interval: Micros,
    /// How far the last row was behind its place.
    lateness: i128,
}

impl Grid {
    pub(super) fn new(interval: Micros) -> Self {
        Self {
            interval,
            lateness: 0,
        }
    }

    /// How many places on a row stands that comes a `step` after the last.
    pub(super) fn advance(&mut self, step: Micros) -> u64 {
        let (interval, since) = (i128::from(self.interval), self.lateness + i128::from(step));
        // If this were the half at which rounding turns, jitter could move rows back and forth.
        let places = match 4 * (since - interval).abs() < 3 * interval {
            true => 1,
            false => ((2 * since + interval) / (2 * interval)).max(0),
        };
        self.lateness = since - places * interval;
        places as u64
    }
}

pub(super) fn quantity(time: Micros) -> Option<Quantity> {
    unit("us")?.times(Quantity::whole(time))
}

pub(super) fn micros(time: Quantity) -> Option<Micros> {
    let count: Ratio = time.over(unit("us")?)?.value;
    count
        .round()
        .to_integer()
        .try_into()
        .ok()
        .filter(|&count| count > 0)
}

pub(super) fn show(time: Micros) -> String {
    show_duration(1, Duration::from_micros(time.unsigned_abs())).unwrap_or_default()
}
