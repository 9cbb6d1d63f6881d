//! Reading ahead. A search that misses the cache waits for one miss at a time, but a plain loop over
//! what it is about to read waits for many at once.

/// How many states are read ahead.
pub(super) const BLOCK: usize = 128;

/// Games up to this size fit in the cache.
pub(super) const CACHED_STATES: usize = 1 << 15;

/// Reads `values`, only to bring them into the cache.
#[inline]
pub(super) fn warm(values: impl Iterator<Item = i64>) {
    std::hint::black_box(values.fold(0, |all, value| all | value));
}
