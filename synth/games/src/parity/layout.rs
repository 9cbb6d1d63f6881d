//! A game's edges backwards, and its states by priority.

use crate::{Game, StateId};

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
    pub(super) fn predecessors(&self, state: StateId) -> &[StateId] {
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
