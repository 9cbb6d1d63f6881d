//! The average reward against the best possible.

use std::collections::HashMap;
use std::hash::Hash;

use joulesmith::Problem;
use joulesmith::sim::Simulator;
use joulesmith_ir::{Engine, Position, Run};
use joulesmith_tests::{path, text};

use super::compiled::Compiled;
use super::{Safety, all_inputs};

#[test]
fn compiled_controllers_come_within_three_percent_of_the_best() {
    let table = text("tests/cases/rewards/expected.tsv");
    let rows: Vec<Vec<_>> = table
        .lines()
        .skip(1)
        .map(|it| it.split('\t').collect())
        .collect();
    let load = |row: &Vec<&str>| Problem::load(path("tests/cases/rewards").join(row[0])).unwrap();
    let compiled = Compiled::new(rows.iter().map(load));
    for row in &rows {
        let (simulator, best) = (Simulator::new(load(row)), row[2].parse::<f64>().unwrap());
        let synthesis = simulator.problem().synthesize().unwrap();
        assert_eq!(synthesis.initial_credit().to_string(), row[1]);
        let run = simulator
            .random(synthesis.controller(), 1, 100_000)
            .unwrap();
        let run = simulator.with_best(run).unwrap();
        assert!((run.best_reward().unwrap() - best).abs() < 1e-3, "{run}");
        assert!(
            run.average_reward().unwrap() > best - 0.03 * best.abs(),
            "{run}"
        );

        let (trace, steps) = (run.trace(), run.trace().steps());
        let inputs = Vec::from_iter(steps.iter().map(|step| step.inputs.clone()));
        for (done, step) in compiled
            .run(simulator.problem().name(), &inputs)
            .iter()
            .zip(steps)
        {
            let action = trace.action(step).unwrap();
            assert_eq!(action.split('(').next(), Some(&*done.action));
        }
    }
}

/// The best average reward from `start`, by plain value iteration. For each of the equally likely
/// inputs, `options` has the rewards and the successors to choose from.
fn average<S: Clone + Eq + Hash>(start: S, options: impl Fn(&S) -> Vec<Vec<(i64, S)>>) -> f64 {
    /// A multiple of every short period.
    const ROUNDS: usize = 840;
    let (mut states, mut places, mut table) =
        (vec![start.clone()], HashMap::from([(start, 0)]), Vec::new());
    while let Some(state) = states.get(table.len()).cloned() {
        let mut place = |(reward, next): (i64, S)| {
            let at = *places.entry(next.clone()).or_insert(states.len());
            states.extend((at == states.len()).then_some(next));
            (reward as f64, at)
        };
        let rows = options(&state)
            .into_iter()
            .map(|it| Vec::from_iter(it.into_iter().map(&mut place)));
        table.push(Vec::from_iter(rows));
    }
    let mut values = vec![0.0; table.len()];
    let [early, late] = [(); 2].map(|()| {
        for _ in 0..ROUNDS {
            let best = |row: &Vec<(f64, usize)>| {
                row.iter()
                    .map(|it| it.0 + values[it.1])
                    .fold(f64::MIN, f64::max)
            };
            values = table
                .iter()
                .map(|rows| rows.iter().map(best).sum::<f64>() / rows.len() as f64)
                .collect();
        }
        values[0]
    });
    (late - early) / ROUNDS as f64
}

#[test]
fn the_policy_is_the_best_that_plain_value_iteration_finds() {
    let mut compared = 0;
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut list = |low, high| Vec::from_iter((0..3).map(|_| random.i64(low..=high)));
        let (sun, cost, pay, bonus) = (list(0, 4), list(1, 7), list(0, 9), list(-2, 3));
        let spec = format!(
            "
constants: {{SUN: {sun:?}, COST: {cost:?}, PAY: {pay:?}, BONUS: {bonus:?}}}
energy: {{capacity: {capacity}}}
inputs: {{job: 0..=2, bright: bool}}
state: {{mode: {{type: 0..=2, init: 0}}}}
every_step: {{energy: 'if bright then SUN[mode] else {dark}'}}
actions:
  rest:
  work: {{energy: '-COST[job]'}}
  turn: {{when: mode < {last} or job == 0 and {back}, energy: -1, set: {{mode: (mode + 1) % 3}}}}
reward:
  pay: if work then PAY[job] else 0
  bonus: BONUS[mode] + (if energy.level < 3 then -1 else 0)",
            capacity = 4 + seed % 11,
            dark = seed % 2,
            last = 1 + seed % 2,
            back = seed % 3 > 0,
        );
        let simulator = Simulator::new(Problem::from_yaml(&spec).unwrap());
        let problem = simulator.problem();
        let Ok(synthesis) = problem.synthesize() else {
            continue;
        };
        let (machine, all) = (synthesis.machine(), all_inputs(problem));
        let reward = |mode: i64, level: u64, inputs: &[i64], action: u32| {
            i64::from(action == 1) * pay[inputs[0] as usize] + bonus[mode as usize]
                - i64::from(level < 3)
        };
        let engine = &*problem.whole_game();
        let safety = Safety::new(engine, problem.capacity(), machine.gauge.bound);
        let best = average(
            (engine.start(), machine.gauge.initial_level),
            |&(at, level): &(Position, u64)| {
                let options = |inputs: &Vec<i64>| {
                    let moves = safety.moves(at, level, inputs).into_iter();
                    let mode = engine.values(at)[0];
                    moves
                        .map(|(step, after)| {
                            (
                                reward(mode, level, inputs, step.choice.action.0),
                                (step.next, after),
                            )
                        })
                        .collect()
                };
                all.iter().map(options).collect()
            },
        );
        let own = average(Run::new(machine), |run| {
            let only = |inputs: &Vec<i64>| {
                let mut next = run.clone();
                let action = next.step(inputs).unwrap().choice.action.0;
                vec![(reward(run.values()[0], run.level(), inputs, action), next)]
            };
            all.iter().map(only).collect()
        });
        let run = simulator.random(synthesis.controller(), 0, 1).unwrap();
        let claimed = simulator.with_best(run).unwrap().best_reward().unwrap();
        assert!(
            (own - best).abs() < 2e-3 && (claimed - best).abs() < 2e-3,
            "{best} {own} {claimed}\n{spec}"
        );
        compared += 1;
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn a_thousand_times_the_capacity_takes_no_larger_tables_and_earns_no_less() {
    let spec = text("tests/cases/rewards/camera_trap.yaml");
    let [small, large] = [60, 60_000].map(|capacity| {
        let spec = spec.replace("capacity: 60", &format!("capacity: {capacity}"));
        let simulator = Simulator::new(Problem::from_yaml(&spec).unwrap()).summary_only(true);
        let synthesis = simulator.problem().synthesize().unwrap();
        let run = simulator.random(synthesis.controller(), 1, 60_000).unwrap();
        (synthesis.size().nodes, run.average_reward().unwrap())
    });
    assert!(
        large.0 <= 3 * small.0 && large.1 >= 0.99 * small.1,
        "{small:?} {large:?}"
    );
}
