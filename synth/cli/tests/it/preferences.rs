//! The synthesis flags, and the figures of `simulate`.

use serde_json::json;

use crate::Folder;

/// Its controller has no choice.
const LAMP: &str = "
energy: {capacity: 4, initial: 3}
inputs: {sun: bool, load: 0..=3}
actions:
  charge: {when: sun, energy: 2}
  wait: {when: not sun}
guarantee: [{name: charges, whenever: sun, eventually: charge}]
reward: {served: load}
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lamp.yaml", LAMP);
    folder.write("log.csv", "sun,load\nno,3\nyes,0\nyes,2\nno,1\n");
    folder
}

#[test]
fn the_json_has_the_figures() {
    let run = |flags: &str| {
        folder()
            .run(&format!("simulate lamp.yaml --inputs log.csv {flags}"))
            .exits(0)
    };
    let mut found = run("--json").json();
    assert_eq!(
        (&found["mean_level"], &found["mean_energy"]),
        (&json!(3.75), &json!(1.0))
    );
    assert_eq!(
        found["harvest"],
        json!({"total": 4, "spilled": 3, "spilled_share": 0.75})
    );
    assert_eq!(
        found["actions"],
        json!([{"name": "charge", "taken": 2}, {"name": "wait", "taken": 2}])
    );
    assert_eq!(found["goals"][0]["mean_wait"], 0.0);
    assert_eq!(found["reward"]["average"], 1.5);
    assert_eq!(found["reward"]["terms"][0]["name"], "served");

    found["trace"].take();
    assert_eq!(run("--json --summary").json(), found);
    let summary = run("--summary").out;
    assert!(summary.starts_with("4 steps;") && run("--seed 0").out.ends_with(&summary));
}

#[test]
fn every_command_that_makes_a_controller_takes_the_flags() {
    let folder = folder();
    for command in ["synth", "simulate", "report"] {
        let run = |flags: &str| folder.run(&format!("{command} {flags}"));
        run("lamp.yaml --shield --max-table-bytes 10_000 --typical-from log.csv").exits(0);
        run("lamp.yaml --typical-from log.csv -o ./log.csv")
            .exits(2)
            .says("would be overwritten");
        run("lamp.yaml --typical-from absent.csv")
            .exits(2)
            .says("cannot read absent.csv");
        run("figure1.yaml --typical-from log.csv")
            .exits(2)
            .says("not a spec in model form");
        run("lamp.yaml --mean-payoff 0 --capacity 9").exits(2);
    }
}

#[test]
fn chances_are_counted_from_a_trace() {
    let folder = folder();
    let run = |trace: &str| {
        folder.write("log.csv", trace);
        folder.run("simulate lamp.yaml --typical-from log.csv --json")
    };
    let found = run("sun,load\nyes,2\n").exits(0).json();
    assert_eq!(found["actions"][0]["taken"], 50);
    assert_eq!(found["reward"]["average"], 2.0);
    run("").exits(2).says("is empty");
    run("sun,load\n").exits(2).says("no steps to count");
    run("sun,load\nno,1\nno,4\n")
        .exits(2)
        .says("log.csv:3:1")
        .says("from 0 to 3");
}

#[test]
fn a_reward_without_a_value_is_bad_input() {
    let folder = folder();
    folder.write(
        "lamp.yaml",
        LAMP.replace("served: load", "served: 6 / load"),
    );
    for command in ["simulate", "report"] {
        folder
            .run(&format!("{command} lamp.yaml"))
            .exits(2)
            .says("`served` has no value")
            .says("lamp.yaml:8:");
    }
}

#[test]
fn a_mean_payoff_is_simulated_and_not_reported() {
    let folder = folder();
    let run = |flags: &str| {
        folder.run(&format!(
            "simulate lamp.yaml --inputs log.csv --mean-payoff {flags}"
        ))
    };
    let found = run("-1/2 --json").exits(0).json();
    assert_eq!(found["mean_payoff"], "-1/2");
    assert_eq!(found["trace"][3]["level"], 2 * 4 + 4);
    assert!(run("-1/2").exits(0).out.contains("energy  lead\n"));
    run("1").exits(1).says("keeps an average of 1");
    folder
        .run("report lamp.yaml --mean-payoff 0")
        .exits(2)
        .says("simulate --mean-payoff");
}
