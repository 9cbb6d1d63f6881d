//! Turns many-way nodes into shared comparisons.

use crate::{Diagram, Node, NodeId, Subject};
use rustc_hash::FxHashMap;

use super::{Branch, Forest, Id};

/// A diagram in which no two nodes are equal.
#[derive(Default)]
pub struct Emitter {
    diagram: Diagram,
    ids: FxHashMap<Node, NodeId>,
}

impl Emitter {
    pub fn finish(self) -> Diagram {
        self.diagram
    }

    pub(super) fn len(&self) -> usize {
        self.diagram.nodes.len()
    }

    /// Adds a function whose subjects come in this `order`. It is 0 where it is free.
    pub(super) fn add(&mut self, forest: &Forest, order: &[Subject], root: Id) -> NodeId {
        let mut walk = Walk {
            emitter: self,
            forest,
            order,
            done: FxHashMap::default(),
        };
        walk.function(root)
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.diagram.nodes[id.index()]
    }

    pub fn intern(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with(|| {
            self.diagram.nodes.push(node);
            NodeId(self.diagram.nodes.len() as u32 - 1)
        })
    }
}

struct Walk<'a> {
    emitter: &'a mut Emitter,
    forest: &'a Forest,
    order: &'a [Subject],
    done: FxHashMap<Id, NodeId>,
}

impl Walk<'_> {
    fn function(&mut self, id: Id) -> NodeId {
        let Some(depth) = self.forest.tested(id) else {
            return (self.emitter).intern(Node::Leaf(self.forest.value(id).unwrap_or(0)));
        };
        if let Some(&done) = self.done.get(&id) {
            return done;
        }
        let node = self.search(self.order[depth], self.forest.branches(id));
        self.done.insert(id, node);
        node
    }

    /// A search tree. Near the middle it cuts at the roundest value, so that nodes with the same
    /// branches over a range tend to get the same subtree.
    fn search(&mut self, subject: Subject, branches: &[Branch]) -> NodeId {
        let margin = branches.len().div_ceil(3);
        let roundness = |&at: &usize| branches[at].from.trailing_zeros();
        let Some(cut) = (margin..=branches.len() - margin).max_by_key(roundness) else {
            return self.function(branches[0].child);
        };
        let test = Node::Test {
            subject,
            threshold: branches[cut].from,
            below: self.search(subject, &branches[..cut]),
            at_least: self.search(subject, &branches[cut..]),
        };
        self.emitter.intern(test)
    }
}
