//! A set of small numbers, dense enough to stay in the cache.

use crate::StateId;

pub(super) struct Bits(Vec<u64>);

impl Bits {
    /// An empty set with room for `0..limit`.
    pub(super) fn new(limit: usize) -> Self {
        Self(vec![0; limit.div_ceil(64)])
    }

    #[inline]
    pub(super) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Returns whether `index` is new.
    #[inline]
    pub(super) fn insert(&mut self, index: usize) -> bool {
        let new = !self.contains(index);
        self.0[index / 64] |= 1 << (index % 64);
        new
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        self.0[index / 64] &= !(1 << (index % 64));
    }

    /// The least member from `index` on.
    #[inline]
    fn next(&self, index: usize) -> Option<usize> {
        let mut word = index / 64;
        let mut bits = self.0.get(word)? & (u64::MAX << (index % 64));
        while bits == 0 {
            word += 1;
            bits = *self.0.get(word)?;
        }
        Some(word * 64 + bits.trailing_zeros() as usize)
    }

    /// The members in order, as states.
    pub(super) fn states(&self) -> impl Iterator<Item = StateId> {
        std::iter::successors(self.next(0), |&index| self.next(index + 1))
            .map(|index| StateId(index as u32))
    }
}

/// [`Bits`] that skip long gaps quickly.
pub(super) struct SparseBits {
    bits: Bits,
    /// The words of `bits` that are not empty.
    words: Bits,
}

impl SparseBits {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            bits: Bits::new(limit),
            words: Bits::new(limit.div_ceil(64)),
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, index: usize) {
        self.bits.insert(index);
        self.words.insert(index / 64);
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        self.bits.remove(index);
        if self.bits.0[index / 64] == 0 {
            self.words.remove(index / 64);
        }
    }

    /// The least member from `index` on.
    #[inline]
    pub(super) fn next(&self, index: usize) -> Option<usize> {
        match self.bits.0.get(index / 64)? >> (index % 64) {
            0 => self.bits.next(64 * self.words.next(index / 64 + 1)?),
            bits => Some(index + bits.trailing_zeros() as usize),
        }
    }
}
