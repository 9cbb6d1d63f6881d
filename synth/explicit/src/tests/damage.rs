//! The check refuses damaged machines.

use joulesmith_games::{Capacity, Strategy, Violation};
use joulesmith_ir::formula::{binary, branch, int};
use joulesmith_ir::machine::{Body, Form, Int, Kind, Op, Term};
use joulesmith_ir::{
    ActionId, BinaryOp, Draft, Expr, ExprKind, InputId, Listing, Node, Sort, Subject,
};

use super::{build, graphs, models, oracle};
use crate::check::{Flaw, check};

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

fn flaw_after(damage: impl FnOnce(&mut Draft)) -> Flaw {
    let listing = models::listing(ERRAND);
    let (_, mut draft) = super::draft(&listing, Capacity::Bounded(9)).unwrap();
    damage(&mut draft);
    check(&listing, &draft.lower(), None).unwrap_err()
}

fn move_threshold(draft: &mut Draft, to: i64) {
    let root = &mut draft.diagram.nodes[draft.decision.index()];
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

fn replace_action(draft: &mut Draft, old: u32, new: u32) {
    for outcome in &mut draft.decisions {
        if outcome.choice.action == ActionId(old) {
            outcome.choice.action = ActionId(new);
        }
    }
}

fn load_is(op: BinaryOp, value: i64) -> Expr {
    let load = Expr::new(ExprKind::Input(InputId(0)), Sort::Int);
    binary(op, load, int(value))
}

#[test]
fn a_decision_that_loses_is_refused() {
    let too_low = flaw_after(|draft| move_threshold(draft, 4));
    assert!(matches!(too_low, Flaw::Loses(Violation::Shortfall { .. })));
    let charges_for_ever = flaw_after(|draft| move_threshold(draft, 10));
    assert!(matches!(
        charges_for_ever,
        Flaw::Loses(Violation::Cycle { .. })
    ));
    let swapped = flaw_after(|draft| draft.decisions.reverse());
    assert!(matches!(swapped, Flaw::Loses(Violation::Shortfall { .. })));
    let leaves = flaw_after(|draft| replace_action(draft, 0, 2));
    assert!(matches!(leaves, Flaw::Loses(Violation::Leaves { .. })));
    let unknown = flaw_after(|draft| replace_action(draft, 0, 3));
    assert!(matches!(unknown, Flaw::Forbidden(_)));
}

#[test]
fn a_formula_that_is_wrong_for_one_input_in_a_billion_is_refused() {
    let energy = flaw_after(|draft| {
        let energy = branch(load_is(BinaryOp::Eq, 987_654_321), int(2), int(1));
        draft.system.rules[0].effect.energy = Some(energy);
    });
    assert!(matches!(energy, Flaw::Effect(_)));
    for limit in [999_999_999, 1_000_000_001] {
        let flaw =
            flaw_after(|draft| draft.system.assumptions[0].expr = load_is(BinaryOp::Lt, limit));
        assert!(matches!(flaw, Flaw::Assumptions(_)));
    }
    let lax = flaw_after(|draft| {
        let assumption = &mut draft.system.assumptions[0].expr;
        let either = [assumption.clone(), load_is(BinaryOp::Eq, 5_000_000_000)];
        assumption.kind = ExprKind::Binary(BinaryOp::Or, Box::new(either));
    });
    assert!(matches!(lax, Flaw::Assumptions(_)));
}

#[test]
fn wrong_bounds_and_credits_are_refused() {
    assert_eq!(
        flaw_after(|draft| draft.gauge.bound = 10),
        Violation::Bound.into()
    );
    assert!(matches!(
        flaw_after(|draft| draft.gauge.initial_level = 10),
        Flaw::Shape(_)
    ));
    assert!(matches!(
        flaw_after(|draft| draft.credit = draft.decision),
        Flaw::Shape(_)
    ));

    // States go by the numbers 0, 3, 6 and so on, so that 1 is no position.
    let idle = || (joulesmith_games::Player::Controller, 0, vec![(0, 0)]);
    let listing = graphs::listing([idle(), idle()]);
    let (_, mut draft) = super::draft(&listing, Capacity::Unbounded).unwrap();
    draft.diagram.nodes[draft.credit.index()] = Node::Leaf(0);
    assert_eq!(
        check(&listing, &draft.lower(), None),
        Err(Flaw::StrayCredit)
    );
}

/// Changes each node in turn, and returns how many of the changes the check refused.
fn refused_changes(listing: &dyn Listing, draft: &Draft, strategy: &Strategy) -> usize {
    let mut refused = 0;
    for (index, &node) in draft.diagram.nodes.iter().enumerate() {
        for by in [-1, 1] {
            let mut damaged = draft.clone();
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
            let damaged = damaged.lower();
            if check(listing, &damaged, None).is_ok() {
                assert!(oracle::wins(listing, &damaged), "{index} {by}");
            } else {
                let harmless = damaged.credit_at(&listing.values(listing.start()))
                    == Some(draft.gauge.initial_credit)
                    && oracle::claims_only_positions(listing, &damaged)
                    && oracle::plays(listing, &damaged, strategy);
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
        let listing = graphs::random_world(seed);
        if let Some((strategy, draft)) = super::draft(&listing, Capacity::Bounded(6)) {
            refused += refused_changes(&listing, &draft, &strategy);
        }
    }
    assert!(refused > 500, "{refused}");
    let listing = models::listing(models::PUMP);
    let (strategy, draft) = super::draft(&listing, Capacity::Bounded(4)).unwrap();
    assert!(refused_changes(&listing, &draft, &strategy) > 10);
}

/// Applies `damage` to each term of `term` that it changes.
fn rewrite(term: &mut Term, damage: fn(&mut Term) -> bool) -> bool {
    let operands: &mut [Term] = match &mut term.op {
        Op::Cast(one) | Op::Item(_, one) => std::slice::from_mut(one),
        Op::Binary(_, _, two) => &mut two[..],
        _ => &mut [],
    };
    let below = operands
        .iter_mut()
        .filter_map(|part| rewrite(part, damage).then_some(()));
    (below.count() > 0) | damage(term)
}

#[test]
fn a_wrong_choice_of_type_or_operator_is_refused() {
    let listing = models::listing(
        "
constants: {GAIN: [1, 2, 300]}
state: {n: {type: 0..=2, init: 0}}
actions: {tick: {energy: 'GAIN[n] * 100000 + (n - 1) / 2 + (n + 4) % 3 + 7 * n % 3', set: {n: (n + 1) % 3}}}",
    );
    let too_narrow = |term: &mut Term| {
        let hit = matches!(term.op, Op::Cast(_) | Op::Binary(BinaryOp::Mul, ..));
        if hit {
            term.kind = Kind::Int(Int {
                signed: true,
                bits: 8,
            });
        }
        hit
    };
    let truncates = |term: &mut Term| match &mut term.op {
        Op::Binary(BinaryOp::Div, form, _) => {
            std::mem::replace(form, Form::Plain) == Form::Euclidean
        }
        _ => false,
    };
    let wraps_once = |term: &mut Term| match &mut term.op {
        Op::Binary(BinaryOp::Rem, form, _) => std::mem::replace(form, Form::Wrap) != Form::Wrap,
        _ => false,
    };
    for damage in [too_narrow, truncates, wraps_once] {
        let (_, mut machine) = build(&listing, Capacity::Bounded(9)).unwrap();
        let mut hit = false;
        for function in &mut machine.functions {
            if let Body::ByAction(_, arms) = &mut function.body {
                hit |= rewrite(&mut arms[0].1, damage);
            }
        }
        assert!(hit && check(&listing, &machine, None).is_err());
    }
}

#[test]
fn a_table_that_is_damaged_after_lowering_is_refused() {
    let listing = models::listing(&models::example("warehouse_robot"));
    let (_, sound) = build(&listing, Capacity::Bounded(50)).unwrap();
    let credits = sound.trees.len() - 1;
    let mut looping = sound.clone();
    looping.trees[credits].forks[0].below = 0;
    assert!(matches!(
        check(&listing, &looping, None),
        Err(Flaw::Shape(_))
    ));
    let mut hopeful = sound;
    *hopeful.trees[credits].leaves.last_mut().unwrap() -= 1;
    assert!(matches!(
        check(&listing, &hopeful, None),
        Err(Flaw::Loses(_))
    ));
}

#[test]
fn a_controller_that_ignores_the_minimum_is_refused() {
    let listing = models::listing(&format!("energy: {{minimum: 1}}{ERRAND}"));
    let (_, draft) = super::draft(&listing, Capacity::Bounded(9)).unwrap();
    let flaw = check(&listing, &draft.lower(), None).unwrap_err();
    assert!(flaw.to_string().contains("minimum"), "{flaw}");
}
