//! The controller's direct ways to a goal, found breadth first so that they are short.
//!
//! Round `k` finds the least level that forces the goal within `k` steps, so the higher the level,
//! the shorter the way. A longer way counts as direct only if it is cheaper without charging: it
//! neither starts on a gain nor comes back to where it began. The levels below are left to
//! [`gain`](super::gain).

use std::cmp::Reverse;

use super::attractor::Attractor;
use super::level::Level;
use super::tuning::{LONGEST_LOOP, MOST_WAYS};
use crate::{EdgeId, Phase, Player, StateId};

/// What is known of the direct ways from one state.
#[derive(Clone, Copy, Default)]
pub(super) struct Ways {
    count: u8,
    /// Whether the last has a gain on it. No other can come back to its start and be cheaper.
    gains: bool,
}

impl<L: Level> Attractor<'_, L> {
    /// Attracts to the controller's trail from `mark` on, which begins with `goals` goals.
    pub(super) fn attract_directly(&mut self, mark: usize, goals: usize) {
        self.phase = Phase::Attractor;
        // The controller's own goals need ways to the next goal. Those count for no other state,
        // so their reaches are kept apart.
        let mut own_goals = self.subgame.trail(self.player)[mark..][..goals].to_vec();
        own_goals.retain(|&(goal, _)| self.subgame.game.owner(goal) == self.player);
        own_goals.sort_unstable();
        for (goal, _) in &own_goals {
            self.marked.insert(goal.index());
        }
        for index in mark..self.start {
            let (state, _) = self.subgame.trail(self.player)[index];
            self.notify_directly(state, &own_goals);
        }

        let (mut round, mut moves) = (Vec::new(), Vec::new());
        while !self.worklist.is_empty() {
            // No state moves before all are evaluated: a round adds exactly one step.
            self.worklist.take_round(&mut round);
            for &state in &round {
                self.worklist.release(state);
                moves.extend(self.direct_way(state));
            }
            moves.retain(|&(state, reach, edge, gains)| {
                let Some(index) = self.own_goal(&own_goals, state) else {
                    self.ways[state.index()].gains = gains;
                    self.advance(state, reach, edge);
                    return true;
                };
                let (_, best) = &mut own_goals[index];
                if reach > *best {
                    *best = reach;
                    self.log.push(state, reach, edge, Phase::Attractor);
                }
                false
            });
            for (target, ..) in moves.drain(..) {
                self.notify_directly(target, &own_goals);
            }
        }

        for (state, _) in &self.subgame.trail(self.player)[mark..] {
            self.ways[state.index()] = Ways::default();
            self.marked.remove(state.index());
        }
        self.end_phase();
        self.phase = Phase::GoodForEnergy;
    }

    #[inline]
    fn own_goal(&self, own_goals: &[(StateId, L)], state: StateId) -> Option<usize> {
        let marked = self.marked.contains(state.index());
        marked.then(|| own_goals.partition_point(|&(goal, _)| goal < state))
    }

    /// Lists the states that may have a new direct way through `target`.
    fn notify_directly(&mut self, target: StateId, own_goals: &[(StateId, L)]) {
        let (subgame, player) = (&self.subgame, self.player);
        let there = subgame.reach(player, target);
        for &(source, weight) in subgame.incoming(target) {
            let (_, reach) = match self.own_goal(own_goals, source) {
                Some(index) => own_goals[index],
                None => (source, subgame.reach(player, source)),
            };
            if subgame.offer_from(player, there, weight) > reach
                && reach < subgame.limit(player, source)
                && self.ways[source.index()].count < MOST_WAYS
            {
                self.worklist.push(source);
            }
        }
    }

    /// The reach that a new direct way gives `state`, its first edge, and whether it has a gain.
    fn direct_way(&mut self, state: StateId) -> Option<(StateId, L, EdgeId, bool)> {
        let (game, player) = (self.subgame.game, self.player);
        let goal = self.marked.contains(state.index());
        let first = self.ways[state.index()].count == 0;
        let reach = self.subgame.reach(player, state);
        let limit = self.subgame.limit(player, state);
        let is_direct = |this: &Self, edge| first || !this.charges(state, edge);
        let (offer, edge) = if game.owner(state) == player {
            let with_offer = |edge| (self.subgame.offer(player, edge), edge);
            // The lowest level, then the most margin over the next credit, then the first edge.
            let risk = |edge| self.subgame.offer(Player::Environment, edge);
            (game.edges(state).map(with_offer))
                .filter(|&(offer, edge)| (goal || offer > reach) && is_direct(self, edge))
                .min_by_key(|&(offer, edge)| (Reverse(offer.min(limit)), risk(edge)))?
        } else {
            let (offer, edge) = self.least_offer(state);
            (offer > reach && is_direct(self, edge)).then_some((offer, edge))?
        };
        self.ways[state.index()].count += 1;
        let gains = game.weight(edge) > 0 || self.ways[game.target(edge).index()].gains;
        Some((state, offer.min(limit), edge, gains))
    }

    /// Whether the way from `state` through `edge` starts on a gain or comes back.
    fn charges(&self, state: StateId, edge: EdgeId) -> bool {
        let game = self.subgame.game;
        let next = |stop: &StateId| {
            let ways = self.ways[stop.index()];
            let goes_on = ways.count > 0 && self.moved.contains(stop.index());
            goes_on.then(|| game.target(self.choices[stop.index()]))
        };
        let target = game.target(edge);
        let mut way = std::iter::successors(Some(target), next).take(LONGEST_LOOP);
        game.weight(edge) > 0
            || (self.ways[target.index()].gains
                && self.moved.contains(state.index())
                && way.any(|stop| stop == state))
    }
}
