//! The flags, exit codes and JSON of release 140b951. Later releases may add flags and keys.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;

/// These stand for any value of their type, where the release did not promise which.
const NUMBER: &str = "<number>";
const TEXT: &str = "<text>";

const DRAINS: &str = "\
energy: {capacity: 5}
inputs: {sun: bool}
actions: {wait: {energy: if sun then 2 else -1}}
assume: [{name: dawn, infinitely_often: sun}]";
const STARVES: &str = "\
constants: {UNUSED: 1}
actions: {go: {}}
guarantee: [{name: rest, infinitely_often: not go}]";

/// A folder with the release's specs.
fn folder() -> Folder {
    let folder = Folder::new();
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/release");
    for spec in [
        "examples/figure1.yaml",
        "specs/heater.yaml",
        "specs/arbiter.hoa",
    ] {
        let name = spec.split_once('/').unwrap().1;
        fs::copy(release.join(spec), folder.path(name)).unwrap();
    }
    folder.write("drains.yaml", DRAINS);
    folder.write("starves.yaml", STARVES);
    folder.write("game.txt", "parity 1;\n0 2 0 1;\n1 0 1 0;\n");
    folder.write("lawful.csv", "sun,cold,wanted\n2,false,high\n");
    folder.write("unlawful.csv", "sun,cold,wanted\n2,true,high\n");
    folder
}

/// Whether `found` has the keys of each object in `expected`, and starts with each of its lists.
fn keeps(found: &Value, expected: &Value) -> bool {
    match expected {
        Value::Object(members) => (members.iter())
            .all(|(key, value)| found.get(key).is_some_and(|found| keeps(found, value))),
        Value::Array(items) if !items.is_empty() => (items.iter().enumerate())
            .all(|(at, item)| found.get(at).is_some_and(|found| keeps(found, item))),
        _ if expected == NUMBER => found.is_number(),
        _ if expected == TEXT => found.is_string(),
        _ => found == expected,
    }
}

#[track_caller]
fn assert_json(arguments: &str, code: i32, expected: Value) {
    let ran = folder().run(&format!("{arguments} --json"));
    let found = ran.exits(code).json();
    assert!(keeps(&found, &expected), "{found:#}\nis not\n{expected:#}");
}

#[test]
fn every_command_takes_the_common_flags() {
    let folder = folder();
    let flags = "--capacity 40 --initial 30 --set GAIN=[3,5,9] --format yaml \
                 --max-states 100_000 --max-edges 100000 --max-inputs 64 --max-file-size 5000";
    let commands = "synth,solve,simulate,size,explain,mean-payoff,report,convert --to dot";
    for command in commands.split(',') {
        let run = |flags: &str| folder.run(&format!("{command} heater.yaml {flags}"));
        run(flags).exits(0);
        run("--help").exits(0);
        run("--no-such-flag").exits(2);
        run("--set NO_SUCH_CONSTANT=1").exits(2);
        for limit in ["states", "edges", "inputs", "file-size"] {
            run(&format!("--max-{limit} 1")).exits(3);
        }
    }
}

#[test]
fn commands_keep_their_flags_and_exit_codes() {
    let folder = folder();
    fs::create_dir(folder.path("own")).unwrap();
    folder.write("own/controller.h.tera", "own {{ name.raw }}");
    // The exit code, the arguments, and text that standard output must hold.
    for (code, arguments, printed) in [
        (0, "--version", "joulesmith"),
        (0, "-V", "joulesmith"),
        (0, "-h", "synth"),
        (0, "help synth", "--lang"),
        (0, "schema", "$schema"),
        (0, "completions bash", "joulesmith"),
        (0, "completions zsh", "joulesmith"),
        (0, "completions fish", "joulesmith"),
        (0, "completions elvish", "joulesmith"),
        (0, "completions powershell", "joulesmith"),
        (0, "synth figure1.yaml --lang rust", "pub struct Controller"),
        (0, "synth figure1.yaml --lang c", "figure1_step"),
        (0, "synth figure1.yaml --derive my::Trait", "my::Trait"),
        (0, "synth figure1.yaml --defmt", "defmt::Format"),
        (0, "synth game.txt --lang c --templates own", "own game"),
        (0, "synth figure1.yaml --mean-payoff -1/2", "Controller"),
        (1, "synth figure1.yaml --mean-payoff 2", ""),
        (1, "synth figure1.yaml --capacity 17", ""),
        (1, "synth figure1.yaml -o out.h --check", ""),
        (0, "synth figure1.yaml --output out.h", ""),
        (0, "synth figure1.yaml -o out.h --check --lang c", ""),
        (1, "synth figure1.yaml -o out.h --check --lang rust", ""),
        (2, "synth figure1.yaml -o figure1.yaml", ""),
        (2, "synth missing.yaml", ""),
        (0, "solve heater.yaml --capacity unbounded", ""),
        (1, "solve heater.yaml --initial 1", ""),
        (0, "solve arbiter.hoa --format hoa", ""),
        (0, "solve game.txt --format pg --solution -", "paritysol"),
        (2, "solve game.txt --format yaml", ""),
        (0, "simulate heater.yaml --env random --seed 3", ""),
        (0, "simulate heater.yaml --env adversarial --steps 9", ""),
        (0, "simulate heater.yaml -o a.csv", ""),
        (0, "simulate heater.yaml --inputs a.csv --csv b.csv", ""),
        (0, "simulate heater.yaml --inputs b.csv --output -", "cold"),
        (1, "simulate heater.yaml --inputs unlawful.csv", ""),
        (1, "size starves.yaml", ""),
        (0, "explain starves.yaml", "rest"),
        (0, "mean-payoff figure1.yaml --at-least -3/2", ""),
        (0, "report starves.yaml -o -", "<html"),
        (0, "report heater.yaml --output plot.svg", ""),
        (0, "convert starves.yaml --to pg", "parity"),
        (0, "convert figure1.yaml --to dot -o -", "digraph"),
        (0, "convert game.txt --to yaml --output -", "game:"),
    ] {
        let ran = folder.run(arguments);
        assert_eq!(ran.code, code, "{arguments}\n{}", ran.err);
        assert!(ran.out.contains(printed), "{arguments}\n{}", ran.out);
    }
    assert!(folder.read("plot.svg").contains("<svg"));
    #[cfg(unix)]
    folder.shell("\"$J\" solve - < figure1.yaml").exits(0);
}

#[test]
fn solve_keeps_its_json() {
    let won = json!({
        "realizable": true, "initial_credit": 9, "capacity": null, "states": 4, "edges": 7,
        "credits": {"q0": 9, "q1": 6, "q2": 3, "q3": 0}, "warnings": [],
    });
    assert_json("solve figure1.yaml", 0, won);
    let lost = json!({
        "realizable": false, "initial_credit": null, "capacity": 5,
        "states": NUMBER, "edges": NUMBER, "warnings": [TEXT],
    });
    assert_json("solve starves.yaml --capacity 5", 1, lost);
}

#[test]
fn size_keeps_its_json() {
    let sized = json!({"least_capacity": 18, "curve": [{"capacity": 18, "initial_credit": 9}]});
    assert_json("size figure1.yaml", 0, sized);
    let lost = json!({"least_capacity": null, "curve": []});
    assert_json("size starves.yaml", 1, lost);
}

#[test]
fn mean_payoff_keeps_its_json() {
    let short = json!({
        "value": "1", "values": {"q0": "1"}, "at_least": false, "needs_infinite_memory": true,
    });
    assert_json("mean-payoff figure1.yaml --at-least 2", 1, short);
    let lost = json!({"value": null, "needs_infinite_memory": false});
    assert_json("mean-payoff starves.yaml", 1, lost);
}

#[test]
fn simulate_keeps_its_json() {
    let kept = json!({
        "steps": 1, "initial_level": 20, "lowest_level": 20, "failure": null,
        "goals": [
            {"name": "sun is warm", "side": "assume", "met": 1, "longest_wait": 0},
            {"side": "assume"},
            {"side": "guarantee"},
        ],
        "trace": [{
            "state": {"warmth": -1, "setting": "low"},
            "inputs": {"sun": 2, "cold": false, "wanted": "high"},
            "action": TEXT, "phase": TEXT, "energy": NUMBER, "level": NUMBER,
        }],
    });
    assert_json("simulate heater.yaml --inputs lawful.csv", 0, kept);
    let broken = json!({"failure": TEXT, "trace": [{"action": null, "phase": null}]});
    assert_json("simulate heater.yaml --inputs unlawful.csv", 1, broken);
}

#[test]
fn explain_keeps_its_json() {
    let won = json!({"realizable": true, "warnings": []});
    assert_json("explain figure1.yaml", 0, won);
    let low = json!({
        "realizable": false, "cause": "initial_too_low", "message": TEXT, "warnings": [],
        "needed_capacity": null, "needed_initial": 9, "initial_level": 1,
        "conflict": null, "conflict_with_free_energy": null, "deadlines": [],
        "ending": "flat", "loop_start": null, "loss_per_round": null,
        "trace": [{
            "state": {"state": "q0"}, "inputs": {"edge": "controller_turn"},
            "action": "q1", "phase": null, "energy": -3, "level": -2,
        }],
    });
    assert_json("explain figure1.yaml --initial 1", 0, low);
    let small = json!({"cause": "capacity_too_small", "needed_capacity": 18, "needed_initial": 9});
    assert_json("explain figure1.yaml --capacity 10", 0, small);
    let drains = json!({
        "cause": "drain", "conflict": [], "deadlines": [{"assumption": "dawn", "within": 2}],
        "ending": "drains", "loop_start": NUMBER, "loss_per_round": NUMBER,
    });
    assert_json("explain drains.yaml", 0, drains);
    let starves = json!({
        "cause": "goals", "conflict": ["rest"], "conflict_with_free_energy": ["rest"],
        "ending": "starves", "loop_start": NUMBER,
    });
    assert_json("explain starves.yaml", 0, starves);
}
