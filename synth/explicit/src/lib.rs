//! The engine that lists every state. It is internal to Joulesmith: use the `joulesmith` crate.

mod compile;
mod explore;

pub use compile::{Request, compile, lead_game, step_edges};
pub use explore::{ModelWorld, explore, explore_with};
