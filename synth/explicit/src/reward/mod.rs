//! The safe moves with the best long-run average reward: a Markov decision process over (vertex, level).
//!
//! Policy iteration solves it on a [`Grid`] of levels, and a `chain` gives each policy's values, so
//! a long wait for energy costs no more than a short one. The `search` ends when what
//! a policy earns is within a tolerance of a bound on all policies. It counts work, not time, and its
//! arithmetic is IEEE's in a fixed order, so the result is the same everywhere.

mod chain;
mod factors;
mod grid;
mod optimum;
mod process;
mod search;
mod space;

pub(crate) use grid::Grid;
pub(crate) use optimum::Optimum;
pub(crate) use process::Process;

/// The long run is a run of this many steps on average. With an end, however far, every policy has
/// finite values, also one that is periodic or that can come to several closed sets of states.
const LONG_RUN: f64 = (1u64 << 32) as f64;
