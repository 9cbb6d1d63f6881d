//! Compilers and other programs, run in a folder of their own.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use joulesmith_tests::{path, text};
use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub(crate) fn write(&self, name: &str, contents: &(impl AsRef<[u8]> + ?Sized)) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// A command from words that are parted by spaces.
    pub(crate) fn command(&self, words: &str) -> Command {
        let mut words = words.split_whitespace();
        let program = words.next().unwrap();
        let mut command = match program.strip_prefix("./") {
            Some(own) => Command::new(self.0.path().join(own)),
            None => Command::new(program),
        };
        command.args(words).current_dir(self.0.path());
        command
    }

    /// The output of a command that must succeed.
    pub(crate) fn run(&self, command: &mut Command) -> String {
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{command:?} failed:\n{errors}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The output of a command that reads `input`.
    pub(crate) fn feed(&self, words: &str, input: &str) -> String {
        // A file of its own, since tests share a folder.
        let mut file = tempfile::tempfile_in(self.0.path()).unwrap();
        file.write_all(input.as_bytes()).unwrap();
        file.rewind().unwrap();
        self.run(self.command(words).stdin(file))
    }

    /// Builds the runtime, and returns the command that compiles `main.rs` against it.
    pub(crate) fn rust(&self, compiler: &str, flags: &str) -> Command {
        let library = format!(
            "rustc --edition 2021 --crate-type rlib --crate-name joulesmith_runtime {flags}"
        );
        self.run(self.command(&library).arg(path("runtime/src/lib.rs")));
        self.command(&format!(
            "{compiler} main.rs --extern joulesmith_runtime=libjoulesmith_runtime.rlib {flags}"
        ))
    }
}

/// The flags under which a generated header must compile.
pub(crate) fn c_warnings() -> String {
    text("scripts/c-warnings")
}

/// Whether a program is installed. In CI it must be.
pub(crate) fn has(program: &str) -> bool {
    let found = Command::new(Path::new(program))
        .arg("--version")
        .output()
        .is_ok_and(|it| it.status.success());
    is_at_hand(program, found)
}

/// Whether a file of a package is installed. In CI it must be.
pub(crate) fn has_file(path: &str) -> bool {
    is_at_hand(path, Path::new(path).exists())
}

fn is_at_hand(what: &str, found: bool) -> bool {
    assert!(
        found || std::env::var_os("CI").is_none(),
        "{what} is missing"
    );
    if !found {
        eprintln!("skipped: {what} is missing");
    }
    found
}
