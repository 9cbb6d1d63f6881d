//! The average reward against the best possible.

use std::collections::HashMap;
use std::hash::Hash;

use joulesmith::Problem;
use joulesmith::sim::Simulator;
use joulesmith_ir::{Position, Run, Transitions};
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

/// A run of so many `steps`, with the best possible reward.
fn simulated(spec: &str, steps: usize) -> joulesmith::sim::Run {
    let simulator = Simulator::new(Problem::from_yaml(spec).unwrap()).summary_only(true);
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = simulator.random(synthesis.controller(), 1, steps).unwrap();
    simulator.with_best(run).unwrap()
}

/// Checks that the run, the best reward and its bound are all near the `optimum`.
fn assert_optimal(run: &joulesmith::sim::Run, optimum: f64) {
    let share = |figure: Option<f64>| figure.unwrap() / optimum;
    assert!((0.97..1.03).contains(&share(run.average_reward())), "{run}");
    assert!((0.99..1.001).contains(&share(run.best_reward())), "{run}");
    assert!(
        (0.99999..1.01).contains(&share(run.best_reward_at_most())),
        "{run}"
    );
}

#[test]
fn a_camera_saves_up_for_each_photo() {
    let spec = "
period: 1 min
energy: {capacity: 20 J, unit: 50 mJ}
inputs: {sunny: bool}
every_step: {energy: (if sunny then 2 mW else 0 mW) * 1 min}
actions: {sleep: , photo: {energy: -250 mA * 3.3 V * 10 s}}
reward: {photos: if photo then 1 else 0}";
    let run = simulated(spec, 30_000);
    assert_optimal(&run, 1.0 / 165.0);
    assert!(run.to_string().contains("  0.00606\n"), "{run}");
}

#[test]
fn a_dear_action_that_pays_more_is_saved_for_whatever_the_capacity() {
    for (capacity, is_proven) in [(1000, true), (30_000, true), (5_000_000_000u64, false)] {
        let spec = format!(
            "
energy: {{capacity: {capacity}}}
every_step: {{energy: 1}}
actions: {{sleep: , ping: {{energy: -1}}, upload: {{energy: -1000}}}}
reward: {{data: if upload then 2000 else if ping then 1 else 0}}"
        );
        let run = simulated(&spec, 50_000);
        assert_optimal(&run, 2.0);
        assert_eq!(run.is_best_proven(), is_proven, "{run}");
        assert_eq!(
            run.to_string().contains("at most 2.000"),
            !is_proven,
            "{run}"
        );
    }
}

#[test]
fn a_capacity_between_two_multiples_of_the_changes_holds_the_lower() {
    // It holds one flash and not two, so it earns in one of the two dark steps.
    let spec = "
energy: {capacity: 19}
state: {hour: {type: 0..=3, init: 0}}
every_step: {energy: if hour < 2 then 10 else 0, set: {hour: (hour + 1) % 4}}
actions: {sleep: , flash: {when: hour >= 2, energy: -10}}
reward: {flashes: if flash then 1 else 0}";
    assert_optimal(&simulated(spec, 1000), 0.25);
}

#[test]
fn a_grid_that_is_too_coarse_for_a_proof_still_gives_a_bound() {
    // The battery is full before each night, and then pays for three of its four steps.
    let spec = "
energy: {capacity: 35000000}
state: {hour: {type: 0..=7, init: 0}}
every_step: {energy: if hour < 4 then 20000003 else 0, set: {hour: (hour + 1) % 8}}
actions: {sleep: , lamp: {when: hour >= 4, energy: -10000000}}
reward: {light: if lamp then 1 else 0}";
    let run = simulated(spec, 1000);
    assert_optimal(&run, 3.0 / 8.0);
    assert!(!run.is_best_proven());
}

#[test]
fn with_no_capacity_the_counter_holds_what_the_reward_needs() {
    let spec = "
state: {hour: {type: 0..=79, init: 0}}
every_step: {energy: if hour < 40 then 1 else 0, set: {hour: (hour + 1) % 80}}
actions: {sleep: , lamp: {when: hour >= 40, energy: -1}}
reward: {light: if lamp then 1 else 0}";
    assert_optimal(&simulated(spec, 4000), 0.5);
    // A reward for the level itself has no best.
    let run = simulated(&spec.replace("if lamp then 1 else 0", "energy.level"), 100);
    assert_eq!(
        (run.best_reward_at_most(), run.is_best_proven()),
        (None, false)
    );
}

#[test]
fn the_best_reward_weighs_the_fates_that_a_run_can_come_to() {
    let spec = "
energy: {capacity: 700}
inputs: {lucky: bool}
state: {site: {type: 0..=2, init: 0}}
every_step:
  energy: if site == 2 then 3 else 1
  set: {site: if site > 0 then site else if lucky then 2 else 1}
actions: {sleep: , photo: {energy: -600}}
reward: {photos: if photo then 300 else 0}";
    let run = simulated(spec, 1);
    assert!(
        run.is_best_proven() && (run.best_reward().unwrap() - 1.0).abs() < 1e-3,
        "{run}"
    );
}
