//! The result of a run.

use joulesmith_ir::BestRewards;

use super::outside::Outside;
use super::tally::GoalTally;
use super::totals::{ActionTally, RewardTally, Totals, mean};
use crate::trace::Trace;

/// A run in which the controller kept to the spec. It displays as a summary.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub(super) trace: Trace,
    pub(super) goals: Vec<GoalTally>,
    pub(super) totals: Totals,
    pub(super) outside: Option<Outside>,
}

impl Run {
    /// The steps.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// What happened after an assumption was broken, if one was and the run
    /// [carried on](super::Simulator::carry_on).
    pub fn outside(&self) -> Option<&Outside> {
        self.outside.as_ref()
    }

    /// The lowest level of the battery, or of the lead where an average is kept.
    pub fn lowest_level(&self) -> u64 {
        // The step check lets no run go negative, and the lowest is at most the initial level.
        self.trace.lowest_level() as u64
    }

    /// How each goal was served: the assumptions, then the guarantees.
    pub fn goals(&self) -> &[GoalTally] {
        &self.goals
    }

    /// How the goal called `name` was served.
    pub fn goal(&self, name: &str) -> Option<&GoalTally> {
        self.goals.iter().find(|goal| goal.name == name)
    }

    /// The mean of the levels after each step, unless there was no step.
    pub fn mean_level(&self) -> Option<f64> {
        mean(self.totals.levels, self.trace.step_count())
    }

    /// The mean change of energy a step, before any is spilled.
    pub fn mean_energy(&self) -> Option<f64> {
        mean(self.totals.energy, self.trace.step_count())
    }

    /// All energy that came in: the `harvest`, and `every_step.energy` and the action's `energy`, each
    /// where it was a gain.
    pub fn harvest(&self) -> u128 {
        self.totals.harvest
    }

    /// The part of the harvest that was lost at a full battery.
    pub fn spilled(&self) -> u128 {
        self.totals.spilled
    }

    /// The share of the harvest that was spilled, from 0 to 1, if there was any harvest.
    pub fn spilled_share(&self) -> Option<f64> {
        (self.harvest() > 0).then(|| self.spilled() as f64 / self.harvest() as f64)
    }

    /// How often each action was taken, in the spec's order. A spec may have outputs and no actions.
    pub fn actions(&self) -> &[ActionTally] {
        match self.trace.signature().names_actions() {
            true => &self.totals.actions,
            false => &[],
        }
    }

    /// What was earned of each reward term, in the spec's order.
    pub fn rewards(&self) -> &[RewardTally] {
        &self.totals.rewards
    }

    /// The sum of the terms' averages, if there was a reward and a step.
    pub fn average_reward(&self) -> Option<f64> {
        let totals = self.rewards().iter().map(|term| term.total);
        let total = totals.reduce(i128::saturating_add)?;
        mean(total, self.trace.step_count())
    }

    /// The long-run average reward of the best safe moves that
    /// [`Simulator::with_best`](super::Simulator::with_best) has found. Unless
    /// [`is_best_proven`](Self::is_best_proven), it is an estimate.
    pub fn best_reward(&self) -> Option<f64> {
        let terms = self.rewards().iter().map(RewardTally::best);
        terms.reduce(|sum, term| Some(sum? + term?))?
    }

    /// Whether [`best_reward`](Self::best_reward) is proven to be within 0.1% of the best possible.
    pub fn is_best_proven(&self) -> bool {
        self.totals.is_proven
    }

    /// A long-run average reward that no safe moves beat, if
    /// [`Simulator::with_best`](super::Simulator::with_best) has proven one.
    pub fn best_reward_at_most(&self) -> Option<f64> {
        self.totals.at_most.map(f64::from_bits)
    }

    #[doc(hidden)]
    pub fn set_best(&mut self, best: Option<BestRewards>) {
        let Some(best) = best else { return };
        // Adding zero takes the sign off a negative zero.
        let bits = |value: f64| value.is_finite().then(|| (value + 0.0).to_bits());
        for (term, &best) in self.totals.rewards.iter_mut().zip(&best.terms) {
            term.best = bits(best);
        }
        (self.totals.at_most, self.totals.is_proven) = (bits(best.at_most), best.is_proven);
    }
}
