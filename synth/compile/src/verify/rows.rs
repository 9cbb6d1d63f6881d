//! Collects a machine's decisions as a strategy for the game.

use joulesmith_games::{EdgeId, Game, Phase, Player, Row, StateId, Strategy};

const UNCLAIMED: u64 = u64::MAX;

/// From this level up to the next entry's, the machine takes this edge.
pub(super) type Entry = (u64, EdgeId);

pub(super) struct Rows<'a> {
    game: &'a Game,
    credits: Vec<u64>,
    /// For each state, its range of `entries`.
    ranges: Vec<(u32, u32)>,
    entries: Vec<Entry>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(game: &'a Game) -> Self {
        Self {
            game,
            credits: vec![UNCLAIMED; game.state_count()],
            ranges: vec![(0, 0); game.state_count()],
            entries: Vec::new(),
        }
    }

    /// Notes that a play can be at `state` with `level`, or more.
    pub(super) fn claim(&mut self, state: StateId, level: u64) {
        let credit = &mut self.credits[state.index()];
        *credit = level.min(*credit);
    }

    /// Notes the moves at `turn` from the first entry's level up. Neighbours differ in their edge.
    /// Returns whether they agree with those noted before, at the levels that both cover.
    pub(super) fn decide(&mut self, turn: StateId, entries: &[Entry]) -> bool {
        let (first, end) = self.ranges[turn.index()];
        let known = &self.entries[first as usize..end as usize];
        let lower = known.first().is_none_or(|it| entries[0].0 < it.0);
        let (longer, shorter) = if lower {
            (entries, known)
        } else {
            (known, entries)
        };
        let agree = shorter.first().is_none_or(|&(from, edge)| {
            let at = longer.partition_point(|it| it.0 <= from);
            longer[at - 1].1 == edge && longer[at..] == shorter[1..]
        });
        if lower {
            self.claim(turn, entries[0].0);
            let first = self.entries.len() as u32;
            self.entries.extend_from_slice(entries);
            self.ranges[turn.index()] = (first, self.entries.len() as u32);
        }
        agree
    }

    pub(super) fn finish(self, bound: u64) -> Strategy {
        let mut strategy = Strategy::new(bound);
        for state in self.game.states() {
            let credit = Some(self.credits[state.index()]).filter(|&it| it != UNCLAIMED);
            let (first, end) = self.ranges[state.index()];
            let decided = &self.entries[first as usize..end as usize];
            // Within a step, a state has only one edge.
            let forced = credit
                .filter(|_| decided.is_empty() && self.game.owner(state) == Player::Controller);
            let entries = decided
                .iter()
                .copied()
                .chain(forced.zip(self.game.edges(state).next()));
            let phase = Phase::GoodForEnergy;
            strategy.push(
                credit,
                entries.map(|(from, edge)| Row { from, edge, phase }),
            );
        }
        strategy
    }
}
