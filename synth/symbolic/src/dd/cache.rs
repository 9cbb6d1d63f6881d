//! The results of recursive calls. Each round of a fixed point changes little, and finds the rest here.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use joulesmith_ir::support::compress::Id;
use rustc_hash::FxHashMap;

use super::Pick;

/// The fewest slots, and the most, which take 80 MB.
const FEWEST: usize = 1 << 12;
const MOST: usize = 1 << 22;

/// Stands for a list that never changes. Only whether two are equal matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Serial(u64);

impl Serial {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

/// What an operation does to its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// Something that no later one is known to repeat.
    Unique,
    Ite,
    OrElse,
    Meet(Pick),
    Fold(Serial, Pick),
    Compose(Serial),
    Zip([i64; 4]),
}

/// Tells one recursion from all others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key(Tag, [Id; 3]);

impl Tag {
    #[inline]
    pub(super) fn key<const N: usize>(self, ids: [Id; N]) -> Key {
        let id = |at: usize| ids.get(at).copied().unwrap_or(Id::FREE);
        Key(self, std::array::from_fn(id))
    }
}

/// A later result overwrites an earlier one, which is then computed again.
pub(super) struct Cache {
    slots: Vec<(Key, Id)>,
    /// The slots in use, and the results since that was set.
    size: usize,
    stored: usize,
    tags: FxHashMap<Operation, u32>,
    /// The first tag that is still good, and the last that was given out.
    oldest: u32,
    latest: u32,
}

const EMPTY: (Key, Id) = (Key(Tag(0), [Id::FREE; 3]), Id::FREE);

impl Default for Cache {
    fn default() -> Self {
        Self {
            slots: vec![EMPTY; FEWEST],
            size: FEWEST,
            stored: 0,
            tags: FxHashMap::default(),
            oldest: 1,
            latest: 0,
        }
    }
}

impl Cache {
    /// Forgets all, and makes room for about so many `results`.
    pub(super) fn clear(&mut self, results: usize) {
        self.tags.clear();
        self.size = results.next_power_of_two().clamp(FEWEST, MOST);
        (self.stored, self.oldest) = (0, self.latest + 1);
        self.slots.resize(self.slots.len().max(self.size), EMPTY);
    }

    /// Starts an operation, and returns a tag for each of its recursions.
    pub(super) fn begin(&mut self, operation: Operation) -> [Tag; 3] {
        if self.latest > u32::MAX - 4 {
            *self = Self::default();
        }
        let mut fresh = || {
            self.latest += 3;
            self.latest
        };
        let last = match operation {
            Operation::Unique => fresh(),
            _ => *self.tags.entry(operation).or_insert_with(fresh),
        };
        [0, 1, 2].map(|at| Tag(last - at))
    }

    #[inline]
    fn slot(&self, Key(tag, ids): Key) -> usize {
        let mix = |hash: u64, id: &Id| {
            (hash + id.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 1
        };
        (ids.iter().fold(u64::from(tag.0) << 32, mix) >> 31) as usize & (self.size - 1)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<Id> {
        let (known, result) = self.slots[self.slot(key)];
        (known == key).then_some(result)
    }

    #[inline]
    pub(super) fn put(&mut self, key: Key, result: Id) -> Id {
        self.stored += 1;
        if self.stored > self.size && self.size < MOST {
            self.grow();
        }
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
        result
    }

    #[cold]
    fn grow(&mut self) {
        let old = self.size;
        self.size *= 4;
        self.slots.resize(self.slots.len().max(self.size), EMPTY);
        for at in 0..old {
            let entry @ (key @ Key(Tag(tag), _), _) = self.slots[at];
            if tag >= self.oldest {
                let slot = self.slot(key);
                self.slots[slot] = entry;
            }
        }
    }
}
