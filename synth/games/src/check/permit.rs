//! Strategies that leave several moves open.

use std::ops::Range;

use super::claim::{Claim, Grant};
use crate::solution::LOST;
use crate::{EdgeId, StateId};

/// Like a [`Strategy`](crate::Strategy), but a level may have any number of moves.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permit {
    bound: u64,
    credits: Vec<u64>,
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
        Claim::credit(self, state)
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
}

impl Claim for Permit {
    const OVERLAPS: bool = true;

    #[inline]
    fn credits(&self) -> &[u64] {
        &self.credits
    }

    #[inline]
    fn bound(&self) -> u64 {
        self.bound
    }

    fn is_well_formed(&self, state: StateId, credit: u64, edges: Range<u32>) -> bool {
        let mut uncovered = u128::from(credit);
        for grant in self.grants(state) {
            if u128::from(grant.from) > uncovered || !edges.contains(&grant.edge.0) {
                return false;
            }
            uncovered = uncovered.max(u128::from(grant.to) + 1);
        }
        uncovered > self.bound.into()
    }

    #[inline]
    fn live_grants(&self, state: StateId, _: u64) -> impl Iterator<Item = Grant> {
        self.grants(state)
    }

    #[inline]
    fn grant_from(&self, state: StateId, from: u64, index: u32) -> Option<Grant> {
        let grants = self.packed(state);
        let first = grants.partition_point(|grant| grant.from < from);
        let grant = grants.get(first + index as usize)?.unpack();
        (grant.from == from).then_some(grant)
    }

    #[inline]
    fn cuts(&self, state: StateId, most: usize) -> impl Iterator<Item = u64> {
        let ends = self.grants(state).take(most).map(|grant| grant.to);
        ends.filter(|&to| to < self.bound).map(|to| to + 1)
    }
}
