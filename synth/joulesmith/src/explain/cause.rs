//! Finds the kind of failure, by giving the controller ever more energy.

use joulesmith_games::Capacity;
use joulesmith_ir::Objective;

use super::explanation::Cause;
use crate::context::Context;
use crate::error::Error;

/// `credit` is what the start needs at the problem's own capacity.
pub(super) fn find(context: &Context, credit: Option<u64>) -> Result<Cause, Error> {
    if let Some(needed) = credit {
        return Ok(Cause::InitialTooLow { needed });
    }
    let (engine, battery) = (&context.engine, context.battery);
    if engine.credits(Objective::Goals)?(engine.start()).is_none() {
        return Ok(Cause::Goals);
    }
    if battery.capacity == Capacity::Unbounded {
        return Ok(Cause::Drain);
    }
    let mut point = engine.least_capacity(battery.initial)?;
    if point.is_none() && battery.initial.is_some() {
        point = engine.least_capacity(None)?;
    }
    Ok(point.map_or(Cause::Drain, |point| Cause::CapacityTooSmall {
        needed: point.capacity,
        initial_credit: point.initial_credit,
    }))
}
