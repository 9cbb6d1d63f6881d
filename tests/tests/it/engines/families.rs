//! Specs that are far too large to list. Each answer follows from the reason beside it.

use joulesmith::explain::Cause;
use joulesmith::sim::Simulator;
use joulesmith::{EngineKind, Problem};
use joulesmith_ir::Run;

use super::assert_agree;

pub(crate) fn valves(n: usize) -> String {
    let costs = Vec::from_iter((0..n).map(|it| 4 + it * 5 % 23));
    format!(
        "
name: valves
constants: {{COST: {costs:?}}}
energy: {{capacity: 40}}
inputs: {{sunny: bool, ask: 'bool[{n}]'}}
every_step: {{energy: if sunny then 3 else 0}}
actions:
  wait:
  open: {{params: {{v: 0..={n} - 1}}, energy: '-COST[v]'}}
assume: [infinitely_often: sunny]
guarantee: [{{for: i in 0..={n} - 1, whenever: 'ask[i]', eventually: open(i)}}]"
    )
}

fn rooms(n: usize) -> String {
    format!(
        "
energy: {{capacity: {capacity}}}
inputs: {{mess: 0..={n}}}
state:
  at: {{type: 0..={n} - 1, init: 0}}
  dirty: {{type: 'bool[{n}]', init: false}}
every_step:
  set:
    dirty[i in 0..={n} - 1]: mess == i or (dirty[i] and not (clean and at == i))
actions:
  charge: {{when: at == 0, energy: 5}}
  left: {{when: at > 0, energy: -1, set: {{at: at - 1}}}}
  right: {{when: at < {n} - 1, energy: -1, set: {{at: at + 1}}}}
  clean: {{energy: -2}}
guarantee: [{{for: i in 0..={n} - 1, whenever: 'dirty[i]', eventually: clean and at == i}}]",
        capacity = 4 * n
    )
}

fn channels(n: usize, deadline: usize) -> String {
    format!(
        "
energy: {{capacity: 100}}
inputs: {{ask: 'bool[{n}]'}}
every_step: {{energy: 5}}
actions:
  wait:
  serve: {{params: {{c: 0..={n} - 1}}, energy: -5}}
guarantee: [{{for: i in 0..={n} - 1, whenever: 'ask[i]', eventually: serve(i), within: {deadline}}}]"
    )
}

fn load(spec: &str) -> Problem {
    let problem = Problem::from_yaml(spec).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(problem.engine_kind(), EngineKind::Symbolic);
    problem
}

#[test]
fn the_engines_agree_on_the_smallest() {
    for (spec, wins) in [
        (valves(3), true),
        (rooms(3), true),
        (channels(3, 4), true),
        (channels(3, 1), false),
    ] {
        assert_eq!(assert_agree(&spec, true), wins, "{spec}");
    }
}

#[test]
fn large_ones_have_their_capacities_and_controllers_that_last() {
    // The dearest valve opens on a sunny step. The far room takes the way there and back, and a cleaning.
    for (spec, least) in [
        (valves(60), 26 - 3),
        (rooms(18), 2 * 18),
        (channels(9, 10), 0),
    ] {
        let simulator = Simulator::new(load(&spec));
        let problem = simulator.problem();
        assert_eq!(problem.size().unwrap().least_capacity(), Some(least));
        let synthesis = problem.synthesize().unwrap();
        assert_eq!(synthesis.initial_credit(), 0);
        simulator.random(synthesis.controller(), 1, 200).unwrap();
        simulator.adversarial(synthesis.controller(), 60).unwrap();
    }
}

#[test]
fn every_guarantee_is_in_the_conflict_of_an_overbooked_device() {
    let problem = load(&channels(8, 6));
    let explanation = problem.explain().unwrap().unwrap();
    assert_eq!(explanation.cause, Cause::Goals);
    let conflict =
        (explanation.conflict_with_free_energy.as_ref()).or(explanation.conflict.as_ref());
    assert_eq!(conflict.map(Vec::len), Some(8), "{explanation}");
    assert_eq!(explanation.trace.steps().len(), 7, "{explanation}");
}

#[test]
fn the_oldest_request_is_served_and_none_waits_on_an_idle_step() {
    let problem = load(&channels(9, 10));
    let synthesis = problem.synthesize().unwrap();
    let (mut run, mut random) = (Run::new(synthesis.machine()), fastrand::Rng::with_seed(1));
    let mut waiting = [None; 9];
    for step in 0..600 {
        let inputs = waiting.each_mut().map(|since| {
            let is_asked = random.u8(..9) == 0;
            *since = since.or(is_asked.then_some(step));
            i64::from(is_asked)
        });
        let oldest = waiting.iter().flatten().min().copied();
        let choice = run.step(&inputs).unwrap().choice;
        let served = choice.args.first().map(|&at| waiting[at as usize].take());
        assert_eq!(served, oldest.map(Some), "step {step}");
    }
}
