//! PGSolver, HOA and DOT for Joulesmith.

pub mod dot;
mod graph_world;
pub mod hoa;
pub mod pg;

pub use graph_world::GraphWorld;

/// The name of a game: its file's, or `otherwise`.
fn name_after(file_name: &str, otherwise: &str) -> String {
    let stem = std::path::Path::new(file_name).file_stem();
    stem.map_or(otherwise.into(), |stem| stem.to_string_lossy().into())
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
