//! What is asked of a controller beyond its spec.

use std::sync::Arc;

use joulesmith_games::mean_payoff::Ratio;
use joulesmith_ir::{Counter, Engine, Request};
use joulesmith_source::Diagnostic;

use crate::brief::Brief;

/// Options for [`Problem::synthesize_with`](crate::Problem::synthesize_with).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) mean_payoff: Option<Ratio>,
    shield: bool,
    pub(crate) max_table_bytes: Option<u64>,
}

impl Options {
    /// The controller that the spec alone asks for.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `step_with` and `permits`, which take the firmware's own wishes.
    pub fn shield(mut self, enabled: bool) -> Self {
        self.shield = enabled;
        self
    }

    /// Keeps an average of `average` a step. The counter then measures the lead over that average,
    /// not a battery.
    pub fn mean_payoff(mut self, average: Ratio) -> Self {
        self.mean_payoff = Some(average);
        self
    }

    /// Gives up promptness and reward until the constant tables take at most this many `bytes`.
    pub fn max_table_bytes(mut self, bytes: u64) -> Self {
        self.max_table_bytes = Some(bytes);
        self
    }

    /// An engine that makes a better controller than the problem's own, if there is one: it lists its states,
    /// or tells apart all values of the inputs.
    pub(crate) fn better_engine(
        &self,
        brief: &Brief,
    ) -> Result<Option<Arc<dyn Engine>>, Diagnostic> {
        let Some(model) = brief
            .exact
            .as_ref()
            .map(|it| &it.model)
            .or(brief.model.as_ref())
        else {
            return Ok(None);
        };
        let is_keen = !brief.preferences.rewards.is_empty()
            || self.max_table_bytes.is_some()
            || self.mean_payoff.is_some();
        brief.engines.rather(
            model,
            brief.battery.capacity,
            (brief.engine.kind(), brief.exact.is_none()),
            is_keen,
        )
    }

    pub(crate) fn request<'b>(&self, brief: &'b Brief) -> Request<'b> {
        let battery = brief.battery;
        Request {
            counter: self
                .mean_payoff
                .map_or(Counter::Battery(battery.capacity), lead),
            initial_level: battery.initial.filter(|_| self.mean_payoff.is_none()),
            preferences: &brief.preferences,
            shield: self.shield,
            max_table_bytes: self.max_table_bytes,
        }
    }
}

pub(crate) fn lead(average: Ratio) -> Counter {
    Counter::Lead {
        numerator: average.numerator(),
        denominator: average.denominator(),
    }
}
