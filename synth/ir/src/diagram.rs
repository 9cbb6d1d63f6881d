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

impl Diagram {
    /// The leaf reached from `root`.
    pub fn walk(&self, root: NodeId, variables: &[i64], inputs: &[i64], level: u64) -> i64 {
        let mut node = root;
        loop {
            match self.nodes[node.index()] {
                Node::Leaf(value) => return value,
                Node::Test {
                    subject,
                    threshold,
                    below,
                    at_least,
                } => {
                    let value = match subject {
                        Subject::Variable(id) => variables[id.index()],
                        Subject::Input(id) => inputs[id.index()],
                        Subject::Level => i64::try_from(level).unwrap_or(i64::MAX),
                    };
                    node = if value < threshold { below } else { at_least };
                }
            }
        }
    }
}
