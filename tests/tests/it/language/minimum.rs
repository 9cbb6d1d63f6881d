//! A battery with a minimum against a smaller one that may run empty.

use fastrand::Rng;
use joulesmith::explain::Cause;
use joulesmith::sim::Simulator;
use joulesmith::{Options, Target};

use super::read;

/// The spec of this `seed`, with every level raised by `floor`.
fn device(seed: u64, floor: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let capacity = rng.u64(4..24);
    let mut energy = format!("minimum: {floor}, reserve: {}", floor + rng.u64(..4));
    if !seed.is_multiple_of(4) {
        energy += &format!(", capacity: {}", floor + capacity);
    }
    if seed.is_multiple_of(3) {
        energy += &format!(", initial: {}", floor + rng.u64(..=capacity));
    }
    let reward = format!(
        "reward: {{r: (if send then 3 else 0) - (if energy.level < {} then 2 else 0)}}",
        floor + 5
    );
    let goal = [
        "infinitely_often: send",
        "{whenever: call, eventually: send, within: 4}",
        "eventually_always: not nap",
    ];
    format!(
        "
energy: {{{energy}}}
constants: {{SUN: {:?}}}
inputs: {{call: bool}}
state: {{hour: {{type: 0..=2, init: 0}}}}
every_step:
  energy: SUN[hour]
  set: {{hour: (hour + 1) % 3}}
actions: {{nap: {{energy: 1}}, listen: , send: {{energy: -{}}}}}
guarantee: [{}]
{}",
        [rng.i64(-5..1), rng.i64(0..5), rng.i64(2..9)],
        rng.u64(1..20),
        goal[rng.usize(..3)],
        if seed % 5 == 1 { &reward } else { "" },
    )
}

#[test]
fn every_answer_is_that_of_the_battery_above_the_minimum() {
    let (mut won, mut lost) = (0, 0);
    for seed in 0..80 {
        let floor = 1 + seed * seed;
        let spec = device(seed, floor);
        let [raised, plain] = [&spec, &device(seed, 0)].map(|it| Simulator::new(read(it)));
        let answers = |simulator: &Simulator, floor: u64| {
            let problem = simulator.problem();
            let credit = problem.solve().unwrap().initial_credit();
            assert_eq!(
                read(&problem.convert(Target::Yaml))
                    .solve()
                    .unwrap()
                    .initial_credit(),
                credit
            );
            let mut levels = Vec::from_iter(credit);
            levels.extend(
                problem
                    .size()
                    .unwrap()
                    .curve()
                    .iter()
                    .flat_map(|it| [it.capacity, it.initial_credit]),
            );
            let trace = match problem.explain().unwrap() {
                Some(explanation) => {
                    if let Cause::InitialTooLow { needed, .. }
                    | Cause::CapacityTooSmall { needed, .. } = explanation.cause
                    {
                        levels.push(needed);
                    }
                    explanation.trace
                }
                None => {
                    let synthesis = problem
                        .synthesize_with(&Options::new().shield(seed % 2 == 0))
                        .unwrap();
                    levels.extend([synthesis.initial_credit(), synthesis.size().counter_bound]);
                    levels.push(
                        simulator
                            .exhaustive(synthesis.controller())
                            .unwrap()
                            .lowest_level,
                    );
                    simulator
                        .random(synthesis.controller(), seed, 60)
                        .unwrap()
                        .trace()
                        .clone()
                }
            };
            let steps = trace.steps().iter().map(|it| {
                (
                    trace.action(it),
                    it.level - i128::from(floor),
                    trace.is_flat(it),
                )
            });
            (
                Vec::from_iter(levels.iter().map(|it| it - floor)),
                Vec::from_iter(steps),
            )
        };
        assert_eq!(answers(&raised, floor), answers(&plain, 0), "{spec}");
        match raised.problem().solve().unwrap().is_realizable() {
            true => won += 1,
            false => lost += 1,
        }
    }
    assert!(won >= 15 && lost >= 15, "{won} won, {lost} lost");
}
