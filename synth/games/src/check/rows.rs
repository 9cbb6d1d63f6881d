//! The graph of a strategy's rows, as the environment sees it.

use super::components::{Arc, Arcs};
use crate::{EdgeId, Game, Player, Priority, Row, StateId, Strategy};

/// The rows of `state` that apply at some level from `credit` to the bound.
pub(super) fn live_rows(strategy: &Strategy, state: StateId, credit: u64) -> &[Row] {
    let rows = strategy.rows(state);
    let up_to = |level| rows.partition_point(|row| row.from <= level);
    &rows[up_to(credit) - 1..up_to(strategy.bound())]
}

/// One node for each live row, and one for each of the environment's states that has a credit.
///
/// A row has an arc for its edge and an arc to the next row, which stands for a higher level. An
/// edge's arc ends at the lowest row that the edge can reach. The strategy must be safe.
pub(super) struct RowGraph<'a> {
    game: &'a Game,
    strategy: &'a Strategy,
    /// The first node of each state, then the number of nodes.
    first: Vec<u32>,
    states: Vec<StateId>,
}

impl<'a> RowGraph<'a> {
    /// `None` if the nodes do not fit 32-bit ids.
    pub(super) fn new(game: &'a Game, strategy: &'a Strategy) -> Option<Self> {
        let mut first = Vec::with_capacity(game.state_count() + 1);
        let mut states = Vec::new();
        first.push(0);
        for state in game.states() {
            let nodes = match (strategy.credit(state), game.owner(state)) {
                (None, _) => 0,
                (Some(_), Player::Environment) => 1,
                (Some(credit), Player::Controller) => live_rows(strategy, state, credit).len(),
            };
            states.extend(std::iter::repeat_n(state, nodes));
            u32::try_from(states.len() + 2).ok()?;
            first.push(states.len() as u32);
        }
        Some(Self {
            game,
            strategy,
            first,
            states,
        })
    }

    pub(super) fn node_count(&self) -> usize {
        self.states.len()
    }

    pub(super) fn bound(&self) -> u64 {
        self.strategy.bound()
    }

    pub(super) fn state(&self, node: u32) -> StateId {
        self.states[node as usize]
    }

    pub(super) fn priority(&self, node: u32) -> Priority {
        self.game.priority(self.state(node))
    }

    /// The lowest level of `node`.
    pub(super) fn floor(&self, node: u32) -> u64 {
        let credit = self.credit(self.state(node));
        (self.rows_from(node).first()).map_or(credit, |row| row.from.max(credit))
    }

    fn credit(&self, state: StateId) -> u64 {
        self.strategy.credits[state.index()]
    }

    /// The row of `node` and the live ones above it. The environment's states have none.
    fn rows_from(&self, node: u32) -> &[Row] {
        let state = self.state(node);
        match self.game.owner(state) {
            Player::Environment => &[],
            Player::Controller => &live_rows(self.strategy, state, self.credit(state))
                [(node - self.first[state.index()]) as usize..],
        }
    }

    fn along(&self, edge: EdgeId, floor: u64, limit: u64) -> Arc {
        let weight = self.game.weight(edge);
        let state = self.game.target(edge);
        let mut target = self.first[state.index()];
        if self.first[state.index() + 1] - target > 1 {
            let level = floor.saturating_add_signed(weight);
            target += self.rows_from(target)[1..].partition_point(|row| row.from <= level) as u32;
        }
        Arc {
            target,
            weight,
            limit,
        }
    }
}

impl Arcs for RowGraph<'_> {
    fn arc(&self, node: u32, index: u32) -> Option<Arc> {
        let state = self.state(node);
        let credit = self.credit(state);
        match (self.rows_from(node), index) {
            ([], _) => {
                let edge = self.game.offsets[state.index()] + index;
                (edge < self.game.offsets[state.index() + 1])
                    .then(|| self.along(EdgeId(edge), credit, self.bound()))
            }
            ([row, above @ ..], 0) => {
                let limit = above.first().map_or(self.bound(), |next| next.from - 1);
                Some(self.along(row.edge, row.from.max(credit), limit))
            }
            ([_, _, ..], 1) => Some(Arc {
                target: node + 1,
                weight: 0,
                limit: self.bound(),
            }),
            _ => None,
        }
    }
}
