//! Exact solvers for energy parity games (Chatterjee and Doyen).
//!
//! The controller wins a play when the **least** priority seen infinitely often is even and the
//! energy level never goes negative.

pub mod acceptance;
mod bounded;
mod check;
mod game;
pub mod mean_payoff;
#[cfg(test)]
mod oracle;
pub mod parity;
pub mod sizing;
mod solution;
mod solve;
mod strategy;
mod unbounded;

pub use check::{Violation, check};
pub use game::{Capacity, EdgeId, Game, GameBuilder, GameError, Player, Priority, StateId};
pub use parity::ParitySolution;
pub use solution::{Solution, SolveError};
pub use solve::{solve, spoil, synthesize};
pub use strategy::{Phase, Row, Spoiler, Strategy};
