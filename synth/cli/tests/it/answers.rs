//! Each command's answer, JSON and exit code.

use serde_json::json;

use crate::Folder;

#[test]
fn solve_gives_credits_and_heeds_the_initial_level() {
    let folder = Folder::new();
    let answer = folder.run("solve figure1.yaml --json").exits(0).json();
    assert_eq!(
        (
            &answer["realizable"],
            &answer["initial_credit"],
            &answer["capacity"]
        ),
        (&json!(true), &json!(9), &json!(null))
    );
    assert_eq!(
        answer["credits"],
        json!({"q0": 9, "q1": 6, "q2": 3, "q3": 0})
    );

    let answer = folder
        .run("solve sensor_node.yaml --json --initial 8")
        .exits(1)
        .says("it takes 9 J")
        .json();
    assert_eq!(
        (&answer["realizable"], &answer["initial_credit"]),
        (&json!(false), &json!(9))
    );
    assert_eq!(answer.get("credits"), None);
    assert!(
        folder
            .run("solve sensor_node.yaml")
            .exits(0)
            .out
            .contains("least initial level: 9 J")
    );
}

#[test]
fn size_ignores_the_battery_of_the_spec() {
    let folder = Folder::new();
    let answer = folder
        .run("size figure1.yaml --json --capacity 3")
        .exits(0)
        .json();
    assert_eq!(
        answer,
        json!({"engine": "explicit", "least_capacity": 18, "curve": [{"capacity": 18, "initial_credit": 9}]})
    );
    folder.write("drain.yaml", "actions: {idle: {energy: -1}}");
    assert_eq!(
        folder.run("size drain.yaml --json").exits(1).json(),
        json!({"engine": "explicit", "least_capacity": null, "curve": []})
    );
}

#[test]
fn explain_exits_with_0_whatever_the_verdict() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("explain cubesat.yaml --json").exits(0).json(),
        json!({"engine": "explicit", "realizable": true, "warnings": []})
    );
    let answer = folder
        .run("explain cubesat.yaml --capacity 14 --json")
        .exits(0)
        .json();
    assert_eq!(
        (&answer["cause"], &answer["needed_capacity"]),
        (&json!("capacity_too_small"), &json!(15))
    );
}

#[test]
fn mean_payoff_knows_when_only_infinite_memory_will_do() {
    let folder = Folder::new();
    let answer = folder
        .run("mean-payoff figure1.yaml --json")
        .exits(0)
        .json();
    assert_eq!(
        (&answer["value"], &answer["values"]["q2"]),
        (&json!("1"), &json!("1"))
    );
    assert_eq!(answer["needs_infinite_memory"], true);
    folder.run("mean-payoff figure1.yaml --at-least 1").exits(0);
    folder
        .run("mean-payoff figure1.yaml --at-least 101/100")
        .exits(1);
    folder
        .run("synth figure1.yaml --mean-payoff 1")
        .exits(1)
        .says("infinite memory");
    folder
        .run("synth figure1.yaml --mean-payoff 9/10")
        .exits(0)
        .says("keeps an average of 9/10");
    folder.run("synth figure1.yaml --mean-payoff -3/2").exits(0);
}

#[test]
fn a_models_mean_is_per_step() {
    let folder = Folder::new();
    let spec = "inputs: {sun: bool}\nstate: {odd: {type: bool, init: false}}\nevery_step: {set: {odd: not odd}}\n\
                actions: {idle: {energy: if odd then 4 else if sun then 2 else -1}}";
    folder.write("spec.yaml", spec);
    assert_eq!(
        folder.run("mean-payoff spec.yaml --json").exits(0).json()["value"],
        "3/2"
    );
}

#[test]
fn solution_files_name_winners_and_moves() {
    let folder = Folder::new();
    folder.write("game.pg", "parity 2;\n0 2 0 1,0;\n1 3 1 0,1;\n");
    folder.run("solve game.pg --solution game.sol").exits(0);
    assert!(folder.read("game.sol").ends_with(";\n0 0 0;\n1 1 1;\n"));
    folder.write(
        "weighted.pg",
        "0 2 0 0:-1,1:-5;\n1 2 0 1:0;\n2 2 1 1:0,2:-1;\n",
    );
    folder.run("solve weighted.pg --solution game.sol").exits(0);
    assert!(
        folder
            .read("game.sol")
            .ends_with(";\n0 0 1;\n1 0 1;\n2 1 2;\n")
    );
}

#[test]
fn bad_input_and_usage_exit_with_2() {
    let folder = Folder::new();
    folder.write("typo.yaml", "actions:\n  idle: {enrgy: 1}\n");
    folder
        .run("solve typo.yaml")
        .exits(2)
        .says("typo.yaml:2:10");
    folder
        .run("solve absent.yaml")
        .exits(2)
        .says("cannot read absent.yaml");
    folder.run("solve sensor_node.yaml --capacity 0.5").exits(2);
    folder
        .run("solve sensor_node.yaml --set SUNN=1")
        .exits(2)
        .says("SUN");
    folder.run("synth sensor_node.yaml --check").exits(2);
}

#[test]
fn schema_and_completions_are_printed() {
    let folder = Folder::new();
    assert!(folder.run("schema").exits(0).json()["$schema"].is_string());
    assert!(
        folder
            .run("completions bash")
            .exits(0)
            .out
            .contains("mean-payoff")
    );
}
