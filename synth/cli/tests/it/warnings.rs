//! Warnings reach standard error and JSON, and change no exit code.

use serde_json::json;

use crate::Folder;

const HOLLOW: &str = "inputs: {link: bool}
actions: {sleep: , upload: {when: link}}
assume: [{name: back, infinitely_often: upload}]
guarantee: [{infinitely_often: upload and not link}]";

#[test]
fn a_hollow_win_is_reported_by_each_command() {
    let folder = Folder::new();
    folder.write("spec.yaml", HOLLOW);
    let can = "a controller can win by keeping the environment from meeting the assumption `back`";
    for command in ["solve", "explain"] {
        let ran = folder.run(&format!("{command} spec.yaml --json"));
        let ran = ran.exits(0).says(can).says("spec.yaml:3:");
        assert_eq!(ran.json()["warnings"], json!([can]));
    }
    let ran = folder.run("synth spec.yaml").exits(0);
    assert!(
        !ran.says("warning: the controller keeps")
            .out
            .contains("warning:")
    );
}

#[test]
fn a_lost_spec_has_its_warnings_too() {
    let folder = Folder::new();
    let spec = "actions: {sleep: , upload: {when: 1 > 2}}\nguarantee: [{eventually: upload}]";
    folder.write("spec.yaml", spec);
    for command in ["solve", "synth"] {
        let ran = folder.run(&format!("{command} spec.yaml"));
        ran.exits(1).says("warning: `upload` is never allowed");
    }
}
