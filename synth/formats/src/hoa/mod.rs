//! Reads an automaton in HOA or extended HOA as a game.
//!
//! The text is parsed into an automaton whose labels are binary decision diagrams. At each state
//! the environment's assignments are split into classes by the edges that they leave open, and the
//! states are paired with a parity automaton for the `Acceptance:` formula.

mod acceptance;
mod arena;
mod automaton;
mod body;
mod formula;
mod header;
mod labels;
mod lexer;
mod signature;
mod split;
#[cfg(test)]
mod tests;
mod world;

use joulesmith_source::{Diagnostic, Limits, Source};

pub use world::HoaWorld;

/// Reads the one automaton in `source`.
///
/// With `controllable-AP`, the environment picks its propositions and then the controller its own.
/// Without it the controller picks the edge. Alternating automata are refused, and so are
/// nondeterministic ones in which the environment has a proposition.
pub fn read(source: &Source, limits: &Limits) -> Result<HoaWorld, Diagnostic> {
    let mut automaton = automaton::Automaton::parse(source.text())?;
    let arena = arena::Arena::build(&mut automaton, limits)?;
    Ok(HoaWorld::new(source.name(), automaton, arena))
}
