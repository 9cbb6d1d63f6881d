//! Collects one player's moves while the game is solved, and lays them out as rows.

use std::cmp::Reverse;

use super::level::Level;
use crate::groups::running_counts;
use crate::{EdgeId, Phase, Player, Row, Spoiler, StateId, Strategy};

/// The player's reach at `state` rose to `reach`, and `edge` wins on the levels that it passed.
struct Entry<L> {
    state: StateId,
    reach: L,
    edge: EdgeId,
    phase: Phase,
}

pub(super) struct RowLog<L> {
    player: Option<Player>,
    entries: Vec<Entry<L>>,
}

impl<L: Level> RowLog<L> {
    /// A log of the moves of `player`, if any.
    pub(super) fn new(player: Option<Player>) -> Self {
        Self {
            player,
            entries: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn records(&self, player: Player) -> bool {
        self.player == Some(player)
    }

    #[inline]
    pub(super) fn push(&mut self, state: StateId, reach: L, edge: EdgeId, phase: Phase) {
        self.entries.push(Entry {
            state,
            reach,
            edge,
            phase,
        });
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Drops the moves of `player` from `mark` on.
    pub(super) fn undo(&mut self, player: Player, mark: usize) {
        if self.records(player) {
            self.entries.truncate(mark);
        }
    }

    pub(super) fn into_strategy(mut self, credits: Vec<u64>, capacity: u64) -> Strategy {
        // A goal's fallback row gives way to a direct one that starts as low.
        let entries = &mut self.entries;
        entries.sort_unstable_by_key(|entry| (entry.state, Reverse((entry.reach, entry.phase))));
        entries.dedup_by_key(|entry| (entry.state, entry.reach));
        entries.dedup_by(|upper, lower| {
            (upper.state, upper.edge, upper.phase) == (lower.state, lower.edge, lower.phase)
        });
        let row = |entry: &Entry<L>| Row {
            from: (-entry.reach).to_u64(),
            edge: entry.edge,
            phase: entry.phase,
        };
        Strategy {
            bound: capacity,
            offsets: self.offsets(credits.len()),
            credits,
            rows: self.entries.iter().map(row).collect(),
        }
    }

    pub(super) fn into_spoiler(mut self, states: usize) -> Spoiler {
        self.entries
            .sort_unstable_by_key(|entry| (entry.state, entry.reach));
        self.entries.dedup_by(|upper, lower| {
            let same = upper.edge == lower.edge;
            if same {
                lower.reach = upper.reach;
            }
            same
        });
        let row = |entry: &Entry<L>| ((entry.reach - L::from(1)).to_u64(), entry.edge);
        Spoiler {
            offsets: self.offsets(states),
            rows: self.entries.iter().map(row).collect(),
        }
    }

    fn offsets(&self, states: usize) -> Vec<u32> {
        let ends = self.entries.iter().map(|entry| entry.state.index() + 1);
        running_counts(states + 1, ends)
    }
}
