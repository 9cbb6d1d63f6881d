//! What the guarantees assume of the harvest, in figures and in words.

use std::fmt;
use std::time::Duration;

use joulesmith_ir::harvest::{PARTS, Recording};
use joulesmith_ir::{CERTAIN, Supply};
use joulesmith_source::Diagnostic;

use super::Harvested;
use crate::context::Context;
use crate::problem::Problem;

pub(super) const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// What the guarantees assume of the harvest. It displays as sentences for a design review.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// What the controller counts on in each step.
    pub rate: u64,
    /// How far any stretch may fall behind that rate. So much of the battery is kept in reserve.
    pub shortfall: u64,
    /// What it was taken from, unless the spec gives it by hand.
    pub recording: Option<Recorded>,
    sentences: Vec<String>,
}

/// The figures of a recording. Energies are in the spec's unit, before the margin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recorded {
    /// How many steps it lasts.
    pub steps: usize,
    /// How long that is, if the spec says so.
    pub duration: Option<Duration>,
    /// All its energy.
    pub total: u64,
    /// The rows that count as no harvest, since they have no figure.
    pub gaps: u64,
    /// The darkest day, week and month, as far as it lasts that long.
    pub darkest: Vec<Stretch>,
    /// The stretch that falls furthest behind the promised rate, if any does.
    pub critical: Option<Stretch>,
}

/// A stretch of a recording. It may go on past the end, at the start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// Its length in words, such as `week`.
    pub name: String,
    /// Its steps, from 0.
    pub steps: std::ops::Range<usize>,
    /// Its energy.
    pub total: u64,
    /// Where it stands, as in `site.csv, lines 7 to 30`.
    pub rows: String,
}

impl Promise {
    /// Its statement, a sentence each.
    pub fn sentences(&self) -> &[String] {
        &self.sentences
    }
}

impl fmt::Display for Promise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentences.join(" "))
    }
}

impl Problem {
    /// What the guarantees assume of the weather, if the spec has a `harvest`.
    pub fn promise(&self) -> Option<Promise> {
        self.context.promise()
    }
}

impl Harvested {
    /// The refusal of all that is about a mean payoff.
    pub(crate) fn has_no_average(&self) -> Diagnostic {
        Diagnostic::error("a mean payoff cannot be taken of a spec with a `harvest`")
            .at(self.harvest.span, "its worth depends on the battery")
            .help("`joulesmith size` says what the harvest sustains; for an average, put a steady gain in `every_step`")
    }
}

/// Hundredths of a percent, as in `12.5%`.
pub(super) fn percent(share: u32) -> String {
    format!("{}%", f64::from(share) * 100.0 / CERTAIN as f64)
}

fn units(parts: u128) -> u64 {
    (parts / u128::from(PARTS)).try_into().unwrap_or(u64::MAX)
}

fn stretch(recording: &Recording, name: String, slots: std::ops::Range<usize>) -> Stretch {
    let count = recording.slots.len();
    let total = slots
        .clone()
        .map(|slot| u128::from(recording.slots[slot % count]))
        .sum();
    let ends = [(slots.start, false), (slots.end - 1, true)];
    let [(file, first), (last_file, last)] = ends.map(|(slot, is_last)| {
        let origins = &recording.origins;
        let origin = &origins[origins.partition_point(|origin| origin.slot <= slot % count) - 1];
        let line = origin.line + (slot % count - origin.slot) as u64 * origin.stride;
        (
            &origin.file,
            line + u64::from(is_last) * origin.stride.saturating_sub(1),
        )
    });
    let rows = match file == last_file {
        true if first <= last => format!("{file}, lines {first} to {last}"),
        true => format!("{file}, from line {first} round to line {last}"),
        false => format!("{file}, line {first}, to {last_file}, line {last}"),
    };
    Stretch {
        name,
        steps: recording.step_at(slots.start)..recording.step_at(slots.end),
        total: units(total),
        rows: rows.replace(char::is_control, " "),
    }
}

/// The darkest stretch of so many `days`, if the recording has one.
fn darkest(recording: &Recording, name: &str, days: u32) -> Option<Stretch> {
    let slots = &recording.slots;
    let length = ((DAY * days).as_nanos() / recording.slot_time?.as_nanos()) as usize;
    let mut sum: u128 = slots
        .get(..length)
        .filter(|_| length > 0)?
        .iter()
        .map(|&slot| u128::from(slot))
        .sum();
    let sums = (0..slots.len()).map(|start| {
        let own = sum;
        sum = sum + u128::from(slots[(start + length) % slots.len()]) - u128::from(slots[start]);
        (own, start)
    });
    let (_, start) = sums.min()?;
    Some(stretch(recording, name.into(), start..start + length))
}

/// How long so many slots last, roughly.
fn length(recording: &Recording, slots: usize) -> String {
    let days = recording
        .slot_time
        .map(|time| time.div_duration_f64(DAY) * slots as f64);
    match days {
        Some(days @ 2.0..) => format!("{days:.0} days"),
        Some(days @ 0.1..) => format!("{:.0} hours", days * 24.0),
        _ if recording.step_at(slots) == 1 => "1 step".into(),
        _ => format!("{} steps", recording.step_at(slots)),
    }
}

impl Context {
    /// How an explanation counts the harvest, if there is one.
    pub(crate) fn income_note(&self) -> Option<String> {
        let income = self.harvest.as_ref()?.income;
        let counted = format!(
            "the harvest is counted as a steady {} a step",
            self.amount(income.rate)
        );
        Some(match income.shortfall {
            0 => counted,
            kept => format!(
                "{counted}, with {} kept in reserve for its darkest stretch; `joulesmith size` says how much a controller that knew the weather could save",
                self.amount(kept)
            ),
        })
    }

    pub(crate) fn promise(&self) -> Option<Promise> {
        let harvested = self.harvest.as_ref()?;
        let income = harvested.income;
        let [rate, shortfall] = [income.rate, income.shortfall].map(|amount| self.amount(amount));
        let mut promise = Promise {
            rate: income.rate,
            shortfall: income.shortfall,
            recording: None,
            sentences: vec![format!(
                "The guarantees hold in every future in which no stretch yields less than {rate} a step, less {shortfall}."
            )],
        };
        let Some((recording, margin)) = harvested.recorded() else {
            return Some(promise);
        };
        let deficit = Supply::new(recording, margin).deficit(income.rate);
        let is_critical = !deficit.slots.is_empty() && deficit.shortfall == income.shortfall;
        let lengths = [("day", 1), ("week", 7), ("month", 30)].into_iter();
        let recorded = Recorded {
            steps: recording.step_count(),
            duration: recording
                .slot_time
                .and_then(|time| time.checked_mul(recording.slots.len().try_into().ok()?)),
            total: units(recording.slots.iter().map(|&slot| u128::from(slot)).sum()),
            gaps: recording.gaps,
            darkest: lengths
                .filter_map(|(name, days)| darkest(recording, name, days))
                .collect(),
            critical: is_critical.then(|| {
                stretch(
                    recording,
                    length(recording, deficit.slots.len()),
                    deficit.slots,
                )
            }),
        };
        let less = match margin {
            0 => String::new(),
            _ => format!(", less a margin of {}", percent(margin)),
        };
        promise.sentences = vec![
            format!(
                "The guarantees hold in every future in which no stretch is darker than the darkest recorded stretch of the same length{less}."
            ),
            format!(
                "The recording lasts {} and yields {}.",
                length(recording, recording.slots.len()),
                self.amount(recorded.total)
            ),
        ];
        promise
            .sentences
            .extend(recorded.darkest.iter().map(|stretch| {
                let total = self.amount(stretch.total);
                format!(
                    "Its darkest {} yields {total} ({}).",
                    stretch.name, stretch.rows
                )
            }));
        promise.sentences.extend(recorded.critical.as_ref().map(|stretch| {
            format!(
                "The controller counts on {rate} a step, and keeps {shortfall} in reserve for the {} that fall furthest behind that ({}).",
                stretch.name, stretch.rows
            )
        }));
        promise.recording = Some(recorded);
        Some(promise)
    }
}
