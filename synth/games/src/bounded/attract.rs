//! An attractor from start to end: which searches it runs, for which player.

use super::attractor::Attractor;
use super::level::Level;
use crate::{Player, StateId};

impl<L: Level> Attractor<'_, L> {
    /// Attracts to all that `player` has taken since `mark` in its trail. The first `goals` of
    /// those states have no rows yet.
    pub(super) fn attract(&mut self, player: Player, mark: usize, goals: usize) {
        self.begin(player);
        if self.makes_controller() {
            self.attract_directly(mark, goals);
        }
        self.notify_since(mark);
        self.finish();
    }

    /// Attracts to all that `player` has, where that can only begin at `states`.
    pub(super) fn attract_among(&mut self, player: Player, states: impl Iterator<Item = StateId>) {
        states.for_each(|state| self.worklist.push(state));
        self.attract(player, self.subgame.trail(player).len(), 0);
    }

    /// Empties the worklist, and writes the rows.
    pub(super) fn finish(&mut self) {
        if self.makes_controller() {
            self.attract_by_gaining();
        } else {
            self.run(|_| false);
            self.end_phase();
        }
    }

    fn makes_controller(&self) -> bool {
        self.player == Player::Controller && self.log.records(self.player)
    }
}
