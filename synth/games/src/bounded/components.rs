//! Splits a subgame into strongly connected components, to be solved one by one from the last.
//!
//! Solved together, every component is solved again whenever another needs a new round.

use super::level::Level;
use super::subgame::Subgame;
use crate::{EdgeId, StateId};

/// The components that wait, hidden from the solver. None that was revealed has an edge to them.
pub(super) struct Components<L> {
    /// Their states and widths. The next component is at the end.
    hidden: Vec<(StateId, L)>,
    sizes: Vec<u32>,
}

impl<L: Level> Components<L> {
    /// Hides all the open states, none of which is below `rank`, unless they are one component.
    /// `places` is zero before and after.
    pub(super) fn hide(subgame: &mut Subgame<L>, rank: usize, places: &mut [u32]) -> Option<Self> {
        let (states, mut sizes) = tarjan(subgame, rank, places);
        for state in &states {
            places[state.index()] = 0;
        }
        sizes.reverse();
        (sizes.len() > 1).then(|| {
            let hide = |&state| (state, subgame.hide(state));
            let hidden = states.iter().rev().map(hide).collect();
            Self { hidden, sizes }
        })
    }

    /// Opens the next component again, and returns its states.
    pub(super) fn reveal(&mut self, subgame: &mut Subgame<L>) -> Option<Vec<StateId>> {
        let start = self.hidden.len() - self.sizes.pop()? as usize;
        let states = self.hidden.drain(start..).map(|(state, width)| {
            subgame.reveal(state, width);
            state
        });
        Some(states.collect())
    }
}

/// A state on the path of the depth-first search.
struct Visit {
    state: StateId,
    next_edge: u32,
    /// The lowest place on the stack that it is known to reach.
    lowest: u32,
}

/// The open states component by component, each before those with an edge to it, and their sizes.
fn tarjan<L: Level>(
    subgame: &Subgame<L>,
    rank: usize,
    places: &mut [u32],
) -> (Vec<StateId>, Vec<u32>) {
    const DONE: u32 = u32::MAX;
    let game = subgame.game;
    let (mut states, mut sizes) = (Vec::new(), Vec::new());
    // A state's place is its height on the stack, from 1.
    let (mut stack, mut path) = (Vec::new(), Vec::new());
    for root in subgame.open_states(rank) {
        let mut found = (places[root.index()] == 0).then_some(root);
        loop {
            if let Some(state) = found.take() {
                stack.push(state);
                places[state.index()] = stack.len() as u32;
                path.push(Visit {
                    state,
                    next_edge: game.offsets[state.index()],
                    lowest: stack.len() as u32,
                });
            }
            let Some(visit) = path.last_mut() else {
                break;
            };
            if visit.next_edge < game.offsets[visit.state.index() + 1] {
                let target = game.target(EdgeId(visit.next_edge));
                visit.next_edge += 1;
                match places[target.index()] {
                    0 => found = subgame.is_open(target).then_some(target),
                    place => visit.lowest = visit.lowest.min(place),
                }
                continue;
            }
            let (lowest, place) = (visit.lowest, places[visit.state.index()]);
            path.pop();
            if lowest == place {
                sizes.push(stack.len() as u32 + 1 - place);
                for state in stack.drain(place as usize - 1..) {
                    places[state.index()] = DONE;
                    states.push(state);
                }
            } else if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
    }
    (states, sizes)
}
