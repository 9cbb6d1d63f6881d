//! PGSolver's format, with weights on successors.
//!
//! ```text
//! parity 2;
//! start 1;
//! 0 2 0 1:-7,2 "a label";
//! 1 1 1 0:3;
//! 2 0 1 2;
//! ```
//!
//! A vertex is `id priority owner successors`. Player 0 is the controller, and wins when the
//! **greatest** priority seen infinitely often is even. A [`Graph`](joulesmith_ir::Graph) goes by
//! the least, so reading and writing both turn the priorities around.

mod doubts;
mod read;
mod scan;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use write::{write, write_regions, write_solution};
