//! The engine that lists no states. It is internal to Joulesmith: use the `joulesmith` crate.
//!
//! A transition system's steps become decision diagrams (`game`), over variables in a fixed order
//! (`order`). One diagram maps each position to its least credit, and nested fixed points find it
//! (`solve`), as in the energy mu-calculus of Amram, Maoz, Pistiner and Ringert. `design` makes a
//! controller of that, which `check` proves without the solver.

mod check;
mod dd;
mod design;
mod encode;
mod engine;
mod game;
mod order;
mod reach;
mod solve;
mod space;

pub use engine::{Progress, Symbolic, Usage};
