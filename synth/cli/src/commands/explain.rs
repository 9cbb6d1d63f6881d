//! `joulesmith explain`.

use clap::Args;
use joulesmith::explain::{Cause, Ending, Explanation, Goal, Reason};
use serde_json::{Value, json};

use super::{number, trace_json};
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = options.input.load(None, console)?;
    let warnings = console.warn(&problem.warnings());
    let engine = problem.engine_kind().to_string();
    match (problem.explain()?, options.json) {
        (None, false) => console.print(format_args!(
            "{} is realizable: there is no failure to explain.\n",
            problem.name()
        )),
        (None, true) => {
            console.print_json(&json!({"realizable": true, "engine": engine, "warnings": warnings}))
        }
        (Some(explanation), false) => console.print(format_args!("{explanation}\n")),
        (Some(explanation), true) => console.print_json(&to_json(&explanation, &engine, &warnings)),
    }?;
    Ok(Exit::Done)
}

fn to_json(explanation: &Explanation, engine: &str, warnings: &[String]) -> Value {
    let names = |goals: &Option<Vec<Goal>>| {
        let names = goals.as_ref()?.iter().map(|goal| goal.name.clone());
        Some(Vec::from_iter(names))
    };
    let (cause, capacity, initial) = match explanation.cause {
        Cause::InitialTooLow { needed, .. } => ("initial_too_low", None, Some(needed)),
        Cause::CapacityTooSmall {
            needed,
            initial_credit,
            ..
        } => ("capacity_too_small", Some(needed), Some(initial_credit)),
        Cause::Drain => ("drain", None, None),
        _ => ("goals", None, None),
    };
    let (ending, loop_start, loss) = match explanation.ending {
        Ending::Flat => ("flat", None, None),
        Ending::Stuck => ("stuck", None, None),
        Ending::Drains { from, loss, .. } => ("drains", Some(from), Some(number(loss as i128))),
        Ending::Starves { from, .. } => ("starves", Some(from), None),
        _ => ("unfinished", None, None),
    };
    let deadlines = explanation.deadlines.iter();
    let deadlines = deadlines
        .map(|deadline| json!({"assumption": deadline.assumption.name, "within": deadline.within}));
    let obstacles = explanation.obstacles.iter().map(|obstacle| {
        let (when, guarantee) = match &obstacle.reason {
            Reason::When(condition) => (Some(condition), None),
            Reason::Guarantee(goal) => (None, Some(&goal.name)),
            _ => (None, None),
        };
        json!({"action": obstacle.action, "others": obstacle.others, "when": when, "guarantee": guarantee})
    });
    json!({
        "realizable": false,
        "engine": engine,
        "cause": cause,
        "message": explanation.headline(),
        "needed_capacity": capacity,
        "needed_initial": initial,
        "conflict": names(&explanation.conflict),
        "conflict_with_free_energy": names(&explanation.conflict_with_free_energy),
        "deadlines": deadlines.collect::<Vec<_>>(),
        "initial_level": explanation.trace.initial_level(),
        "trace": trace_json(&explanation.trace),
        "ending": ending,
        "obstacles": obstacles.collect::<Vec<_>>(),
        "loop_start": loop_start,
        "loss_per_round": loss,
        "warnings": warnings,
    })
}
