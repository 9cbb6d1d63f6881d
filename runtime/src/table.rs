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

/// A decision diagram with indices of type `I`, thresholds of type `T` and answers of type `A`.
///
/// Nodes are numbered from 0, and the leaves on from the last node.
#[derive(Debug)]
pub struct Diagram<I: 'static, T: 'static, A: 'static> {
    nodes: &'static [[I; 3]],
    tests: &'static [(I, T)],
    leaves: &'static [A],
}

impl<I: Value, T: Copy, A: Copy> Diagram<I, T, A> {
    /// A node is its test, where to go below the threshold, and where to go otherwise. A test is
    /// the index of its subject, and a threshold.
    pub const fn new(
        nodes: &'static [[I; 3]],
        tests: &'static [(I, T)],
        leaves: &'static [A],
    ) -> Self {
        Self {
            nodes,
            tests,
            leaves,
        }
    }

    /// The answer that `subjects` lead to from `root`, or `None` if an index points nowhere.
    #[inline]
    pub fn walk<S: Copy + Ord + From<T>>(&self, root: I, subjects: &[S]) -> Option<A> {
        let index = |stored: I| stored.number() as usize;
        let mut at = index(root);
        while let Some(node) = self.nodes.get(at) {
            let &(subject, threshold) = self.tests.get(index(node[0]))?;
            let below = *subjects.get(index(subject))? < S::from(threshold);
            at = index(node[if below { 1 } else { 2 }]);
        }
        self.leaves.get(at.wrapping_sub(self.nodes.len())).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_compares_each_subject_with_its_threshold() {
        let diagram: Diagram<u8, i8, char> = Diagram::new(
            &[[0, 2, 3], [1, 0, 4]],
            &[(0, -1), (1, 5)],
            &['a', 'b', 'c'],
        );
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
