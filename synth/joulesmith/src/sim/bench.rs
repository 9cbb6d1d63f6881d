//! What a run is held against.

use joulesmith_ir::harvest::Weather;
use joulesmith_ir::{BestRewards, Counter};

use crate::context::Context;
use crate::engines;
use crate::error::Error;
use crate::options::Options;
use crate::problem::Problem;

/// A borrowed problem, with the options that its controller was made with.
#[derive(Clone, Copy, Debug)]
pub struct Bench<'p> {
    pub(super) context: &'p Context,
    problem: &'p Problem,
    options: &'p Options,
    /// Whether traces forget all but their last steps.
    pub(super) summary_only: bool,
    /// What is replayed, with a gauge. With none, a harvest comes as the steady income of the game.
    pub(super) weather: Option<&'p Weather>,
    /// Whether runs go on past a broken assumption.
    pub(super) carries_on: bool,
}

impl<'p> Bench<'p> {
    /// A bench whose traces keep every step.
    pub fn new(problem: &'p Problem, options: &'p Options) -> Self {
        let harvest = problem.context.harvest.as_ref();
        Self {
            context: &problem.context,
            problem,
            options,
            summary_only: false,
            weather: harvest.map(|harvested| &harvested.harvest.weather),
            carries_on: false,
        }
    }

    /// See [`Simulator::summary_only`](super::Simulator::summary_only).
    pub fn summary_only(mut self, enabled: bool) -> Self {
        self.summary_only = enabled;
        self
    }

    pub(crate) fn weather(self, weather: Option<&'p Weather>) -> Self {
        Self { weather, ..self }
    }

    /// A lead over an average has no level to carry on with.
    pub(crate) fn carry_on(mut self, enabled: bool) -> Self {
        self.carries_on = enabled && self.options.mean_payoff.is_none();
        self
    }

    /// Whether random inputs have chances of their own, rather than even ones.
    pub fn has_typical(self) -> bool {
        !self.context.preferences.typical.is_empty()
    }

    /// Whether the spec has a reward.
    pub fn has_reward(self) -> bool {
        !self.context.preferences.rewards.is_empty()
    }

    /// Each reward term's average under the best safe moves; none if the engine cannot tell.
    pub fn best_rewards(self) -> Result<Option<BestRewards>, Error> {
        if !self.has_reward() || self.context.harvest.is_some() {
            return Ok(None);
        }
        let request = self.options.request(self.context);
        let engine = engines::for_rewards(self.problem, &request);
        let best = engine.and_then(|engine| engine.best_rewards(&request));
        best.map_err(|error| self.context.error(error))
    }

    pub(super) fn counter(self) -> Counter {
        self.options.request(self.context).counter
    }
}
