//! The strategy checker. It shares no code with the solvers.
//!
//! A strategy is checked as the permit that grants each row's edge on its range of levels. All
//! choice that a permit leaves goes to the environment, so the check is a search for a losing play.
//! Safety is local, since each grant is weakest at its lowest level. Parity is a search for a cycle
//! of grants that has an odd least priority and that the level allows to repeat. No part of it
//! counts through levels.

mod bands;
mod components;
mod descent;
mod permit;
mod piece;
#[cfg(test)]
mod tests;

use crate::{Capacity, EdgeId, Game, Player, Priority, StateId, Strategy};
use bands::BandGraph;
use components::Components;
pub use permit::{Grant, Permit};
use piece::Piece;

/// Why a strategy does not win.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The strategy is for a game with another number of states.
    #[error("the strategy does not fit the game")]
    Mismatch,
    /// The counter would hold energy that the battery cannot.
    #[error("the counter's bound is above the capacity")]
    Bound,
    /// The state's credit is above the bound, or its rows are out of order, leave a level
    /// uncovered or name another state's edge.
    #[error("the credit or the rows of state {} are malformed", .0.0)]
    Malformed(StateId),
    /// An edge leads to a state for which the strategy claims no credit.
    #[error("the play leaves the winning region at state {}", .state.0)]
    Leaves {
        /// Where the edge starts.
        state: StateId,
        /// The edge.
        edge: EdgeId,
    },
    /// An edge ends below its target's credit.
    #[error("level {level} at state {} does not pay for the next move", .state.0)]
    Shortfall {
        /// Where the edge starts.
        state: StateId,
        /// The edge.
        edge: EdgeId,
        /// The level before it.
        level: u64,
    },
    /// The environment can keep the play on a cycle whose least priority is odd.
    #[error("the play can repeat priority {} for ever, near state {}", .priority.0, .state.0)]
    Cycle {
        /// A state of that priority, in the same strongly connected part as the cycle.
        state: StateId,
        /// The cycle's least priority.
        priority: Priority,
    },
}

/// Checks that `strategy` wins from every state for which it claims a credit, at every level from
/// that credit up, against every environment, which may also raise the level at any step.
///
/// No play may drop below a state's credit, or come to a state that has none. The answer is exact,
/// and its cost does not depend on the size of the numbers.
///
/// ```
/// use joulesmith_games::{Capacity, EdgeId, GameBuilder, Phase, Player, Priority, Row, Strategy, check};
///
/// let mut builder = GameBuilder::new();
/// let state = builder.add_state(Player::Controller, Priority(0));
/// builder.add_edge(state, state, 0);
/// builder.add_edge(state, state, -1);
/// let game = builder.build()?;
///
/// let always = |edge| {
///     let mut strategy = Strategy::new(5);
///     strategy.push(Some(0), [Row { from: 0, edge, phase: Phase::GoodForEnergy }]);
///     strategy
/// };
/// assert!(check(&game, Capacity::Bounded(5), &always(EdgeId(0))).is_ok());
/// assert!(check(&game, Capacity::Bounded(5), &always(EdgeId(1))).is_err());
/// # Ok::<(), joulesmith_games::GameError>(())
/// ```
pub fn check(game: &Game, capacity: Capacity, strategy: &Strategy) -> Result<(), Violation> {
    if strategy.credits.len() != game.state_count() {
        return Err(Violation::Mismatch);
    }
    check_permit(game, capacity, &Permit::of_strategy(game, strategy), None)
}

/// Like [`check`], against an environment that also picks among the grants.
///
/// A level from a controller state's credit to the bound that has no grant is
/// [`Violation::Malformed`]. With `only`, a play loses on priorities just if the least that it sees
/// infinitely often is that one and odd, so an even one checks safety alone.
#[doc(hidden)]
pub fn check_permit(
    game: &Game,
    capacity: Capacity,
    permit: &Permit,
    only: Option<Priority>,
) -> Result<(), Violation> {
    if permit.credits.len() != game.state_count() {
        return Err(Violation::Mismatch);
    }
    if capacity.limit().is_some_and(|limit| permit.bound() > limit) {
        return Err(Violation::Bound);
    }
    for state in game.states() {
        check_safety(game, permit, state)?;
    }
    if only.is_some_and(|priority| priority.winner() == Player::Controller) {
        return Ok(());
    }
    let graph = BandGraph::new(game, permit).ok_or(Violation::Mismatch)?;
    check_parity(&graph, only)
}

fn check_safety(game: &Game, permit: &Permit, state: StateId) -> Result<(), Violation> {
    let Some(credit) = permit.credit(state) else {
        return Ok(());
    };
    if credit > permit.bound() {
        return Err(Violation::Malformed(state));
    }
    // Every credit is within the bound, so saturation cannot cause a shortfall.
    let pays = |edge, level: u64| match permit.credit(game.target(edge)) {
        None => Err(Violation::Leaves { state, edge }),
        Some(needed) if i128::from(level) + i128::from(game.weight(edge)) < needed.into() => {
            Err(Violation::Shortfall { state, edge, level })
        }
        Some(_) => Ok(()),
    };
    if game.owner(state) == Player::Environment {
        return game.edges(state).try_for_each(|edge| pays(edge, credit));
    }
    if !permit.is_well_formed(game, state, credit) {
        return Err(Violation::Malformed(state));
    }
    (permit.grants(state)).try_for_each(|grant| pays(grant.edge, grant.from))
}

/// Peels strongly connected components priority by priority, from the least up.
fn check_parity(graph: &BandGraph, only: Option<Priority>) -> Result<(), Violation> {
    let loses = |priority: &Priority| {
        priority.winner() == Player::Environment && only.is_none_or(|only| only == *priority)
    };
    let mut components = Components::new(graph.node_count());
    let mut pending = vec![(0..graph.node_count() as u32).collect::<Vec<_>>()];
    while let Some(mut nodes) = pending.pop() {
        let odd = nodes.iter().map(|&node| graph.priority(node)).filter(loses);
        let Some(priority) = odd.min() else {
            continue;
        };
        nodes.retain(|&node| graph.priority(node) >= priority);
        let parts = components.cyclic(graph, &nodes);
        drop(nodes);
        for mut part in parts {
            if part.iter().any(|&node| graph.priority(node) == priority) {
                let piece = Piece::of_bands(graph, &part, priority, &mut components);
                if let Some(state) = piece.find_cycle() {
                    return Err(Violation::Cycle { state, priority });
                }
                part.retain(|&node| graph.priority(node) > priority);
            }
            pending.push(part);
        }
    }
    Ok(())
}
