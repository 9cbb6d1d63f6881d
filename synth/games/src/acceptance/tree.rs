//! The Zielonka tree of a condition, and the parity automaton on its leaves.

use std::collections::HashMap;
use std::rc::Rc;

use super::condition::{Condition, MarkId};
use super::flips::Circuit;
use crate::Priority;

/// Bounds the memory of a tree that is both deep and wide: nodes, and marks stored with them. The
/// unit is a mark's four bytes, so this is of the order of 100 MB.
const MAX_SIZE: usize = 20_000_000;

/// What a node counts towards [`MAX_SIZE`]. It is near a node's size, and fixed so that every
/// platform accepts the same conditions.
const NODE_SIZE: usize = 8;

/// The condition's Zielonka tree has more than [`ZielonkaTree::MAX_LEAVES`] leaves, or takes too
/// long a search to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the acceptance condition is too intricate: the limit is {} states of memory",
    ZielonkaTree::MAX_LEAVES
)]
pub struct TooLarge;

/// A leaf of a [`ZielonkaTree`], numbered from the left. Plays start at leaf 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LeafId(pub u32);

impl LeafId {
    /// The id as an array index.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
struct Node {
    /// The root is its own parent.
    parent: usize,
    /// The parent's marks that this node lacks.
    lacks: Vec<MarkId>,
    /// The first leaf of the next sibling, going round.
    next: LeafId,
    priority: Priority,
}

/// A deterministic parity automaton over sets of marks that accepts what a [`Condition`] does.
///
/// The root holds every mark. A node's children are the greatest subsets of its marks on which the
/// condition has the other value. A conjunction of `n` `Inf` has `n` leaves, a parity condition
/// one, and a Streett or Rabin condition of `n` pairs `n!`.
#[derive(Clone, Debug)]
pub struct ZielonkaTree {
    nodes: Vec<Node>,
    leaves: Vec<usize>,
}

/// A node whose children are being built.
struct Frame {
    node: usize,
    first_leaf: LeafId,
    removals: Rc<[Vec<usize>]>,
    built: usize,
}

impl ZielonkaTree {
    /// The most leaves that a tree may have. Eight Streett pairs fit, and nine do not.
    pub const MAX_LEAVES: usize = 100_000;

    /// Builds the tree, in time that follows its size rather than the number of sets of marks.
    pub fn new(condition: &Condition) -> Result<Self, TooLarge> {
        let mut circuit = Circuit::new(condition);
        let mut present = vec![true; circuit.marks().len()];
        let mut known: HashMap<Vec<bool>, Rc<[Vec<usize>]>> = HashMap::new();
        let mut tree = Self {
            nodes: vec![Node {
                parent: 0,
                lacks: Vec::new(),
                next: LeafId(0),
                priority: Priority(u32::from(!circuit.accepts_all())),
            }],
            leaves: Vec::new(),
        };
        let mut path: Vec<Frame> = Vec::new();
        let mut size = 0;
        loop {
            let node = tree.nodes.len() - 1;
            let removals = match known.get(&present) {
                Some(removals) => Rc::clone(removals),
                None => {
                    let wanted = !tree.nodes[node].priority.0.is_multiple_of(2);
                    let least = circuit.least_removals(&present, wanted);
                    let removals: Rc<[_]> = least.ok_or(TooLarge)?.into();
                    known.insert(present.clone(), Rc::clone(&removals));
                    removals
                }
            };
            let first_leaf = LeafId(tree.leaves.len() as u32);
            if removals.is_empty() {
                tree.leaves.push(node);
            }
            size += NODE_SIZE + tree.nodes[node].lacks.len();
            if tree.leaves.len() > Self::MAX_LEAVES || size > MAX_SIZE {
                return Err(TooLarge);
            }
            path.push(Frame {
                node,
                first_leaf,
                removals,
                built: 0,
            });
            if !tree.open_next(&mut path, &mut present, circuit.marks()) {
                return Ok(tree);
            }
        }
    }

    /// Closes the finished nodes of `path` and adds the next child, if any is left.
    fn open_next(&mut self, path: &mut Vec<Frame>, present: &mut [bool], marks: &[MarkId]) -> bool {
        let mut closed: Option<usize> = None;
        while let Some(frame) = path.last_mut() {
            let removal = frame.removals.get(frame.built);
            if let Some(child) = closed {
                self.nodes[child].next = match removal {
                    Some(_) => LeafId(self.leaves.len() as u32),
                    None => frame.first_leaf,
                };
                for &mark in &frame.removals[frame.built - 1] {
                    present[mark] = true;
                }
            }
            if let Some(removal) = removal {
                removal.iter().for_each(|&mark| present[mark] = false);
                self.nodes.push(Node {
                    parent: frame.node,
                    lacks: removal.iter().map(|&mark| marks[mark]).collect(),
                    next: LeafId(0),
                    priority: Priority(self.nodes[frame.node].priority.0 + 1),
                });
                frame.built += 1;
                return true;
            }
            closed = Some(frame.node);
            path.pop();
        }
        false
    }

    /// The number of leaves, which are the automaton's states.
    pub fn leaf_count(&self) -> usize {
        self.leaves.len()
    }

    /// The greatest priority that a step can have.
    pub fn max_priority(&self) -> Priority {
        let priorities = self.leaves.iter().map(|&leaf| self.nodes[leaf].priority);
        priorities.max().unwrap_or_default()
    }

    /// The next leaf and the priority of a step that carries `marks`, in any order. Marks that the
    /// condition does not name are ignored.
    pub fn step(&self, leaf: LeafId, marks: &[MarkId]) -> (LeafId, Priority) {
        let leaves_node =
            |node: &&Node| (marks.iter()).any(|mark| node.lacks.binary_search(mark).is_ok());
        match self.branch(leaf).filter(leaves_node).last() {
            Some(node) => (node.next, self.nodes[node.parent].priority),
            None => (leaf, self.nodes[self.leaves[leaf.index()]].priority),
        }
    }

    /// [`step`](Self::step) as a chain of cases, from the root down. The first case that shares a
    /// mark with the step gives the next leaf and the priority. If none does, the step is like one
    /// without marks, and stays at `leaf`.
    pub fn exits(
        &self,
        leaf: LeafId,
    ) -> impl DoubleEndedIterator<Item = (&[MarkId], LeafId, Priority)> {
        let branch: Vec<_> = self.branch(leaf).collect();
        (branch.into_iter().rev())
            .map(|node| (&node.lacks[..], node.next, self.nodes[node.parent].priority))
    }

    /// The nodes from `leaf` up, without the root.
    fn branch(&self, leaf: LeafId) -> impl Iterator<Item = &Node> {
        let parent = |&node: &usize| Some(self.nodes[node].parent);
        std::iter::successors(Some(self.leaves[leaf.index()]), parent)
            .take_while(|&node| node != 0)
            .map(|node| &self.nodes[node])
    }
}
