//! Adds up a run's energy, actions and reward.

use joulesmith_ir::{Choice, Counter, Reward, Scope};
use joulesmith_source::Diagnostic;

use crate::context::Context;
use crate::trace::Step;

/// How often a run took one action, with any params.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActionTally {
    /// The action's name.
    pub name: String,
    /// The steps that took it.
    pub taken: usize,
}

/// What a run earned of one reward term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RewardTally {
    /// The term's name.
    pub name: String,
    /// Its sum over the run.
    pub total: i128,
    steps: usize,
    /// The bits of a float, which keep a run `Eq`.
    pub(super) best: Option<u64>,
}

impl RewardTally {
    /// Its average a step, unless the run had no step.
    pub fn average(&self) -> Option<f64> {
        mean(self.total, self.steps)
    }

    /// Its long-run average under the safe moves with the best sum of all terms that
    /// [`Simulator::with_best`](super::Simulator::with_best) has found.
    pub fn best(&self) -> Option<f64> {
        self.best.map(f64::from_bits)
    }
}

pub(super) fn mean(total: i128, steps: usize) -> Option<f64> {
    (steps > 0).then(|| total as f64 / steps as f64)
}

/// Sums over the steps so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Totals {
    pub(super) levels: i128,
    pub(super) energy: i128,
    pub(super) harvest: u128,
    pub(super) spilled: u128,
    pub(super) actions: Vec<ActionTally>,
    pub(super) rewards: Vec<RewardTally>,
    /// The bits of the bound on any safe moves' average, and whether the terms' best are proven.
    pub(super) at_most: Option<u64>,
    pub(super) is_proven: bool,
}

impl Totals {
    pub(super) fn new(context: &Context) -> Self {
        let actions = context.engine.signature().actions.iter();
        let actions = actions.map(|action| ActionTally {
            name: action.name.clone(),
            taken: 0,
        });
        let term = |reward: &Reward| RewardTally {
            name: reward.name.clone(),
            total: 0,
            steps: 0,
            best: None,
        };
        Self {
            actions: actions.collect(),
            rewards: context.preferences.rewards.iter().map(term).collect(),
            ..Self::default()
        }
    }

    /// Enters a `step` that began at the level `before`, with these `values` of the variables and the memory.
    pub(super) fn record(
        &mut self,
        context: &Context,
        counter: Counter,
        before: i128,
        values: &[i64],
        step: &Step,
        is_outside: bool,
    ) -> Result<(), Diagnostic> {
        self.levels = self.levels.saturating_add(step.level);
        self.energy += i128::from(step.energy);
        if counter.ceiling().is_some() {
            self.spilled += (before + i128::from(step.energy)).abs_diff(step.level);
        }
        self.rewards.iter_mut().for_each(|tally| tally.steps += 1);
        let Some(choice @ Choice { action, .. }) = &step.choice else {
            return Ok(());
        };
        self.actions[action.index()].taken += 1;
        let gain = |energy: i64| u128::try_from(energy).unwrap_or(0);
        let Some(system) = context.model.as_ref().and(context.system()) else {
            self.harvest += gain(step.energy);
            return Ok(());
        };
        let inputs = [&step.inputs[..], &step.outcomes].concat();
        let scope = Scope {
            level: before.try_into().unwrap_or(i64::MAX),
            ..system.scope(values, &inputs, choice)
        };
        // The step was allowed, so each term of its energy has a value.
        let terms = system.energy(*action).flat_map(|term| scope.eval(term));
        self.harvest += terms.map(gain).sum::<u128>();
        for (tally, reward) in self.rewards.iter_mut().zip(&context.preferences.rewards) {
            tally.total += match scope.eval(&reward.expr) {
                // The spec promises nothing of its formulas there.
                Err(_) if is_outside => 0,
                value => value.map_err(|error| reward.failure(error))?.into(),
            };
        }
        Ok(())
    }
}
