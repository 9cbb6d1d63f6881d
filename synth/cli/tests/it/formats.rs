//! The examples of `docs/formats.md`, and automata through each command.

use serde_json::json;

use crate::Folder;

/// The manual's block of code in `language`.
fn block(language: &str) -> String {
    let manual = include_str!("../../../../docs/formats.md").lines();
    let lines = manual
        .skip_while(|line| line.strip_prefix("```") != Some(language))
        .skip(1);
    lines
        .take_while(|&line| line != "```")
        .flat_map(|line| [line, "\n"])
        .collect()
}

#[test]
fn the_manuals_game_has_the_manuals_solution() {
    let folder = Folder::new();
    folder.write("game.pg", block("pg"));
    let answer = folder
        .run("solve game.pg --json --solution game.sol")
        .exits(0)
        .json();
    assert_eq!(answer["credits"], json!({"0": 7, "1": 0, "2": null}));
    assert_eq!(folder.read("game.sol"), block("sol"));
}

#[test]
fn an_automaton_goes_by_its_propositions() {
    let folder = Folder::new();
    folder.write(
        "arbiter.hoa",
        block("hoa").replace("\"request\"", "\"Req[0]\""),
    );
    assert_eq!(
        folder.run("size arbiter.hoa --json").exits(0).json()["least_capacity"],
        2
    );
    let rust = folder.run("synth arbiter.hoa").exits(0).out;
    assert!(
        rust.contains("pub req_0: bool") && rust.contains("grant: bool"),
        "{rust}"
    );

    folder.write("trace.csv", "Req[0]\n1\n0\n0\n0\n");
    let run = folder
        .run("simulate arbiter.hoa --capacity 2 --inputs trace.csv --json")
        .exits(0)
        .json();
    assert_eq!(run["trace"][3]["action"], "output(grant=true)");
}

#[test]
fn propositions_that_differ_only_in_case_stay_apart() {
    let folder = Folder::new();
    folder.write(
        "twins.hoa",
        block("hoa").replace(
            "2 \"request\" \"grant\"",
            "3 \"request\" \"grant\" \"Request\"",
        ),
    );
    let rust = folder.run("synth twins.hoa").exits(0).out;
    assert!(rust.contains("pub request: bool") && rust.contains("pub request_upper: bool"));
    folder.write("trace.csv", "request\n1\n");
    let ran = folder.run("simulate twins.hoa --inputs trace.csv");
    ran.exits(2).says("no column for the input `Request`");
}

#[test]
fn no_command_lists_the_patterns_of_sixty_inputs() {
    let folder = Folder::new();
    let names: String = (0..=60).map(|bit| format!(" \"p{bit}\"")).collect();
    let aliases: String = (1..=60)
        .map(|bit| format!("Alias: @x{bit} @x{0}&!{bit} | !@x{0}&{bit}\n", bit - 1))
        .collect();
    folder.write(
        "odd.hoa",
        format!(
            "HOA: v1 Start: 0 AP: 61{names} controllable-AP: 60 Acceptance: 0 t Alias: @x0 0 {aliases}
             --BODY-- State: 0 [@x60] 0 <1> --END--"
        ),
    );
    for command in ["solve", "size", "mean-payoff", "convert --to dot", "report"] {
        folder.run(&format!("{command} odd.hoa")).exits(0);
    }
    for command in ["synth", "simulate", "synth --mean-payoff 1"] {
        folder
            .run(&format!("{command} odd.hoa"))
            .exits(3)
            .says("--max-inputs");
    }
    folder.write("odd.hoa", folder.read("odd.hoa").replace("<1>", "<-1>"));
    folder.run("solve odd.hoa").exits(1);
    folder.run("explain odd.hoa").exits(3).says("--max-inputs");
}
