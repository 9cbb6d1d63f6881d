//! The graph of a permit's grants, as the environment sees it.

use super::components::{Arc, Arcs};
use super::permit::Permit;
use crate::{EdgeId, Game, Player, Priority, StateId};

/// The most nodes for a state of the environment. Each has all the state's edges, so more cost
/// memory, while fewer leave larger components. No verdict depends on it.
const MOST_BANDS: usize = 16;
/// The most edges or moves of a state that are looked at on behalf of a state before it. Without a
/// limit, a hub would be read in full for each edge into it. No verdict depends on it.
const LOOKAHEAD: usize = 64;

/// One node for each band of levels of each state that has a credit.
///
/// A band of the controller begins wherever a grant does. Any bands would do for the
/// environment, but those of the grants ahead keep apart plays that never meet, which leaves few
/// and small components.
///
/// A band has an arc for each grant that begins with it, or for each edge of the environment, and an
/// arc to the next band, which stands for a higher level. An edge's arc ends at the lowest band that
/// still has an arc at a level that the edge can reach. So a grant is one arc, however many others
/// it overlaps. The permit must be safe.
pub(super) struct BandGraph<'a> {
    game: &'a Game,
    permit: &'a Permit,
    /// The first node of each state, then the number of nodes.
    first: Vec<u32>,
    states: Vec<StateId>,
    floors: Vec<u64>,
    /// The highest level at which a node, or one below it, has an edge.
    ceilings: Vec<u64>,
}

impl<'a> BandGraph<'a> {
    /// `None` if the nodes do not fit 32-bit ids.
    pub(super) fn new(game: &'a Game, permit: &'a Permit) -> Option<Self> {
        let mut graph = Self {
            game,
            permit,
            first: Vec::with_capacity(game.state_count() + 1),
            states: Vec::new(),
            floors: Vec::new(),
            ceilings: Vec::new(),
        };
        graph.first.push(0);
        let mut cuts = Vec::new();
        for state in game.states() {
            if let Some(credit) = permit.credit(state) {
                match game.owner(state) {
                    Player::Controller => graph.add_own_bands(state),
                    Player::Environment => graph.add_bands_ahead(state, credit, &mut cuts),
                }
                graph.states.resize(graph.floors.len(), state);
            }
            // The search for components keeps the two highest ids for itself.
            u32::try_from(graph.states.len() + 2).ok()?;
            graph.first.push(graph.states.len() as u32);
        }
        Some(graph)
    }

    fn add_own_bands(&mut self, state: StateId) {
        let (mut floor, mut ceiling) = (None, 0);
        for grant in self.permit.grants(state) {
            if floor.replace(grant.from) != Some(grant.from) {
                self.floors.push(grant.from);
            }
            ceiling = grant.to.max(ceiling);
            self.ceilings.truncate(self.floors.len() - 1);
            self.ceilings.push(ceiling);
        }
    }

    /// `cuts` is empty before and after.
    fn add_bands_ahead(&mut self, state: StateId, credit: u64, cuts: &mut Vec<i128>) {
        let (start, bound) = (self.floors.len(), self.bound());
        self.cuts(state, 0, 0, cuts);
        cuts.retain(|&cut| i128::from(credit) < cut && cut <= bound.into());
        cuts.push(credit.into());
        cuts.sort_unstable();
        cuts.dedup();
        let stride = cuts.len().div_ceil(MOST_BANDS);
        (self.floors).extend(cuts.drain(..).step_by(stride).map(|cut| cut as u64));
        let below_next = self.floors[start + 1..].iter().map(|floor| floor - 1);
        self.ceilings.extend(below_next.chain([bound]));
    }

    /// Lists the levels at which the controller's moves change at `state` or just after it, as they
    /// were `depth` edges and a `gain` ago.
    fn cuts(&self, state: StateId, gain: i128, depth: u8, cuts: &mut Vec<i128>) {
        let edges = self.game.edges(state);
        if self.game.owner(state) == Player::Controller {
            let ends = self.permit.grants(state).map(|grant| grant.to);
            let ends = ends.take(LOOKAHEAD).filter(|&to| to < self.bound());
            cuts.extend(ends.map(|to| i128::from(to) + 1 - gain));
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
        self.permit.bound()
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

    /// The lowest band of `state` that has an edge at `level`, which is at least its credit.
    fn band(&self, state: StateId, level: u64) -> u32 {
        let (first, end) = (self.first[state.index()], self.first[state.index() + 1]);
        let ceilings = &self.ceilings[first as usize..end as usize];
        let level = level.min(self.bound());
        first + ceilings.partition_point(|&top| top < level) as u32
    }
}

impl Arcs for BandGraph<'_> {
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
        let (edge, limit) = match self.game.owner(state) {
            Player::Controller => {
                let grant = self.permit.grant_from(state, floor, index)?;
                (grant.edge, grant.to)
            }
            Player::Environment => {
                let edge = Some(self.game.offsets[state.index()] + index)
                    .filter(|&edge| edge < self.game.offsets[state.index() + 1])?;
                let below_next = has_next.then(|| self.floor(node + 1) - 1);
                (EdgeId(edge), below_next.unwrap_or(self.bound()))
            }
        };
        let weight = self.game.weight(edge);
        Some(Arc {
            target: self.band(self.game.target(edge), floor.saturating_add_signed(weight)),
            weight,
            limit,
        })
    }
}
