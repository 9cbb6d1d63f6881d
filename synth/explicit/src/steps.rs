//! Counting a game's plays in steps rather than in edges.

use std::borrow::Cow;

use joulesmith_games::{Capacity, Game, Player, Priority, StateId};
use joulesmith_ir::{Counter, Listing, Move};
use joulesmith_source::{Diagnostic, Limit};

/// For each edge of the listing's game, whether it is the one that carries a step's energy.
///
/// Every step has exactly one. A loop in which plays end counts as a step too, so every cycle has
/// one.
pub fn step_edges(listing: &dyn Listing) -> Vec<bool> {
    let game = listing.game();
    let positions = listing.positions();
    let mut is_position = vec![false; game.state_count()];
    for position in &positions {
        is_position[position.index()] = true;
    }
    let mut marked = vec![false; game.edge_count()];
    for state in game.states() {
        for edge in game.edges(state) {
            let target = game.target(edge);
            if !is_position[state.index()] {
                marked[edge.index()] |= target == state;
            } else if game.owner(state) == Player::Environment
                && game.owner(target) == Player::Controller
                && !is_position[target.index()]
            {
                for own in game.edges(target) {
                    let after = game.target(own);
                    match game.edges(after) {
                        replies if !is_position[after.index()] && replies.len() > 1 => {
                            replies.for_each(|reply| marked[reply.index()] = true)
                        }
                        _ => marked[own.index()] = true,
                    }
                }
            } else {
                marked[edge.index()] = true;
            }
        }
    }
    marked
}

/// The game whose weights are the changes of `counter`, and what that may rise to.
pub(crate) fn counted(
    listing: &dyn Listing,
    counter: Counter,
) -> Result<(Cow<'_, Game>, Capacity), Diagnostic> {
    let (numerator, denominator) = match counter {
        Counter::Battery(capacity) => return Ok((Cow::Borrowed(listing.game()), capacity)),
        Counter::Lead {
            numerator,
            denominator,
        } => (numerator, denominator),
    };
    let (game, marked, mut fits) = (listing.game(), step_edges(listing), true);
    let lead = game.with_weights(|edge| {
        let counter = Counter::Lead {
            numerator: if marked[edge.index()] { numerator } else { 0 },
            denominator,
        };
        let change = counter.change(game.weight(edge));
        fits &= change.is_some();
        change.unwrap_or(0)
    });
    if fits {
        return Ok((Cow::Owned(lead), Capacity::Unbounded));
    }
    let average = format!("{numerator}/{denominator}");
    let message = format!("a step's lead over an average of {average} does not fit in 64 bits");
    Err(Diagnostic::limit(Limit::Number, message)
        .help("ask for an average with a smaller denominator, or use a larger unit of energy"))
}

/// The least priority on the way of `step` from `position`, up to the next position.
pub(crate) fn priority(game: &Game, position: StateId, step: &Move) -> Priority {
    let first = step.reply.or(step.edge).map(|edge| game.target(edge));
    let onward = |&state: &StateId| game.edges(state).next().map(|edge| game.target(edge));
    let passed = std::iter::successors(first, onward).take_while(|&state| state != step.next);
    let priorities = passed.map(|state| game.priority(state));
    priorities.fold(game.priority(position), Ord::min)
}
