//! Attractors in a shrinking subgame.
//!
//! States are *taken* for a player onto that player's trail, and those still *free* form the
//! subgame. A trail doubles as the attractor's queue, and a place on it tells which region a state
//! is in. With a trail each, one player's states are freed without a visit to the other's.

use super::layout::Layout;
use crate::cache::retain_without_branches;
use crate::{Player, StateId};

/// The place of a state that is on no trail. It compares above every real place.
const FREE: u32 = u32::MAX;

/// How many states of the queue have their predecessors fetched together. More overlap more cache
/// misses, but a source taken within a batch is no longer filtered out of it.
const BATCH: usize = 128;

/// A moment, as the lengths of the trails. It stands for the subgame that was free then.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark([u32; 2]);

/// All that an attractor reads of a state, in one cache line.
#[derive(Clone, Copy)]
struct Node {
    place: u32,
    /// Of a taken state, the successor that its holder picks. Of a free one, the number of its
    /// edges that no attractor has crossed yet, provided that `epoch` is the partition's.
    link: u32,
    epoch: u32,
    owner: Player,
    holder: Player,
}

/// A game, split into the states on the trails and the free ones.
pub(super) struct Partition<'a> {
    pub(super) layout: &'a Layout<'a>,
    /// States and edges visited so far.
    pub(super) work: u64,
    nodes: Vec<Node>,
    trails: [Vec<StateId>; 2],
    /// The states taken before this have had their predecessors visited.
    spread: Mark,
    /// Rises whenever states are freed, which puts every count of edges out of date.
    epoch: u32,
    batch: Vec<(StateId, u32)>,
}

impl<'a> Partition<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let game = layout.game;
        let node = |state| Node {
            place: FREE,
            link: game.edges(state).len() as u32,
            epoch: 0,
            owner: game.owner(state),
            holder: Player::Controller,
        };
        Self {
            layout,
            work: 0,
            nodes: game.states().map(node).collect(),
            trails: [(); 2].map(|()| Vec::with_capacity(game.state_count())),
            spread: Mark::default(),
            epoch: 0,
            batch: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark(self.trails.each_ref().map(|trail| trail.len() as u32))
    }

    /// The states taken for `player` since `start`, in order.
    #[inline]
    pub(super) fn taken(&self, player: Player, start: Mark) -> &[StateId] {
        &self.trails[player as usize][start.0[player as usize] as usize..]
    }

    #[inline]
    pub(super) fn free_count(&self) -> usize {
        self.nodes.len() - self.trails[0].len() - self.trails[1].len()
    }

    #[inline]
    pub(super) fn is_free(&self, state: StateId) -> bool {
        self.nodes[state.index()].place == FREE
    }

    /// Whether `state` belongs to the subgame that was free at `start`.
    #[inline]
    pub(super) fn is_within(&self, state: StateId, start: Mark) -> bool {
        let node = &self.nodes[state.index()];
        node.place >= start.0[node.holder as usize]
    }

    /// The player for whom `state` was last taken.
    #[inline]
    pub(super) fn holder(&self, state: StateId) -> Player {
        self.nodes[state.index()].holder
    }

    /// Where the holder of a taken state moves, if it owns the state.
    #[inline]
    pub(super) fn successor(&self, state: StateId) -> StateId {
        StateId(self.nodes[state.index()].link)
    }

    #[inline]
    pub(super) fn set_successor(&mut self, state: StateId, successor: StateId) {
        self.nodes[state.index()].link = successor.0;
    }

    /// Puts a free state on the trail of `holder`.
    #[inline]
    pub(super) fn take(&mut self, state: StateId, holder: Player, successor: StateId) {
        let trail = &mut self.trails[holder as usize];
        let node = &mut self.nodes[state.index()];
        node.place = trail.len() as u32;
        node.holder = holder;
        node.link = successor.0;
        trail.push(state);
    }

    /// Takes every state from which `player` can force a visit to those taken since the last call.
    pub(super) fn attract(&mut self, player: Player) {
        let side = player as usize;
        let mut batch = std::mem::take(&mut self.batch);
        while self.free_count() > 0 && !self.taken(player, self.spread).is_empty() {
            // Fetching apart from deciding lets the cache misses of a large game overlap.
            let start = self.spread.0[side] as usize;
            let end = self.trails[side].len().min(start + BATCH);
            batch.clear();
            for place in start..end {
                let sources = self.layout.predecessors.of(self.trails[side][place]);
                batch.extend(sources.iter().map(|&source| (source, place as u32)));
            }
            self.work += (end - start + batch.len()) as u64;
            retain_without_branches(&mut batch, |(source, _)| self.is_free(source));
            for &(source, place) in &batch {
                self.spread.0[side] = place;
                self.cross(source, player);
            }
            self.spread.0[side] = end as u32;
        }
        self.spread = self.mark();
        self.batch = batch;
    }

    /// Follows an edge backwards to `source`, from the first state of `player` that has not spread.
    #[inline]
    fn cross(&mut self, source: StateId, player: Player) {
        let node = self.nodes[source.index()];
        if node.place != FREE {
            return;
        }
        if node.owner != player {
            let open = if node.epoch == self.epoch {
                node.link
            } else {
                let targets = self.layout.game.successors(source);
                self.work += targets.len() as u64;
                let is_open = |&&to: &&StateId| self.is_within(to, self.spread);
                targets.iter().filter(is_open).count() as u32
            };
            if open > 1 {
                let node = &mut self.nodes[source.index()];
                node.link = open - 1;
                node.epoch = self.epoch;
                return;
            }
        }
        self.take(source, player, self.taken(player, self.spread)[0]);
    }

    /// Frees the states taken for `player` since `start`. Those that stay attract nothing more.
    pub(super) fn release(&mut self, player: Player, start: Mark) {
        self.epoch = self.epoch.checked_add(1).unwrap_or_else(|| {
            self.nodes.iter_mut().for_each(|node| node.epoch = 0);
            1
        });
        let freed = self.trails[player as usize].drain(start.0[player as usize] as usize..);
        self.work += freed.len() as u64;
        freed.for_each(|state| self.nodes[state.index()].place = FREE);
        self.spread = self.mark();
    }
}
