//! A bit set that skips long gaps quickly.

use fixedbitset::{Block, FixedBitSet};

const WORD: usize = Block::BITS as usize;

pub(super) struct SparseBits {
    bits: FixedBitSet,
    /// The words of `bits` that are not empty.
    words: FixedBitSet,
}

impl SparseBits {
    /// An empty set with room for `0..limit`.
    pub(super) fn new(limit: usize) -> Self {
        Self {
            bits: FixedBitSet::with_capacity(limit),
            words: FixedBitSet::with_capacity(limit.div_ceil(WORD)),
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, index: usize) {
        self.bits.insert(index);
        self.words.insert(index / WORD);
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        self.bits.remove(index);
        if self.bits.as_slice()[index / WORD] == 0 {
            self.words.remove(index / WORD);
        }
    }

    /// The least member from `index` on.
    #[inline]
    pub(super) fn next(&self, index: usize) -> Option<usize> {
        match self.bits.as_slice().get(index / WORD)? >> (index % WORD) {
            0 => scan(&self.bits, WORD * scan(&self.words, index / WORD + 1)?),
            bits => Some(index + bits.trailing_zeros() as usize),
        }
    }
}

/// The least member of `set` from `index` on, word by word.
#[inline]
fn scan(set: &FixedBitSet, index: usize) -> Option<usize> {
    let mut word = index / WORD;
    let mut bits = set.as_slice().get(word)? & (Block::MAX << (index % WORD));
    while bits == 0 {
        word += 1;
        bits = *set.as_slice().get(word)?;
    }
    Some(word * WORD + bits.trailing_zeros() as usize)
}
