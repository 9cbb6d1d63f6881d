//! Questions about a function that make no new one.

use std::collections::BTreeSet;

use joulesmith_ir::support::compress::{Emitter, Forest, Id, compress};
use joulesmith_ir::{Bounds, NodeId, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

use super::core::arm;
use super::{Dd, Depth, Store};

impl Store {
    /// Its value, if it has the same one everywhere.
    pub(crate) fn constant(&self, a: &Dd) -> Option<i64> {
        self.core.borrow().constant(a.id())
    }

    /// Whether a condition holds nowhere.
    pub(crate) fn is_never(&self, a: &Dd) -> bool {
        self.constant(a) == Some(0)
    }

    pub(crate) fn is_total(&self, a: &Dd) -> bool {
        self.core.borrow().forest.is_total(a.id())
    }

    /// Its value at a `point`, which has a value for each depth.
    pub(crate) fn at(&self, a: &Dd, point: &[i64]) -> Option<i64> {
        let (forest, mut id) = (&self.core.borrow().forest, a.id());
        while let Some(depth) = forest.tested(id) {
            id = arm(forest.branches(id), point[depth]);
        }
        forest.value(id)
    }

    pub(crate) fn is_true(&self, a: &Dd, point: &[i64]) -> bool {
        self.at(a, point) == Some(1)
    }

    /// Its nodes, leaves included.
    fn nodes(&self, a: &Dd) -> Vec<Id> {
        let forest = &mut self.core.borrow_mut().forest;
        let (mut seen, mut nodes, mut done) = (FxHashSet::default(), vec![a.id()], 0);
        while let Some(&id) = nodes.get(done) {
            if forest.tested(id).is_some() {
                nodes.extend(forest.children(id).filter(|&child| seen.insert(child)));
            }
            done += 1;
        }
        forest.charge(seen.len());
        nodes
    }

    /// The values that it takes.
    pub(crate) fn values(&self, a: &Dd) -> BTreeSet<i64> {
        let (nodes, core) = (self.nodes(a), self.core.borrow());
        (nodes.into_iter().filter_map(|id| core.constant(id))).collect()
    }

    pub(crate) fn size(&self, a: &Dd) -> usize {
        self.nodes(a).len()
    }

    /// Changes as little of `point` as one pass can, until the condition holds there. Says whether it does.
    pub(crate) fn satisfy(&self, a: &Dd, point: &mut [i64]) -> bool {
        let (core, mut id) = (self.core.borrow(), a.id());
        while let Some(depth) = core.forest.tested(id) {
            let open = spans(&core.forest, id, (i64::MIN, i64::MAX))
                .filter(|&(_, child)| core.constant(child) != Some(0));
            let nearest = open.map(|((low, high), child)| (point[depth].clamp(low, high), child));
            let nearest = nearest.min_by_key(|(value, _)| value.abs_diff(point[depth]));
            (point[depth], id) = nearest.unwrap_or((0, Id::FREE));
        }
        core.constant(id) == Some(1)
    }

    /// Disjoint boxes that cover where the condition holds within `whole`.
    pub(crate) fn boxes(&self, a: &Dd, whole: Vec<Bounds>) -> Vec<Vec<Bounds>> {
        let forest = &self.core.borrow().forest;
        let (mut found, mut pending) = (Vec::new(), vec![(a.id(), whole)]);
        while let Some((id, part)) = pending.pop() {
            let Some(depth) = forest.tested(id) else {
                found.extend((forest.value(id) == Some(1)).then_some(part));
                continue;
            };
            for (span, child) in spans(forest, id, part[depth]).rev() {
                pending.push_mut((child, part.clone())).1[depth] = span;
            }
        }
        found
    }

    /// One of those boxes, drawn by the `chance` of its ranges, unless none has any.
    pub(crate) fn draw(
        &self,
        a: &Dd,
        mut whole: Vec<Bounds>,
        chance: &dyn Fn(Depth, Bounds) -> f64,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<Bounds>> {
        let mut nodes = self.nodes(a);
        // A node is made after its children.
        nodes.sort_unstable();
        let (forest, mut weights) = (&self.core.borrow().forest, FxHashMap::default());
        let ways = |weights: &FxHashMap<Id, f64>, id, depth, within| {
            let way = |(span, child)| (span, child, chance(Depth(depth), span) * weights[&child]);
            let ways = spans(forest, id, within).map(way);
            Vec::from_iter(ways.filter(|&(.., weight)| weight > 0.0))
        };
        for id in nodes {
            let weight = match forest.tested(id) {
                Some(depth) => (ways(&weights, id, depth, whole[depth]).iter())
                    .map(|&(.., weight)| weight)
                    .sum(),
                None => f64::from(forest.value(id) == Some(1)),
            };
            weights.insert(id, weight);
        }
        let mut id = a.id();
        while let Some(depth) = forest.tested(id) {
            let ways = ways(&weights, id, depth, whole[depth]);
            let mut left = random() * weights[&id];
            let mut passed = ways.iter().skip_while(|(.., weight)| {
                left -= weight;
                left >= 0.0
            });
            (whole[depth], id, _) = *passed.next().or(ways.last())?;
        }
        (weights[&id] > 0.0).then_some(whole)
    }

    /// Adds a small diagram that agrees with `a` wherever that has a value.
    pub(crate) fn emit(
        &self,
        a: &Dd,
        subject: impl Fn(Depth) -> Subject,
        emitter: &mut Emitter,
    ) -> NodeId {
        let (nodes, forest) = (self.nodes(a), &self.core.borrow().forest);
        // The search for an order should see only the subjects that are read.
        let depths = BTreeSet::from_iter(nodes.into_iter().filter_map(|id| forest.tested(id)));
        let order = depths.into_iter().map(|at| (at, subject(Depth(at))));
        compress(forest, &Vec::from_iter(order), a.id(), emitter)
    }
}

/// The intervals of a node that meet `within`, each with its child.
fn spans(forest: &Forest, id: Id, within: Bounds) -> impl DoubleEndedIterator<Item = (Bounds, Id)> {
    let branches = forest.branches(id);
    (0..branches.len()).filter_map(move |at| {
        let last = branches.get(at + 1).map_or(i64::MAX, |next| next.from - 1);
        let (low, high) = (within.0.max(branches[at].from), within.1.min(last));
        (low <= high).then_some(((low, high), branches[at].child))
    })
}
