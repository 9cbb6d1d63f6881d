//! The check refuses machines that get outcomes wrong.

use joulesmith_ir::Machine;
use joulesmith_ir::machine::{Argument, Body, Op};

use super::shields::{fix, flaw_in};
use crate::check::Flaw;

const LINK: &str = "
outcomes: {acked: bool}
state: {failed: {type: bool, init: false}}
every_step: {energy: 1}
actions:
  sleep:
  send: {energy: if acked then -2 else -4, set: {failed: not acked}}
  shout:
assume:
  - always: send and failed -> acked
guarantee:
  - always: shout -> acked
  - infinitely_often: send and acked
";

/// Makes the function with this name a constant.
fn fix_named(machine: &mut Machine, name: &str, value: i64) {
    let function = machine
        .functions
        .iter_mut()
        .find(|function| function.name == name)
        .unwrap();
    let Body::ByAction(_, arms) = &mut function.body else {
        panic!("it does not go by the action");
    };
    arms.iter_mut().for_each(|arm| arm.1.op = Op::Const(value));
}

#[test]
fn a_machine_must_admit_just_the_possible_outcomes() {
    for value in [0, 1] {
        let flaw = flaw_in(LINK, |machine| {
            fix(machine, machine.entries.outcome_assumptions[0].1, value)
        });
        assert!(matches!(flaw, Flaw::Outcomes(_)), "{flaw}");
    }
}

#[test]
fn a_machine_that_counts_on_luck_is_refused() {
    let hopeful = flaw_in(LINK, |it| fix_named(it, "action energy", -2));
    assert!(matches!(hopeful, Flaw::Effect(_)), "{hopeful}");
    let lax = flaw_in(LINK, |machine| {
        fix(machine, machine.entries.allowed.unwrap(), 1)
    });
    assert!(matches!(lax, Flaw::Forbidden(_)), "{lax}");
    let cheap = flaw_in(LINK, |machine| {
        fix(
            machine,
            machine.entries.decide,
            machine
                .decisions
                .iter()
                .position(|decision| decision.choice.action.0 == 1)
                .unwrap() as i64,
        );
    });
    assert!(matches!(cheap, Flaw::Loses(_)), "{cheap}");
    let prescient = flaw_in(LINK, |machine| {
        machine.functions[machine.entries.decide.index()]
            .arguments
            .push(Argument::Outcomes)
    });
    assert!(prescient.to_string().contains("yet to come"), "{prescient}");
}
