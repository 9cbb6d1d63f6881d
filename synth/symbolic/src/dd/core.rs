//! The recursions behind the operations.

use joulesmith_ir::support::compress::{Branch, Forest, Id, LEAF};

use super::cache::{Cache, Key, Tag};
use super::{Budget, Depths, Pick, Shortage, Substitution};
use crate::{Progress, Usage};

/// One for each recursion of an operation.
pub(super) type Tags = [Tag; 3];

/// A list of arms is kept as a node of a depth from here up, which gives it an id for the cache.
const ARMS: u32 = 1 << 31;
/// Progress is told after so much further work: about a millisecond's.
const PROGRESS_WORK: u64 = 1 << 16;

#[derive(Default)]
pub(super) struct Core {
    pub(super) forest: Forest,
    pub(super) cache: Cache,
    pub(super) depths: usize,
    pub(super) budget: Budget,
    /// The forest's count of work at which the budget runs out.
    pub(super) deadline: u64,
    pub(super) shortage: Option<Shortage>,
    pub(super) progress: Option<Progress>,
    /// The count of work at which the deadline is next looked at, and the progress told.
    pub(super) checkpoint: u64,
}

impl Core {
    /// Once this holds, every result is void.
    #[inline]
    pub(super) fn is_spent(&mut self) -> bool {
        let is_full = self.forest.branch_count() as u64 > self.budget.branches;
        if self.shortage.is_none() && (is_full || self.forest.work() as u64 > self.checkpoint) {
            self.take_stock(is_full);
        }
        self.shortage.is_some()
    }

    #[cold]
    fn take_stock(&mut self, is_full: bool) {
        let (nodes, work) = (self.forest.branch_count() as u64, self.forest.work() as u64);
        let is_stopped = |report: &Progress| report(Usage { nodes, work }).is_break();
        self.checkpoint = self.deadline.min(work + PROGRESS_WORK);
        if is_full {
            self.shortage = Some(Shortage::Room(self.forest.widths(self.depths)));
        } else if work > self.deadline || self.progress.as_ref().is_some_and(is_stopped) {
            self.shortage = Some(Shortage::Work(self.forest.widths(self.depths)));
        }
    }

    /// The value of `id` if it is a leaf.
    #[inline]
    pub(super) fn constant(&self, id: Id) -> Option<i64> {
        (self.forest.depth(id) == LEAF).then(|| self.forest.value(id))?
    }

    /// Goes down all `ids` side by side until `end` has the answer.
    pub(super) fn walk<const N: usize>(
        &mut self,
        tag: Tag,
        ids: [Id; N],
        end: &mut impl FnMut(&mut Self, [Id; N]) -> Option<Id>,
    ) -> Id {
        if let Some(known) = end(self, ids).or_else(|| self.cache.get(tag.key(ids))) {
            return known;
        }
        if self.is_spent() {
            return Id::FREE;
        }
        let depth = (ids.iter()).fold(LEAF, |depth, &id| depth.min(self.forest.depth(id)));
        let (start, mut from, mut places) = (self.forest.start(), i64::MIN, [0; N]);
        loop {
            let parts: [_; N] =
                std::array::from_fn(|at| self.forest.interval(ids[at], depth, places[at]));
            let child = self.walk(tag, parts.map(|(child, _)| child), end);
            self.forest.push(start, Branch { from, child });
            let Some(next) = parts.iter().filter_map(|&(_, end)| end).min() else {
                let result = self.forest.close(depth, start);
                return self.cache.put(tag.key(ids), result);
            };
            for (place, (_, end)) in places.iter_mut().zip(parts) {
                *place += usize::from(end == Some(next));
            }
            from = next;
        }
    }

    pub(super) fn meet(&mut self, tag: Tag, both: [Id; 2], pick: Pick) -> Id {
        self.walk(tag, both, &mut |this, [a, b]| {
            let (left, right) = (this.constant(a), this.constant(b));
            match left.zip(right) {
                _ if a == b => Some(a),
                Some((left, right)) => Some(if pick.prefers(left, right) { a } else { b }),
                _ if left == Some(pick.best) || right == Some(pick.worst) => Some(a),
                _ if right == Some(pick.best) || left == Some(pick.worst) => Some(b),
                _ => (a == Id::FREE || b == Id::FREE).then_some(Id::FREE),
            }
        })
    }

    /// The result for `key`, which `compute` gives unless it is known or the budget is spent.
    #[inline(always)]
    fn cached(&mut self, key: Key, compute: impl FnOnce(&mut Self) -> Id) -> Id {
        match self.cache.get(key) {
            Some(known) => known,
            None if self.is_spent() => Id::FREE,
            None => {
                let result = compute(self);
                self.cache.put(key, result)
            }
        }
    }

    /// The node `id` with `change` applied to each child.
    #[inline]
    fn rebuild(&mut self, id: Id, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let start = self.forest.start();
        for at in 0..self.forest.branches(id).len() {
            let Branch { from, child } = self.forest.branches(id)[at];
            let child = change(self, child);
            self.forest.push(start, Branch { from, child });
        }
        self.forest.close(self.forest.depth(id), start)
    }

    pub(super) fn fold(&mut self, tags: Tags, id: Id, depths: &Depths, pick: Pick) -> Id {
        let Some(&is_folded) = depths.0.get(self.forest.depth(id) as usize) else {
            return id;
        };
        self.cached(tags[0].key([id]), |this| {
            if !is_folded {
                return this.rebuild(id, |this, child| this.fold(tags, child, depths, pick));
            }
            let mut result = this.forest.leaf(pick.worst);
            for at in 0..this.forest.branches(id).len() {
                let child = this.fold(tags, this.forest.branches(id)[at].child, depths, pick);
                result = this.meet(tags[1], [result, child], pick);
            }
            result
        })
    }

    pub(super) fn restrict(&mut self, tag: Tag, mut id: Id, values: &[Option<i64>]) -> Id {
        while let Some(&Some(value)) = values.get(self.forest.depth(id) as usize) {
            id = arm(self.forest.branches(id), value);
        }
        if self.forest.depth(id) == LEAF {
            return id;
        }
        self.cached(tag.key([id]), |this| {
            this.rebuild(id, |this, child| this.restrict(tag, child, values))
        })
    }

    /// The function that is each of the `arms` on its interval at `depth`. They may read any depth.
    pub(super) fn join(&mut self, tag: Tag, depth: u32, arms: &[Branch]) -> Id {
        if arms.iter().all(|arm| arm.child == arms[0].child) {
            return arms[0].child;
        }
        let top = (arms.iter()).fold(LEAF, |top, arm| top.min(self.forest.depth(arm.child)));
        if top >= depth {
            return self.splice(depth, arms);
        }
        let list = (self.forest).node((ARMS + depth) as usize, arms.iter().copied());
        self.cached(tag.key([list]), |this| {
            let (start, mut from) = (this.forest.start(), Some(i64::MIN));
            let (mut parts, mut places) = (arms.to_vec(), vec![(0, None); arms.len()]);
            while let Some(here) = from {
                for ((arm, part), (place, end)) in arms.iter().zip(&mut parts).zip(&mut places) {
                    *place += usize::from(*end == from);
                    (part.child, *end) = this.forest.interval(arm.child, top, *place);
                }
                let child = this.join(tag, depth, &parts);
                this.forest.push(start, Branch { from: here, child });
                from = places.iter().filter_map(|&(_, end)| end).min();
            }
            this.forest.close(top, start)
        })
    }

    /// [`join`](Self::join), where no arm reads an earlier depth.
    fn splice(&mut self, depth: u32, arms: &[Branch]) -> Id {
        let start = self.forest.start();
        for (at, arm) in arms.iter().enumerate() {
            let (mut from, until) = (arm.from, arms.get(at + 1).map(|next| next.from));
            let mut place = match self.forest.depth(arm.child) == depth {
                true => place_of(self.forest.branches(arm.child), from),
                false => 0,
            };
            loop {
                let (child, end) = self.forest.interval(arm.child, depth, place);
                self.forest.push(start, Branch { from, child });
                match end.filter(|&end| until.is_none_or(|until| end < until)) {
                    Some(end) => (from, place) = (end, place + 1),
                    None => break,
                }
            }
        }
        self.forest.close(depth, start)
    }

    /// `selector` with each leaf replaced by the arm for its value. `owner` stands for the `arms`.
    pub(super) fn select(&mut self, tags: Tags, selector: Id, arms: &[Branch], owner: Id) -> Id {
        let Some(depth) = self.forest.tested(selector) else {
            return (self.forest.value(selector)).map_or(Id::FREE, |value| arm(arms, value));
        };
        self.cached(tags[1].key([selector, owner]), |this| {
            let mut own = this.forest.branches(selector).to_vec();
            for branch in &mut own {
                branch.child = this.select(tags, branch.child, arms, owner);
            }
            this.join(tags[2], depth as u32, &own)
        })
    }

    /// `id` with each depth that has one of the `substitutes` replaced by that.
    pub(super) fn compose(&mut self, tags: Tags, id: Id, substitutes: &Substitution) -> Id {
        let Some(depth) = self.forest.tested(id) else {
            return id;
        };
        self.cached(tags[0].key([id]), |this| {
            let mut arms = this.forest.branches(id).to_vec();
            for arm in &mut arms {
                arm.child = this.compose(tags, arm.child, substitutes);
            }
            match &substitutes.0[depth] {
                Some(selector) => this.select(tags, selector.id(), &arms, id),
                None => this.join(tags[2], depth as u32, &arms),
            }
        })
    }

    /// A node whose children are leaves, with `by` added to what it tests.
    pub(super) fn shifted(&mut self, id: Id, by: i64) -> Id {
        let mut branches = self.forest.branches(id).to_vec();
        for branch in &mut branches[1..] {
            branch.from = branch.from.saturating_sub(by);
        }
        self.forest.node(self.forest.depth(id) as usize, branches)
    }
}

/// The place of the branch that holds `value`.
#[inline]
fn place_of(branches: &[Branch], value: i64) -> usize {
    branches.partition_point(|branch| branch.from <= value) - 1
}

/// Its child.
#[inline]
pub(super) fn arm(branches: &[Branch], value: i64) -> Id {
    branches[place_of(branches, value)].child
}
