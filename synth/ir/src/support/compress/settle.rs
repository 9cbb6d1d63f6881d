//! Spends a partial function's freedom on merging nodes, depth by depth from the root down.
//!
//! A node whose children all agree goes away. Nodes of one depth that agree become one. In what is
//! left, neighbouring branches that agree become one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Branch, Forest, Id};

/// The most branches merged in one go. Longer runs take rounds, which keeps them near linear.
const LONGEST_RUN: usize = 16;
/// The work that the search for twins may take at one depth, and for each branch there. Comparing
/// all pairs would be quadratic.
const TWIN_WORK: usize = 1_000;
const TWIN_WORK_PER_BRANCH: usize = 8;

/// What became of a node.
enum Fate {
    Replaced(Id),
    Kept(Vec<Branch>),
    Rebuilt(Id),
}

struct Settler<'a> {
    forest: &'a mut Forest,
    /// By depth, the nodes that are needed and have no fate yet.
    pending: BTreeMap<usize, BTreeSet<Id>>,
    fates: FxHashMap<Id, Fate>,
}

/// A total function that agrees with `root` wherever that is defined.
pub(super) fn settle(forest: &mut Forest, root: Id) -> Id {
    let mut settler = Settler {
        forest,
        pending: BTreeMap::new(),
        fates: FxHashMap::default(),
    };
    settler.need(root);
    while let Some((_, nodes)) = settler.pending.pop_first() {
        settler.merge(nodes);
    }
    settler.rebuild(root)
}

impl Settler<'_> {
    /// The depth of `id`, if it has any freedom to spend.
    fn open_depth(&self, id: Id) -> Option<usize> {
        self.forest.tested(id).filter(|_| !self.forest.is_total(id))
    }

    fn need(&mut self, id: Id) {
        if let Some(depth) = self.open_depth(id) {
            self.pending.entry(depth).or_default().insert(id);
        }
    }

    fn merge(&mut self, nodes: BTreeSet<Id>) {
        let mut kept = Vec::new();
        for node in nodes {
            let branches = self.squeeze(node);
            if let [only] = branches[..] {
                self.need(only.child);
                self.fates.insert(node, Fate::Replaced(only.child));
            } else {
                kept.push((node, branches));
            }
        }
        for group in self.group(kept) {
            for branch in &group.branches {
                self.need(branch.child);
            }
            let first = group.members[0];
            for &twin in &group.members[1..] {
                self.fates.insert(twin, Fate::Replaced(first));
            }
            self.fates.insert(first, Fate::Kept(group.branches));
        }
    }

    /// The branches of `node` after neighbours that agree have merged.
    fn squeeze(&mut self, node: Id) -> Vec<Branch> {
        let mut branches = self.forest.branches(node).to_vec();
        loop {
            let (mut run, mut cut_short) = (1, false);
            branches.dedup_by(|upper, lower| {
                cut_short |= run == LONGEST_RUN;
                let union =
                    (run < LONGEST_RUN).then(|| self.forest.union(lower.child, upper.child));
                let union = union.flatten();
                lower.child = union.unwrap_or(lower.child);
                run = if union.is_some() { run + 1 } else { 1 };
                union.is_some()
            });
            if !cut_short {
                return branches;
            }
        }
    }

    /// Puts each node into the first group that it agrees with, if that saves a comparison.
    fn group(&mut self, mut nodes: Vec<(Id, Vec<Branch>)>) -> Vec<Group> {
        nodes.sort_by_key(|(_, branches)| Reverse(branches.len()));
        let size: usize = nodes.iter().map(|(_, branches)| branches.len()).sum();
        let share = (TWIN_WORK + TWIN_WORK_PER_BRANCH * size) / size.max(1);
        let mut deadline = self.forest.work();
        let mut groups: Vec<Group> = Vec::new();
        'nodes: for (node, branches) in nodes {
            deadline += share * branches.len();
            for group in groups.iter_mut().rev() {
                if self.forest.work() > deadline {
                    break;
                }
                let Some(union) = self.forest.union(group.union, node) else {
                    continue;
                };
                let merged = self.squeeze(union);
                if self.forest.tested(union) == self.forest.tested(node)
                    && merged.len() < group.branches.len() + branches.len() - 1
                {
                    group.members.push(node);
                    (group.union, group.branches) = (union, merged);
                    continue 'nodes;
                }
            }
            groups.push(Group {
                members: vec![node],
                union: node,
                branches,
            });
        }
        groups
    }

    fn rebuild(&mut self, id: Id) -> Id {
        let Some(depth) = self.open_depth(id) else {
            return id;
        };
        let result = match self.fates.remove(&id) {
            Some(Fate::Replaced(other)) => self.rebuild(other),
            Some(Fate::Kept(mut branches)) => {
                for branch in &mut branches {
                    branch.child = self.rebuild(branch.child);
                }
                self.forest.node(depth, branches)
            }
            Some(Fate::Rebuilt(result)) => result,
            None => unreachable!("every node that is needed has a fate"),
        };
        self.fates.insert(id, Fate::Rebuilt(result));
        result
    }
}

/// Nodes of one depth that agree.
struct Group {
    members: Vec<Id>,
    union: Id,
    /// Those of the union, squeezed.
    branches: Vec<Branch>,
}
