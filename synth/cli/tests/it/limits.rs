//! A passed limit is a clear refusal under a memory cap, and below the limits the stack holds.

#![cfg(unix)]

use std::fmt::Write;

use crate::{Folder, Ran};

/// Runs with 1 GB of address space and a 1 MB stack.
fn capped(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!(
        "ulimit -v 1048576; ulimit -s 1024; $J {arguments}"
    ))
}

#[test]
fn each_flag_is_named_when_its_limit_is_passed() {
    let folder = Folder::new();
    for flag in ["--max-states", "--max-edges", "--max-file-size"] {
        capped(&folder, &format!("synth sensor_node.yaml {flag} 100"))
            .exits(3)
            .says(flag);
        capped(&folder, &format!("synth figure1.yaml {flag} 2"))
            .exits(3)
            .says(flag);
    }
    folder
        .shell("ulimit -v 1048576; yes | $J solve - --max-file-size 1000000")
        .exits(3)
        .says("--max-file-size");
}

#[test]
fn the_message_names_what_blew_up() {
    let folder = Folder::new();
    folder.write("odometer.yaml", "state: {ticks: {type: 0..=1000000000000, init: 0}}\nactions: {go: {set: {ticks: ticks + 1}}}");
    capped(&folder, "solve odometer.yaml --max-states 10000")
        .exits(3)
        .says("ticks");
    folder.write(
        "wide.yaml",
        "inputs: {lux: 0..=1000000000}\nactions: {go: {energy: lux * lux % 7}}",
    );
    capped(&folder, "solve wide.yaml --max-inputs 1000")
        .exits(3)
        .says("lux")
        .says("--max-inputs");
}

#[test]
fn bombs_are_refused() {
    let folder = Folder::new();
    let mut aliases = String::from("actions: {go: {}}\nconstants:\n  A0: &a0 [1, 1]\n");
    let mut defines =
        String::from("inputs: {x: 0..=1}\nactions: {go: {energy: d60}}\ndefine:\n  d0: x\n");
    for level in 1..=60 {
        let below = level - 1;
        writeln!(aliases, "  A{level}: &a{level} [*a{below}, *a{below}]").unwrap();
        writeln!(defines, "  d{level}: d{below} - d{below}").unwrap();
    }
    let nested = format!(
        "constants: {{A: {}1{}}}",
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    let parentheses = format!(
        "actions:\n  go:\n    energy: {}1{}",
        "(".repeat(100_000),
        ")".repeat(100_000)
    );
    for bomb in [aliases, defines, nested, parentheses] {
        folder.write("bomb.yaml", bomb);
        capped(&folder, "solve bomb.yaml").exits(3);
    }
}

#[test]
fn a_chain_of_a_million_states_is_solved() {
    let folder = Folder::new();
    let mut chain = String::new();
    for state in 0..999_999 {
        writeln!(chain, "{state} 1 {} {}:-1;", state % 2, state + 1).unwrap();
    }
    folder.write("chain.pg", chain + "999999 2 0 999999;\n");
    for capacity in ["unbounded", "2000000"] {
        let ran = capped(&folder, &format!("solve chain.pg --capacity {capacity}")).exits(0);
        assert!(
            ran.out.contains("least initial level: 999999"),
            "{}",
            ran.out
        );
    }
}

#[test]
fn ten_thousand_priorities_are_synthesized() {
    let folder = Folder::new();
    let mut ring = String::new();
    for state in 0..=10_000 {
        writeln!(
            ring,
            "{state} {state} 0 {}:{};",
            (state + 1) % 10_001,
            if state == 0 { -7 } else { 1 }
        )
        .unwrap();
    }
    folder.write("ring.pg", ring);
    for capacity in ["unbounded", "100"] {
        capped(
            &folder,
            &format!("synth ring.pg --capacity {capacity} -o ring.rs"),
        )
        .exits(0)
        .says("a level of 7");
    }
}

#[test]
fn a_spec_that_is_too_large_to_list_goes_through_every_command() {
    let folder = Folder::new();
    for command in ["solve", "size", "simulate --steps 50"] {
        let ran = capped(&folder, &format!("{command} irrigation.yaml --json")).exits(0);
        assert_eq!(ran.json()["engine"], "symbolic", "{command}");
    }
    capped(&folder, "synth irrigation.yaml -o out.h").exits(0);
    capped(&folder, "explain irrigation.yaml --capacity 50").exits(0);
    capped(&folder, "report irrigation.yaml -o out.html").exits(0);
    assert!(folder.read("out.html").contains("without listing"));
    capped(
        &folder,
        "solve irrigation.yaml --engine symbolic --max-nodes 100",
    )
    .exits(3)
    .says("--max-nodes");
    let listed = capped(&folder, "solve sensor_node.yaml --json").exits(0);
    assert_eq!(listed.json()["engine"], "explicit");
}
