//! Counting sort, and the indexes of a game that it builds.

use crate::{EdgeId, Game, StateId};

/// For each number below `len`, how many of `keys` are at most that.
pub(crate) fn running_counts(len: usize, keys: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut counts = vec![0; len];
    keys.for_each(|key| counts[key] += 1);
    let mut total = 0;
    for count in &mut counts {
        total += *count;
        *count = total;
    }
    counts
}

/// What a solver keeps of each edge, grouped by target and then in the order of the edges.
pub(crate) struct Predecessors<T> {
    offsets: Vec<u32>,
    entries: Vec<T>,
}

impl<T: Copy + Default> Predecessors<T> {
    /// Keeps `entry(source, edge, weight)` for each edge.
    pub(crate) fn new(game: &Game, entry: impl Fn(StateId, EdgeId, i64) -> T) -> Self {
        let targets = game.targets.iter().map(|target| target.index());
        let mut offsets = running_counts(game.state_count() + 1, targets);
        let mut entries = vec![T::default(); game.edge_count()];
        let (starts, mut source) = (game.offsets.as_slice(), game.state_count());
        let weights = &game.weights[..game.edge_count()];
        for (edge, target) in game.targets.iter().enumerate().rev() {
            // Every state has an edge, so the source moves by one at most.
            source -= usize::from((edge as u32) < starts[source]);
            let slot = &mut offsets[target.index()];
            *slot -= 1;
            entries[*slot as usize] =
                entry(StateId(source as u32), EdgeId(edge as u32), weights[edge]);
        }
        Self { offsets, entries }
    }

    /// The entries of the edges into `state`.
    #[inline]
    pub(crate) fn of(&self, state: StateId) -> &[T] {
        let offsets = &self.offsets[state.index()..][..2];
        &self.entries[offsets[0] as usize..offsets[1] as usize]
    }
}

/// Counting needs a counter for each priority up to the greatest. With more than this many to a
/// state, a comparison sort takes its place. The order is the same.
const COUNTERS_A_STATE: usize = 2;

/// Every state, by rising priority and then by id.
pub(crate) fn by_priority(game: &Game) -> Vec<StateId> {
    let mut order: Vec<_> = game.states().collect();
    let priorities = game.priorities.iter().map(|priority| priority.0 as usize);
    let greatest = priorities.clone().max().unwrap_or(0);
    if greatest > COUNTERS_A_STATE * order.len() {
        order.sort_by_key(|&state| game.priority(state));
        return order;
    }
    let mut ends = running_counts(greatest + 1, priorities);
    for state in game.states().rev() {
        let slot = &mut ends[game.priority(state).0 as usize];
        *slot -= 1;
        order[*slot as usize] = state;
    }
    order
}
