//! The wording of passed limits and of warnings.

use joulesmith_ir::support::choices::with_params_named;
use joulesmith_ir::support::findings::{never_allowed, never_triggers};
use joulesmith_ir::support::sizes::{LISTED, label, way_out, with_greatest};
use joulesmith_ir::{ActionId, VariableId};
use joulesmith_source::{Diagnostic, Diagnostics, Limit};
use rustc_hash::FxHashSet;

use super::batch::Seen;
use super::partial_game::PartialGame;
use super::plan::Plan;

/// About how many positions are read to count each variable's values.
const SAMPLE: usize = 1 << 18;

pub(crate) fn too_large(
    plan: &Plan,
    game: &PartialGame,
    limit: u64,
    what: &str,
    which: Limit,
) -> Diagnostic {
    let keys = game.keys();
    let names = (0..).map(|id| label(&plan.system, plan.automaton.variable, VariableId(id)));
    let mut values = vec![FxHashSet::default(); plan.system.variables().count()];
    let stride = 1 + keys.len() * values.len().div_ceil(LISTED) / SAMPLE;
    for key in keys.iter().step_by(stride) {
        for (seen, value) in values.iter_mut().zip(plan.layout.unpack(key)) {
            seen.insert(value);
        }
    }
    let counts = (values.iter().zip(names)).map(|(seen, name)| (name, seen.len() as u64));
    let advice = "narrow the widest variables or use coarser steps";
    let (setting, flag) = match which {
        Limit::States => (limit, "--max-states"),
        _ => (plan.limits.edges, "--max-edges"),
    };
    let diagnostic = Diagnostic::limit(which, format!("the game has more than {limit} {what}"))
        .help(way_out(advice, setting, flag));
    let title = "the variables that take the most values (at least)";
    let expanded = game.expanded() as u64;
    with_greatest(diagnostic, title, counts).note(format!(
        "on average, the inputs of a state fall into {} cases; the actions offer {} choices",
        game.cases.div_ceil(expanded),
        plan.choices.len()
    ))
}

pub(crate) fn too_many_cases(plan: &Plan, pieces: &[u32]) -> Diagnostic {
    let signature = &plan.system.signature;
    let limit = plan.limits.inputs;
    let message = format!(
        "one state has too many combinations of inputs and actions for the limit of {limit}"
    );
    let advice = "narrow these inputs, or read fewer of them at once";
    let help = way_out(advice, limit, "--max-inputs");
    let diagnostic = Diagnostic::limit(Limit::Inputs, message).help(help);
    let inputs = std::iter::zip(&signature.inputs, pieces)
        .map(|(input, &pieces)| (format!("`{}`", input.name), pieces.into()));
    let title = "the inputs whose values it tells apart (at least)";
    with_params_named(with_greatest(diagnostic, title, inputs), signature)
}

/// Warnings about what the search has not seen.
pub(crate) fn unused(plan: &Plan, seen: &Seen) -> Diagnostics {
    let system = &plan.system;
    let actions = (0..system.rules.len()).filter(|&at| !seen.actions[at]);
    let actions = actions.map(|at| never_allowed(system, ActionId(at as u32)));
    let triggers = std::iter::zip(&plan.triggers, &seen.triggers).filter(|&(_, seen)| !seen);
    let triggers = triggers
        .map(|(&(goal, term), _)| never_triggers(system, goal, plan.terms[term.0].expr.span));
    actions.chain(triggers).collect()
}
