//! Takes a dominion that is the same on many levels in one go.
//!
//! Where a player wins by staying on cycles of weight zero, the recursion finds one thin layer of
//! levels at a time. So solve the parity game on the layer next to that player's end of the
//! intervals: an edge with a surplus wins at once, one that falls short loses, and the others stay
//! in the layer. A strategy that wins there wins on the next layers too, up to the first way out,
//! which is what a [jump](super::jump) finds.

use std::cmp::Ordering;

use super::attractor::Attractor;
use super::level::Level;
use super::subgame::Subgame;
use crate::{EdgeId, Game, Player, Priority, StateId, parity};

impl<L: Level> Attractor<'_, L> {
    /// Takes such dominions of `player` and their attractor, and returns whether there were any.
    /// No state before `place` is open.
    pub(super) fn take_dominions(&mut self, player: Player, place: usize) -> bool {
        self.begin(player);
        let mut states: Vec<_> = self.subgame.open_states(place).collect();
        states.sort();
        let layer = layer_game(&self.subgame, player, &states);
        let solution = parity::solve(&layer);
        let mut copies = layer.states();
        states.retain(|&state| {
            let copy = copies.next().expect("every state has a copy");
            if let Some(edge) = solution.choice(copy) {
                let first = self.subgame.game.first_edge(state).0;
                let offset = edge.0 - layer.first_edge(copy).0;
                self.choices[state.index()] = EdgeId(first + offset);
            }
            solution.winner(copy) == player
        });
        drop((layer, solution));
        let mark = self.start;
        self.jump(&mut states);
        // An attractor may only jump states that it moved itself, on strictly better edges.
        self.end_phase();
        self.notify_since(mark);
        self.finish();
        !states.is_empty()
    }
}

/// The layer's parity game: a copy of each of the sorted `states` with all its edges, then a sink
/// that the controller wins and one that the environment wins.
fn layer_game<L: Level>(subgame: &Subgame<L>, player: Player, states: &[StateId]) -> Game {
    let game = subgame.game;
    let sink = |winner| StateId(states.len() as u32 + u32::from(winner == Player::Environment));
    let mut layer = Game::with_room(states.len() + 2);
    for &state in states {
        layer.targets.extend(game.edges(state).map(|edge| {
            let target = game.target(edge);
            match subgame.surplus(player, state, edge).cmp(&L::ZERO) {
                Ordering::Greater => sink(player),
                Ordering::Equal if subgame.is_open(target) => {
                    StateId(states.partition_point(|&state| state < target) as u32)
                }
                _ => sink(player.opponent()),
            }
        }));
        layer.end_state(game.owner(state), game.priority(state));
    }
    for priority in [Priority(0), Priority(1)] {
        layer.targets.push(sink(priority.winner()));
        layer.end_state(player, priority);
    }
    layer.weights = vec![0; layer.targets.len()];
    layer
}
