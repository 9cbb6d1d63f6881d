//! Faults that are planted in a right controller.

#[path = "../../../explicit/src/tests/control_faults.rs"]
mod control_faults;

use joulesmith_games::Capacity;
use joulesmith_ir::machine::{Body, Op, Term};
use joulesmith_ir::{Choice, Counter, Faults, FunctionId, Machine, Preferences, Request};
use joulesmith_lang::{Form, Overrides, parse};
use joulesmith_source::{Limits, Source};

use super::{Flaw, check};
use crate::Symbolic;
use crate::design::Design;

const PUMP: &str = "
inputs: {sun: bool, ask: bool}
state:
  dark: {type: 0..=2, init: 0}
  tank: {type: 0..=2, init: 0}
every_step:
  energy: if sun then 4 else -1
  set: {dark: if sun then 0 else dark + 1}
actions:
  rest:
  fill: {when: tank < 2, energy: -2, set: {tank: tank + 1}}
  pour: {when: tank == 2, energy: -1, set: {tank: 0}}
assume:
  - always: dark == 2 -> sun
guarantee:
  - {whenever: ask, eventually: pour}
  - infinitely_often: rest
";

/// It has outcomes, and an assumption that excuses its guarantee.
const RADIO: &str = "
inputs: {link: bool, news: bool}
outcomes: {acked: bool}
state:
  tries: {type: 0..=2, init: 0}
  warm: {type: bool, init: false}
every_step:
  energy: -tries
  set: {warm: heat}
actions:
  rest: {when: tries == 0, energy: 2}
  heat: {when: tries == 0, energy: -1}
  send:
    when: tries > 0 or warm and link
    energy: -1
    set: {tries: if acked then 0 else tries + 1}
assume:
  - always: send and tries == 2 -> acked
  - infinitely_often: link and warm
guarantee:
  - {whenever: news, eventually: send and acked}
  - infinitely_often: heat
";

/// It has params, and a goal that is met once.
const ROVER: &str = "
state:
  at: {type: 0..=3, init: 0}
  was_out: {type: bool, init: false}
every_step:
  set: {was_out: at > 0}
actions:
  rest: {when: at == 0, energy: if was_out then 0 else 3}
  drive: {params: {to: 0..=3}, when: abs(to - at) == 1, energy: -1 - to / 2, set: {at: to}}
guarantee:
  - eventually: at == 2
  - infinitely_often: at == 3
";

const SPECS: [&str; 3] = [PUMP, RADIO, ROVER];

fn designed(spec: &str, shield: bool, fallback: Option<Choice>) -> (Symbolic, Design) {
    let spec = parse(&Source::new("spec.yaml", spec), &Overrides::default()).unwrap();
    let Form::Model(model) = spec.form else {
        panic!("not a model");
    };
    let engine = Symbolic::new(model.lower(), &Limits::default(), Faults::Report, None).unwrap();
    let request = Request {
        counter: Counter::Battery(Capacity::Bounded(12)),
        initial_level: None,
        preferences: &Preferences {
            fallback,
            ..Preferences::default()
        },
        shield,
        max_table_bytes: None,
    };
    let design = engine.design(&request).unwrap().unwrap();
    (engine, design)
}

fn verdict(engine: &Symbolic, design: &Design) -> Result<(), Flaw> {
    engine
        .task(|game| check(game, &design.machine, &design.ranks))
        .unwrap()
}

/// What the checker says of each spec's controller after `damage`, without a shield and with one.
fn verdicts(damage: impl Fn(&Symbolic, &mut Design)) -> [Result<(), Flaw>; 6] {
    std::array::from_fn(|at| {
        let (engine, mut design) = designed(SPECS[at / 2], at % 2 == 1, None);
        damage(&engine, &mut design);
        verdict(&engine, &design)
    })
}

/// Changes each value that `term` can end in.
fn change_results(term: &mut Term, change: &impl Fn(i64) -> i64) {
    match &mut term.op {
        Op::Const(value) => *value = change(*value),
        Op::Cast(inner) => change_results(inner, change),
        Op::If(parts) => parts[1..]
            .iter_mut()
            .for_each(|part| change_results(part, change)),
        other => panic!("{other:?}"),
    }
}

fn value(machine: &mut Machine, id: FunctionId) -> &mut Term {
    match &mut machine.functions[id.index()].body {
        Body::Value(term) => term,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_right_controller_passes() {
    assert_eq!(verdicts(|_, _| {}), [Ok(()); 6]);
}

#[test]
fn any_fault_in_the_control_flow_or_the_count_of_patience_fails() {
    for spec in control_faults::SPECS.into_iter().chain(SPECS) {
        let (engine, mut design) = designed(spec, true, Some(Choice::default()));
        assert_eq!(verdict(&engine, &design), Ok(()));
        for faulty in control_faults::planted(&design.machine) {
            design.machine = faulty;
            let flaw = Flaw::Shape("control flow is wrong");
            assert_eq!(
                verdict(&engine, &design),
                Err(flaw),
                "{:?}",
                design.machine.entries
            );
        }
    }
}

#[test]
fn a_credit_that_is_too_low_fails() {
    let lower = |_: &Symbolic, Design { machine, .. }: &mut Design| {
        let start = machine.gauge.initial_credit as i64;
        let id = machine.entries.credit;
        let change = |credit| credit - i64::from(credit > 0 && credit != start);
        change_results(value(machine, id), &change);
    };
    for verdict in verdicts(lower) {
        assert!(
            matches!(verdict, Err(Flaw::Credit | Flaw::Forbidden)),
            "{verdict:?}"
        );
    }
}

#[test]
fn a_rank_that_does_not_fall_fails() {
    // Two neighbouring ranks become one, or all do.
    for divisor in [2, i64::MAX] {
        let merge = |engine: &Symbolic, design: &mut Design| {
            for rank in design.ranks.values_mut() {
                let merged = engine.task(|game| game.space.map(rank, |rank| rank / divisor));
                *rank = merged.unwrap();
            }
        };
        for verdict in verdicts(merge) {
            assert!(matches!(verdict, Err(Flaw::Rank(_))), "{verdict:?}");
        }
    }
}

#[test]
fn a_controller_that_only_rests_fails() {
    let idle = |_: &Symbolic, Design { machine, .. }: &mut Design| {
        (machine.decisions.iter_mut()).for_each(|decision| decision.choice = Choice::default());
    };
    // The pump may always rest, but starves its goal. The others may not.
    let verdicts = verdicts(idle);
    let (pump, others) = verdicts.split_at(2);
    assert!(
        pump.iter()
            .all(|verdict| matches!(verdict, Err(Flaw::Rank(_)))),
        "{pump:?}"
    );
    assert_eq!(others, [Err(Flaw::Forbidden); 4]);
}

#[test]
fn a_missing_update_of_a_variable_or_a_monitor_fails() {
    for is_monitor in [false, true] {
        let forget = |_: &Symbolic, Design { machine, .. }: &mut Design| {
            let id = (machine.entries.next_memory.filter(|_| is_monitor))
                .unwrap_or(machine.entries.next_state);
            match &mut machine.functions[id.index()].body {
                Body::Update { common, .. } => drop(common.remove(0)),
                other => panic!("{other:?}"),
            }
        };
        assert_eq!(verdicts(forget), [Err(Flaw::Effect); 6]);
    }
}

#[test]
fn a_wrong_cost_fails() {
    let free = |_: &Symbolic, Design { machine, .. }: &mut Design| {
        let id = machine.entries.change;
        value(machine, id).op = Op::Const(0);
    };
    assert_eq!(verdicts(free), [Err(Flaw::Effect); 6]);
}
