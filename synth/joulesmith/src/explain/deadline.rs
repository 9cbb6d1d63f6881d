//! Looks for the classic mistake: relying on a liveness assumption for energy.
//!
//! "The sun shines again some day" lets the environment wait until the battery is flat. Each such
//! assumption is given a deadline, to see whether that mends the spec.

use joulesmith_ir::{Faults, Model, Reader, Side};

use super::explanation::{Deadline, Goal};
use crate::context::Context;
use crate::error::Error;

/// A deadline multiplies the game by its length, so longer ones are not tried.
const LONGEST: u32 = 64;

pub(super) fn find(context: &Context, model: &Model) -> Result<Vec<Deadline>, Error> {
    let reader = Reader::new(&model.signature, &model.definitions);
    let mut deadlines = Vec::new();
    for id in model.signature.liveness_goals(Side::Assume) {
        let kind = &model.goals[id.index()].kind;
        let (trigger, response) = kind.parts();
        // What restricts the inputs may not name the action of the same step.
        let reads = reader.of(response);
        if kind.hurried(0).is_none() || reads.action && !reads.outcomes {
            continue;
        }
        let is_late = |trigger| reader.of(trigger).is_late() && !reads.outcomes;
        let first = trigger.is_some_and(is_late).into();
        let mut bounded = model.clone();
        let longest = longest_winning(first, |within| {
            if let Some(kind) = kind.hurried(within) {
                bounded.replace(id, kind);
            }
            let engine = context.variant(&bounded, Faults::Report).ok();
            engine.map(|engine| context.wins(&*engine)).transpose()
        })?;
        let text = |expr| context.written(expr);
        deadlines.extend(longest.map(|within| Deadline {
            assumption: Goal::new(context, id),
            whenever: trigger.map_or_else(|| "true".into(), text),
            eventually: text(response),
            within,
        }));
    }
    Ok(deadlines)
}

/// The longest deadline from `first` on that `wins`, which answers `None` where the spec cannot be
/// explored with it. A longer deadline only helps the environment, so it doubles and then bisects.
fn longest_winning(
    first: u32,
    mut wins: impl FnMut(u32) -> Result<Option<bool>, Error>,
) -> Result<Option<u32>, Error> {
    // A deadline that no environment can keep is no advice, but a longer one may be.
    let mut good = first;
    loop {
        match wins(good)? {
            Some(true) => break,
            None if good < LONGEST => good += 1,
            _ => return Ok(None),
        }
    }
    let mut bad = LONGEST + 1;
    while good + 1 < bad {
        let next = match bad > LONGEST {
            true => (2 * good + 1).min(LONGEST),
            false => good.midpoint(bad),
        };
        match wins(next)? {
            Some(true) => good = next,
            _ => bad = next,
        }
    }
    Ok(Some(good))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_the_last_deadline_that_wins() {
        for keepable in [0, 1, 5] {
            for lost in 0..=LONGEST + 2 {
                let wins = |within| (within >= keepable).then_some(within < lost);
                let expected = (0..=LONGEST).rfind(|&within| wins(within) == Some(true));
                assert_eq!(longest_winning(0, |within| Ok(wins(within))), Ok(expected));
            }
        }
    }
}
