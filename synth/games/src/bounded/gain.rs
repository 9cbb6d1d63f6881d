//! The controller's good-for-energy rows: one a state wherever one is enough.
//!
//! At the attractor's fixed point, let every state keep to one edge with the most margin, and let
//! every cycle of those have a surplus. Then the margin grows on each cycle, until the level is
//! enough for a direct way. Only the capacity can stop that, at a state with no such way even on a
//! full battery. Where that may be, those edges get as far as they can, and others bridge the rest.

use std::cmp::Reverse;

use super::attractor::{Attractor, Mode};
use super::level::Level;
use crate::{EdgeId, StateId};

impl<L: Level> Attractor<'_, L> {
    /// Empties the controller's worklist, and writes the rows.
    pub(super) fn attract_by_gaining(&mut self) {
        for fallback in [Mode::Fixed, Mode::Recorded] {
            self.find_steady_edges();
            let mut overflowing = self.overflowing();
            if overflowing.is_empty() {
                return self.end_phase();
            }
            let states = self.take_back();
            self.mode = fallback;
            self.run(|attractor| {
                let reached = |state: &mut StateId| attractor.moved.contains(state.index());
                while overflowing.pop_if(reached).is_some() {}
                fallback == Mode::Recorded && overflowing.is_empty()
            });
            self.end_phase();
            self.list(&states);
        }
        self.find_steady_edges();
        self.end_phase();
    }

    fn list(&mut self, states: &[StateId]) {
        for &state in states {
            self.worklist.push(state);
        }
    }

    /// Undoes this phase's moves, and lists their states again.
    fn take_back(&mut self) -> Vec<StateId> {
        let states: Vec<_> = self.moved().iter().map(|&(state, _)| state).collect();
        for state in &states {
            self.moved.remove(state.index());
        }
        self.subgame.undo(self.player, self.start);
        self.list(&states);
        states
    }

    /// The states at which a gain may be lost to the capacity without ending this phase.
    fn overflowing(&self) -> Vec<StateId> {
        let gains = |&(source, weight): &(StateId, L)| {
            weight > L::ZERO && self.moved.contains(source.index())
        };
        let overflows = |&(state, before): &(StateId, L)| {
            let is_full = self.subgame.is_top(before);
            (is_full && self.subgame.incoming(state).iter().any(gains)).then_some(state)
        };
        self.moved().iter().filter_map(overflows).collect()
    }

    /// Runs to the fixed point, and picks each state's edge there: the most margin, then the
    /// fewest steps to a surplus or out of the phase, then the first.
    fn find_steady_edges(&mut self) {
        self.mode = Mode::Silent;
        self.run(|_| false);
        for &(state, _) in &self.subgame.trail(self.player)[self.start..] {
            self.marked.insert(state.index());
            self.worklist.push(state);
        }
        let mut round = Vec::new();
        while !self.worklist.is_empty() {
            self.worklist.take_round(&mut round);
            round.retain(|&state| {
                self.worklist.release(state);
                self.pick_edge(state)
            });
            self.unmark(&round);
            for &target in &round {
                let there = self.subgame.reach(self.player, target);
                for &(source, weight) in self.subgame.incoming(target) {
                    if self.marked.contains(source.index())
                        && self.subgame.offer_from(self.player, there, weight)
                            == self.subgame.reach(self.player, source)
                    {
                        self.worklist.push(source);
                    }
                }
            }
        }
    }

    /// Whether the controller gets from `state` to a surplus or an unmarked state in one step.
    fn pick_edge(&mut self, state: StateId) -> bool {
        let (game, player) = (self.subgame.game, self.player);
        let surplus = |edge| self.subgame.surplus(player, state, edge);
        let progresses = |&edge: &EdgeId| {
            let marked = self.marked.contains(game.target(edge).index());
            surplus(edge) >= L::from(i8::from(marked))
        };
        let own = game.owner(state) == player;
        let edge = if own {
            let edges = game.edges(state).filter(progresses);
            edges.min_by_key(|&edge| Reverse(surplus(edge)))
        } else {
            let last = std::iter::once(self.choices[state.index()]);
            let mut edges = last.chain(self.edges_after_choice(state));
            edges.find(|edge| !progresses(edge))
        };
        if let Some(edge) = edge {
            self.choices[state.index()] = edge;
        }
        edge.is_some() == own
    }
}
