//! The Zielonka tree of the liveness goals, with its marks as diagrams.

use std::ops::Range;

use joulesmith_games::Priority;

use crate::dd::{Dd, Pick};
use crate::game::Game;

/// A run that stays under a node, and leaves each of its children again and again, has its priority.
pub(crate) struct Node {
    pub(super) priority: Priority,
    /// The phases under it.
    pub(super) leaves: Range<usize>,
    /// Each with the steps that leave it.
    pub(super) children: Vec<(Dd, Node)>,
}

impl Node {
    /// The tree in which every endless run has this `priority`.
    pub(crate) fn uniform(game: Game, priority: Priority) -> Self {
        Self {
            priority,
            leaves: 0..game.automaton.leaves.len(),
            children: Vec::new(),
        }
    }

    pub(crate) fn of_goals(game: Game) -> Self {
        let leaves = &game.automaton.leaves;
        let first = leaves[0].exits.first().map(|&(_, taken)| taken);
        let priority = first.unwrap_or(leaves[0].otherwise).priority;
        Self::over(game, 0..leaves.len(), priority)
    }

    fn over(game: Game, leaves: Range<usize>, priority: Priority) -> Self {
        let exits = |leaf: usize| {
            let exits = game.automaton.leaves[leaf].exits.iter();
            exits.filter(move |(_, taken)| taken.priority == priority)
        };
        // Each child is left for another sibling.
        let sibling = |leaf| exits(leaf).next().map(|(_, taken)| taken.leaf);
        let all = Vec::from_iter(leaves.clone().filter(|&leaf| sibling(leaf).is_some()));
        let children = all.chunk_by(|&a, &b| sibling(a) == sibling(b)).map(|own| {
            let marks = exits(own[0]).map(|(mark, _)| game.steps.marks[mark.0 as usize].clone());
            let child = Self::over(game, own[0]..own[0] + own.len(), Priority(priority.0 + 1));
            (game.space.meet_all(marks, Pick::ANY), child)
        });
        Self {
            priority,
            leaves,
            children: children.collect(),
        }
    }

    /// Its children. A leaf has one turn of its own.
    pub(super) fn turns(&self) -> usize {
        self.children.len().max(1)
    }
}
