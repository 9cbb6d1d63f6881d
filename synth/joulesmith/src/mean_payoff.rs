//! The steady surplus per step that a design can sustain while it meets its goals.

use joulesmith_explicit::{Request, lead_game, step_edges};
use joulesmith_games::{Capacity, mean_payoff};
use joulesmith_ir::Counter;
use joulesmith_source::Diagnostic;

use crate::{Error, Problem, Ratio, Synthesis};

/// The answer of [`Problem::mean_payoff`]. A value is `None` where the goals cannot be met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeanPayoff {
    /// The best long-run average of energy per step, from the start.
    pub value: Option<Ratio>,
    /// Each state's name and value, for graph form and PGSolver files.
    pub values: Option<Vec<(String, Option<Ratio>)>>,
}

impl Problem {
    /// The exact mean-payoff parity value. The capacity plays no part.
    pub fn mean_payoff(&self) -> Result<MeanPayoff, Error> {
        let Some(graph) = self.graph() else {
            return Ok(MeanPayoff {
                value: self.value_at_start()?,
                values: None,
            });
        };
        let values = mean_payoff::values(&graph.game)?;
        let named = graph
            .game
            .states()
            .map(|state| (graph.names.of(state), values[state.index()]));
        Ok(MeanPayoff {
            value: values[graph.start.index()],
            values: Some(named.collect()),
        })
    }

    fn value_at_start(&self) -> Result<Option<Ratio>, Error> {
        let counted = step_edges(self.world());
        Ok(mean_payoff::value_per_step(
            self.game(),
            self.start(),
            |edge| counted[edge.index()],
        )?)
    }

    /// Whether a controller with finite memory keeps an average of `average` a step. The value
    /// itself may take infinite memory; any average below it does not.
    pub fn keeps_average(&self, average: Ratio) -> Result<bool, Error> {
        let solution = joulesmith_games::solve(&self.lead_game(average)?, Capacity::Unbounded)?;
        Ok(solution.credit(self.start()).is_some())
    }

    /// Builds and checks a controller that meets the goals and keeps an average of `average` a
    /// step. Its counter measures its lead over that average, not a battery.
    pub fn synthesize_mean_payoff(&self, average: Ratio) -> Result<Synthesis<'_>, Error> {
        let strategy =
            joulesmith_games::synthesize(&self.lead_game(average)?, Capacity::Unbounded)?;
        if strategy.credit(self.start()).is_some() {
            let counter = Counter::Lead {
                numerator: average.numerator(),
                denominator: average.denominator(),
            };
            return self.compile(
                &strategy,
                &Request {
                    counter,
                    initial_level: None,
                },
            );
        }
        let headline = format!(
            "no controller for `{}` keeps an average of {} a step",
            self.name(),
            self.amount(average)
        );
        let refusal = Diagnostic::error(headline);
        let refusal = match self.value_at_start()? {
            None => refusal.note("the goals cannot be met at any average").help("`joulesmith explain` shows why"),
            Some(value) if value == average => refusal
                .note("that is exactly the best average, and only a controller with infinite memory reaches it")
                .help("ask for any average below it"),
            Some(value) => refusal.note(format!("the best average is {}", self.amount(value))).help("ask for less"),
        };
        Err(Error::unrealizable(&self.source, refusal))
    }

    fn lead_game(&self, average: Ratio) -> Result<joulesmith_games::Game, Error> {
        Ok(lead_game(
            self.world(),
            average.numerator(),
            average.denominator(),
        )?)
    }
}
