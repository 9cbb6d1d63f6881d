//! Constant tables, read without a path to a panic.

use crate::Value;

/// The item of a constant list at `index`. A checked controller uses the result only where the
/// index is in range; any other index gives the first item.
#[inline]
pub fn item<T: Copy, const N: usize>(list: &[T; N], index: i32) -> T {
    const { assert!(N > 0) };
    let found = usize::try_from(index).ok().and_then(|at| list.get(at));
    *found.unwrap_or(&list[0])
}

/// A decision diagram of `N` nodes, with indices of subjects of type `S`, thresholds of type `T`,
/// indices of nodes of type `I` and answers of type `A`.
///
/// Nodes are numbered from 0, and the leaves on from `N`. Each part of a node has an array of its
/// own, so that there is no padding and an index needs no multiplication.
#[derive(Debug)]
pub struct Diagram<S: 'static, T: 'static, I: 'static, A: 'static, const N: usize> {
    /// What each node compares.
    pub subjects: &'static [S; N],
    /// What it compares that with.
    pub thresholds: &'static [T; N],
    /// Where to go if the subject is less.
    pub below: &'static [I; N],
    /// Where to go otherwise.
    pub at_least: &'static [I; N],
    /// The answers.
    pub leaves: &'static [A],
}

impl<S: Value, T: Copy, I: Value, A: Copy, const N: usize> Diagram<S, T, I, A, N> {
    /// The answer that the subjects' `values` lead to from `root`, or `None` if an index points
    /// nowhere.
    #[inline]
    pub fn walk<V: Copy + Ord + From<T>>(&self, root: I, values: &[V]) -> Option<A> {
        let mut at = root.number() as usize;
        while at < N {
            let value = *values.get(self.subjects[at].number() as usize)?;
            let next = if value < V::from(self.thresholds[at]) {
                self.below
            } else {
                self.at_least
            };
            at = next[at].number() as usize;
        }
        self.leaves.get(at - N).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_compares_each_subject_with_its_threshold() {
        let diagram: Diagram<u8, i8, u8, char, 2> = Diagram {
            subjects: &[0, 1],
            thresholds: &[-1, 5],
            below: &[2, 0],
            at_least: &[3, 4],
            leaves: &['a', 'b', 'c'],
        };
        assert_eq!(diagram.walk(1, &[-2, 4]), Some('a'));
        assert_eq!(diagram.walk(1, &[-1, 4]), Some('b'));
        assert_eq!(diagram.walk(1, &[-2, 5]), Some('c'));
        assert_eq!(diagram.walk(1, &[0]), None);
    }

    #[test]
    fn an_index_outside_a_list_gives_its_first_item() {
        assert_eq!([-1, 1, 2].map(|index| item(&[7, 8], index)), [7, 8, 7]);
    }
}
