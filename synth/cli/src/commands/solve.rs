//! `joulesmith solve`.

use std::path::PathBuf;

use clap::Args;
use joulesmith::{EngineKind, Problem, Verdict};
use serde::Serialize;

use super::{Object, promise_json, promise_text};
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write winners and moves in PGSolver's solution format
    #[arg(long, value_name = "OUT")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer {
    realizable: bool,
    initial_credit: Option<u64>,
    capacity: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    credits: Option<Object<Option<u64>>>,
    engine: String,
    states: u64,
    edges: u64,
    #[serde(flatten)]
    promise: serde_json::Map<String, serde_json::Value>,
    warnings: Vec<String>,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = options.input.load(options.solution.as_deref(), console)?;
    let warnings = console.warn(&problem.warnings());
    let verdict = problem.solve()?;
    if let Some(path) = &options.solution {
        console.deliver(Some(path), &problem.solution_file()?)?;
    }
    let refusal = verdict.refusal();
    if options.json {
        console.print_json(&Answer {
            realizable: verdict.is_realizable(),
            initial_credit: verdict.initial_credit(),
            capacity: problem.capacity().limit(),
            credits: verdict.credits().map(|credits| Object(credits.collect())),
            engine: problem.engine_kind().to_string(),
            states: problem.engine().effort().states,
            edges: problem.engine().effort().edges,
            promise: promise_json(problem.promise().as_ref()),
            warnings,
        })?;
    } else if options.solution.as_deref().is_none_or(|path| path != "-") {
        console.print(summary(&problem, &verdict))?;
    }
    refusal.map_or(Ok(Exit::Done), |refusal| Err(refusal.into()))
}

fn summary(problem: &Problem, verdict: &Verdict) -> String {
    let game = match problem.engine_kind() {
        EngineKind::Explicit => format!(
            "{} states, {} edges; the controller can win from {}",
            problem.game().state_count(),
            problem.game().edge_count(),
            verdict.solution().credits().flatten().count(),
        ),
        engine => format!("not listed; the {engine} engine solved it"),
    };
    let (name, wins) = (problem.name(), verdict.is_realizable());
    let answer = if wins { "realizable" } else { "unrealizable" };
    let amount = |level: Option<u64>| level.map(|level| problem.amount(level));
    let capacity = amount(problem.capacity().limit()).unwrap_or("unbounded".into());
    let mut credit = amount(verdict.initial_credit()).unwrap_or("none wins".into());
    credit.extend(
        amount(problem.initial()).map(|level| format!(" (the device starts with {level})")),
    );
    let promise = promise_text(problem.promise().filter(|_| wins).as_ref());
    format!(
        "{name} is {answer}.\n  least initial level: {credit}\n  capacity: {capacity}\n  game: {game}\n{promise}"
    )
}
