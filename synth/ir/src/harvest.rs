//! The energy that the weather brings, as a spec gives it.

use std::sync::Arc;
use std::time::Duration;

use joulesmith_source::Span;

/// Harvests are counted in so many parts of the spec's unit, so that a dim hour is not rounded away.
pub const PARTS: u64 = 1_000_000;

/// A spec's `harvest`, and how well its device can measure the battery.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Harvest {
    /// What is known of it.
    pub weather: Weather,
    /// How far a reading of the battery may be too high.
    pub gauge_error: GaugeError,
    /// Where it was written.
    pub span: Span,
}

/// What is known of the harvest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Weather {
    /// No stretch is darker than the darkest of its length in the recording, less the margin.
    Recorded {
        /// The recording, read as a loop.
        recording: Arc<Recording>,
        /// In hundredths of a percent, below [`CERTAIN`](crate::CERTAIN).
        margin: u32,
    },
    /// No stretch yields less than a steady rate, less a shortfall.
    AtLeast {
        /// In [`PARTS`] a step.
        rate: u64,
        /// In units.
        shortfall: u64,
    },
}

/// How far a reading of the battery may be too high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaugeError {
    /// So many units.
    Units(u64),
    /// So many hundredths of a percent of the capacity.
    Share(u32),
}

/// The harvest of a site, in slots of one length. A slot is a row, or as many as fit in a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recording {
    /// Each slot's energy in [`PARTS`], which may come at any time within it. There is at least one.
    pub slots: Vec<u64>,
    /// How long a slot lasts.
    pub pace: Pace,
    /// How long that is in time, if the spec says so.
    pub slot_time: Option<Duration>,
    /// The rows that had no figure or were missing, and count as no harvest.
    pub gaps: u64,
    /// Where the slots come from, by rising slot. The first is at slot 0.
    pub origins: Vec<Origin>,
}

/// So many slots last as long as so many steps, in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    /// Above 0.
    pub slots: u64,
    /// Above 0.
    pub steps: u64,
}

/// Where a run of slots was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The first of them.
    pub slot: usize,
    /// The file, as the spec names it.
    pub file: Arc<str>,
    /// The line at which that slot begins, from 1.
    pub line: u64,
    /// How many lines on each further slot begins. It is 0 in a hole in the times.
    pub stride: u64,
}

impl Recording {
    /// The step in which `slot` begins.
    pub fn step_at(&self, slot: usize) -> usize {
        (slot as u128 * u128::from(self.pace.steps) / u128::from(self.pace.slots)) as usize
    }

    /// How many whole steps it lasts.
    pub fn step_count(&self) -> usize {
        self.step_at(self.slots.len())
    }

    /// The harvest of a step of the loop in [`PARTS`], if each slot's comes evenly.
    pub fn parts_in(&self, step: usize) -> u64 {
        // A step lasts `slots` ticks, and a slot `steps`.
        let [slots, steps] = [self.pace.slots, self.pace.steps].map(u128::from);
        let (from, to) = (step as u128 * slots, (step as u128 + 1) * slots);
        let within = |slot: u128| {
            let energy = u128::from(self.slots[(slot % self.slots.len() as u128) as usize]);
            let until = |tick: u128| energy * tick.saturating_sub(slot * steps).min(steps) / steps;
            (until(to) - until(from)) as u64
        };
        (from / steps..to.div_ceil(steps))
            .map(within)
            .fold(0, u64::saturating_add)
    }
}

/// Harvests in [`PARTS`] as whole units. What one has left over goes to the next.
pub fn units(parts: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
    parts.scan(0_u64, |left, parts| {
        let sum = left.saturating_add(parts);
        *left = sum % PARTS;
        Some(sum / PARTS)
    })
}
