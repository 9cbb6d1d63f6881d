//! Zielonka's algorithm, on a stack of its own.
//!
//! A call attracts to its least priorities (its *heads*) and leaves the rest to the next call. On
//! the way back only the heads can fall to the opponent first, so a call whose heads all hold costs
//! nothing more. Otherwise the opponent's attractor is cut off and the remainder is solved afresh.

use super::layout::Layout;
use super::partition::{Mark, Partition};
use crate::{Player, StateId};

/// The free states are sorted anew if at most one state in this many is free. Otherwise it costs less
/// to skip the taken ones in the layout's order. The result is the same.
const SORTED_SHARE: usize = 16;

/// A call that waits for its subgame.
struct Call {
    player: Player,
    /// Its game.
    start: Mark,
    /// Where its heads start in the list of heads.
    first_head: usize,
}

pub(super) struct Zielonka<'a> {
    pub(super) partition: Partition<'a>,
    calls: Vec<Call>,
    heads: Vec<StateId>,
    /// The free states by rising priority, or nothing to stand for the layout's whole order.
    pending: Vec<StateId>,
    /// The heads that the opponent wins, each with its successor.
    fallen: Vec<(StateId, StateId)>,
}

impl<'a> Zielonka<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            partition: Partition::new(layout),
            calls: Vec::new(),
            heads: Vec::new(),
            pending: Vec::new(),
            fallen: Vec::new(),
        }
    }

    /// Goes down to an empty subgame and back up to the first call that fails. Returns whether
    /// none did, so that the game is solved.
    pub(super) fn step(&mut self) -> bool {
        self.descend();
        while let Some(call) = self.calls.pop() {
            self.test_heads(&call);
            if !self.fallen.is_empty() {
                self.cut_opponent(&call);
                return false;
            }
        }
        true
    }

    fn descend(&mut self) {
        let Layout { game, order, .. } = self.partition.layout;
        let mut rest = if self.pending.is_empty() {
            &order[..]
        } else {
            &self.pending[..]
        };
        let outer_calls = self.calls.len();
        while self.partition.free_count() > 0 {
            let first = rest.iter().position(|&state| self.partition.is_free(state));
            rest = &rest[first.expect("every free state is pending")..];
            let priority = game.priority(rest[0]);
            let player = priority.winner();
            // Priorities of one parity with nothing free between them act as one.
            if self.calls[outer_calls..].last().map(|call| call.player) != Some(player) {
                self.calls.push(Call {
                    player,
                    start: self.partition.mark(),
                    first_head: self.heads.len(),
                });
            }
            while let [state, later @ ..] = rest
                && game.priority(*state) == priority
            {
                if self.partition.is_free(*state) {
                    self.partition.take(*state, player, *state);
                    self.heads.push(*state);
                }
                rest = later;
            }
            self.partition.attract(player);
        }
    }

    /// Gives each head of `call` a move that stays in its player's region, or lists it as fallen.
    fn test_heads(&mut self, call: &Call) {
        let partition = &mut self.partition;
        let game = partition.layout.game;
        self.fallen.clear();
        for head in self.heads.drain(call.first_head..) {
            let owner = game.owner(head);
            let targets = game.successors(head);
            partition.work += targets.len() as u64;
            let is_good = |to| partition.is_within(to, call.start) && partition.holder(to) == owner;
            let good = targets.iter().find(|&&to| is_good(to));
            match (good, owner == call.player) {
                (Some(&to), true) => partition.set_successor(head, to),
                (Some(&to), false) => self.fallen.push((head, to)),
                (None, true) => self.fallen.push((head, head)),
                (None, false) => {}
            }
        }
    }

    /// Leaves the opponent's region and its attractor taken, and frees the rest of `call`.
    fn cut_opponent(&mut self, call: &Call) {
        let partition = &mut self.partition;
        let opponent = call.player.opponent();
        self.pending.clear();
        self.pending
            .extend(partition.taken(call.player, call.start));
        partition.release(call.player, call.start);
        for &(head, successor) in &self.fallen {
            partition.take(head, opponent, successor);
        }
        partition.attract(opponent);

        let game = partition.layout.game;
        if partition.free_count() > game.state_count() / SORTED_SHARE {
            self.pending.clear();
        } else {
            self.pending.retain(|&state| partition.is_free(state));
            self.pending
                .sort_unstable_by_key(|&state| (game.priority(state), state));
        }
    }
}
