//! The safe moves with the best long-run average reward: a Markov decision process over (spot, level).
//!
//! It is solved by relative value iteration, damped so that a device's daily cycle does not keep
//! the values swinging. Levels between the points of the [`Grid`] are interpolated. All of this is
//! approximate, which a wish may be. The arithmetic is IEEE's four operations in a fixed order, so
//! the result is the same everywhere.

mod averages;
mod grid;
mod process;
mod values;

pub(crate) use grid::Grid;
pub(crate) use process::Process;
