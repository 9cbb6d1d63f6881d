//! What the game says of a step.

use joulesmith_games::{EdgeId, Game, Player, Priority, StateId};
use joulesmith_ir::{Case, Listing, Move};

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub(super) listing: &'a dyn Listing,
    /// The listing's game, with the counter's changes as weights.
    pub(super) game: &'a Game,
}

/// A step's way through the game.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// Its weight.
    pub(super) change: i64,
    /// The least priority of its states, from its position up to the next.
    pub(super) priority: Priority,
}

impl Judge<'_> {
    /// The way of `step`, if the game's edges from `position` on are what the step says.
    pub(super) fn follow(self, position: StateId, case: &Case, step: &Move) -> Option<Way> {
        let game = self.game;
        let leaves = |state, edge: EdgeId, owner| {
            let mut edges = game.edges(state);
            game.owner(state) == owner
                && edges.clone().next() <= Some(edge)
                && Some(edge) <= edges.next_back()
        };
        let mut priority = game.priority(position);
        let (edge, follows) = match (case.edge, step.edge) {
            (Some(first), Some(own)) => {
                priority = priority.min(game.priority(game.target(first)));
                let is_free =
                    leaves(position, first, Player::Environment) && game.weight(first) == 0;
                (
                    own,
                    is_free && leaves(game.target(first), own, Player::Controller),
                )
            }
            (Some(edge), None) => (
                edge,
                leaves(position, edge, Player::Environment) && game.target(edge) == step.next,
            ),
            (None, Some(edge)) => (edge, leaves(position, edge, Player::Controller)),
            (None, None) => return None,
        };
        let mut edge = follows.then_some(edge)?;
        if let Some(reply) = step.reply {
            let fork = game.target(edge);
            priority = priority.min(game.priority(fork));
            edge = (game.weight(edge) == 0 && leaves(fork, reply, Player::Environment))
                .then_some(reply)?;
        }
        let mut state = game.target(edge);
        for _ in 0..game.state_count() {
            if state == step.next {
                return Some(Way {
                    change: game.weight(edge),
                    priority,
                });
            }
            priority = priority.min(game.priority(state));
            let mut edges = game.edges(state);
            let only = (edges.next()).filter(|&only| edges.len() == 0 && game.weight(only) == 0)?;
            state = game.target(only);
        }
        None
    }
}
