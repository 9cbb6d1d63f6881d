//! The generated text. `UPDATE_SNAPSHOTS=1` rewrites the files.

use std::path::Path;

use joulesmith_templates::{Options, c, module_name, rust, same_rust};

use crate::heater;

fn assert_snapshot(name: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/it/snapshots")
        .join(name);
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let kept = std::fs::read_to_string(&path)
        .unwrap()
        .replace("\r\n", "\n");
    assert!(
        kept == text,
        "{name} changed: set UPDATE_SNAPSHOTS=1 and read the diff"
    );
}

#[test]
fn the_rust_is_as_reviewed() {
    assert_snapshot(
        "heater.rs.snap",
        &rust(&heater::machine(), &Options::default()).unwrap(),
    );
}

#[test]
fn the_c_is_as_reviewed() {
    assert_snapshot(
        "heater.h.snap",
        &c(&heater::machine(), &Options::default()).unwrap(),
    );
}

#[test]
fn layout_does_not_make_rust_differ_but_a_number_does() {
    let code = rust(&heater::machine(), &Options::default()).unwrap();
    assert!(same_rust(
        &code,
        &code.replace("    ", "\t").replace('\n', "\r\n")
    ));
    assert!(!same_rust(&code, &code.replace("level < 12", "level < 11")));
    assert!(!same_rust(&code, "fn ("));
}

#[test]
fn any_name_makes_a_module() {
    let names = [
        "figure1",
        "Sensor-Node",
        "loop",
        "self",
        "3d printer",
        "été",
        "?",
    ];
    let modules = [
        "figure1",
        "sensor_node",
        "r#loop",
        "self_",
        "n3d_printer",
        "été",
        "unnamed",
    ];
    assert_eq!(names.map(module_name), modules);
}
