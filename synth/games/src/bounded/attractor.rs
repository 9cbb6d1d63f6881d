//! Either player's attractor: value iteration that raises the player's reaches to a fixed point.
//!
//! The attracting player's state takes the greatest offer among its edges, and the other's the
//! least. While few states move, a worklist finds them. While many do, it is several times cheaper
//! to sweep over all in the order of memory. Once the same states keep moving, they
//! [jump](super::jump).

use super::bits::Bits;
use super::direct::Ways;
use super::jump::Label;
use super::level::Level;
use super::rows::RowLog;
use super::subgame::Subgame;
use super::worklist::{HUB_EDGES, Worklist};
use crate::{EdgeId, Game, Phase, Player, StateId};

/// Sweeping over a state so often is worth jumping it once.
const SWEEPS_TO_A_JUMP: usize = 4;

/// Jumping so many states is worth moving one again from the worklist.
const JUMPS_TO_A_MOVE: usize = 4;

/// Notes on every state, which one attractor after another uses and leaves blank.
pub(super) struct Scratch<L> {
    /// The edge behind a state's last move, or by which the other player last resisted.
    pub(super) choices: Vec<EdgeId>,
    pub(super) worklist: Worklist,
    /// The states that have moved in this phase.
    pub(super) moved: Bits,
    /// A set for one step of the work at a time.
    pub(super) marked: Bits,
    pub(super) labels: Vec<Label<L>>,
    pub(super) ways: Vec<Ways>,
}

impl<L: Level> Scratch<L> {
    pub(super) fn new(game: &Game) -> Self {
        let states = game.state_count();
        Self {
            choices: game.states().map(|state| game.first_edge(state)).collect(),
            worklist: Worklist::new(states),
            moved: Bits::new(states),
            marked: Bits::new(states),
            labels: vec![Label::BLANK; states],
            ways: vec![Ways::default(); states],
        }
    }
}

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

    /// Attracts to all that the player has taken since `mark` in its trail. The first `goals` of
    /// those states have no rows yet.
    pub(super) fn attract(mut self, mark: usize, goals: usize) {
        if self.player == Player::Controller && self.log.records(self.player) {
            self.attract_directly(mark, goals);
        }
        self.notify_since(mark);
        self.finish();
    }

    /// Attracts to all that the player has, where that can only begin at `states`.
    pub(super) fn attract_among(self, states: impl Iterator<Item = StateId>) {
        states.for_each(|state| self.scratch.worklist.push(state));
        let mark = self.start;
        self.attract(mark, 0);
    }

    /// Empties the worklist, and writes the rows.
    pub(super) fn finish(mut self) {
        if self.player == Player::Controller && self.log.records(self.player) {
            self.attract_by_gaining();
        } else {
            self.run(|_| false);
            self.end_phase();
        }
    }

    /// The states that have moved in this phase, each once, with their reaches before it.
    pub(super) fn moved(&self) -> &[(StateId, L)] {
        &self.subgame.trail(self.player)[self.start..]
    }

    /// Moves states until none can, or `enough` says so.
    pub(super) fn run(&mut self, mut enough: impl FnMut(&Self) -> bool) {
        let states = self.subgame.game.state_count();
        // From so many moves a round on, sweeps are cheaper.
        let crowd = states / 32 + 16;
        let (mut round, mut recent) = (Vec::new(), Vec::new());
        // Each jump is paid for by the work before it. Jumps of the recent states catch small
        // cycles cheaply; jumps of all that moved catch cycles that span several of those.
        let (mut since_recent_jump, mut since_full_jump) = (0, 0);
        let mut sweeping = false;
        while (sweeping || !self.scratch.worklist.is_empty()) && !enough(self) {
            if sweeping || self.scratch.worklist.len() > crowd {
                self.scratch.worklist.clear();
                self.sweep(&mut round);
                sweeping = round.len() > crowd;
                if !sweeping {
                    round.iter().for_each(|&state| self.notify(state));
                }
                since_full_jump += states / SWEEPS_TO_A_JUMP;
            } else {
                let known = self.moved().len();
                self.work_off_a_round(&mut round);
                let repeats = round.len() - (self.moved().len() - known);
                let marked = &mut self.scratch.marked;
                recent.extend(round.iter().filter(|state| marked.insert(state.index())));
                since_recent_jump += round.len();
                since_full_jump += repeats * JUMPS_TO_A_MOVE;
            }
            let full = since_full_jump > self.moved().len();
            if full || since_recent_jump > 4 * recent.len() {
                self.unmark(&recent);
                since_recent_jump = 0;
                if full {
                    since_full_jump = 0;
                    recent.clear();
                    recent.extend(self.moved().iter().map(|entry| entry.0));
                }
                self.jump(&mut recent);
                sweeping |= recent.len() > crowd;
                if !sweeping {
                    recent.iter().for_each(|&state| self.notify(state));
                }
                recent.clear();
            }
        }
        self.unmark(&recent);
        if sweeping {
            self.notify_since(self.start);
        }
    }

    pub(super) fn unmark(&mut self, states: &[StateId]) {
        for state in states {
            self.scratch.marked.remove(state.index());
        }
    }

    /// Tries every state. Leaves those that moved in `moved`.
    ///
    /// Offers are fetched a block at a time and compared without branches, so that the cache misses
    /// overlap. An offer that is out of date by the time it is taken is still justified.
    fn sweep(&mut self, moved: &mut Vec<StateId>) {
        const BLOCK: usize = 128;
        let (game, player) = (self.subgame.game, self.player);
        let mut offers = Vec::new();
        let mut moves = [(StateId(0), L::ZERO, EdgeId(0)); BLOCK];
        moved.clear();
        for first in (0..game.state_count()).step_by(BLOCK) {
            let end = game.state_count().min(first + BLOCK);
            let edges = game.offsets[first] as usize..game.offsets[end] as usize;
            self.subgame.offers(player, edges.clone(), &mut offers);
            let mut count = 0;
            for state in (first as u32..end as u32).map(StateId) {
                let (offer, edge) = self.decide(state, |edge| offers[edge.index() - edges.start]);
                let reach = offer.min(self.subgame.limit(player, state));
                moves[count % BLOCK] = (state, reach, edge);
                count += usize::from(reach > self.subgame.reach(player, state));
            }
            for &(state, reach, edge) in &moves[..count] {
                self.advance(state, reach, edge);
            }
            moved.extend(moves[..count].iter().map(|entry| entry.0));
        }
    }

    /// Tries the listed states. Leaves those that moved in `moved`.
    fn work_off_a_round(&mut self, moved: &mut Vec<StateId>) {
        const AHEAD: usize = 32;
        let game = self.subgame.game;
        let edges = |state| game.edges(state).len();
        self.scratch.worklist.take_fair_round(moved, edges);
        let mut kept = 0;
        for index in 0..moved.len() {
            if index % AHEAD == 0
                && let Some(coming) = moved.get(index..index + AHEAD)
            {
                self.subgame.preload(self.player, coming);
            }
            let state = moved[index];
            self.scratch.worklist.release(state);
            if self.try_to_move(state) {
                self.notify(state);
                moved[kept] = state;
                kept += 1;
            }
        }
        moved.truncate(kept);
    }

    #[inline]
    fn try_to_move(&mut self, state: StateId) -> bool {
        let (game, player) = (self.subgame.game, self.player);
        let (offer, edge) = if game.edges(state).len() > HUB_EDGES && game.owner(state) != player {
            self.least_offer(state)
        } else {
            self.decide(state, |edge| self.subgame.offer(player, edge))
        };
        let reach = offer.min(self.subgame.limit(player, state));
        let moves = reach > self.subgame.reach(player, state);
        if moves {
            self.advance(state, reach, edge);
        }
        moves
    }

    /// The offer that the owner of `state` takes, and the first edge that makes it.
    #[inline(always)]
    fn decide(&self, state: StateId, offer: impl Fn(EdgeId) -> L) -> (L, EdgeId) {
        let game = self.subgame.game;
        let attracting = game.owner(state) == self.player;
        if self.mode == Mode::Fixed && attracting {
            let choice = self.scratch.choices[state.index()];
            return (offer(choice), choice);
        }
        // One loop without branches serves both owners.
        let sign = L::from(2 * i8::from(attracting) - 1);
        let mut offers = game.edges(state).map(|edge| (sign * offer(edge), edge));
        let (mut best, mut choice) = offers.next().expect("every state has an edge");
        for (offer, edge) in offers {
            choice = std::hint::select_unpredictable(offer > best, edge, choice);
            best = best.max(offer);
        }
        (sign * best, choice)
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
