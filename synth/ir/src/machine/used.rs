//! What is left of a machine once the uses that were folded away are gone. Compilers warn of the rest.

use std::collections::BTreeSet;

use super::interval::Int;
use super::program::{Machine, Tree};
use super::term::{Kind, Op};
use crate::{FunctionId, ListId, TreeId};

/// The functions, lists and trees that a controller uses, by rising id.
#[derive(Debug, Default)]
pub struct Used {
    /// The functions.
    pub functions: BTreeSet<FunctionId>,
    /// The lists.
    pub lists: BTreeSet<ListId>,
    /// The trees.
    pub trees: BTreeSet<TreeId>,
}

impl Machine {
    /// What its calls can reach.
    pub fn used(&self) -> Used {
        let (mut used, mut pending) = (Used::default(), Vec::from_iter(self.entries.all()));
        while let Some(function) = pending.pop() {
            if used.functions.insert(function) {
                for term in self.functions[function.index()].body.terms() {
                    match term.op {
                        Op::Call(callee) => pending.push(callee),
                        Op::Item(list, _) => _ = used.lists.insert(list),
                        Op::Walk(tree, _) => _ = used.trees.insert(tree),
                        _ => {}
                    }
                }
            }
        }
        used
    }

    /// The bytes of its constant tables. A small diagram is branches instead, and counts as nothing.
    pub fn table_bytes(&self) -> usize {
        let used = self.used();
        let lists = used.lists.iter().map(|id| &self.lists[id.index()]);
        let trees = used.trees.iter().map(|id| &self.trees[id.index()]);
        (lists.map(|list| list.items.len() * self.bytes(list.kind)))
            .chain(trees.map(|tree| self.tree_bytes(tree)))
            .sum()
    }

    fn bytes(&self, kind: Kind) -> usize {
        match kind {
            Kind::Decision => {
                let actions = &self.signature.actions;
                let params = actions
                    .iter()
                    .map(|action| self.size_of_all(&action.params));
                let (tag, phase) = (Int::indexing(actions.len()).bytes(), 1);
                tag + params.max().unwrap_or(0) + self.size_of_all(&self.signature.outputs) + phase
            }
            kind => kind.storage().bytes(),
        }
    }

    fn tree_bytes(&self, tree: &Tree) -> usize {
        let leaf = self.bytes(tree.answer);
        let fork = tree.subject.bytes() + tree.threshold.bytes() + 2 * tree.index.bytes();
        tree.forks.len() * fork + tree.leaves.len() * leaf
    }
}
