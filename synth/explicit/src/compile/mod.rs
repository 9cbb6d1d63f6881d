//! Writes a strategy down as a draft.
//!
//! It is first tabulated as partial functions of the variables, the inputs and the level, which are
//! free wherever no play can come. Each function is then compressed into a decision diagram.

mod assemble;
pub(crate) mod compress;
pub(crate) mod rounding;
mod space;
mod strides;
mod tabulate;

use joulesmith_games::Strategy;
use joulesmith_ir::{Counter, Draft, Listing, Request};
use joulesmith_source::Diagnostic;

/// A controller that plays `strategy`, which wins at the start from the requested level. A model's
/// thresholds are rounded up a little where that makes a large decision small.
pub(crate) fn draft(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Draft, Diagnostic> {
    let assemble = |strategy: &Strategy| assemble::draft(world, strategy, request);
    let exact = assemble(strategy)?;
    // A graph's thresholds stay as the solver found them.
    let (Counter::Battery(capacity), Some(_)) = (request.counter, world.system()) else {
        return Ok(exact);
    };
    let assemble = |strategy: &Strategy| assemble(strategy).ok();
    Ok(rounding::smaller(world.game(), capacity, strategy, &exact, assemble).unwrap_or(exact))
}
