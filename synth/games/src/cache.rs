//! Hiding cache misses. A search waits for one miss at a time, but a plain loop over what it is
//! about to read waits for many at once.

use std::ops::BitOr;

/// A game with at most so many states is taken to fit in the cache, where reading ahead is only
/// extra work. At some tens of bytes a state, that is about a second-level cache.
pub(crate) const CACHED_STATES: usize = 1 << 15;

/// The same size in edges, at two a state.
pub(crate) const CACHED_EDGES: usize = 2 * CACHED_STATES;

/// Reads `values`, only to bring them into the cache.
#[inline]
pub(crate) fn preload<T: Default + BitOr<Output = T>>(values: impl Iterator<Item = T>) {
    std::hint::black_box(values.fold(T::default(), T::bitor));
}

/// [`Vec::retain`] without a branch on each answer, so that the misses of `keep` overlap.
#[inline]
pub(crate) fn retain_without_branches<T: Copy>(items: &mut Vec<T>, keep: impl Fn(T) -> bool) {
    let (slice, mut kept) = (items.as_mut_slice(), 0);
    for index in 0..slice.len() {
        let item = slice[index];
        slice[kept] = item;
        kept += usize::from(keep(item));
    }
    items.truncate(kept);
}
