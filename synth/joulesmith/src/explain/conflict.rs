//! Shrinks a set of guarantees that cannot be kept, by trying it without each in turn.

use joulesmith_ir::{Faults, GoalId, Model, Side, Stakes};

use crate::brief::Brief;
use crate::error::Error;

/// Dropping a guarantee never hurts the controller, so one pass leaves a minimal set.
pub(super) fn minimize(
    brief: &Brief,
    model: &Model,
    mut kept: Vec<GoalId>,
    stakes: Stakes,
) -> Result<Vec<GoalId>, Error> {
    for suspect in kept.clone().into_iter().rev() {
        let guarantees = model.signature.goals_of(Side::Guarantee).map(|it| it.0);
        let dropped = guarantees.filter(|goal| *goal == suspect || !kept.contains(goal));
        let engine = brief.variant(&model.without(dropped), Faults::Avoid)?;
        if !brief.affords(engine.credits(stakes)?(engine.start())) {
            kept.retain(|&goal| goal != suspect);
        }
    }
    Ok(kept)
}
