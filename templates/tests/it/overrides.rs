//! Users' templates and derives.

use joulesmith_source::Diagnostic;
use joulesmith_templates::{Options, c, rust};

use crate::heater;

type Backend = fn(&joulesmith_ir::Machine, &Options) -> Result<String, Diagnostic>;

fn with_files(backend: Backend, files: &[(&str, &str)]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let options = Options {
        templates: Some(folder.path().into()),
        ..Options::default()
    };
    backend(&heater::machine(), &options).map_err(|error| format!("{error:?}"))
}

#[test]
fn a_template_can_extend_the_built_in_one() {
    let extra = r#"{% extends "builtin/controller.rs.tera" %}
        {% block extra %}pub const ACTIONS: usize = {{ actions | length }};{% endblock %}"#;
    let code = with_files(
        rust,
        &[("controller.rs.tera", extra), ("controller.h.tera", "{{")],
    )
    .unwrap();
    assert!(code.contains("pub const ACTIONS: usize = 2;") && code.contains("pub fn step"));
}

#[test]
fn a_template_can_replace_a_part_or_the_whole() {
    let code = with_files(c, &[("saved.h.tera", "")]).unwrap();
    assert!(code.contains("heater_step") && !code.contains("heater_save"));
    let list = "{% for it in inputs %}{{ it.name.raw }} < {{ it.type }};{% endfor %}";
    let code = with_files(c, &[("controller.h.tera", list)]).unwrap();
    assert_eq!(code, "sky < heater_sky_t;draught < uint8_t;");
}

#[test]
fn a_faulty_template_is_named() {
    for (name, text, expected) in [
        ("types.rs.tera", "{{ nonsense }}", "nonsense"),
        ("types.rs.tera", "{% if %}", "types.rs.tera"),
        ("types.rs.tera", "struct", "invalid Rust"),
        ("controler.rs.tera", "", "name a file controller.rs.tera"),
    ] {
        let error = with_files(rust, &[(name, text)]).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn derives_are_added_once() {
    let derives = ["Ord", "Debug", "Ord"].map(String::from).into();
    let code = rust(
        &heater::machine(),
        &Options {
            promise: Vec::new(),
            derives,
            concession: None,
            defmt: true,
            templates: None,
        },
    )
    .unwrap();
    assert!(code.contains(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Ord, defmt::Format, PartialOrd)]"
    ));
    let options = Options {
        derives: vec!["Ord)]".into()],
        ..Options::default()
    };
    assert!(rust(&heater::machine(), &options).is_err());
}
