//! A tree that cuts the space of inputs into boxes.

use joulesmith_ir::{GoalId, InputId};

/// A node of the tree, which is a slice with the root first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node<L> {
    /// The greatest value, in this node's box, of the input that its parent splits.
    pub(crate) last: i64,
    pub(crate) kind: Kind<L>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind<L> {
    /// The nodes `first..end` take consecutive ranges of `input`.
    Split {
        input: InputId,
        first: u32,
        end: u32,
    },
    /// This assumption is the first to rule the box out.
    Breach(GoalId),
    /// All inputs in the box have this effect.
    Leaf(L),
}

/// The leaf that holds `inputs`, which are within their types.
pub(crate) fn find<L: Copy>(tree: &[Node<L>], inputs: &[i64]) -> Result<L, GoalId> {
    let mut node = &tree[0];
    loop {
        match node.kind {
            Kind::Leaf(leaf) => return Ok(leaf),
            Kind::Breach(goal) => return Err(goal),
            Kind::Split { input, first, end } => {
                let children = &tree[first as usize..end as usize];
                node =
                    &children[children.partition_point(|child| child.last < inputs[input.index()])];
            }
        }
    }
}

/// A depth-first walk's place in a tree, as the splits above it.
#[derive(Default)]
pub(crate) struct Path<T> {
    levels: Vec<Level<T>>,
}

struct Level<T> {
    input: InputId,
    /// The input's range in the parent's box.
    range: (i64, i64),
    child: u32,
    saved: T,
}

impl<T: Copy> Path<T> {
    pub(crate) fn clear(&mut self) {
        self.levels.clear();
    }

    pub(crate) fn depth(&self) -> usize {
        self.levels.len()
    }

    /// The node that the walk is at.
    pub(crate) fn node(&self) -> usize {
        self.levels.last().map_or(0, |level| level.child as usize)
    }

    /// Goes to the first child of the present node, which is a split. `saved` comes back with
    /// each further child. Children outside the box `inputs` are passed over.
    pub(crate) fn descend<L>(&mut self, tree: &[Node<L>], inputs: &mut [(i64, i64)], saved: T) {
        if let Kind::Split { input, first, end } = tree[self.node()].kind {
            let range = inputs[input.index()];
            let children = &tree[first as usize..end as usize];
            let child = first + children.partition_point(|node| node.last < range.0) as u32;
            self.levels.push(Level {
                input,
                range,
                child,
                saved,
            });
            inputs[input.index()].1 = range.1.min(tree[child as usize].last);
        }
    }

    /// Goes to the next node that is not below the present one, if there is any.
    pub(crate) fn advance<L>(&mut self, tree: &[Node<L>], inputs: &mut [(i64, i64)]) -> Option<T> {
        loop {
            let level = self.levels.last_mut()?;
            let range = &mut inputs[level.input.index()];
            if range.1 < level.range.1 {
                level.child += 1;
                let last = level.range.1.min(tree[level.child as usize].last);
                *range = (range.1 + 1, last);
                return Some(level.saved);
            }
            *range = level.range;
            self.levels.pop();
        }
    }
}

/// Visits every leaf that meets the box `inputs`, with the part of the box that it holds.
pub(crate) fn visit<L: Copy>(
    tree: &[Node<L>],
    inputs: &mut [(i64, i64)],
    mut visitor: impl FnMut(&[(i64, i64)], L),
) {
    let mut path = Path::default();
    loop {
        match tree[path.node()].kind {
            Kind::Split { .. } => {
                path.descend(tree, inputs, ());
                continue;
            }
            Kind::Leaf(leaf) => visitor(inputs, leaf),
            Kind::Breach(_) => {}
        }
        if path.advance(tree, inputs).is_none() {
            return;
        }
    }
}
