//! Splits the environment's assignments by the edges that they leave open, by walking the diagrams
//! of all of a state's labels side by side.

use std::collections::{BTreeMap, BTreeSet};

use biodivine_lib_bdd::{Bdd, BddPointer};
use rustc_hash::FxHashMap;

use super::body::Edge;
use super::labels::Labels;

/// The edges that are still open after some inputs are fixed, each with what is left of its label.
pub(super) type Residue = Vec<(usize, BddPointer)>;

/// The outcome of splitting one state.
pub(super) struct Split {
    /// Each set of edges that some input leaves open, sorted.
    pub(super) classes: Vec<Vec<usize>>,
    /// How many boxes [`Splitter::boxes`] gives.
    pub(super) box_count: u64,
}

impl Split {
    /// The class of the inputs that leave `residue`.
    pub(super) fn class_of(&self, residue: &Residue) -> usize {
        let open = || residue.iter().map(|(edge, _)| edge);
        self.classes
            .partition_point(|class| class.iter().lt(open()))
    }
}

/// The labels of one state.
pub(super) struct Splitter<'a> {
    diagrams: Vec<&'a Bdd>,
    input_count: usize,
    output_count: usize,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(labels: &'a Labels, edges: &[Edge]) -> Self {
        let diagrams = edges.iter().map(|edge| labels.diagram(edge.label));
        Self {
            diagrams: diagrams.collect(),
            input_count: labels.input_count,
            output_count: labels.propositions.len() - labels.input_count,
        }
    }

    /// Visits each distinct residue once. `None` if there are more than `limit` at one input.
    pub(super) fn split(&self, limit: u64) -> Option<Split> {
        let mut levels: BTreeMap<usize, FxHashMap<Residue, u64>> = BTreeMap::new();
        let root = self.root();
        let first = levels.entry(self.next_input(&root)).or_default();
        first.insert(root, 1);
        let mut classes = BTreeSet::new();
        let mut box_count = 0u64;
        while let Some((input, residues)) = levels.pop_first() {
            for (residue, paths) in residues {
                if input == self.input_count {
                    classes.insert(residue.iter().map(|&(edge, _)| edge).collect::<Vec<_>>());
                    box_count = box_count.saturating_add(paths);
                    continue;
                }
                for value in [false, true] {
                    let child = self.fix(&residue, input, value);
                    let level = levels.entry(self.next_input(&child)).or_default();
                    let total = level.entry(child).or_default();
                    *total = total.saturating_add(paths);
                    if level.len() as u64 > limit {
                        return None;
                    }
                }
            }
        }
        let classes = classes.into_iter().collect();
        Some(Split { classes, box_count })
    }

    /// Disjoint boxes that cover all inputs, each with what it leaves.
    pub(super) fn boxes(&self, mut visit: impl FnMut(Vec<(i64, i64)>, &Residue)) {
        let mut pending = vec![(vec![(0, 1); self.input_count], self.root())];
        while let Some((ranges, residue)) = pending.pop() {
            let input = self.next_input(&residue);
            if input == self.input_count {
                visit(ranges, &residue);
                continue;
            }
            for value in [1, 0] {
                let mut ranges = ranges.clone();
                ranges[input] = (value, value);
                pending.push((ranges, self.fix(&residue, input, value == 1)));
            }
        }
    }

    /// What is left once the first propositions have `values`.
    pub(super) fn under(&self, values: &[i64]) -> Residue {
        let mut residue = self.root();
        residue.retain_mut(|(edge, node)| {
            let diagram = self.diagrams[*edge];
            while let Some(&value) = tested(diagram, *node).and_then(|index| values.get(index)) {
                *node = branch(diagram, *node, value != 0);
            }
            !node.is_zero()
        });
        residue
    }

    /// Outputs that complete the inputs to a model of the edge's label, false where possible.
    pub(super) fn outputs(&self, edge: usize, mut node: BddPointer) -> Vec<i64> {
        let diagram = self.diagrams[edge];
        let mut outputs = vec![0; self.output_count];
        while let Some(index) = tested(diagram, node) {
            let value = diagram.low_link_of(node).is_zero();
            outputs[index - self.input_count] = value.into();
            node = branch(diagram, node, value);
        }
        outputs
    }

    fn root(&self) -> Residue {
        let roots = self.diagrams.iter().map(|diagram| diagram.root_pointer());
        still_open(roots.enumerate())
    }

    /// The first input on which `residue` depends, or the number of inputs.
    fn next_input(&self, residue: &Residue) -> usize {
        (residue.iter())
            .filter_map(|&(edge, node)| tested(self.diagrams[edge], node))
            .fold(self.input_count, usize::min)
    }

    fn fix(&self, residue: &Residue, input: usize, value: bool) -> Residue {
        let step = |&(edge, node): &(usize, BddPointer)| match tested(self.diagrams[edge], node) {
            Some(index) if index == input => (edge, branch(self.diagrams[edge], node, value)),
            _ => (edge, node),
        };
        still_open(residue.iter().map(step))
    }
}

fn still_open(edges: impl Iterator<Item = (usize, BddPointer)>) -> Residue {
    edges.filter(|(_, node)| !node.is_zero()).collect()
}

fn tested(diagram: &Bdd, node: BddPointer) -> Option<usize> {
    (!node.is_terminal()).then(|| diagram.var_of(node).to_index())
}

fn branch(diagram: &Bdd, node: BddPointer, value: bool) -> BddPointer {
    match value {
        true => diagram.high_link_of(node),
        false => diagram.low_link_of(node),
    }
}
