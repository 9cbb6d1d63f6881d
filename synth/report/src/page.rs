//! Gathers what the page shows.

use std::path::Path;

use joulesmith::sim::Bench;
use joulesmith::{EngineKind, Error, Format, Options, Problem};
use joulesmith_ir::Side;
use serde_json::{Value, json};

use crate::omissions::Omissions;
use crate::{controller, failure, figure, sizing, weather};

/// The most warnings that are printed.
const MOST_WARNINGS: usize = 50;

pub(crate) fn describe(problem: &Problem, options: &Options) -> Result<Value, Error> {
    let (verdict, engine) = (problem.solve()?, problem.engine());
    let mut omissions = Omissions::default();
    let (mut controller, mut failure, mut sizing) = (None, None, None);
    let (bench, mut synthesis) = (Bench::new(problem, options), None);
    if verdict.is_realizable() {
        synthesis = omissions.excuse("The controller", problem.synthesize_with(options))?;
        let describe = |synthesis| controller::describe(problem, bench, synthesis, &mut omissions);
        controller = synthesis.as_ref().map(describe).transpose()?;
    } else if let Some(explanation) = omissions.excuse("The explanation", problem.explain())? {
        failure = explanation.map(|explanation| failure::describe(problem, &explanation));
    }
    let weighted = engine.has_energy() || problem.promise().is_some();
    if weighted {
        let curve = sizing::describe(problem, verdict.initial_credit());
        sizing = omissions.excuse("The sizing curve", curve)?;
    }
    let replayed = synthesis.as_ref().map(|synthesis| (bench, synthesis));
    let weather = weather::describe(problem, replayed, &mut omissions)?;
    let warnings = synthesis.map_or_else(|| problem.warnings(), |synthesis| synthesis.warnings());
    let file = Path::new(problem.source().name()).file_name();
    let amount = |level: Option<u64>| level.map(|level| problem.amount(level));
    Ok(json!({
        "name": problem.name(),
        "file": file.unwrap_or_default().to_string_lossy(),
        "version": env!("CARGO_PKG_VERSION"),
        "format": match problem.format() {
            Format::PgSolver => "pg",
            Format::Hoa => "hoa",
            _ => "yaml",
        },
        "realizable": verdict.is_realizable(),
        // Whether energy plays a part. The amounts below mean nothing otherwise.
        "weighted": weighted,
        "capacity": amount(problem.capacity().limit()),
        "initial": amount(problem.initial()),
        "credit": amount(verdict.initial_credit()),
        "goals": Value::from_iter(engine.signature().goals.iter().map(|goal| json!({
            "assumed": goal.side == Side::Assume,
            "name": goal.name,
            "text": goal.text,
            "liveness": goal.liveness,
        }))),
        "warnings": Vec::from_iter(warnings.iter().take(MOST_WARNINGS)),
        "more_warnings": warnings.len().saturating_sub(MOST_WARNINGS),
        "controller": controller,
        "failure": failure,
        "weather": weather,
        "sizing": sizing,
        // Whether the game was listed. The two counts mean nothing otherwise.
        "listed": problem.engine_kind() == EngineKind::Explicit,
        "states": engine.effort().states,
        "edges": engine.effort().edges,
        "drawing": figure::game(problem),
        "omissions": omissions,
    }))
}
