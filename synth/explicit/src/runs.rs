//! Games on the same graph with other rules, for questions about runs.

use joulesmith_games::{Game, ParitySolution, Player, Priority, StateId, parity};
use joulesmith_ir::Runs;

/// Solves the game with these owners and priorities, and no weights. Edges keep their ids.
fn recast(game: &Game, role: impl Fn(StateId) -> (Player, Priority)) -> ParitySolution {
    let (mut offsets, mut targets) = (vec![0], Vec::new());
    for state in game.states() {
        targets.extend(game.edges(state).map(|edge| game.target(edge)));
        offsets.push(targets.len() as u32);
    }
    let (owners, priorities) = game.states().map(role).unzip();
    let weights = vec![0; targets.len()];
    let recast = Game::from_arrays(owners, priorities, offsets, targets, weights);
    parity::solve(&recast.expect("it has the graph of a game"))
}

fn is_sink(game: &Game, state: StateId) -> bool {
    game.edges(state).all(|edge| game.target(edge) == state)
}

/// Who wins when only the losing sinks count.
pub(crate) fn survival(game: &Game) -> ParitySolution {
    recast(game, |state| {
        let priority = is_sink(game, state).then(|| game.priority(state));
        (game.owner(state), priority.unwrap_or_default())
    })
}

/// The environment wins this wherever such a run begins. A sink of the controller stands for a run
/// that has ended.
pub(crate) fn of_kind(game: &Game, kind: Runs) -> ParitySolution {
    recast(game, |state| {
        let priority = match kind {
            _ if game.owner(state) == Player::Controller && is_sink(game, state) => Priority(0),
            Runs::Endless => Priority(1),
            Runs::Losing => game.priority(state),
        };
        (Player::Environment, priority)
    })
}
