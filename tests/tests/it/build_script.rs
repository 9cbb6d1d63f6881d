//! The files that a build script writes.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use joulesmith::Build;

/// Runs `script` with an `OUT_DIR`. A test cannot set its own, so it runs itself again.
fn in_build_script(script: fn(&Path)) {
    if env::var_os("JOULESMITH_TEST_SCRIPT").is_some() {
        return script(env::var("OUT_DIR").unwrap().as_ref());
    }
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap()])
        .env("JOULESMITH_TEST_SCRIPT", "1")
        .env("OUT_DIR", folder.path())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(printed.contains("1 passed"), "{printed}");
}

fn device(name: &str) -> Build {
    Build::inline(format!(
        "{{name: {name}, energy: {{capacity: 5}}, actions: {{rest: {{energy: 1}}}}}}"
    ))
}

#[test]
fn a_keyword_names_its_file_plainly() {
    in_build_script(|folder| {
        assert_eq!(device("loop").run().unwrap(), folder.join("loop.rs"));
        let generated = device("loop").generate().unwrap();
        assert_eq!(generated.name, "r#loop");
        for file in ["loop.rs", "r#loop.rs"] {
            assert_eq!(
                fs::read_to_string(folder.join(file)).unwrap(),
                generated.code
            );
        }
    });
}

#[test]
fn two_controllers_never_share_a_file() {
    in_build_script(|folder| {
        let path = device("lamp").run().unwrap();
        let code = fs::read_to_string(&path).unwrap();
        assert_eq!(device("lamp").run().as_ref(), Ok(&path));
        for other in [device("lamp").capacity(9), device("torch").name("Lamp")] {
            let message = other.run().unwrap_err().to_string();
            assert!(
                message.contains("`lamp.rs`") && message.contains("name ="),
                "{message}"
            );
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), code);
        assert_eq!(
            device("lamp").capacity(9).name("big").run(),
            Ok(folder.join("big.rs"))
        );
    });
}

#[test]
fn a_table_is_found_beside_its_spec_and_watched() {
    let folder = tempfile::tempdir().unwrap();
    let [spec, table] = ["lamp.yaml", "sun.csv"].map(|name| folder.path().join(name));
    let text = "tables: {SUN: {file: sun.csv, column: sun}}\nactions: {rest: {energy: 'SUN[0]'}}";
    fs::write(&spec, text).unwrap();
    let build = Build::new(&spec);
    // A file that is missing is watched too, so that adding it mends the build.
    assert_eq!(build.dependencies(), [spec, table.clone()]);
    assert!(
        build
            .generate()
            .unwrap_err()
            .to_string()
            .contains("sun.csv")
    );
    fs::write(&table, "sun\n3\n").unwrap();
    build.generate().unwrap();
    fs::write(&table, "sun\n-3\n").unwrap();
    assert!(build.generate().unwrap_err().to_string().contains("drains"));

    let inline = Build::inline(text.replace(
        "sun.csv, column: sun",
        "cases/language/sun.csv, column: panel",
    ));
    assert!(inline.dependencies()[0].is_file());
    inline.generate().unwrap();
}

#[test]
fn each_file_of_a_harvest_is_watched() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["lamp.yaml", "2023.csv", "2024.csv"].map(|name| folder.path().join(name));
    let text =
        "harvest: {file: [2023.csv, 2024.csv], columns: {x: sun}, energy: x}\nactions: {rest: }";
    fs::write(&files[0], text).unwrap();
    assert_eq!(Build::new(&files[0]).dependencies(), files);
}
