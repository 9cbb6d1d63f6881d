//! Solving a subgame one strongly connected component at a time, from the last one back.
//!
//! Whether some credit wins does not depend on how a play starts, so the regions of a later
//! component are final. This makes chains linear, where Algorithm 1 alone takes a call or a round
//! for each link.

use super::plan::Regions;
use super::subgame::{Status, Subgame};
use crate::components::{ComponentSearch, Components};
use crate::{Player, StateId};

/// What all splits of one game share.
#[derive(Default)]
pub(super) struct Splits {
    search: ComponentSearch,
    count: u64,
    /// For each state, the number of the last split that decided it, and for whom.
    verdicts: Vec<(u64, Player)>,
}

/// Several components, of which only the one being solved is inside the subgame.
pub(super) struct Split {
    number: u64,
    pending: Components,
    decided: Regions,
}

impl Split {
    /// Takes `states`, which are all of the subgame, out of it.
    pub(super) fn new(subgame: &mut Subgame, splits: &mut Splits, states: &[StateId]) -> Self {
        splits.count += 1;
        (splits.verdicts).resize(subgame.nodes.len(), (0, Player::Controller));
        let roots = states.iter().copied();
        let pending = (splits.search).run(subgame.game, roots, |state| subgame.contains(state));
        subgame.mark(pending.states(), Status::Outside);
        Self {
            number: splits.count,
            pending,
            decided: Regions::default(),
        }
    }

    /// Puts the next component into the subgame, less what the decided states attract.
    pub(super) fn next(
        &mut self,
        subgame: &mut Subgame,
        splits: &mut Splits,
    ) -> Option<Vec<StateId>> {
        let game = subgame.game;
        let mut states = self.pending.pop()?.to_vec();
        subgame.mark(&states, Status::Inside);
        let mut attracted = Regions::default();
        for &state in &states {
            let owner = game.owner(state);
            let exit = game
                .edges(state)
                .find(|&edge| splits.verdicts[game.target(edge).index()] == (self.number, owner));
            let winner = match exit {
                Some(edge) => {
                    subgame.choices[state.index()] = edge;
                    owner
                }
                None if subgame.moves(state).next().is_none() => owner.opponent(),
                None => continue,
            };
            match winner {
                Player::Controller => attracted.won.states.push(state),
                Player::Environment => attracted.lost.push(state),
            }
        }
        // These have a way out that the subgame does not show, so in the environment's attractor
        // they wait on more edges than it can strike off.
        for state in &attracted.won.states {
            let node = &mut subgame.nodes[state.index()];
            (node.status, node.waiting) = (Status::Counted, u32::MAX);
        }
        subgame.remove_attractor(Player::Environment, &mut attracted.lost);
        attracted.won.attract(subgame, 0);
        self.decide(subgame, splits, attracted);
        states.retain(|&state| subgame.contains(state));
        Some(states)
    }

    /// Notes the winners of some states, and takes them out of the subgame.
    pub(super) fn decide(&mut self, subgame: &mut Subgame, splits: &mut Splits, regions: Regions) {
        for (states, winner) in [
            (&regions.won.states, Player::Controller),
            (&regions.lost, Player::Environment),
        ] {
            subgame.mark(states, Status::Outside);
            for state in states {
                splits.verdicts[state.index()] = (self.number, winner);
            }
        }
        self.decided.won.append(regions.won);
        self.decided.lost.extend(regions.lost);
    }

    /// Puts all the components back into the subgame.
    pub(super) fn finish(self, subgame: &mut Subgame) -> Regions {
        subgame.mark(&self.decided.won.states, Status::Inside);
        subgame.mark(&self.decided.lost, Status::Inside);
        self.decided
    }
}
