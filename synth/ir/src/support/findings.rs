//! The wording of what only reachable steps show: errors with their traces, and parts that do nothing.

use joulesmith_source::{Diagnostic, Span};

use super::sizes::LISTED;
use crate::{ActionId, Choice, EvalError, Field, GoalId, Signature, System, VariableId};

/// A long trace shows only this many steps from its start, and from its end.
const FIRST_STEPS: usize = 5;
const LAST_STEPS: usize = 15;

/// What is wrong with a step.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Eval(EvalError),
    Range(VariableId, i64, Span),
    /// The assumptions leave the action no outcome.
    NoOutcome,
}

/// The last step of a trace.
#[derive(Clone, Debug)]
pub enum Mistake {
    /// The inputs hold the outcomes too. There is no choice if the fault comes before it.
    Faulty(Fault, Box<[i64]>, Option<Choice>),
    /// These assumptions rule out all inputs.
    NoInput(Vec<GoalId>),
}

impl Mistake {
    /// The error, with a trace through so many positions. `values` gives those of the position at a
    /// place, and `step` the inputs and the choice that lead on from it.
    pub fn error(
        &self,
        system: &System,
        length: usize,
        values: impl Fn(usize) -> Vec<i64>,
        mut step: impl FnMut(usize) -> Option<(Vec<i64>, Choice)>,
    ) -> Diagnostic {
        let (signature, (error, last_step)) = (&system.signature, self.wording(system));
        let mut text = "a shortest trace:".to_owned();
        let skipped = FIRST_STEPS..length.saturating_sub(LAST_STEPS);
        for index in 0..length {
            if skipped.contains(&index) {
                if index == skipped.start {
                    text += "\n...";
                }
                continue;
            }
            let values = std::iter::zip(&signature.variables, values(index));
            let state = values.map(|(it, value)| (&it.name, signature.show(it.ty, value)));
            let mut parts = Vec::from_iter(show_values("state", state));
            parts.extend(match index + 1 < length {
                true => step(index).map_or(Vec::new(), |(inputs, choice)| {
                    show_step(signature, &inputs, Some(&choice))
                }),
                false => last_step.clone(),
            });
            text += &format!("\nstep {}: {}", index + 1, parts.join("; "));
        }
        error.note(text)
    }

    fn wording(&self, system: &System) -> (Diagnostic, Vec<String>) {
        match self {
            Self::Faulty(fault, inputs, choice) => {
                let mut step = show_step(&system.signature, inputs, choice.as_ref());
                if let Fault::NoOutcome = fault {
                    step.pop();
                    step.push("no outcome is possible".to_owned());
                }
                (faulty(system, fault), step)
            }
            Self::NoInput(goals) => {
                let mut diagnostic = Diagnostic::error("a reachable state allows no input").help(
                    "weaken an assumption, or keep the device out of this state: \
                 the controller would win there for no good reason",
                );
                for (goal, written) in system.watches.iter().enumerate() {
                    if goals.iter().any(|breached| breached.index() == goal) {
                        diagnostic = diagnostic.at(written.span, "rules out inputs in that state");
                    }
                }
                (diagnostic, vec!["no input is possible".to_owned()])
            }
        }
    }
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

pub fn never_allowed(system: &System, action: ActionId) -> Diagnostic {
    let message = match system.signature.names_actions() {
        true => format!(
            "`{}` is never allowed",
            system.signature.actions[action.index()].name
        ),
        false => "no values of the outputs are ever allowed".to_owned(),
    };
    Diagnostic::warning(message)
        .at(
            system.rules[action.index()].span,
            "no reachable step can pick this",
        )
        .help("check its `when`, and the safety guarantees that it would break")
}

/// `trigger` is where the goal's was written.
pub fn never_triggers(system: &System, goal: GoalId, trigger: Span) -> Diagnostic {
    let name = &system.signature.goals[goal.index()].name;
    Diagnostic::warning(format!("the goal `{name}` never triggers"))
        .at(trigger, "false in every reachable step")
        .help("the goal asks for nothing; check this condition, and the assumptions")
}
