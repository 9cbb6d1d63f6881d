//! The report, as text and in a browser.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod chromium;
mod pages;

use std::path::{Path, PathBuf};

use joulesmith::{Loader, Problem};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn example(name: &str, loader: Loader) -> Problem {
    loader
        .load(root().join(format!("examples/{name}.yaml")))
        .unwrap()
}
