//! Finds the kind of failure, by giving the controller ever more energy.

use joulesmith_games::sizing::least_capacity;
use joulesmith_games::{Capacity, Player, parity};

use super::Cause;
use crate::{Error, Problem};

/// `credit` is what the start needs at the problem's own capacity.
pub(super) fn find(problem: &Problem, credit: Option<u64>) -> Result<Cause, Error> {
    if let Some(needed) = credit {
        return Ok(Cause::InitialTooLow { needed });
    }
    let (game, start) = (problem.game(), problem.start());
    if parity::solve(game).winner(start) == Player::Environment {
        return Ok(Cause::Goals);
    }
    if problem.capacity == Capacity::Unbounded {
        return Ok(Cause::Drain);
    }
    let mut point = least_capacity(game, start, problem.initial)?;
    if point.is_none() && problem.initial.is_some() {
        point = least_capacity(game, start, None)?;
    }
    Ok(point.map_or(Cause::Drain, |point| Cause::CapacityTooSmall {
        needed: point.capacity,
        initial_credit: point.initial_credit,
    }))
}
