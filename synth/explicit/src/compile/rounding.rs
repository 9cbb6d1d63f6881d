//! Trades a little promptness for a decision that fits the smallest devices.
//!
//! Most of a model's decision tells apart thresholds that differ by a unit or two. Rounded up to a
//! grain, they coincide. The controller then starts an errand less than a grain later, and still
//! wins from the same levels. Where waiting undoes progress, as on a route, the rounded strategy
//! does not pass the checker and is not used.

use joulesmith_games::{Capacity, Game, Row, Strategy, check};
use joulesmith_ir::Draft;

/// A decision of this many comparisons takes about a kilobyte as code.
const SMALL: usize = 160;
/// No grain shrinks a decision by more than about this factor.
const REACH: usize = 8;
/// The counter's range holds at least this many grains.
const LEAST_GRAINS: u64 = 7;

/// A draft for a rounded `strategy`, if that has a small decision and `exact` has not.
pub(crate) fn smaller(
    game: &Game,
    capacity: Capacity,
    strategy: &Strategy,
    exact: &Draft,
    assemble: impl Fn(&Strategy) -> Option<Draft>,
) -> Option<Draft> {
    if !(SMALL + 1..=REACH * SMALL).contains(&comparisons(exact)) {
        return None;
    }
    let coarsest = (strategy.bound() / LEAST_GRAINS).checked_ilog2()?;
    let mut best = None;
    for grain in (1..=coarsest).rev().take(3).map(|power| 1 << power) {
        let rounded = rounded(game, strategy, grain);
        let draft = check(game, capacity, &rounded)
            .ok()
            .and_then(|()| assemble(&rounded));
        let size = draft.as_ref().map_or(usize::MAX, comparisons);
        if size <= SMALL {
            best = draft;
        }
        // Half the grain takes about half as many again.
        if size > SMALL * 2 / 3 {
            break;
        }
    }
    best
}

/// `strategy` with all but each state's first row starting at a multiple of `grain`, or the bound.
fn rounded(game: &Game, strategy: &Strategy, grain: u64) -> Strategy {
    let bound = strategy.bound();
    let mut rounded = Strategy::new(bound);
    for state in game.states() {
        let mut rows: Vec<Row> = Vec::new();
        for &row in strategy.rows(state).iter().filter(|row| row.from <= bound) {
            let raised = row.from.div_ceil(grain).saturating_mul(grain).min(bound);
            let from = if rows.is_empty() { row.from } else { raised };
            rows.pop_if(|below| below.from == from);
            rows.push(Row { from, ..row });
        }
        rounded.push(strategy.credit(state), rows);
    }
    rounded
}

fn comparisons(draft: &Draft) -> usize {
    draft.diagram.tests(&[draft.decision])
}
