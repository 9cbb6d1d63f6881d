//! From a harvest to a game that needs no new state.
//!
//! Say that no stretch of the weather falls more than a *shortfall* behind a steady *rate*. Play the
//! game with that rate as income, and with a minimum that is higher by the shortfall. The real level
//! is then below the game's by at most what the weather owes, so it stays above the real minimum.

use std::ops::Range;

use crate::formula::{binary, int};
use crate::harvest::{PARTS, Pace, Recording, Weather};
use crate::{BinaryOp, CERTAIN, System};

/// What a controller counts on: no stretch of `n` steps yields less than `n * rate - shortfall`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Income {
    /// In units a step.
    pub rate: u64,
    /// In units.
    pub shortfall: u64,
}

impl System {
    /// The system in which `income` stands for the harvest.
    #[must_use]
    pub fn with_income(mut self, income: Income) -> Self {
        let rate = int(income.rate as i64);
        self.every_step.energy = Some(match self.every_step.energy.take() {
            Some(own) => binary(BinaryOp::Add, own, rate),
            None => rate,
        });
        self.signature.minimum = self.signature.minimum.saturating_add(income.shortfall);
        self
    }
}

/// A recording less its margin, with each slot rounded down to whole units.
#[derive(Debug)]
pub struct Supply {
    slots: Vec<u64>,
    pace: Pace,
}

/// The stretch that falls furthest behind some rate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deficit {
    /// Its slots. Those past the end of the recording count from its start again.
    pub slots: Range<usize>,
    /// By how much.
    pub shortfall: u64,
}

impl Supply {
    /// `margin` is in hundredths of a percent.
    pub fn new(recording: &Recording, margin: u32) -> Self {
        let kept = CERTAIN as u128 - u128::from(margin);
        let units = |&slot: &u64| (u128::from(slot) * kept / CERTAIN as u128) as u64 / PARTS;
        Self {
            slots: recording.slots.iter().map(units).collect(),
            pace: recording.pace,
        }
    }

    /// The highest rate that it keeps up for ever.
    pub fn mean(&self) -> u64 {
        let total: u128 = self.slots.iter().map(|&slot| u128::from(slot)).sum();
        let steps = self.slots.len() as u128 * u128::from(self.pace.steps);
        (total * u128::from(self.pace.slots) / steps) as u64
    }

    /// The worst stretch of the loop for a `rate` up to the [`mean`](Self::mean). For a higher rate,
    /// the worst of two rounds.
    pub fn deficit(&self, rate: u64) -> Deficit {
        let [rate, steps, slots] = [rate, self.pace.steps, self.pace.slots].map(i128::from);
        // What is owed counts in `slots`ths of a unit.
        let (mut owed, mut from, mut most, mut worst) = (0, 0, 0, 0..0);
        for (at, &slot) in self.slots.iter().chain(&self.slots).enumerate() {
            owed += rate * steps - i128::from(slot) * slots;
            if owed <= 0 {
                (owed, from) = (0, at + 1);
            } else if owed > most {
                (most, worst) = (owed, from..at + 1);
            }
        }
        // A stretch may begin just after one slot's energy has come, and end just before another's does.
        let ends = 2 * rate * if slots == 1 { steps - 1 } else { steps };
        let shortfall = ((most + ends) as u128).div_ceil(slots as u128);
        Deficit {
            slots: worst,
            shortfall: shortfall.try_into().unwrap_or(u64::MAX),
        }
    }
}

impl Income {
    /// Whether `weather` keeps this promise. It is part of the proof, so it shares nothing with
    /// [`Supply`]: it compares sums from the start, and rounds nothing.
    pub fn is_kept_by(self, weather: &Weather) -> bool {
        let [rate, shortfall] = [self.rate, self.shortfall].map(i128::from);
        let (recording, margin) = match weather {
            Weather::Recorded { recording, margin } => (recording, i128::from(*margin)),
            &Weather::AtLeast {
                rate: parts,
                shortfall: own,
            } => return rate * i128::from(PARTS) <= parts.into() && shortfall >= own.into(),
        };
        let proof = || {
            let [steps, slots] = [recording.pace.steps, recording.pace.slots].map(i128::from);
            let unit = i128::from(PARTS) * i128::from(CERTAIN);
            let due = (rate * unit).checked_mul(steps)?;
            // So much is due in the part of a slot at either end of a stretch.
            let end = if slots == 1 { due - rate * unit } else { due };
            let allowed = (shortfall * unit).checked_mul(slots)? - end.checked_mul(2)?;
            let (mut lead, mut best, mut is_kept) = (0_i128, 0, true);
            for _ in 0..2 {
                for &slot in &recording.slots {
                    let brought = i128::from(slot) * (i128::from(CERTAIN) - margin);
                    lead = lead.checked_add(brought.checked_mul(slots)? - due)?;
                    best = lead.max(best);
                    is_kept &= best.checked_sub(lead)? <= allowed;
                }
            }
            // Unless a round loses ground, further ones make no stretch worse.
            Some(is_kept && lead >= 0)
        };
        proof() == Some(true)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    /// The most that any stretch of steps is behind `rate`, if each slot's energy comes when that is worst.
    fn oracle(units: &[u64], pace: Pace, rate: u64) -> u64 {
        let steps = 3 * units.len() as u64 * pace.steps;
        let behind = |from: u64, to: u64| {
            let is_inside = |slot: &u64| {
                slot * pace.steps >= from * pace.slots && (slot + 1) * pace.steps <= to * pace.slots
            };
            let inside = (0..steps * pace.slots).filter(is_inside);
            let brought: u64 = inside.map(|slot| units[slot as usize % units.len()]).sum();
            ((to - from) * rate).saturating_sub(brought)
        };
        let stretches = (0..steps / 3).flat_map(|from| (from..steps).map(move |to| (from, to)));
        stretches.map(|(from, to)| behind(from, to)).max().unwrap()
    }

    #[test]
    fn the_shortfall_is_the_worst_stretch_and_the_check_takes_no_less() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (slots, steps) = [(1, 1), (1, 1), (1, 3), (3, 2), (2, 3)][rng.usize(..5)];
            let pace = Pace { slots, steps };
            let units = Vec::from_iter((0..rng.usize(1..6)).map(|_| rng.u64(..3) * rng.u64(..20)));
            let recording = Recording {
                slots: units.iter().map(|unit| 2 * unit * PARTS).collect(),
                pace,
                slot_time: None,
                gaps: 0,
                origins: Vec::new(),
            };
            let supply = Supply::new(&recording, 5_000);
            let weather = Weather::Recorded {
                recording: Arc::new(recording),
                margin: 5_000,
            };
            let is_kept = |rate, shortfall| Income { rate, shortfall }.is_kept_by(&weather);
            let rate = rng.u64(..=supply.mean());
            let (shortfall, worst) = (supply.deficit(rate).shortfall, oracle(&units, pace, rate));
            assert!(
                shortfall == worst || shortfall > worst && slots > 1,
                "{units:?} at {pace:?}"
            );
            assert!(is_kept(rate, shortfall));
            assert!(shortfall == 0 || !is_kept(rate, shortfall - 1));
            assert!(!is_kept(supply.mean() + 1, 1 << 40));
        }
    }
}
