//! The data that passes between Joulesmith's stages. It is internal to Joulesmith: use the
//! `joulesmith` crate.
//!
//! A spec is checked into a [`Model`], which is lowered once to a transition [`System`]. An
//! [`Engine`] answers questions about that, and writes its strategy down as a [`Draft`]. The draft
//! is lowered to a [`Machine`], which is checked and then printed.

mod case;
mod diagram;
mod draft;
mod engine;
mod eval;
mod expr;
mod fingerprint;
pub mod formula;
mod goal;
pub mod harvest;
mod ids;
mod income;
mod ladder;
mod listing;
mod lower;
pub mod machine;
mod model;
mod preferences;
mod reads;
mod signature;
pub mod support;
mod system;
mod worst;

pub use case::*;
pub use diagram::*;
pub use draft::*;
pub use engine::*;
pub use eval::*;
pub use expr::*;
pub use fingerprint::{meaning, region};
pub use goal::*;
pub use ids::*;
pub use income::*;
pub use ladder::*;
pub use listing::*;
pub use machine::{Machine, Run, RunFault};
pub use model::*;
pub use preferences::*;
pub use reads::*;
pub use signature::*;
pub use system::*;
