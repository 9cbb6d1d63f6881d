//! Routes: the controller's attractor strategies, with the level from which each state can follow
//! one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::subgame::{Incoming, Status, Subgame, need};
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

impl Cost {
    /// The cost at the end of a route, where `level` is needed.
    pub(super) fn at_rest(level: i64) -> Self {
        Self {
            level,
            peak: level,
            moves: 0,
        }
    }

    /// The worst of both.
    fn max(self, other: Self) -> Self {
        Self {
            level: self.level.max(other.level),
            peak: self.peak.max(other.peak),
            moves: self.moves.max(other.moves),
        }
    }
}

/// Routes of one kind, towards the states placed since the last [`clear`](Self::clear).
pub(super) struct Router {
    saving: Saving,
    /// Each state's cost, which holds while its number is `current`.
    costs: Vec<(u32, Cost)>,
    current: u32,
}

impl Router {
    pub(super) fn new(subgame: &Subgame, saving: Saving) -> Self {
        Self {
            saving,
            costs: vec![Default::default(); subgame.nodes.len()],
            current: 1,
        }
    }

    /// Forgets the placed states.
    pub(super) fn clear(&mut self) {
        self.current += 1;
    }

    /// Lets routes end at `states`, with the level of their potential.
    pub(super) fn place(&mut self, subgame: &Subgame, states: &[StateId]) {
        for &state in states {
            self.costs[state.index()] = (self.current, Cost::at_rest(subgame.level(state)));
        }
    }

    /// Places `states`, an attractor to the placed ones, and reports the controller's moves.
    ///
    /// This is Dijkstra's search, on moves or on the level above the potential. A gain along the way
    /// can make a placed state cheaper; it keeps its cost, since a route that went round a gaining
    /// cycle would only be charging.
    pub(super) fn extend(
        &mut self,
        subgame: &mut Subgame,
        states: &[StateId],
        mut report: impl FnMut(StateId, EdgeId, Cost),
    ) {
        let game = subgame.game;
        let mut queue = BinaryHeap::new();
        subgame.mark(states, Status::Inside);
        for &state in states {
            let waiting = subgame.moves(state).count() as u32;
            subgame.nodes[state.index()].waiting = waiting;
            if (waiting == 0 || game.owner(state) == Player::Controller)
                && let Some((_, cost)) = self.onward(subgame, state)
            {
                queue.push(Reverse((self.key(subgame, state, cost), state)));
            }
        }
        while let Some(Reverse((_, state))) = queue.pop() {
            if !subgame.contains(state) {
                continue;
            }
            let way = self.onward(subgame, state);
            let (edge, cost) = way.expect("a queued state has a way on");
            if game.owner(state) == Player::Controller {
                report(state, edge, cost);
            }
            self.costs[state.index()] = (self.current, cost);
            subgame.nodes[state.index()].status = Status::Outside;
            for &Incoming { source, edge, .. } in subgame.predecessors.of(state) {
                let node = &mut subgame.nodes[source.index()];
                if node.status == Status::Outside {
                    continue;
                }
                node.waiting -= 1;
                let offer = match node.owner {
                    Player::Controller => self.through(subgame, source, edge),
                    Player::Environment if node.waiting > 0 => None,
                    Player::Environment => self.onward(subgame, source).map(|(_, cost)| cost),
                };
                queue.extend(offer.map(|cost| Reverse((self.key(subgame, source, cost), source))));
            }
        }
        let all_placed = !states.iter().any(|&state| subgame.contains(state));
        assert!(all_placed, "an attractor has a way in");
    }

    /// The cost of `state`, if it is placed.
    pub(super) fn cost(&self, state: StateId) -> Option<Cost> {
        let (number, cost) = self.costs[state.index()];
        (number == self.current).then_some(cost)
    }

    /// The controller's best edge from `state` to a placed one, or the worst of the environment's.
    /// Of equal edges it is the one that leaves the most margin, and then the first.
    pub(super) fn onward(&self, subgame: &Subgame, state: StateId) -> Option<(EdgeId, Cost)> {
        let game = subgame.game;
        let way = |edge| Some((edge, self.through(subgame, state, edge)?));
        let ways = game.edges(state).filter_map(way);
        match game.owner(state) {
            Player::Controller => ways.min_by_key(|&(edge, cost)| {
                let margin = need(subgame.level(game.target(edge)), game.weight(edge));
                (self.key(subgame, state, cost), margin)
            }),
            Player::Environment => ways.reduce(|(edge, a), (_, b)| (edge, a.max(b))),
        }
    }

    fn through(&self, subgame: &Subgame, state: StateId, edge: EdgeId) -> Option<Cost> {
        let rest = self.cost(subgame.game.target(edge))?;
        let level = need(rest.level, subgame.game.weight(edge)).max(subgame.level(state));
        Some(Cost {
            level,
            peak: rest.peak.max(level),
            moves: rest.moves + 1,
        })
    }

    fn key(&self, subgame: &Subgame, state: StateId, cost: Cost) -> (i64, i64) {
        let (energy, moves) = (cost.level - subgame.level(state), cost.moves.into());
        match self.saving {
            Saving::Energy => (energy, moves),
            Saving::Moves => (moves, energy),
        }
    }
}
