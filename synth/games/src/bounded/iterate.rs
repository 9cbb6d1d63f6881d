//! Value iteration, which raises the attracting player's reaches to a fixed point.
//!
//! The attracting player's state takes the greatest offer among its edges, and the other's the
//! least. While few states move, a worklist finds them. While many do, it is several times cheaper
//! to sweep over all in the order of memory. Once the same states keep moving, they
//! [jump](super::jump).

use super::attractor::{Attractor, Mode};
use super::level::Level;
use super::tuning::{
    CROWD_SHARE, HUB_EDGES, JUMPS_TO_A_MOVE, LEAST_CROWD, MOVES_IN_A_CRAWL, STATES_AHEAD,
    SWEEP_BLOCK, SWEEPS_TO_A_JUMP,
};
use crate::{EdgeId, StateId};

impl<L: Level> Attractor<'_, L> {
    /// Moves states until none can, or `enough` says so.
    pub(super) fn run(&mut self, mut enough: impl FnMut(&Self) -> bool) {
        let states = self.subgame.game.state_count();
        // From so many moves a round on, sweeps are cheaper.
        let crowd = states / CROWD_SHARE + LEAST_CROWD;
        let (mut round, mut recent) = (Vec::new(), Vec::new());
        // Each jump is paid for by the work before it. Jumps of the recent states catch small
        // cycles cheaply; jumps of all that moved catch cycles that span several of those.
        let (mut since_recent_jump, mut since_full_jump) = (0, 0);
        let mut sweeping = false;
        while (sweeping || !self.worklist.is_empty()) && !enough(self) {
            if sweeping || self.worklist.len() > crowd {
                self.worklist.clear();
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
                let marked = &mut self.marked;
                recent.extend(round.iter().filter(|state| !marked.put(state.index())));
                since_recent_jump += round.len();
                since_full_jump += repeats * JUMPS_TO_A_MOVE;
            }
            let full = since_full_jump > self.moved().len();
            if full || since_recent_jump > MOVES_IN_A_CRAWL * recent.len() {
                self.unmark(&recent);
                since_recent_jump = 0;
                if full {
                    since_full_jump = 0;
                    recent.clear();
                    recent.extend(self.moved().iter().map(|&(state, _)| state));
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

    /// Tries every state. Leaves those that moved in `moved`.
    ///
    /// Offers are fetched a block at a time and compared without branches, so that the cache misses
    /// overlap. An offer that is out of date by the time it is taken is still justified.
    fn sweep(&mut self, moved: &mut Vec<StateId>) {
        let (game, player) = (self.subgame.game, self.player);
        let mut offers = Vec::new();
        let mut moves = [(StateId(0), L::ZERO, EdgeId(0)); SWEEP_BLOCK];
        moved.clear();
        for first in (0..game.state_count()).step_by(SWEEP_BLOCK) {
            let end = game.state_count().min(first + SWEEP_BLOCK);
            let edges = game.offsets[first] as usize..game.offsets[end] as usize;
            self.subgame.offers(player, edges.clone(), &mut offers);
            let mut count = 0;
            for state in (first as u32..end as u32).map(StateId) {
                let (offer, edge) = self.decide(state, |edge| offers[edge.index() - edges.start]);
                let reach = offer.min(self.subgame.limit(player, state));
                moves[count % SWEEP_BLOCK] = (state, reach, edge);
                count += usize::from(reach > self.subgame.reach(player, state));
            }
            for &(state, reach, edge) in &moves[..count] {
                self.advance(state, reach, edge);
            }
            moved.extend(moves[..count].iter().map(|&(state, ..)| state));
        }
    }

    /// Tries the listed states. Leaves those that moved in `moved`.
    fn work_off_a_round(&mut self, moved: &mut Vec<StateId>) {
        let game = self.subgame.game;
        let edges = |state| game.edges(state).len();
        self.worklist.take_fair_round(moved, edges);
        let mut kept = 0;
        for index in 0..moved.len() {
            if index % STATES_AHEAD == 0
                && let Some(coming) = moved.get(index..index + STATES_AHEAD)
            {
                self.subgame.preload(self.player, coming);
            }
            let state = moved[index];
            self.worklist.release(state);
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
            let choice = self.choices[state.index()];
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
}
