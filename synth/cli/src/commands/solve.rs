//! `joulesmith solve`.

use std::path::PathBuf;

use clap::Args;
use joulesmith::{EngineKind, Problem, Verdict};
use serde::Serialize;

use super::{Object, promise_json, promise_text};
use crate::console::Console;
use crate::exit::{Exit, Outcome};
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

pub(crate) fn run(options: Options, console: &Console) -> Outcome {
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
    let answer = if verdict.is_realizable() {
        "realizable"
    } else {
        "unrealizable"
    };
    let capacity = problem
        .capacity()
        .limit()
        .map_or("unbounded".into(), |limit| problem.amount(limit));
    let credit = verdict
        .initial_credit()
        .map_or("none wins".into(), |credit| problem.amount(credit));
    let given = problem
        .initial()
        .map(|level| format!(" (the device starts with {})", problem.amount(level)));
    format!(
        "{} is {answer}.\n  least initial level: {credit}{}\n  capacity: {capacity}\n  game: {game}\n{}",
        problem.name(),
        given.unwrap_or_default(),
        promise_text(
            problem
                .promise()
                .filter(|_| verdict.is_realizable())
                .as_ref()
        ),
    )
}
