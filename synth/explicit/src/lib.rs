//! The engine that lists every state. It is internal to Joulesmith: use the `joulesmith` crate.
//!
//! A transition system is explored into a game (`explore`), or the game is given. A strategy for it
//! is compressed into a draft (`compile`). The machine that this is lowered to is then checked, by
//! code that sees neither the strategy nor how it was compressed (`check`).

mod check;
mod compile;
mod engine;
mod explore;
mod gaps;
mod lead;
mod runs;
#[cfg(test)]
mod tests;

pub use engine::Explicit;
pub use explore::{ModelWorld, explore};
pub use lead::step_edges;
