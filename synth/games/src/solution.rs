//! What a solver answers.

use crate::{Player, StateId};

/// The credit of a state from which no level wins.
pub(crate) const LOST: u64 = u64::MAX;

/// The least winning level of every state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) credits: Vec<u64>,
}

impl Solution {
    /// The least level from which the controller wins at `state`, or `None` if no level does.
    #[inline]
    pub fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.credits[state.index()]).filter(|&credit| credit != LOST)
    }

    /// Every state's credit, in order.
    pub fn credits(&self) -> impl ExactSizeIterator<Item = Option<u64>> + '_ {
        (0..self.credits.len() as u32).map(|state| self.credit(StateId(state)))
    }

    /// Who wins at `state` when the controller may pick the initial level.
    pub fn winner(&self, state: StateId) -> Player {
        match self.credit(state) {
            Some(_) => Player::Controller,
            None => Player::Environment,
        }
    }

    /// The states that `player` wins.
    pub fn region(&self, player: Player) -> impl Iterator<Item = StateId> + '_ {
        (0..self.credits.len() as u32)
            .map(StateId)
            .filter(move |&state| self.winner(state) == player)
    }
}

/// Why a game was not solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// An exact answer needs larger numbers than the solver holds.
    #[error("the energy levels of this game do not fit in 63 bits")]
    Overflow,
}
