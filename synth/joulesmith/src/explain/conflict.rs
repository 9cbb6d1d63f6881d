//! Shrinks a set of guarantees that cannot be kept, by trying it without each in turn.

use joulesmith_games::{Player, parity, solve};
use joulesmith_ir::{GoalId, Listing, Model, Side};

use crate::{Error, Problem};

/// Whether the battery counts.
#[derive(Clone, Copy)]
pub(super) enum Energy {
    Real,
    Free,
}

pub(super) fn guarantees(model: &Model) -> Vec<GoalId> {
    let goals = (0..).map(GoalId).zip(&model.signature.goals);
    goals
        .filter(|(_, goal)| goal.side == Side::Guarantee)
        .map(|(id, _)| id)
        .collect()
}

/// Dropping a guarantee never hurts the controller, so one pass leaves a minimal set.
pub(super) fn minimize(
    problem: &Problem,
    model: &Model,
    mut kept: Vec<GoalId>,
    energy: Energy,
) -> Result<Vec<GoalId>, Error> {
    for suspect in kept.clone().into_iter().rev() {
        let is_kept = |goal: GoalId| goal != suspect && kept.contains(&goal);
        let world = joulesmith_explicit::explore_with(model, &problem.limits, &|_| {}, &is_kept)
            .map_err(|diagnostic| Error::about(&problem.source, diagnostic))?;
        let realizable = match energy {
            Energy::Real => {
                problem.affords(solve(world.game(), problem.capacity)?.credit(world.start()))
            }
            Energy::Free => parity::solve(world.game()).winner(world.start()) == Player::Controller,
        };
        if !realizable {
            kept.retain(|&goal| goal != suspect);
        }
    }
    Ok(kept)
}
