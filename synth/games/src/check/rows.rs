//! The graph of a strategy's rows, as the environment sees it.

use super::components::{Arc, Arcs};
use crate::{EdgeId, Game, Player, Priority, Row, StateId, Strategy};

/// The most nodes for a state of the environment.
const MOST_BANDS: usize = 16;
/// The most edges of a state that are looked at on behalf of a state before it.
const LOOKAHEAD: usize = 64;

/// The rows of `state` that apply at some level from `credit` to the bound.
pub(super) fn live_rows(strategy: &Strategy, state: StateId, credit: u64) -> &[Row] {
    let rows = strategy.rows(state);
    let up_to = |level| rows.partition_point(|row| row.from <= level);
    &rows[up_to(credit) - 1..up_to(strategy.bound())]
}

/// One node for each band of levels of each state that has a credit.
///
/// The controller's bands are its live rows. Any bands would do for the environment, but those of
/// the rows ahead keep apart plays that never meet, which leaves few and small components.
///
/// A band has an arc for each edge that can be taken in it, and an arc to the next band, which
/// stands for a higher level. An edge's arc ends at the lowest band that the edge can reach. The
/// strategy must be safe.
pub(super) struct RowGraph<'a> {
    game: &'a Game,
    strategy: &'a Strategy,
    /// The first node of each state, then the number of nodes.
    first: Vec<u32>,
    states: Vec<StateId>,
    floors: Vec<u64>,
}

impl<'a> RowGraph<'a> {
    /// `None` if the nodes do not fit 32-bit ids.
    pub(super) fn new(game: &'a Game, strategy: &'a Strategy) -> Option<Self> {
        let mut graph = Self {
            game,
            strategy,
            first: Vec::with_capacity(game.state_count() + 1),
            states: Vec::new(),
            floors: Vec::new(),
        };
        graph.first.push(0);
        let mut cuts = Vec::new();
        for state in game.states() {
            if let Some(credit) = strategy.credit(state) {
                graph.cuts(state, 0, 0, &mut cuts);
                cuts.retain(|&cut| i128::from(credit) < cut && cut <= strategy.bound().into());
                cuts.push(credit.into());
                cuts.sort_unstable();
                cuts.dedup();
                let stride = match game.owner(state) {
                    Player::Controller => 1,
                    Player::Environment => cuts.len().div_ceil(MOST_BANDS),
                };
                (graph.floors).extend(cuts.drain(..).step_by(stride).map(|cut| cut as u64));
                graph.states.resize(graph.floors.len(), state);
            }
            u32::try_from(graph.states.len() + 2).ok()?;
            graph.first.push(graph.states.len() as u32);
        }
        Some(graph)
    }

    /// Lists the levels at which rows begin at `state` or just after it, as they were `depth` edges
    /// and a `gain` ago.
    fn cuts(&self, state: StateId, gain: i128, depth: u8, cuts: &mut Vec<i128>) {
        let edges = self.game.edges(state);
        if self.game.owner(state) == Player::Controller {
            let rows = self.strategy.rows(state).iter();
            let wanted = if depth == 0 { usize::MAX } else { LOOKAHEAD };
            cuts.extend(rows.take(wanted).map(|row| i128::from(row.from) - gain));
        } else if depth == 0 || (depth == 1 && edges.len() <= LOOKAHEAD) {
            let depth = if edges.len() == 1 { depth + 1 } else { 2 };
            for edge in edges {
                let gain = gain + i128::from(self.game.weight(edge));
                self.cuts(self.game.target(edge), gain, depth, cuts);
            }
        }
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
        self.floors[node as usize]
    }

    /// The band of `state` that holds `level`, which is at least its credit.
    fn band(&self, state: StateId, level: u64) -> u32 {
        let (first, end) = (self.first[state.index()], self.first[state.index() + 1]);
        let above = &self.floors[first as usize + 1..end as usize];
        first + above.partition_point(|&floor| floor <= level) as u32
    }
}

impl Arcs for RowGraph<'_> {
    fn arc(&self, node: u32, index: u32) -> Option<Arc> {
        let (state, floor) = (self.state(node), self.floor(node));
        let has_next = node + 1 < self.first[state.index() + 1];
        if has_next && index == 0 {
            return Some(Arc {
                target: node + 1,
                weight: 0,
                limit: self.bound(),
            });
        }
        let index = index - u32::from(has_next);
        let edge = match self.game.owner(state) {
            Player::Controller if index > 0 => return None,
            Player::Controller => self.strategy.choose(state, floor)?.edge,
            Player::Environment => Some(self.game.offsets[state.index()] + index)
                .filter(|&edge| edge < self.game.offsets[state.index() + 1])
                .map(EdgeId)?,
        };
        let weight = self.game.weight(edge);
        Some(Arc {
            target: self.band(self.game.target(edge), floor.saturating_add_signed(weight)),
            weight,
            limit: if has_next {
                self.floor(node + 1) - 1
            } else {
                self.bound()
            },
        })
    }
}
