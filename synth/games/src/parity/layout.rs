//! A game's edges backwards, and its states by priority.

use crate::groups::{Predecessors, by_priority};
use crate::{Game, StateId};

/// What both algorithms need to know about a game, computed once.
pub(super) struct Layout<'a> {
    pub(super) game: &'a Game,
    /// Every state, by rising priority.
    pub(super) order: Vec<StateId>,
    pub(super) predecessors: Predecessors<StateId>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(game: &'a Game) -> Self {
        Self {
            game,
            order: by_priority(game),
            predecessors: Predecessors::new(game, |source, _, _| source),
        }
    }
}
