//! Tells which tabulated variables are better written down by how far they move.
//!
//! In a long chain or a grid every state has another successor, but few distances occur.

use std::collections::BTreeSet;

use joulesmith_games::StateId;
use joulesmith_ir::{Listing, Type, corner};

/// With fewer positions, a table of the next values is small enough, and easier to read.
const MANY_POSITIONS: usize = 4096;
/// How many positions are looked at, and how many cases and moves of each.
const SAMPLES: usize = 256;
const SAMPLES_EACH: usize = 4;

/// Strides cost an addition in each step, so they must be this many times fewer than the values.
const FEWER: usize = 4;

/// For each variable and piece of memory, whether to tabulate its change rather than its value.
pub(crate) fn relative(listing: &dyn Listing, positions: &[StateId]) -> Vec<bool> {
    let mut steps = Vec::new();
    if positions.len() > MANY_POSITIONS {
        for &position in positions.iter().step_by(positions.len() / SAMPLES) {
            for case in listing.cases(position).iter().take(SAMPLES_EACH) {
                let moves = (listing.moves(position, &corner(&case.inputs))).unwrap_or_default();
                let nexts = moves.iter().take(SAMPLES_EACH).map(|step| step.next);
                steps.extend(nexts.map(|next| (listing.values(position), listing.values(next))));
            }
        }
    }
    let variables = listing.signature().variables.iter().chain(listing.memory());
    let pays = |index: usize| {
        let values = BTreeSet::from_iter(steps.iter().map(|(_, new)| new[index]));
        let strides = BTreeSet::from_iter(steps.iter().map(|(old, new)| new[index] - old[index]));
        FEWER * strides.len() < values.len()
    };
    let fits = |ty| matches!(ty, Type::Int { low, high } if high.checked_sub(low).is_some());
    let each = variables.enumerate();
    Vec::from_iter(each.map(|(index, variable)| fits(variable.ty) && pays(index)))
}
