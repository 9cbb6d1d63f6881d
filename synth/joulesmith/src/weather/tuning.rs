//! Tunes a ladder's thresholds by replaying the recording: a coordinate search with steps that halve.

use fastrand::Rng;
use joulesmith_ir::harvest::{Recording, units};
use joulesmith_ir::{Lift, Machine, QUARTERS, Thresholds, VariableId};

use super::moves::Moves;
use super::prices::{Policy, Safe, draw};

/// A longer recording is sampled in so many stretches, of so many steps in all.
const STRETCHES: usize = 16;
const MOST_STEPS: usize = 1 << 20;
/// The steps of all replays together.
const MOST_WORK: usize = 1 << 28;
/// The most amounts of one clock.
const MOST_AMOUNTS: u64 = 32;
/// The first step of the search is a quarter of the spare levels, and it is halved so often.
const HALVINGS: u32 = 5;

/// A controller on its battery.
pub(super) struct Replay<'a> {
    pub(super) machine: &'a Machine,
    pub(super) moves: &'a Moves,
    pub(super) rungs: &'a [Policy<'a>],
    pub(super) rate: i64,
    pub(super) gauge_error: i64,
    /// What a move above the first rung must leave on the counter besides its need.
    pub(super) spare: i64,
}

/// A change of the thresholds by some amount.
type Shift = Box<dyn Fn(&mut Thresholds, i64)>;

impl Replay<'_> {
    /// With no recording, the rungs share the spare levels evenly.
    pub(super) fn thresholds(&self, recording: Option<&Recording>) -> Thresholds {
        let floor = self.machine.gauge.initial_credit as i64;
        let (room, count) = (
            self.machine.gauge.bound as i64 - floor,
            self.rungs.len() as i64,
        );
        let mut best = Thresholds {
            scores: (1..count).map(|rung| floor + room * rung / count).collect(),
            lifts: Vec::new(),
            surprise: 0,
        };
        let Some(recording) = recording else {
            return best;
        };
        let clocks = self.moves.clocks(self.machine.signature.variables.len());
        best.lifts = clocks
            .map(|clock| self.lift(VariableId(clock as u32)))
            .collect();
        let weather = self.sample(recording);
        let (mut most, mut replays) = (
            self.earned(&best, &weather),
            MOST_WORK / weather.len().max(1),
        );
        for halvings in 0..=HALVINGS {
            let amount = (room / 4) >> halvings;
            for shift in shifts(&best, halvings).iter().filter(|_| amount > 0) {
                for amount in [amount, -amount] {
                    let before = most;
                    while replays > 0 {
                        let mut tried = best.clone();
                        shift(&mut tried, amount);
                        tried.scores.sort_unstable();
                        replays -= 1;
                        match self.earned(&tried, &weather) {
                            earned if earned > most => (best, most) = (tried, earned),
                            _ => break,
                        }
                    }
                    if most > before {
                        break;
                    }
                }
            }
        }
        best.lifts
            .retain(|lift| lift.amounts.iter().any(|&amount| amount != 0));
        best
    }

    fn lift(&self, clock: VariableId) -> Lift {
        let signature = &self.machine.signature;
        let values = signature.value_count(signature.variables[clock.index()].ty);
        // A power of two takes no division.
        let width = values.div_ceil(MOST_AMOUNTS).next_power_of_two();
        Lift {
            clock,
            width: width as i64,
            amounts: vec![0; values.div_ceil(width) as usize],
        }
    }

    /// The harvest of each step, and a lot for its inputs. The stretches keep the clocks in step.
    fn sample(&self, recording: &Recording) -> Vec<(i64, f64)> {
        let (all, period) = (recording.step_count(), self.moves.period);
        let (count, length) = match all <= MOST_STEPS {
            true => (1, all),
            false => (STRETCHES, (MOST_STEPS / STRETCHES).next_multiple_of(period)),
        };
        let starts = (0..count).map(|stretch| all / count * stretch / period * period);
        let parts = starts
            .flat_map(|start| start..start + length)
            .map(|step| recording.parts_in(step));
        let mut rng = Rng::with_seed(0);
        units(parts)
            .map(|units| (units as i64, rng.f64()))
            .collect()
    }

    /// The total reward from a full battery, with a true gauge.
    fn earned(&self, thresholds: &Thresholds, weather: &[(i64, f64)]) -> f64 {
        let signature = &self.machine.signature;
        let lifts = Vec::from_iter(self.moves.places.iter().map(|place| {
            let of_clock = |lift: &Lift| {
                let lowest = *signature
                    .range(signature.variables[lift.clock.index()].ty)
                    .start();
                lift.amounts[((place.values[lift.clock.index()] - lowest) / lift.width) as usize]
            };
            thresholds.lifts.iter().map(of_clock).sum::<i64>()
        }));
        let full = self.machine.gauge.bound as i64;
        let (mut at, mut level, mut counter, mut expected, mut total) = (0, full, full, full, 0.0);
        for &(harvest, lot) in weather {
            let shown = level - self.gauge_error;
            counter = counter.max(shown);
            let score =
                shown + lifts[at] + (shown - expected).max(0) * thresholds.surprise / QUARTERS;
            let highest = thresholds
                .scores
                .iter()
                .filter(|&&least| score >= least)
                .count();
            let (case, lot) = draw(&self.moves.places[at].cases, |case| case.chance, lot);
            let taken = |rung: usize| {
                let is_paid = |safe: &Safe| rung == 0 || counter >= safe.need + self.spare;
                (*self.rungs[rung][at].get(case)?).filter(is_paid)
            };
            let Some(Safe { own, .. }) = (0..=highest).rev().find_map(taken) else {
                break;
            };
            let branch = &own.branches[draw(&own.branches, |branch| branch.chance, lot).0];
            total += match branch.rewards[..] {
                [reward] => reward,
                ref rewards => rewards[(level * rewards.len() as i64 / (full + 1)) as usize],
            };
            counter = (counter + branch.energy).min(full);
            expected = (shown + branch.energy).clamp(0, full);
            level = (level + branch.energy - self.rate + harvest).clamp(0, full);
            at = branch.next;
        }
        total
    }
}

/// What a round of the search tries. Early rounds move a clock's amounts in blocks.
fn shifts(thresholds: &Thresholds, halvings: u32) -> Vec<Shift> {
    let count = thresholds.scores.len();
    let mut shifts: Vec<Shift> = vec![
        Box::new(|own, amount| own.scores.iter_mut().for_each(|score| *score += amount)),
        Box::new(move |own, amount| {
            (0..)
                .zip(&mut own.scores)
                .for_each(|(rung, score)| *score += amount * rung / count as i64)
        }),
        Box::new(|own, amount| {
            own.surprise = (own.surprise + amount.signum()).clamp(0, 16 * QUARTERS)
        }),
    ];
    for (clock, lift) in thresholds.lifts.iter().enumerate() {
        let block = (lift.amounts.len() >> (2 + halvings)).max(1);
        for start in (0..lift.amounts.len()).step_by(block) {
            shifts.push(Box::new(move |own, amount| {
                let amounts = own.lifts[clock].amounts.iter_mut();
                amounts
                    .skip(start)
                    .take(block)
                    .for_each(|lift| *lift += amount);
            }));
        }
    }
    shifts.extend(
        (0..count).map(|rung| -> Shift { Box::new(move |own, amount| own.scores[rung] += amount) }),
    );
    shifts
}
