//! The state of either player's attractor, and the single moves that all its searches are made of.

use fixedbitset::FixedBitSet;

use super::direct::Ways;
use super::jump::Label;
use super::level::Level;
use super::rows::RowLog;
use super::subgame::Subgame;
use super::worklist::Worklist;
use crate::{EdgeId, Game, Phase, Player, StateId};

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

/// One attractor after another. Each leaves the sets, labels and ways blank for the next.
pub(super) struct Attractor<'a, L> {
    pub(super) subgame: Subgame<'a, L>,
    pub(super) log: RowLog<L>,
    pub(super) player: Player,
    pub(super) mode: Mode,
    /// The phase of the rows being made.
    pub(super) phase: Phase,
    /// Where the states that moved in this phase begin in the player's trail.
    pub(super) start: usize,
    /// The edge behind a state's last move, or by which the other player last resisted.
    pub(super) choices: Vec<EdgeId>,
    pub(super) worklist: Worklist,
    /// The states that have moved in this phase.
    pub(super) moved: FixedBitSet,
    /// A set for one step of the work at a time.
    pub(super) marked: FixedBitSet,
    pub(super) labels: Vec<Label<L>>,
    pub(super) ways: Vec<Ways>,
}

impl<'a, L: Level> Attractor<'a, L> {
    /// For every level below `top`. The moves of the `recorded` player, if any, are logged.
    pub(super) fn new(game: &'a Game, top: L, recorded: Option<Player>) -> Self {
        let states = game.state_count();
        Self {
            subgame: Subgame::whole(game, top),
            log: RowLog::new(recorded),
            player: Player::Environment,
            mode: Mode::Silent,
            phase: Phase::GoodForEnergy,
            start: 0,
            choices: game.states().map(|state| game.first_edge(state)).collect(),
            worklist: Worklist::new(states),
            moved: FixedBitSet::with_capacity(states),
            marked: FixedBitSet::with_capacity(states),
            labels: vec![Label::BLANK; states],
            ways: vec![Ways::default(); states],
        }
    }

    /// Begins an attractor of `player`.
    pub(super) fn begin(&mut self, player: Player) {
        self.player = player;
        self.start = self.subgame.trail(player).len();
        self.mode = match self.log.records(player) {
            true => Mode::Recorded,
            false => Mode::Silent,
        };
    }

    /// The states that have moved in this phase, each once, with their reaches before it.
    pub(super) fn moved(&self) -> &[(StateId, L)] {
        &self.subgame.trail(self.player)[self.start..]
    }

    pub(super) fn unmark(&mut self, states: &[StateId]) {
        for state in states {
            self.marked.remove(state.index());
        }
    }

    /// The least offer at the other player's `state`, or the first found that has no surplus.
    pub(super) fn least_offer(&mut self, state: StateId) -> (L, EdgeId) {
        let reach = self.subgame.reach(self.player, state);
        let last = self.choices[state.index()];
        let (mut least, mut choice) = (self.subgame.offer(self.player, last), last);
        for edge in self.edges_after_choice(state) {
            if least <= reach {
                break;
            }
            (least, choice) = (least, choice).min((self.subgame.offer(self.player, edge), edge));
        }
        self.choices[state.index()] = choice;
        (least, choice)
    }

    /// The other edges of `state`. Going round from the last way to resist keeps hubs cheap.
    pub(super) fn edges_after_choice(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = EdgeId> + use<L> {
        let offsets = &self.subgame.game.offsets[state.index()..];
        let choice = self.choices[state.index()].0;
        let edges = (choice + 1..offsets[1]).chain(offsets[0]..choice);
        edges.map(EdgeId)
    }

    /// Raises the reach at `state`, which `edge` justifies.
    #[inline(always)]
    pub(super) fn advance(&mut self, state: StateId, reach: L, edge: EdgeId) {
        if !self.moved.put(state.index()) {
            self.subgame.remember(self.player, state);
        } else if self.mode == Mode::Recorded && self.choices[state.index()] != edge {
            self.write_row(state);
        }
        self.choices[state.index()] = edge;
        self.subgame.raise(self.player, state, reach);
    }

    /// Writes the last row of each state that moved.
    pub(super) fn end_phase(&mut self) {
        for index in 0..self.moved().len() {
            let (state, _) = self.moved()[index];
            self.moved.remove(state.index());
            if self.log.records(self.player) {
                self.write_row(state);
            }
        }
        self.start += self.moved().len();
    }

    fn write_row(&mut self, state: StateId) {
        if self.subgame.game.owner(state) == self.player {
            let reach = self.subgame.reach(self.player, state);
            let edge = self.choices[state.index()];
            self.log.push(state, reach, edge, self.phase);
        }
    }

    /// Notifies of each state in the player's trail from `mark` on.
    pub(super) fn notify_since(&mut self, mark: usize) {
        for index in mark..self.subgame.trail(self.player).len() {
            let (state, _) = self.subgame.trail(self.player)[index];
            self.notify(state);
        }
    }

    /// Lists the open states whose edge to `target` has a surplus.
    #[inline]
    pub(super) fn notify(&mut self, target: StateId) {
        let (subgame, player) = (&self.subgame, self.player);
        let there = subgame.reach(player, target);
        for &(source, weight) in subgame.incoming(target) {
            if subgame.offer_from(player, there, weight) > subgame.reach(player, source)
                && subgame.is_open(source)
            {
                self.worklist.push(source);
            }
        }
    }
}
