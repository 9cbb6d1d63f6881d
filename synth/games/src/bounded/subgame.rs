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

use fixedbitset::FixedBitSet;

use super::level::{Level, OUT_OF_RANGE};
use super::sparse_bits::SparseBits;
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
    /// The states by rising priority.
    by_priority: Vec<StateId>,
    /// Each state's place in that list.
    places: Vec<u32>,
    open_places: SparseBits,
    /// For each player, the states that it moved, with their earlier reaches.
    trails: [Vec<(StateId, L)>; 2],
    /// The widths of the hidden states. The last is the next to be revealed.
    hidden: Vec<L>,
}

impl<'a, L: Level> Subgame<'a, L> {
    /// Every level below `top` of every state.
    pub(super) fn whole(game: &'a Game, top: L) -> Self {
        let states = game.state_count();
        let by_priority = by_priority(game);
        let mut places = vec![0; states];
        let mut open_places = SparseBits::new(states);
        for (place, state) in by_priority.iter().enumerate() {
            places[state.index()] = place as u32;
            open_places.insert(place);
        }
        let incoming =
            Predecessors::new(game, |source, _, weight| (source, L::weight(weight, top)));
        Self {
            game,
            top,
            reaches: [vec![-top; states], vec![L::ZERO; states]],
            incoming,
            by_priority,
            places,
            open_places,
            trails: [Vec::new(), Vec::new()],
            hidden: Vec::new(),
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
        self.offer_from(player, there, L::weight(self.game.weight(edge), self.top))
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
            let source = (self.incoming(state).first()).map_or(0, |(source, _)| source.0);
            let first = game.first_edge(state);
            source | game.target(first).0 | game.weight(first) as u32
        }));
        for state in states {
            let targets = game.successors(state).iter().take(NEIGHBOURS_AHEAD);
            let incoming = self.incoming(state).iter().take(NEIGHBOURS_AHEAD);
            let neighbours = targets.chain(incoming.map(|(source, _)| source));
            preload(neighbours.map(|&state| digest(self.reach(player, state))));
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
            self.open_places.remove(self.places[state.index()] as usize);
        }
    }

    /// Gives all that is left of `state` to `player`.
    pub(super) fn close(&mut self, player: Player, state: StateId) {
        self.remember(player, state);
        self.raise(player, state, self.limit(player, state));
    }

    /// Closes `states` without a trace, until they are [revealed](Self::reveal) in this order.
    pub(super) fn hide(&mut self, states: &[StateId]) {
        for &state in states.iter().rev() {
            self.hidden.push(self.width(state));
            let limit = self.limit(Player::Environment, state);
            self.raise(Player::Environment, state, limit);
        }
    }

    pub(super) fn reveal(&mut self, states: &[StateId]) {
        for &state in states {
            let width = self.hidden.pop().expect("the state is hidden");
            let low = self.reach(Player::Environment, state) - width;
            self.reaches[Player::Environment as usize][state.index()] = low;
            self.open_places.insert(self.places[state.index()] as usize);
        }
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
            self.open_places.insert(self.places[state.index()] as usize);
        }
    }

    /// Keeps only the oldest entry of each state in `player`'s trail from `mark` on.
    /// `seen` is empty before and after.
    pub(super) fn compact(&mut self, player: Player, mark: usize, seen: &mut FixedBitSet) {
        let trail = &mut self.trails[player as usize];
        trail
            .extract_if(mark.., |(state, _)| seen.put(state.index()))
            .for_each(drop);
        for (state, _) in &trail[mark..] {
            seen.remove(state.index());
        }
    }

    /// The first open state from `place` on, with its place.
    pub(super) fn next_open(&self, place: usize) -> Option<(usize, StateId)> {
        let place = self.open_places.next(place)?;
        Some((place, self.by_priority[place]))
    }

    /// The open states from `place` on.
    pub(super) fn open_states(&self, place: usize) -> impl Iterator<Item = StateId> {
        std::iter::successors(self.next_open(place), |&(place, _)| {
            self.next_open(place + 1)
        })
        .map(|(_, state)| state)
    }
}
