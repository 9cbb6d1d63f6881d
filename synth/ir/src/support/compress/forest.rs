//! Partial functions as ordered decision diagrams whose nodes branch on intervals. Equal functions
//! have equal ids.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A function in a [`Forest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

impl Id {
    /// The function that is defined nowhere.
    pub const FREE: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// From this value of the subject up to the next branch's, go to `child`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub struct Branch {
    pub from: i64,
    pub child: Id,
}

/// The depth of a leaf, whose one branch holds its value.
pub const LEAF: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Its subject's place in the order.
    depth: u32,
    first: u32,
    end: u32,
    /// Whether it is defined everywhere.
    total: bool,
}

pub struct Forest {
    entries: Vec<Entry>,
    branches: Vec<Branch>,
    unique: HashTable<Id>,
    unions: FxHashMap<(Id, Id), Option<Id>>,
    /// The branches of the nodes that are being made.
    open: Vec<Branch>,
    work: usize,
}

impl Default for Forest {
    fn default() -> Self {
        let free = Entry {
            depth: LEAF,
            ..Entry::default()
        };
        Self {
            entries: vec![free],
            branches: Vec::new(),
            unique: HashTable::new(),
            unions: FxHashMap::default(),
            open: Vec::new(),
            work: 0,
        }
    }
}

impl Forest {
    /// Once a forest has this many branches, no more unions are made. They then take 3 GB.
    pub const MOST_BRANCHES: usize = 1 << 28;

    /// An empty forest with room for as much as this one holds.
    pub(super) fn alike(&self) -> Self {
        let mut forest = Self::default();
        forest.entries.reserve(self.entries.len());
        forest.branches.reserve(self.branches.len());
        forest.unique = HashTable::with_capacity(self.unique.len());
        forest.unions.reserve(self.unions.len());
        forest
    }

    #[inline]
    pub fn branch_count(&self) -> usize {
        self.branches.len()
    }

    /// How many branches it has looked at so far.
    #[inline]
    pub fn work(&self) -> usize {
        self.work
    }

    /// Counts work that was done elsewhere.
    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.work += work;
    }

    /// The place of the subject that `id` tests first. `None` for a leaf.
    #[inline]
    pub fn tested(&self, id: Id) -> Option<usize> {
        let depth = self.entries[id.index()].depth;
        (depth != LEAF).then_some(depth as usize)
    }

    #[inline]
    pub fn is_total(&self, id: Id) -> bool {
        self.entries[id.index()].total
    }

    /// Like [`tested`](Self::tested), with [`LEAF`] for a leaf.
    #[inline]
    pub fn depth(&self, id: Id) -> u32 {
        self.entries[id.index()].depth
    }

    /// How many branches it has at each of so many `depths`.
    pub fn widths(&self, depths: usize) -> Vec<u64> {
        let mut widths = vec![0; depths];
        for entry in &self.entries {
            if let Some(width) = widths.get_mut(entry.depth as usize) {
                *width += u64::from(entry.end - entry.first);
            }
        }
        widths
    }

    /// Drops all that `roots` do not reach, and gives them their new ids.
    pub fn retain(&mut self, roots: &mut [Id]) {
        let mut is_used = vec![false; self.entries.len()];
        roots.iter().for_each(|root| is_used[root.index()] = true);
        // A node is made after its children.
        for at in (1..is_used.len()).rev() {
            if is_used[at] {
                for child in self.children(Id(at as u32)) {
                    is_used[child.index()] = true;
                }
            }
        }
        let (mut ids, mut kept, mut end) = (vec![Id::FREE; is_used.len()], 1, 0);
        self.unique.clear();
        for at in (1..ids.len()).filter(|&at| is_used[at]) {
            let (mut entry, first) = (self.entries[at], end);
            for from in entry.first..entry.end {
                let Branch { from, child } = self.branches[from as usize];
                let child = ids[child.index()];
                self.branches[end as usize] = Branch { from, child };
                end += 1;
            }
            (entry.first, entry.end) = (first, end);
            (ids[at], self.entries[kept]) = (Id(kept as u32), entry);
            let hash = FxBuildHasher.hash_one((entry.depth, self.branches(ids[at])));
            (self.unique).insert_unique(hash, ids[at], |_| unreachable!("it has held more"));
            kept += 1;
        }
        self.entries.truncate(kept);
        self.branches.truncate(end as usize);
        self.unions.clear();
        self.work += ids.len() / 4 + end as usize;
        roots.iter_mut().for_each(|root| *root = ids[root.index()]);
    }

    /// The branches of a node. The first is from `i64::MIN`, and neighbours differ.
    #[inline]
    pub fn branches(&self, id: Id) -> &[Branch] {
        let entry = self.entries[id.index()];
        &self.branches[entry.first as usize..entry.end as usize]
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.branches(id).iter().map(|branch| branch.child)
    }

    /// The value of a leaf, unless it is free.
    #[inline]
    pub fn value(&self, leaf: Id) -> Option<i64> {
        self.branches(leaf).first().map(|branch| branch.from)
    }

    pub fn leaf(&mut self, value: i64) -> Id {
        let (from, child) = (value, Id::FREE);
        self.intern(LEAF, &[Branch { from, child }])
    }

    pub fn leaf_or_free(&mut self, value: Option<i64>) -> Id {
        value.map_or(Id::FREE, |value| self.leaf(value))
    }

    /// A node with these branches, in rising order from `i64::MIN`. Of two from the same value, the
    /// later counts.
    pub fn node(&mut self, depth: usize, branches: impl IntoIterator<Item = Branch>) -> Id {
        let start = self.open.len();
        for branch in branches {
            if self.open.len() > start {
                self.open.pop_if(|last| last.from == { branch.from });
            }
            self.push(start, branch);
        }
        self.close(depth as u32, start)
    }

    /// Where the branches of a new node start. Other nodes may be made before it is closed.
    #[inline]
    pub fn start(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub fn push(&mut self, start: usize, branch: Branch) {
        self.work += 1;
        if self.open[start..].last().map(|last| last.child) != Some(branch.child) {
            self.open.push(branch);
        }
    }

    #[inline]
    pub fn close(&mut self, depth: u32, start: usize) -> Id {
        let mut open = std::mem::take(&mut self.open);
        let id = match &open[start..] {
            [only] => only.child,
            branches => self.intern(depth, branches),
        };
        open.truncate(start);
        self.open = open;
        id
    }

    fn intern(&mut self, depth: u32, branches: &[Branch]) -> Id {
        let (entries, all) = (&self.entries, &self.branches);
        let key = |id: &Id| {
            let entry = entries[id.index()];
            (entry.depth, &all[entry.first as usize..entry.end as usize])
        };
        let hash = FxBuildHasher.hash_one((depth, branches));
        if let Some(&id) = self.unique.find(hash, |id| key(id) == (depth, branches)) {
            return id;
        }
        let id = Id(entries.len() as u32);
        (self.unique).insert_unique(hash, id, |id| FxBuildHasher.hash_one(key(id)));
        let first = self.branches.len() as u32;
        self.entries.push(Entry {
            depth,
            first,
            end: first + branches.len() as u32,
            total: depth == LEAF || branches.iter().all(|branch| self.is_total(branch.child)),
        });
        self.branches.extend_from_slice(branches);
        id
    }

    pub fn forget_unions(&mut self) {
        self.unions.clear();
    }

    /// The function that agrees with both, if they agree wherever both are defined.
    pub fn union(&mut self, a: Id, b: Id) -> Option<Id> {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == Id::FREE {
            return Some(b);
        }
        self.work += 1;
        if self.is_total(a) && self.is_total(b) || self.branches.len() > Self::MOST_BRANCHES {
            return None;
        }
        if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let start = self.open.len();
        let depth = self.depth(a).min(self.depth(b));
        let union = self.zip(depth, a, b).map(|()| self.close(depth, start));
        self.open.truncate(start);
        self.unions.insert((a, b), union);
        union
    }

    /// Opens a branch for each interval on which neither function branches at `depth`.
    fn zip(&mut self, depth: u32, a: Id, b: Id) -> Option<()> {
        let start = self.open.len();
        let (mut from, mut at_a, mut at_b) = (i64::MIN, 0, 0);
        loop {
            let (child_a, end_a) = self.interval(a, depth, at_a);
            let (child_b, end_b) = self.interval(b, depth, at_b);
            let child = self.union(child_a, child_b)?;
            self.push(start, Branch { from, child });
            from = match (end_a, end_b) {
                (None, None) => return Some(()),
                (Some(end), None) | (None, Some(end)) => end,
                (Some(end_a), Some(end_b)) => end_a.min(end_b),
            };
            at_a += usize::from(end_a == Some(from));
            at_b += usize::from(end_b == Some(from));
        }
    }

    /// The child of `id` on its interval number `index` at `depth`, and where the next one starts.
    #[inline]
    pub fn interval(&self, id: Id, depth: u32, index: usize) -> (Id, Option<i64>) {
        if self.entries[id.index()].depth != depth {
            return (id, None);
        }
        let branches = self.branches(id);
        let end = branches.get(index + 1).map(|next| next.from);
        (branches[index].child, end)
    }
}
