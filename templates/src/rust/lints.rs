//! Which of the controller's functions have no use for an argument, and so must allow a lint.

use joulesmith_ir::machine::{Argument, Int, Kind, Machine};
use joulesmith_ir::{Field, FunctionId, GoalId, Type};
use serde::Serialize;

/// For each function, its `#[allow]` attributes.
#[derive(Serialize)]
pub(super) struct Allowances {
    credit: String,
    admit: String,
    admit_outcomes: String,
    advance: String,
    safely: String,
    pays: String,
    grant: String,
    sure_change: String,
}

fn allow<const N: usize>(lints: [(&str, bool); N]) -> String {
    let needed = lints.into_iter().filter(|&(_, is_needed)| is_needed);
    needed
        .map(|(lint, _)| format!("#[allow({lint})]"))
        .collect()
}

impl Allowances {
    pub(super) fn new(machine: &Machine) -> Self {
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
            fields
                .iter()
                .any(|field| matches!(field.ty, Type::Int { .. }) && is_narrow(field.ty))
        };
        let functions = |goals: &[(GoalId, _)]| Vec::from_iter(goals.iter().map(|&(_, id)| id));
        let (early, late) = (
            functions(&entries.assumptions),
            functions(&entries.outcome_assumptions),
        );
        let (early_ranges, late_ranges) = (
            has_ranges(signature.sensed()),
            has_ranges(signature.outcomes()),
        );
        let observes = signature.outcome_count > 0;
        let has_modes = observes || machine.fallback.is_some();
        let mut step = vec![entries.change, entries.next_state];
        step.extend(entries.next_memory.into_iter().chain(entries.priority));
        let ignores_outcomes = |functions: &[FunctionId]| observes && !reads(functions, Outcomes);
        let waits = entries.waits();
        let ranks = waits.iter().filter_map(|wait| wait.ranks);
        let ranks = Vec::from_iter(ranks.flat_map(|own| [own.rank, own.spare]));
        let unused = |is_needed| allow([("unused_variables", is_needed)]);
        Self {
            credit: allow([("clippy::unused_self", ignores_self(&[entries.credit]))]),
            admit: allow([
                ("unused_variables", !early_ranges && !reads(&early, Inputs)),
                ("clippy::unused_self", !has_modes && ignores_self(&early)),
                (
                    "clippy::unnecessary_wraps",
                    !has_modes && !early_ranges && early.is_empty(),
                ),
            ]),
            admit_outcomes: allow([
                (
                    "unused_variables",
                    !reads(&late, Inputs)
                        || !reads(&late, Action)
                        || !late_ranges && ignores_outcomes(&late),
                ),
                ("clippy::unused_self", ignores_self(&late)),
                ("clippy::unnecessary_wraps", !late_ranges && late.is_empty()),
            ]),
            advance: unused(
                !reads(&step, Inputs) || !reads(&step, Action) || ignores_outcomes(&step),
            ),
            safely: unused(ignores_outcomes(entries.allowed.as_slice())),
            pays: unused(ignores_self(&[entries.credit])),
            grant: unused(match ranks[..] {
                [] => !waits.is_empty() && ignores_outcomes(entries.priority.as_slice()),
                _ => observes && ignores_self(&ranks),
            }),
            sure_change: allow([
                ("unused_variables", ignores_outcomes(&[entries.change])),
                (
                    "clippy::useless_conversion",
                    machine.counter_kind() == Kind::Int(Int::I64),
                ),
            ]),
        }
    }
}
