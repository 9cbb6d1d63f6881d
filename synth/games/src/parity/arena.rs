//! Attractors in a shrinking subgame.
//!
//! States are *taken* for a player onto a trail, and those still *free* form the subgame. The trail
//! doubles as the attractor's queue, and a place on it tells which region a state is in.

use crate::{Game, Player, StateId};

/// The place of a state that is not on the trail. It compares above every real place.
const FREE: u32 = u32::MAX;

/// How many states of the queue have their predecessors fetched together.
const BATCH: usize = 128;

/// What both algorithms need to know about a game, computed once.
pub(super) struct Layout<'a> {
    pub(super) game: &'a Game,
    /// Every state, by rising priority.
    pub(super) order: Vec<StateId>,
    offsets: Vec<u32>,
    sources: Vec<StateId>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(game: &'a Game) -> Self {
        let mut offsets = vec![0; game.state_count() + 1];
        for target in &game.targets {
            offsets[target.index()] += 1;
        }
        accumulate(&mut offsets);
        let mut sources = vec![StateId(0); game.edge_count()];
        for state in game.states().rev() {
            for target in successors(game, state) {
                let slot = &mut offsets[target.index()];
                *slot -= 1;
                sources[*slot as usize] = state;
            }
        }
        Self {
            game,
            order: by_priority(game),
            offsets,
            sources,
        }
    }

    #[inline]
    fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.sources
            [self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }
}

/// Turns the sizes of buckets into their ends.
fn accumulate(sizes: &mut [u32]) {
    let mut total = 0;
    for size in sizes {
        total += *size;
        *size = total;
    }
}

fn by_priority(game: &Game) -> Vec<StateId> {
    let mut order: Vec<_> = game.states().collect();
    let greatest = game
        .priorities
        .iter()
        .max()
        .map_or(0, |most| most.0 as usize);
    if greatest > 2 * order.len() {
        order.sort_by_key(|&state| game.priority(state));
        return order;
    }
    let mut ends = vec![0; greatest + 1];
    for priority in &game.priorities {
        ends[priority.0 as usize] += 1;
    }
    accumulate(&mut ends);
    for state in game.states().rev() {
        let slot = &mut ends[game.priority(state).0 as usize];
        *slot -= 1;
        order[*slot as usize] = state;
    }
    order
}

/// Where the edges of `state` lead.
#[inline]
pub(super) fn successors(game: &Game, state: StateId) -> &[StateId] {
    &game.targets[game.offsets[state.index()] as usize..game.offsets[state.index() + 1] as usize]
}

/// All that an attractor reads of a state, in one cache line.
#[derive(Clone, Copy)]
struct Node {
    place: u32,
    /// Of a taken state, the successor that its holder picks. Of a free one, the number of its
    /// edges that no attractor has crossed yet, provided that `epoch` is the arena's.
    link: u32,
    epoch: u32,
    owner: Player,
    holder: Player,
}

/// A game, split into the states on the trail and the free ones.
pub(super) struct Arena<'a> {
    pub(super) layout: &'a Layout<'a>,
    /// States and edges visited so far.
    pub(super) work: u64,
    nodes: Vec<Node>,
    trail: Vec<StateId>,
    /// The states before this place have had their predecessors visited.
    spread: usize,
    /// Rises whenever states are freed, which puts every count of edges out of date.
    epoch: u32,
    batch: Vec<(StateId, u32)>,
}

impl<'a> Arena<'a> {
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
            trail: Vec::with_capacity(game.state_count()),
            spread: 0,
            epoch: 0,
            batch: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn trail(&self) -> &[StateId] {
        &self.trail
    }

    /// Whether no state is free.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.trail.len() == self.nodes.len()
    }

    #[inline]
    pub(super) fn is_free(&self, state: StateId) -> bool {
        self.nodes[state.index()].place == FREE
    }

    /// Whether `state` belongs to the subgame that was free when the trail had length `start`.
    #[inline]
    pub(super) fn is_within(&self, state: StateId, start: usize) -> bool {
        self.nodes[state.index()].place as usize >= start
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

    /// Puts a free state on the trail.
    #[inline]
    pub(super) fn take(&mut self, state: StateId, holder: Player, successor: StateId) {
        let node = &mut self.nodes[state.index()];
        node.place = self.trail.len() as u32;
        node.holder = holder;
        node.link = successor.0;
        self.trail.push(state);
    }

    /// Takes every state from which `player` can force a visit to those taken since the last call.
    pub(super) fn attract(&mut self, player: Player) {
        let mut batch = std::mem::take(&mut self.batch);
        while self.spread < self.trail.len() {
            // Fetching apart from deciding lets the cache misses of a large game overlap.
            let end = self.trail.len().min(self.spread + BATCH);
            batch.clear();
            for place in self.spread..end {
                let sources = self.layout.predecessors(self.trail[place]);
                batch.extend(sources.iter().map(|&source| (source, place as u32)));
            }
            self.work += (end - self.spread + batch.len()) as u64;
            let mut kept = 0;
            for index in 0..batch.len() {
                let edge = batch[index];
                batch[kept] = edge;
                kept += usize::from(self.is_free(edge.0));
            }
            for &(source, place) in &batch[..kept] {
                self.cross(source, place as usize, player);
            }
            self.spread = end;
        }
        self.batch = batch;
    }

    /// Follows an edge backwards, from the state at `place` to `source`.
    #[inline]
    fn cross(&mut self, source: StateId, place: usize, player: Player) {
        let node = self.nodes[source.index()];
        if node.place != FREE {
            return;
        }
        if node.owner != player {
            let open = if node.epoch == self.epoch {
                node.link
            } else {
                let targets = successors(self.layout.game, source);
                self.work += targets.len() as u64;
                let open = targets.iter().filter(|&&to| self.is_within(to, place));
                open.count() as u32
            };
            if open > 1 {
                let node = &mut self.nodes[source.index()];
                node.link = open - 1;
                node.epoch = self.epoch;
                return;
            }
        }
        self.take(source, player, self.trail[place]);
    }

    /// Frees the states from `start` on, but for those held by `keep`, and lists them in `freed`.
    /// The states that stay attract nothing by themselves.
    pub(super) fn release(&mut self, start: usize, keep: Option<Player>, freed: &mut Vec<StateId>) {
        self.work += (self.trail.len() - start) as u64;
        self.epoch = self.epoch.checked_add(1).unwrap_or_else(|| {
            self.nodes.iter_mut().for_each(|node| node.epoch = 0);
            1
        });
        freed.clear();
        let mut length = start;
        for place in start..self.trail.len() {
            let state = self.trail[place];
            let node = &mut self.nodes[state.index()];
            if Some(node.holder) == keep {
                node.place = length as u32;
                self.trail[length] = state;
                length += 1;
            } else {
                node.place = FREE;
                freed.push(state);
            }
        }
        self.trail.truncate(length);
        self.spread = length;
    }
}
