//! Copies of parts of a game, and their reduction to energy parity games.

use super::ratio::Ratio;
use crate::unbounded::{self, ZeroCycles};
use crate::{EdgeId, Game, SolveError, StateId};

/// A part of a game, numbered afresh.
pub(super) struct Subgame {
    game: Game,
    /// Whether each edge counts as a step.
    counted: Vec<bool>,
    /// Each state's number in the whole game.
    pub origins: Vec<StateId>,
}

impl Subgame {
    pub(super) fn whole(game: &Game, counts: impl Fn(EdgeId) -> bool) -> Self {
        let edges = (0..game.edge_count() as u32).map(EdgeId);
        Self {
            game: game.clone(),
            counted: edges.map(counts).collect(),
            origins: game.states().collect(),
        }
    }

    /// The states whose value is at least `threshold`, or above it if cycles that just meet it are
    /// lost.
    ///
    /// The paper adds `1 / (n + 1)` to each weight, which only decides those cycles. Deciding them
    /// directly keeps the weights `n` times smaller.
    pub(super) fn reaches(
        &self,
        threshold: Ratio,
        ties: ZeroCycles,
    ) -> Result<Vec<bool>, SolveError> {
        let mut lead = self.game.clone();
        for (weight, &counted) in lead.weights.iter_mut().zip(&self.counted) {
            let due = if counted { threshold.numerator() } else { 0 };
            let exact = i128::from(*weight) * i128::from(threshold.denominator()) - i128::from(due);
            *weight = exact.try_into().map_err(|_| SolveError::Overflow)?;
        }
        unbounded::winners(&lead, ties)
    }

    /// The subgames on the environment's winning region and on the controller's.
    pub(super) fn split(self, won: &[bool]) -> [Self; 2] {
        let mut sizes = [0, 0];
        let mut number = |&side: &bool| {
            sizes[usize::from(side)] += 1;
            StateId(sizes[usize::from(side)] - 1)
        };
        let numbers: Vec<_> = won.iter().map(&mut number).collect();
        let mut parts = sizes.map(|size| Self {
            game: Game::with_room(size as usize),
            counted: Vec::new(),
            origins: Vec::new(),
        });
        for state in self.game.states() {
            let part = &mut parts[usize::from(won[state.index()])];
            for edge in self.game.edges(state) {
                let target = self.game.target(edge).index();
                if won[target] == won[state.index()] {
                    part.game.targets.push(numbers[target]);
                    part.game.weights.push(self.game.weight(edge));
                    part.counted.push(self.counted[edge.index()]);
                }
            }
            (part.game).end_state(self.game.owner(state), self.game.priority(state));
            part.origins.push(self.origins[state.index()]);
        }
        parts
    }
}
