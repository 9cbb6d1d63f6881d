//! Collects a machine's decisions as a strategy for the game.

use joulesmith_games::{Game, Phase, Player, Row, StateId, Strategy};

const UNCLAIMED: u64 = u64::MAX;

pub(super) struct Rows<'a> {
    game: &'a Game,
    credits: Vec<u64>,
    /// For each state, its range of `rows`.
    ranges: Vec<(u32, u32)>,
    rows: Vec<Row>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(game: &'a Game) -> Self {
        Self {
            game,
            credits: vec![UNCLAIMED; game.state_count()],
            ranges: vec![(0, 0); game.state_count()],
            rows: Vec::new(),
        }
    }

    /// Notes that a play can be at `state` with `level`, or more.
    pub(super) fn claim(&mut self, state: StateId, level: u64) {
        let credit = &mut self.credits[state.index()];
        *credit = level.min(*credit);
    }

    /// Notes the moves at `turn` from the first row's level up. Neighbours differ.
    /// Returns whether they agree with those noted before, at the levels that both cover.
    pub(super) fn decide(&mut self, turn: StateId, rows: &[Row]) -> bool {
        let (first, end) = self.ranges[turn.index()];
        let known = &self.rows[first as usize..end as usize];
        let lower = known.first().is_none_or(|it| rows[0].from < it.from);
        let (longer, shorter) = if lower { (rows, known) } else { (known, rows) };
        let agree = shorter.first().is_none_or(|row| {
            let at = longer.partition_point(|it| it.from <= row.from);
            Row {
                from: row.from,
                ..longer[at - 1]
            } == *row
                && longer[at..] == shorter[1..]
        });
        if lower {
            self.claim(turn, rows[0].from);
            let first = self.rows.len() as u32;
            self.rows.extend_from_slice(rows);
            self.ranges[turn.index()] = (first, self.rows.len() as u32);
        }
        agree
    }

    pub(super) fn finish(self, bound: u64) -> Strategy {
        let mut strategy = Strategy::new(bound);
        for state in self.game.states() {
            let credit = Some(self.credits[state.index()]).filter(|&it| it != UNCLAIMED);
            let (first, end) = self.ranges[state.index()];
            let decided = &self.rows[first as usize..end as usize];
            // Within a step, a state has only one edge.
            let forced = credit
                .filter(|_| decided.is_empty() && self.game.owner(state) == Player::Controller);
            let phase = Phase::GoodForEnergy;
            let forced = forced
                .zip(self.game.edges(state).next())
                .map(|(from, edge)| Row { from, edge, phase });
            strategy.push(credit, decided.iter().copied().chain(forced));
        }
        strategy
    }
}
