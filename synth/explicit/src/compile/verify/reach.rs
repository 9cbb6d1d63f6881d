//! The leaves of a diagram that a box of inputs and a range of levels can reach.

use joulesmith_ir::{Diagram, Node, NodeId, Subject};
use rustc_hash::FxHashSet;

use crate::compile::boxes::Span;

/// The least and the greatest of some levels.
pub(super) type Levels = (u64, u64);

/// One position, with ranges of inputs and levels.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub(super) values: &'a [i64],
    pub(super) inputs: &'a [Span],
    pub(super) levels: Levels,
}

/// Scratch space for walks.
#[derive(Default)]
pub(super) struct Reach {
    pending: Vec<(NodeId, Levels)>,
    /// The tests at which the box has parted. Paths may meet again there.
    forks: FxHashSet<(NodeId, Levels)>,
    found: Vec<(Levels, i64)>,
}

impl Reach {
    /// Each leaf with levels at which some input may reach it, sorted. It misses none.
    pub(super) fn leaves(
        &mut self,
        diagram: &Diagram,
        root: NodeId,
        region: Region,
    ) -> &[(Levels, i64)] {
        self.forks.clear();
        self.found.clear();
        self.pending.push((root, region.levels));
        while let Some((node, levels)) = self.pending.pop() {
            self.follow(diagram, node, Region { levels, ..region });
        }
        self.found.sort_unstable();
        self.found.dedup();
        &self.found
    }

    /// Follows the lowest values down to a leaf, and leaves the other ways pending.
    fn follow(&mut self, diagram: &Diagram, mut node: NodeId, region: Region) {
        let mut levels = region.levels;
        loop {
            let (subject, threshold, below, at_least) = match diagram.nodes[node.index()] {
                Node::Leaf(value) => return self.found.push((levels, value)),
                Node::Test {
                    subject,
                    threshold,
                    below,
                    at_least,
                } => (subject, threshold, below, at_least),
            };
            let signed = |level| i64::try_from(level).unwrap_or(i64::MAX);
            let (low, high) = match subject {
                Subject::Variable(id) => (region.values[id.index()], region.values[id.index()]),
                Subject::Input(id) => region.inputs[id.index()],
                Subject::Level => (signed(levels.0), signed(levels.1)),
            };
            if low < threshold && threshold <= high {
                if subject == Subject::Level {
                    self.pending.push((at_least, (threshold as u64, levels.1)));
                    levels.1 = threshold as u64 - 1;
                } else if self.forks.insert((node, levels)) {
                    self.pending.push((at_least, levels));
                } else {
                    return;
                }
            }
            node = if low < threshold { below } else { at_least };
        }
    }
}
