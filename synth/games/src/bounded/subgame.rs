//! The undecided part of the product: one interval of levels a state, with an undo trail.
//!
//! Levels below a state's interval count as the environment's and levels above it as the
//! controller's, so edges need no filtering. Each player *moves* its own end of an interval
//! inwards. A state is *open* while its interval is not empty.

use std::ops::Range;

use crate::solution::LOST;
use crate::{EdgeId, Game, Player, SolveError, StateId};

/// The level that an edge into a state with no winning level needs: above any sum of two numbers.
const NEVER: i128 = 1 << 100;

/// One state's interval, beside the attractor's notes on it so that both share a cache line.
#[derive(Clone, Copy)]
pub(super) struct Node {
    low: u64,
    high: u64,
    pub(super) owner: Player,
    /// The edge that justified the last move.
    pub(super) choice: EdgeId,
    /// The attracting player's best offer while queued, or the other's last way to resist.
    pub(super) watch: EdgeId,
    /// The place among the members of a jump; stale outside of one.
    pub(super) slot: u32,
    /// How often the current attractor has moved the state, saturating.
    pub(super) moves: u8,
    pub(super) queued: bool,
    /// Whether the state has moved since the last jump.
    pub(super) recent: bool,
}

impl Node {
    #[inline]
    pub(super) fn width(&self) -> u64 {
        self.high - self.low
    }

    #[inline]
    pub(super) fn is_open(&self) -> bool {
        self.low < self.high
    }

    /// The end of the interval that `player` moves.
    #[inline]
    pub(super) fn end(&self, player: Player) -> u64 {
        match player {
            Player::Controller => self.high,
            Player::Environment => self.low,
        }
    }

    #[inline]
    fn set_end(&mut self, player: Player, level: u64) {
        match player {
            Player::Controller => self.high = level,
            Player::Environment => self.low = level,
        }
    }
}

pub(super) struct Subgame<'a> {
    pub(super) game: &'a Game,
    pub(super) nodes: Vec<Node>,
    /// One above the capacity.
    top: u64,
    incoming_offsets: Vec<u32>,
    incoming: Vec<(StateId, EdgeId)>,
    /// The states by rising priority. A place in this list is a *rank*.
    by_priority: Vec<StateId>,
    ranks: Vec<u32>,
    /// One bit a rank, set for open states.
    open: Vec<u64>,
    /// For each player, the ends that it moved, with their earlier values.
    trails: [Vec<(StateId, u64)>; 2],
}

impl<'a> Subgame<'a> {
    /// Every level of every state.
    pub(super) fn whole(game: &'a Game, capacity: u64) -> Result<Self, SolveError> {
        let top = capacity.checked_add(1).ok_or(SolveError::Overflow)?;
        let node = |state| {
            let first = EdgeId(game.offsets[StateId::index(state)]);
            Node {
                low: 0,
                high: top,
                owner: game.owner(state),
                choice: first,
                watch: first,
                slot: 0,
                moves: 0,
                queued: false,
                recent: false,
            }
        };
        let mut by_priority: Vec<_> = game.states().collect();
        by_priority.sort_by_key(|&state| game.priority(state));
        let mut ranks = vec![0; game.state_count()];
        let mut open = vec![0; game.state_count().div_ceil(64)];
        for (rank, state) in by_priority.iter().enumerate() {
            ranks[state.index()] = rank as u32;
            open[rank / 64] |= 1 << (rank % 64);
        }
        let (incoming_offsets, incoming) = incoming_edges(game);
        Ok(Self {
            game,
            nodes: game.states().map(node).collect(),
            top,
            incoming_offsets,
            incoming,
            by_priority,
            ranks,
            open,
            trails: Default::default(),
        })
    }

    /// The credits, once every interval has closed on the least winning level.
    pub(super) fn into_credits(self) -> Vec<u64> {
        let credit = |node: &Node| if node.low == self.top { LOST } else { node.low };
        self.nodes.iter().map(credit).collect()
    }

    #[inline]
    pub(super) fn node(&self, state: StateId) -> &Node {
        &self.nodes[state.index()]
    }

    #[inline]
    pub(super) fn node_mut(&mut self, state: StateId) -> &mut Node {
        &mut self.nodes[state.index()]
    }

    /// The indices, for [`Self::incoming`], of the edges into `state`.
    #[inline]
    pub(super) fn incoming_range(&self, state: StateId) -> Range<usize> {
        let offsets = &self.incoming_offsets;
        offsets[state.index()] as usize..offsets[state.index() + 1] as usize
    }

    /// An edge and its source.
    #[inline]
    pub(super) fn incoming(&self, index: usize) -> (StateId, EdgeId) {
        self.incoming[index]
    }

    /// How far `edge` alone would let `player` move its end at the edge's `source`.
    #[inline]
    pub(super) fn surplus(&self, player: Player, source: StateId, edge: EdgeId) -> i128 {
        self.surplus_towards(player, source, edge, self.game.target(edge))
    }

    /// [`Self::surplus`], for a caller who knows the edge's target.
    #[inline]
    pub(super) fn surplus_towards(
        &self,
        player: Player,
        source: StateId,
        edge: EdgeId,
        target: StateId,
    ) -> i128 {
        let there = self.node(target).end(player);
        let needed = if there == self.top {
            NEVER
        } else {
            i128::from(there) - i128::from(self.game.weight(edge))
        };
        let here = i128::from(self.node(source).end(player));
        match player {
            Player::Controller => here - needed,
            Player::Environment => needed - here,
        }
    }

    /// `surplus`, limited to what the interval of `state` has room for.
    #[inline]
    pub(super) fn clamp(&self, state: StateId, surplus: i128) -> u64 {
        surplus.clamp(0, self.node(state).width().into()) as u64
    }

    /// Notes `player`'s end at `state`, so that later moves can be undone.
    #[inline]
    pub(super) fn remember(&mut self, player: Player, state: StateId) {
        let end = self.node(state).end(player);
        self.trails[player as usize].push((state, end));
    }

    /// Moves `player`'s end at `state` inwards by at most the width.
    #[inline]
    pub(super) fn shrink(&mut self, player: Player, state: StateId, amount: u64) {
        let node = self.node_mut(state);
        match player {
            Player::Controller => node.high -= amount,
            Player::Environment => node.low += amount,
        }
        if !node.is_open() {
            let rank = self.ranks[state.index()] as usize;
            self.open[rank / 64] &= !(1 << (rank % 64));
        }
    }

    /// Gives all that is left of `state` to `player`.
    pub(super) fn close(&mut self, player: Player, state: StateId) {
        self.remember(player, state);
        self.shrink(player, state, self.node(state).width());
    }

    /// The states that `player` has moved, oldest first. A state may be listed more than once.
    #[inline]
    pub(super) fn trail(&self, player: Player) -> &[(StateId, u64)] {
        &self.trails[player as usize]
    }

    /// Takes back `player`'s moves from `mark` on.
    pub(super) fn undo(&mut self, player: Player, mark: usize) {
        for (state, end) in self.trails[player as usize].drain(mark..).rev() {
            self.nodes[state.index()].set_end(player, end);
            let rank = self.ranks[state.index()] as usize;
            self.open[rank / 64] |= 1 << (rank % 64);
        }
    }

    /// Keeps only the oldest entry of each state in `player`'s trail from `mark` on.
    pub(super) fn compact(&mut self, player: Player, mark: usize) {
        let trail = &mut self.trails[player as usize];
        let mut kept = mark;
        for index in mark..trail.len() {
            let node = &mut self.nodes[trail[index].0.index()];
            if !std::mem::replace(&mut node.queued, true) {
                trail[kept] = trail[index];
                kept += 1;
            }
        }
        trail.truncate(kept);
        for (state, _) in &trail[mark..] {
            self.nodes[state.index()].queued = false;
        }
    }

    /// The first open state from `rank` on, with its rank.
    pub(super) fn next_open(&self, rank: usize) -> Option<(usize, StateId)> {
        let mut word = rank / 64;
        let mut bits = self.open.get(word)? & (u64::MAX << (rank % 64));
        while bits == 0 {
            word += 1;
            bits = *self.open.get(word)?;
        }
        let rank = word * 64 + bits.trailing_zeros() as usize;
        Some((rank, self.by_priority[rank]))
    }

    /// The open states from `rank` on.
    pub(super) fn open_states(&self, rank: usize) -> impl Iterator<Item = StateId> {
        std::iter::successors(self.next_open(rank), |&(rank, _)| self.next_open(rank + 1))
            .map(|(_, state)| state)
    }
}

/// The edges sorted by target, and where each target's begin.
fn incoming_edges(game: &Game) -> (Vec<u32>, Vec<(StateId, EdgeId)>) {
    let mut offsets = vec![0; game.state_count() + 1];
    for target in &game.targets {
        offsets[target.index()] += 1;
    }
    for index in 1..offsets.len() {
        offsets[index] += offsets[index - 1];
    }
    let mut incoming = vec![Default::default(); game.edge_count()];
    for source in game.states().rev() {
        for edge in game.edges(source).rev() {
            let offset = &mut offsets[game.target(edge).index()];
            *offset -= 1;
            incoming[*offset as usize] = (source, edge);
        }
    }
    (offsets, incoming)
}
