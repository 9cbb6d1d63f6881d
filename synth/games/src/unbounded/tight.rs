//! The parity game on the tight edges of a potential.

use super::arena::{Arena, Status};
use crate::{EdgeId, Game, Player, Priority, StateId, parity};

/// A copy of some states of an arena with the tight edges among them.
pub(super) struct TightGame {
    game: Game,
    /// The arena's edge behind each edge of the copy.
    edges: Vec<EdgeId>,
}

impl TightGame {
    /// Copies `states`. The environment wins at once where `is_sink` holds of the level; each of
    /// the others must have a tight edge into `states`.
    pub(super) fn new(
        arena: &mut Arena,
        states: &[StateId],
        is_sink: impl Fn(i64) -> bool,
    ) -> Self {
        // While a state is a member, `waiting` holds its number in the copy.
        for (number, state) in states.iter().enumerate() {
            arena.nodes[state.index()].waiting = number as u32;
        }
        arena.mark(states, Status::Member);
        let mut priorities = Vec::with_capacity(states.len());
        let mut offsets = vec![0];
        let (mut targets, mut edges) = (Vec::new(), Vec::new());
        for (number, &state) in states.iter().enumerate() {
            let level = arena.level(state);
            if is_sink(level) {
                priorities.push(Priority(1));
                targets.push(StateId(number as u32));
                edges.push(arena.choices[state.index()]);
            } else {
                priorities.push(arena.game.priority(state));
                for (edge, need) in arena.moves(state) {
                    let target = &arena.nodes[arena.game.target(edge).index()];
                    if need == level && target.status == Status::Member {
                        targets.push(StateId(target.waiting));
                        edges.push(edge);
                    }
                }
            }
            offsets.push(edges.len() as u32);
        }
        arena.mark(states, Status::Inside);
        let owners = states
            .iter()
            .map(|&state| arena.game.owner(state))
            .collect();
        let game = Game::from_arrays(owners, priorities, offsets, targets, vec![0; edges.len()])
            .expect("every copied state has a tight edge");
        Self { game, edges }
    }

    /// The winner of each state, in order, with the winner's edge in the arena if it moves there.
    pub(super) fn solve(&self) -> Vec<(Player, Option<EdgeId>)> {
        let solution = parity::solve(&self.game);
        let outcome = |state| {
            let winner = solution.winner(state);
            let choice = solution
                .choice(state)
                .filter(|_| self.game.owner(state) == winner);
            (winner, choice.map(|edge| self.edges[edge.index()]))
        };
        self.game.states().map(outcome).collect()
    }
}
