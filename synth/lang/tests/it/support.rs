//! What the tests share.

use std::fs;
use std::path::{Path, PathBuf};

use joulesmith_ir::{EvalFault, Graph, Model, Scope};
use joulesmith_lang::{Form, Overrides, Spec, parse_with_files};
use joulesmith_source::{Diagnostic, Diagnostics, Kind, Source};

pub(crate) fn parse_with(text: &str, overrides: &Overrides) -> Result<Spec, Diagnostics> {
    // Tables are those of the examples.
    parse_with_files(
        &Source::new("dir/spec.yaml", text),
        overrides,
        &|name: &str| {
            let bytes = fs::read(repository().join("examples").join(name));
            let missing =
                |_| Diagnostic::error("no such file").help("name a table of the examples");
            bytes.map_err(missing)
        },
    )
}

pub(crate) fn render(text: &str, diagnostics: &Diagnostics) -> String {
    let source = Source::new("spec.yaml", text);
    diagnostics
        .iter()
        .map(|it| it.render(&source) + "\n")
        .collect()
}

#[track_caller]
pub(crate) fn spec(text: &str) -> Spec {
    match parse_with(text, &Overrides::default()) {
        Ok(spec) => spec,
        Err(errors) => panic!("{}", render(text, &errors)),
    }
}

#[track_caller]
pub(crate) fn errors(text: &str) -> Diagnostics {
    parse_with(text, &Overrides::default())
        .map(drop)
        .expect_err(&text[..text.floor_char_boundary(400)])
}

#[track_caller]
pub(crate) fn model(text: &str) -> Model {
    let Form::Model(model) = spec(text).form else {
        panic!("not in model form")
    };
    model
}

#[track_caller]
pub(crate) fn graph(text: &str) -> Graph {
    let Form::Graph(graph) = spec(text).form else {
        panic!("not in graph form")
    };
    graph
}

/// `text`, with an action added if it needs one.
pub(crate) fn whole(text: &str) -> String {
    let complete = text.contains("actions") || text.contains("game");
    format!(
        "{text}\n{}",
        if complete {
            ""
        } else {
            "actions: {rest: , work: }\n"
        }
    )
}

/// Checks that each spec has exactly one error, which starts at `«`, ends at any `»`, gives a way
/// out and holds the words beside the spec.
#[track_caller]
pub(crate) fn refuses(cases: &[(&str, &str)]) {
    let mut failures = String::new();
    for (marked, words) in cases {
        let start = marked.find('«').expect("a mark");
        let end = marked.find('»').map(|end| end - '«'.len_utf8());
        let text = whole(&marked.replace(['«', '»'], ""));
        let errors = parse_with(&text, &Overrides::default())
            .err()
            .unwrap_or_default();
        let shown = render(&text, &errors);
        let fits = matches!(&errors[..], [error] if error.kind == Kind::Error
            && error.help.is_some()
            && error.labels[0].span.start == start
            && end.is_none_or(|end| error.labels[0].span.end == end)
            && format!("{error:?}").contains(words));
        if !fits {
            failures += &format!("\n---- {marked}\nshould say: {words}\n{shown}");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

/// The value of the model's last define, in its first state and with every input 0.
pub(crate) fn last_define(model: &Model) -> Result<i64, EvalFault> {
    let variables: Vec<_> = model.signature.variables.iter().map(|it| it.init).collect();
    let scope = Scope {
        definitions: &model.definitions,
        variables: &variables,
        inputs: &vec![0; model.signature.inputs.len()],
        choice: None,
        level: 0,
    };
    scope
        .eval(&model.definitions.defines.last().unwrap().body)
        .map_err(|error| error.fault)
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn repository_file(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

pub(crate) fn examples() -> Vec<String> {
    let specs = specs_in("examples");
    assert!(specs.len() >= 5);
    specs
}

/// The YAML files in a folder of the repository.
pub(crate) fn specs_in(folder: &str) -> Vec<String> {
    let folder = fs::read_dir(repository().join(folder)).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let mut specs: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|it| it == "yaml"))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    specs.sort();
    specs
}

/// Every example, and every spec among the cases.
pub(crate) fn known_specs() -> Vec<String> {
    let cases =
        repository_file("tests/cases/models.jsonl") + &repository_file("tests/cases/graphs.jsonl");
    let spec = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["spec"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    examples()
        .into_iter()
        .chain(cases.lines().map(spec))
        .collect()
}

/// What `text` means: its spec, without places and warnings.
#[track_caller]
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

/// A seeded source of numbers below a bound.
pub(crate) fn dice(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        seed = seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    }
}
