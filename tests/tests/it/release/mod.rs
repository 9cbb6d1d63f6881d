//! What the releases promised. `tests/release/README.md` describes the data.

mod api;
mod auto_traits;
pub(crate) mod driver;
mod fingerprints;
mod format_2;
mod run_check;
mod saved;
mod subjects;
mod templates;

use std::path::PathBuf;

/// The path of a file of the release's data.
pub(crate) fn path(name: &str) -> PathBuf {
    joulesmith_tests::path("tests/release").join(name)
}

fn text(name: &str) -> String {
    joulesmith_tests::text(&format!("tests/release/{name}"))
}

/// The cells of each line below the header.
fn table(name: &str) -> Vec<Vec<String>> {
    let cells = |line: &str| line.split('\t').map(String::from).collect();
    text(name).lines().skip(1).map(cells).collect()
}
