//! The Zielonka tree of the liveness goals, with its marks as diagrams.

use std::ops::Range;

use joulesmith_games::Priority;

use crate::arena::Arena;
use crate::dd::{Dd, Pick};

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
    pub(crate) fn uniform(arena: Arena, priority: Priority) -> Self {
        Self {
            priority,
            leaves: 0..arena.automaton.leaves.len(),
            children: Vec::new(),
        }
    }

    pub(crate) fn of_goals(arena: Arena) -> Self {
        let leaves = &arena.automaton.leaves;
        let first = leaves[0]
            .exits
            .first()
            .map_or(leaves[0].otherwise, |it| it.1);
        Self::over(arena, 0..leaves.len(), first.priority)
    }

    fn over(arena: Arena, leaves: Range<usize>, priority: Priority) -> Self {
        let exits = |leaf: usize| {
            arena.automaton.leaves[leaf]
                .exits
                .iter()
                .filter(move |it| it.1.priority == priority)
        };
        // Each child is left for another sibling.
        let sibling = |leaf| exits(leaf).next().map(|it| it.1.leaf);
        let all = Vec::from_iter(leaves.clone().filter(|&leaf| sibling(leaf).is_some()));
        let children = all.chunk_by(|&a, &b| sibling(a) == sibling(b)).map(|own| {
            let marks = exits(own[0]).map(|it| arena.steps.marks[it.0.0 as usize].clone());
            let child = Self::over(arena, own[0]..own[0] + own.len(), Priority(priority.0 + 1));
            (
                arena.space.meet_all(&Vec::from_iter(marks), Pick::ANY),
                child,
            )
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
