//! Moves a set of states as far as it would crawl, with one run of Dijkstra's algorithm.
//!
//! Fix the attracting player to the edge of each state's last move. No remaining edge of a state
//! that has moved has a negative surplus, and every cycle among such states has a positive one: the
//! move that closed the cycle was strict. So the opponent cannot resist by staying in the set, and
//! each state can move by its shortest distance, in surplus, to a way out or to the other end of an
//! interval. This is the evaluation step of strategy improvement.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::attractor::Attractor;
use crate::StateId;

impl Attractor<'_, '_> {
    /// Moves `members`, among which no cycle may let the opponent resist.
    pub(super) fn jump(&mut self, members: &mut Vec<StateId>) {
        members.retain(|&state| self.subgame.node(state).is_open());
        for (slot, &state) in members.iter().enumerate() {
            self.subgame.node_mut(state).slot = slot as u32;
        }
        let distances = self.distances(members);
        for (&state, &distance) in members.iter().zip(&distances) {
            if distance > 0 {
                self.advance(state, distance, self.subgame.node(state).choice);
            }
        }
        for (&state, &distance) in members.iter().zip(&distances) {
            if distance > 0 {
                self.notify(state);
            }
        }
    }

    fn distances(&self, members: &[StateId]) -> Vec<u64> {
        let (subgame, player) = (&*self.subgame, self.player);
        let game = subgame.game;
        let slot_of = |state| {
            let slot = subgame.node(state).slot as usize;
            (members.get(slot) == Some(&state)).then_some(slot)
        };
        let way_out = |&state: &StateId| {
            let node = subgame.node(state);
            let leaves = |&edge: &_| slot_of(game.target(edge)).is_none();
            let length = |edge| subgame.clamp(state, subgame.surplus(player, state, edge));
            if node.owner == player {
                Some(node.choice).filter(leaves).map(length)
            } else {
                game.edges(state).filter(leaves).map(length).min()
            }
            .unwrap_or(node.width())
        };
        let mut distances: Vec<u64> = members.iter().map(way_out).collect();

        // Most of these are never reached at their first distance, so they stay out of the heap.
        let mut sources: Vec<(u64, u32)> = distances.iter().copied().zip(0..).collect();
        sources.sort_unstable_by_key(|source| Reverse(source.0));
        let mut heap = BinaryHeap::new();
        // States at the distance being settled. Most edges have no surplus, and skip the heap.
        let mut level = Vec::new();
        loop {
            let next = level.pop().or_else(|| match (heap.peek(), sources.last()) {
                (Some(&Reverse((reached, _))), Some(&(first, _))) if first < reached => {
                    sources.pop()
                }
                (Some(_), _) => heap.pop().map(|Reverse(entry)| entry),
                (None, _) => sources.pop(),
            });
            let Some((distance, slot)) = next else {
                return distances;
            };
            if distance != distances[slot as usize] {
                continue;
            }
            let target = members[slot as usize];
            for index in subgame.incoming_range(target) {
                let (source, edge) = subgame.incoming(index);
                let node = subgame.node(source);
                if node.owner == player && node.choice != edge {
                    continue;
                }
                let Some(slot) = slot_of(source).filter(|&slot| distances[slot] > distance) else {
                    continue;
                };
                let surplus = subgame.surplus_towards(player, source, edge, target);
                debug_assert!(surplus >= 0);
                let through = subgame.clamp(source, surplus + i128::from(distance));
                if through < distances[slot] {
                    distances[slot] = through;
                    if through == distance {
                        level.push((through, slot as u32));
                    } else {
                        heap.push(Reverse((through, slot as u32)));
                    }
                }
            }
        }
    }
}
