//! The values that `resume` and `step_anyway` can lead to, although no run has them.
//!
//! A controller is made for the game that starts from those too. If that game is too large, fewer are tried.

use std::collections::BTreeSet;

use joulesmith_ir::{Bounds, Coverage, Faults, Listing, holds, points, volume};
use joulesmith_source::{Diagnostic, Limits};

use crate::{ModelListing, Search};

/// A game with more starts may take this many times the effort to explore.
const GROWTH: u64 = 4;
/// It may always take this much, which makes a controller in some seconds.
const LEAST_EFFORT: u64 = 1 << 21;

/// Values of the variables and the memory.
pub(crate) struct Starts<'a> {
    listing: &'a ModelListing,
    /// The values that each may have.
    ranges: Vec<Bounds>,
    /// Whether the variables are only those of the listed positions.
    revisits: bool,
}

/// Ever fewer starts, each with what a controller for them covers.
pub(crate) fn candidates(
    listing: &ModelListing,
    has_fallback: bool,
) -> impl Iterator<Item = (Coverage, Starts<'_>)> {
    let starts = move |any_memory: bool, revisits| {
        let signature = listing.signature();
        let range = |ty| signature.range(ty).into_inner();
        let memory = listing.memory().iter().map(|hidden| match any_memory {
            true => range(hidden.ty),
            false => (hidden.init, hidden.init),
        });
        let declared = signature
            .variables
            .iter()
            .map(|variable| range(variable.ty));
        Starts {
            listing,
            ranges: declared.chain(memory).collect(),
            revisits,
        }
    };
    let all = [
        Some((Coverage::Whole, starts(has_fallback, false))),
        has_fallback.then(|| (Coverage::Resumed, starts(false, false))),
        Some((Coverage::Revisited, starts(false, true))),
    ];
    all.into_iter().flatten()
}

/// About how many moves the game with all starts has.
pub(crate) fn moves(listing: &ModelListing, has_fallback: bool) -> u64 {
    let widest = candidates(listing, has_fallback).next();
    let missing = widest.map_or(0, |(_, all)| all.missing());
    let moves = listing.origin.moves;
    moves.saturating_add(share(listing, moves, missing))
}

/// What so many further `positions` add to an `amount` of the whole game.
fn share(listing: &ModelListing, amount: u64, positions: u64) -> u64 {
    positions.saturating_mul(amount.div_ceil(listing.position_count() as u64))
}

impl Starts<'_> {
    /// The values of the declared variables at the listed positions.
    fn visited(&self) -> BTreeSet<Vec<i64>> {
        let (listing, declared) = (self.listing, self.listing.signature().variables.len());
        let values = |position| listing.values(position)[..declared].to_vec();
        listing.positions().into_iter().map(values).collect()
    }

    /// How many are not among the listed positions.
    fn missing(&self) -> u64 {
        let count = match self.revisits {
            true => self.visited().len() as u64,
            false => {
                volume(&self.ranges).map_or(u64::MAX, |all| all.try_into().unwrap_or(u64::MAX))
            }
        };
        let positions = self.listing.positions().into_iter();
        let listed = positions.filter(|&at| holds(&self.ranges, &self.listing.values(at)));
        count - listed.count() as u64
    }

    pub(crate) fn are_listed(&self) -> bool {
        self.missing() == 0
    }

    /// The game that starts from these too, unless it is too much larger.
    pub(crate) fn explore(&self, limits: &Limits) -> Result<Option<ModelListing>, Diagnostic> {
        let origin = &self.listing.origin;
        let most = LEAST_EFFORT.max(origin.effort.saturating_mul(GROWTH));
        if share(self.listing, origin.effort, self.missing()) > most {
            return Ok(None);
        }
        let mut search = Search::new(origin.system.clone(), limits, Faults::Report)?;
        match self.revisits {
            true => (self.visited().iter()).for_each(|values| search.also_from(values)),
            false => points(self.ranges.clone()).for_each(|values| search.also_from(&values)),
        }
        let is_complete = search.advance(most, &|_| ())?;
        is_complete.then(|| search.finish()).transpose()
    }
}
