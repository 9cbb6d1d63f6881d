//! The controller that saved its state in format 1, whose fingerprint covers all of it.
//!
//! It played the solver's strategy. Where that made a model's large decision small, its thresholds
//! were rounded up to a grain. To recognise its states it is made again, so its rule, the solvers'
//! choices and the compression must all stay as they are. `tests/release` holds them to that.

use joulesmith_games::{Strategy, check};
use joulesmith_ir::{Counter, Draft, Listing, Request};
use joulesmith_source::Diagnostic;

use super::raw_strategy::{self, rounded};

/// A decision of this many comparisons counted as small.
const SMALL: usize = 160;
/// A decision more than this many times larger was not rounded.
const REACH: usize = 8;
/// The counter's range held at least this many grains.
const LEAST_GRAINS: u64 = 7;
/// So many grains were tried, each half of the one before.
const TRIES: usize = 3;

pub(crate) fn draft(
    listing: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Draft, Diagnostic> {
    let exact = raw_strategy::draft(listing, strategy, request)?;
    let comparisons = |draft: &Draft| draft.diagram.tests(&[draft.decision]);
    let coarsest = (strategy.bound() / LEAST_GRAINS)
        .checked_ilog2()
        .unwrap_or(0);
    let (Counter::Battery(capacity), Some(_)) = (request.counter, listing.system()) else {
        return Ok(exact);
    };
    if !(SMALL + 1..=REACH * SMALL).contains(&comparisons(&exact)) {
        return Ok(exact);
    }
    let mut best = exact;
    for power in (1..=coarsest).rev().take(TRIES) {
        let rounded = rounded(listing.game(), strategy, 1 << power);
        let wins = check(listing.game(), capacity, &rounded).is_ok();
        let draft = wins
            .then(|| raw_strategy::draft(listing, &rounded, request).ok())
            .flatten();
        let size = draft.as_ref().map_or(usize::MAX, comparisons);
        best = draft.filter(|_| size <= SMALL).unwrap_or(best);
        if size > SMALL * 2 / 3 {
            break;
        }
    }
    Ok(best)
}
