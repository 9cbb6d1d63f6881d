//! The rules against the running controller, and their words.

use std::collections::{HashSet, VecDeque};

use joulesmith::Options;
use joulesmith_ir::points;

use super::*;

const STEPS: usize = 12;

/// Holds the rules against every step that the controller can take, and counts them.
fn check(spec: &str, options: &Options) -> usize {
    // No guarantee is overdue within the few steps that are looked at.
    let problem = Problem::from_yaml(&format!("{spec}\npatience: {STEPS}")).unwrap();
    let Ok(synthesis) = problem.synthesize_with(options) else {
        return 0;
    };
    let machine = synthesis.machine();
    let cover = |section| Cover::new(problem.engine(), machine, section, &[]);
    let covers: Vec<_> = machine.sections.iter().map(cover).collect();
    let all_inputs = Vec::from_iter(points(machine.signature.input_bounds()));
    let mut seen = HashSet::new();
    let mut pending = VecDeque::from([(Run::new(machine), 0)]);
    while let Some((run, steps)) = pending.pop_front() {
        if steps == STEPS || !seen.insert(run.clone()) {
            continue;
        }
        for inputs in &all_inputs {
            let mut next = run.clone();
            let Ok(decision) = next.step(inputs) else {
                continue;
            };
            let point = cells::point(&run, inputs);
            let answers = Vec::from_iter(covers.iter().map(|cover| answer(cover, &point)));
            assert!(answers.contains(&Some(&decision.choice)), "{spec}");
            pending.push_back((next, steps + 1));
        }
        let mut fuller = run.clone();
        if fuller.sync_energy(run.level() + 1).is_ok() {
            pending.push_front((fuller, steps));
        }
    }
    covers.iter().map(|cover| cover.rules.len()).sum()
}

/// What the rules of `cover` all say at `point`.
fn answer<'m>(cover: &Cover<'m>, point: &Spans) -> Answer<'m> {
    let applying = (cover.rules.iter()).filter(|rule| cells::includes(&rule.bounds, point));
    let mut answers: Vec<_> = applying.map(|rule| rule.choice).collect();
    answers.dedup();
    answers.extend(cover.otherwise.filter(|_| answers.is_empty()));
    assert_eq!(answers.len(), 1);
    assert!(cells::includes(&cover.hulls[&answers[0]], point));
    answers[0]
}

#[test]
fn the_rules_decide_every_step_as_the_controller_does() {
    let models = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../tests/cases/models.jsonl"
    ))
    .unwrap();
    let rules = models.lines().take(60).map(|line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        check(case["spec"].as_str().unwrap(), &Options::new())
    });
    assert!(rules.filter(|&count| count > 1).count() >= 5);
}

#[test]
fn the_rules_hold_below_credits_that_a_budget_has_rounded_up() {
    let spec = include_str!("../../../../examples/sensor_node.yaml");
    assert!(check(spec, &Options::new().max_table_bytes(256)) > 1);
}

#[test]
fn conditions_read_as_words() {
    let spec = "{energy: {unit: J}, inputs: {lit: bool, day: [mo, tu, we, th, fr, sa, su]}, actions: {wait: {}}}";
    let problem = Problem::from_yaml(spec).unwrap();
    let signature = problem.engine().signature();
    let [lit, day] = [0, 1].map(|input| Some(signature.inputs[input].ty));
    let number = Some(Type::Int { low: 0, high: 6 });
    let claims = [
        (lit, 0, 0, "false"),
        (number, 0, 2, "at most 2"),
        (number, 1, 2, "1 to 2"),
        (day, 5, 6, "sa or su"),
        (day, 1, 5, "anything but mo or su"),
        (None, 4, 6, "at least 4 J"),
    ];
    for (ty, low, high, words) in claims {
        assert_eq!(claim(&problem, ty, (low, high), (0, 6)), words);
    }
}
