//! Compresses a strategy into a checked controller. It is internal to Joulesmith: use the
//! `joulesmith` crate.
//!
//! The strategy is first written down as partial functions of the variables, the inputs and the
//! level, which are free wherever no play can come. Each function is compressed into a decision
//! diagram. The finished machine is then checked against the world, by code that sees neither the
//! strategy nor how it was compressed.

mod assemble;
mod boxes;
mod compress;
mod rounding;
mod space;
mod steps;
mod strides;
mod tabulate;
#[cfg(test)]
mod tests;
mod verify;

use joulesmith_games::Strategy;
use joulesmith_ir::{Counter, Listing, Machine};
use joulesmith_source::Diagnostic;

pub use steps::{lead_game, step_edges};

/// Diagrams are walked recursively, one level for each variable and input.
const STACK_PER_SUBJECT: usize = 4 << 10;
/// So many fit on the caller's stack.
const FEW_SUBJECTS: usize = 128;
/// Enough for the deepest expression.
const LEAST_STACK: usize = 64 << 20;

/// What kind of controller to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// What the counter measures.
    pub counter: Counter,
    /// The level at the start, or `None` for the least that wins. It saturates at the bound.
    pub initial_level: Option<u64>,
}

/// Makes a controller that plays `strategy`, and checks it against `world`.
///
/// The strategy is for the world's game, or for its [`lead_game`] if the counter is a lead. A
/// model's thresholds are rounded up a little where that makes a large decision small.
///
/// # Errors
///
/// The strategy does not win at the start from the requested level, a limit is passed, or the
/// check fails, which is an internal error.
pub fn compile(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Machine, Diagnostic> {
    let signature = world.signature();
    let subjects = signature.variables.len() + world.memory().len() + signature.inputs.len();
    let work = || {
        let assemble = |strategy: &Strategy| assemble::machine(world, strategy, request);
        let mut machine = assemble(strategy)?;
        // A graph's thresholds stay as the solver found them.
        if let (Counter::Battery(capacity), Some(_)) = (request.counter, world.dynamics()) {
            let assemble = |strategy: &Strategy| assemble(strategy).ok();
            let smaller = rounding::smaller(world.game(), capacity, strategy, &machine, assemble);
            machine = smaller.unwrap_or(machine);
        }
        verify::verify(world, &machine).map_err(|flaw| {
            Diagnostic::internal("the controller failed its check").note(flaw.to_string())
        })?;
        Ok(machine)
    };
    if subjects <= FEW_SUBJECTS {
        return work();
    }
    std::thread::scope(|scope| {
        let stack = LEAST_STACK + subjects * STACK_PER_SUBJECT;
        match (std::thread::Builder::new().stack_size(stack)).spawn_scoped(scope, work) {
            Ok(thread) => (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
