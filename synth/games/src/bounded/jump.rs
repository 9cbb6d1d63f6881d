//! Moves a set of states as far as it would crawl, with one run of Dijkstra's algorithm.
//!
//! Fix the attracting player to the edge of each state's last move. No remaining edge of a state
//! that has moved has a negative surplus, and every cycle among such states has a positive one: the
//! move that closed the cycle was strict. So the opponent cannot resist by staying in the set, and
//! each state can move by its shortest distance, in surplus, to a way out or to the other end of an
//! interval. This is the evaluation step of strategy improvement.

use std::hint::select_unpredictable;
use std::iter::zip;

use super::attractor::Attractor;
use super::heap::RadixHeap;
use super::level::Level;
use super::tuning::{BATCH_SHARE, JUMP_CHUNK, RESETTLED_SHARE, SCAN_SHARE};
use crate::cache::preload;
use crate::{Player, StateId};

/// All that a jump needs to know of an edge's source, in one cache line.
#[derive(Clone, Copy)]
pub(super) struct Label<L> {
    /// The shortest distance so far.
    distance: L,
    reach: L,
    /// The target of the attracting player's edge, or [`ANY`] at the opponent's state.
    via: StateId,
    /// That edge's surplus.
    surplus: L,
}

/// The `via` of a state that may take any of its edges.
const ANY: StateId = StateId(u32::MAX);

impl<L: Level> Label<L> {
    /// The label of a state outside the jump, on which no edge improves.
    pub(super) const BLANK: Self = Self {
        distance: L::ZERO,
        reach: L::ZERO,
        via: StateId(0),
        surplus: L::ZERO,
    };
}

impl<L: Level> Attractor<'_, L> {
    /// Moves `members`, among which no cycle may let the opponent resist. Keeps those that moved.
    pub(super) fn jump(&mut self, members: &mut Vec<StateId>) {
        members.retain(|&state| self.subgame.is_open(state));
        for state in members.iter() {
            self.marked.insert(state.index());
        }
        if members.len() > self.subgame.game.state_count() / SCAN_SHARE {
            members.clear();
            members.extend(self.marked.ones().map(|index| StateId(index as u32)));
        }
        let mut heap = RadixHeap::new();
        for &state in members.iter() {
            let label = self.label(state);
            self.labels[state.index()] = label;
            if self.player == Player::Controller || !self.subgame.is_top(label.distance) {
                heap.push(label.distance, state);
            }
        }
        self.unmark(members);
        self.settle(heap, members.len());
        members.retain(|&state| {
            let label = std::mem::replace(&mut self.labels[state.index()], Label::BLANK);
            if label.distance > L::ZERO {
                let limit = self.subgame.limit(self.player, state);
                let reach = limit.min(label.reach + label.distance);
                self.advance(state, reach, self.choices[state.index()]);
            }
            label.distance > L::ZERO
        });
    }

    /// The label of a member, with the distance of its nearest way out.
    fn label(&self, state: StateId) -> Label<L> {
        let (subgame, player) = (&self.subgame, self.player);
        let game = subgame.game;
        let leaves = |&edge: &_| !self.marked.contains(game.target(edge).index());
        let surplus = |edge| subgame.surplus(player, state, edge);
        let (way_out, via, surplus) = if game.owner(state) == player {
            let edge = self.choices[state.index()];
            let way_out = Some(edge).filter(leaves).map(surplus);
            (way_out, game.target(edge), surplus(edge))
        } else {
            let way_out = game.edges(state).filter(leaves).map(surplus).min();
            (way_out, ANY, L::ZERO)
        };
        // The capacity is no way out for the controller, so there the distance may pass every level.
        let limit = subgame.limit(player, state);
        let width = match player {
            Player::Environment if subgame.is_top(limit) => limit,
            _ => subgame.width(state),
        };
        Label {
            distance: way_out.map_or(width, |way_out| way_out.min(width)),
            reach: subgame.reach(player, state),
            via,
            surplus,
        }
    }

    /// Dijkstra's algorithm, backwards from the ways out.
    ///
    /// One state at a time, a large jump would wait for one cache miss after another. So it takes
    /// the nearest few at once, and corrects the rare one that came too early. If that is not rare,
    /// it goes back to the strict order.
    fn settle(&mut self, mut heap: RadixHeap<L>, members: usize) {
        let (subgame, labels) = (&self.subgame, &mut self.labels);
        let mut wanted = (members / BATCH_SHARE).clamp(1, JUMP_CHUNK);
        let mut allowance = members + members / RESETTLED_SHARE;
        let (mut batch, mut targets, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let current = |distance, state: StateId| labels[state.index()].distance == distance;
            heap.pop_batch(&mut batch, wanted, current);
            if batch.is_empty() {
                return;
            }
            for chunk in batch.chunks(JUMP_CHUNK) {
                targets.clear();
                targets.extend(chunk.iter().map(|&(distance, target)| {
                    let label = labels[target.index()];
                    let incoming = subgame.incoming(target);
                    (label.distance == distance, label.reach, incoming)
                }));
                let firsts = targets.iter().filter_map(|(.., incoming)| incoming.first());
                preload(firsts.map(|(source, _)| source.0));
                edges.clear();
                for (&(distance, target), &(current, there, incoming)) in zip(chunk, &targets) {
                    if current {
                        edges.extend(incoming.iter().map(|&(source, weight)| {
                            let offer = subgame.offer_from(self.player, there, weight);
                            (source, target, distance, offer)
                        }));
                    }
                }
                let sources = edges.iter().map(|(source, ..)| source.index());
                preload(sources.map(|source| labels[source].via.0));
                for &(source, target, distance, offer) in &edges {
                    let label = &mut labels[source.index()];
                    let any = label.via == ANY;
                    let surplus = select_unpredictable(any, offer - label.reach, label.surplus);
                    let usable = any | (label.via == target);
                    let through = distance + surplus;
                    if select_unpredictable(usable, through, label.distance) < label.distance {
                        debug_assert!(surplus >= L::ZERO);
                        label.distance = through;
                        heap.push(through, source);
                    }
                }
            }
            allowance = allowance.saturating_sub(batch.len());
            if allowance == 0 && wanted > 1 {
                wanted = 1;
                heap.rewind();
            }
        }
    }
}
