use std::collections::HashMap;

use joulesmith_ir::{GoalId, GoalKind, Mark, Run, Side, points};

use super::blocking_game::BlockingGame;
use super::slice;
use crate::{Build, Capacity, Limits, Loader, Problem};

const NONE: [&str; 0] = [];

fn headlines(warnings: &[String]) -> Vec<&str> {
    let first = warnings.iter().filter_map(|warning| warning.lines().next());
    first.map(|line| &line["warning: ".len()..]).collect()
}

/// The warnings of a realizable spec, and of its controller.
fn warnings(text: &str) -> (Vec<String>, Vec<String>) {
    let problem = Problem::from_yaml(text).unwrap();
    (problem.warnings(), problem.synthesize().unwrap().warnings())
}

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn the_examples_raise_none() {
    let names = read("tests/cases/examples.tsv");
    for name in names
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next())
    {
        assert_eq!(
            warnings(&read(&format!("examples/{name}"))),
            (vec![], vec![]),
            "{name}"
        );
    }
}

#[test]
fn unused_names_and_dead_actions_and_triggers_are_reported() {
    let (problem, controller) = warnings(
        "constants: {SPARE: 1}
inputs: {heat: 0..=9}
actions: {idle: , cool: {when: heat > 9}}
guarantee: [{name: safe, whenever: heat < 0, eventually: cool}]",
    );
    assert_eq!(problem, controller);
    assert!(problem[0].contains("`SPARE`"));
    assert_eq!(
        headlines(&problem[1..]),
        ["`cool` is never allowed", "the goal `safe` never triggers"]
    );
    assert!(problem[1].contains("spec.yaml:3:"));
}

#[test]
fn assumptions_that_cannot_be_kept_are_named() {
    for (assumptions, names) in [
        (
            "{name: a, eventually: link}, {name: b, always: not link}",
            "assumption `a`",
        ),
        (
            "{name: a, infinitely_often: link}, {name: b, infinitely_often: n == 2}",
            "assumption `b`",
        ),
        (
            "{name: a, whenever: n == 0, eventually: n > 1}",
            "assumption `a`",
        ),
        (
            "{name: a, infinitely_often: link}, {name: b, eventually_always: not link}",
            "assumptions `a`, `b` together",
        ),
    ] {
        for guarantee in ["infinitely_often: false", "always: n < 2"] {
            let (problem, controller) = warnings(&format!(
                "inputs: {{link: bool}}
state: {{n: {{type: 0..=2, init: 0}}}}
actions: {{idle: , up: {{when: n < 1 or n > 1 and link, set: {{n: n + 1}}}}}}
assume: [{assumptions}]
guarantee: [{{{guarantee}}}]"
            ));
            assert_eq!(
                headlines(&problem),
                [format!("no environment can keep the {names}")]
            );
            assert_eq!(problem, controller);
        }
    }
}

#[test]
fn a_spec_without_endless_runs_blames_no_assumption() {
    let text = "state: {n: {type: 0..=1, init: 0}}
actions: {up: {when: n == 0, set: {n: 1}}}
assume: [{infinitely_often: n == 0}]";
    assert_eq!(Problem::from_yaml(text).unwrap().warnings(), NONE);
}

/// The link can only be up while the radio is on.
const RADIO: &str = "constants: {SEND: 20, OFF: 1}
energy: {capacity: 10}
inputs: {link: bool, sun: bool}
state: {radio: {type: bool, init: false}}
actions:
  off: {energy: OFF, set: {radio: false}}
  listen: {energy: 1, set: {radio: true}}
  send: {when: link, energy: -SEND}
assume:
  - always: link -> radio
  - infinitely_often: sun
  - {name: link returns, infinitely_often: link}
guarantee: [{infinitely_often: send}]";

#[test]
fn a_win_by_blocking_is_reported() {
    let (problem, controller) = warnings(RADIO);
    let blocks = "the environment from meeting the assumption `link returns`";
    assert_eq!(
        headlines(&problem),
        [format!("a controller can win by keeping {blocks}")]
    );
    assert_eq!(
        headlines(&controller),
        [format!("the controller keeps {blocks}")]
    );
    assert!(controller[0].contains("from the start"));
}

#[test]
fn a_build_has_the_warnings_of_its_controller() {
    let generated = Build::inline(RADIO).generate().unwrap();
    assert_eq!(generated.warnings[0], warnings(RADIO).1[0]);
}

#[test]
fn blocking_that_the_battery_cannot_afford_is_not_reported() {
    let problem = Loader::new().set("SEND", 5).set("OFF", -1);
    let text = RADIO.replace(
        "radio: {type: bool, init: false}",
        "radio: {type: bool, init: true}",
    );
    let problem = problem
        .parse(
            "radio.yaml",
            &text.replace("  off: {", "  off: {when: radio, "),
        )
        .unwrap();
    assert_eq!(problem.warnings(), NONE);
    assert_eq!(problem.synthesize().unwrap().warnings(), NONE);
}

/// A storm may break the motor. The controller then locks the door rather than miss a delivery.
const DOOR: &str = "inputs: {storm: bool, open: bool}
state: {broken: {type: bool, init: false}, locked: {type: bool, init: false}}
every_step: {set: {broken: broken or storm}}
actions:
  charge: {energy: 1}
  deliver: {when: open and not broken, energy: -2}
  lock: {when: broken, set: {locked: true}}
assume: [{always: locked -> not open}, {name: door opens, infinitely_often: open}]
guarantee: [{infinitely_often: deliver}]";

#[test]
fn blocking_after_some_inputs_is_found_at_any_capacity() {
    for capacity in [
        Capacity::Bounded(5),
        Capacity::Bounded(1 << 40),
        Capacity::Unbounded,
    ] {
        let problem = Loader::new()
            .capacity(capacity)
            .parse("door.yaml", DOOR)
            .unwrap();
        let warnings = problem.synthesize().unwrap().warnings();
        let headline =
            "the controller keeps the environment from meeting the assumption `door opens`";
        assert_eq!(headlines(&warnings), [headline]);
        assert!(warnings[0].contains("broken=true"), "{}", warnings[0]);
    }
}

#[test]
fn an_environment_that_ruins_its_own_assumption_is_not_blocked() {
    let text = DOOR.replace("always: locked ->", "always: broken or locked ->");
    assert_eq!(warnings(&text), (vec![], vec![]));
}

#[test]
fn the_outline_of_a_spec_with_free_inputs_is_one_position() {
    let problem = Problem::from_yaml(&RADIO.replace("link -> radio", "link -> sun")).unwrap();
    let model = slice::around_assumptions(problem.context.model.as_ref().unwrap());
    let last = &model.signature.liveness_goals(Side::Assume)[1..];
    let outline = BlockingGame::new(problem.engine(), &model, last, &Limits::default()).unwrap();
    assert_eq!(
        (
            outline.engine.positions().unwrap().len(),
            outline.is_one_sided()
        ),
        (1, true)
    );
}

/// For each state that the controller can reach, the target and the marks of each step.
fn closed_loop(problem: &Problem, start: Run<'_>) -> Vec<Vec<(usize, Vec<Mark>)>> {
    let listing = problem.engine();
    let all_inputs: Vec<_> = points(listing.signature().input_bounds()).collect();
    let mut states = vec![(start.clone(), listing.start())];
    let (mut ids, mut graph) = (HashMap::from([(start, 0)]), Vec::new());
    while let Some((run, position)) = states.get(graph.len()).cloned() {
        let steps = all_inputs.iter().filter_map(|inputs| {
            let mut next = run.clone();
            let choice = &next.step(inputs).ok()?.choice;
            let moves = listing.steps(position, inputs).unwrap();
            let id = *ids.entry(next.clone()).or_insert_with(|| {
                states.push((
                    next,
                    moves
                        .iter()
                        .find(|step| step.choice == *choice)
                        .unwrap()
                        .next,
                ));
                states.len() - 1
            });
            Some((id, listing.marks(position, inputs, choice)))
        });
        graph.push(steps.collect());
    }
    graph
}

#[test]
fn the_sample_models_agree_with_plain_checks() {
    let (mut blockable, mut blocked, mut free) = (0, 0, 0);
    for line in read("tests/cases/models.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        // The plain checks count every wait out.
        let text = &format!("patience: 3\n{}", case["spec"].as_str().unwrap());
        let problem = Problem::from_yaml(text).unwrap();
        let model = problem.context.model.as_ref().unwrap();
        let assumptions = model.signature.liveness_goals(Side::Assume);
        if assumptions.is_empty() || model.signature.liveness_goals(Side::Guarantee).is_empty() {
            continue;
        }
        let says =
            |warnings: &[String], words| warnings.iter().any(|warning| warning.contains(words));

        // A guarantee that never holds leaves only hollow wins. The list ends the file.
        let hopeless = Problem::from_yaml(&format!("{text}  - infinitely_often: false\n")).unwrap();
        let hollow = hopeless.solve().unwrap().is_realizable();
        let warnings = problem.warnings();
        let unkeepable = says(&warnings, "no environment");
        assert!(
            unkeepable || says(&warnings, "can win by") == hollow,
            "{text}"
        );
        blockable += u32::from(hollow);

        // Where all assumptions are `infinitely_often`, a run keeps them if it can reach a state
        // that lies on a cycle through each.
        let plain =
            |goal: &GoalId| matches!(model.goals[goal.index()].kind, GoalKind::InfinitelyOften(_));
        let Some(synthesis) = problem
            .synthesize()
            .ok()
            .filter(|_| assumptions.iter().all(plain))
        else {
            continue;
        };
        let graph = closed_loop(&problem, Run::new(synthesis.machine()));
        let reach = reachability(&graph);
        let states = || 0..graph.len();
        let fair = |state: usize| {
            assumptions.iter().all(|goal| {
                states().filter(|&from| reach[state][from]).any(|from| {
                    graph[from]
                        .iter()
                        .any(|(to, marks)| marks[goal.index()].met && reach[*to][state])
                })
            })
        };
        let fair: Vec<_> = states().map(fair).collect();
        let keepable = |from: usize| states().any(|to| reach[from][to] && fair[to]);
        let warned = says(&synthesis.warnings(), "the controller keeps");
        if !keepable(0) {
            assert!(warned || unkeepable, "{text}");
            blocked += 1;
        } else if states().all(keepable) {
            assert!(!warned && !unkeepable, "{text}");
            free += 1;
        }
    }
    println!("{blockable} blockable, {blocked} blocked, {free} free");
    assert!(blockable >= 15 && blocked >= 1 && free >= 5);
}

/// For each state, the states that it can reach in any number of steps.
fn reachability<T>(graph: &[Vec<(usize, T)>]) -> Vec<Vec<bool>> {
    let from = |state: usize| {
        let (mut seen, mut stack) = (vec![false; graph.len()], vec![state]);
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                stack.extend(graph[state].iter().map(|step| step.0));
            }
        }
        seen
    };
    (0..graph.len()).map(from).collect()
}
