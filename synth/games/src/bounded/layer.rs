//! Takes a dominion that is the same on many levels in one go.
//!
//! Where a player wins by staying on cycles of weight zero, the recursion finds one thin layer of
//! levels at a time. So solve the parity game on the layer next to that player's end of the
//! intervals: an edge with a surplus wins at once, one that falls short loses, and the others stay
//! in the layer. A strategy that wins there wins on the next layers too, up to the first way out,
//! which is what a [jump](super::jump) finds.

use super::attractor::Attractor;
use super::rows::RowLog;
use super::subgame::Subgame;
use crate::{EdgeId, Game, Player, Priority, StateId, parity};

/// Gives `player` such dominions, and their attractors, until none is left. No state below `rank`
/// is open.
pub(super) fn take_dominions(subgame: &mut Subgame, log: &mut RowLog, player: Player, rank: usize) {
    loop {
        let mut states: Vec<_> = subgame.open_states(rank).collect();
        for (slot, &state) in states.iter().enumerate() {
            subgame.node_mut(state).slot = slot as u32;
        }
        let layer = layer_game(subgame, player, &states);
        let solution = parity::solve(&layer);
        states.retain(|&state| {
            let first = subgame.game.offsets[state.index()];
            let node = subgame.node_mut(state);
            let copy = StateId(node.slot);
            if let Some(edge) = solution.choice(copy) {
                node.choice = EdgeId(first + (edge.0 - layer.offsets[copy.index()]));
            }
            solution.winner(copy) == player
        });
        if states.is_empty() {
            return;
        }
        let mut attractor = Attractor::new(subgame, log, player);
        attractor.jump(&mut states);
        // A worklist may only jump states that it moved itself, on strictly better edges.
        attractor.end_phase();
        attractor.run();
    }
}

/// The layer's parity game: a copy of each of `states` with all its edges, then a sink that the
/// controller wins and one that the environment wins.
fn layer_game(subgame: &Subgame, player: Player, states: &[StateId]) -> Game {
    let game = subgame.game;
    let sink = |winner| StateId(states.len() as u32 + u32::from(winner == Player::Environment));
    let mut layer = Game {
        owners: states.iter().map(|&state| game.owner(state)).collect(),
        priorities: states.iter().map(|&state| game.priority(state)).collect(),
        offsets: vec![0],
        targets: Vec::new(),
        weights: Vec::new(),
    };
    for &state in states {
        layer.targets.extend(game.edges(state).map(|edge| {
            let target = subgame.node(game.target(edge));
            match subgame.surplus(player, state, edge) {
                1.. => sink(player),
                0 if target.is_open() => StateId(target.slot),
                _ => sink(player.opponent()),
            }
        }));
        layer.offsets.push(layer.targets.len() as u32);
    }
    for priority in [Priority(0), Priority(1)] {
        layer.owners.push(player);
        layer.priorities.push(priority);
        layer.targets.push(sink(priority.winner()));
        layer.offsets.push(layer.targets.len() as u32);
    }
    layer.weights = vec![0; layer.targets.len()];
    layer
}
