//! Strategies of both players, as rows over the energy level.

use crate::solution::LOST;
use crate::{EdgeId, Game, Player, StateId};

/// What the controller is doing on a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Gaining or holding energy.
    GoodForEnergy,
    /// Forcing the play to a goal.
    Attractor,
}

/// From this level up to the next row's, take this edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    /// The lowest level of the row.
    pub from: u64,
    /// The edge to take.
    pub edge: EdgeId,
    /// Why it is taken.
    pub phase: Phase,
}

/// A controller strategy whose only memory is an energy counter that saturates at
/// [`bound`](Self::bound).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub(crate) bound: u64,
    pub(crate) credits: Vec<u64>,
    pub(crate) offsets: Vec<u32>,
    pub(crate) rows: Vec<Row>,
}

impl Strategy {
    /// A strategy for no state yet; [`push`](Self::push) adds them in order.
    pub fn new(bound: u64) -> Self {
        Self {
            bound,
            credits: Vec::new(),
            offsets: vec![0],
            rows: Vec::new(),
        }
    }

    /// Adds the next state: the level from which it claims to win, and rows in rising order, the
    /// first of which starts at that level. Lost states and the environment's have no rows.
    pub fn push(&mut self, credit: Option<u64>, rows: impl IntoIterator<Item = Row>) {
        self.credits.push(credit.unwrap_or(LOST));
        self.rows.extend(rows);
        self.offsets.push(self.rows.len() as u32);
    }

    /// The counter's highest value: at least every credit, and at most the capacity.
    pub fn bound(&self) -> u64 {
        self.bound
    }

    /// The least level from which the strategy claims to win at `state`.
    #[inline]
    pub fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.credits[state.index()]).filter(|&credit| credit != LOST)
    }

    /// The rows of `state`, by rising level.
    #[inline]
    pub fn rows(&self, state: StateId) -> &[Row] {
        &self.rows[self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }

    /// The row that applies at `state` and `level`.
    pub fn choose(&self, state: StateId, level: u64) -> Option<Row> {
        let rows = self.rows(state);
        let reached = rows.partition_point(|row| row.from <= level);
        rows[..reached].last().copied()
    }
}

/// The environment's strategy: it beats every controller that starts below a state's credit.
///
/// Without a capacity it is memoryless. With one, it may depend on the level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spoiler {
    pub(crate) offsets: Vec<u32>,
    /// Per state, by rising level: up to and including this level, take this edge.
    pub(crate) rows: Vec<(u64, EdgeId)>,
}

impl Spoiler {
    /// Takes the same edge at every level.
    pub(crate) fn memoryless(game: &Game, choice: impl Fn(StateId) -> Option<EdgeId>) -> Self {
        let (mut offsets, mut rows) = (vec![0], Vec::new());
        for state in game.states() {
            if game.owner(state) == Player::Environment {
                rows.extend(choice(state).map(|edge| (u64::MAX, edge)));
            }
            offsets.push(rows.len() as u32);
        }
        Self { offsets, rows }
    }

    /// The edge to take at the environment's `state`, where the controller has `level`.
    pub fn choose(&self, state: StateId, level: u64) -> Option<EdgeId> {
        let rows = &self.rows
            [self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize];
        rows.iter()
            .find_map(|&(top, edge)| (level <= top).then_some(edge))
    }
}
