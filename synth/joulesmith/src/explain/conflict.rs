//! Shrinks a set of guarantees that cannot be kept, by trying it without each in turn.

use joulesmith_ir::{Faults, GoalId, Model, Objective, Side};

use crate::context::Context;
use crate::error::Error;

/// Dropping a guarantee never hurts the controller, so one pass leaves a minimal set.
pub(super) fn minimize(
    context: &Context,
    model: &Model,
    mut kept: Vec<GoalId>,
    objective: Objective,
) -> Result<Vec<GoalId>, Error> {
    for suspect in kept.clone().into_iter().rev() {
        let guarantees = model.signature.goals_of(Side::Guarantee).map(|(id, _)| id);
        let dropped = guarantees.filter(|goal| *goal == suspect || !kept.contains(goal));
        let engine = context.variant(&model.without(dropped), Faults::Avoid)?;
        let wins = match objective {
            Objective::All(_) => context.wins(&*engine)?,
            _ => context.affords(engine.credits(objective)?(engine.start())),
        };
        if !wins {
            kept.retain(|&goal| goal != suspect);
        }
    }
    Ok(kept)
}
