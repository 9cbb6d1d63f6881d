//! Faults to plant in the control flow of step, shield and fallback. Both engines' tests use them.

use joulesmith_ir::machine::{Attempt, Attempts, Condition, Routine, Statement};
use joulesmith_ir::{BinaryOp, Machine};

/// Shields with and without ranks, and with and without outcomes. Each wins with a battery of 9, and
/// can fall back on its first action.
pub(crate) const SPECS: [&str; 4] = [
    "
actions: {rest: {energy: 1}, work: {energy: -2}}
guarantee: [{infinitely_often: work}]",
    "
inputs: {link: bool}
actions: {rest: {energy: 2}, send: {when: link, energy: -4}}
assume: [{infinitely_often: link}]
guarantee: [{infinitely_often: send}]",
    "
outcomes: {acked: bool}
state: {failed: {type: bool, init: false}}
actions: {rest: {energy: 1}, send: {energy: if acked then -2 else -4, set: {failed: not acked}}}
assume: [{always: send and failed -> acked}]
guarantee: [{infinitely_often: send and acked}]",
    "
inputs: {link: bool}
outcomes: {cheap: bool}
actions: {rest: {energy: 2}, send: {when: link, energy: if cheap then -1 else -3}}
assume: [{infinitely_often: link}]
guarantee: [{infinitely_often: send}, {infinitely_often: rest}]",
];

/// Each copy of `items` that lacks one, or has one of its `faults` in its place.
fn each_changed<T: Clone>(items: &[T], faults: fn(&T) -> Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut copies = Vec::new();
    for (at, item) in items.iter().enumerate() {
        for middle in faults(item).into_iter().chain([Vec::new()]) {
            copies.push([&items[..at], &middle, &items[at + 1..]].concat());
        }
    }
    copies
}

fn wrong_conditions(condition: &Condition) -> Vec<Condition> {
    use BinaryOp::{Eq, Ge, Gt, Lt, Ne};
    let other = |op| match op {
        Eq => Ne,
        Gt | Lt => Ge,
        Ge => Gt,
        _ => Eq,
    };
    let changed = |parts, same: fn(_) -> Condition, opposite| {
        let alone =
            |part: &_| Vec::from_iter(wrong_conditions(part).into_iter().map(|own| vec![own]));
        Vec::from_iter(
            each_changed(parts, alone)
                .into_iter()
                .map(same)
                .chain([opposite]),
        )
    };
    match condition {
        Condition::Count(op) => vec![Condition::Count(other(*op))],
        Condition::Priority(op) => vec![Condition::Priority(other(*op))],
        Condition::Rank(op) => vec![Condition::Rank(other(*op))],
        Condition::All(parts) => changed(parts, Condition::All, Condition::Any(parts.clone())),
        Condition::Any(parts) => changed(parts, Condition::Any, Condition::All(parts.clone())),
        Condition::LeavesLess(function) => vec![Condition::Fails(*function)],
        Condition::Fails(_) | Condition::EvenPriority => Vec::new(),
    }
}

fn wrong_statements(statement: &Statement) -> Vec<Vec<Statement>> {
    let within = |block: &Vec<Statement>, wrap: &dyn Fn(Vec<Statement>) -> Statement| {
        let changed = each_changed(block, wrong_statements).into_iter();
        Vec::from_iter(changed.map(|own| vec![wrap(own)]).chain([block.clone()]))
    };
    match statement {
        Statement::If(condition, block) => {
            let mut faults = within(block, &|own| Statement::If(condition.clone(), own));
            let conditions = wrong_conditions(condition).into_iter();
            faults.extend(conditions.map(|own| vec![Statement::If(own, block.clone())]));
            faults
        }
        Statement::EachOutcome(block) => within(block, &Statement::EachOutcome),
        Statement::ForWait(index, block) => within(block, &|own| Statement::ForWait(*index, own)),
        Statement::Raise => vec![vec![Statement::Reset]],
        Statement::Reset => vec![vec![Statement::Raise]],
        _ => Vec::new(),
    }
}

fn wrong_attempts(attempt: &Attempt) -> Vec<Vec<Attempt>> {
    let tests = [None, Some(Routine::Safe), Some(Routine::Grant)].into_iter();
    let others = tests.filter(|&test| test != attempt.test);
    others
        .map(|test| vec![Attempt { test, ..*attempt }])
        .collect()
}

/// Every copy of `machine` with one statement or test left out, turned round, or moved out of its block.
pub(crate) fn planted(machine: &Machine) -> Vec<Machine> {
    let mut copies = Vec::new();
    for (&routine, block) in &machine.entries.routines {
        for faulty in each_changed(block, wrong_statements) {
            let mut copy = machine.clone();
            copy.entries.routines.insert(routine, faulty);
            copies.push(copy);
        }
    }
    let calls: [fn(&mut Attempts) -> &mut Vec<Attempt>; 3] = [
        |all| &mut all.step_with,
        |all| &mut all.step,
        |all| &mut all.fallback,
    ];
    for call in calls {
        for faulty in each_changed(call(&mut machine.entries.attempts.clone()), wrong_attempts) {
            let mut copy = machine.clone();
            *call(&mut copy.entries.attempts) = faulty;
            copies.push(copy);
        }
    }
    assert!(copies.len() > 20, "the shield counts no patience");
    assert!(machine.fallback.is_some());
    copies
}
