//! Which of the winning controllers is emitted, and what the firmware can ask of it.

mod budgets;
mod calls;
mod compiled;
mod decisions;
mod manners;
mod rewards;
mod savers;
pub(crate) mod shields;

use joulesmith::{Capacity, Problem};
use joulesmith_ir::{Engine, Position, Step, points};

/// Every value of the inputs.
fn all_inputs(problem: &Problem) -> Vec<Vec<i64>> {
    points(problem.engine().signature().input_bounds()).collect()
}

/// The safe moves by their definition, each with the level that it leaves.
struct Safety<'a> {
    engine: &'a dyn Engine,
    credits: joulesmith_ir::Credits<'a>,
    /// Where the counter saturates.
    bound: u64,
}

impl<'a> Safety<'a> {
    fn new(engine: &'a dyn Engine, capacity: Capacity, bound: u64) -> Self {
        let credits = engine.credits(capacity.into()).unwrap();
        Self {
            engine,
            credits,
            bound,
        }
    }

    fn after(&self, level: u64, step: &Step) -> Option<u64> {
        let level = level.checked_add_signed(step.energy)?.min(self.bound);
        (level >= (self.credits)(step.next)?).then_some(level)
    }

    fn moves(&self, position: Position, level: u64, inputs: &[i64]) -> Vec<(Step, u64)> {
        let steps = self.engine.steps(position, inputs).unwrap_or_default();
        steps
            .into_iter()
            .filter_map(|step| self.after(level, &step).map(|level| (step, level)))
            .collect()
    }
}
