//! The data that passes between Joulesmith's stages. It is internal to Joulesmith: use the
//! `joulesmith` crate.
//!
//! A spec is checked into a [`Model`] or a [`Graph`]. Either becomes a [`Listing`]: a game together
//! with what its states and edges mean. A strategy for that game is compressed into a
//! [`Machine`], which the back ends print.

mod bounds;
mod case;
mod diagram;
mod eval;
mod expr;
mod fingerprint;
mod listing;
mod machine;
mod model;
mod run;
mod signature;

pub use bounds::*;
pub use case::*;
pub use diagram::*;
pub use eval::*;
pub use expr::*;
pub use listing::*;
pub use machine::*;
pub use model::*;
pub use run::*;
pub use signature::*;
