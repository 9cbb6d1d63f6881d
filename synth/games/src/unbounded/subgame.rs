//! The current subgame, a potential on its states, and attractors.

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

/// The edges along which an attractor grows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Along {
    AllEdges,
    /// The controller also escapes by an edge with slack, which is counted but never struck off.
    TightEdges,
}

/// The working state that all parts of the solver share.
pub(super) struct Subgame<'a> {
    pub game: &'a Game,
    pub tuning: Tuning,
    pub predecessors: Predecessors<Incoming>,
    pub nodes: Vec<Node>,
    /// The controller's latest good-for-energy moves, and the environment's at lost states.
    pub choices: Vec<EdgeId>,
    /// The states whose edges the running attractor has counted.
    counted: Vec<StateId>,
}

impl<'a> Subgame<'a> {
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
            counted: Vec::new(),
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

    /// Those of `states` that have `status`.
    pub(super) fn having(&self, status: Status, states: &[StateId]) -> Vec<StateId> {
        let has_it = |&state: &StateId| self.status(state) == status;
        states.iter().copied().filter(has_it).collect()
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

    fn read_ahead(&self, block: &[StateId]) {
        let game = self.game;
        let lists = || block.iter().map(|&state| self.predecessors.of(state));
        preload(lists().map(|list| list.len() as i64));
        preload(lists().filter_map(|list| Some(list.first()?.weight)));
        let sources: Vec<_> = lists().flatten().collect();
        let at_source = |source| self.level(source) | i64::from(game.first_edge(source).0);
        preload(sources.iter().map(|way| at_source(way.source)));
        let of_edge = |edge| game.weight(edge) | i64::from(game.target(edge).0);
        preload(sources.iter().map(|way| of_edge(way.edge)));
    }

    /// Grows the members `set` to `player`'s attractor, nearest states first. A state that is
    /// counted beforehand keeps its count.
    ///
    /// The environment's moves are noted in `choices`, or on tight edges in `via`. The controller's
    /// are noted in `choices` on tight edges only.
    #[inline(always)]
    pub(super) fn attract(&mut self, player: Player, along: Along, set: &mut Vec<StateId>) {
        let any_edge = along == Along::AllEdges;
        let mut next = 0;
        while let Some(&state) = set.get(next) {
            if next.is_multiple_of(BLOCK)
                && self.nodes.len() > CACHED_STATES
                && let Some(block) = set.get(next..next + BLOCK)
            {
                self.read_ahead(block);
            }
            next += 1;
            let level = self.level(state);
            for incoming in self.predecessors.of(state) {
                let Incoming { source, weight, .. } = *incoming;
                let mut node = self.nodes[source.index()];
                if !(any_edge || need(level, weight) == node.level)
                    || matches!(node.status, Status::Outside | Status::Member)
                {
                    continue;
                }
                if node.owner == player {
                    match (player, along) {
                        (Player::Environment, Along::TightEdges) => node.via = state,
                        (Player::Controller, Along::AllEdges) => {}
                        _ => self.choices[source.index()] = incoming.edge,
                    }
                } else {
                    if node.status == Status::Inside {
                        let escapes = |&(_, need): &_| any_edge || need <= node.level;
                        node.waiting = self.moves(source).filter(escapes).count() as u32;
                        if node.waiting > 1 {
                            node.status = Status::Counted;
                            self.counted.push(source);
                        }
                    }
                    node.waiting -= 1;
                }
                if node.owner == player || node.waiting == 0 {
                    node.status = Status::Member;
                    set.push(source);
                }
                self.nodes[source.index()] = node;
            }
        }
        for state in self.counted.drain(..) {
            let status = &mut self.nodes[state.index()].status;
            if *status == Status::Counted {
                *status = Status::Inside;
            }
        }
    }

    /// Grows `set` to `player`'s attractor along all edges, and takes it out of the subgame.
    pub(super) fn remove_attractor(&mut self, player: Player, set: &mut Vec<StateId>) {
        self.mark(set, Status::Member);
        self.attract(player, Along::AllEdges, set);
        self.mark(set, Status::Outside);
    }
}
