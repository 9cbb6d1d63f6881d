//! The wording of passed limits and of warnings.

use std::cmp::Reverse;
use std::fmt::Display;

use joulesmith_ir::{GoalKind, Model};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits};
use rustc_hash::FxHashSet;

use crate::explore::arena::Arena;
use crate::explore::expand::Seen;
use crate::explore::plan::{CEILING, Plan, choice_count, value_count};

/// The most names in one list.
const LISTED: usize = 8;
/// About how many positions are read to count each variable's values.
const SAMPLE: usize = 1 << 18;

/// The names with the greatest counts above 1, as in "`x` (200), `y` (3)".
fn greatest(counts: impl Iterator<Item = (String, u64)>) -> String {
    let mut counts: Vec<_> = counts.filter(|entry| entry.1 > 1).collect();
    counts.sort_by_key(|entry| Reverse(entry.1));
    let shown = counts.iter().take(LISTED);
    let mut list: Vec<_> = shown.map(|(name, n)| format!("{name} ({n})")).collect();
    if counts.len() > LISTED {
        list.push(format!("and {} more", counts.len() - LISTED));
    }
    list.join(", ")
}

fn with_list(diagnostic: Diagnostic, title: &str, list: String) -> Diagnostic {
    if list.is_empty() {
        diagnostic
    } else {
        diagnostic.note(format!("{title}: {list}"))
    }
}

fn way_out(advice: &str, limit: u64, flag: &str) -> String {
    if limit < CEILING {
        format!("{advice}, or raise the limit with `{flag}`")
    } else {
        format!("{advice}; `{flag}` cannot raise the limit further")
    }
}

pub(crate) fn too_large(
    plan: &Plan<'_>,
    arena: &Arena,
    limit: u64,
    what: &str,
    which: Limit,
) -> Diagnostic {
    let signature = &plan.model.signature;
    let names = (signature.variables.iter())
        .map(|variable| format!("`{}`", variable.name))
        .chain(plan.memory_labels.iter().cloned());
    let keys = arena.keys();
    let mut values = vec![FxHashSet::default(); signature.variables.len() + plan.memory.len()];
    let stride = 1 + keys.len() * values.len().div_ceil(LISTED) / SAMPLE;
    for position in (0..keys.len() as u32).step_by(stride) {
        for (seen, value) in values
            .iter_mut()
            .zip(plan.layout.unpack(keys.get(position)))
        {
            seen.insert(value);
        }
    }
    let counts = names.zip(values.iter().map(|seen| seen.len() as u64));
    let advice = "narrow the widest variables or use coarser steps";
    let (setting, flag) = match which {
        Limit::States => (limit, "--max-states"),
        _ => (plan.limits.edges, "--max-edges"),
    };
    let diagnostic = Diagnostic::limit(which, format!("the game has more than {limit} {what}"))
        .help(way_out(advice, setting, flag));
    let title = "the variables that take the most values (at least)";
    let expanded = arena.expanded() as u64;
    with_list(diagnostic, title, greatest(counts)).note(format!(
        "on average, the inputs of a state fall into {} cases; the actions offer {} choices",
        arena.cases.div_ceil(expanded),
        plan.choices.len()
    ))
}

pub(crate) fn too_many_cases(plan: &Plan<'_>, pieces: &[u32]) -> Diagnostic {
    let signature = &plan.model.signature;
    let limit = plan.limits.inputs;
    let diagnostic = Diagnostic::limit(
        Limit::Inputs,
        format!(
            "one state has too many combinations of inputs and actions for the limit of {limit}"
        ),
    )
    .help(way_out(
        "narrow these inputs, or read fewer of them at once",
        limit,
        "--max-inputs",
    ));
    let inputs = std::iter::zip(&signature.inputs, pieces)
        .map(|(input, &pieces)| (format!("`{}`", input.name), pieces.into()));
    let title = "the inputs whose values it tells apart (at least)";
    with_params(with_list(diagnostic, title, greatest(inputs)), plan.model)
}

pub(crate) fn too_many_choices(model: &Model, limits: &Limits) -> Diagnostic {
    let limit = limits.inputs;
    let mut diagnostic = Diagnostic::limit(
        Limit::Inputs,
        format!("the actions have more than {limit} combinations of params"),
    )
    .help(way_out("narrow the params", limit, "--max-inputs"));
    let widest = (0..model.rules.len()).max_by_key(|&it| choice_count(&model.signature, it));
    if let Some(action) = widest {
        diagnostic = diagnostic.at(model.rules[action].span, "this action has the most");
    }
    with_params(diagnostic, model)
}

fn with_params(diagnostic: Diagnostic, model: &Model) -> Diagnostic {
    let signature = &model.signature;
    let params = signature.actions.iter().flat_map(|action| {
        action.params.iter().map(|param| {
            let name = format!("`{}` of `{}`", param.name, action.name);
            (name, value_count(signature, param.ty))
        })
    });
    with_list(
        diagnostic,
        "the params with the most values",
        greatest(params),
    )
}

pub(crate) fn too_many_goals(model: &Model, cause: &dyn Display) -> Diagnostic {
    let goals = std::iter::zip(&model.goals, &model.signature.goals);
    let mut liveness: Vec<_> = goals.filter(|goal| goal.1.liveness).collect();
    let message = format!("the {} liveness goals are too many", liveness.len());
    liveness.sort_by_key(|goal| !matches!(goal.0.kind, GoalKind::Fairness { .. }));
    let advice = match liveness.first().map(|goal| &goal.0.kind) {
        Some(GoalKind::Fairness { .. }) => {
            "the memory they need grows factorially with the `if_infinitely_often` goals: \
             merge some, or give them deadlines with `whenever` and `within`"
        }
        _ => "merge some of the goals",
    };
    let mut diagnostic = (Diagnostic::limit(Limit::Goals, message).note(cause.to_string()))
        .help(format!("{advice}; no flag raises this limit"));
    for (goal, _) in liveness.iter().take(LISTED) {
        diagnostic = diagnostic.at(goal.span, "");
    }
    diagnostic
}

/// Warnings about what no thread of the search has seen.
pub(crate) fn unused(plan: &Plan<'_>, seen: &[Seen]) -> Diagnostics {
    let model = plan.model;
    let mut warnings = Vec::new();
    for (index, action) in model.signature.actions.iter().enumerate() {
        if !seen.iter().any(|seen| seen.actions[index]) {
            let warning = Diagnostic::warning(format!("`{}` is never allowed", action.name))
                .at(model.rules[index].span, "no reachable step can pick this")
                .help("check its `when`, and the safety guarantees that it would break");
            warnings.push(warning);
        }
    }
    for (index, &(goal, trigger)) in plan.triggers.iter().enumerate() {
        if !seen.iter().any(|seen| seen.triggers[index]) {
            let name = &model.signature.goals[goal.index()].name;
            let warning = Diagnostic::warning(format!("the goal `{name}` never triggers"))
                .at(
                    plan.terms[trigger.0].expr.span,
                    "false in every reachable step",
                )
                .help("the goal asks for nothing; check this condition, and the assumptions");
            warnings.push(warning);
        }
    }
    warnings
}
