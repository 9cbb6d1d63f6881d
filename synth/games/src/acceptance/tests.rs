//! The tree against the condition's own meaning, and against the tree over all subsets.

use proptest::collection::vec;
use proptest::prelude::*;

use super::Condition::{And, False, Fin, Inf, Or, True};
use super::*;
use crate::Player;

const MARKS: u32 = 5;

fn holds(condition: &Condition, set: u32) -> bool {
    match condition {
        True => true,
        False => false,
        Inf(mark) => set >> mark.0 & 1 == 1,
        Fin(mark) => set >> mark.0 & 1 == 0,
        And(operands) => operands.iter().all(|operand| holds(operand, set)),
        Or(operands) => operands.iter().any(|operand| holds(operand, set)),
    }
}

fn leaves_by_definition(condition: &Condition, set: u32) -> usize {
    let flipped: Vec<_> = (0..set)
        .filter(|&subset| subset & !set == 0 && holds(condition, subset) != holds(condition, set))
        .collect();
    let greatest = flipped
        .iter()
        .filter(|&&subset| !flipped.iter().any(|&o| o != subset && subset & !o == 0));
    let leaves = greatest.map(|&subset| leaves_by_definition(condition, subset));
    leaves.sum::<usize>().max(1)
}

fn marks_of(set: u32) -> Vec<MarkId> {
    (0..MARKS)
        .filter(|mark| set >> mark & 1 == 1)
        .map(MarkId)
        .collect()
}

/// Whether the automaton accepts `cycle` repeated for ever from `leaf`.
fn accepts(tree: &ZielonkaTree, mut leaf: LeafId, cycle: &[u32]) -> bool {
    let mut round = || {
        let priorities = cycle.iter().map(|&set| {
            let (next, priority) = tree.step(leaf, &marks_of(set));
            leaf = next;
            priority
        });
        priorities.min().unwrap()
    };
    let rounds: Vec<_> = (0..2 * tree.leaf_count()).map(|_| round()).collect();
    rounds[tree.leaf_count()..].iter().min().unwrap().winner() == Player::Controller
}

fn conditions() -> impl Strategy<Value = Condition> {
    let atom = prop_oneof![
        1 => Just(True),
        1 => Just(False),
        12 => (0..MARKS).prop_map(|mark| Inf(MarkId(mark))),
        12 => (0..MARKS).prop_map(|mark| Fin(MarkId(mark))),
    ];
    let pair =
        vec(atom, 1..4).prop_flat_map(|all| prop_oneof![Just(And(all.clone())), Just(Or(all))]);
    pair.prop_recursive(3, 16, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(And),
            vec(inner, 2..4).prop_map(Or)
        ]
    })
}

proptest! {
    #![proptest_config(crate::oracle::seeded_cases())]

    #[test]
    fn the_tree_accepts_what_the_condition_does(
        condition in conditions(),
        cycles in vec(vec((0..1u32 << MARKS, 0..1u32 << MARKS).prop_map(|(a, b)| a & b), 1..5), 12),
    ) {
        let tree = ZielonkaTree::new(&condition).unwrap();
        prop_assert_eq!(tree.leaf_count(), leaves_by_definition(&condition, (1 << MARKS) - 1));
        for leaf in (0..tree.leaf_count() as u32).map(LeafId) {
            for cycle in &cycles {
                let recurring = cycle.iter().fold(0, |all, set| all | set);
                prop_assert_eq!(accepts(&tree, leaf, cycle), holds(&condition, recurring));

                let marks = marks_of(cycle[0]);
                let exit = tree.exits(leaf).find(|(lacks, ..)| lacks.iter().any(|m| marks.contains(m)));
                let by_exits = exit.map_or(tree.step(leaf, &[]), |(_, next, priority)| (next, priority));
                prop_assert_eq!(by_exits, tree.step(leaf, &marks));
                prop_assert!(by_exits.1 <= tree.max_priority());
            }
        }
    }
}

fn leaf_count(condition: &Condition) -> Result<usize, TooLarge> {
    ZielonkaTree::new(condition).map(|tree| tree.leaf_count())
}

#[test]
fn many_goals_and_assumptions_stay_small() {
    let goals = And((0..200).map(|mark| Inf(MarkId(mark))).collect());
    assert_eq!(leaf_count(&goals), Ok(200));
    let excuses = (200..230).map(|mark| Fin(MarkId(mark)));
    assert_eq!(leaf_count(&Or(excuses.chain([goals]).collect())), Ok(6000));
}

#[test]
fn a_parity_condition_needs_no_memory() {
    let parity = (0..1000)
        .rev()
        .fold(False, |rest, colour| match colour % 2 {
            0 => Or(vec![Inf(MarkId(colour)), rest]),
            _ => And(vec![Fin(MarkId(colour)), rest]),
        });
    let tree = ZielonkaTree::new(&parity).unwrap();
    assert_eq!(tree.leaf_count(), 1);
    assert_eq!(tree.step(LeafId(0), &[MarkId(900), MarkId(71)]).1.0, 71);
}

#[test]
fn streett_pairs_grow_factorially_up_to_the_limit() {
    let streett = |pairs| {
        let pair = |index: u32| Or(vec![Fin(MarkId(2 * index)), Inf(MarkId(2 * index + 1))]);
        And((0..pairs).map(pair).collect())
    };
    assert_eq!(leaf_count(&streett(8)), Ok(40_320));
    assert_eq!(leaf_count(&streett(9)), Err(TooLarge));
    assert_eq!(leaf_count(&streett(40)), Err(TooLarge));
}
