//! Shields under all inputs, all wishes and every rise of the level.

use std::collections::HashMap;

use joulesmith::{Capacity, Loader, Options, Problem};
use joulesmith_games::{GameBuilder, Player, Priority, solve};
use joulesmith_ir::{ActionId, Choice, Machine, Run, Side, Transitions};
use joulesmith_tests::cases;

use super::{Safety, all_inputs};

/// Goes through every state of the controller, and returns how many safe wishes it refused.
///
/// Its steps make a game in which the firmware and the world play together, and must still lose.
pub(crate) fn explore(problem: &Problem, machine: &Machine) -> Result<usize, String> {
    let (engine, all) = (&*problem.whole_game(), all_inputs(problem));
    let safety = Safety::new(engine, problem.capacity(), machine.gauge.bound);
    let wishes: Vec<_> = engine
        .signature()
        .choices()
        .map(Some)
        .chain([None])
        .collect();
    let (mut game, mut gates, mut refused) = (GameBuilder::new(), HashMap::new(), 0);
    let idle = Priority(u16::MAX as u32 - 1);
    let start = game.add_state(Player::Environment, idle);
    let mut seen = HashMap::from([(Run::new(machine), start)]);
    let mut pending = vec![(Run::new(machine), engine.start(), start)];
    while let Some((run, position, state)) = pending.pop() {
        let mut fuller = run.clone();
        fuller.sync_energy(run.level() + 1).unwrap();
        let mut successors = vec![(fuller, position, idle)];
        for (inputs, wish) in all
            .iter()
            .flat_map(|inputs| wishes.iter().map(move |it| (inputs, it.as_ref())))
        {
            let fail = |what: &str| {
                format!(
                    "{what} at {:?}, level {}, {inputs:?}, {wish:?}",
                    run.values(),
                    run.level()
                )
            };
            let safe = |choice: &Choice| {
                let step = engine.step(position, inputs, choice).ok()??;
                Some((safety.after(run.level(), &step)?, step))
            };
            let (mut next, granted) = (run.clone(), wish.is_some_and(|it| run.permits(inputs, it)));
            let Ok(taken) = next.step_with(inputs, wish) else {
                if granted || engine.steps(position, inputs).is_ok() {
                    return Err(fail("a wrong fault"));
                }
                continue;
            };
            let (level, step) = safe(&taken.choice).ok_or_else(|| fail("an unsafe move"))?;
            if level != next.level() || granted && wish != Some(&taken.choice) {
                return Err(fail("a wrong step"));
            }
            refused += usize::from(!granted && wish.and_then(safe).is_some());
            successors.push((next, step.next, step.priority));
        }
        for (next, position, priority) in successors {
            let target = *seen.entry(next.clone()).or_insert_with(|| {
                let target = game.add_state(Player::Environment, idle);
                pending.push((next, position, target));
                target
            });
            let gate = *gates.entry((target, priority)).or_insert_with(|| {
                let gate = game.add_state(Player::Environment, priority);
                game.add_edge(gate, target, 0);
                gate
            });
            game.add_edge(state, gate, 0);
        }
    }
    let solution = solve(&game.build().unwrap(), Capacity::Unbounded).unwrap();
    solution
        .credit(start)
        .map(|_| refused)
        .ok_or_else(|| "a losing loop".into())
}

fn explore_spec(spec: &str, loader: Loader) -> Option<(Problem, usize)> {
    let problem = loader.parse("spec.yaml", spec).unwrap();
    if !problem.solve().unwrap().is_realizable() {
        return None;
    }
    let options = Options::new().shield(true);
    let synthesis = problem.synthesize_with(&options).unwrap();
    let refused =
        explore(&problem, synthesis.machine()).unwrap_or_else(|it| panic!("{it}\n{spec}"));
    Some((problem, refused))
}

#[test]
fn no_wishes_make_a_random_model_lose() {
    let (mut lively, mut safe) = (0, 0);
    for (index, case) in cases("models").iter().enumerate() {
        let spec = format!(
            "{}\npatience: {}",
            case["spec"].as_str().unwrap(),
            index % 4
        );
        let Some((problem, refused)) = explore_spec(&spec, Loader::new()) else {
            continue;
        };
        if problem
            .engine()
            .signature()
            .liveness_goals(Side::Guarantee)
            .is_empty()
        {
            assert_eq!(refused, 0, "{spec}");
            safe += 1;
        }
        lively += usize::from(refused > 0);
    }
    assert!(lively >= 20 && safe >= 5, "{lively} {safe}");
}

#[test]
fn no_wishes_make_a_random_graph_lose() {
    let mut lively = 0;
    for (index, case) in cases("graphs").iter().enumerate() {
        let spec = format!(
            "{}\npatience: {}",
            case["spec"].as_str().unwrap(),
            index % 3
        );
        let capacity = case["capacity"]
            .as_u64()
            .filter(|_| index % 5 > 0)
            .map(Capacity::Bounded);
        let loader = capacity.into_iter().fold(Loader::new(), Loader::capacity);
        lively += explore_spec(&spec, loader).map_or(0, |it| usize::from(it.1 > 0));
    }
    assert!(lively >= 20, "{lively}");
}

/// Which of a long series of the same wish are granted.
fn grants(spec: &str, inputs: &[i64], wish: u32) -> Vec<bool> {
    let problem = Problem::from_yaml(spec).unwrap();
    let synthesis = problem
        .synthesize_with(&Options::new().shield(true))
        .unwrap();
    let wish = Choice {
        outputs: Vec::new(),
        action: ActionId(wish),
        args: Vec::new(),
    };
    let mut run = Run::new(synthesis.machine());
    (0..120)
        .map(|_| run.step_with(inputs, Some(&wish)).unwrap().choice == wish)
        .collect()
}

#[test]
fn wishes_are_granted_until_a_guarantee_is_overdue_and_again_once_it_is_served() {
    let spec = "{patience: 5, actions: {play: , report: }, guarantee: [infinitely_often: report]}";
    for round in grants(spec, &[], 0).chunks(6) {
        assert_eq!(round, [true, true, true, true, true, false]);
    }
}

#[test]
fn a_guarantee_that_is_kept_or_not_owed_does_not_stop_wishes() {
    let kept = "
patience: 5
state: {open: {type: bool, init: false}}
actions: {play: {energy: -1}, deploy: {set: {open: true}}, rest: }
every_step: {energy: 1}
guarantee: [eventually_always: open]";
    assert!(grants(kept, &[], 0)[10..].iter().all(|&it| it));
    let unowed = "
patience: 5
inputs: {link: bool}
actions: {play: {energy: -1}, send: {when: link}, rest: }
every_step: {energy: 1}
assume: [infinitely_often: link]
guarantee: [infinitely_often: send]";
    assert!(grants(unowed, &[0], 0).iter().all(|&it| it));
    assert!(!grants(unowed, &[1], 0).iter().all(|&it| it));
}
