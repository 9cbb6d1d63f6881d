//! The wording of warnings about hollow wins.

use joulesmith_ir::{GoalId, Model};
use joulesmith_source::Diagnostic;

use super::closed_loop::Place;

const WHY: &str =
    "on a run that breaks a liveness assumption, the controller owes no liveness guarantee";
const ADVICE: &str = "assume only what the environment can do whatever the controller does, \
                      or rule out the blocking moves with `when` or a safety guarantee";

pub(super) fn unkeepable(model: &Model, goals: &[GoalId]) -> Diagnostic {
    let message = format!("no environment can keep {}", names(model, goals));
    warning(model, goals, message)
        .note(WHY)
        .help("weaken the assumptions, or check that the allowed steps can reach what they ask for")
}

pub(super) fn blockable(model: &Model, goals: &[GoalId]) -> Diagnostic {
    let names = names(model, goals);
    let message = format!("a controller can win by keeping the environment from meeting {names}");
    warning(model, goals, message).note(WHY).help(ADVICE)
}

pub(super) fn blocked(model: &Model, goals: &[GoalId], place: &Place) -> Diagnostic {
    let names = names(model, goals);
    let message = format!("the controller keeps the environment from meeting {names}");
    let when = match place {
        Place::Start => "it does so from the start".to_owned(),
        Place::Later(values) => match &*model.signature.show_state(values) {
            "" => "it does so after some inputs".to_owned(),
            state => format!("it does so after some inputs, first in the state {state}"),
        },
    };
    (warning(model, goals, message).note(when).note(WHY)).help(ADVICE)
}

pub(super) fn left_out(model: &Model, goals: &[GoalId]) -> Diagnostic {
    let names = names(model, goals);
    let message =
        format!("the check that the controller lets the environment meet {names} was left out");
    warning(model, goals, message)
        .note("some moves can keep it from that, and telling whether the controller takes one needs listed states")
        .help(ADVICE)
}

fn warning(model: &Model, goals: &[GoalId], message: String) -> Diagnostic {
    let point = |warning: Diagnostic, goal: &GoalId| warning.at(model.goals[goal.index()].span, "");
    goals.iter().fold(Diagnostic::warning(message), point)
}

fn names(model: &Model, goals: &[GoalId]) -> String {
    let names: Vec<_> = (goals.iter())
        .map(|goal| format!("`{}`", model.signature.goals[goal.index()].name))
        .collect();
    match &names[..] {
        [name] => format!("the assumption {name}"),
        _ => format!("the assumptions {} together", names.join(", ")),
    }
}
