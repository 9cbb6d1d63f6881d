//! Warnings about a PGSolver file that can be read, but may not mean what it says.

use joulesmith_games::{Game, Player, StateId};
use joulesmith_source::Diagnostic;

use super::scan::{Statements, locate};

/// A header that is neither the highest id nor the count. `file` is sorted by id.
pub(super) fn header(file: &Statements) -> Option<Diagnostic> {
    let (promised, span) = file.header.clone()?;
    let (count, highest) = (file.ids.len() as u64, *file.ids.last()?);
    if promised == highest || promised == count {
        return None;
    }
    let message = match promised > highest {
        true => "the header promises more vertices than the file has",
        false => "the header is neither the highest id nor the number of vertices",
    };
    let found = format!("the file has {count}, up to the id {highest}");
    let help = format!("check that the file is whole; if it is, write `parity {highest};`");
    Some(Diagnostic::warning(message).at(span, found).help(help))
}

/// Statements that a later one replaces. `statements` has the id and place of each, sorted.
pub(super) fn redefined(statements: &[(u64, usize)], text: &str) -> Option<Diagnostic> {
    let groups = statements.chunk_by(|(one, _), (other, _)| one == other);
    let mut repeated = groups.filter(|group| group.len() > 1);
    let &[(id, first), .., (_, last)] = repeated.next()? else {
        return None;
    };
    let message = format!("vertex {id} is defined more than once, and the last statement counts");
    let warning = Diagnostic::warning(message)
        .at(locate(text, last), "this one counts")
        .at(locate(text, first), "this one is dropped")
        .help("give each vertex one statement, with all its successors");
    Some(match repeated.count() {
        0 => warning,
        more => warning.note(format!("in all, {} vertices are redefined", more + 1)),
    })
}

/// Spot writes no `start`, begins with the start vertex, and has player 1 as its controller.
/// `order` gives each state's statement, in a file that has no `start` and is not sorted by id.
pub(super) fn dialect(game: &Game, ids: &[u64], order: &[usize], text: &str) -> Option<Diagnostic> {
    let first = order.iter().position(|&statement| statement == 0)?;
    let (first_id, lowest) = (ids[first], ids[0]);
    if is_laid_out_by_spot(game, StateId(first as u32), order) {
        return Some(
            Diagnostic::warning(
                "this looks like a game from Spot, whose controller is player 1, but here player 0 is",
            )
            .at(locate(text, 0), "Spot starts at the first vertex")
            .note(format!(
                "the verdict is for player 0 at vertex {lowest}; Spot calls the game realizable if player 0 loses at vertex {first_id}"
            ))
            .help(format!(
                "save the game as HOA, with `ltlsynt --print-game-hoa`; if player 0 is meant, add `start {first_id};`"
            )),
        );
    }
    (first != 0).then(|| {
        Diagnostic::warning(format!(
            "plays start at vertex {lowest}, the lowest id, though vertex {first_id} is listed first"
        ))
        .at(locate(text, 0), "Spot would start here")
        .help(format!("add `start {first_id};` or `start {lowest};` after the header"))
    })
}

/// Whether the players take turns from player 0 on, without weights, and the vertices are listed
/// depth first with the last successor ahead. Nothing else in the file tells who wrote it.
fn is_laid_out_by_spot(game: &Game, first: StateId, order: &[usize]) -> bool {
    let (mut pending, mut listed) = (vec![first], 0);
    while let Some(state) = pending.pop() {
        if order[state.index()] < listed {
            continue;
        }
        let is_a_turn =
            |edge| game.weight(edge) == 0 && game.owner(game.target(edge)) != game.owner(state);
        if order[state.index()] > listed || !game.edges(state).all(is_a_turn) {
            return false;
        }
        listed += 1;
        pending.extend(game.edges(state).map(|edge| game.target(edge)));
    }
    listed == order.len() && game.owner(first) == Player::Controller
}
