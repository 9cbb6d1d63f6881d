//! Least credits as nested fixed points.
//!
//! A set of positions and levels that is closed upwards is a function from positions to their least
//! level. Union is then the minimum, and one step backwards is [`Rules::before`]. The fixed points nest
//! as the goals' Zielonka tree does (Hausmann, Lehaut and Piterman), so their phase is not in the diagram.

mod drain;
mod fixpoint;
mod ranks;
mod rules;
mod tree;
mod unbounded;

pub(crate) use fixpoint::Solver;
pub(crate) use ranks::{Certificate, progress, ranks};
pub(crate) use rules::{LOST, Play, Rules};
pub(crate) use tree::Node;
pub(crate) use unbounded::{Solution, credit_without_limit, solve};
