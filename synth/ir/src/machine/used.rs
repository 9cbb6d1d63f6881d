//! What is left of a machine once the uses that were folded away are gone. Compilers warn of the rest.

use super::interval::Int;
use super::program::{Machine, Tree};
use super::term::{Kind, Op};
use crate::{FunctionId, ListId, TreeId};

/// The functions, lists and trees that a controller uses, by rising id.
#[derive(Debug, Default)]
pub struct Used {
    /// The functions.
    pub functions: Vec<FunctionId>,
    /// The lists.
    pub lists: Vec<ListId>,
    /// The trees.
    pub trees: Vec<TreeId>,
}

impl Machine {
    /// What its calls can reach.
    pub fn used(&self) -> Used {
        let (mut used, mut called) = (Used::default(), vec![false; self.functions.len()]);
        self.entries.all().for_each(|id| called[id.index()] = true);
        for (index, function) in self.functions.iter().enumerate().rev() {
            if !called[index] {
                continue;
            }
            used.functions.push(FunctionId(index as u32));
            for term in function.body.terms() {
                match term.op {
                    Op::Call(callee) => called[callee.index()] = true,
                    Op::Item(list, _) => used.lists.push(list),
                    Op::Walk(tree, _) => used.trees.push(tree),
                    _ => {}
                }
            }
        }
        used.functions.reverse();
        used.lists.sort_unstable();
        used.lists.dedup();
        used.trees.sort_unstable();
        used.trees.dedup();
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
            Kind::Outcome => {
                let actions = &self.signature.actions;
                let size = |ty| self.kind(ty).storage().bytes();
                let params = actions
                    .iter()
                    .map(|it| it.params.iter().map(|it| size(it.ty)).sum());
                let (tag, phase) = (Int::indexing(actions.len()).bytes(), 1);
                let outputs: usize = self.signature.outputs.iter().map(|it| size(it.ty)).sum();
                tag + params.max().unwrap_or(0) + outputs + phase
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
