//! The check refuses damaged machines.

use joulesmith_games::{Capacity, Strategy, Violation};
use joulesmith_ir::{
    ActionId, BinaryOp, Expr, ExprKind, InputId, Listing, Machine, Node, Sort, Subject,
};

use super::{build, graphs, models, oracle};
use crate::compile::verify::{Flaw, verify};

/// It charges to 5 and then works. Falling is lost.
const ERRAND: &str = "
inputs: {load: 0..=1000000000000}
state:
  fallen: {type: bool, init: false}
actions:
  charge: {energy: 1}
  work: {when: not fallen, energy: -5}
  fall: {set: {fallen: true}}
assume:
  - always: load < 1000000000
guarantee:
  - infinitely_often: work
";

fn flaw_after(damage: impl FnOnce(&mut Machine)) -> Flaw {
    let world = models::world(ERRAND);
    let (_, mut machine) = build(&world, Capacity::Bounded(9)).unwrap();
    damage(&mut machine);
    verify(&world, &machine).unwrap_err()
}

fn move_threshold(machine: &mut Machine, to: i64) {
    let root = &mut machine.diagram.nodes[machine.decision.index()];
    let Node::Test {
        subject: Subject::Level,
        threshold: threshold @ 5,
        ..
    } = root
    else {
        panic!("{root:?}");
    };
    *threshold = to;
}

fn replace_action(machine: &mut Machine, old: u32, new: u32) {
    for outcome in &mut machine.outcomes {
        if outcome.choice.action == ActionId(old) {
            outcome.choice.action = ActionId(new);
        }
    }
}

fn int(value: i64) -> Expr {
    Expr::new(ExprKind::Const(value), Sort::Int)
}

fn load_is(op: BinaryOp, value: i64) -> Expr {
    let load = Expr::new(ExprKind::Input(InputId(0)), Sort::Int);
    Expr::new(
        ExprKind::Binary(op, Box::new([load, int(value)])),
        Sort::Bool,
    )
}

#[test]
fn a_decision_that_loses_is_refused() {
    let too_low = flaw_after(|machine| move_threshold(machine, 4));
    assert!(matches!(too_low, Flaw::Loses(Violation::Shortfall { .. })));
    let charges_for_ever = flaw_after(|machine| move_threshold(machine, 10));
    assert!(matches!(
        charges_for_ever,
        Flaw::Loses(Violation::Cycle { .. })
    ));
    let swapped = flaw_after(|machine| machine.outcomes.reverse());
    assert!(matches!(swapped, Flaw::Loses(Violation::Shortfall { .. })));
    let leaves = flaw_after(|machine| replace_action(machine, 0, 2));
    assert!(matches!(leaves, Flaw::Loses(Violation::Leaves { .. })));
    let unknown = flaw_after(|machine| replace_action(machine, 0, 3));
    assert!(matches!(unknown, Flaw::Forbidden(_)));
}

#[test]
fn a_formula_that_is_wrong_for_one_input_in_a_billion_is_refused() {
    let energy = flaw_after(|machine| {
        let parts = [load_is(BinaryOp::Eq, 987_654_321), int(2), int(1)];
        machine.dynamics.effects[0].energy =
            Some(Expr::new(ExprKind::If(Box::new(parts)), Sort::Int));
    });
    assert!(matches!(energy, Flaw::Effect(_)));
    for limit in [999_999_999, 1_000_000_001] {
        let flaw =
            flaw_after(|machine| machine.dynamics.assumptions[0].1 = load_is(BinaryOp::Lt, limit));
        assert!(matches!(flaw, Flaw::Assumptions(_)));
    }
    let lax = flaw_after(|machine| {
        let assumption = &mut machine.dynamics.assumptions[0].1;
        let either = [assumption.clone(), load_is(BinaryOp::Eq, 5_000_000_000)];
        assumption.kind = ExprKind::Binary(BinaryOp::Or, Box::new(either));
    });
    assert!(matches!(lax, Flaw::Assumptions(_)));
}

#[test]
fn wrong_bounds_and_credits_are_refused() {
    assert_eq!(
        flaw_after(|machine| machine.bound = 10),
        Violation::Bound.into()
    );
    assert!(matches!(
        flaw_after(|machine| machine.initial_level = 10),
        Flaw::Shape(_)
    ));
    assert!(matches!(
        flaw_after(|machine| machine.credit = machine.decision),
        Flaw::Shape(_)
    ));

    // States go by the numbers 0, 3, 6 and so on, so that 1 is no position.
    let idle = || (joulesmith_games::Player::Controller, 0, vec![(0, 0)]);
    let world = graphs::world([idle(), idle()]);
    let (_, mut machine) = build(&world, Capacity::Unbounded).unwrap();
    machine.diagram.nodes[machine.credit.index()] = Node::Leaf(0);
    assert_eq!(verify(&world, &machine), Err(Flaw::StrayCredit));
}

/// Changes each node in turn, and returns how many of the changes the check refused.
fn refused_changes(world: &dyn Listing, machine: &Machine, strategy: &Strategy) -> usize {
    let mut refused = 0;
    for (index, &node) in machine.diagram.nodes.iter().enumerate() {
        for by in [-1, 1] {
            let mut damaged = machine.clone();
            damaged.diagram.nodes[index] = match node {
                Node::Leaf(value) => Node::Leaf(value + by),
                Node::Test {
                    subject,
                    threshold,
                    below,
                    at_least,
                } => Node::Test {
                    subject,
                    threshold: threshold + by,
                    below,
                    at_least,
                },
            };
            if verify(world, &damaged).is_ok() {
                assert!(oracle::wins(world, &damaged), "{index} {by}");
            } else {
                let harmless = damaged.credit_at(&world.values(world.start()))
                    == Some(machine.initial_credit)
                    && oracle::claims_only_positions(world, &damaged)
                    && oracle::plays(world, &damaged, strategy);
                assert!(!harmless, "{index} {by}");
                refused += 1;
            }
        }
    }
    refused
}

#[test]
fn the_check_agrees_with_brute_force_on_changed_nodes() {
    let mut refused = 0;
    for seed in 0..60 {
        let world = graphs::random_world(seed);
        if let Some((strategy, machine)) = build(&world, Capacity::Bounded(6)) {
            refused += refused_changes(&world, &machine, &strategy);
        }
    }
    assert!(refused > 500, "{refused}");
    let world = models::world(models::PUMP);
    let (strategy, machine) = build(&world, Capacity::Bounded(4)).unwrap();
    assert!(refused_changes(&world, &machine, &strategy) > 10);
}
