//! Turns a transition system into a game.
//!
//! The acceptance condition becomes a parity automaton, whose state is one more hidden variable. A
//! breadth-first search then visits every reachable valuation. The game has these layers:
//!
//! - a *position* for each valuation, where the environment picks among the distinct effects that
//!   inputs can have;
//! - a *turn* for each distinct list of moves, where the controller picks one;
//! - a *fork* for each distinct list of effects that a move's outcomes can have, where the
//!   environment picks one. A move with one effect needs none;
//! - a *gate* before a position for each priority with which steps enter it. Steps of the greatest
//!   priority need none.

mod batch;
mod code;
mod evaluator;
mod expand;
pub(crate) mod intervals;
mod listing;
mod messages;
mod partial_game;
mod partition;
mod plan;
mod search;
#[cfg(test)]
mod tests;
mod trace;

use joulesmith_ir::{Faults, System};
use joulesmith_source::{Diagnostic, Limits};

pub(crate) use expand::MOVES_PER_BOX;
pub use listing::ModelListing;
pub use search::Search;

/// Builds the game of `system`. Now and then, `progress` is told how many states it has so far.
///
/// # Errors
///
/// A limit is passed, or there are `faults` to report.
pub fn explore(
    system: System,
    limits: &Limits,
    faults: Faults,
    progress: &dyn Fn(u64),
) -> Result<ModelListing, Diagnostic> {
    let mut search = Search::new(system, limits, faults)?;
    search.advance(u64::MAX, progress)?;
    search.finish()
}
