//! What is asked of a controller beyond its spec.

use joulesmith_games::mean_payoff::Ratio;
use joulesmith_ir::{Counter, Request};

use crate::context::Context;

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

    pub(crate) fn request<'b>(&self, context: &'b Context) -> Request<'b> {
        let battery = context.battery;
        Request {
            counter: (self.mean_payoff).map_or(Counter::Battery(battery.capacity), lead),
            initial_level: battery.initial.filter(|_| self.mean_payoff.is_none()),
            preferences: &context.preferences,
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
