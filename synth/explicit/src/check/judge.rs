//! What the game says of a step.

use joulesmith_games::{EdgeId, Game, Player, Priority, StateId};
use joulesmith_ir::{Case, Move};

/// A step's way through the game.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Way {
    pub(super) next: StateId,
    /// Its weight.
    pub(super) change: i64,
    /// The least priority of its states, from its position up to the next.
    pub(super) priority: Priority,
}

/// The way of `step`, if the edges of `game` from `position` on are what the step says.
pub(super) fn follow(game: &Game, position: StateId, case: &Case, step: &Move) -> Option<Way> {
    let leaves = |state, edge: EdgeId, owner| {
        let mut edges = game.edges(state);
        let is_own = edges.clone().next() <= Some(edge) && Some(edge) <= edges.next_back();
        (is_own && game.owner(state) == owner).then_some(edge)
    };
    let is_free = |edge: &EdgeId| game.weight(*edge) == 0;
    let mut priority = game.priority(position);
    let mut edge = match (case.edge, step.edge) {
        (Some(first), Some(own)) => {
            let turn = game.target(leaves(position, first, Player::Environment).filter(is_free)?);
            priority = priority.min(game.priority(turn));
            leaves(turn, own, Player::Controller)?
        }
        (Some(edge), None) if game.target(edge) == step.next => {
            leaves(position, edge, Player::Environment)?
        }
        (None, Some(edge)) => leaves(position, edge, Player::Controller)?,
        _ => return None,
    };
    if let Some(reply) = step.reply {
        let fork = game.target(Some(edge).filter(is_free)?);
        priority = priority.min(game.priority(fork));
        edge = leaves(fork, reply, Player::Environment)?;
    }
    let mut state = game.target(edge);
    for _ in 0..game.state_count() {
        if state == step.next {
            return Some(Way {
                next: state,
                change: game.weight(edge),
                priority,
            });
        }
        priority = priority.min(game.priority(state));
        let mut edges = game.edges(state);
        let only = (edges.next()).filter(|only| edges.len() == 0 && is_free(only))?;
        state = game.target(only);
    }
    None
}
