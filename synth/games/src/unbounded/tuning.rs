//! When the solver takes its shortcuts, and what each choice trades.
//!
//! No value changes a credit. Most can change which winning strategy comes out, which released
//! controllers depend on.

/// The points at which shortcuts set in. Tests lower them, to reach each one on a small game.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// After this many nested calls the subgame is split into strongly connected components. The
    /// first calls do not split, since that sends the controller to the last component rather than
    /// to the nearest goal. At least 1.
    pub split_depth: usize,
    /// A call splits what is left of its game after this many rounds. Fewer cut a chain of goals
    /// short sooner, and search for components more often where there is only one. At least 1.
    pub split_rounds: u32,
    /// The smallest subgame that is swept. A small one stays in the cache, so rounds on it are
    /// cheap, and the copy that sweeps need would be extra work.
    pub sweep_states: usize,
    /// The sweeps before the states are put in a new order. A new order copies the whole subgame,
    /// while an old one carries each change less far.
    pub sweeps: u32,
}

impl Tuning {
    pub(crate) const DEFAULT: Self = Self {
        split_depth: 8,
        split_rounds: 16,
        sweep_states: 256,
        sweeps: 8,
    };
}

/// How many states are read ahead at once. More overlap more misses, until what was read first has
/// left the cache before its use.
pub(super) const BLOCK: usize = 128;

/// A round is *wide* if it raises more than one state in this many. It then misses the cache so
/// often that passes over the whole subgame, in the order of memory, cost less.
pub(super) const WIDE_SHARE: usize = 8;

/// Fewer than one state in this many are left to a round, which costs only what it raises. Sweeps
/// both start and stop by this, so that they are not begun where they would end at once.
pub(super) const FEW_SHARE: usize = 256;

/// Sweeps stop if all but one state in this many still rise. Those are probably lost, which only a
/// round can tell. A smaller number gives up sooner on a subgame that would have settled.
pub(super) const RESTING_SHARE: usize = 512;

/// Sweeps stop if a new order changed the number of rising states by at most one in this many, for
/// the same reason: a set that keeps its size is probably a lost region.
pub(super) const STALLED_SHARE: usize = 1024;

/// The most orders that one run of sweeps tries. Sweeps alone take time that grows with the weights,
/// so this bounds what they can waste before the next round.
pub(super) const MOST_ORDERS: u32 = 16;

/// The list of changed states is dropped once it is longer than the subgame divided by this. It would
/// then save little over looking at every state again, and it must not grow with the rounds.
pub(super) const CHANGED_SHARE: usize = 2;

/// Sweeps raise no potential above this, and an inner call reuses none that is. Sweeps would lift a
/// lost state for ever and calls would add up, so the rest of the range is kept for the rounds,
/// where an overflow is an error.
pub(super) const HIGH_POTENTIAL: i64 = i64::MAX / 4;
