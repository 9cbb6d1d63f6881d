//! Which of the controller's functions have no use for an argument, and so must allow a lint.

use crate::context::{Record, record};
use joulesmith_ir::machine::{Argument, Int, Kind, Machine};
use joulesmith_ir::{Field, FunctionId, GoalId, Type};

fn allow<const N: usize>(lints: [(&str, bool); N]) -> String {
    let attribute = |(lint, is_needed): (_, bool)| is_needed.then(|| format!("#[allow({lint})]"));
    lints.into_iter().filter_map(attribute).collect()
}

/// For each function, its `#[allow]` attributes.
pub(super) fn allowances(machine: &Machine) -> Record {
    use Argument::{Action, Inputs, Level, Memory, Outcomes, State};
    let (entries, signature) = (&machine.entries, &machine.signature);
    let reads = |functions: &[FunctionId], argument| {
        let mut functions = functions.iter().map(|id| &machine.functions[id.index()]);
        functions.any(|function| function.arguments.contains(&argument))
    };
    let ignores_self = |functions: &[FunctionId]| {
        ![State, Memory, Level]
            .into_iter()
            .any(|part| reads(functions, part))
    };
    let has_ranges = |fields: &[Field]| {
        let is_narrow = |ty| machine.range(ty) != machine.kind(ty).range();
        let mut types = fields.iter().map(|field| field.ty);
        types.any(|ty| matches!(ty, Type::Int { .. }) && is_narrow(ty))
    };
    let functions = |goals: &[(GoalId, _)]| Vec::from_iter(goals.iter().map(|&(_, id)| id));
    let early = functions(&entries.assumptions);
    let late = functions(&entries.outcome_assumptions);
    let early_ranges = has_ranges(signature.sensed());
    let late_ranges = has_ranges(signature.outcomes());
    let observes = signature.outcome_count > 0;
    let has_modes = observes || machine.fallback.is_some();
    let mut step = vec![entries.change, entries.next_state];
    step.extend(entries.next_memory.into_iter().chain(entries.priority));
    let ignores_outcomes = |functions: &[FunctionId]| observes && !reads(functions, Outcomes);
    let waits = entries.waits();
    let ranks = Vec::from_iter(entries.ranks());
    let unused = |is_needed| allow([("unused_variables", is_needed)]);
    let ignores_step =
        |functions: &[FunctionId]| !reads(functions, Inputs) || !reads(functions, Action);
    record! {
        credit: allow([("clippy::unused_self", ignores_self(&[entries.credit]))]),
        admit: allow([
            ("unused_variables", !early_ranges && !reads(&early, Inputs)),
            ("clippy::unused_self", !has_modes && ignores_self(&early)),
            ("clippy::unnecessary_wraps", !has_modes && !early_ranges && early.is_empty()),
        ]),
        admit_outcomes: allow([
            ("unused_variables", ignores_step(&late) || !late_ranges && ignores_outcomes(&late)),
            ("clippy::unused_self", ignores_self(&late)),
            ("clippy::unnecessary_wraps", !late_ranges && late.is_empty()),
        ]),
        advance: unused(ignores_step(&step) || ignores_outcomes(&step)),
        safely: unused(ignores_outcomes(entries.allowed.as_slice())),
        pays: unused(ignores_self(&[entries.credit])),
        grant: unused(match ranks[..] {
            [] => !waits.is_empty() && ignores_outcomes(entries.priority.as_slice()),
            _ => observes && ignores_self(&ranks),
        }),
        sure_change: allow([
            ("unused_variables", ignores_outcomes(&[entries.change])),
            ("clippy::useless_conversion", machine.counter_kind() == Kind::Int(Int::I64)),
        ]),
    }
}
