//! A radix heap of states by distance, which hands them out in batches.

use super::level::Level;
use super::tuning::KEPT_BUCKET;
use crate::StateId;
use crate::cache::retain_without_branches;

pub(super) struct RadixHeap<L> {
    /// Entries up to this distance are due. It only grows.
    horizon: L,
    due: Vec<(L, StateId)>,
    /// The others, by the highest binary digit in which they differ from the horizon.
    buckets: Vec<Vec<(L, StateId)>>,
}

impl<L: Level> RadixHeap<L> {
    pub(super) fn new() -> Self {
        Self {
            horizon: L::ZERO,
            due: Vec::new(),
            buckets: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, distance: L, state: StateId) {
        if distance <= self.horizon {
            return self.due.push((distance, state));
        }
        let digit = (distance.into() ^ self.horizon.into()).ilog2() as usize;
        if digit >= self.buckets.len() {
            self.buckets.resize_with(digit + 1, Vec::new);
        }
        self.buckets[digit].push((distance, state));
    }

    /// Replaces `batch` by all that are due, after moving the horizon until `wanted` are or no
    /// other is left. Entries that are not `current` may be dropped.
    pub(super) fn pop_batch(
        &mut self,
        batch: &mut Vec<(L, StateId)>,
        wanted: usize,
        current: impl Fn(L, StateId) -> bool,
    ) {
        while self.due.len() < wanted
            && let Some(digit) = self.buckets.iter().position(|bucket| !bucket.is_empty())
        {
            let mut bucket = std::mem::take(&mut self.buckets[digit]);
            retain_without_branches(&mut bucket, |(distance, state)| current(distance, state));
            let nearest = bucket.iter().map(|&(distance, _)| distance).min();
            self.horizon = nearest.unwrap_or(self.horizon);
            for (distance, state) in bucket.drain(..) {
                self.push(distance, state);
            }
            if bucket.capacity() <= KEPT_BUCKET {
                self.buckets[digit] = bucket;
            }
        }
        batch.clear();
        std::mem::swap(batch, &mut self.due);
    }

    /// Sorts the entries anew, so that only those of the least distance are due.
    pub(super) fn rewind(&mut self) {
        let old = std::mem::replace(self, Self::new());
        for (distance, state) in old.buckets.into_iter().flatten().chain(old.due) {
            self.push(distance, state);
        }
    }
}
