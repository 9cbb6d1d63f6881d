//! Energy games, by fast value iteration (Cadilhac, Casares and Ohlmann).
//!
//! An edge is *tight* if the potential at its source is just what the edge needs, has *slack* if
//! the potential is more, and is *short* if it is less. A round finds the states from which the
//! environment forces a short edge along tight ones. It then raises them all at once, each by the
//! least shortfall with which the controller leaves the set, in a two-player Dijkstra search. States
//! with no way out are lost. A round costs only as much as the states that it raises, and in
//! practice the number of rounds does not depend on the size of the weights.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::subgame::{Along, Incoming, Status, Subgame, need};
use super::sweep;
use super::tuning::{CHANGED_SHARE, FEW_SHARE, WIDE_SHARE};
use crate::{Player, SolveError, StateId};

/// Raises the potential of one subgame, and removes the states that it finds lost.
#[derive(Default)]
pub(super) struct Lifter {
    /// States that may be unable to afford their edges.
    suspects: Vec<StateId>,
    /// The states removed so far.
    pub lost: Vec<StateId>,
    /// The states that rose or were removed, with repeats, or `None` if there are many.
    pub changed: Option<Vec<StateId>>,
    /// States whose new level is known, with that level.
    ready: Vec<(StateId, i64)>,
    /// Ways out for the controller, by how far they raise the state.
    offers: BinaryHeap<Reverse<(i64, StateId)>>,
}

impl Lifter {
    /// A lifter for the subgame on `states`, under any potential.
    pub(super) fn new(states: &[StateId]) -> Self {
        Self {
            suspects: states.to_vec(),
            ..Self::default()
        }
    }

    /// Lifts the potential to the least solution of the energy game above it. The subgame is
    /// among `states`.
    pub(super) fn lift(
        &mut self,
        subgame: &mut Subgame,
        states: &[StateId],
    ) -> Result<(), SolveError> {
        let mut rising = Vec::new();
        // How many states the last round raised, or `None` right after sweeps.
        let mut raised = Some(0);
        while !self.suspects.is_empty() {
            rising.clear();
            self.find_short(subgame, &mut rising);
            if raised.is_some_and(|raised| raised.max(rising.len()) > states.len() / WIDE_SHARE)
                && rising.len() > states.len() / FEW_SHARE
                && states.len() >= subgame.tuning.sweep_states
            {
                subgame.mark(&rising, Status::Inside);
                self.suspects = sweep::run(subgame, states);
                (self.changed, raised) = (None, None);
                continue;
            }
            subgame.attract(Player::Environment, Along::TightEdges, &mut rising);
            if rising.len() > states.len() / WIDE_SHARE {
                // The same set, in an order that is kinder to the cache.
                let is_member = |&&state: &&StateId| subgame.status(state) == Status::Member;
                rising.clear();
                rising.extend(states.iter().filter(is_member));
            }
            self.raise(subgame, &rising)?;
            raised = Some(rising.len());
            self.changed
                .take_if(|changed| changed.len() > states.len() / CHANGED_SHARE);
        }
        Ok(())
    }

    /// Moves the suspects whose potential is too low to `rising`.
    fn find_short(&mut self, subgame: &mut Subgame, rising: &mut Vec<StateId>) {
        for state in self.suspects.drain(..) {
            subgame.nodes[state.index()].suspect = false;
            let node = subgame.nodes[state.index()];
            if node.status != Status::Inside {
                continue;
            }
            let short = match node.owner {
                Player::Controller => subgame.moves(state).all(|(_, need)| need > node.level),
                Player::Environment => subgame.moves(state).any(|(_, need)| need > node.level),
            };
            if short {
                let node = &mut subgame.nodes[state.index()];
                node.status = Status::Member;
                node.via = NOWHERE;
                rising.push(state);
            }
        }
    }

    /// Raises the members `rising` as far as it takes the controller to leave them.
    ///
    /// The controller must have no slack there, and must lose any play that stays there while the
    /// environment takes short edges, or tight ones to `via`.
    pub(super) fn raise(
        &mut self,
        subgame: &mut Subgame,
        rising: &[StateId],
    ) -> Result<(), SolveError> {
        for &state in rising {
            self.enter(subgame, state);
        }
        if let Some(changed) = &mut self.changed {
            changed.extend(rising);
        }
        let mut left = rising.len();
        let mut rise = 0;
        while left > 0 {
            let (state, level) = if let Some(ready) = self.ready.pop() {
                ready
            } else if let Some(Reverse((offer, state))) = self.offers.pop() {
                rise = offer;
                (state, subgame.level(state).saturating_add(offer))
            } else {
                break;
            };
            if subgame.status(state) == Status::Member {
                let before = subgame.level(state);
                subgame.set_level(state, level)?;
                self.settle(subgame, state, before, rise);
                left -= 1;
            }
        }
        self.ready.clear();
        self.offers.clear();
        if left > 0 {
            self.remove_trapped(subgame, rising);
        }
        Ok(())
    }

    /// Counts the edges on which a member waits, and notes its ways out of the set.
    #[inline]
    fn enter(&mut self, subgame: &mut Subgame, state: StateId) {
        let node = subgame.nodes[state.index()];
        let mut waiting = 0;
        let mut cheapest = None;
        for (edge, need) in subgame.moves(state) {
            let target = subgame.game.target(edge);
            if subgame.status(target) != Status::Member {
                cheapest = Some(need.min(cheapest.unwrap_or(need)));
            } else if node.owner == Player::Controller || holds(node.level, node.via, target, need)
            {
                waiting += 1;
            }
        }
        subgame.nodes[state.index()].waiting = waiting;
        if waiting == 0 {
            self.release(subgame, state);
        } else if let (Player::Controller, Some(need)) = (node.owner, cheapest) {
            self.offers.push(Reverse((need - node.level, state)));
        }
    }

    /// Readies a state that waits on no edge any more.
    #[inline]
    fn release(&mut self, subgame: &Subgame, state: StateId) {
        let needs = subgame.moves(state).map(|(_, need)| need);
        let level = match subgame.nodes[state.index()].owner {
            Player::Controller => needs.min(),
            Player::Environment => needs.max(),
        };
        let level = level.expect("every state of a subgame has an edge");
        self.ready.push((state, level));
    }

    /// Tells the predecessors of a member that it rose from `before`. The search stands at `rise`.
    #[inline]
    fn settle(&mut self, subgame: &mut Subgame, state: StateId, before: i64, rise: i64) {
        let level = subgame.level(state);
        subgame.nodes[state.index()].status = Status::Inside;
        for &Incoming { source, weight, .. } in subgame.predecessors.of(state) {
            let node = &mut subgame.nodes[source.index()];
            let (needed, needs) = (need(before, weight), need(level, weight));
            match (node.status, node.owner) {
                (Status::Outside, _) => {}
                (Status::Member, Player::Controller) => {
                    node.waiting -= 1;
                    if needs - node.level <= rise {
                        self.ready.push((source, needs));
                    } else if node.waiting == 0 {
                        self.release(subgame, source);
                    } else {
                        self.offers.push(Reverse((needs - node.level, source)));
                    }
                }
                (Status::Member, Player::Environment)
                    if holds(node.level, node.via, state, needed) =>
                {
                    node.waiting -= 1;
                    if node.waiting == 0 {
                        self.release(subgame, source);
                    }
                }
                // A member that still waits will see this level when it is released.
                (Status::Member, Player::Environment) if node.waiting > 0 => {}
                _ => {
                    if needed <= node.level && needs > node.level && !node.suspect {
                        node.suspect = true;
                        self.suspects.push(source);
                    }
                }
            }
        }
    }

    /// Removes the members that found no way out, and the environment's attractor to them.
    fn remove_trapped(&mut self, subgame: &mut Subgame, rising: &[StateId]) {
        let mut lost = subgame.having(Status::Member, rising);
        for &state in &lost {
            let node = subgame.nodes[state.index()];
            if node.owner == Player::Environment {
                let holding = subgame.moves(state).find(|&(edge, need)| {
                    let target = subgame.game.target(edge);
                    subgame.status(target) == Status::Member
                        && holds(node.level, node.via, target, need)
                });
                let (edge, _) = holding.expect("a trapped state waits on an edge");
                subgame.choices[state.index()] = edge;
            }
        }
        subgame.remove_attractor(Player::Environment, &mut lost);
        for &state in &lost {
            for incoming in subgame.predecessors.of(state) {
                let node = &mut subgame.nodes[incoming.source.index()];
                if node.status == Status::Inside && !node.suspect {
                    node.suspect = true;
                    self.suspects.push(incoming.source);
                }
            }
        }
        if let Some(changed) = &mut self.changed {
            changed.extend(&lost);
        }
        self.lost.append(&mut lost);
    }
}

/// The `via` of a state that has a short edge of its own. No game has this many states.
const NOWHERE: StateId = StateId(u32::MAX);

/// Whether the environment may use an edge to hold the play in the rising set. Other tight edges
/// are left out because they could close a cycle of weight 0 that the controller wins.
#[inline]
fn holds(level: i64, via: StateId, target: StateId, need: i64) -> bool {
    need > level || (need == level && target == via)
}
