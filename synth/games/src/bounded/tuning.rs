//! When the solver changes its method, and what each choice trades.
//!
//! No value changes a credit. Most change the order of moves, and so which winning strategy comes
//! out, which released controllers depend on.

/// Sweeps take over once a round moves more than one state in this many. A sweep reads every state,
/// but in the order of memory; the worklist reads only those that may move, at a cache miss each.
pub(super) const CROWD_SHARE: usize = 32;

/// Added to that number of states, so that a small game is not swept for a handful of moves.
pub(super) const LEAST_CROWD: usize = 16;

/// Sweeping over a state so often pays for jumping it once. Fewer end a crawl sooner, and waste
/// more jumps where there is none.
pub(super) const SWEEPS_TO_A_JUMP: usize = 4;

/// Moving a state again from the worklist pays for jumping so many. More end a crawl sooner, and
/// waste more jumps where there is none.
pub(super) const JUMPS_TO_A_MOVE: usize = 4;

/// The recent states jump once they have moved more than so often on average. Fewer would take an
/// ordinary correction for a crawl, and more let a crawl run longer.
pub(super) const MOVES_IN_A_CRAWL: usize = 4;

/// The states whose offers a sweep fetches at once. More overlap more cache misses, but no state
/// sees a move in its own block before the next sweep.
pub(super) const SWEEP_BLOCK: usize = 128;

/// The states of a round that are read ahead at once. More overlap more cache misses, but a round's
/// last block is read ahead only if it is full.
pub(super) const STATES_AHEAD: usize = 32;

/// The most neighbours on either side of a state that are read ahead. It keeps a hub from flooding
/// the cache.
pub(super) const NEIGHBOURS_AHEAD: usize = 4;

/// A set of more than one state in this many is read off its bits, which puts it in the order of
/// memory. The scan then passes at most four words for each member.
pub(super) const SCAN_SHARE: usize = 256;

/// A state with more edges than this is a *hub*. A hub waits its turn in a heap and resumes from
/// its last edge, which for a few edges costs more than to read them all.
pub(super) const HUB_EDGES: usize = 32;

/// The states whose edges a jump fetches at once, and the most that it asks its heap for. More
/// overlap more cache misses, until their edges no longer fit in the fastest cache.
pub(super) const JUMP_CHUNK: usize = 64;

/// A jump asks its heap for one in this many of its states at once. A larger batch overlaps more
/// cache misses, but more of its states come too early and are settled again.
pub(super) const BATCH_SHARE: usize = 1024;

/// A jump goes back to the strict order after settling its states once, and one in this many again.
/// That bounds what batches can waste.
pub(super) const RESETTLED_SHARE: usize = 2;

/// An emptied bucket of the radix heap keeps room for at most so many entries. Keeping it saves an
/// allocation, but each digit could otherwise hold on to room for the whole jump.
pub(super) const KEPT_BUCKET: usize = 1024;

/// The most trades of a longer way for a lower level at one state. It bounds the time and the rows;
/// the levels that more would reach get a good-for-energy row instead.
pub(super) const MOST_WAYS: u8 = 16;

/// How far a way is followed to see whether it comes back. It bounds the time for each edge; a
/// longer loop passes for a direct way, which still wins.
pub(super) const LONGEST_LOOP: usize = 64;

/// A call looks for a crawl through the levels once in this many rounds. Each look solves a parity
/// game on the whole subgame, which a call that ends after a few rounds is spared.
pub(super) const ROUNDS_BETWEEN_LAYERS: u64 = 4;

/// A call splits into components once it and those below it have repeated so many rounds. Not
/// sooner, since a split controller leaves for a later component even from beside a goal.
pub(super) const REPEATS_BEFORE_A_SPLIT: u64 = 32;

/// A call compacts its trail whenever that has grown by this factor, so that the new entries pay for
/// the pass. A larger factor takes more memory and fewer passes.
pub(super) const TRAIL_GROWTH: usize = 2;
