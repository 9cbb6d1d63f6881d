//! Energy parity games with a capacity: Zielonka's algorithm on intervals of levels.
//!
//! The game is a parity game on (state, level) pairs, but that product is never built. More energy
//! never hurts, so every set in the recursion is one interval of levels a state ([`subgame`]), and
//! an attractor moves one end of each interval ([`attractor`]).
//!
//! Two things would make the time grow with the size of the numbers. An attractor can crawl around
//! a cycle one small gain at a time, which [`jump`] cuts short. The recursion can peel off one thin
//! layer of levels at a time, which [`layer`] cuts short. Like any form of Zielonka's algorithm,
//! this one can take time exponential in the number of priorities, though [`zielonka`] keeps
//! the components of a game from multiplying each other's rounds.
//!
//! The controller's rows come from its attractors: [`direct`] where the level is enough to make for
//! the goal, and [`gain`] below that.
//!
//! Several files add methods to the attractor, and each calls only those before it: [`attractor`],
//! [`jump`], [`iterate`], [`direct`] and [`gain`], [`attract`], [`layer`].

mod attract;
mod attractor;
mod direct;
mod gain;
mod heap;
mod iterate;
mod jump;
mod layer;
mod level;
mod rows;
mod sparse_bits;
mod subgame;
#[cfg(test)]
mod tests;
mod tuning;
mod worklist;
mod zielonka;

use crate::{Game, Player, Solution, SolveError, Spoiler, Strategy};
use level::with_level;

/// The least winning level of every state.
pub(crate) fn solve(game: &Game, capacity: u64) -> Result<Solution, SolveError> {
    with_level!(capacity, |top| {
        let (credits, _) = zielonka::solve(game, top, None)?;
        Ok(Solution { credits })
    })
}

/// A strategy that wins from those levels, even if the level is raised at any step.
pub(crate) fn strategy(game: &Game, capacity: u64) -> Result<Strategy, SolveError> {
    with_level!(capacity, |top| {
        let (credits, log) = zielonka::solve(game, top, Some(Player::Controller))?;
        Ok(log.into_strategy(credits, capacity))
    })
}

/// A strategy of the environment that wins below those levels.
pub(crate) fn spoiler(game: &Game, capacity: u64) -> Result<Spoiler, SolveError> {
    with_level!(capacity, |top| {
        let (_, log) = zielonka::solve(game, top, Some(Player::Environment))?;
        Ok(log.into_spoiler(game.state_count()))
    })
}
