//! Dense numbers for distinct values, in order of first sight.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
/// A set that numbers its items.
pub type IndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// Whether two short slices are equal. `==` calls `memcmp`, which takes a hundred times as long on an empty
/// `Vec`, since it reads from the dangling pointer under a mask.
#[inline]
pub fn same<T: PartialEq>(left: &[T], right: &[T]) -> bool {
    left.len() == right.len() && std::iter::zip(left, right).all(|(a, b)| a == b)
}

/// Numbered slices, stored end to end.
#[derive(Debug)]
pub struct Slices<T> {
    pub items: Vec<T>,
    pub offsets: Vec<u32>,
}

impl<T> Default for Slices<T> {
    fn default() -> Self {
        let (items, offsets) = (Vec::new(), vec![0]);
        Self { items, offsets }
    }
}

impl<T: Copy> Slices<T> {
    /// For each of `count` ids, the items that are paired with it, in their order.
    pub fn grouped(count: usize, pairs: &[(u32, T)]) -> Self {
        let mut offsets = vec![0; count + 1];
        pairs.iter().for_each(|&(id, _)| offsets[id as usize] += 1);
        (0..count).for_each(|id| offsets[id + 1] += offsets[id]);
        let mut items = Vec::from_iter(pairs.iter().map(|&(_, item)| item));
        for &(id, item) in pairs.iter().rev() {
            offsets[id as usize] -= 1;
            items[offsets[id as usize] as usize] = item;
        }
        Self { items, offsets }
    }

    /// Adds a slice, and returns its id.
    #[inline]
    pub fn push(&mut self, slice: &[T]) -> u32 {
        self.items.extend_from_slice(slice);
        self.offsets.push(self.items.len() as u32);
        self.len() as u32 - 1
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.offsets[id as usize] as usize..self.offsets[id as usize + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len() as u32).map(|id| self.get(id))
    }
}

/// Keeps one copy of each slice. The caller keeps the items below 2^32.
pub struct Interner<T> {
    pub slices: Slices<T>,
    /// Each id with its hash, so that growing and missing never touch the slices.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        let (slices, table) = Default::default();
        Self { slices, table }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        // The table reads both ends of a hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let full = FxBuildHasher.hash_one(slice);
        let hash = (full ^ full >> 32) as u32;
        let is_it = |&(id, other): &(u32, u32)| other == hash && same(self.slices.get(id), slice);
        if let Some(&(id, _)) = self.table.find(widen(hash), is_it) {
            return id;
        }
        let id = self.slices.push(slice);
        (self.table).insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        id
    }

    pub fn finish(mut self) -> Slices<T> {
        self.slices.items.shrink_to_fit();
        self.slices.offsets.shrink_to_fit();
        self.slices
    }
}

/// Keeps one copy of each packed valuation. Short ones index an array, which is far quicker than
/// hashing.
#[derive(Default)]
pub struct Keys {
    pub all: Interner<u64>,
    /// For each short key, one more than its id, or 0. Pages that stay 0 are never mapped.
    direct: Vec<u32>,
}

impl Keys {
    /// The array then takes 16 MB at most.
    const DIRECT_BITS: u32 = 22;

    pub fn new(bits: u32) -> Self {
        let slots = (bits <= Self::DIRECT_BITS).then(|| 1 << bits);
        Self {
            all: Interner::default(),
            direct: vec![0; slots.unwrap_or(0)],
        }
    }

    #[inline]
    pub fn intern(&mut self, key: &[u64]) -> u32 {
        let Some(slot) = self.direct.get_mut(key[0] as usize) else {
            return self.all.intern(key);
        };
        if *slot == 0 {
            *slot = self.all.slices.push(key) + 1;
        }
        *slot - 1
    }
}

/// Keeps one copy of each slice, where equal slices come with the same *anchor*. The first few of
/// an anchor are chained to it, so a search that sweeps over the anchors stays in cache.
#[derive(Default)]
pub struct Anchored<T> {
    pub all: Interner<T>,
    /// For each anchor, its latest slice, and for each slice, the one before.
    latest: Vec<u32>,
    earlier: Vec<u32>,
}

impl<T: Copy + Eq + Hash> Anchored<T> {
    /// Past this many, following the chain costs more than hashing.
    const CHAINED: usize = 8;
    const NONE: u32 = u32::MAX;

    #[inline]
    pub fn intern(&mut self, anchor: u32, slice: &[T]) -> u32 {
        if self.latest.len() <= anchor as usize {
            self.latest.resize(anchor as usize + 1, Self::NONE);
        }
        let latest = &mut self.latest[anchor as usize];
        let mut id = *latest;
        for _ in 0..Self::CHAINED {
            if id == Self::NONE {
                id = self.all.slices.push(slice);
                self.earlier.resize(id as usize, Self::NONE);
                self.earlier.push(std::mem::replace(latest, id));
                return id;
            }
            if self.all.slices.get(id) == slice {
                return id;
            }
            id = self.earlier[id as usize];
        }
        self.all.intern(slice)
    }
}

/// A list without repeats, which is usually short and is cleared often.
#[derive(Default)]
pub struct Distinct<T> {
    pub items: Vec<T>,
    /// The items past the first `SCANNED`.
    index: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + Hash> Distinct<T> {
    /// Past this many, scanning costs more than hashing.
    const SCANNED: usize = 16;

    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
        if !self.index.is_empty() {
            self.index = FxHashMap::default();
        }
    }

    /// The place of `item`, which is added if it is new.
    #[inline]
    pub fn place(&mut self, item: T) -> u32 {
        let scanned = &self.items[..self.items.len().min(Self::SCANNED)];
        if let Some(place) = scanned.iter().position(|other| *other == item) {
            return place as u32;
        }
        let end = self.items.len() as u32;
        let place = match scanned.len() < Self::SCANNED {
            true => end,
            false => *self.index.entry(item).or_insert(end),
        };
        if place == end {
            self.items.push(item);
        }
        place
    }
}
