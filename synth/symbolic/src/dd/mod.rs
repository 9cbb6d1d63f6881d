//! Decision diagrams that branch on intervals and end in integers. A function may have no value in
//! places. Truth is 0 or 1.
//!
//! Once the budget is spent, every operation returns at once with a function that has no values, so
//! every fixed point ends. [`Store::within`] then drops the result.

mod cache;
mod core;
mod read;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use joulesmith_ir::support::compress::{Branch, Id, LEAF};

use self::cache::{Operation, Serial};
use self::core::{Core, Tags};
use crate::Progress;

/// Garbage is collected once it is twice what is in use, and this many branches.
const LEAST_GARBAGE: usize = 1 << 16;

/// A subject's place in the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth(pub(crate) usize);

/// A set of depths.
pub(crate) struct Depths(Vec<bool>, Serial);

/// By depth, the functions that stand in for some subjects.
pub(crate) struct Substitution(pub(crate) Vec<Option<Dd>>, Serial);

impl Substitution {
    pub(crate) fn new(functions: Vec<Option<Dd>>) -> Self {
        Self(functions, Serial::new())
    }
}

impl FromIterator<Depth> for Depths {
    fn from_iter<I: IntoIterator<Item = Depth>>(depths: I) -> Self {
        let mut members = Vec::new();
        for Depth(depth) in depths {
            members.resize(members.len().max(depth + 1), false);
            members[depth] = true;
        }
        Self(members, Serial::new())
    }
}

/// A function in a [`Store`]. Equal functions compare equal.
#[derive(Clone, Debug)]
pub(crate) struct Dd(Arc<AtomicU32>);

impl Dd {
    fn id(&self) -> Id {
        Id(self.0.load(Relaxed))
    }
}

impl PartialEq for Dd {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

/// The least or the greatest of values that lie between two ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pick {
    pub(crate) best: i64,
    pub(crate) worst: i64,
}

impl Pick {
    pub(crate) const ANY: Self = Self { best: 1, worst: 0 };
    pub(crate) const ALL: Self = Self::ANY.reversed();
    pub(crate) const LEAST: Self = Self {
        best: i64::MIN,
        worst: i64::MAX,
    };
    pub(crate) const GREATEST: Self = Self::LEAST.reversed();

    pub(crate) const fn reversed(self) -> Self {
        Self {
            best: self.worst,
            worst: self.best,
        }
    }

    fn prefers(self, left: i64, right: i64) -> bool {
        (left < right) == (self.best < self.worst)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Budget {
    /// The most branches at a time.
    pub(crate) branches: u64,
    /// The most branches to look at.
    pub(crate) work: u64,
}

/// What ran out. The lists have the branches at each depth.
#[derive(Debug)]
pub(crate) enum Shortage {
    Room(Vec<u64>),
    Work(Vec<u64>),
    /// A formula needs each value of this subject, which has too many.
    Values(Depth),
}

pub(crate) struct Store {
    core: RefCell<Core>,
    /// Every function that was handed out. Those that nobody else holds are garbage.
    handles: RefCell<Vec<Dd>>,
    /// The number of branches and handles at which garbage is next collected.
    mark: Cell<usize>,
}

impl Store {
    pub(crate) fn new(depths: usize, progress: Option<Progress>) -> Self {
        let core = Core {
            depths,
            progress,
            ..Core::default()
        };
        Self {
            core: core.into(),
            handles: RefCell::default(),
            mark: LEAST_GARBAGE.into(),
        }
    }

    /// The result of `work`, unless it passes the `budget`.
    pub(crate) fn within<T>(
        &self,
        budget: Budget,
        work: impl FnOnce() -> T,
    ) -> Result<T, Shortage> {
        let deadline = self.work().saturating_add(budget.work);
        let mut core = self.core.borrow_mut();
        (core.budget, core.deadline) = (budget, deadline);
        core.checkpoint = core.checkpoint.min(deadline);
        drop(core);
        let result = work();
        let Some(shortage) = self.core.borrow_mut().shortage.take() else {
            return Ok(result);
        };
        self.mark.set(0);
        Err(shortage)
    }

    /// How many branches it has looked at so far.
    pub(crate) fn work(&self) -> u64 {
        self.core.borrow().forest.work() as u64
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.core.borrow().shortage.is_some()
    }

    /// Gives up, because the subject at `depth` has too many values.
    pub(crate) fn refuse(&self, depth: Depth) -> Dd {
        let shortage = Shortage::Values(depth);
        self.core.borrow_mut().shortage.get_or_insert(shortage);
        self.undefined()
    }

    /// One operation. It must read the ids of its operands inside, since collecting changes them.
    fn run(&self, operation: impl FnOnce(&mut Core, Tags) -> Id) -> Dd {
        self.run_as(Operation::Unique, operation)
    }

    /// An operation that goes down its `operands` side by side, until `end` has the answer.
    fn walk<const N: usize>(
        &self,
        kind: Operation,
        operands: [&Dd; N],
        mut end: impl FnMut(&mut Core, [Id; N]) -> Option<Id>,
    ) -> Dd {
        self.run_as(kind, |core, [tag, ..]| {
            core.walk(tag, operands.map(Dd::id), &mut end)
        })
    }

    fn run_as(&self, kind: Operation, operation: impl FnOnce(&mut Core, Tags) -> Id) -> Dd {
        let core = &mut *self.core.borrow_mut();
        let handles = &mut *self.handles.borrow_mut();
        if core.shortage.is_some() {
            return Dd(Arc::default());
        }
        if core.forest.branch_count() + handles.len() > self.mark.get() {
            self.collect(core, handles);
        }
        let tags = core.cache.begin(kind);
        // An operation that looks at nothing takes time all the same.
        core.forest.charge(4);
        let id = operation(core, tags);
        let id = if core.is_spent() { Id::FREE } else { id };
        handles.push_mut(Dd(Arc::new(id.0.into()))).clone()
    }

    fn collect(&self, core: &mut Core, handles: &mut Vec<Dd>) {
        handles.retain(|handle| Arc::strong_count(&handle.0) > 1);
        let mut ids = Vec::from_iter(handles.iter().map(Dd::id));
        core.forest.retain(&mut ids);
        for (handle, id) in handles.iter().zip(ids) {
            handle.0.store(id.0, Relaxed);
        }
        let used = core.forest.branch_count();
        // The next operation must have room for its own garbage.
        let room = (core.budget.branches as usize).saturating_sub(used) / 2;
        let held = used + handles.len();
        self.mark.set(held + room.min(2 * held + LEAST_GARBAGE));
        core.cache.clear(self.mark.get() / 2);
    }

    pub(crate) fn leaf(&self, value: impl Into<i64>) -> Dd {
        self.run(|core, _| core.forest.leaf(value.into()))
    }

    /// The function that has no values.
    pub(crate) fn undefined(&self) -> Dd {
        Dd(Arc::default())
    }

    /// Each of the `arms` from its value of the subject at `depth` up. They rise, and the first one also
    /// holds below its value.
    pub(crate) fn branch(&self, depth: Depth, arms: &[(i64, Dd)]) -> Dd {
        self.run(|core, [tag, ..]| core.join(tag, depth.0 as u32, &branches(arms)))
    }

    /// `change` of each value of `a`. It is also asked where there is none.
    pub(crate) fn try_map(&self, a: &Dd, mut change: impl FnMut(Option<i64>) -> Option<i64>) -> Dd {
        self.walk(Operation::Unique, [a], |Core { forest, .. }, [a]| {
            (forest.depth(a) == LEAF).then(|| forest.leaf_or_free(change(forest.value(a))))
        })
    }

    pub(crate) fn map<T: Into<i64>>(&self, a: &Dd, mut change: impl FnMut(i64) -> T) -> Dd {
        self.try_map(a, |value| Some(change(value?).into()))
    }

    /// `combine` of the values of two functions, wherever both have one.
    pub(crate) fn try_zip(
        &self,
        a: &Dd,
        b: &Dd,
        combine: impl FnMut(i64, i64) -> Option<i64>,
    ) -> Dd {
        self.zip_unless(None, a, b, |_| None, combine)
    }

    pub(crate) fn zip<T: Into<i64>>(&self, a: &Dd, b: &Dd, combine: impl Fn(i64, i64) -> T) -> Dd {
        self.try_zip(a, b, |a, b| Some(combine(a, b).into()))
    }

    /// Like [`try_zip`](Self::try_zip), where `decided` may give the result from the value of `b` alone.
    /// Calls with the same `name` must compute the same.
    pub(crate) fn zip_unless(
        &self,
        name: Option<[i64; 4]>,
        a: &Dd,
        b: &Dd,
        decided: impl Fn(i64) -> Option<i64>,
        mut combine: impl FnMut(i64, i64) -> Option<i64>,
    ) -> Dd {
        let kind = name.map_or(Operation::Unique, Operation::Zip);
        self.walk(kind, [a, b], |core, [a, b]| {
            if a == Id::FREE || b == Id::FREE {
                return Some(Id::FREE);
            }
            let right = core.constant(b)?;
            let value = match decided(right) {
                None => combine(core.constant(a)?, right),
                value => value,
            };
            Some(core.forest.leaf_or_free(value))
        })
    }

    /// `yes` where `test` is not 0, and `no` where it is.
    pub(crate) fn ite(&self, test: &Dd, yes: &Dd, no: &Dd) -> Dd {
        let end = |core: &mut Core, [test, yes, no]: [Id; 3]| match core.constant(test) {
            Some(truth) => Some(if truth == 0 { no } else { yes }),
            None if test == Id::FREE => Some(test),
            None => (yes == no && core.forest.is_total(test)).then_some(yes),
        };
        self.walk(Operation::Ite, [test, yes, no], end)
    }

    /// The same, but a side that is never taken is not made.
    pub(crate) fn lazy_ite(&self, test: &Dd, yes: impl Fn() -> Dd, no: impl Fn() -> Dd) -> Dd {
        match self.constant(test) {
            Some(0) => no(),
            Some(_) => yes(),
            None => self.ite(test, &yes(), &no()),
        }
    }

    /// `a` where `condition` holds, and `otherwise` elsewhere.
    pub(crate) fn only(&self, condition: &Dd, a: &Dd, otherwise: i64) -> Dd {
        self.ite(condition, a, &self.leaf(otherwise))
    }

    /// `a` where `condition` holds, and no value elsewhere.
    pub(crate) fn partial(&self, condition: &Dd, a: &Dd) -> Dd {
        self.ite(condition, a, &self.undefined())
    }

    /// `a` with the value `new` in place of `old`.
    pub(crate) fn replace(&self, a: &Dd, old: i64, new: i64) -> Dd {
        self.map(a, |value| if value == old { new } else { value })
    }

    /// `a`, and `b` where that has no value.
    pub(crate) fn or_else(&self, a: &Dd, b: &Dd) -> Dd {
        self.walk(Operation::OrElse, [a, b], |core, [a, b]| match a {
            Id::FREE => Some(b),
            _ => (b == Id::FREE || core.forest.is_total(a)).then_some(a),
        })
    }

    /// What `pick` prefers of two functions that have values everywhere.
    pub(crate) fn meet(&self, a: &Dd, b: &Dd, pick: Pick) -> Dd {
        self.run_as(Operation::Meet(pick), |core, [tag, ..]| {
            core.meet(tag, [a.id(), b.id()], pick)
        })
    }

    /// The same of any number. Neighbours meet first, which keeps the parts small.
    pub(crate) fn meet_all(&self, all: impl IntoIterator<Item = Dd>, pick: Pick) -> Dd {
        let mut left = Vec::from_iter(all);
        if left.len() < 2 {
            return left.pop().unwrap_or_else(|| self.leaf(pick.worst));
        }
        let right = left.split_off(left.len() / 2);
        let [left, right] = [left, right].map(|half| self.meet_all(half, pick));
        self.meet(&left, &right, pick)
    }

    pub(crate) fn and(&self, a: &Dd, b: &Dd) -> Dd {
        self.meet(a, b, Pick::ALL)
    }

    pub(crate) fn or(&self, a: &Dd, b: &Dd) -> Dd {
        self.meet(a, b, Pick::ANY)
    }

    pub(crate) fn not(&self, a: &Dd) -> Dd {
        self.map(a, |value| value == 0)
    }

    /// Where `a` has a value other than 0.
    pub(crate) fn holds(&self, a: &Dd) -> Dd {
        self.try_map(a, |value| {
            Some(value.is_some_and(|truth| truth != 0).into())
        })
    }

    /// Where `a` has no value.
    pub(crate) fn gaps(&self, a: &Dd) -> Dd {
        match self.is_total(a) {
            true => self.leaf(false),
            false => self.try_map(a, |value| Some(value.is_none().into())),
        }
    }

    /// What `pick` prefers over all values of the subjects at `depths`.
    pub(crate) fn fold(&self, a: &Dd, depths: &Depths, pick: Pick) -> Dd {
        self.run_as(Operation::Fold(depths.1, pick), |core, tags| {
            core.fold(tags, a.id(), depths, pick)
        })
    }

    /// Whether `a` holds for some of those values.
    pub(crate) fn any(&self, a: &Dd, depths: &Depths) -> Dd {
        self.fold(a, depths, Pick::ANY)
    }

    /// `a` where the subjects have these `values`, by depth.
    pub(crate) fn restrict(&self, a: &Dd, values: &[Option<i64>]) -> Dd {
        self.run(|core, [tag, ..]| core.restrict(tag, a.id(), values))
    }

    /// `a` with functions in place of subjects, by depth and all at once.
    pub(crate) fn compose(&self, a: &Dd, substitutes: &Substitution) -> Dd {
        self.run_as(Operation::Compose(substitutes.1), |core, tags| {
            core.compose(tags, a.id(), substitutes)
        })
    }

    /// `selector` with a function in place of each value.
    pub(crate) fn select(&self, selector: &Dd, mut function: impl FnMut(i64) -> Dd) -> Dd {
        let values = self.values(selector).into_iter();
        let arms = Vec::from_iter(values.map(|value| (value, function(value))));
        self.run(|core, tags| core.select(tags, selector.id(), &branches(&arms), Id::FREE))
    }

    /// The value of the subject at the last depth from which a condition holds, if it does from some up.
    pub(crate) fn threshold(&self, a: &Dd) -> Dd {
        self.walk(Operation::Unique, [a], |core, [a]| {
            let ends = |truth| if truth == 0 { i64::MAX } else { i64::MIN };
            let from = match core.forest.tested(a) {
                None => core.forest.value(a).map(ends),
                Some(depth) if depth + 1 < core.depths => return None,
                Some(_) => core.forest.branches(a).last().map(|branch| branch.from),
            };
            Some(core.forest.leaf_or_free(from))
        })
    }

    /// `a` with `by` added to the subject at the last depth.
    pub(crate) fn shift(&self, a: &Dd, by: &Dd) -> Dd {
        let end = |core: &mut Core, [a, by]: [Id; 2]| match core.forest.tested(a) {
            None => Some(a),
            Some(_) if by == Id::FREE => Some(by),
            Some(depth) if depth + 1 < core.depths => None,
            Some(_) => core.constant(by).map(|by| core.shifted(a, by)),
        };
        self.walk(Operation::Unique, [a, by], end)
    }
}

fn branches(arms: &[(i64, Dd)]) -> Vec<Branch> {
    let branch = |(at, (from, dd)): (usize, &(i64, Dd))| Branch {
        from: if at == 0 { i64::MIN } else { *from },
        child: dd.id(),
    };
    arms.iter().enumerate().map(branch).collect()
}
