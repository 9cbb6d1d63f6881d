//! Solving a subgame one strongly connected component at a time, from the last one back.
//!
//! Whether some credit wins does not depend on how a play starts, so the regions of a later
//! component are final. This makes chains linear, where Algorithm 1 alone takes a call or a round
//! for each link.

use super::arena::{Arena, Status};
use super::plan::Regions;
use crate::{Player, StateId};

/// For each state, the number of the last split that decided it, and for whom.
pub(super) type Verdicts = [(u64, Player)];

/// A subgame of several components. Only the one being solved is inside the arena.
pub(super) struct Split {
    number: u64,
    /// The components still to do, the next one last.
    pending: Vec<Vec<StateId>>,
    decided: Regions,
}

impl Split {
    /// Takes the subgame on `states` out of the arena. No other split may have the same `number`.
    pub(super) fn new(arena: &mut Arena, states: &[StateId], number: u64) -> Self {
        let mut pending = remove_components(arena, states);
        pending.reverse();
        Self {
            number,
            pending,
            decided: Regions::default(),
        }
    }

    /// Puts the next component into the arena, less what the decided states attract.
    pub(super) fn next(
        &mut self,
        arena: &mut Arena,
        verdicts: &mut Verdicts,
    ) -> Option<Vec<StateId>> {
        let game = arena.game;
        let mut states = self.pending.pop()?;
        arena.mark(&states, Status::Inside);
        let mut attracted = Regions::default();
        for &state in &states {
            let owner = game.owner(state);
            let exit = game
                .edges(state)
                .find(|&edge| verdicts[game.target(edge).index()] == (self.number, owner));
            let winner = match exit {
                Some(edge) => {
                    arena.choices[state.index()] = edge;
                    owner
                }
                None if arena.moves(state).next().is_none() => owner.opponent(),
                None => continue,
            };
            match winner {
                Player::Controller => attracted.won.states.push(state),
                Player::Environment => attracted.lost.push(state),
            }
        }
        // A way out that the arena does not show keeps these from the environment's attractor.
        for state in &attracted.won.states {
            let node = &mut arena.nodes[state.index()];
            (node.status, node.waiting) = (Status::Counted, u32::MAX);
        }
        arena.remove_attractor(Player::Environment, &mut attracted.lost);
        attracted.won.attract(arena, 0);
        self.decide(arena, verdicts, attracted);
        states.retain(|&state| arena.contains(state));
        Some(states)
    }

    /// Notes the winners of some states, and takes them out of the arena.
    pub(super) fn decide(&mut self, arena: &mut Arena, verdicts: &mut Verdicts, regions: Regions) {
        for (states, winner) in [
            (&regions.won.states, Player::Controller),
            (&regions.lost, Player::Environment),
        ] {
            arena.mark(states, Status::Outside);
            for state in states {
                verdicts[state.index()] = (self.number, winner);
            }
        }
        self.decided.won.append(regions.won);
        self.decided.lost.extend(regions.lost);
    }

    /// Puts the subgame back into the arena.
    pub(super) fn finish(self, arena: &mut Arena) -> Regions {
        arena.mark(&self.decided.won.states, Status::Inside);
        arena.mark(&self.decided.lost, Status::Inside);
        self.decided
    }
}

/// Gabow's path-based search. An edge leads only to its own component or to an earlier one.
fn remove_components(arena: &mut Arena, states: &[StateId]) -> Vec<Vec<StateId>> {
    let game = arena.game;
    let mut components = Vec::new();
    // The states met and not yet assigned. They are members, and `waiting` is their place here.
    let mut open = Vec::new();
    // The places at which a component may start.
    let mut starts = Vec::new();
    let mut path = Vec::new();
    for &root in states {
        let mut next = Some(root);
        loop {
            if let Some(state) = next {
                let node = &mut arena.nodes[state.index()];
                if node.status == Status::Inside {
                    (node.status, node.waiting) = (Status::Member, open.len() as u32);
                    starts.push(node.waiting);
                    open.push(state);
                    path.push((node.waiting, game.edges(state)));
                } else if node.status == Status::Member {
                    while starts.pop_if(|start| *start > node.waiting).is_some() {}
                }
            } else if let Some((place, _)) = path.pop()
                && starts.pop_if(|start| *start == place).is_some()
            {
                let component = open[place as usize..].to_vec();
                open.truncate(place as usize);
                arena.mark(&component, Status::Outside);
                components.push(component);
            }
            let Some((_, edges)) = path.last_mut() else {
                break;
            };
            next = edges.next().map(|edge| game.target(edge));
        }
    }
    components
}
