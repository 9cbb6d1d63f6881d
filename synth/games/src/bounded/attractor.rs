//! The state of either player's attractor, and the single moves that all its searches are made of.

use super::level::Level;
use super::rows::RowLog;
use super::scratch::Scratch;
use super::subgame::Subgame;
use crate::{EdgeId, Phase, Player, StateId};

/// What the attracting player does at its own states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Takes the best edge, and leaves no row.
    Silent,
    /// Takes the best edge, and leaves a row whenever that changes.
    Recorded,
    /// Keeps to the edge that it has chosen.
    Fixed,
}

pub(super) struct Attractor<'a, 'game, L> {
    pub(super) subgame: &'a mut Subgame<'game, L>,
    pub(super) scratch: &'a mut Scratch<L>,
    pub(super) log: &'a mut RowLog<L>,
    pub(super) player: Player,
    pub(super) mode: Mode,
    /// The phase of the rows being made.
    pub(super) phase: Phase,
    /// Where the states that moved in this phase begin in the player's trail.
    pub(super) start: usize,
}

impl<'a, 'game, L: Level> Attractor<'a, 'game, L> {
    pub(super) fn new(
        subgame: &'a mut Subgame<'game, L>,
        scratch: &'a mut Scratch<L>,
        log: &'a mut RowLog<L>,
        player: Player,
    ) -> Self {
        Self {
            start: subgame.trail(player).len(),
            mode: if log.records(player) {
                Mode::Recorded
            } else {
                Mode::Silent
            },
            phase: Phase::GoodForEnergy,
            subgame,
            scratch,
            log,
            player,
        }
    }

    /// The states that have moved in this phase, each once, with their reaches before it.
    pub(super) fn moved(&self) -> &[(StateId, L)] {
        &self.subgame.trail(self.player)[self.start..]
    }

    pub(super) fn unmark(&mut self, states: &[StateId]) {
        for state in states {
            self.scratch.marked.remove(state.index());
        }
    }

    /// The least offer at the other player's `state`, or the first found that has no surplus.
    pub(super) fn least_offer(&mut self, state: StateId) -> (L, EdgeId) {
        let reach = self.subgame.reach(self.player, state);
        let choice = self.scratch.choices[state.index()];
        let mut least = (self.subgame.offer(self.player, choice), choice);
        for edge in self.edges_after_choice(state) {
            if least.0 <= reach {
                break;
            }
            least = least.min((self.subgame.offer(self.player, edge), edge));
        }
        self.scratch.choices[state.index()] = least.1;
        least
    }

    /// The other edges of `state`. Going round from the last way to resist keeps hubs cheap.
    pub(super) fn edges_after_choice(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = EdgeId> + use<L> {
        let offsets = &self.subgame.game.offsets[state.index()..];
        let choice = self.scratch.choices[state.index()].0;
        (choice + 1..offsets[1])
            .chain(offsets[0]..choice)
            .map(EdgeId)
    }

    /// Raises the reach at `state`, which `edge` justifies.
    #[inline(always)]
    pub(super) fn advance(&mut self, state: StateId, reach: L, edge: EdgeId) {
        if !self.scratch.moved.contains(state.index()) {
            self.scratch.moved.insert(state.index());
            self.subgame.remember(self.player, state);
        } else if self.mode == Mode::Recorded && self.scratch.choices[state.index()] != edge {
            self.write_row(state);
        }
        self.scratch.choices[state.index()] = edge;
        self.subgame.raise(self.player, state, reach);
    }

    /// Writes the last row of each state that moved.
    pub(super) fn end_phase(&mut self) {
        for index in 0..self.moved().len() {
            let state = self.moved()[index].0;
            self.scratch.moved.remove(state.index());
            if self.log.records(self.player) {
                self.write_row(state);
            }
        }
        self.start += self.moved().len();
    }

    fn write_row(&mut self, state: StateId) {
        if self.subgame.game.owner(state) == self.player {
            let reach = self.subgame.reach(self.player, state);
            let edge = self.scratch.choices[state.index()];
            self.log.push(state, reach, edge, self.phase);
        }
    }

    /// Notifies of each state in the player's trail from `mark` on.
    pub(super) fn notify_since(&mut self, mark: usize) {
        for index in mark..self.subgame.trail(self.player).len() {
            self.notify(self.subgame.trail(self.player)[index].0);
        }
    }

    /// Lists the open states whose edge to `target` has a surplus.
    #[inline]
    pub(super) fn notify(&mut self, target: StateId) {
        let (subgame, player) = (&*self.subgame, self.player);
        let there = subgame.reach(player, target);
        for &(source, weight) in subgame.incoming(target) {
            if subgame.offer_from(player, there, weight) > subgame.reach(player, source)
                && subgame.is_open(source)
            {
                self.scratch.worklist.push(source);
            }
        }
    }
}
