//! Errors that only the search finds, each with a shortest trace in the spec's names.

use joulesmith_ir::{Choice, Field, Signature, System, VariableId, corner};
use joulesmith_source::Diagnostic;

use super::arena::Arena;
use super::expand::{Expander, Failure, Fault};
use super::limits::LISTED;
use super::messages;
use super::partition::visit;
use super::plan::Plan;

/// A long trace shows only this many steps from its start, and from its end.
const FIRST_STEPS: usize = 5;
const LAST_STEPS: usize = 15;

/// The message for a failure of the first position that `arena` has not expanded.
pub(crate) fn explain(plan: &Plan, arena: &Arena, failure: &Failure) -> Diagnostic {
    let signature = &plan.system.signature;
    let (diagnostic, last_step) = match failure {
        Failure::TooManyCases(pieces) => return messages::too_many_cases(plan, pieces),
        Failure::Faulty {
            fault,
            inputs,
            choice,
        } => {
            let mut step = show_step(signature, inputs, choice.as_ref());
            if let Fault::NoOutcome = fault {
                step.pop();
                step.push("no outcome is possible".to_owned());
            }
            (faulty(&plan.system, fault), step)
        }
        Failure::NoInput(goals) => {
            let mut diagnostic = Diagnostic::error("a reachable state allows no input").help(
                "weaken an assumption, or keep the device out of this state: \
                 the controller would win there for no good reason",
            );
            for (goal, written) in plan.system.watches.iter().enumerate() {
                if goals.iter().any(|breached| breached.index() == goal) {
                    diagnostic = diagnostic.at(written.span, "rules out inputs in that state");
                }
            }
            (diagnostic, vec!["no input is possible".to_owned()])
        }
    };
    diagnostic.note(trace(plan, arena, last_step))
}

fn faulty(system: &System, fault: &Fault) -> Diagnostic {
    let signature = &system.signature;
    match *fault {
        Fault::NoOutcome => {
            let error = Diagnostic::error("in a reachable step, an action has no possible outcome")
                .help(
                    "weaken an assumption, or rule the action out with `when`: \
                 the controller would win there for no good reason",
                );
            let restrictions = system.outcome_restrictions().take(LISTED);
            restrictions.fold(error, |error, check| {
                error.at(
                    system.watches[check.goal.index()].span,
                    "restricts the outcomes",
                )
            })
        }
        Fault::Eval(error) => Diagnostic::error(format!("in a reachable step, {}", error.fault))
            .at(error.span, "in the last step of the trace")
            .help("guard the expression with `if`, or rule the step out with `when` or `assume`"),
        Fault::Range(variable, value, span) => {
            let (name, range) = describe(signature, variable);
            Diagnostic::error(format!(
                "a reachable step sets `{name}` to {value}, outside its type {range}"
            ))
            .at(span, format!("this is {value}"))
            .help(format!(
                "widen the type of `{name}`, bound the value with `min`, `max` or `clamp`, \
                 or rule the step out with `when` or `assume`"
            ))
        }
    }
}

/// A variable's name and range. Monitors never leave theirs, so it is one of the spec's.
fn describe(signature: &Signature, variable: VariableId) -> (&str, String) {
    let variable = &signature.variables[variable.index()];
    let range = signature.range(variable.ty);
    (&variable.name, format!("{range:?}"))
}

fn trace(plan: &Plan, arena: &Arena, last_step: Vec<String>) -> String {
    let mut path = vec![arena.expanded() as u32];
    while let Some(&position @ 1..) = path.last() {
        path.push(arena.parents[position as usize]);
    }
    path.reverse();

    let signature = &plan.system.signature;
    let mut expander = Expander::new(plan);
    let mut text = "a shortest trace:".to_owned();
    let skipped = FIRST_STEPS..path.len().saturating_sub(LAST_STEPS);
    for (index, &position) in path.iter().enumerate() {
        if skipped.contains(&index) {
            if index == skipped.start {
                text += "\n...";
            }
            continue;
        }
        let key = arena.keys().get(position);
        let values = std::iter::zip(&signature.variables, plan.layout.unpack(key));
        let state = values.map(|(it, value)| (&it.name, signature.show(it.ty, value)));
        let mut parts = Vec::from_iter(show_values("state", state));
        parts.extend(match path.get(index + 1) {
            Some(&next) => step_between(plan, &mut expander, key, arena.keys().get(next)),
            None => last_step.clone(),
        });
        text += &format!("\nstep {}: {}", index + 1, parts.join("; "));
    }
    text
}

/// The first inputs and choice that lead from one valuation to another.
fn step_between(plan: &Plan, expander: &mut Expander<'_>, from: &[u64], to: &[u64]) -> Vec<String> {
    let signature = &plan.system.signature;
    let mut step = None;
    expander.clear();
    if expander.expand(from).is_ok() {
        let batch = &expander.batch;
        let arrives = |&&branch: &&u32| batch.keys[branch as usize * to.len()..].starts_with(to);
        visit(
            &batch.nodes,
            &mut signature.input_bounds(),
            |ranges, leaf| {
                let allowed = &batch.allowed[leaf.0 as usize..leaf.1 as usize];
                if step.is_none()
                    && let Some(&branch) = allowed.iter().find(arrives)
                {
                    let width = signature.outcome_count;
                    let inputs =
                        corner(&signature.with_outcomes(
                            ranges,
                            &batch.boxes[branch as usize * width..][..width],
                        ));
                    let choice = &plan.choices[batch.branches[branch as usize].choice as usize];
                    step = Some(show_step(signature, &inputs, Some(choice)));
                }
            },
        );
    }
    step.unwrap_or_default()
}

fn show_step(signature: &Signature, inputs: &[i64], choice: Option<&Choice>) -> Vec<String> {
    let show = |title, fields: &[Field], values: &[i64]| {
        let pairs = std::iter::zip(fields, values);
        show_values(
            title,
            pairs.map(|(it, &value)| (&it.name, signature.show(it.ty, value))),
        )
    };
    let (sensed, outcomes) = inputs.split_at(signature.sensed().len());
    let action = choice.map(|choice| format!("action {}", signature.show_choice(choice)));
    let outcomes = choice.and(show("outcomes", signature.outcomes(), outcomes));
    [show("inputs", signature.sensed(), sensed), action, outcomes]
        .into_iter()
        .flatten()
        .collect()
}

fn show_values<'a>(
    title: &str,
    values: impl Iterator<Item = (&'a String, String)>,
) -> Option<String> {
    let values: Vec<_> = values.map(|(name, it)| format!("{name}={it}")).collect();
    (!values.is_empty()).then(|| format!("{title} {}", values.join(", ")))
}
