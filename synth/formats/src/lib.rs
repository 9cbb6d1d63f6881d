//! PGSolver, HOA and DOT for Joulesmith.

pub mod dot;
mod graph_world;
pub mod hoa;
pub mod pg;

pub use graph_world::GraphWorld;
