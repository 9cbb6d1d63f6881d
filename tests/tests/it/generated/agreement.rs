//! The samples' Rust and C compile cleanly, cannot panic, and do what the interpreter does.

use joulesmith::{Emit, Language};
use joulesmith_tests::text;

use super::samples::{GLUE, SAMPLES};
use super::script::Script;
use super::toolchain::{Folder, c_warnings, has};

/// The lints that generated code allows only where it would raise them.
const CONDITIONAL_LINTS: [&str; 4] = [
    "unused_variables",
    "clippy::unused_self",
    "clippy::unnecessary_wraps",
    "clippy::useless_conversion",
];

pub(super) fn glue(name: &str) -> String {
    text(&format!("{GLUE}/{name}"))
}

/// A folder with each sample's module, and the items of a crate that has all of them.
fn rust_crate(driver: &str) -> (Folder, String) {
    let folder = Folder::new();
    let mut items = glue("subject.rs") + &glue(driver);
    let mut arms = String::new();
    for (index, sample) in SAMPLES.iter().enumerate() {
        // A lint that is allowed for nothing then fails the build. Clippy spares a public module's API.
        let expect = |code: String, lint: &&str| {
            let [allow, expect] = ["allow", "expect"].map(|verb| format!("{verb}({lint})"));
            let public = |attribute| format!("{attribute}]\n    pub ");
            (code.replace(&allow, &expect)).replace(&public(&expect), &public(&allow))
        };
        let code = CONDITIONAL_LINTS.iter().fold(sample.rust.clone(), expect);
        folder.write(&format!("sample{index}.rs"), &code);
        items += &match index % 3 {
            0 => format!("/// A sample.\npub mod sample{index};\n"),
            1 => format!("mod sample{index};\n"),
            _ => format!(
                "/// A sample.\npub mod sample{index} {{ include!(\"sample{index}.rs\"); }}\n"
            ),
        };
        arms += &format!("{index} => drive::<sample{index}::Controller>(),\n");
    }
    (
        folder,
        items + &format!("fn pick(index: usize) {{ match index {{ {arms} _ => {{}} }} }}\n"),
    )
}

/// Compares a driver's answers to a sample's calls with the interpreter's.
pub(super) fn assert_agrees(origin: &str, script: &Script, answers: &str) {
    let lines = script
        .calls
        .lines()
        .zip(answers.lines().zip(script.answers.lines()));
    for (number, (call, (found, expected))) in lines.enumerate() {
        assert_eq!(found, expected, "call {number} ({call}) of {origin}");
    }
    assert_eq!(answers.lines().count(), script.answers.lines().count());
}

fn assert_answers(folder: &Folder) {
    for (index, sample) in SAMPLES.iter().enumerate() {
        let answers = folder.feed(&format!("./main {index}"), &sample.script.calls);
        assert_agrees(&sample.origin, &sample.script, &answers);
    }
}

#[test]
fn the_rust_is_clean_and_agrees_with_the_interpreter() {
    let (folder, items) = rust_crate("driver.rs");
    let main = "fn main() { pick(std::env::args().nth(1).unwrap().parse().unwrap()) }";
    folder.write("main.rs", &format!("//! Samples.\n{items}{main}"));
    let compiler = if has("clippy-driver") {
        "clippy-driver"
    } else {
        "rustc"
    };
    let lints = [
        "-Dwarnings",
        "-Dmissing_docs",
        "-Dunreachable_pub",
        "-Funsafe_code",
    ];
    folder.run(
        folder
            .rust(compiler, "")
            .args(["--edition", "2021"])
            .args(lints),
    );
    assert_answers(&folder);

    // A run of its own, since naming an old Rust turns other lints off.
    if compiler == "clippy-driver" {
        folder.write("clippy.toml", "msrv = \"1.80\"");
        let flags = [
            "--edition=2021",
            "--emit=metadata",
            "-Dclippy::incompatible_msrv",
        ];
        folder.run(
            folder
                .rust(compiler, "")
                .args(flags)
                .env("CLIPPY_CONF_DIR", "."),
        );
    }
}

/// Compiles all samples into one program, and runs each.
fn assert_c_is_clean_and_agrees(compiler: &str, flags: &str) {
    if !has(compiler) {
        return;
    }
    let folder = Folder::new();
    folder.write("driver.h", &glue("driver.h"));
    let (mut main, mut drivers) = (glue("driver.c"), String::new());
    for (index, sample) in SAMPLES.iter().enumerate() {
        folder.write(&format!("sample{index}.h"), &sample.c);
        main +=
            &format!("#define DRIVE drive{index}\n#include \"sample{index}.h\"\n#undef DRIVE\n");
        drivers += &format!("drive{index}, ");
    }
    main += &format!("static void (*const drivers[])(void) = {{{drivers}}};\n");
    main += "int main(int argc, char **argv) { drivers[atoi(argv[argc - 1])](); return 0; }\n";
    folder.write("main.c", &main);
    let warnings = c_warnings();
    folder.run(&mut folder.command(&format!("{compiler} {flags} {warnings} main.c -o main")));
    assert_answers(&folder);
}

#[test]
fn the_c_is_clean_and_agrees_with_the_interpreter() {
    let flags = "-std=c99 -fsanitize=undefined -fno-sanitize-recover=all";
    assert_c_is_clean_and_agrees("gcc", flags);
}

#[test]
fn the_c_is_clean_and_agrees_as_cpp() {
    assert_c_is_clean_and_agrees("g++", "-xc++ -std=c++11");
}

#[test]
fn the_c_is_clean_and_agrees_under_clang() {
    assert_c_is_clean_and_agrees("clang", "-std=c99");
    assert_c_is_clean_and_agrees("clang++", "-xc++ -std=c++11");
}

#[test]
#[cfg(target_os = "linux")]
fn no_call_has_a_path_to_a_panic() {
    let link = |(folder, items): (Folder, String)| {
        let entry = "#[unsafe(no_mangle)] extern \"C\" fn entry(index: usize) { pick(index) }";
        folder.write("main.rs", &format!("#![no_std]\n{items}{entry}"));
        let mut command = folder.rust("rustc", "-Copt-level=s -Cpanic=abort");
        command.args([
            "--edition=2024",
            "--crate-type=cdylib",
            "-Clto",
            "-Ccodegen-units=1",
        ]);
        let output = command
            .args(["-Clink-arg=-Wl,--no-undefined", "-lc"])
            .output()
            .unwrap();
        (
            output.status.success(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    let (linked, errors) = link(rust_crate("no_panic.rs"));
    assert!(linked, "{errors}");

    let faulty = glue("subject.rs")
        + &glue("no_panic.rs")
        + "fn pick(index: usize) { black_box([0; 3][index]); }";
    let (linked, errors) = link((Folder::new(), faulty));
    assert!(
        !linked && errors.contains("there_is_a_path_to_a_panic"),
        "{errors}"
    );
}

#[test]
fn rustfmt_does_not_make_a_file_stale() {
    if !has("rustfmt") {
        return;
    }
    let folder = Folder::new();
    for (index, sample) in SAMPLES.iter().enumerate().step_by(2) {
        folder.write("sample.rs", &sample.rust);
        let edition = [2021, 2024][index / 2 % 2];
        folder.run(&mut folder.command(&format!("rustfmt --edition {edition} sample.rs")));
        let same = Emit::new(Language::Rust).same_code(&sample.rust, &folder.read("sample.rs"));
        assert!(same, "{}", sample.origin);
    }
}
