//! What the tests share.

use std::fs;
use std::path::Path;

use joulesmith_lang::{Overrides, Spec, parse};
use joulesmith_source::Source;

pub(crate) fn spec(text: &str) -> Spec {
    let source = Source::new("spec.yaml", text);
    parse(&source, &Overrides::default()).unwrap_or_else(|errors| {
        let rendered: Vec<_> = errors.iter().map(|error| error.render(&source)).collect();
        panic!("{}", rendered.join("\n"))
    })
}

/// Every example, and every spec among the cases.
pub(crate) fn known_specs() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let examples = fs::read_dir(root.join("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let examples = examples.filter(|path| path.extension().is_some_and(|it| it == "yaml"));
    let mut specs: Vec<_> = examples
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    for file in ["models.jsonl", "graphs.jsonl"] {
        for line in fs::read_to_string(root.join("tests/cases").join(file))
            .unwrap()
            .lines()
        {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            specs.push(case["spec"].as_str().unwrap().to_owned());
        }
    }
    assert!(specs.len() > 650);
    specs
}

/// What `text` means: its spec, without places and warnings.
pub(crate) fn meaning(text: &str) -> String {
    let Spec {
        form,
        capacity,
        initial,
        ..
    } = spec(text);
    let shown = format!("{form:?} {capacity:?} {initial:?}");
    let mut parts = shown.split("Span {");
    let first = parts.next().into_iter();
    first
        .chain(parts.map(|part| part.split_once('}').unwrap().1))
        .collect()
}

/// `text` as `serde_yaml` reads it and writes it back.
pub(crate) fn rewritten(text: &str) -> String {
    serde_yaml::to_string(&serde_yaml::from_str::<serde_yaml::Value>(text).unwrap()).unwrap()
}
