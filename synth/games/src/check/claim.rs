//! What the checker reads of a strategy or a permit.

use std::ops::Range;

use crate::solution::LOST;
use crate::{EdgeId, Row, StateId, Strategy};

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

/// Credits, and moves that are said to win from them.
pub(super) trait Claim {
    /// Whether one level may have several grants.
    const OVERLAPS: bool;

    /// For each state, its credit or [`LOST`].
    fn credits(&self) -> &[u64];

    fn bound(&self) -> u64;

    fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.credits()[state.index()]).filter(|&credit| credit != LOST)
    }

    /// Whether `state` names only `edges`, and has a move at each level from `credit` to the bound.
    fn is_well_formed(&self, state: StateId, credit: u64, edges: Range<u32>) -> bool;

    /// The grants of a well-formed `state` by rising start, cut to the levels that it claims.
    fn live_grants(&self, state: StateId, credit: u64) -> impl Iterator<Item = Grant>;

    /// Of the live grants that start at `from`, the one with this number. Some must start there.
    fn grant_from(&self, state: StateId, from: u64, index: u32) -> Option<Grant>;

    /// The levels at which one move of `state` gives way to others, for its first `most` moves.
    fn cuts(&self, state: StateId, most: usize) -> impl Iterator<Item = u64>;
}

/// The first of `rows` from the level `from` on, up to the next row or to `bound`.
#[inline]
fn first_as_grant(rows: &[Row], from: u64, bound: u64) -> Grant {
    Grant {
        from,
        to: rows.get(1).map_or(bound, |next| bound.min(next.from - 1)),
        edge: rows[0].edge,
    }
}

impl Claim for Strategy {
    const OVERLAPS: bool = false;

    #[inline]
    fn credits(&self) -> &[u64] {
        &self.credits
    }

    #[inline]
    fn bound(&self) -> u64 {
        self.bound
    }

    fn is_well_formed(&self, state: StateId, credit: u64, edges: Range<u32>) -> bool {
        let rows = self.rows(state);
        rows.first().is_some_and(|row| row.from <= credit)
            && rows.is_sorted_by(|lower, upper| lower.from < upper.from)
            && rows.iter().all(|row| edges.contains(&row.edge.0))
    }

    #[inline]
    fn live_grants(&self, state: StateId, credit: u64) -> impl Iterator<Item = Grant> {
        let rows = self.rows(state);
        let up_to = |level| rows.partition_point(|row| row.from <= level);
        (up_to(credit) - 1..up_to(self.bound))
            .map(move |at| first_as_grant(&rows[at..], rows[at].from.max(credit), self.bound))
    }

    #[inline]
    fn grant_from(&self, state: StateId, from: u64, index: u32) -> Option<Grant> {
        (index == 0).then(|| {
            let rows = self.rows(state);
            let at = rows.partition_point(|row| row.from <= from) - 1;
            first_as_grant(&rows[at..], from, self.bound)
        })
    }

    #[inline]
    fn cuts(&self, state: StateId, most: usize) -> impl Iterator<Item = u64> {
        self.rows(state).iter().take(most).map(|row| row.from)
    }
}
