//! The cases that the end-to-end tests share. Their answers were computed outside Joulesmith.

use std::path::{Path, PathBuf};

use serde_json::Value;

/// The path of a file in the repository.
pub fn path(from_root: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(from_root)
}

/// The text of a file in the repository.
pub fn text(from_root: &str) -> String {
    std::fs::read_to_string(path(from_root)).unwrap()
}

/// The lines of `tests/cases/NAME.jsonl`.
pub fn cases(name: &str) -> Vec<Value> {
    let lines = text(&format!("tests/cases/{name}.jsonl"));
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// A folder of other people's benchmarks. A test that needs one is marked `#[ignore]`.
pub fn outside_cases(folder: &str) -> PathBuf {
    let root = std::env::var_os("JOULESMITH_CASES").expect("JOULESMITH_CASES is not set");
    let folder = Path::new(&root).join(folder);
    assert!(folder.is_dir(), "{} is missing", folder.display());
    folder
}

/// One of the example specs, with its answers.
#[derive(Debug)]
pub struct Example {
    /// Where the spec is.
    pub path: PathBuf,
    /// Its capacity, if it has one.
    pub capacity: Option<u64>,
    /// The least initial level at that capacity.
    pub initial_credit: u64,
    /// The least capacity that wins.
    pub least_capacity: u64,
    /// The least initial level at the least capacity.
    pub credit_at_least_capacity: u64,
}

/// All example specs.
pub fn examples() -> Vec<Example> {
    let example = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        Example {
            path: path("examples").join(cells[0]),
            capacity: cells[1].parse().ok(),
            initial_credit: cells[2].parse().unwrap(),
            least_capacity: cells[3].parse().unwrap(),
            credit_at_least_capacity: cells[4].parse().unwrap(),
        }
    };
    text("tests/cases/examples.tsv")
        .lines()
        .skip(1)
        .map(example)
        .collect()
}
