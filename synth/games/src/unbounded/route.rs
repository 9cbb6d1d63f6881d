//! Routes: the controller's attractor strategies, with the level from which each state can follow
//! one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arena::{Arena, Incoming, Status, need};
use crate::{EdgeId, Player, StateId};

/// What a route saves first. It breaks ties by the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Saving {
    Energy,
    Moves,
}

/// The worst that the rest of a route holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// The level needed to set out. It saturates at `i64::MAX`.
    pub level: i64,
    /// The highest level needed anywhere on the way.
    pub peak: i64,
    moves: u32,
}

/// Routes of one kind, towards the states placed since the last [`clear`](Self::clear).
pub(super) struct Router {
    saving: Saving,
    /// Each state's cost, which holds while its number is `current`.
    costs: Vec<(u32, Cost)>,
    current: u32,
}

impl Router {
    pub(super) fn new(arena: &Arena, saving: Saving) -> Self {
        Self {
            saving,
            costs: vec![Default::default(); arena.nodes.len()],
            current: 1,
        }
    }

    /// Forgets the placed states.
    pub(super) fn clear(&mut self) {
        self.current += 1;
    }

    /// Lets routes end at `states`, with the level of their potential.
    pub(super) fn place(&mut self, arena: &Arena, states: &[StateId]) {
        for &state in states {
            let level = arena.level(state);
            self.costs[state.index()] = (
                self.current,
                Cost {
                    level,
                    peak: level,
                    moves: 0,
                },
            );
        }
    }

    /// Places `states`, an attractor to the placed ones, and reports the controller's moves.
    ///
    /// This is Dijkstra's search, on moves or on the level above the potential. A gain along the way
    /// can make a placed state cheaper; it keeps its cost, since a route that went round a gaining
    /// cycle would only be charging.
    pub(super) fn extend(
        &mut self,
        arena: &mut Arena,
        states: &[StateId],
        mut report: impl FnMut(StateId, EdgeId, Cost),
    ) {
        let game = arena.game;
        let mut queue = BinaryHeap::new();
        arena.mark(states, Status::Inside);
        for &state in states {
            let waiting = arena.moves(state).count() as u32;
            arena.nodes[state.index()].waiting = waiting;
            if (waiting == 0 || game.owner(state) == Player::Controller)
                && let Some((_, cost)) = self.onward(arena, state)
            {
                queue.push(Reverse((self.rank(arena, state, cost), state)));
            }
        }
        while let Some(Reverse((_, state))) = queue.pop() {
            if !arena.contains(state) {
                continue;
            }
            let (edge, cost) = self
                .onward(arena, state)
                .expect("a queued state has a way on");
            if game.owner(state) == Player::Controller {
                report(state, edge, cost);
            }
            self.costs[state.index()] = (self.current, cost);
            arena.nodes[state.index()].status = Status::Outside;
            for &Incoming { source, edge, .. } in arena.predecessors.of(state) {
                let node = &mut arena.nodes[source.index()];
                if node.status == Status::Outside {
                    continue;
                }
                node.waiting -= 1;
                let offer = match node.owner {
                    Player::Controller => self.through(arena, source, edge),
                    Player::Environment if node.waiting > 0 => None,
                    Player::Environment => self.onward(arena, source).map(|(_, cost)| cost),
                };
                queue.extend(offer.map(|cost| Reverse((self.rank(arena, source, cost), source))));
            }
        }
        assert!(
            !states.iter().any(|&state| arena.contains(state)),
            "an attractor has a way in"
        );
    }

    /// The cost of `state`, if it is placed.
    pub(super) fn cost(&self, state: StateId) -> Option<Cost> {
        let (number, cost) = self.costs[state.index()];
        (number == self.current).then_some(cost)
    }

    /// The controller's best edge from `state` to a placed one, or the worst of the environment's.
    /// Of equal edges it is the one that leaves the most margin, and then the first.
    pub(super) fn onward(&self, arena: &Arena, state: StateId) -> Option<(EdgeId, Cost)> {
        let game = arena.game;
        let ways = game
            .edges(state)
            .filter_map(|edge| Some((edge, self.through(arena, state, edge)?)));
        match game.owner(state) {
            Player::Controller => ways.min_by_key(|&(edge, cost)| {
                let margin = need(arena.level(game.target(edge)), game.weight(edge));
                (self.rank(arena, state, cost), margin)
            }),
            Player::Environment => ways.reduce(|(edge, a), (_, b)| {
                let (level, peak) = (a.level.max(b.level), a.peak.max(b.peak));
                (
                    edge,
                    Cost {
                        level,
                        peak,
                        moves: a.moves.max(b.moves),
                    },
                )
            }),
        }
    }

    fn through(&self, arena: &Arena, state: StateId, edge: EdgeId) -> Option<Cost> {
        let rest = self.cost(arena.game.target(edge))?;
        let level = need(rest.level, arena.game.weight(edge)).max(arena.level(state));
        Some(Cost {
            level,
            peak: rest.peak.max(level),
            moves: rest.moves + 1,
        })
    }

    fn rank(&self, arena: &Arena, state: StateId, cost: Cost) -> (i64, i64) {
        let (energy, moves) = (cost.level - arena.level(state), cost.moves.into());
        match self.saving {
            Saving::Energy => (energy, moves),
            Saving::Moves => (moves, energy),
        }
    }
}
