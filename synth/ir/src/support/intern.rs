//! Dense numbers for distinct values, in order of first sight.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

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

impl<T: Copy> Default for Slices<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy> Slices<T> {
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            offsets: vec![0],
        }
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
}

impl Slices<u32> {
    /// For each of `count` targets, the sources of the `links` to it, without repeats.
    pub fn sources(count: usize, links: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut links: Vec<_> = links.map(|(source, target)| (target, source)).collect();
        links.sort_unstable();
        links.dedup();
        let offsets = (0..=count as u32).scan(0, |passed, target| {
            *passed += links[*passed..]
                .iter()
                .take_while(|link| link.0 < target)
                .count();
            Some(*passed as u32)
        });
        Self {
            offsets: offsets.collect(),
            items: links.iter().map(|link| link.1).collect(),
        }
    }
}

/// Keeps one copy of each slice. The caller keeps the items below 2^32.
pub struct Interner<T> {
    pub slices: Slices<T>,
    /// Each id with its hash, so that growing and missing never touch the slices.
    table: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Default for Interner<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn new() -> Self {
        Self {
            slices: Slices::new(),
            table: HashTable::new(),
        }
    }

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
        self.table
            .insert_unique(widen(hash), (id, hash), |entry| widen(entry.1));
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
pub struct Keys {
    pub all: Interner<u64>,
    /// For each short key, one more than its id, or 0. Pages that stay 0 are never mapped.
    direct: Vec<u32>,
}

impl Keys {
    /// The array then takes 16 MB at most.
    const DIRECT_BITS: u32 = 22;

    pub fn new(bits: u32) -> Self {
        let slots = if bits <= Self::DIRECT_BITS {
            1 << bits
        } else {
            0
        };
        Self {
            all: Interner::new(),
            direct: vec![0; slots],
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

    pub fn finish(self) -> Slices<u64> {
        self.all.finish()
    }
}

/// Keeps one copy of each slice, where equal slices come with the same *anchor*. The first few of
/// an anchor are chained to it, so a search that sweeps over the anchors stays in cache.
pub struct Anchored<T> {
    pub all: Interner<T>,
    /// For each anchor, its latest slice, and for each slice, the one before.
    latest: Vec<u32>,
    earlier: Vec<u32>,
}

impl<T: Copy + Eq + Hash> Default for Anchored<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy + Eq + Hash> Anchored<T> {
    /// Past this many, following the chain costs more than hashing.
    const CHAINED: usize = 8;
    const NONE: u32 = u32::MAX;

    pub fn new() -> Self {
        Self {
            all: Interner::new(),
            latest: Vec::new(),
            earlier: Vec::new(),
        }
    }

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

    pub fn finish(self) -> Slices<T> {
        self.all.finish()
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
