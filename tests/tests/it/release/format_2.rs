//! What release f8a0859 added: saved states of format 2, more calls, and more templates.

use joulesmith::{Emit, Language, Options, Problem};

use super::subjects::bytes;
use super::{path, table, text};
use crate::generated::toolchain::Folder;

/// The numbers of these calls, as in the release's `driver/subject.rs`.
const RESTORE: u8 = 4;
const MIGRATE: u8 = 5;
/// Where a saved state has the hash of the winning positions, of which today's controllers know more.
const REGION: std::ops::Range<usize> = 14..18;

fn own(name: &str) -> String {
    text(&format!("f8a0859/{name}"))
}

/// The calls that were made of the release's controller, each with its answer.
fn run(name: &str) -> Vec<Vec<String>> {
    table(&format!("f8a0859/runs/{name}.tsv"))
}

/// Compiles the folder's `NAME.rs` into `./rust`, whose argument is one of the `names`.
fn compile_rust(folder: &Folder, names: &[&str]) {
    let modules = names.iter().map(|name| format!("mod {name};"));
    let arms = names
        .iter()
        .map(|name| format!("{name:?} => drive::<{name}::Controller>(),"));
    let (modules, arms) = (String::from_iter(modules), String::from_iter(arms));
    let main =
        format!("fn main() {{ match &*std::env::args().nth(1).unwrap() {{ {arms} _ => {{}} }} }}");
    folder.write(
        "main.rs",
        &(own("driver/subject.rs") + &own("driver/driver.rs") + &modules + &main),
    );
    folder.run(folder.rust("rustc", "").args(["--edition=2021", "-orust"]));
}

/// The same for `NAME.h` and `./c`.
fn compile_c(folder: &Folder, names: &[&str]) {
    let (mut main, mut branches) = (own("driver/driver.c"), String::new());
    for name in names {
        main += &format!("#define DRIVE drive_{name}\n#include \"{name}.h\"\n#undef DRIVE\n");
        branches += &format!("if (!strcmp(word[words - 1], \"{name}\")) drive_{name}();\n");
    }
    folder.write("driver.h", &own("driver/driver.h"));
    folder.write(
        "main.c",
        &format!("{main}int main(int words, char **word) {{\n{branches}}}\n"),
    );
    folder.run(
        &mut folder
            .command("cc main.c -o c -std=c99 -fsanitize=undefined -fno-sanitize-recover=all"),
    );
}

/// The saved state in an answer, less what may differ from release to release.
fn state(answer: &str) -> Vec<u8> {
    let mut state = bytes(answer.rsplit(' ').next().unwrap());
    state.truncate(state.len() - size_of::<u32>());
    state[REGION].fill(0);
    state
}

/// Opens each state that the release saved in controllers from these `templates`, and carries on from it.
fn assert_states_open(templates: &std::path::Path) {
    let (folder, subjects) = (Folder::new(), table("f8a0859/subjects.tsv"));
    for subject in &subjects {
        let problem = Problem::load(path(&format!("f8a0859/specs/{}.yaml", subject[0]))).unwrap();
        let options = Options::new().shield(subject[1] == "yes");
        let options = subject[2]
            .parse()
            .into_iter()
            .fold(options, Options::max_table_bytes);
        let synthesis = problem.synthesize_with(&options).unwrap();
        for (language, extension) in [(Language::Rust, "rs"), (Language::C, "h")] {
            let code = synthesis
                .emit(&Emit::new(language).templates(templates))
                .unwrap();
            folder.write(&format!("{}.{extension}", subject[0]), &code);
        }
    }
    let names = Vec::from_iter(subjects.iter().map(|subject| &*subject[0]));
    compile_rust(&folder, &names);
    compile_c(&folder, &names);
    for name in names {
        let (run, mut calls) = (run(name), String::new());
        for (pair, number) in run.windows(2).zip([RESTORE, MIGRATE].into_iter().cycle()) {
            let saved = bytes(pair[0][1].rsplit(' ').next().unwrap());
            let values = String::from_iter(saved.iter().map(|byte| format!(" {byte}")));
            calls += &format!("{number} {}{values}\n{}\n", saved.len(), pair[1][0]);
        }
        let [rust, c] =
            ["rust", "c"].map(|program| folder.feed(&format!("./{program} {name}"), &calls));
        assert_eq!(rust, c, "{name}");
        let answers = Vec::from_iter(rust.lines());
        assert_eq!(answers.len(), 2 * (run.len() - 1), "{name}");
        for (pair, answers) in run.windows(2).zip(answers.chunks(2)) {
            let (mut then, mut now) = (state(&pair[0][1]), state(answers[0]));
            // A state that was adrift only for being unlisted is no longer.
            if then[5] == 2 {
                (then[5], now[5]) = (0, 0);
            }
            assert!(
                answers[0].starts_with("ok") && now == then,
                "{name}: {pair:?} {answers:?}"
            );
            assert_eq!(
                answers[1].starts_with("ok"),
                pair[1][1].starts_with("ok"),
                "{name}: {pair:?}"
            );
        }
    }
}

#[test]
fn saved_states_open_whole() {
    assert_states_open(&path("f8a0859/driver"));
}

#[test]
fn a_copy_of_the_releases_templates_still_works() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    for entry in std::fs::read_dir(path("f8a0859/templates")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        write(
            &name.replace("controller.", "copy."),
            own(&format!("templates/{name}")),
        );
    }
    for name in ["controller.rs.tera", "controller.h.tera"] {
        write(
            name,
            own(&format!("driver/{name}")).replace("builtin/controller.", "copy."),
        );
    }
    assert_states_open(folder.path());
}

#[test]
fn the_releases_code_repeats_its_runs_on_todays_runtime() {
    let (folder, names) = (Folder::new(), ["outcomes", "sensor_node"]);
    for name in names {
        folder.write(
            &format!("{name}.rs"),
            &own(&format!("generated/{name}.rs.txt")),
        );
    }
    compile_rust(&folder, &names);
    for name in names {
        let [calls, answers] = [0, 1]
            .map(|cell| String::from_iter(run(name).iter().map(|row| format!("{}\n", row[cell]))));
        assert_eq!(folder.feed(&format!("./rust {name}"), &calls), answers);
    }
}
