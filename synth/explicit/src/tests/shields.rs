//! The check refuses damaged shields.

use joulesmith_games::{Capacity, Strategy, Violation, synthesize};
use joulesmith_ir::machine::{Body, Op, Routine, Statement};
use joulesmith_ir::{Choice, FunctionId, Listing, Machine, Preferences, Request, Shield};

use super::{control_faults, models, on_battery};
use crate::check::{Flaw, check};
use crate::design::design;

/// While the link is down the guarantee is not owed, so the shield needs ranks.
const RELAY: &str = "
inputs: {link: bool}
state: {at: {type: 0..=3, init: 0}}
actions:
  charge: {energy: 2}
  walk: {params: {to: 0..=3}, when: abs(to - at) == 1, energy: -1, set: {at: to}}
  send: {when: link and at == 3, energy: -4}
  shout: {energy: -1}
assume:
  - infinitely_often: link
guarantee:
  - always: shout -> at == 0
  - infinitely_often: send
";

fn flaw_after(damage: impl FnOnce(&mut Machine)) -> Flaw {
    flaw_in(RELAY, damage)
}

pub(super) fn flaw_in(spec: &str, damage: impl FnOnce(&mut Machine)) -> Flaw {
    let (listing, mut machine) = shielded(spec, None);
    damage(&mut machine);
    check(&listing, &machine, None).unwrap_err()
}

fn shielded(spec: &str, fallback: Option<Choice>) -> (impl Listing + use<>, Machine) {
    let (listing, capacity) = (models::listing(spec), Capacity::Bounded(9));
    let preferences = Preferences {
        patience: 3,
        fallback,
        ..Preferences::default()
    };
    let request = Request {
        shield: true,
        preferences: &preferences,
        ..on_battery(capacity)
    };
    let (_, machine) = designed(&listing, capacity, &request);
    (listing, machine)
}

/// The solver's strategy, and a machine for `request` that has passed the check.
fn designed(listing: &dyn Listing, capacity: Capacity, request: &Request) -> (Strategy, Machine) {
    let strategy = synthesize(listing.game(), capacity).unwrap();
    let (saving, limits) = Default::default();
    let machine = design(listing, &strategy, saving, request, &limits).unwrap();
    check(listing, &machine, Some(&strategy)).unwrap();
    (strategy, machine)
}

fn shield(machine: &mut Machine) -> &mut Shield<FunctionId> {
    machine.entries.shield.as_mut().unwrap()
}

/// Makes a function a constant.
pub(super) fn fix(machine: &mut Machine, function: FunctionId, value: i64) {
    let Body::Value(term) = &mut machine.functions[function.index()].body else {
        panic!("it is no single term");
    };
    term.op = Op::Const(value);
}

#[test]
fn a_shield_that_allows_too_much_or_too_little_is_refused() {
    let lax = flaw_after(|machine| fix(machine, machine.entries.allowed.unwrap(), 1));
    assert!(matches!(lax, Flaw::Forbidden(_)), "{lax}");
    let strict = flaw_after(|machine| fix(machine, machine.entries.allowed.unwrap(), 0));
    assert!(matches!(strict, Flaw::Refuses(_)), "{strict}");
    let forgets_the_guarantee = flaw_after(|machine| {
        let offered = machine
            .functions
            .iter()
            .position(|function| function.name == "offered");
        let allowed = machine.entries.allowed.unwrap();
        machine.functions[allowed.index()] = machine.functions[offered.unwrap()].clone();
    });
    assert!(matches!(forgets_the_guarantee, Flaw::Forbidden(_)));
}

#[test]
fn a_shield_that_can_starve_a_guarantee_is_refused() {
    let uncounted = flaw_after(|machine| {
        shield(machine).waits.clear();
        let grant = vec![Statement::Require(Routine::Safe)];
        machine.entries.routines.insert(Routine::Grant, grant);
    });
    assert!(matches!(uncounted, Flaw::Uncounted(_)), "{uncounted}");
    let content = flaw_after(|machine| fix(machine, machine.entries.priority.unwrap(), 0));
    assert!(matches!(content, Flaw::Uncounted(_)), "{content}");
    let endless = flaw_after(|machine| shield(machine).patience = 4);
    assert!(matches!(endless, Flaw::Shape(_)), "{endless}");
    let spendthrift = flaw_after(|machine| {
        let ranks = shield(machine).waits[0].ranks.unwrap();
        fix(machine, ranks.spare, 0);
    });
    assert!(
        matches!(spendthrift, Flaw::Loses(Violation::Cycle { .. })),
        "{spendthrift}"
    );
}

#[test]
fn any_fault_in_the_control_flow_or_the_count_of_patience_is_refused() {
    for spec in control_faults::SPECS {
        let (listing, machine) = shielded(spec, Some(Choice::default()));
        for faulty in control_faults::planted(&machine) {
            let flaw = Flaw::Shape("control flow is wrong");
            assert_eq!(
                check(&listing, &faulty, None),
                Err(flaw),
                "{:?}",
                faulty.entries
            );
        }
    }
}

#[test]
fn rough_credits_that_are_too_low_or_stray_are_refused() {
    let spec = include_str!("../../../../examples/sensor_node.yaml");
    let (listing, capacity) = (models::listing(spec), Capacity::Bounded(60));
    let request = Request {
        max_table_bytes: Some(2000),
        ..on_battery(capacity)
    };
    let (strategy, machine) = designed(&listing, capacity, &request);
    for credit in [machine.gauge.initial_credit, 60] {
        let mut damaged = machine.clone();
        fix(&mut damaged, machine.entries.credit, credit as i64);
        (damaged.gauge.initial_credit, damaged.gauge.initial_level) = (credit, credit);
        let flaw = check(&listing, &damaged, Some(&strategy)).unwrap_err();
        assert!(matches!(flaw, Flaw::Rough(_) | Flaw::StrayCredit), "{flaw}");
    }
}
