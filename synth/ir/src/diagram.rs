//! Decision diagrams over variables, inputs and the energy level.

use crate::{InputId, NodeId, VariableId};

/// What a node tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// A variable or a piece of memory, before the step.
    Variable(VariableId),
    /// An input.
    Input(InputId),
    /// The energy counter, before the step.
    Level,
}

/// A node of a [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The answer.
    Leaf(i64),
    /// A comparison with a constant.
    Test {
        /// What is compared.
        subject: Subject,
        /// The constant.
        threshold: i64,
        /// Where to go when the subject is less.
        below: NodeId,
        /// Where to go otherwise.
        at_least: NodeId,
    },
}

/// Shared nodes, under any number of roots. A node refers only to earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Diagram {
    /// The nodes.
    pub nodes: Vec<Node>,
}

impl Node {
    /// Where it leads: nowhere, or below and at least.
    pub fn children(self) -> impl Iterator<Item = NodeId> {
        let children = match self {
            Self::Leaf(_) => None,
            Self::Test {
                below, at_least, ..
            } => Some([below, at_least]),
        };
        children.into_iter().flatten()
    }
}

impl Diagram {
    /// For every node, how many of `roots`, and of the tests under them, lead to it.
    pub fn uses(&self, roots: &[NodeId]) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        for root in roots {
            uses[root.index()] += 1;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                node.children().for_each(|child| uses[child.index()] += 1);
            }
        }
        uses
    }

    /// The number of tests under `roots`.
    pub fn tests(&self, roots: &[NodeId]) -> usize {
        let nodes = std::iter::zip(&self.nodes, self.uses(roots));
        nodes
            .filter(|(node, uses)| *uses > 0 && matches!(node, Node::Test { .. }))
            .count()
    }
}
