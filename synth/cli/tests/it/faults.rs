//! Files that are damaged, or ordinary in a way that is easy to refuse.

use std::path::Path;

use serde_json::{Value, json};

use crate::{Folder, Ran};

fn folder() -> Folder {
    let folder = Folder::new();
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults"));
    for file in files.unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
    }
    folder
}

fn replay(folder: &Folder, trace: &str) -> Ran {
    folder.run(&format!("simulate worker.yaml --json --inputs {trace}"))
}

fn inputs(ran: Ran) -> Vec<Value> {
    let run = ran.exits(0).json();
    let steps = run["trace"].as_array().unwrap().iter();
    steps.map(|step| step["inputs"].clone()).collect()
}

#[test]
fn a_lost_colon_does_not_flip_the_verdict() {
    let folder = folder();
    let ran = folder.run("solve no_colon.ehoa").exits(2);
    ran.says("the colon after `controllable-AP` is missing")
        .says("no_colon.ehoa:6:1");
    folder.write(
        "mended.ehoa",
        folder.read("no_colon.ehoa").replace("-AP 1", "-AP: 1"),
    );
    folder.run("solve mended.ehoa").exits(1);
}

#[test]
fn a_damaged_trace_is_refused_at_the_damage() {
    let folder = folder();
    replay(&folder, "open_quote.csv")
        .exits(2)
        .says("never closed")
        .says("open_quote.csv:2:8");
    replay(&folder, "short_row.csv")
        .exits(2)
        .says("3, not 4")
        .says("short_row.csv:3:1");
    for (text, cause, place) in [
        (
            "sunny,load,note\n1,1,\"a\n0,2,\"b\"\n",
            "never closed",
            ":2:5",
        ),
        ("sunny,\"load\n1,1\n", "never closed", ":1:7"),
        ("\"Log\nsunny;load\n1;1\n", "never closed", ":1:1"),
        ("sunny,load\n1,\"1\"2\n", "not a value", ":2:1"),
        ("sunny,load\n1,12.5\n", "not a value", ":2:1"),
        (
            "hour,sunny,load,spare,\n7,1,1,0,\n0,1,5,\n",
            "4, not 5",
            ":3:1",
        ),
        ("sunny,load,note\n1,1,\n0,1,5,\n", "4, not 3", ":3:1"),
        ("sunny,load,note\n1,1,o\0\0\0k\n", "NUL", ":2:6"),
        ("PK\x03\x04", "workbook", ""),
    ] {
        folder.write("t.csv", text);
        replay(&folder, "t.csv")
            .exits(2)
            .says(cause)
            .says(&format!("t.csv{place}"));
    }
}

#[test]
fn an_ordinary_trace_is_read() {
    let folder = folder();
    let step = json!({"sunny": true, "load": 12});
    for file in ["whole_decimal.csv", "spaced_quotes.csv"] {
        assert_eq!(inputs(replay(&folder, file)), std::slice::from_ref(&step));
    }
    for text in [
        "sunny;load\nWAHR;12,0\n1,0;1,20E+01\n",
        "sunny\t \"load\" \n\"1\"\t \"12\"\n1\t12",
        "note, sunny, load\n \"a, \"\"b\"\"\nc\" , 1, 12\n\"6\" panel, 1, 12\n",
        "sunny,load,note\n1,12,6\" panel\n1,12,8\" panel\n",
        "sunny,load,note\n1,12,a,\n1,12,,\n",
        "sunny,load,,\n1,12\n1,12,,,\n",
        "sunny|load\n1|12\n1|12\n",
        "```csv\nsunny,load\n1,12\n1,12\n```\n",
    ] {
        folder.write("t.csv", text);
        assert_eq!(
            inputs(replay(&folder, "t.csv")),
            [&step; 2].map(Value::clone),
            "{text}"
        );
    }
}

#[test]
fn every_command_warns_once_of_a_game_that_is_cut_short() {
    let folder = folder();
    let warning = "the header promises more vertices than the file has";
    let run = |command: &str| {
        let ran = folder.run(&format!("{command} cut_short.pg")).exits(0);
        assert_eq!(ran.err.matches(warning).count(), 1, "{command}");
        ran.says("cut_short.pg:1:8")
    };
    for command in ["solve", "explain", "size", "mean-payoff", "simulate"] {
        assert_eq!(
            run(&format!("{command} --json")).json()["warnings"],
            json!([warning])
        );
    }
    run("synth");
    run("convert --to dot");
    assert!(run("report").out.contains(warning));
}

#[test]
fn the_last_statement_of_a_vertex_counts() {
    let ran = folder().run("solve defined_twice.pg --json").exits(0);
    let answer = ran.says("vertex 0 is defined more than once").json();
    assert_eq!(answer["credits"], json!({"0": 0, "1": 0}));
}

#[cfg(unix)]
#[test]
fn a_comment_may_come_first_on_standard_input() {
    let ran = folder()
        .shell("$J solve - --json < comment_first.pg")
        .exits(0);
    assert_eq!((&ran.json()["realizable"], &*ran.err), (&json!(true), ""));
}

#[test]
fn colliding_propositions_get_names_of_their_own() {
    let folder = folder();
    let rust = folder.run("synth two_thresholds.ehoa").exits(0).out;
    let c = folder
        .run("synth two_thresholds.ehoa --lang c")
        .exits(0)
        .out;
    for name in ["x_lt_2", "x_gt_2"] {
        assert!(rust.contains(&format!("pub {name}: bool")), "{rust}");
        assert!(c.contains(&format!("bool {name};")), "{c}");
    }
    // Traces go by the file's names.
    folder.write("t.csv", "x > 2,x < 2\n0,1\n");
    let ran = folder.run("simulate two_thresholds.ehoa --json --inputs t.csv");
    assert_eq!(inputs(ran), [json!({"x < 2": true, "x > 2": false})]);
}

#[test]
fn a_game_from_spot_has_player_1_as_its_controller() {
    let folder = folder();
    folder.write("t.csv", "request\n1\n");
    let ran = folder
        .run("simulate split_turns.ehoa --json --inputs t.csv")
        .exits(0);
    assert_eq!(ran.json()["trace"][0]["action"], "output(grant=true)");
    assert_eq!(folder.run("solve split_turns.ehoa").exits(0).err, "");

    // Here the environment can stay away from the accepting edges.
    folder.write(
        "lost.ehoa",
        folder
            .read("split_turns.ehoa")
            .replace("[t] 0 {0}", "[t] 0"),
    );
    folder.run("solve lost.ehoa").exits(1);
}
