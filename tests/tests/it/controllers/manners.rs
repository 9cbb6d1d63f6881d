//! Prompt, steady and never pointless.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::sync::LazyLock;

use joulesmith::Problem;
use joulesmith_ir::Run;
use joulesmith_tests::{path, text};

use super::compiled::{Compiled, Done};
use super::{Safety, all_inputs};

static CASES: LazyLock<Compiled> = LazyLock::new(|| {
    let files = std::fs::read_dir(path("tests/cases/manners")).unwrap();
    let problems = files.map(|file| Problem::load(file.unwrap().path()).unwrap());
    let swapped = text("tests/cases/manners/needless_siren.yaml")
        .replace("siren: , idle: ", "idle: , siren: ");
    Compiled::new(
        problems.chain([Problem::from_yaml(&format!("name: swapped\n{swapped}")).unwrap()]),
    )
});

/// Boolean inputs, each true once in `rarity` steps.
fn draw(width: usize, rarity: u8) -> Vec<Vec<i64>> {
    let mut random = fastrand::Rng::with_seed(rarity.into());
    let mut inputs = || {
        (0..width)
            .map(|_| (random.u8(..rarity) == 0).into())
            .collect()
    };
    (0..2400).map(|_| inputs()).collect()
}

fn count(run: &[Done], action: &str) -> usize {
    run.iter().filter(|it| it.action == action).count()
}

#[test]
fn the_oldest_request_is_served_and_none_waits_on_an_idle_step() {
    for rarity in [2, 5, 20] {
        let inputs = draw(5, rarity);
        let mut waiting = [None; 5];
        for (step, done) in CASES.run("five_channels", &inputs).iter().enumerate() {
            for (since, &asked) in waiting.iter_mut().zip(&inputs[step]) {
                *since = since.or((asked == 1).then_some(step));
            }
            let oldest = waiting.iter().flatten().min().copied();
            let served = ["a", "b", "c", "d", "e"]
                .iter()
                .position(|it| *it == done.action);
            assert_eq!(
                served.map(|at| waiting[at].take()),
                oldest.map(Some),
                "step {step}"
            );
        }
    }
}

#[test]
fn the_siren_sounds_in_the_alarms_own_step_and_in_no_other() {
    let inputs = draw(1, 6);
    for name in ["late_siren", "needless_siren", "swapped"] {
        for (done, alarm) in CASES.run(name, &inputs).iter().zip(&inputs) {
            assert_eq!(done.action == "siren", alarm[0] == 1, "{name}");
        }
    }
}

#[test]
fn standing_work_spends_only_what_is_above_the_reserve() {
    let run = CASES.run("reserve", &draw(0, 1));
    assert!(run.iter().all(|it| it.level >= 800));
    assert_eq!(count(&run[600..], "work"), 300);
}

#[test]
fn a_goal_that_cannot_be_served_holds_up_no_other() {
    let shut = CASES.run("shut_door", &vec![vec![0]; 2400]);
    assert_eq!(count(&shut, "clean_hall"), 2400);
    let open = CASES.run("shut_door", &vec![vec![1]; 2400]);
    assert_eq!(count(&open, "clean_study"), 1200);
    for day in CASES.run("slow_goal", &draw(0, 1)).chunks(24).skip(1) {
        assert_eq!((count(day, "downlink"), count(day, "sample")), (1, 23));
    }
}

/// A walk on a ring with random tolls and chargers, and `goal` somewhere on it.
fn ring(seed: u64, inputs: &str, goal: &str) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut list =
        |range: std::ops::Range<i64>| Vec::from_iter((0..7).map(|_| random.i64(range.clone())));
    let (rest, toll, jump) = (list(-1..4), list(0..5), list(0..7));
    let spec = format!(
        "
constants: {{REST: {rest:?}, TOLL: {toll:?}, JUMP: {jump:?}}}
energy: {{capacity: {capacity}}}
{inputs}
state: {{at: {{type: 0..=6, init: 0}}}}
actions:
  jump: {{energy: -6, set: {{at: 'JUMP[at]'}}}}
  on: {{energy: '-TOLL[at]', set: {{at: (at + 1) % 7}}}}
  back: {{energy: '-TOLL[at]', set: {{at: (at + 6) % 7}}}}
  work: {{when: at == 3 or at == 4, energy: -3}}
  rest: {{energy: 'REST[at]'}}
guarantee: [{goal}]",
        capacity = 5 + seed % 9
    );
    Problem::from_yaml(&spec).unwrap()
}

#[test]
fn a_goal_is_reached_by_a_shortest_safe_way() {
    let mut lengths = BTreeSet::new();
    for seed in 0..150 {
        let problem = ring(seed, "", "eventually: work");
        let Ok(synthesis) = problem.synthesize() else {
            continue;
        };
        let (machine, engine) = (synthesis.machine(), problem.engine());
        let safety = Safety::new(engine, problem.capacity(), machine.gauge.bound);
        for level in machine.gauge.initial_credit..=machine.gauge.bound {
            let (mut seen, mut queue) =
                (HashSet::new(), VecDeque::from([(engine.start(), level, 0)]));
            let shortest = loop {
                let (position, level, steps) = queue.pop_front().unwrap();
                let moves = safety.moves(position, level, &[]);
                if moves.iter().any(|it| it.0.choice.action.0 == 3) {
                    break steps;
                }
                let new = moves
                    .into_iter()
                    .filter(|(step, level)| seen.insert((step.next, *level)));
                queue.extend(new.map(|(step, level)| (step.next, level, steps + 1)));
            };
            let mut run = Run::resume(machine, &[], level).unwrap();
            let taken = (0..=shortest).position(|_| run.step(&[]).unwrap().choice.action.0 == 3);
            assert_eq!(taken, Some(shortest), "seed {seed}, level {level}");
            lengths.insert(shortest);
        }
    }
    assert!(lengths.len() > 6, "{lengths:?}");
}

#[test]
fn a_request_is_served_at_the_first_safe_step_and_never_unasked() {
    let mut served = 0;
    for seed in 0..120 {
        let deadline = ["", ", within: 9"][seed as usize % 2];
        let problem = ring(
            seed,
            "inputs: {ask: bool}",
            &format!("{{whenever: ask, eventually: work{deadline}}}"),
        );
        let Ok(synthesis) = problem.synthesize() else {
            continue;
        };
        let (mut run, engine) = (Run::new(synthesis.machine()), problem.engine());
        let (safety, all) = (
            Safety::new(engine, problem.capacity(), run.machine().gauge.bound),
            all_inputs(&problem),
        );
        let (mut position, mut waits, mut random) =
            (engine.start(), false, fastrand::Rng::with_seed(seed));
        for _ in 0..200 {
            let inputs = &all[usize::from(random.u8(..8) == 0)];
            waits |= inputs[0] == 1;
            let moves = safety.moves(position, run.level(), inputs);
            let can = moves.iter().any(|it| it.0.choice.action.0 == 3);
            let choice = run.step(inputs).unwrap().choice;
            let works = choice.action.0 == 3;
            // Work also stays in place, and may be the only safe way to do that.
            assert!(
                works == (waits && can) || works && moves.len() == 1,
                "seed {seed}"
            );
            served += usize::from(works);
            waits &= !works;
            position = engine
                .step(position, inputs, &choice)
                .unwrap()
                .unwrap()
                .next;
        }
    }
    assert!(served > 500, "{served}");
}
