//! Tarjan's strongly connected components of a subgame, on a stack of its own.

use crate::{EdgeId, Game, StateId};

/// The place of a state that the search has not met. The others are heights on its stack, from 1.
const UNSEEN: u32 = 0;
/// The place of a state whose component is complete. It compares above every height.
const DONE: u32 = u32::MAX;

/// A state on the path of the depth-first search.
struct Visit {
    state: StateId,
    next_edge: u32,
    /// The lowest place on the stack that it is known to reach.
    lowest: u32,
}

/// Scratch space for a whole game, so that each search costs only as much as its subgame.
#[derive(Default)]
pub(crate) struct ComponentSearch {
    /// [`UNSEEN`] between searches, and empty before the first.
    places: Vec<u32>,
}

/// Components that wait to be solved. None has an edge to one that is handed out after it.
pub(crate) struct Components {
    /// Component by component, each in the order of the search.
    states: Vec<StateId>,
    sizes: std::vec::IntoIter<u32>,
    handed_out: usize,
}

impl Components {
    /// The number of components that wait.
    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// Their states, in the order in which they will be handed out.
    pub(crate) fn states(&self) -> &[StateId] {
        &self.states[self.handed_out..]
    }

    /// Hands out the next component.
    pub(crate) fn pop(&mut self) -> Option<&[StateId]> {
        let start = self.handed_out;
        self.handed_out += self.sizes.next()? as usize;
        Some(&self.states[start..self.handed_out])
    }
}

impl ComponentSearch {
    /// The components of the subgame on the states that are `inside`, all of which are among `roots`.
    pub(crate) fn run(
        &mut self,
        game: &Game,
        roots: impl Iterator<Item = StateId>,
        inside: impl Fn(StateId) -> bool,
    ) -> Components {
        self.places.resize(game.state_count(), UNSEEN);
        let places = self.places.as_mut_slice();
        let (mut states, mut sizes) = (Vec::new(), Vec::new());
        let (mut stack, mut path) = (Vec::new(), Vec::new());
        for root in roots {
            let mut found = (places[root.index()] == UNSEEN && inside(root)).then_some(root);
            loop {
                if let Some(state) = found.take() {
                    stack.push(state);
                    places[state.index()] = stack.len() as u32;
                    path.push(Visit {
                        state,
                        next_edge: game.first_edge(state).0,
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
                        UNSEEN => found = inside(target).then_some(target),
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
        for state in &states {
            places[state.index()] = UNSEEN;
        }
        Components {
            states,
            sizes: sizes.into_iter(),
            handed_out: 0,
        }
    }
}
