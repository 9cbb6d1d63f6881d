//! What the goals and the rewards say of a step.

use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Bounds, Expr, InputId, Move, Reader, Reward, System, Watch, halves};
use joulesmith_source::Diagnostic;

use crate::explore::intervals::{Hull, Intervals, Stop};

/// A set of the goals that an [`Observer`] watches, by their place in its list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Goals(u32);

const _: () = assert!(Schedule::MOST_AGED <= u32::BITS as usize);

impl Goals {
    pub(crate) fn has(self, goal: usize) -> bool {
        self.0 >> goal & 1 == 1
    }

    fn add(&mut self, goal: usize, holds: bool) {
        self.0 |= u32::from(holds) << goal;
    }
}

/// What was seen in one box of inputs.
#[derive(Default)]
pub(super) struct Seen {
    pub(super) owed: Goals,
    pub(super) branches: Vec<Branch>,
    /// For each branch, its terms.
    rewards: Vec<i64>,
}

/// The part of a move's outcomes in which all that is watched has one value.
pub(super) struct Branch {
    /// The move's place among those that were looked at.
    pub(super) pick: usize,
    pub(super) outcomes: Vec<Bounds>,
    pub(super) met: Goals,
}

/// Why a box of inputs could not be looked at.
pub(super) enum Halt {
    Cut(InputId),
    Error(Box<Diagnostic>),
}

/// The two halves of a box along one `axis`.
pub(super) fn bisect(bounds: &[Bounds], axis: usize) -> [Vec<Bounds>; 2] {
    let (low, high) = bounds[axis];
    let middle = low.saturating_add_unsigned(high.abs_diff(low) / 2);
    halves(bounds, axis, middle + 1)
}

/// Exploration has shown that no goal fails in a reachable step.
fn holds(step: Intervals, expr: &Expr) -> Result<bool, Halt> {
    match step.eval(expr).and_then(Hull::value) {
        Err(Stop::Open(input)) => Err(Halt::Cut(input)),
        value => Ok(value.is_ok_and(|value| value != 0)),
    }
}

impl Seen {
    pub(super) fn reward(&self, at: usize) -> &[i64] {
        let each = self.rewards.len() / self.branches.len();
        &self.rewards[at * each..][..each]
    }
}

#[derive(Default)]
pub(crate) struct Observer<'a> {
    system: Option<&'a System>,
    /// Each with its trigger, if that is known before an action is picked.
    goals: Vec<(&'a Watch, Option<&'a Expr>)>,
    /// Each with whether it reads the level.
    rewards: Vec<(&'a Reward, bool)>,
    spare: &'a [u64],
    /// The counter's highest value, and the battery's.
    bound: u64,
    capacity: u64,
}

impl<'a> Observer<'a> {
    /// A term of the reward that reads the level has a value for each of the `spare` levels above
    /// the position's credit, and then a bound on it up to the `capacity`. Any other has one value.
    pub(crate) fn new(
        system: &'a System,
        schedule: &Schedule<'a>,
        rewards: &'a [Reward],
        (spare, bound, capacity): (&'a [u64], u64, u64),
    ) -> Self {
        let reader = Reader::new(&system.signature, &system.definitions);
        let goals = (schedule.goals.iter()).map(|&watch| (watch, reader.foreseen(watch)));
        let rewards = (rewards.iter()).map(|reward| (reward, reader.of(&reward.expr).level));
        Self {
            system: Some(system),
            goals: goals.collect(),
            rewards: rewards.collect(),
            spare,
            bound,
            capacity,
        }
    }

    /// For each term of the reward, how many values it has.
    pub(super) fn widths(&self) -> Vec<usize> {
        let width = |&(_, reads_level): &_| if reads_level { self.spare.len() + 1 } else { 1 };
        self.rewards.iter().map(width).collect()
    }

    /// The goals that are owed before a step, or of which the variables do not tell.
    pub(super) fn owed(&self, values: &[i64]) -> Goals {
        let mut owed = Goals::default();
        for (at, (watch, _)) in self.goals.iter().enumerate() {
            let value = |expr| self.system.map(|system| system.value(expr, values));
            owed.add(at, watch.owed.as_ref().and_then(value) != Some(0));
        }
        owed
    }

    /// Fills `seen` for the `picks` in a box of `inputs`.
    pub(super) fn look(
        &self,
        (values, credit): (&[i64], u64),
        before: Goals,
        inputs: &[Bounds],
        picks: &[&Move],
        seen: &mut Seen,
    ) -> Result<(), Halt> {
        seen.branches.clear();
        seen.rewards.clear();
        seen.owed = Goals::default();
        let (no_definitions, no_choice) = Default::default();
        let step = Intervals {
            definitions: (self.system).map_or(&no_definitions, |system| &system.definitions),
            variables: values,
            inputs,
            choice: &no_choice,
            level: (0, 0),
        };
        for (at, &(watch, trigger)) in self.goals.iter().enumerate() {
            let is_owed = before.has(at) && watch.owed.is_some()
                || trigger.map_or(Ok(false), |trigger| holds(step, trigger))?;
            seen.owed.add(at, is_owed);
        }
        let (mut inputs, mut later) = (inputs.to_vec(), Vec::new());
        for (pick, taken) in picks.iter().enumerate() {
            let first = inputs.len() - taken.outcomes.len();
            let mut whole = Some(taken.outcomes.clone());
            while let Some(outcomes) = whole.take().or_else(|| later.pop()) {
                inputs[first..].copy_from_slice(&outcomes);
                let (mut step, listed) = (step, seen.rewards.len());
                (step.choice, step.inputs) = (&taken.choice, &inputs);
                match self.judge(step, (credit, before), seen) {
                    Err(Halt::Cut(input)) if input.index() >= first => {
                        seen.rewards.truncate(listed);
                        later.extend(bisect(&outcomes, input.index() - first));
                    }
                    met => seen.branches.push(Branch {
                        pick,
                        outcomes,
                        met: met?,
                    }),
                }
            }
        }
        Ok(())
    }

    /// The owed goals that `step` meets. Its rewards are added to `seen`.
    fn judge(
        &self,
        step: Intervals,
        (credit, before): (u64, Goals),
        seen: &mut Seen,
    ) -> Result<Goals, Halt> {
        let mut met = Goals::default();
        for (at, (watch, _)) in self.goals.iter().enumerate() {
            if before.has(at) || seen.owed.has(at) {
                met.add(at, holds(step, &watch.wanted)?);
            }
        }

        let at = |low: u64, high: u64| Intervals {
            level: (low as i64, high.min(i64::MAX as u64) as i64),
            ..step
        };
        for &(reward, reads_level) in &self.rewards {
            for spare in if reads_level { self.spare } else { &[0] } {
                let level = credit.saturating_add(*spare).min(self.bound);
                match at(level, level).eval(&reward.expr).and_then(Hull::value) {
                    Ok(value) => seen.rewards.push(value),
                    Err(Stop::Open(input)) => return Err(Halt::Cut(input)),
                    Err(Stop::Fault(error)) => {
                        return Err(Halt::Error(reward.failure(error).into()));
                    }
                }
            }
            if reads_level {
                let hull = at(credit, self.capacity).eval(&reward.expr);
                seen.rewards.push(hull.map_or(i64::MAX, |hull| hull.high));
            }
        }
        Ok(met)
    }
}
