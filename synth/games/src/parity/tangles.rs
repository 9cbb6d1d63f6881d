//! Tangle learning (van Dijk, "Attracting tangles to solve parity games").
//!
//! A tangle is a strongly connected set in which one player wins every cycle, so the opponent has
//! to leave it by an *escape*. Each round splits the game into attractors, which take whole tangles
//! too, and learns a tangle from each one that is closed. A tangle without escapes is won.
//!
//! A region here has a single head, which all its states can reach. Its one bottom component is
//! therefore what the head reaches, and a plain search finds it. A tangle watches one escape at a
//! time, as a clause does in a SAT solver, so a round does not visit them all.

use super::layout::Layout;
use super::partition::{Mark, Partition};
use crate::{Player, StateId};

struct Tangle {
    player: Player,
    /// Its states, each with the successor that `player` picks there. The head comes first.
    moves: Vec<(StateId, StateId)>,
    escapes: Vec<StateId>,
}

pub(super) struct TangleLearning<'a> {
    pub(super) partition: Partition<'a>,
    /// The states taken before this are solved.
    solved: Mark,
    /// For each state, the tangles that wait for it to be taken.
    watchers: Vec<Vec<Tangle>>,
    /// All false between searches.
    seen: Vec<bool>,
}

impl<'a> TangleLearning<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            partition: Partition::new(layout),
            solved: Mark::default(),
            watchers: layout.game.states().map(|_| Vec::new()).collect(),
            seen: vec![false; layout.game.state_count()],
        }
    }

    /// Runs one round. Returns whether the game is solved.
    pub(super) fn step(&mut self) -> bool {
        let Layout { game, order, .. } = self.partition.layout;
        let mut dominions = Vec::new();
        self.partition.work += order.len() as u64;
        for &head in order {
            if !self.partition.is_free(head) {
                continue;
            }
            let player = game.priority(head).winner();
            let start = self.partition.mark();
            self.partition.take(head, player, head);
            self.attract(player, start);
            if self.close(head, player, start) {
                let tangle = self.extract(head, player, start);
                match tangle.escapes.first() {
                    Some(escape) => self.watchers[escape.index()].push(tangle),
                    None => dominions.push(tangle),
                }
            }
        }
        self.partition.release(Player::Controller, self.solved);
        self.partition.release(Player::Environment, self.solved);
        for dominion in dominions {
            take_tangle(&mut self.partition, &dominion);
            self.attract(dominion.player, self.solved);
            self.solved = self.partition.mark();
        }
        self.partition.free_count() == 0
    }

    /// Grows the region that begins at `start` by states and by tangles.
    fn attract(&mut self, player: Player, start: Mark) {
        let partition = &mut self.partition;
        let mut place = 0;
        partition.attract(player);
        while let Some(&state) = partition.taken(player, start).get(place) {
            place += 1;
            let mut index = 0;
            while let Some(tangle) = self.watchers[state.index()].get(index) {
                partition.work += 1;
                let (head, _) = tangle.moves[0];
                if !partition.is_within(head, start) {
                    index += 1;
                    continue;
                }
                partition.work += tangle.escapes.len() as u64;
                if let Some(&open) = tangle.escapes.iter().find(|&&to| partition.is_free(to)) {
                    let tangle = self.watchers[state.index()].swap_remove(index);
                    self.watchers[open.index()].push(tangle);
                    continue;
                }
                index += 1;
                if tangle.player == player {
                    let outside = |&(member, _): &_| !partition.is_within(member, start);
                    match tangle.moves.iter().position(outside) {
                        Some(visited) => partition.work += visited as u64,
                        None => take_tangle(partition, tangle),
                    }
                }
            }
            if place == partition.taken(player, start).len() {
                partition.attract(player);
            }
        }
    }

    /// Whether `player` can keep the play from `head` out of the free states. If so, picks its move.
    fn close(&mut self, head: StateId, player: Player, start: Mark) -> bool {
        let partition = &mut self.partition;
        let game = partition.layout.game;
        let mut targets = game.successors(head).iter().copied();
        if game.owner(head) != player {
            return !targets.any(|to| partition.is_free(to));
        }
        let inside = targets.find(|&to| partition.is_within(to, start) && !partition.is_free(to));
        inside.map(|to| partition.set_successor(head, to)).is_some()
    }

    /// The tangle that `head` reaches in the closed region that begins at `start`.
    fn extract(&mut self, head: StateId, player: Player, start: Mark) -> Tangle {
        let partition = &mut self.partition;
        let game = partition.layout.game;
        let mut moves = vec![(head, partition.successor(head))];
        let mut escapes = Vec::new();
        self.seen[head.index()] = true;
        let mut next = 0;
        while let Some(&(state, successor)) = moves.get(next) {
            next += 1;
            let targets = if game.owner(state) == player {
                &[successor]
            } else {
                game.successors(state)
            };
            partition.work += targets.len() as u64;
            for &to in targets {
                if !partition.is_within(to, self.solved) || self.seen[to.index()] {
                    continue;
                }
                self.seen[to.index()] = true;
                if partition.is_within(to, start) {
                    moves.push((to, partition.successor(to)));
                } else {
                    escapes.push(to);
                }
            }
        }
        for state in moves.iter().map(|(state, _)| state).chain(&escapes) {
            self.seen[state.index()] = false;
        }
        Tangle {
            player,
            moves,
            escapes,
        }
    }
}

/// Takes the free states of `tangle`. The others keep their moves, which make progress already.
fn take_tangle(partition: &mut Partition, tangle: &Tangle) {
    partition.work += tangle.moves.len() as u64;
    for &(state, successor) in &tangle.moves {
        if partition.is_free(state) {
            partition.take(state, tangle.player, successor);
        }
    }
}
