//! Strategies that leave several moves open.

use crate::solution::LOST;
use crate::{EdgeId, Game, Row, StateId, Strategy};

/// At any level in `from..=to`, this edge may be taken.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Grant {
    /// The lowest level.
    pub from: u64,
    /// The highest level.
    pub to: u64,
    /// The edge.
    pub edge: EdgeId,
}

/// Like a [`Strategy`], but a level may have any number of moves.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permit {
    bound: u64,
    pub(super) credits: Vec<u64>,
    offsets: Vec<u32>,
    grants: Vec<Packed>,
}

/// A [`Grant`] in 20 bytes rather than 24.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(4))]
struct Packed {
    from: u64,
    to: u64,
    edge: EdgeId,
}

impl Packed {
    fn unpack(&self) -> Grant {
        let Self { from, to, edge } = *self;
        Grant { from, to, edge }
    }
}

impl Permit {
    /// A permit for no state yet; [`push`](Self::push) adds them in order.
    pub fn new(bound: u64) -> Self {
        Self {
            bound,
            credits: Vec::new(),
            offsets: vec![0],
            grants: Vec::new(),
        }
    }

    /// A grant for each row of `strategy`, which has the states of `game`. Rows that are out of
    /// order or name another state's edge leave their state without grants, and so malformed.
    pub(super) fn of_strategy(game: &Game, strategy: &Strategy) -> Self {
        let mut permit = Self::new(strategy.bound());
        permit.grants.reserve(strategy.rows.len());
        for state in game.states() {
            let rows = strategy.rows(state);
            let is_sound = rows.is_sorted_by(|lower, upper| lower.from < upper.from)
                && rows.iter().all(|row| is_edge_of(game, state, row.edge));
            let grants = (0..rows.len()).filter(|_| is_sound).map(|index| {
                let Row { from, edge, .. } = rows[index];
                let to = rows.get(index + 1).map_or(u64::MAX, |next| next.from - 1);
                Grant { from, to, edge }
            });
            permit.push(strategy.credit(state), grants);
        }
        permit
    }

    /// Adds the next state: the level from which it claims to win, and grants in any order, which
    /// may overlap. Lost states and the environment's need none.
    ///
    /// Each grant is cut to the levels from the credit to the bound, and dropped if it has none.
    ///
    /// # Panics
    ///
    /// If the permit comes to hold 2<sup>32</sup> grants.
    pub fn push(&mut self, credit: Option<u64>, grants: impl IntoIterator<Item = Grant>) {
        self.credits.push(credit.unwrap_or(LOST));
        let start = self.grants.len();
        if let Some(credit) = credit {
            self.grants.extend(grants.into_iter().filter_map(|grant| {
                let (from, to) = (grant.from.max(credit), grant.to.min(self.bound));
                let edge = grant.edge;
                (from <= to).then_some(Packed { from, to, edge })
            }));
        }
        self.grants[start..].sort_unstable();
        let end = u32::try_from(self.grants.len()).expect("grants have 32-bit numbers");
        self.offsets.push(end);
    }

    /// The counter's highest value.
    pub fn bound(&self) -> u64 {
        self.bound
    }

    /// The least level from which the permit claims to win at `state`.
    #[inline]
    pub fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.credits[state.index()]).filter(|&credit| credit != LOST)
    }

    /// The grants of `state` as [`push`](Self::push) cut them, in rising order.
    #[inline]
    pub fn grants(&self, state: StateId) -> impl ExactSizeIterator<Item = Grant> + Clone {
        self.packed(state).iter().map(Packed::unpack)
    }

    #[inline]
    fn packed(&self, state: StateId) -> &[Packed] {
        &self.grants[self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }

    /// Whether `state` names only its own edges, and has a move at each level from `credit` up.
    pub(super) fn is_well_formed(&self, game: &Game, state: StateId, credit: u64) -> bool {
        let mut uncovered = u128::from(credit);
        for grant in self.grants(state) {
            if u128::from(grant.from) > uncovered || !is_edge_of(game, state, grant.edge) {
                return false;
            }
            uncovered = uncovered.max(u128::from(grant.to) + 1);
        }
        uncovered > self.bound.into()
    }

    /// Of the grants of `state` that start at `from`, the one with this number.
    #[inline]
    pub(super) fn grant_from(&self, state: StateId, from: u64, index: u32) -> Option<Grant> {
        let grants = self.packed(state);
        let first = grants.partition_point(|grant| grant.from < from);
        let grant = grants.get(first + index as usize)?.unpack();
        (grant.from == from).then_some(grant)
    }
}

fn is_edge_of(game: &Game, state: StateId, edge: EdgeId) -> bool {
    (game.offsets[state.index()]..game.offsets[state.index() + 1]).contains(&edge.0)
}
