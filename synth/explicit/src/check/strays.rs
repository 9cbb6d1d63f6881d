//! Whether a machine has credits for values that are no position.

use joulesmith_ir::machine::{Evaluator, Undefined};
use joulesmith_ir::{Machine, volume};

/// Whether at most `limit` values of the variables, within their types and with this `memory`, have a credit.
pub(super) fn credits_at_most(
    machine: &Machine,
    memory: Option<&[i64]>,
    mut limit: u128,
) -> Result<bool, Undefined> {
    let mut evaluator = Evaluator::new(machine);
    evaluator.set_variables(&[]);
    let hidden = &mut evaluator.variables[machine.signature.variables.len()..];
    std::iter::zip(hidden, memory.unwrap_or_default())
        .for_each(|(span, &value)| *span = (value, value));
    evaluator.each_part(|part| {
        if part.credit()?.is_none() {
            return Ok(true);
        }
        let left = volume(&part.variables[..machine.position_width()])
            .and_then(|volume| limit.checked_sub(volume));
        limit = left.unwrap_or(0);
        Ok(left.is_some())
    })
}
