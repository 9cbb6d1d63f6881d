//! Games from states and edges in any order.

use crate::groups::running_counts;
use crate::{Game, GameError, Player, Priority, StateId};

/// Builds a [`Game`] from states and edges in any order.
#[derive(Clone, Debug, Default)]
pub struct GameBuilder {
    owners: Vec<Player>,
    priorities: Vec<Priority>,
    edges: Vec<(StateId, StateId, i64)>,
}

impl GameBuilder {
    /// A builder with no states.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a state.
    pub fn add_state(&mut self, owner: Player, priority: Priority) -> StateId {
        self.owners.push(owner);
        self.priorities.push(priority);
        StateId((self.owners.len() - 1) as u32)
    }

    /// Adds an edge. Its ends may be added later.
    pub fn add_edge(&mut self, from: StateId, to: StateId, weight: i64) {
        self.edges.push((from, to, weight));
    }

    /// Checks the graph and lays it out.
    pub fn build(mut self) -> Result<Game, GameError> {
        let states = self.owners.len();
        if self.edges.len() >= u32::MAX as usize {
            return Err(GameError::TooLarge);
        }
        self.edges.sort_by_key(|&(from, ..)| from);
        let sources = self.edges.iter().map(|&(from, ..)| from);
        if let Some(from) = sources.clone().find(|from| from.index() >= states) {
            return Err(GameError::UnknownState(from));
        }
        let offsets = running_counts(states + 1, sources.map(|from| from.index() + 1));
        let ends = self.edges.iter().map(|&(_, to, weight)| (to, weight));
        let (targets, weights) = ends.unzip();
        Game::from_arrays(self.owners, self.priorities, offsets, targets, weights)
    }
}
