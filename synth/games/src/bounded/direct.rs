//! The controller's direct ways to a goal, found breadth first so that they are short.
//!
//! Round `k` finds the least level that forces the goal within `k` steps, so the higher the level,
//! the shorter the way. A longer way counts as direct only if it is cheaper without charging: it
//! neither starts on a gain nor comes back to where it began. The levels below are left to
//! [`gain`](super::gain).

use std::cmp::Reverse;

use super::attractor::Attractor;
use super::level::Level;
use super::scratch::Ways;
use super::tuning::{LONGEST_LOOP, MOST_WAYS};
use crate::{EdgeId, Phase, Player, StateId};

impl<L: Level> Attractor<'_, '_, L> {
    /// Attracts to the controller's trail from `mark` on, which begins with `goals` goals.
    pub(super) fn attract_directly(&mut self, mark: usize, goals: usize) {
        self.phase = Phase::Attractor;
        // The controller's own goals need ways to the next goal. Those count for no other state,
        // so their reaches are kept apart.
        let mut own_goals = self.subgame.trail(self.player)[mark..][..goals].to_vec();
        own_goals.retain(|&(goal, _)| self.subgame.game.owner(goal) == self.player);
        own_goals.sort_unstable();
        for (goal, _) in &own_goals {
            self.scratch.marked.insert(goal.index());
        }
        for index in mark..self.start {
            self.notify_directly(self.subgame.trail(self.player)[index].0, &own_goals);
        }

        let (mut round, mut moves) = (Vec::new(), Vec::new());
        while !self.scratch.worklist.is_empty() {
            // No state moves before all are evaluated: a round adds exactly one step.
            self.scratch.worklist.take_round(&mut round);
            for &state in &round {
                self.scratch.worklist.release(state);
                moves.extend(self.direct_way(state));
            }
            moves.retain(
                |&(state, reach, edge, gains)| match self.own_goal(&own_goals, state) {
                    Some(index) => {
                        if reach > own_goals[index].1 {
                            own_goals[index].1 = reach;
                            self.log.push(state, reach, edge, Phase::Attractor);
                        }
                        false
                    }
                    None => {
                        self.scratch.ways[state.index()].gains = gains;
                        self.advance(state, reach, edge);
                        true
                    }
                },
            );
            for (target, ..) in moves.drain(..) {
                self.notify_directly(target, &own_goals);
            }
        }

        for (state, _) in &self.subgame.trail(self.player)[mark..] {
            self.scratch.ways[state.index()] = Ways::default();
            self.scratch.marked.remove(state.index());
        }
        self.end_phase();
        self.phase = Phase::GoodForEnergy;
    }

    #[inline]
    fn own_goal(&self, own_goals: &[(StateId, L)], state: StateId) -> Option<usize> {
        let marked = self.scratch.marked.contains(state.index());
        marked.then(|| own_goals.partition_point(|entry| entry.0 < state))
    }

    /// Lists the states that may have a new direct way through `target`.
    fn notify_directly(&mut self, target: StateId, own_goals: &[(StateId, L)]) {
        let (subgame, player) = (&*self.subgame, self.player);
        let there = subgame.reach(player, target);
        for &(source, weight) in subgame.incoming(target) {
            let reach = match self.own_goal(own_goals, source) {
                Some(index) => own_goals[index].1,
                None => subgame.reach(player, source),
            };
            if subgame.offer_from(player, there, weight) > reach
                && reach < subgame.limit(player, source)
                && self.scratch.ways[source.index()].count < MOST_WAYS
            {
                self.scratch.worklist.push(source);
            }
        }
    }

    /// The reach that a new direct way gives `state`, its first edge, and whether it has a gain.
    fn direct_way(&mut self, state: StateId) -> Option<(StateId, L, EdgeId, bool)> {
        let (game, player) = (self.subgame.game, self.player);
        let goal = self.scratch.marked.contains(state.index());
        let first = self.scratch.ways[state.index()].count == 0;
        let reach = self.subgame.reach(player, state);
        let limit = self.subgame.limit(player, state);
        let (offer, edge) = if game.owner(state) == player {
            let offers = game
                .edges(state)
                .map(|edge| (self.subgame.offer(player, edge), edge));
            // The lowest level, then the most margin over the next credit, then the first edge.
            let risk = |edge| self.subgame.offer(Player::Environment, edge);
            offers
                .filter(|&(offer, edge)| {
                    (goal || offer > reach) && (first || !self.charges(state, edge))
                })
                .min_by_key(|&(offer, edge)| (Reverse(offer.min(limit)), risk(edge)))?
        } else {
            Some(self.least_offer(state))
                .filter(|&(offer, edge)| offer > reach && (first || !self.charges(state, edge)))?
        };
        self.scratch.ways[state.index()].count += 1;
        let gains = game.weight(edge) > 0 || self.scratch.ways[game.target(edge).index()].gains;
        Some((state, offer.min(limit), edge, gains))
    }

    /// Whether the way from `state` through `edge` starts on a gain or comes back.
    fn charges(&self, state: StateId, edge: EdgeId) -> bool {
        let game = self.subgame.game;
        let next = |place: &StateId| {
            let ways = self.scratch.ways[place.index()];
            let goes_on = ways.count > 0 && self.scratch.moved.contains(place.index());
            goes_on.then(|| game.target(self.scratch.choices[place.index()]))
        };
        let target = game.target(edge);
        let mut way = std::iter::successors(Some(target), next).take(LONGEST_LOOP);
        game.weight(edge) > 0
            || (self.scratch.ways[target.index()].gains
                && self.scratch.moved.contains(state.index())
                && way.any(|place| place == state))
    }
}
