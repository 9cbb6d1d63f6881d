//! Turns a Joulesmith model into a game. It is internal to Joulesmith: use the `joulesmith` crate.
//!
//! Goals become monitors and a parity automaton, whose states are hidden variables. A breadth-first
//! search then visits every reachable valuation. The game has three layers:
//!
//! - a *position* for each valuation, where the environment picks among the distinct effects that
//!   inputs can have;
//! - a *turn* for each distinct list of outcomes, where the controller picks one;
//! - a *gate* before a position for each priority with which steps enter it. Steps of the greatest
//!   priority need none.

mod arena;
mod code;
mod evaluator;
mod expand;
mod formula;
mod intern;
mod layout;
mod liveness;
mod messages;
mod monitors;
mod partition;
mod plan;
mod search;
#[cfg(test)]
mod tests;
mod trace;
mod world;

use joulesmith_ir::{GoalId, Model};
use joulesmith_source::{Diagnostic, Limits};

use plan::{Faults, Plan};
pub use world::ModelWorld;

/// Builds the game of `model`. Now and then, `progress` is told how many states it has so far.
///
/// # Errors
///
/// A reachable step is faulty, a reachable state allows no input, or a limit is passed.
pub fn explore(
    model: &Model,
    limits: &Limits,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<ModelWorld, Diagnostic> {
    let plan = Plan::new(model, limits, &|_| true, Faults::Report)?;
    search::run(plan, search::threads(), progress)
}

/// Builds the game of `model` without the guarantees that are not `kept`. Goals keep their ids.
///
/// Dropping a guarantee can lead where the spec never meant to go. So here a faulty move is not
/// allowed, and a position that allows no input has no cases and is won.
///
/// # Errors
///
/// A limit is passed.
pub fn explore_with(
    model: &Model,
    limits: &Limits,
    progress: &(dyn Fn(u64) + Sync),
    kept: &dyn Fn(GoalId) -> bool,
) -> Result<ModelWorld, Diagnostic> {
    let plan = Plan::new(model, limits, kept, Faults::Avoid)?;
    search::run(plan, search::threads(), progress)
}
