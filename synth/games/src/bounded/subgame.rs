//! The undecided part of the product: one interval of levels a state, with an undo trail.
//!
//! Levels below a state's interval count as the environment's and levels above it as the
//! controller's, so edges need no filtering. A state is *open* while its interval is not empty.
//!
//! Each player *moves* its own end of an interval inwards. So that both do so by raising a number,
//! an interval `low..high` is stored as two *reaches*: `low` for the environment and `-high` for
//! the controller. An edge *offers* its source the reach that its target's reach justifies, and
//! what it offers beyond the source's reach is its *surplus*.

use std::ops::Range;

use super::bits::{Bits, SparseBits};
use super::level::{Level, OUT_OF_RANGE};
use super::tuning::NEIGHBOURS_AHEAD;
use crate::cache::{CACHED_EDGES, preload};
use crate::groups::{Predecessors, by_priority};
use crate::solution::LOST;
use crate::{EdgeId, Game, Player, SolveError, StateId};

pub(super) struct Subgame<'a, L> {
    pub(super) game: &'a Game,
    /// One above the capacity.
    top: L,
    reaches: [Vec<L>; 2],
    /// The source and weight of each edge.
    incoming: Predecessors<(StateId, L)>,
    /// The states by rising priority. A place in this list is a *rank*.
    by_priority: Vec<StateId>,
    ranks: Vec<u32>,
    open_ranks: SparseBits,
    /// For each player, the states that it moved, with their earlier reaches.
    trails: [Vec<(StateId, L)>; 2],
}

impl<'a, L: Level> Subgame<'a, L> {
    /// Every level below `top` of every state.
    pub(super) fn whole(game: &'a Game, top: L) -> Self {
        let states = game.state_count();
        let by_priority = by_priority(game);
        let mut ranks = vec![0; states];
        let mut open_ranks = SparseBits::new(states);
        for (rank, state) in by_priority.iter().enumerate() {
            ranks[state.index()] = rank as u32;
            open_ranks.insert(rank);
        }
        let incoming =
            Predecessors::new(game, |source, _, weight| (source, L::weight(weight, top)));
        Self {
            game,
            top,
            reaches: [vec![-top; states], vec![L::ZERO; states]],
            incoming,
            by_priority,
            ranks,
            open_ranks,
            trails: [Vec::new(), Vec::new()],
        }
    }

    /// The credits, once every interval has closed on the least winning level.
    pub(super) fn into_credits(self) -> Result<Vec<u64>, SolveError> {
        let [_, lows] = self.reaches;
        let credit = |&low: &L| match (low < self.top).then(|| low.to_u64()) {
            Some(LOST) => Err(SolveError::Overflow),
            credit => Ok(credit.unwrap_or(LOST)),
        };
        lows.iter().map(credit).collect()
    }

    #[inline]
    pub(super) fn reach(&self, player: Player, state: StateId) -> L {
        self.reaches[player as usize][state.index()]
    }

    /// The reach with which `player` has all that is left of `state`.
    #[inline]
    pub(super) fn limit(&self, player: Player, state: StateId) -> L {
        -self.reach(player.opponent(), state)
    }

    /// The number of levels left at `state`.
    #[inline]
    pub(super) fn width(&self, state: StateId) -> L {
        self.limit(Player::Environment, state) - self.reach(Player::Environment, state)
    }

    #[inline]
    pub(super) fn is_open(&self, state: StateId) -> bool {
        self.width(state) > L::ZERO
    }

    /// Whether `reach`, of either player, leaves the controller no level.
    #[inline]
    pub(super) fn is_top(&self, reach: L) -> bool {
        reach == self.top || reach == -self.top
    }

    /// The source and weight of each edge into `state`.
    #[inline]
    pub(super) fn incoming(&self, state: StateId) -> &[(StateId, L)] {
        self.incoming.of(state)
    }

    #[inline]
    pub(super) fn weight(&self, edge: EdgeId) -> L {
        L::weight(self.game.weight(edge), self.top)
    }

    /// What an edge of `weight` offers `player`, whose reach at its target is `there`.
    #[inline]
    pub(super) fn offer_from(&self, player: Player, there: L, weight: L) -> L {
        let (top, gain) = match player {
            Player::Controller => (-self.top, weight),
            Player::Environment => (self.top, -weight),
        };
        // No gain lifts the level above the capacity, so put such a target out of any edge's range.
        gain + if there == top {
            top * L::from(OUT_OF_RANGE)
        } else {
            there
        }
    }

    #[inline]
    pub(super) fn offer(&self, player: Player, edge: EdgeId) -> L {
        let there = self.reach(player, self.game.target(edge));
        self.offer_from(player, there, self.weight(edge))
    }

    /// Replaces `offers` by those of `edges`.
    #[inline]
    pub(super) fn offers(&self, player: Player, edges: Range<usize>, offers: &mut Vec<L>) {
        let reaches = self.reaches[player as usize].as_slice();
        let targets = &self.game.targets[edges.clone()];
        offers.clear();
        offers.extend(targets.iter().map(|target| reaches[target.index()]));
        for (offer, &weight) in offers.iter_mut().zip(&self.game.weights[edges]) {
            *offer = self.offer_from(player, *offer, L::weight(weight, self.top));
        }
    }

    #[inline]
    pub(super) fn surplus(&self, player: Player, source: StateId, edge: EdgeId) -> L {
        self.offer(player, edge) - self.reach(player, source)
    }

    /// Brings into the cache most of what it takes for `player` to move `states`.
    pub(super) fn preload(&self, player: Player, states: &[StateId]) {
        let game = self.game;
        if game.edge_count() < CACHED_EDGES {
            return;
        }
        let digest = |level: L| level.into() as u32;
        let states = states.iter().copied();
        preload(states.clone().map(|state| {
            digest(self.width(state)) | self.incoming(state).len() as u32 | game.owner(state) as u32
        }));
        preload(states.clone().map(|state| {
            let source = self.incoming(state).first().map_or(0, |edge| edge.0.0);
            let first = game.first_edge(state);
            source | game.target(first).0 | game.weight(first) as u32
        }));
        for state in states {
            let targets = game
                .edges(state)
                .map(|edge| game.target(edge))
                .take(NEIGHBOURS_AHEAD);
            let sources = self
                .incoming(state)
                .iter()
                .map(|edge| edge.0)
                .take(NEIGHBOURS_AHEAD);
            preload(
                targets
                    .chain(sources)
                    .map(|state| digest(self.reach(player, state))),
            );
        }
    }

    /// Notes `player`'s reach at `state`, so that the moves that must follow can be undone.
    #[inline]
    pub(super) fn remember(&mut self, player: Player, state: StateId) {
        let reach = self.reach(player, state);
        self.trails[player as usize].push((state, reach));
    }

    /// Raises `player`'s reach at `state`, at most to its limit.
    #[inline]
    pub(super) fn raise(&mut self, player: Player, state: StateId, reach: L) {
        self.reaches[player as usize][state.index()] = reach;
        if reach == self.limit(player, state) {
            self.open_ranks.remove(self.ranks[state.index()] as usize);
        }
    }

    /// Gives all that is left of `state` to `player`.
    pub(super) fn close(&mut self, player: Player, state: StateId) {
        self.remember(player, state);
        self.raise(player, state, self.limit(player, state));
    }

    /// Closes `state` without a trace, and returns the width to [reveal](Self::reveal) it with.
    pub(super) fn hide(&mut self, state: StateId) -> L {
        let width = self.width(state);
        self.raise(
            Player::Environment,
            state,
            self.limit(Player::Environment, state),
        );
        width
    }

    pub(super) fn reveal(&mut self, state: StateId, width: L) {
        let low = self.reach(Player::Environment, state) - width;
        self.reaches[Player::Environment as usize][state.index()] = low;
        self.open_ranks.insert(self.ranks[state.index()] as usize);
    }

    /// The states that `player` has moved, oldest first. A state may be listed more than once.
    #[inline]
    pub(super) fn trail(&self, player: Player) -> &[(StateId, L)] {
        &self.trails[player as usize]
    }

    /// Takes back `player`'s moves from `mark` on.
    pub(super) fn undo(&mut self, player: Player, mark: usize) {
        for (state, reach) in self.trails[player as usize].drain(mark..).rev() {
            self.reaches[player as usize][state.index()] = reach;
            self.open_ranks.insert(self.ranks[state.index()] as usize);
        }
    }

    /// Keeps only the oldest entry of each state in `player`'s trail from `mark` on.
    /// `seen` is empty before and after.
    pub(super) fn compact(&mut self, player: Player, mark: usize, seen: &mut Bits) {
        let trail = &mut self.trails[player as usize];
        trail
            .extract_if(mark.., |(state, _)| !seen.insert(state.index()))
            .for_each(drop);
        for (state, _) in &trail[mark..] {
            seen.remove(state.index());
        }
    }

    /// The first open state from `rank` on, with its rank.
    pub(super) fn next_open(&self, rank: usize) -> Option<(usize, StateId)> {
        let rank = self.open_ranks.next(rank)?;
        Some((rank, self.by_priority[rank]))
    }

    /// The open states from `rank` on.
    pub(super) fn open_states(&self, rank: usize) -> impl Iterator<Item = StateId> {
        std::iter::successors(self.next_open(rank), |&(rank, _)| self.next_open(rank + 1))
            .map(|(_, state)| state)
    }
}
