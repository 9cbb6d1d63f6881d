//! A game with a current subgame, a potential on its states, and attractors.

use super::tuning::{BLOCK, Tuning};
use crate::cache::{CACHED_STATES, preload};
use crate::groups::Predecessors;
use crate::{EdgeId, Game, Player, SolveError, StateId};

/// Where a state stands. Between operations it is `Inside` or `Outside`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Not in the current subgame.
    Outside,
    Inside,
    /// Next to the set being built, with a valid [`Node::waiting`].
    Counted,
    /// In the set being built.
    Member,
}

/// What the inner loops read of a state, kept together to cost one cache miss.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The potential: a level that the controller needs here. Never negative.
    pub level: i64,
    /// On how many of its edges the state still waits, in the search that is running.
    pub waiting: u32,
    /// Its number in the latest copy of a subgame.
    pub number: u32,
    /// The successor through which the environment keeps this state in a rising set.
    pub via: StateId,
    pub status: Status,
    pub owner: Player,
    /// Whether the state is queued to be checked for an edge that it cannot afford.
    pub suspect: bool,
}

/// An edge, seen from its target.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Incoming {
    pub source: StateId,
    pub edge: EdgeId,
    pub weight: i64,
}

/// The level needed before an edge of `weight` to have `level` after it.
///
/// It saturates at `i64::MAX`, which no potential may take.
#[inline]
pub(super) fn need(level: i64, weight: i64) -> i64 {
    level.saturating_sub(weight)
}

/// The working state that all parts of the solver share.
pub(super) struct Arena<'a> {
    pub game: &'a Game,
    pub tuning: Tuning,
    pub predecessors: Predecessors<Incoming>,
    pub nodes: Vec<Node>,
    /// The controller's latest good-for-energy moves, and the environment's at lost states.
    pub choices: Vec<EdgeId>,
}

impl<'a> Arena<'a> {
    /// The whole of `game`, with potential 0.
    pub(super) fn new(game: &'a Game, tuning: Tuning) -> Self {
        let node = |state| Node {
            level: 0,
            waiting: 0,
            number: 0,
            via: state,
            status: Status::Inside,
            owner: game.owner(state),
            suspect: false,
        };
        Self {
            game,
            tuning,
            predecessors: Predecessors::new(game, |source, edge, weight| Incoming {
                source,
                edge,
                weight,
            }),
            nodes: game.states().map(node).collect(),
            choices: game.states().map(|state| game.first_edge(state)).collect(),
        }
    }

    #[inline]
    pub(super) fn level(&self, state: StateId) -> i64 {
        self.nodes[state.index()].level
    }

    /// Sets the potential of `state` to a level that [`need`] gave.
    #[inline]
    pub(super) fn set_level(&mut self, state: StateId, level: i64) -> Result<(), SolveError> {
        if level == i64::MAX {
            return Err(SolveError::Overflow);
        }
        self.nodes[state.index()].level = level;
        Ok(())
    }

    #[inline]
    pub(super) fn status(&self, state: StateId) -> Status {
        self.nodes[state.index()].status
    }

    #[inline]
    pub(super) fn contains(&self, state: StateId) -> bool {
        self.status(state) != Status::Outside
    }

    pub(super) fn mark(&mut self, states: &[StateId], status: Status) {
        for state in states {
            self.nodes[state.index()].status = status;
        }
    }

    /// The edges from `state` into the subgame, each with the level that it needs.
    #[inline]
    pub(super) fn moves(&self, state: StateId) -> impl Iterator<Item = (EdgeId, i64)> {
        self.game.edges(state).filter_map(|edge| {
            let target = &self.nodes[self.game.target(edge).index()];
            (target.status != Status::Outside)
                .then(|| (edge, need(target.level, self.game.weight(edge))))
        })
    }

    /// The state at `place` in the queue of a search along predecessors.
    #[inline]
    pub(super) fn visit(&self, queue: &[StateId], place: usize) -> Option<StateId> {
        if place.is_multiple_of(BLOCK)
            && self.nodes.len() > CACHED_STATES
            && let Some(block) = queue.get(place..place + BLOCK)
        {
            self.read_ahead(block);
        }
        queue.get(place).copied()
    }

    fn read_ahead(&self, block: &[StateId]) {
        let game = self.game;
        let lists = || block.iter().map(|&state| self.predecessors.of(state));
        preload(lists().map(|list| list.len() as i64));
        preload(lists().filter_map(|list| Some(list.first()?.weight)));
        let sources: Vec<_> = lists().flatten().collect();
        preload(
            sources
                .iter()
                .map(|way| self.level(way.source) | i64::from(game.offsets[way.source.index()])),
        );
        preload(
            sources
                .iter()
                .map(|way| game.weight(way.edge) | i64::from(game.target(way.edge).0)),
        );
    }

    /// Grows `set` to `player`'s attractor, nearest states first, and takes it out of the subgame.
    ///
    /// The environment's attracting moves are noted in `choices`.
    pub(super) fn remove_attractor(&mut self, player: Player, set: &mut Vec<StateId>) {
        self.mark(set, Status::Member);
        let mut counted = Vec::new();
        let mut next = 0;
        while let Some(state) = self.visit(set, next) {
            next += 1;
            for &Incoming { source, edge, .. } in self.predecessors.of(state) {
                let mut node = self.nodes[source.index()];
                if matches!(node.status, Status::Outside | Status::Member) {
                    continue;
                }
                if node.owner != player {
                    if node.status == Status::Inside {
                        node.status = Status::Counted;
                        node.waiting = self.moves(source).count() as u32;
                        counted.push(source);
                    }
                    node.waiting -= 1;
                } else if player == Player::Environment {
                    self.choices[source.index()] = edge;
                }
                if node.owner == player || node.waiting == 0 {
                    node.status = Status::Member;
                    set.push(source);
                }
                self.nodes[source.index()] = node;
            }
        }
        self.mark(&counted, Status::Inside);
        self.mark(set, Status::Outside);
    }
}
