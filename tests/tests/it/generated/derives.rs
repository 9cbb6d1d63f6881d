//! Every derive of `core` compiles by each of its paths, or is refused with the reason.

use joulesmith::{Emit, Error, Loader, Problem};

use super::toolchain::Folder;

const SPEC: &str = "
inputs: {sky: [clear, dull], warm: bool, load: 3..=5, drift: -2..=2, cold: -9..=-4}
state: {left: {type: 0..=7, init: 6}}
actions: {send: {params: {power: 1..=2}}, rest: }";

fn code(problem: &Problem, derives: &[impl AsRef<str>]) -> Result<String, Error> {
    let emit = derives
        .iter()
        .map(AsRef::as_ref)
        .fold(Emit::default(), Emit::derive);
    problem.synthesize()?.emit(&emit)
}

/// `code` as a module, with a proof that its types have the trait at `path`.
fn module(index: usize, code: &str, path: &str) -> String {
    format!(
        "pub mod m{index} {{ {code}
            const fn has<T: {path}>() {{}}
            const _: [(); 3] = [has::<Inputs>(), has::<Action>(), has::<State>()];
        }}\n"
    )
}

#[test]
fn each_path_compiles_without_std() {
    let problem = Problem::from_yaml(SPEC).unwrap();
    let plain = code(&problem, &[""; 0]).unwrap();
    let paths = |module: &str, name: &str| {
        let homes = [module, "prelude::v1", "prelude::rust_2021"];
        let roots = ["core", "::core", "std", ":: std"];
        let full = roots
            .into_iter()
            .flat_map(|root| homes.map(|home| format!("{root}::{home}::{name}")));
        full.chain([name.to_owned(), format!("r#{name}")])
            .collect::<Vec<_>>()
    };
    for (module, name) in [
        ("clone", "Clone"),
        ("marker", "Copy"),
        ("fmt", "Debug"),
        ("cmp", "PartialEq"),
        ("cmp", "Eq"),
        ("hash", "Hash"),
    ] {
        assert_eq!(
            code(&problem, &paths(module, name)).unwrap(),
            plain,
            "{name}"
        );
    }

    let mut modules = std::collections::BTreeSet::new();
    for (module, name) in [
        ("cmp", "PartialOrd"),
        ("cmp", "Ord"),
        ("default", "Default"),
    ] {
        let paths = paths(module, name);
        for derives in paths.chunks(1).chain([&paths[..]]) {
            modules.insert((code(&problem, derives).unwrap(), name));
        }
    }
    // No inputs and no variables; and an only action, whose params collide by name.
    let automaton = r#"HOA: v1 Start: 0 AP: 4 "x < 2" "x > 2" "go" "Go" controllable-AP: 2 3
        Acceptance: 0 t --BODY-- State: 0 [0 & 2 | !0 & 3] 0 --END--"#;
    for (file, text) in [("a.yaml", "actions: {rest: }"), ("a.hoa", automaton)] {
        let problem = Loader::new().parse(file, text).unwrap();
        let all = code(
            &problem,
            &["core::cmp::Ord", "Default", "std::cmp::PartialOrd"],
        );
        modules.insert((all.unwrap(), "Ord + Default"));
    }
    let modules = modules.iter().enumerate();
    let text: String = modules
        .map(|(index, (code, name))| module(index, code, name))
        .collect();
    let folder = Folder::new();
    folder.write("main.rs", &format!("#![no_std]\n{text}"));
    folder.run(&mut folder.rust(
        "clippy-driver --edition 2024 --crate-type lib --emit metadata -D warnings",
        "",
    ));
}

#[test]
fn defaults_are_within_their_ranges() {
    let code = code(&Problem::from_yaml(SPEC).unwrap(), &["Default"]).unwrap();
    let folder = Folder::new();
    let main = r#"fn main() {
        print!("{:?} {:?} {:?}", Inputs::default(), Action::default(), State::default());
    }"#;
    folder.write("main.rs", &format!("{code}\n{main}"));
    folder.run(&mut folder.rust("rustc --edition 2024", ""));
    assert_eq!(
        folder.run(&mut folder.command("./main")),
        "Inputs { sky: Clear, warm: false, load: 3, drift: 0, cold: -4 } Send { power: 1 } State { left: 6 }"
    );
}

#[test]
fn what_cannot_compile_is_refused() {
    let problem = Problem::from_yaml(SPEC).unwrap();
    for (path, reason) in [
        ("core::Hash", "write `Hash`"),
        ("std::ops::Ord", "write `Ord`"),
        ("core::fmt::Display", "no such derive"),
        ("core::marker::CoercePointee", "no such derive"),
        ("PartialOrd<u8>", "not a path"),
        ("Ord, Default", "not a path"),
    ] {
        let message = code(&problem, &[path]).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
