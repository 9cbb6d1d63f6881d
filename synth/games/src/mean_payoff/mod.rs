//! Mean-payoff parity games, by reduction to energy parity games.
//!
//! A state's *value* is the highest long-run average weight that the controller can ensure while it
//! wins the parity condition. It has none where the parity condition is lost. Reaching the value
//! itself may take infinite memory; any lower average takes only finite memory.
//!
//! Every function fails with [`SolveError::Overflow`] if the weights, multiplied by the denominator
//! of a threshold or a value, give energy levels beyond 63 bits.
//!
//! ```
//! use joulesmith_games::mean_payoff::{self, Ratio};
//! use joulesmith_games::{GameBuilder, Player, Priority};
//!
//! let mut builder = GameBuilder::new();
//! let day = builder.add_state(Player::Controller, Priority(0));
//! let night = builder.add_state(Player::Environment, Priority(1));
//! builder.add_edge(day, night, 5);
//! builder.add_edge(night, day, -1);
//! builder.add_edge(night, day, -2);
//! let game = builder.build()?;
//!
//! assert_eq!(mean_payoff::value(&game, day)?, Ratio::new(3, 2));
//! assert_eq!(mean_payoff::at_least(&game, Ratio::from(2))?, [false, false]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ratio;
mod search;
mod subgame;
#[cfg(test)]
mod tests;

use crate::unbounded::ZeroCycles;
use crate::{EdgeId, Game, Player, SolveError, StateId, parity};
pub use ratio::{ParseRatioError, Ratio};
use subgame::Subgame;

/// The value of every state, as a mean per edge.
pub fn values(game: &Game) -> Result<Vec<Option<Ratio>>, SolveError> {
    values_per_step(game, |_| true)
}

/// The value of `state`, as a mean per edge.
pub fn value(game: &Game, state: StateId) -> Result<Option<Ratio>, SolveError> {
    value_per_step(game, state, |_| true)
}

/// Whether each state has a value of at least `threshold`, as a mean per edge.
pub fn at_least(game: &Game, threshold: Ratio) -> Result<Vec<bool>, SolveError> {
    at_least_per_step(game, threshold, |_| true)
}

/// Like [`values`], but divides by the number of edges that `counts` accepts. Every cycle must hold
/// such an edge.
pub fn values_per_step(
    game: &Game,
    counts: impl Fn(EdgeId) -> bool,
) -> Result<Vec<Option<Ratio>>, SolveError> {
    let mut values = vec![None; game.state_count()];
    search::values(parity_region(game, counts), None, |state, value| {
        values[state.index()] = Some(value)
    })?;
    Ok(values)
}

/// Like [`value`], but divides by the number of edges that `counts` accepts. Every cycle must hold
/// such an edge.
pub fn value_per_step(
    game: &Game,
    state: StateId,
    counts: impl Fn(EdgeId) -> bool,
) -> Result<Option<Ratio>, SolveError> {
    let region = parity_region(game, counts);
    let mut found = None;
    if region.origins.contains(&state) {
        search::values(region, Some(state), |other, value| {
            if other == state {
                found = Some(value);
            }
        })?;
    }
    Ok(found)
}

/// Like [`at_least`], but divides by the number of edges that `counts` accepts. Every cycle must
/// hold such an edge.
pub fn at_least_per_step(
    game: &Game,
    threshold: Ratio,
    counts: impl Fn(EdgeId) -> bool,
) -> Result<Vec<bool>, SolveError> {
    Subgame::whole(game, counts).reaches(threshold, ZeroCycles::Won)
}

/// The states that have a value.
fn parity_region(game: &Game, counts: impl Fn(EdgeId) -> bool) -> Subgame {
    let parity = parity::solve(game);
    let is_won = |state| parity.winner(state) == Player::Controller;
    let won: Vec<_> = game.states().map(is_won).collect();
    let [_, region] = Subgame::whole(game, counts).split(&won);
    region
}
