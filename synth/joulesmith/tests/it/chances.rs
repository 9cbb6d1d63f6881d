//! Random inputs against the chances that they should have.

use joulesmith::sim::Simulator;
use joulesmith::{Loader, Problem, Step};

use crate::simulator;

const STEPS: usize = 20_000;
const GO: &str = "\nactions: {go: }";

fn draw_from(simulator: &Simulator, steps: usize) -> Vec<Step> {
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = simulator.random(synthesis.controller(), 5, steps).unwrap();
    run.trace().steps().to_vec()
}

fn draw(spec: &str) -> Vec<Step> {
    draw_from(&simulator(&format!("{spec}{GO}")), STEPS)
}

/// Checks the share of the steps whose inputs pass `test`, to four standard deviations.
#[track_caller]
fn assert_share(steps: &[Step], percent: f64, test: impl Fn(&[i64]) -> bool) {
    let (count, chance) = (steps.len() as f64, percent / 100.0);
    let share = steps.iter().filter(|step| test(&step.inputs)).count() as f64 / count;
    let deviation = (chance * (1.0 - chance) / count).sqrt();
    assert!(
        (share - chance).abs() <= 4.0 * deviation,
        "{share} is not {chance}"
    );
}

#[test]
fn inputs_are_independent_and_have_their_chances() {
    let steps = draw(
        "inputs: {bright: bool, visitor: [nobody, deer, lynx], range: -2..=3, even: bool}
every_step: {energy: if bright and range > 0 then 1 else 0}
typical: {bright: 40%, visitor: {deer: 35%, lynx: 6%}, range: {-2: 10%, 0: 0%, 1: 60%}}",
    );
    assert_share(&steps, 40.0, |it| it[0] == 1);
    for (value, percent) in (0..).zip([59.0, 35.0, 6.0]) {
        assert_share(&steps, percent, |it| it[1] == value);
    }
    for (value, percent) in (-2..).zip([10.0, 10.0, 0.0, 60.0, 10.0, 10.0]) {
        assert_share(&steps, percent, |it| it[2] == value);
    }
    assert_share(&steps, 12.0, |it| it[0] == 1 && it[2] == 1 && it[3] == 1);
}

#[test]
fn the_widest_input_has_its_chances() {
    let steps = draw(
        "inputs: {n: -9223372036854775808..=9223372036854775807}
typical: {n: {-9223372036854775808: 10%, 9223372036854775807: 20%}}",
    );
    assert_share(&steps, 20.0, |it| it[0] == i64::MAX);
    assert_share(&steps, 45.0, |it| it[0] < 0);
}

#[test]
fn chances_follow_the_state() {
    let steps = draw(
        "inputs: {rain: bool}\nstate: {wet: {type: bool, init: false}}\nevery_step: {set: {wet: rain}}
typical: {rain: if wet then 70% else 10%}",
    );
    let (wet, dry): (Vec<_>, Vec<_>) = steps.into_iter().partition(|step| step.state[0] == 1);
    assert_share(&wet, 70.0, |it| it[0] == 1);
    assert_share(&dry, 10.0, |it| it[0] == 1);
}

#[test]
fn chances_are_conditioned_on_the_safety_assumptions() {
    let inputs = "inputs: {a: bool, b: bool}\nassume: [always: not (a and b)]";
    // Without the 10% for both, 40%, 10% and 40% are left.
    let steps = draw(&format!("{inputs}\ntypical: {{a: 50%, b: 20%}}"));
    assert_share(&steps, 400.0 / 9.0, |it| it == [1, 0]);
    assert_share(&steps, 100.0 / 9.0, |it| it == [0, 1]);

    let steps = draw(&format!("{inputs}\ntypical: {{a: 100%, b: 100%}}"));
    for allowed in [[0, 0], [0, 1], [1, 0]] {
        assert_share(&steps, 100.0 / 3.0, |it| it == allowed);
    }
}

const LINK: &str = "inputs: {link: bool, sun: bool}
assume: [infinitely_often: link]
guarantee: [infinitely_often: go and link]";

#[test]
fn a_rare_input_is_not_steered_to() {
    let steps = draw(&format!("{LINK}\ntypical: {{link: 2%}}"));
    assert_share(&steps, 2.0, |it| it[0] == 1);
}

#[test]
fn an_assumption_that_chance_cannot_serve_is_steered_to() {
    let steps = draw(&format!("{LINK}\ntypical: {{link: 0%}}"));
    let links = steps.iter().filter(|step| step.inputs[0] == 1);
    assert_eq!(links.count(), STEPS / 25);
}

#[test]
fn a_lasting_assumption_leaves_other_inputs_their_chances() {
    let steps = draw(
        "inputs: {storm: bool, sun: bool}\nassume: [eventually_always: not storm]
guarantee: [eventually_always: not storm]\ntypical: {storm: 50%, sun: 10%}",
    );
    assert_share(&steps[24..], 0.0, |it| it[0] == 1);
    assert_share(&steps, 10.0, |it| it[1] == 1);
}

#[test]
fn without_typical_a_seed_gives_the_released_inputs() {
    let spec = "inputs: {a: bool, n: 0..=99, m: [x, y, z]}
actions: {go: {energy: if m == y then 1 else 0}}
assume: [{always: a -> n < 50}, {infinitely_often: n == 7}, {eventually_always: m != z}]";
    let steps = draw_from(&simulator(spec), 60);
    let drawn: Vec<_> = steps.iter().map(|step| step.inputs[1]).collect();
    assert_eq!(
        drawn,
        [
            54, 41, 20, 64, 11, 18, 13, 42, 47, 45, 81, 32, 55, 20, 37, 7, 0, 29, 95, 49, 35, 57,
            49, 88, 87, 0, 49, 54, 29, 70, 44, 92, 49, 45, 38, 8, 0, 49, 0, 0, 40, 56, 79, 15, 28,
            81, 0, 2, 12, 12, 43, 60, 53, 99, 20, 39, 98, 35, 0, 2
        ]
    );
}

#[test]
fn chances_are_checked_in_every_reachable_state() {
    let load = |days: u8, chances: &str| {
        Problem::from_yaml(&format!(
            "constants: {{P: [10%, 60%]}}\ninputs: {{n: 0..=2}}\nstate: {{day: {{type: 0..=9, init: 0}}}}
every_step: {{set: {{day: (day + 1) % {days}}}}}\ntypical:\n  n: {chances}{GO}"
        ))
    };
    assert!(load(2, "{0: 'P[day]'}").is_ok());
    for (days, chances, words, state) in [
        (3, "{0: 'P[day]'}", "outside a list of 2", "day=2"),
        (2, "{0: 'P[day]', 1: 50%}", "add up to 110%", "day=1"),
        (2, "{0: 'P[day]', 1: 20%, 2: 20%}", "add up to 50%", "day=0"),
    ] {
        let error = load(days, chances).unwrap_err();
        let shown = error.to_string();
        assert!(shown.contains(words) && shown.contains(state), "{shown}");
        assert_eq!(error.location().unwrap().line, 6);
    }
}

#[test]
fn a_trace_replaces_typical() {
    let trace = "n,sun\n3,no\n3,no\n7,no\n3,no\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, trace).unwrap();
    let loader = Loader::new().typical_from(&file);
    let spec = format!("inputs: {{sun: bool, n: 0..=9}}\ntypical: {{sun: 90%}}{GO}");
    let simulator = Simulator::new(loader.parse("spec.yaml", &spec).unwrap());
    let steps = draw_from(&simulator, STEPS);
    assert_share(&steps, 75.0, |it| it == [0, 3]);
    assert_share(&steps, 100.0, |it| it == [0, 3] || it == [0, 7]);
}
