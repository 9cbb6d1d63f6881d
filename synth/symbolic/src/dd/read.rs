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

    fn visit(&self, a: &Dd, mut visitor: impl FnMut(&Forest, Id)) {
        let forest = &mut self.core.borrow_mut().forest;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![a.id()]);
        while let Some(id) = pending.pop() {
            visitor(forest, id);
            if forest.tested(id).is_some() {
                let children = forest.branches(id).iter().map(|it| it.child);
                pending.extend(children.filter(|&it| seen.insert(it)));
            }
        }
        forest.charge(seen.len());
    }

    /// The values that it takes.
    pub(crate) fn values(&self, a: &Dd) -> BTreeSet<i64> {
        let mut values = BTreeSet::new();
        self.visit(a, |forest, id| {
            values.extend(forest.value(id).filter(|_| forest.tested(id).is_none()))
        });
        values
    }

    /// Its nodes, leaves included.
    pub(crate) fn size(&self, a: &Dd) -> usize {
        let mut size = 0;
        self.visit(a, |_, _| size += 1);
        size
    }

    /// Changes as little of `point` as one pass can, until the condition holds there. Says whether it does.
    pub(crate) fn satisfy(&self, a: &Dd, point: &mut [i64]) -> bool {
        let (core, mut id) = (self.core.borrow(), a.id());
        while let Some(depth) = core.forest.tested(id) {
            let open = spans(&core.forest, id, (i64::MIN, i64::MAX))
                .filter(|it| core.constant(it.1) != Some(0));
            let nearest = open.map(|((low, high), child)| (point[depth].clamp(low, high), child));
            (point[depth], id) = nearest
                .min_by_key(|it| it.0.abs_diff(point[depth]))
                .unwrap_or((0, Id::FREE));
        }
        core.constant(id) == Some(1)
    }

    /// Disjoint boxes that cover where the condition holds within `whole`.
    pub(crate) fn boxes(&self, a: &Dd, whole: Vec<Bounds>) -> Vec<Vec<Bounds>> {
        let (forest, mut found, mut pending) = (
            &self.core.borrow().forest,
            Vec::new(),
            vec![(a.id(), whole)],
        );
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
        let mut nodes = Vec::new();
        self.visit(a, |_, id| nodes.push(id));
        // A node is made after its children.
        nodes.sort_unstable();
        let (forest, mut weights) = (&self.core.borrow().forest, FxHashMap::default());
        let ways = |weights: &FxHashMap<Id, f64>, id, depth, within| {
            let way = |(span, child)| (span, child, chance(Depth(depth), span) * weights[&child]);
            Vec::from_iter(spans(forest, id, within).map(way).filter(|it| it.2 > 0.0))
        };
        for id in nodes {
            let weight = match forest.tested(id) {
                Some(depth) => ways(&weights, id, depth, whole[depth])
                    .iter()
                    .map(|it| it.2)
                    .sum(),
                None => f64::from(forest.value(id) == Some(1)),
            };
            weights.insert(id, weight);
        }
        let mut id = a.id();
        while let Some(depth) = forest.tested(id) {
            let (ways, mut left) = (
                ways(&weights, id, depth, whole[depth]),
                random() * weights[&id],
            );
            let mut passed = ways.iter().skip_while(|it| {
                left -= it.2;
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
        let (mut nodes, mut depths) = (Vec::new(), BTreeSet::new());
        self.visit(a, |forest, id| {
            nodes.push(id);
            depths.extend(forest.tested(id));
        });
        nodes.sort_unstable();
        // The search for an order should see only the subjects that are read.
        let (depths, forest) = (Vec::from_iter(depths), &self.core.borrow().forest);
        let (mut own, mut copies) = (Forest::new(), FxHashMap::default());
        for id in nodes {
            let copy = match forest.tested(id) {
                Some(depth) => {
                    let mut branches = forest.branches(id).to_vec();
                    branches
                        .iter_mut()
                        .for_each(|it| it.child = copies[&{ it.child }]);
                    own.node(depths.partition_point(|&it| it < depth), branches)
                }
                None => forest.value(id).map_or(Id::FREE, |value| own.leaf(value)),
            };
            copies.insert(id, copy);
        }
        let order = Vec::from_iter(depths.into_iter().map(Depth).map(subject));
        compress(&own, &order, copies[&a.id()], emitter)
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
