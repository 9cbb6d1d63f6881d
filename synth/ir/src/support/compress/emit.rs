//! Turns many-way nodes into shared comparisons.

use crate::{Diagram, Node, NodeId, Subject};

use super::{Branch, Forest, Id};
use crate::support::intern::IndexSet;

/// A diagram in which no two nodes are equal.
#[derive(Default)]
pub struct Emitter(IndexSet<Node>);

impl Emitter {
    pub fn finish(self) -> Diagram {
        let nodes = self.0.into_iter().collect();
        Diagram { nodes }
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds a function whose subjects come in this `order`. It is 0 where it is free.
    pub(super) fn add(&mut self, forest: &Forest, order: &[Subject], root: Id) -> NodeId {
        let mut walk = Walk {
            emitter: self,
            forest,
            order,
            done: vec![None; root.index() + 1],
        };
        walk.function(root)
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.0[id.index()]
    }

    pub fn leaf(&mut self, value: i64) -> NodeId {
        NodeId(self.0.insert_full(Node::Leaf(value)).0 as u32)
    }

    /// A comparison of `subject` with `threshold`, which leads to one of two `sides`.
    pub fn test(&mut self, subject: Subject, threshold: i64, sides: [NodeId; 2]) -> NodeId {
        let test = Node::Test {
            subject,
            threshold,
            below: sides[0],
            at_least: sides[1],
        };
        NodeId(self.0.insert_full(test).0 as u32)
    }
}

struct Walk<'a> {
    emitter: &'a mut Emitter,
    forest: &'a Forest,
    order: &'a [Subject],
    /// By id. A node is made after its children, so the root's is the greatest.
    done: Vec<Option<NodeId>>,
}

impl Walk<'_> {
    fn function(&mut self, id: Id) -> NodeId {
        let node = match (self.done[id.index()], self.forest.tested(id)) {
            (Some(done), _) => done,
            (None, Some(depth)) => self.search(self.order[depth], self.forest.branches(id)),
            (None, None) => self.emitter.leaf(self.forest.value(id).unwrap_or(0)),
        };
        *self.done[id.index()].insert(node)
    }

    /// A search tree. Near the middle it cuts at the roundest value, so that nodes with the same
    /// branches over a range tend to get the same subtree.
    fn search(&mut self, subject: Subject, branches: &[Branch]) -> NodeId {
        let margin = branches.len().div_ceil(3);
        let roundness = |&at: &usize| branches[at].from.trailing_zeros();
        let Some(cut) = (margin..=branches.len() - margin).max_by_key(roundness) else {
            return self.function(branches[0].child);
        };
        let sides = [&branches[..cut], &branches[cut..]].map(|side| self.search(subject, side));
        self.emitter.test(subject, branches[cut].from, sides)
    }
}
