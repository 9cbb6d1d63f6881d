//! Dense numbers for distinct values, in order of first sight.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Numbered slices, stored end to end.
#[derive(Debug)]
pub(crate) struct Slices<T> {
    pub(crate) items: Vec<T>,
    pub(crate) offsets: Vec<u32>,
}

impl<T> Slices<T> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &[T] {
        &self.items[self.offsets[id as usize] as usize..self.offsets[id as usize + 1] as usize]
    }
}

/// Keeps one copy of each slice. The caller keeps the items below 2^32.
pub(crate) struct Interner<T> {
    pub(crate) slices: Slices<T>,
    /// Each id with its hash, so that growing and missing never touch the slices.
    table: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(crate) fn new() -> Self {
        Self {
            slices: Slices {
                items: Vec::new(),
                offsets: vec![0],
            },
            table: HashTable::new(),
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, slice: &[T]) -> u32 {
        // The table reads both ends of a hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let full = FxBuildHasher.hash_one(slice);
        let hash = (full ^ full >> 32) as u32;
        let same = |&(id, other): &(u32, u32)| other == hash && self.slices.get(id) == slice;
        if let Some(&(id, _)) = self.table.find(widen(hash), same) {
            return id;
        }
        let id = self.slices.len() as u32;
        self.slices.items.extend_from_slice(slice);
        self.slices.offsets.push(self.slices.items.len() as u32);
        self.table
            .insert_unique(widen(hash), (id, hash), |entry| widen(entry.1));
        id
    }

    pub(crate) fn finish(mut self) -> Slices<T> {
        self.slices.items.shrink_to_fit();
        self.slices.offsets.shrink_to_fit();
        self.slices
    }
}

/// A list without repeats, which is usually short and is cleared often.
#[derive(Default)]
pub(crate) struct Distinct<T> {
    pub(crate) items: Vec<T>,
    /// The items past the first `SCANNED`.
    index: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Distinct<T> {
    const SCANNED: usize = 16;

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        if !self.index.is_empty() {
            self.index = FxHashMap::default();
        }
    }

    /// The place of `item`, which is added if it is new.
    #[inline]
    pub(crate) fn place(&mut self, item: T) -> u32 {
        let scanned = &self.items[..self.items.len().min(Self::SCANNED)];
        if let Some(place) = scanned.iter().position(|other| *other == item) {
            return place as u32;
        }
        let end = self.items.len() as u32;
        let place = if scanned.len() < Self::SCANNED {
            end
        } else {
            *self.index.entry(item).or_insert(end)
        };
        if place == end {
            self.items.push(item);
        }
        place
    }
}
