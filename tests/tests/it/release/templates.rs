//! Users' templates: the context that they read, and the files and blocks that they replace.

use std::collections::HashSet;

use joulesmith::{Emit, Language};

use super::subjects::Subject;
use super::{path, text};

#[test]
fn the_context_has_every_documented_variable() {
    for (language, name) in [(Language::Rust, "rust"), (Language::C, "c")] {
        let emit = Emit::new(language).templates(path("templates/context"));
        let shown = ["heater", "steady"].map(Subject::named).map(|subject| {
            let problem = subject.problem();
            subject.synthesize(&problem).emit(&emit).unwrap()
        });
        let shown = shown.concat();
        let lines = shown.lines().filter_map(|line| line.strip_prefix("/// "));
        let mut seen = HashSet::new();
        let lines = lines
            .map(|line| line.split_inclusive(" ~").next().unwrap().trim())
            .filter(|&line| seen.insert(line));
        let expected = text(&format!("generated/context.{name}.txt"));
        assert_eq!(Vec::from_iter(lines), Vec::from_iter(expected.lines()));
    }
}

#[test]
fn every_documented_file_and_block_can_be_replaced() {
    let problem = Subject::named("heater").problem();
    let synthesis = problem.synthesize().unwrap();
    for (language, extension, parts) in [
        (Language::Rust, "rs", &["types", "traits", "rules"][..]),
        (Language::C, "h", &["types", "rules", "arithmetic", "saved"]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let file = |name: &str| format!("{name}.{extension}.tera");
        let write = |name, text| std::fs::write(folder.path().join(file(name)), text).unwrap();
        let mark = |name: &str| format!("\nstruct Own_{name};\n");
        for part in parts {
            let original = format!("{{% include \"builtin/{}\" %}}", file(part));
            write(part, original + &mark(part));
        }
        let blocks = ["imports", "extra"];
        let mut main = format!("{{% extends \"builtin/{}\" %}}", file("controller"));
        for block in blocks {
            main += &format!("{{% block {block} %}}{}{{% endblock %}}", mark(block));
        }
        write("controller", main);

        let emit = Emit::new(language).templates(folder.path());
        let code = synthesis.emit(&emit).unwrap();
        for name in parts.iter().chain(&blocks) {
            assert!(code.contains(mark(name).trim()), "no {name} in:\n{code}");
        }
    }
}
