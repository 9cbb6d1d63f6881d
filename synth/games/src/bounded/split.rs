//! Splits a subgame into strongly connected components, to be solved one by one from the last.
//!
//! Solved together, every component is solved again whenever another needs a new round.

use super::level::Level;
use super::subgame::Subgame;
use crate::StateId;
use crate::components::{ComponentSearch, Components};

/// The components that wait, hidden from the solver. None that was revealed has an edge to them.
pub(super) struct Split<L> {
    components: Components,
    /// The widths of their states, in order.
    widths: std::vec::IntoIter<L>,
}

impl<L: Level> Split<L> {
    /// Hides all the open states, none of which is below `rank`, unless they are one component.
    pub(super) fn hide(
        subgame: &mut Subgame<L>,
        rank: usize,
        search: &mut ComponentSearch,
    ) -> Option<Self> {
        let components = search.run(subgame.game, subgame.open_states(rank), |state| {
            subgame.is_open(state)
        });
        (components.len() > 1).then(|| {
            let states = components.states().iter();
            let widths: Vec<_> = states.map(|&state| subgame.hide(state)).collect();
            let widths = widths.into_iter();
            Self { components, widths }
        })
    }

    /// Opens the next component again, and returns its states.
    pub(super) fn reveal(&mut self, subgame: &mut Subgame<L>) -> Option<&[StateId]> {
        let states = self.components.pop()?;
        for (&state, width) in states.iter().zip(&mut self.widths) {
            subgame.reveal(state, width);
        }
        Some(states)
    }
}
