//! What an attractor notes about each state while it runs.

use super::bits::Bits;
use super::level::Level;
use super::worklist::Worklist;
use crate::{EdgeId, Game, StateId};

/// Notes on every state, which one attractor after another uses and leaves blank.
pub(super) struct Scratch<L> {
    /// The edge behind a state's last move, or by which the other player last resisted.
    pub(super) choices: Vec<EdgeId>,
    pub(super) worklist: Worklist,
    /// The states that have moved in this phase.
    pub(super) moved: Bits,
    /// A set for one step of the work at a time.
    pub(super) marked: Bits,
    pub(super) labels: Vec<Label<L>>,
    pub(super) ways: Vec<Ways>,
}

impl<L: Level> Scratch<L> {
    pub(super) fn new(game: &Game) -> Self {
        let states = game.state_count();
        Self {
            choices: game.states().map(|state| game.first_edge(state)).collect(),
            worklist: Worklist::new(states),
            moved: Bits::new(states),
            marked: Bits::new(states),
            labels: vec![Label::BLANK; states],
            ways: vec![Ways::default(); states],
        }
    }
}

/// What is known of the direct ways from one state.
#[derive(Clone, Copy, Default)]
pub(super) struct Ways {
    pub(super) count: u8,
    /// Whether the last has a gain on it. No other can come back to its start and be cheaper.
    pub(super) gains: bool,
}

/// All that a jump needs to know of an edge's source, in one cache line.
#[derive(Clone, Copy)]
pub(super) struct Label<L> {
    /// The shortest distance so far.
    pub(super) distance: L,
    pub(super) reach: L,
    /// The target of the attracting player's edge, or [`ANY`] at the opponent's state.
    pub(super) via: StateId,
    /// That edge's surplus.
    pub(super) surplus: L,
}

/// The `via` of a state that may take any of its edges.
pub(super) const ANY: StateId = StateId(u32::MAX);

impl<L: Level> Label<L> {
    /// The label of a state outside the jump, on which no edge improves.
    pub(super) const BLANK: Self = Self {
        distance: L::ZERO,
        reach: L::ZERO,
        via: StateId(0),
        surplus: L::ZERO,
    };
}
