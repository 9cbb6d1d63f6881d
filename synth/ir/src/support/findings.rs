//! The wording of what the engines find: errors with their traces, and parts that do nothing.

use joulesmith_source::{Diagnostic, Span};

use super::sizes::LISTED;
use crate::{ActionId, Choice, EvalError, GoalId, Signature, System, VariableId};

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
            let state = values.map(|(variable, value)| {
                format!("{}={}", variable.name, signature.show(variable.ty, value))
            });
            let mut parts = Vec::from_iter(titled("state", state.collect()));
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
            let mut error =
                Diagnostic::error("in a reachable step, an action has no possible outcome");
            for check in system.outcome_restrictions().take(LISTED) {
                let span = system.watches[check.goal.index()].span;
                error = error.at(span, "restricts the outcomes");
            }
            error.help(
                "weaken an assumption, or rule the action out with `when`: \
                 the controller would win there for no good reason",
            )
        }
        Fault::Eval(error) => Diagnostic::error(format!("in a reachable step, {}", error.fault))
            .at(error.span, "in the last step of the trace")
            .help("guard the expression with `if`, or rule the step out with `when` or `assume`"),
        Fault::Range(variable, value, span) => {
            // Monitors never leave their types, so it is one of the spec's variables.
            let variable = &signature.variables[variable.index()];
            let (name, range) = (&variable.name, signature.range(variable.ty));
            Diagnostic::error(format!(
                "a reachable step sets `{name}` to {value}, outside its type {range:?}"
            ))
            .at(span, format!("this is {value}"))
            .help(format!(
                "widen the type of `{name}`, bound the value with `min`, `max` or `clamp`, \
                 or rule the step out with `when` or `assume`"
            ))
        }
    }
}

fn show_step(signature: &Signature, inputs: &[i64], choice: Option<&Choice>) -> Vec<String> {
    let (sensed, outcomes) = inputs.split_at(signature.sensed().len());
    let sensed = signature.show_fields(signature.sensed(), sensed);
    let mut parts = vec![titled("inputs", sensed)];
    if let Some(choice) = choice {
        let outcomes = signature.show_fields(signature.outcomes(), outcomes);
        parts.push(Some(format!("action {}", signature.show_choice(choice))));
        parts.push(titled("outcomes", outcomes));
    }
    parts.into_iter().flatten().collect()
}

fn titled(title: &str, values: Vec<String>) -> Option<String> {
    (!values.is_empty()).then(|| format!("{title} {}", values.join(", ")))
}

/// The error for a controller in which its checker found a `flaw`.
pub fn failed_check(flaw: impl ToString) -> Diagnostic {
    Diagnostic::internal("the controller failed its check").note(flaw.to_string())
}

pub fn never_allowed(system: &System, action: ActionId) -> Diagnostic {
    let name = &system.signature.actions[action.index()].name;
    let message = match system.signature.names_actions() {
        true => format!("`{name}` is never allowed"),
        false => "no values of the outputs are ever allowed".to_owned(),
    };
    let span = system.rules[action.index()].span;
    Diagnostic::warning(message)
        .at(span, "no reachable step can pick this")
        .help("check its `when`, and the safety guarantees that it would break")
}

/// `trigger` is where the goal's was written.
pub fn never_triggers(system: &System, goal: GoalId, trigger: Span) -> Diagnostic {
    let name = &system.signature.goals[goal.index()].name;
    Diagnostic::warning(format!("the goal `{name}` never triggers"))
        .at(trigger, "false in every reachable step")
        .help("the goal asks for nothing; check this condition, and the assumptions")
}
