//! Nothing is lost, and output is the same every time.

use crate::Folder;

#[test]
fn check_fails_only_on_stale_code() {
    let folder = Folder::new();
    folder.run("synth cubesat.yaml -o out.rs --check").exits(1);
    folder
        .run("synth cubesat.yaml -o out.rs")
        .exits(0)
        .says("passed the checker");
    assert_eq!(folder.read("out.rs"), folder.run("synth cubesat.yaml").out);
    folder
        .run("synth cubesat.yaml -o out.rs --check --capacity 30")
        .exits(1)
        .says("out.rs is stale");

    let before = folder.read("out.rs");
    let rustfmt = std::process::Command::new("rustfmt")
        .args(["--edition=2024", "--config=max_width=60"])
        .arg(folder.path("out.rs"))
        .status();
    assert!(rustfmt.unwrap().success());
    assert_ne!(folder.read("out.rs"), before);
    folder.run("synth cubesat.yaml -o out.rs --check").exits(0);
}

#[test]
fn a_failed_run_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("out.rs", "old");
    folder
        .run("synth cubesat.yaml --capacity 3 -o out.rs")
        .exits(1)
        .says("too small");
    assert_eq!(folder.read("out.rs"), "old");
}

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("out.rs", "old");
    assert_ne!(
        folder
            .shell("ulimit -f 1; $J synth cubesat.yaml -o out.rs")
            .code,
        0
    );
    assert_eq!(folder.read("out.rs"), "old");
}

#[cfg(unix)]
#[test]
fn the_input_is_never_overwritten() {
    let folder = Folder::new();
    let spec = folder.read("cubesat.yaml");
    folder
        .shell("ln cubesat.yaml hard; ln -s cubesat.yaml soft")
        .exits(0);
    for command in [
        "synth cubesat.yaml -o ./cubesat.yaml",
        "convert cubesat.yaml --to pg -o hard",
        "simulate cubesat.yaml -o soft",
    ] {
        folder.run(command).exits(2).says("is the input");
    }
    folder
        .shell("$J synth - -o cubesat.yaml < cubesat.yaml")
        .exits(2);
    assert_eq!(folder.read("cubesat.yaml"), spec);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    let folder = Folder::new();
    folder.write("real.rs", "old");
    folder
        .shell("chmod 640 real.rs; ln -s real.rs link.rs; $J synth cubesat.yaml -o link.rs")
        .exits(0);
    assert!(folder.path("link.rs").is_symlink());
    assert!(folder.read("real.rs").contains("Controller"));
    assert!(folder.shell("ls -l real.rs").out.starts_with("-rw-r-----"));
}

#[cfg(unix)]
#[test]
fn pipes_work_at_both_ends() {
    let folder = Folder::new();
    let ran = folder
        .shell("{ $J simulate sensor_node.yaml --steps 5000; echo exit $? >&2; } | head -1")
        .exits(0);
    assert_eq!(ran.err, "exit 0\n");
    let ran = folder
        .shell("$J convert figure1.yaml --to pg | $J solve - --json")
        .exits(0);
    assert_eq!(ran.json()["initial_credit"], 9);
}
