//! Runs the `joulesmith` binary as its users do.

mod answers;
mod exports;
mod faults;
mod files;
mod formats;
mod limits;
mod outputs;
mod preferences;
mod release;
mod report;
mod traces;
mod units;
mod warnings;
mod weather;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_joulesmith");

/// A folder that starts with the example specs.
struct Folder(TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for name in [
            "cubesat",
            "figure1",
            "irrigation",
            "sensor_node",
            "warehouse_robot",
        ]
        .map(|name| format!("{name}.yaml"))
        {
            fs::copy(
                Path::new(env!("CARGO_MANIFEST_DIR"))
                    .join("../../examples")
                    .join(&name),
                folder.path(&name),
            )
            .unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        Command::new(BINARY)
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap()
            .into()
    }

    /// Runs a shell line in which `$J` is the binary.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Ran {
        Command::new("sh")
            .args(["-c", line])
            .env("J", BINARY)
            .current_dir(&self.0)
            .output()
            .unwrap()
            .into()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in:\n{}", self.err);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
