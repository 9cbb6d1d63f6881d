//! The simulator's environments keep their promises, and it notices a controller that does not.

use joulesmith::Problem;
use joulesmith::sim::{FailureKind, Simulator};
use joulesmith_tests::{cases, path};

#[test]
fn both_environments_keep_the_assumptions_of_every_model() {
    for case in cases("models")
        .iter()
        .filter(|case| !case["initial_credit"].is_null())
        .step_by(4)
    {
        let simulator = Simulator::new(Problem::from_yaml(case["spec"].as_str().unwrap()).unwrap());
        let synthesis = simulator.problem().synthesize().unwrap();
        for run in [
            simulator.random(synthesis.controller(), 1, 60),
            simulator.adversarial(synthesis.controller(), 60),
        ] {
            assert_eq!(run.unwrap().trace().steps().len(), 60, "{case}");
        }
    }
}

#[test]
fn the_seed_decides_the_run() {
    let simulator = Simulator::load(path("examples/sensor_node.yaml")).unwrap();
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = |seed| simulator.random(synthesis.controller(), seed, 100).unwrap();
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn the_adversary_is_worse_than_chance_and_still_serves_its_assumptions() {
    let simulator = Simulator::load(path("examples/sensor_node.yaml")).unwrap();
    let synthesis = simulator.problem().synthesize().unwrap();
    let random = simulator.random(synthesis.controller(), 1, 500).unwrap();
    let worst = simulator.adversarial(synthesis.controller(), 500).unwrap();
    let uploads = |run: &joulesmith::sim::Run| run.goal("data keeps flowing").unwrap().met;
    assert!(
        0 < uploads(&worst) && uploads(&worst) < uploads(&random),
        "{worst}\n{random}"
    );
    assert!(worst.lowest_level() <= random.lowest_level());
    assert!(
        worst.goal("the link comes back").unwrap().longest_wait < 40,
        "{worst}"
    );
}

/// What the exhaustive simulation says of the controller for `made_for`, run against `spec`.
fn complaint(spec: &str, made_for: &str) -> String {
    let other = Problem::from_yaml(made_for).unwrap();
    let synthesis = other.synthesize().unwrap();
    let failure = Simulator::new(Problem::from_yaml(spec).unwrap())
        .exhaustive(synthesis.controller())
        .unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Controller);
    failure.reason().into()
}

#[test]
fn a_controller_for_another_spec_is_caught() {
    let lazy = "energy: {capacity: 9}\nactions: {rest: {energy: 1}, work: {energy: -3}}\n";
    let busy = format!("{lazy}guarantee: [{{infinitely_often: work}}]");
    assert!(complaint(&busy, lazy).contains("starve a guarantee"));
    assert!(complaint(&busy.replace("-3", "-4"), &busy).contains("flat"));
    assert!(complaint(&busy.replace("energy: 1", "energy: 0"), &busy).contains("only 0 is sure"));
    assert!(
        complaint(&format!("{lazy}guarantee: [{{always: rest}}]"), &busy).contains("not allowed")
    );
}
