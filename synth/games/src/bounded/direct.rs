//! The controller's direct ways to a goal, found breadth first so that they are short.
//!
//! Round `k` finds the least level that forces the goal within `k` steps, so the higher the level,
//! the shorter the way. A longer way counts as direct only if it is cheaper without starting on a
//! gain. The levels below are left to the worklist, whose rows are the good-for-energy phase.

use super::attractor::Attractor;
use crate::Phase;

/// The most trades of a longer way for a lower level at one state. It bounds the time and the rows.
const MOST_DIRECT_WAYS: u8 = 16;

impl Attractor<'_, '_> {
    /// Empties the worklist of direct moves. The caller queues the others again.
    pub(super) fn attract_directly(&mut self) {
        self.phase = Phase::Attractor;
        let game = self.subgame.game;
        let mut round = Vec::new();
        while !self.queue.is_empty() {
            // No state moves before all are evaluated: a round adds exactly one step.
            while let Some(state) = self.queue.pop_front() {
                if let Some((amount, edge)) = self.evaluate(state)
                    && (self.subgame.node(state).moves == 0 || game.weight(edge) <= 0)
                {
                    round.push((state, amount, edge));
                }
            }
            for &(state, amount, edge) in &round {
                self.advance(state, amount, edge);
            }
            for (target, ..) in round.drain(..) {
                for index in self.subgame.incoming_range(target) {
                    let (source, edge) = self.subgame.incoming(index);
                    let node = self.subgame.node(source);
                    let charges =
                        || node.moves > 0 && node.owner == self.player && game.weight(edge) > 0;
                    if node.is_open() && node.moves < MOST_DIRECT_WAYS && !charges() {
                        self.offer(source, edge, target);
                    }
                }
            }
        }
        self.end_phase();
        self.phase = Phase::GoodForEnergy;
    }
}
