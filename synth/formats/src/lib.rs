//! PGSolver, HOA and DOT for Joulesmith.

pub mod dot;
mod graph_listing;
pub mod hoa;
pub mod pg;

use joulesmith_source::{Diagnostic, Limit, Span};

pub use graph_listing::GraphListing;

/// The name of a game: its file's, or `otherwise`.
fn name_after(file_name: &str, otherwise: &str) -> String {
    let stem = std::path::Path::new(file_name).file_stem();
    stem.map_or(otherwise.into(), |stem| stem.to_string_lossy().into())
}

/// An error at `span`, with the way out.
fn error(span: impl Into<Span>, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).at(span, "").help(help)
}

/// The error for a game with more than `most` states or edges, as `which` says.
fn too_large(which: Limit, most: u64) -> Diagnostic {
    let things = match which {
        Limit::States => "states",
        _ => "edges",
    };
    Diagnostic::limit(which, format!("the game has more than {most} {things}"))
        .help(format!("raise the limit with `--max-{things}`"))
}

/// The same `cases` on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
