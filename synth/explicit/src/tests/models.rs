//! Worlds whose dynamics are formulas.

use crate::explore::{ModelListing, explore};
use joulesmith_games::Capacity;
use joulesmith_ir::{Breach, Faults, GoalId, Listing, Run, RunFault};
use joulesmith_lang::{Form, Overrides, parse};
use joulesmith_source::{Limits, Source};

use super::{build, controller, on_battery, oracle};

pub(super) fn listing(spec: &str) -> ModelListing {
    let spec = parse(&Source::new("test.yaml", spec), &Overrides::default()).unwrap();
    let Form::Model(model) = spec.form else {
        panic!("not a model");
    };
    explore(model.lower(), &Limits::default(), Faults::Report, &|_| {}).unwrap()
}

pub(super) const PUMP: &str = "
inputs: {sun: 0..=3, ask: bool, noise: 0..=2}
state:
  dark: {type: 0..=2, init: 0}
  tank: {type: 0..=2, init: 0}
every_step:
  energy: if sun >= 2 then 3 else 0
  set: {dark: if sun >= 2 then 0 else dark + 1}
actions:
  rest:
  fill: {params: {by: 1..=2}, when: tank + by <= 2, energy: -2 * by, set: {tank: tank + by}}
  pour: {when: tank == 2, energy: -1, set: {tank: 0}}
assume:
  - always: dark == 2 -> sun >= 2
guarantee:
  - {whenever: ask, eventually: pour}
  - infinitely_often: rest
";

#[test]
fn a_models_machine_plays_its_strategy() {
    let listing = listing(PUMP);
    for capacity in [
        Capacity::Bounded(3),
        Capacity::Bounded(12),
        Capacity::Unbounded,
    ] {
        let (strategy, machine) = build(&listing, capacity).unwrap();
        assert!(oracle::plays(&listing, &machine, &strategy));
    }
}

#[test]
fn it_resumes_from_every_winning_position_with_fresh_memory() {
    let listing = listing(PUMP);
    let (strategy, machine) = build(&listing, Capacity::Bounded(12)).unwrap();
    let mut resumed = 0;
    for position in listing.positions() {
        let values = listing.values(position);
        if values[2..].iter().all(|&value| value == 0) {
            let run = Run::resume(&machine, &values[..2], 12).ok();
            assert_eq!(run.and_then(|run| run.credit()), strategy.credit(position));
            resumed += 1;
        }
    }
    assert!(resumed > 3, "{resumed}");
}

#[test]
fn wide_inputs_are_taken_a_box_at_a_time() {
    let listing = listing(
        "
inputs: {volts: -4000000000000..=4000000000000, amps: 0..=9000000000000000000}
actions:
  run: {when: volts > 3300 and amps < 77777777777, energy: -1}
  wait: {energy: if amps >= 500 then 2 else 1}
assume:
  - always: volts >= -12
  - always: amps != 123456789
  - infinitely_often: volts > 3300 and amps < 10
guarantee:
  - always: volts > 3300 or wait
",
    );
    let (_, machine) = build(&listing, Capacity::Bounded(9)).unwrap();
    let step = |inputs: [i64; 2]| {
        Run::new(&machine)
            .step(&inputs)
            .map(|step| step.choice.action.0)
    };
    let breach = |goal| Err(RunFault::Breach(Breach::Assumption(GoalId(goal))));
    assert_eq!(step([3300, 5]), Ok(1));
    assert_eq!(step([-13, 123_456_789]), breach(0));
    assert_eq!(step([0, 123_456_789]), breach(1));
}

#[test]
fn an_input_that_selects_among_forty_others_stays_small() {
    let inputs: String = (0..40).map(|at| format!("d{at}: bool, ")).collect();
    let selected: String = (0..39)
        .map(|at| format!("if pick == {at} then d{at} else "))
        .collect();
    let listing = listing(&format!(
        "inputs: {{{inputs}pick: 0..=39}}\ndefine:\n  bit: {selected}d39\n\
         actions: {{high: {{when: bit}}, low: {{when: not bit}}}}"
    ));
    let (_, machine) = build(&listing, Capacity::Unbounded).unwrap();
    assert!(machine.diagram.nodes.len() < 90);
}

pub(super) fn example(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../examples/{name}.yaml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

#[test]
fn thousands_of_variables_do_not_overflow_the_stack() {
    let state: String = (0..3000)
        .map(|at| format!("v{at}: {{type: bool, init: false}}, "))
        .collect();
    let listing = listing(&format!(
        "state: {{{state}}}\nactions: {{flip: {{set: {{v0: not v0}}}}}}"
    ));
    let machine = controller(listing, on_battery(Capacity::Unbounded), 128 << 10).unwrap();
    let mut values = vec![0; 3000];
    assert_eq!(machine.credit_at(&values), Some(0));
    values[2999] = 1;
    assert_eq!(machine.credit_at(&values), None);
}
