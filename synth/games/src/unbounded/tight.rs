//! The parity game on the tight edges of a potential.

use super::subgame::{Status, Subgame};
use crate::{EdgeId, Game, Player, Priority, StateId, parity};

/// Solves a copy of `states` with the tight edges among them. The environment wins at once where
/// `is_sink` holds of the level; each of the others must have a tight edge into `states`.
///
/// Returns the winner of each state, in order, with the winner's edge if it moves there.
pub(super) fn solve(
    subgame: &mut Subgame,
    states: &[StateId],
    is_sink: impl Fn(i64) -> bool,
) -> Vec<(Player, Option<EdgeId>)> {
    for (number, state) in (0..).zip(states) {
        let node = &mut subgame.nodes[state.index()];
        (node.status, node.number) = (Status::Member, number);
    }
    let mut copy = Game::with_room(states.len());
    // The game's edge behind each edge of the copy.
    let mut edges = Vec::new();
    for &state in states {
        let node = &subgame.nodes[state.index()];
        if is_sink(node.level) {
            copy.targets.push(StateId(node.number));
            edges.push(subgame.choices[state.index()]);
            copy.end_state(node.owner, Priority(1));
            continue;
        }
        for (edge, need) in subgame.moves(state) {
            let target = &subgame.nodes[subgame.game.target(edge).index()];
            if need == node.level && target.status == Status::Member {
                copy.targets.push(StateId(target.number));
                edges.push(edge);
            }
        }
        copy.end_state(node.owner, subgame.game.priority(state));
    }
    copy.weights = vec![0; edges.len()];
    subgame.mark(states, Status::Inside);
    let solution = parity::solve(&copy);
    let answer = |state| {
        let choice = solution.choice(state).map(|edge| edges[edge.index()]);
        (solution.winner(state), choice)
    };
    copy.states().map(answer).collect()
}
