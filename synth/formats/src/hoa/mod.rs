//! Reads an automaton in HOA or extended HOA as a game.
//!
//! The text is parsed into an automaton whose labels are binary decision diagrams. At each state
//! the environment's assignments are split into classes by the edges that they leave open, and the
//! states are paired with a parity automaton for the `Acceptance:` formula.

mod acceptance;
mod automaton;
mod body;
mod formula;
mod header;
mod labels;
mod lexer;
mod listing;
mod other_items;
mod product;
mod signature;
mod split;
#[cfg(test)]
mod tests;
mod turns;

use joulesmith_source::{Diagnostic, Diagnostics, Limits, Source};

pub use listing::HoaListing;

/// Reads the one automaton in `source`, with warnings.
///
/// With `controllable-AP`, the environment picks its propositions and then the controller its own.
/// With `spot-state-player`, each state's owner picks the edge. With neither, the controller does.
/// Alternating automata are refused, and so are nondeterministic ones in which the environment has
/// a proposition.
pub fn read(source: &Source, limits: &Limits) -> Result<(HoaListing, Diagnostics), Diagnostic> {
    let mut warnings = Vec::new();
    let automaton = automaton::Automaton::parse(source.text(), limits, &mut warnings)?;
    let is_extended = source.name().to_ascii_lowercase().ends_with(".ehoa");
    if is_extended && !automaton.names_players && !automaton.labels.propositions.is_empty() {
        let message = "there is no `controllable-AP:`, so the controller sets every proposition";
        let warning = Diagnostic::warning(message)
            .at(0..0, "the name says that this is extended HOA")
            .help("list the controller's propositions by number, as in `controllable-AP: 1 2`");
        warnings.push(warning);
    }
    Ok((HoaListing::new(source.name(), automaton, limits)?, warnings))
}
