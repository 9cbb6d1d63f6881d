//! From partial functions to one small shared diagram.
//!
//! A function starts as an ordered diagram with many-way nodes and a free leaf (`forest`).
//! `settle` spends the freedom on merging nodes, `order` looks for the order of subjects that
//! leaves the fewest, and `emit` turns each into comparisons. No step changes the function where
//! it is defined. Both searches are greedy, and count their work instead of reading a clock.

mod emit;
mod forest;
mod order;
mod settle;

pub use emit::Emitter;
pub use forest::{Branch, Forest, Id, LEAF};
pub use order::compress;
