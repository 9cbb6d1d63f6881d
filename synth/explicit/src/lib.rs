//! The engine that lists every state. It is internal to Joulesmith: use the `joulesmith` crate.
//!
//! A transition system is explored into a game (`explore`), or the game is given. Its winning
//! positions and safe moves make a `subgame`. `manners` or a `reward` say which move is wished for, and
//! `design` settles whether that needs a shield. The result is compressed into a draft (`compile`).
//! The machine that this is lowered to is checked by code that sees none of that (`check`).

mod check;
mod compile;
mod design;
mod engine;
mod explore;
mod floor;
mod format_1;
mod gaps;
mod level_table;
mod manners;
mod ranks;
mod reward;
mod runs;
mod starts;
mod steps;
mod subgame;
#[cfg(test)]
mod tests;

pub use engine::Explicit;
pub use explore::{ModelListing, Search, explore};
pub use floor::{Levels, above};
pub use steps::step_edges;
