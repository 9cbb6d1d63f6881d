//! Rudell's sifting: each subject in turn is tried at every place in the order.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use crate::{NodeId, Subject};
use rustc_hash::FxHashMap;

use super::settle::settle;
use super::{Branch, Emitter, Forest, Id};

/// The work that the search may take for one function, and for each of its branches. More finds
/// smaller diagrams, and makes every synthesis slower.
const MOST_WORK: usize = 2_000_000;
const WORK_PER_BRANCH: usize = 4_000;

/// An order is given up once its diagram is this many times as large, and this much more.
const MOST_GROWTH: usize = 2;
const SLACK: usize = 64;
/// A swap is also given up after this much work for each branch that it may make.
const SWAP_WORK: usize = 8;

/// A partial function alone in its forest.
struct Ordered {
    forest: Forest,
    root: Id,
    order: Vec<Subject>,
    /// Its branches before it was settled.
    size: usize,
    /// The total function that stands for it.
    settled: Id,
    /// The nodes that it takes when emitted.
    cost: OnceCell<usize>,
}

/// Adds a small diagram that agrees with `root` wherever that is defined. `order` has each depth
/// that it may test, rising, with its subject.
pub fn compress(
    forest: &Forest,
    order: &[(usize, Subject)],
    root: Id,
    emitter: &mut Emitter,
) -> NodeId {
    let (depths, order): (Vec<_>, _) = order.iter().copied().unzip();
    let mut copier = Copier::new(forest, Change::Keep(&depths), usize::MAX);
    let root = copier.copy(root).unwrap_or(Id::FREE);
    let mut best = Rc::new(Ordered::new(copier.into, root, order));
    let mut budget = MOST_WORK.min(best.size.saturating_mul(WORK_PER_BRANCH));
    loop {
        let before = Rc::clone(&best);
        // The level and the inputs have the most to gain.
        for subject in best.order.clone().into_iter().rev() {
            best = best.sift(subject, &mut budget);
        }
        if Rc::ptr_eq(&best, &before) {
            return emitter.add(&best.forest, &best.order, best.settled);
        }
    }
}

impl Ordered {
    fn new(mut forest: Forest, root: Id, order: Vec<Subject>) -> Self {
        Self {
            size: forest.branch_count(),
            settled: settle(&mut forest, root),
            forest,
            root,
            order,
            cost: OnceCell::new(),
        }
    }

    fn cost(&self) -> usize {
        *self.cost.get_or_init(|| {
            let mut emitter = Emitter::default();
            emitter.add(&self.forest, &self.order, self.settled);
            emitter.len()
        })
    }

    /// The cheapest of the orders that differ in the place of `subject`, as far as `budget` goes.
    fn sift(self: Rc<Self>, subject: Subject, budget: &mut usize) -> Rc<Self> {
        let price = self.forest.work() + self.order.len();
        if *budget < price {
            return self;
        }
        let home = (self.order.iter())
            .take_while(|&&other| other != subject)
            .count();
        let up: Vec<_> = (0..home).rev().collect();
        let down: Vec<_> = (home..self.order.len() - 1).collect();
        let mut best = Rc::clone(&self);
        for depths in [up, down] {
            let mut moved = Rc::clone(&self);
            for depth in depths {
                let Some(left) = budget.checked_sub(price) else {
                    break;
                };
                *budget = left;
                let Some(next) = moved.swap(depth, MOST_GROWTH * self.size + SLACK) else {
                    break;
                };
                moved = Rc::new(next);
                if moved.cost() < best.cost() {
                    best = Rc::clone(&moved);
                }
            }
        }
        best
    }

    /// The same function with the subjects at `depth` and after it exchanged, unless it then takes
    /// more than `limit` branches.
    fn swap(&self, depth: usize, limit: usize) -> Option<Self> {
        let mut copier = Copier::new(&self.forest, Change::Swap(depth), limit);
        let root = copier.copy(self.root)?;
        let mut order = self.order.clone();
        order.swap(depth, depth + 1);
        Some(Self::new(copier.into, root, order))
    }
}

/// How a copy's order differs from its original's.
#[derive(Clone, Copy)]
enum Change<'a> {
    /// It has only these depths.
    Keep(&'a [usize]),
    /// This depth changes places with the next.
    Swap(usize),
}

/// Copies a function into a forest of its own.
struct Copier<'a> {
    from: &'a Forest,
    into: Forest,
    change: Change<'a>,
    /// The most branches to make.
    limit: usize,
    done: FxHashMap<Id, Id>,
}

impl<'a> Copier<'a> {
    fn new(from: &'a Forest, change: Change<'a>, limit: usize) -> Self {
        let into = match change {
            Change::Keep(_) => Forest::default(),
            Change::Swap(_) => from.alike(),
        };
        Self {
            from,
            into,
            change,
            limit,
            done: FxHashMap::default(),
        }
    }

    fn copy(&mut self, id: Id) -> Option<Id> {
        let Some(depth) = self.from.tested(id) else {
            return Some(self.into.leaf_or_free(self.from.value(id)));
        };
        if let Some(&done) = self.done.get(&id) {
            return Some(done);
        }
        let copy = match self.change {
            Change::Keep(kept) => self.node(id, kept.binary_search(&depth).ok()?, |child| child)?,
            Change::Swap(upper) if depth == upper => self.exchange(id, upper)?,
            Change::Swap(upper) if depth == upper + 1 => self.node(id, upper, |child| child)?,
            Change::Swap(_) => self.node(id, depth, |child| child)?,
        };
        self.done.insert(id, copy);
        Some(copy)
    }

    /// A node at `depth` with the branches of `id`, each to a copy of `pick` of its child.
    fn node(&mut self, id: Id, depth: usize, pick: impl Fn(Id) -> Id) -> Option<Id> {
        let mut branches = self.from.branches(id).to_vec();
        for branch in &mut branches {
            branch.child = self.copy(pick(branch.child))?;
        }
        let node = self.into.node(depth, branches);
        let within =
            self.into.branch_count() <= self.limit && self.into.work() / SWAP_WORK <= self.limit;
        within.then_some(node)
    }

    fn exchange(&mut self, id: Id, depth: usize) -> Option<Id> {
        let forest = self.from;
        let inner = |child| match forest.tested(child) == Some(depth + 1) {
            true => forest.branches(child),
            false => &[],
        };
        let children = BTreeSet::from_iter(forest.children(id));
        let inner_branches = children.into_iter().flat_map(inner);
        let mut starts = BTreeSet::from_iter(inner_branches.map(|branch| branch.from));
        starts.insert(i64::MIN);

        let mut branches = Vec::with_capacity(starts.len());
        for from in starts {
            let child = self.node(id, depth + 1, |child| {
                let inner = inner(child);
                let passed = &inner[..inner.partition_point(|branch| branch.from <= from)];
                passed.last().map_or(child, |branch| branch.child)
            })?;
            branches.push(Branch { from, child });
        }
        Some(self.into.node(depth, branches))
    }
}
