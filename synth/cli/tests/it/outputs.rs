//! Output goes where its path leads, and destroys nothing on the way.
#![cfg(unix)]

use crate::Folder;

const CONVERT: &str = "$J convert figure1.yaml --to dot";

/// A folder, and what the command writes.
fn folder() -> (Folder, String) {
    let folder = Folder::new();
    let drawing = folder.shell(CONVERT).exits(0).out;
    (folder, drawing)
}

#[test]
fn verbose_names_the_engine_and_times_each_phase_and_changes_no_output() {
    let folder = Folder::new();
    folder.write(
        "spec.yaml",
        "energy: {capacity: 3}\nactions: {rest: {energy: 1}}",
    );
    for (flags, reason) in [
        ("", "explicit engine, since the game is small"),
        (
            " --engine symbolic",
            "symbolic engine, since it was asked for",
        ),
    ] {
        let [quiet, verbose] =
            ["", " -v"].map(|verbose| folder.run(&format!("synth spec.yaml{flags}{verbose}")));
        assert_eq!(verbose.out, quiet.out);
        assert!(
            verbose.err.contains(reason) && verbose.err.contains(" s  checked the controller"),
            "{}",
            verbose.err
        );
        assert!(!quiet.err.contains(" s  "), "{}", quiet.err);
    }
}

#[test]
fn a_descriptor_is_written_into() {
    let (folder, drawing) = folder();
    folder.shell("ln -s /dev/stdout link").exits(0);
    for way in [
        "/dev/stdout >>",
        "/dev/stderr 2>>",
        "/dev/fd/3 3>>",
        "link >>",
    ] {
        // The same text again is no reason to leave it out.
        folder.write("log", &drawing);
        folder.shell(&format!("{CONVERT} -o {way} log")).exits(0);
        assert_eq!(folder.read("log"), drawing.repeat(2), "{way}");
    }
    folder.shell(&format!(
        "{{ echo a; {CONVERT} -o /dev/stdout; echo b; }} > log"
    ));
    assert_eq!(folder.read("log"), format!("a\n{drawing}b\n"));

    folder.write("log", "old");
    folder
        .shell(&format!("{CONVERT} -o /dev/stdin < log"))
        .exits(2);
    assert_eq!(folder.read("log"), "old");
}

#[test]
fn a_pipe_and_a_device_stay_what_they_are() {
    let (folder, drawing) = folder();
    let line = format!("mkfifo pipe; cat pipe & {CONVERT} -o pipe; wait; test -p pipe");
    assert_eq!(folder.shell(&line).exits(0).out, drawing);
    folder
        .shell(&format!("{CONVERT} -o /dev/null && test -c /dev/null"))
        .exits(0);
}

#[test]
fn links_stay_links() {
    let (folder, drawing) = folder();
    folder
        .shell("mkdir sub; ln -s ../made sub/next; ln -s sub/next first; ln -s loop loop")
        .exits(0);
    folder.shell(&format!("{CONVERT} -o first")).exits(0);
    assert_eq!(folder.read("made"), drawing);
    folder
        .shell(&format!("{CONVERT} -o loop"))
        .exits(2)
        .says("form a loop");
    assert!(
        ["first", "sub/next", "loop"]
            .iter()
            .all(|name| folder.path(name).is_symlink())
    );

    folder.write("one", drawing.repeat(2));
    folder
        .shell(&format!("ln one other; {CONVERT} -o one"))
        .exits(0);
    assert_eq!(folder.read("other"), drawing);
    folder.shell("ulimit -f 1; $J synth cubesat.yaml -o one");
    assert_eq!(folder.read("other"), drawing);
}

#[test]
fn a_read_only_file_is_refused_unless_it_is_right() {
    let (folder, drawing) = folder();
    folder.write("old", "old");
    folder.write("right", drawing);
    folder.shell("chmod a-w old right; ln -s old link").exits(0);
    for name in ["old", "link"] {
        folder
            .shell(&format!("{CONVERT} -o {name}"))
            .exits(2)
            .says("it is read-only");
    }
    assert_eq!(folder.read("old"), "old");
    folder.shell(&format!("{CONVERT} -o right")).exits(0);
}
